"""From the bytes of a CSV or TSV file, or pasted text, to rows of cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from solvers.common.errors import InputError
from solvers.problems.tables.columns import MOST_ROWS, check_size
from solvers.problems.tables.comments import as_headers, without_comment_lines, without_line_ends
from solvers.problems.tables.numerals import is_number
from solvers.problems.tables.rows import SPARE_ROWS, Row, is_word, named_lines, taken
from solvers.problems.tables.units import are_units

SEPARATORS = "\t;|,"  # where two read as well, the first is taken: 1,5;2,5 holds two numbers
SPACES = " "
SAMPLE_LINES = 300
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_DECORATION = re.compile(r"^(?:```.*|[ |:]*-{3,}[ |:-]*)$", re.MULTILINE)  # Markdown's fences and rules
_ESCAPED = re.compile("[\udc80-\udcff]")
_SPACES = re.compile(r"\s+(?![\s(\[]|%(?:\s+[-+.0-9]|$))")  # a unit in brackets stays with its name, % with its number
_TIMES = re.compile(r"\b\d+(?::\d\d)+(?:\.\d+)?|\b\d{1,4}([-./])\d\d?\1\d{1,4}")


class Split(NamedTuple):
    rows: list[Row]  # those that hold anything
    separator: str
    comments: list[int]  # their lines
    notes: list[str]


def decoded(content: bytes) -> tuple[str, str | None]:
    """The text, and the encoding if it had to be guessed. A wrong guess can spoil a name, but not a number."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return content.decode(encoding, errors="replace"), None
    head = content[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if len(head) >= 4 and high_bytes.count(0) > len(head) / 3:
            return content.decode(encoding, errors="replace"), None
    text = content.decode("utf-8", errors="surrogateescape")
    if not _ESCAPED.search(text):
        return text, None
    # Words wholly outside ASCII mean another script. Lone bytes are accents, perhaps strays in a file of UTF-8.
    if foreign := [line for line in content[:200_000].splitlines() if re.search(rb"[\x80-\xff]{4}", line)]:
        from charset_normalizer import from_bytes  # seldom needed

        is_mostly_utf8 = len(re.findall("[^\x00-\x7f\udc80-\udcff]", text[:200_000])) > len(_ESCAPED.findall(text))
        if (
            not is_mostly_utf8
            and (guess := from_bytes(b"\n".join(foreign[:50])).best())
            and "utf" not in guess.encoding
        ):
            return content.decode(guess.encoding, errors="replace"), guess.encoding
    return _ESCAPED.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text), "cp1252"


def split_text(text: str) -> Split:
    text = text.removeprefix("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if len(re.findall("[\x01-\x08\x0e-\x19]", text[:2000])) > max(2, len(text[:2000]) / 50):
        raise InputError("This file is not a table. Give a CSV, TSV or xlsx file.")
    check_size(sum(1 for _ in islice(re.finditer("[0-9].*", text), 2 * MOST_ROWS)) - SPARE_ROWS, 1)  # before parsing
    text = _DECORATION.sub("", text.replace("\0", "").rstrip("\x1a"))
    declared = _DECLARED.match(text)
    text, comments = without_comment_lines(text[declared.end() :] if declared else text)
    separator = declared[1] if declared else _likeliest_separator(text)
    rows, notes = taken(_rows(text, separator)), []
    if re.search("[#%!]|//", text):
        rows, lines = without_line_ends(rows, by_spaces=separator == SPACES)
        notes += [f"Comments at the end of {named_lines(lines)} were left out."] if lines else []
    if rows and (headings := _headings_in(comments, rows, separator)):
        rows = [*headings, *rows]
        notes.append(f"The columns are named by the comment on line {headings[0].line}.")
        comments = {line: words for line, words in comments.items() if line not in (row.line for row in headings)}
    if comments:
        notes.append(f"Comments were left out: {named_lines(list(comments))}.")
    return Split(rows, separator, list(comments), notes)


def _headings_in(comments: dict[int, str], rows: list[Row], separator: str) -> list[Row]:
    """If the table has no header: the last comment above it that has a word for each column, and any units."""
    first = rows[0]
    is_headed = not any(map(is_number, first.cells)) or (len(rows) > 1 and _words(first) > _words(rows[1]))
    above = [] if is_headed else [line for line in comments if line < first.line][-SAMPLE_LINES:]
    found = []
    for line in above:
        for text, by in product(as_headers(comments[line]), (separator, ",", SPACES)):
            cells = next(_rows(text, by, strict=False), Row(line, [])).cells
            is_named = len(Row(line, cells).filled) == len(first.filled) and not any(map(is_number, cells))
            if is_named and not any(re.search("=|:$", str(cell)) for cell in cells):
                found.append(Row(line, cells))
                break
    return found[-2:] if len(found) > 1 and are_units(found[-1], found[-2]) else found[-1:]


def _words(row: Row) -> int:
    return sum(map(is_word, row.cells))


def _likeliest_separator(text: str) -> str:
    """The one that leaves the most digits in cells that are numbers. Titles and decimal commas mislead csv.Sniffer."""
    lines = [re.sub(r" # .*", "", line) for line in islice(filter(str.strip, io.StringIO(text)), SAMPLE_LINES)]
    sample = "".join(lines)
    scores = {separator: _digits_in_numbers(sample, separator) for separator in SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    is_one_column = all(is_number(line.strip()) for line in lines[1:])
    if best == "," and len(lines) > 1 and "," not in lines[0] and is_one_column:
        return ";"  # one name over decimal commas
    spaced = _digits_in_numbers(sample, SPACES, fewest=2 if scores[best] else 1)
    digits = sum(map(str.isdigit, _TIMES.sub("", sample)))
    if (best == "," or not scores[best]) and spaced > scores[best] and spaced > 0.6 * digits:
        if is_one_column and len(lines[0].split()) == 1:
            return ";" if "," in sample else "\t"
        return SPACES
    return best if scores[best] else next((each for each in SEPARATORS if each in sample), ",")


def _digits_in_numbers(sample: str, separator: str, fewest: int = 1) -> int:
    """In the rows that the separator splits, and that then hold at least the fewest numbers."""
    rows = (list(filter(is_number, cells)) for _, cells in _rows(sample, separator, strict=False) if len(cells) > 1)
    return sum(sum(map(str.isdigit, str(cell))) for numbers in rows if len(numbers) >= fewest for cell in numbers)


def _rows(text: str, separator: str, strict: bool = True) -> Iterator[Row]:
    if separator == SPACES:
        for number, written in enumerate(io.StringIO(text), start=1):
            yield Row(number, [cell.strip('"') for cell in _SPACES.split(written.strip())])
        return
    if separator in '"\n':
        raise InputError(f"The first line declares the separator {separator!r}, which cannot be one.")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if strict and reader.line_num > line:
                _check_quotes(cells, separator, line)
            yield Row(line, [cell.strip() for cell in cells])
            line = reader.line_num + 1
    except csv.Error:
        if strict:
            raise _open_quote(line) from None


def _check_quotes(cells: list[str], separator: str, line: int) -> None:
    """A quote that is never closed would swallow the rows after it."""
    for cell in cells:
        if any(separator in part and any(map(is_number, part.split(separator))) for part in cell.split("\n")[1:]):
            raise _open_quote(line)


def _open_quote(line: int) -> InputError:
    return InputError(f'Line {line:,} opens a quote (") that is not closed, or holds a cell that is far too long.')
