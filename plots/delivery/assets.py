"""The scripts and styles that the player needs. All come from installed files, so nothing is fetched from elsewhere."""

from functools import cache
from pathlib import Path

from plots.delivery.linker import link

PLAYER = Path(__file__).parents[1] / "player"
PLAYER_STYLES = ("player", "teaching", "answer", "download")


@cache
def player_script() -> str:
    """Defines `minorant.Player`, `minorant.Lesson` and `minorant.Answer`."""
    return link(PLAYER, "index.js")


@cache
def player_styles() -> str:
    return "\n".join((PLAYER / f"{name}.css").read_text(encoding="utf-8") for name in PLAYER_STYLES)
