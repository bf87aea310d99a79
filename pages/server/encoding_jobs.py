"""What a worker does for the download dialog. The visitor's browser has drawn everything: these only encode it."""

import base64
import json
from typing import Any

from plots.export.beamer import frame_files, zipped
from plots.export.pdf import pdf_of
from plots.typeset import MOST_TITLE_LINES, typeset
from solvers.common.errors import InputError
from solvers.common.json_text import read_json
from solvers.common.readers import read_list, read_record, read_text, read_whole

MOST_BYTES = 32_000_000  # of a request
MOST_GIF_FRAMES = 20  # at once
MOST_FRAMES = 150
KINDS = {"pdf": "application/pdf", "gif": "image/gif", "frames": "application/zip", "typeset": "application/json"}


def encoded(job: str, body: bytes) -> bytes:
    request = read_json(body, "request", MOST_BYTES)
    return {"pdf": _pdf, "gif": _gif, "frames": _frames, "typeset": _typeset}[job](request)


def _pdf(request: Any) -> bytes:
    return pdf_of(read_record(request, "The request", {"svg": read_text})["svg"])


def _gif(request: Any) -> bytes:
    from plots.export.gif import gif_part  # most workers never need Pillow

    def frames(given: Any, what: str) -> list[tuple[bytes, int]]:
        readers = {"png": _file, "milliseconds": lambda value, what: read_whole(value, what, 10, 600_000)}
        listed = (read_record(each, "A frame", readers) for each in read_list(given, what, "[]", MOST_GIF_FRAMES))
        return [(each["png"], each["milliseconds"]) for each in listed]

    def before(given: Any, what: str) -> bytes | None:
        return _file(given, what) or None

    readers = {"frames": frames, "before": before, "ends": lambda value, _: value is True}
    return gif_part(**read_record(request, "The request", readers))


def _frames(request: Any) -> bytes:
    def place(given: Any, what: str) -> list[int]:
        return [read_whole(each, what, 0, 10**6) for each in read_list(given, what, "[7]", 2)] or [0]

    def frames(given: Any, what: str) -> list[tuple[list[int], bytes]]:
        readers = {"place": place, "pdf": _file}
        listed = (read_record(each, "A frame", readers) for each in read_list(given, what, "[]", MOST_FRAMES))
        return [(each["place"], each["pdf"]) for each in listed]

    readers = {"name": read_text, "title": read_text, "frames": frames}
    return zipped(frame_files(**read_record(request, "The request", readers)))


def _typeset(request: Any) -> bytes:
    def lines(given: Any, what: str) -> list[str]:
        return [read_text(each, what) for each in read_list(given, what, '["x"]', MOST_TITLE_LINES)]

    return json.dumps(list(map(_typeset_line, read_record(request, "The request", {"lines": lines})["lines"]))).encode()


def _typeset_line(latex: str) -> str:
    try:
        return typeset(latex)
    except Exception:  # the typesetter has no error of its own for what it cannot read
        raise InputError("The formula could not be typeset. Leave out the title.") from None


def _file(given: Any, what: str) -> bytes:
    try:
        return base64.b64decode(given, validate=True)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a file in base 64.") from None
