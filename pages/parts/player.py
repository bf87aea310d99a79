"""The player, as a Streamlit component."""

from collections.abc import Callable
from typing import Any

from pages.fields.binding import listen, reporting
from pages.fields.components import mount
from pages.server.routes import ASSETS, asset_address
from pages.state.work import current_work


def _mount(key: str, data: dict[str, Any], **callbacks: Any) -> Any:
    assets = tuple(map(asset_address, ASSETS))
    return mount(__file__, "mount", data | {"assets": assets, "arrival": current_work().arrival}, key, **callbacks)


def show_player(
    scene: str,
    key: str,
    on_pick: Callable[[object], None] | None,
    shares: bool = False,
    offer: str | None = None,
    queues: bool = False,
) -> int | None:
    """`on_pick` gets whatever the browser sent for a click, which should be [index of an unknown, value] pairs.
    `offer` says what may be dragged: see `knobs.py`. A click may overtake an earlier one, unless it `queues`.

    Returns the step on show if Share has just been pressed.
    """
    picked = reporting(key, lambda state: on_pick and on_pick(state.get("pick")))
    data = {"scene": scene, "picks": on_pick is not None, "shares": shares, "offer": offer, "queues": queues}
    if on_pick and queues:
        listen("pick", on_pick)
    step = _mount(key, data, on_pick_change=picked, on_share_change=lambda: None).get("share")
    return int(step) if isinstance(step, str) and step.isascii() and step.isdigit() and len(step) < 9 else None


def preload_player() -> None:
    """While the server waits for the browser's work, the browser can fetch the player."""
    _mount("preload", {})


def show_preview(scene: str, key: str) -> None:
    _mount(key, {"scene": scene, "preview": True})


def show_lesson(lesson: str, key: str) -> None:
    _mount(key, {"scene": lesson, "lesson": True})


def show_tables(answer: str, key: str) -> None:
    _mount(key, {"scene": answer, "answer": True})
