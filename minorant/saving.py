"""`save`: a run, a race or a study as a file, whose kind its suffix gives."""

import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from os import PathLike
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple, TypedDict

from minorant import studio
from minorant.progress import Progress
from plots.delivery.payload import packed
from plots.export.beamer import SIGNATURE, frame_files, stem_for, zipped
from plots.export.pdf import POINTS_IN, pdf_of
from plots.scene import Show
from plots.typeset import typeset
from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.readers import read_list, read_positive, read_text, read_whole

KINDS = {
    **dict.fromkeys((".pdf", ".svg", ".png"), "figure"),
    **dict.fromkeys((".gif", ".mp4"), "clip"),
    **dict.fromkeys((".tex", ".zip"), "frames"),
    **dict.fromkeys((".html", ".csv"), "text"),
}
LOOK = ("panel", "size", "title", "legend", "caption", "follow")
SETTINGS = {
    "figure": ("step", *LOOK),
    "clip": ("steps", "speed", *LOOK),
    "frames": ("steps", "by_line", *LOOK),
    "text": (),
}
SIZE = re.compile(rf"\s*(\d+\.?\d*)\s*(?:cm|mm|in|pt|px)?\s*[x×]\s*(\d+\.?\d*)\s*({'|'.join(POINTS_IN)})?\s*", re.A)


class Settings(TypedDict, total=False):
    """See docs/exports.md."""

    step: int | None
    steps: tuple[int, int] | None
    panel: str | None
    size: str | tuple[float, float] | None
    title: bool | str
    legend: bool
    caption: bool
    follow: bool | None
    speed: float | None
    by_line: bool


class Saved(NamedTuple):
    """Each is called only if the file needs it."""

    show: Callable[[], Show]
    html: Callable[[], str]
    csv: Callable[[], str]


def checked_path(path: object) -> Path:
    """So that a mistake, or a missing package, is found before the work is done."""
    if not isinstance(path, str | PathLike):
        raise InputError(f'The path must be a file\'s name, such as "figure.pdf", not {quoted(path)}.')
    file = Path(path).expanduser()
    if (suffix := file.suffix.lower()) not in KINDS:
        raise InputError(f"Cannot tell what to save as {quoted(file.name)}. It must end in one of {' '.join(KINDS)}.")
    if not file.parent.is_dir():
        raise InputError(f"Cannot write {file}: there is no folder {file.parent}.")
    if suffix == ".tex":
        _spare_documents(file)
    if KINDS[suffix] != "text":
        studio.require("playwright", f"Saving a {suffix} file")
    if suffix == ".mp4":
        studio.require("av", "Saving an MP4")
    return file


def _spare_documents(file: Path) -> None:
    """It is easy to give the name of the talk itself, which must survive it."""
    written = file.with_name(f"{stem_for(file.stem)}.tex")
    with suppress(OSError):
        if not written.read_bytes().startswith(SIGNATURE.encode()):
            raise InputError(f"{written} exists, and minorant did not write it. Give the frames another name.")


def applies(setting: str, path: Path) -> bool:
    return setting in SETTINGS[KINDS[path.suffix.lower()]]


def save(what: Saved, path: object, settings: Settings) -> Path:
    file = checked_path(path)
    suffix = file.suffix.lower()
    given = {name: value for name, value in settings.items() if value is not None}
    for name in given:
        if name not in Settings.__annotations__:
            raise unknown_name("setting", name, Settings.__annotations__)
        if not applies(name, file):
            taken = ", ".join(SETTINGS[KINDS[suffix]]) or "no settings"
            raise InputError(f"{name} does not apply to a {suffix} file, which takes {taken}.")
    if KINDS[suffix] == "text":
        write(file, (what.html() if suffix == ".html" else what.csv()).encode())
        return file
    files = _drawn(what.show(), file, given)
    for name, content in files.items():
        write(file.with_name(name), content)
    return file.with_name(next(iter(files)))


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {getattr(error, 'strerror', error)}.") from None


def _drawn(show: Show, file: Path, given: dict[str, Any]) -> dict[str, bytes]:
    order, scene, is_given_up = _order(show, file.suffix.lower(), given), packed(show), Event()
    panel = read_text(given["panel"], "panel") if "panel" in given else None
    formulas = [typeset(line) for line in show.words.get("formula", [])] if order["title"] is True else []

    def watched(prints: Iterable[studio.Print], progress: Progress) -> Iterator[studio.Print]:
        for each in prints:
            if is_given_up.is_set():
                raise InterruptedError
            yield each
            progress.show_bar(file.name, each.done)

    def work(progress: Progress) -> dict[str, bytes]:
        with closing(studio.prints(scene, order, panel, formulas)) as prints:
            return _encoded(watched(prints, progress), file, show.title)

    # Playwright refuses a thread that runs an event loop, as a notebook's does.
    with Progress() as progress, ThreadPoolExecutor(1) as thread:
        try:
            return thread.submit(work, progress).result()
        finally:
            is_given_up.set()


def _encoded(prints: Iterator[studio.Print], file: Path, title: str) -> dict[str, bytes]:
    frames = ((each.file, each.milliseconds) for each in prints)
    match file.suffix.lower():
        case ".svg" | ".png":
            return {file.name: next(prints).file}
        case ".pdf":
            return {file.name: pdf_of(next(prints).file.decode())}
        case ".gif":
            from plots.export.gif import gif_part

            return {file.name: gif_part(frames)}
        case ".mp4":
            from plots.export.mp4 import mp4_of

            return {file.name: mp4_of(frames)}
        case suffix:
            files = frame_files(file.stem, title, [(each.place, pdf_of(each.file.decode())) for each in prints])
            return {file.name: zipped(files)} if suffix == ".zip" else files


def _order(show: Show, suffix: str, given: dict[str, Any]) -> dict[str, Any]:
    """As `Order` in plots/player/types.d.ts."""
    kind, count = KINDS[suffix], max(1, len(show.words["story"])) if show.kind == "run" else show.last_frame + 1
    if kind != "figure" and show.kind == "still":
        raise InputError("This is one picture, with no steps to play. Save it as .pdf, .svg or .png.")
    steps = [given.get("step", -1)] * 2 if kind == "figure" else given.get("steps", (0, -1))
    listed = [steps[0], steps[-1]] if isinstance(steps, range) and steps and steps.step == 1 else steps
    ends = [read_whole(end, "step", -count, count - 1) % count for end in read_list(listed, "steps", "(0, 10)")]
    if len(ends) != 2 or ends[0] > ends[1]:
        raise InputError("steps must be the first step and the last, such as (0, 10).")
    title = given.get("title", False)
    return {
        "kind": kind,
        "steps": ends,
        "isVector": suffix != ".png",
        "size": _size(given["size"]) if "size" in given else None,
        "title": title if isinstance(title, bool) else read_text(title, "title"),
        "legend": bool(given.get("legend", True)),
        "caption": bool(given.get("caption", False)),
        "follow": bool(given["follow"]) if "follow" in given else None,
        "speed": read_positive(given["speed"], "speed") if "speed" in given else None,
        "byLine": bool(given.get("by_line", False)) and show.kind == "run",
    }


def _size(size: object) -> list[float | str]:
    if isinstance(size, tuple | list) and len(size) == 2:
        return [*(read_positive(side, "Each side of size") for side in size), "px"]
    found = SIZE.fullmatch(size.lower()) if isinstance(size, str) else None
    if not found or len(set(re.findall("|".join(POINTS_IN), found[0]))) > 1:
        raise InputError(f'size must be like "12x9cm", "5x3.5in" or, in pixels, "1280x720", not {quoted(size)}.')
    return [float(found[1]), float(found[2]), found[3] or "px"]
