"""Comments in a text file: whole lines that begin with #, % or the like, and remarks at the end of a line."""

import re
from collections import Counter

from solvers.problems.tables.numerals import Cell, is_number
from solvers.problems.tables.rows import Row

_NO_ERROR_VALUE = r"(?!N/A|[A-Z/0]+[!?])"  # a spreadsheet's #N/A, #DIV/0! and #NAME?
_LINE = re.compile(rf'^[ \t]*(?:#{_NO_ERROR_VALUE}|%|//|!|@(?=\s)|"(?=# ))+(?P<words>.*)', re.MULTILINE)
_BARE_NUMBER = re.compile(r"(?<![\w#])[0-9]")
_ANY_MARK = re.compile(r"#(?![0-9])|[%!]|//")
_AT_END = re.compile(r"(?:^|(?<=[0-9.])\s+)(?:#+|//|!)\s|(?<=[0-9.])\s+(?:#[A-Za-z]|%\s*[A-Za-z])|(?<=[0-9])#[a-z ]")
_AS_A_WORD = re.compile(rf"#{_NO_ERROR_VALUE}(?![0-9])|//|!|%")


def without_comment_lines(text: str) -> tuple[str, dict[int, str]]:
    """The text with those lines emptied, and their words by line."""
    found = list(_LINE.finditer(text))
    if found and not _BARE_NUMBER.search(_LINE.sub("", text)):  # the marks belong to the rows, as in #1, #2, #3
        found = [match for match in found if match["words"][:1].isspace()]
    comments, pieces, line, position = {}, [], 1, 0
    for match in found:
        line += text.count("\n", position, match.start())
        comments[line] = match[0].strip()
        pieces.append(text[position : match.start()])
        position = match.end()
    return "".join([*pieces, text[position:]]), comments


def as_headers(comment: str) -> list[str]:
    """A comment may be the header: "# t y", "# Columns: t y", or "#,t,y" where # is a name itself."""
    words = comment.lstrip("#%/!").strip()
    return [re.sub(r"^[\w ]+:\s*", "", words), words] if words[:1] not in ",;|" else [comment]


def without_line_ends(rows: list[Row], by_spaces: bool) -> tuple[list[Row], list[int]]:
    """The rows without any comment that follows the last column, and the lines that had one."""
    cut = [_before_comment(row, by_spaces) for row in rows]
    widths = Counter(len(cells) for cells in cut[:300] if any(map(is_number, cells)))
    width = widths.most_common(1)[0][0] if widths else 1
    lines = {row.line for row, cells in zip(rows, cut, strict=True) if cells != row.cells and len(cells) >= width}
    return [Row(row.line, cells) if row.line in lines else row for row, cells in zip(rows, cut, strict=True)], sorted(
        lines
    )


def _before_comment(row: Row, by_spaces: bool) -> list[Cell]:
    cells = list(row.cells)
    if not _ANY_MARK.search("".join(map(str, cells))):
        return cells
    for place, cell in enumerate(map(str, cells)):
        if by_spaces and place and _AS_A_WORD.match(cell):
            return cells[:place]
        if match := _AT_END.search(cell):
            if place and not match.start():
                return cells[:place]
            if is_number(cell[: match.start()]):
                return [*cells[:place], cell[: match.start()]]
    return cells
