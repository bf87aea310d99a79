"""The lessons that ship with the app, in the format in which a lecturer's own are saved."""

from functools import cache
from pathlib import Path

from solvers.common.json_text import read_json
from solvers.problems.storage import MOST_BYTES
from solvers.teaching.lesson import Lesson, check_lesson

NAMES = ("lipschitz", "cutting-planes", "subgradient", "homotopy", "proximal", "branch-and-bound", "prices")
PROBLEM_SETS = tuple(f"{name}-problems" for name in ("lipschitz", "cutting-planes", "subgradient", "homotopy"))


@cache
def shipped_lessons() -> dict[str, Lesson]:
    folder = Path(__file__).with_name("lessons")
    return {
        name: check_lesson(read_json((folder / f"{name}.json").read_bytes(), "lesson", MOST_BYTES))
        for name in (*NAMES, *PROBLEM_SETS)
    }
