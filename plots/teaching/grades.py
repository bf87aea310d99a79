"""A class's grades as tables: for the page and the command, and as CSV."""

import re
from collections.abc import Mapping
from typing import Any

from plots.delivery.table import as_csv
from solvers.teaching.homework.grading import printable

MOST_NAMED = 5
MARKS = {True: "✓", False: "✗", None: "open"}

Grades = Mapping[str, Any]


def marks_table(grades: Grades) -> list[list[str]]:
    """Its first row is the header. A dash is a blank."""
    rows = [
        [each["name"], str(each["variant"]), f"{each['score']} of {each['out_of']}"]
        + ["–" if answer["given"] is None else MARKS[answer["right"]] for answer in each["answers"]]
        for each in grades["students"]
    ]
    return [["Name", "Variant", "Score", *(f"Slide {place}" for place in _slides(grades))], *rows]


def missed_table(grades: Grades) -> list[list[str]]:
    count = len(grades["students"])
    rows = [
        [str(row["slide"]), f"{row['wrong']} of {count}", str(row["blank"])]
        + [printable(row[key] or "") for key in ("ask", "commonest_wrong_choice")]
        for row in grades["questions"]
        if row["wrong"]
    ]
    return [["Slide", "Wrong", "Of them blank", "Question", "Commonest wrong choice"], *rows]


def remarks(grades: Grades) -> list[str]:
    skipped = [f"Skipped {each['file']}: {each['reason']}" for each in grades["skipped"]]
    noted: dict[str, list[str]] = {}
    for each in grades["students"]:
        noted.setdefault(each["note"], []).append(each["name"])
    return skipped + [
        f"{', '.join(names) if len(names) <= MOST_NAMED else f'{len(names)} students'}: {note}"
        for note, names in noted.items()
        if note
    ]


def grades_as_csv(grades: Grades) -> str:
    header = [f"slide {place}{part}" for place in _slides(grades) for part in ("", " given", " expected")]
    rows = (
        [_text(each["name"]), each["variant"], each["score"], each["out_of"]]
        + [cell for answer in each["answers"] for cell in _cells(answer)]
        + [_text(each["file"]), each["note"]]
        for each in grades["students"]
    )
    return as_csv(["name", "variant", "score", "out of", *header, "file", "note"], rows)


def shown(answer: Any) -> str:
    if isinstance(answer, list):
        return shown(answer[0]) if len(answer) == 1 else f"({', '.join(map(shown, answer))})"
    return "" if answer is None else answer if isinstance(answer, str) else f"{answer:.10g}"


def _slides(grades: Grades) -> list[int]:
    return [answer["slide"] for each in grades["students"][:1] for answer in each["answers"]]


def _cells(answer: Mapping[str, Any]) -> list[Any]:
    def cell(value: Any) -> Any:
        value = value[0] if isinstance(value, list) and len(value) == 1 else value
        return _text(printable(value)) if isinstance(value, str) else shown(value) if isinstance(value, list) else value

    return [None if answer["right"] is None else int(answer["right"]), cell(answer["given"]), cell(answer["expected"])]


def _text(text: str) -> str:
    """A spreadsheet would make 7 of 007 and a date of 3/4; and some begin a new cell at a semicolon."""
    text = re.sub(r";(?=[\s\"]*[-=+@])", ";'", text)
    return f"'{text}" if re.fullmatch(r"[\d\s.,:/%$()eE+-]*\d[\d\s.,:/%$()]*|(?i:true|false)", text) else text
