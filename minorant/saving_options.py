"""The command's `--save`, and the options that say what the file shows."""

import argparse
import re
from pathlib import Path
from typing import Any

from minorant.api import Run
from minorant.comparing import Comparison
from minorant.saving import KINDS, Settings, applies, checked_path
from solvers.common.errors import InputError


def add_saving(command: argparse.ArgumentParser, is_race: bool) -> None:
    add = command.add_argument_group("figures, clips and slides").add_argument
    add("--save", action="append", default=[], metavar="OUT", help=f"one of {' '.join(KINDS)}; it may be repeated")
    add("--step", type=int, metavar="K", help="of a figure; default: the last")
    add("--steps", type=_span, metavar="A-B", help="of a clip or of frames; default: all")
    add("--panel", metavar="NAME", help="main, beside, chart, or a picture's title; default: the whole view")
    add("--size", metavar="WxH", help="such as 12x9cm, 5x3.5in or, in pixels, 1280x720")
    add("--title", nargs="?", const=True, metavar="TEXT", help="your own, or else the method, step and formula")
    add("--caption", action="store_const", const=True, help="say what the step does")
    add("--legend", action=argparse.BooleanOptionalAction, help="name the marks; default: yes")
    add("--follow", action=argparse.BooleanOptionalAction, help="zoom in with the run; default: as the player does")
    add("--speed", type=float, metavar="N", help="of a clip, in steps a second; default: slow, then faster")
    if is_race:
        add("--clock", choices=("steps", "calls"), help="default: steps")
        add("--layout", choices=("overlaid", "side-by-side"), help="default: overlaid")
    else:
        add("--by-line", action="store_const", const=True, help="a frame for each line of the pseudocode")


def _span(text: str) -> tuple[int, int]:
    if not (ends := re.fullmatch(r"(\d+)(?:-|–|:|,|\.\.)(\d+)", text.strip())):
        raise argparse.ArgumentTypeError("give the first step and the last, such as 0-10")
    return int(ends[1]), int(ends[2])


def files_asked(asked: argparse.Namespace) -> list[tuple[Path, dict[str, Any]]]:
    """Each file takes the options that apply to it. They are checked before the run is made."""
    paths = list(map(checked_path, asked.save))
    given = {name: value for name, value in vars(asked).items() if value is not None}
    view = {name: given[name] for name in ("clock", "layout") if name in given}
    settings = [name for name in Settings.__annotations__ if name in given]
    for name in [*settings, *view]:
        if not any(name in view or applies(name, path) for path in paths):
            raise InputError(f"--{name.replace('_', '-')} applies to no file that --save names.")
    return [(path, view | {name: given[name] for name in settings if applies(name, path)}) for path in paths]


def save_files(made: Run | Comparison, files: list[tuple[Path, dict[str, Any]]]) -> None:
    for path, settings in files:
        made.save(path, **settings)
