"""Checking a student's steps, and grading a class's answers."""

from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from solvers.common.errors import InputError
from solvers.common.json_text import read_json
from solvers.problems.storage import MOST_BYTES, content_of
from solvers.teaching.checking.check import check_steps
from solvers.teaching.homework import answers
from solvers.teaching.homework.grading import File, grade_files
from solvers.teaching.lesson import check_lesson
from solvers.teaching.shipped import shipped_lessons

AnyPath = str | PathLike[str]


def check(experiment: Mapping[str, Any], points: object) -> dict[str, Any]:
    """Whether the method could have made these points: a list, an array, or text as it was printed or written.

    >>> steps = {"minimize": "x^2", "start": [4], "method": "subgradient", "options": {"rule": "constant", "step": 1}}
    >>> check(steps, [4, 3, 4])["first_wrong_step"]
    2
    """
    return check_steps(experiment, points).to_dict()


def grade(lesson: Mapping[str, Any] | AnyPath, files: AnyPath | Iterable[AnyPath]) -> dict[str, Any]:
    """`lesson` is homework with its key: the object, its file, or the name of a shipped one. `files` may be folders."""
    given: object = lesson
    if isinstance(lesson, str | PathLike):
        is_shipped = lesson in shipped_lessons() and not Path(lesson).is_file()
        given = (
            shipped_lessons()[str(lesson)]
            if is_shipped
            else read_json(content_of(Path(lesson), MOST_BYTES), "lesson", MOST_BYTES)
        )
    return grade_files(check_lesson(given), _files_in([files] if isinstance(files, str | PathLike) else files))


def _files_in(paths: Iterable[AnyPath]) -> Iterator[File]:
    for path in map(Path, paths):
        found = (each for each in path.rglob("*") if each.is_file() and not each.name.startswith("."))
        for file in sorted(found) if path.is_dir() else [path]:
            try:
                yield str(file), content_of(file, answers.MOST_BYTES)
            except InputError as error:
                yield str(file), error
