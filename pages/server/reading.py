"""Reading what a visitor types or uploads. A short formula can take seconds to parse, so it is done in a worker."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from pages.server import reading_jobs
from pages.server.workers import compute_whole
from solvers import formula
from solvers.problems.constants import TAKE_ARRAYS, has_arrays
from solvers.problems.experiment import STRUCTURED, problem_key
from solvers.problems.tables.naming import ModelText
from solvers.problems.tables.numerals import Mark
from solvers.problems.tables.reading import Reading

PLAIN_NUMBER = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?(e[+-]?[0-9]{1,2})?")
MOST_SENT = 2000  # entries


def parse_number(text: str) -> float:
    return float(text) if PLAIN_NUMBER.fullmatch(text) else compute_whole(formula.parse_number, text)


def formulas_in(experiment: Mapping[str, Any]) -> list[formula.Formula]:
    """Only their names and heads can be used. No more is sent than they depend on, so a slider's move asks nothing."""
    if problem_key(experiment) in STRUCTURED:
        return []
    statement = {
        key: experiment[key] for key in (problem_key(experiment), "subject_to", "penalty", "loss") if key in experiment
    }
    if has_arrays(experiment) and problem_key(experiment) in TAKE_ARRAYS:
        statement |= {key: experiment[key] for key in ("shapes", "vary") if key in experiment}
        statement["constants"] = {name: _stand_in(value) for name, value in experiment.get("constants", {}).items()}
    return compute_whole(reading_jobs.outlines, statement | {"data": list(experiment.get("data", ()))})


def _stand_in(value: Any) -> Any:
    """Only the shape of a long list matters to the names."""
    if not isinstance(value, list):
        return value
    shape = (len(value), len(value[0])) if isinstance(value[0], list) else (len(value),)
    return value if math.prod(shape) <= MOST_SENT else f"1 + rand({', '.join(map(str, shape))})"


def read_array(content: bytes | str, name: str) -> list[Any]:
    return compute_whole(reading_jobs.array, content, name)


def read_model(text: str, columns: Sequence[str]) -> ModelText:
    return compute_whole(reading_jobs.model_outline, text, list(columns))


def read_table(content: bytes | str, decimal: Mark | None = None) -> Reading:
    """A file, or pasted text."""
    return compute_whole(reading_jobs.table, content, decimal)


def read_saved(content: bytes) -> Any:
    """Checked: a lesson, which has the key "slides"; or an "experiment", perhaps with a "race" or a "sweep"."""
    return compute_whole(reading_jobs.saved, content)


def constants_of_rule(method: str, options: Mapping[str, Any]) -> list[str]:
    return compute_whole(reading_jobs.constants_of_rule, method, dict(options))


def read_points(content: bytes) -> str:
    return compute_whole(reading_jobs.points_text, content)
