"""The experiment: one JSON object that says everything about a run.

Pages, files, links and programs can all say anything, so each passes through `check_experiment`. It checks shapes and
ranges; what depends on the formulas is checked when the problem is built.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypedDict, cast

import numpy as np

from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.readers import (
    read_format,
    read_list,
    read_number,
    read_places,
    read_point,
    read_positive,
    read_record,
    read_table,
    read_text,
    read_texts,
    read_whole,
)
from solvers.formula.limits import MAX_UNKNOWNS
from solvers.formula.python.source import Remembering
from solvers.problems.afield.reading import FORMS, read_form
from solvers.problems.constants import TAKE_ARRAYS, read_constants, read_shapes
from solvers.problems.mixtures.components import PAIRS
from solvers.problems.networks.reading import read_network
from solvers.problems.tables.columns import MOST_ROWS, Columns, check_columns

Reader = Callable[[Any, str], Any]

FORMAT = 1
MOST_STEPS = 1_000_000
# The kinds of problem that one object states (`structured.py`), and the reader of that object.
STRUCTURED: dict[str, Reader] = {
    "network": read_network,
    **dict.fromkeys(FORMS, read_form),
}
OF_FORMULAS = ("subject_to", "variables", "vary", "quantity", "box", "start")  # keys that none of those takes
PROBLEM_KEYS = ("minimize", "maximize", "solve", "satisfy", "complementarity", "mixture", "fit", "cluster", *STRUCTURED)
DERIVATIVES = {"minimize": "gradient", "maximize": "gradient", "solve": "jacobian"}  # of a Python function
# Keys that mean something only beside certain problems.
COMPANIONS = {
    "shapes": TAKE_ARRAYS,
    "integer": ("minimize", "maximize"),
    "relax": ("minimize", "maximize"),
    "data": ("fit", "cluster", "search"),
    "data_notes": ("fit", "cluster", "search"),
    "target": ("fit",),
    "norm": ("fit", "solve"),
    "penalty": ("fit",),
    "loss": ("fit",),
    "dissimilarity": ("cluster",),
    "activity": ("mixture",),
    "reaction": ("mixture",),
    "equilibrium": ("mixture",),
    "drawn": ("cluster",),
    "terrain": ("cluster",),
    "mast": ("cluster",),
    "optimum": ("minimize", "maximize", "fit", "cluster", *STRUCTURED),
}


class Experiment(TypedDict, total=False):
    format: int
    minimize: str
    maximize: str
    subject_to: list[str]
    solve: list[str]
    satisfy: list[str]
    complementarity: list[str]
    mixture: list[Any]  # names, or objects of constants
    activity: str  # the model of the liquid
    reaction: str
    equilibrium: float  # the reaction's constant
    fit: str
    cluster: int
    network: dict[str, Any]
    hopfield: dict[str, Any]
    grid: dict[str, Any]
    search: dict[str, Any]
    reduce: dict[str, Any]
    data: Columns
    data_notes: list[str]  # what was left out or guessed when the data was read from a file
    target: str
    norm: str
    penalty: str  # a formula in the parameters, added to the misfit
    loss: str  # a formula in the residual r, summed over the rows in place of a norm
    dissimilarity: str
    drawn: list[str]
    terrain: str
    mast: float
    method: Any  # a name; from Python, also a function
    gradient: Remembering
    jacobian: Remembering
    draw_calls: int
    check_calls: int
    options: dict[str, Any]
    variables: list[str]
    constants: dict[str, Any]  # numbers, lists, lists of rows, and formulas
    shapes: dict[str, int]
    integer: list[str]  # the unknowns that must be whole
    relax: list[int]  # the constraints that get prices, counted from 1; the problem is then the dual
    prices: list[float]  # the first ones
    highest_price: float
    vary: dict[str, Any]
    quantity: str  # a formula to draw the branch by, when a constant varies
    box: list[list[float]]
    start: list[float]
    optimum: float  # for charts only
    goal: float  # a value at which the run is stopped
    tolerance: float
    max_steps: int
    max_seconds: float
    seed: int
    constants_seed: int  # draws the random constants, if `seed` is not to


def check_experiment(given: object) -> Experiment:
    """A checked copy, made of plain JSON types. A key whose value is null counts as absent."""
    if not isinstance(given, Mapping):
        raise InputError(f'An experiment is an object such as {{"minimize": "|x|"}}, not {quoted(given)}.')
    present = {key: value for key, value in given.items() if value is not None}
    # The version comes first: it explains any key that is not known here.
    checked: dict[str, Any] = {"format": _read_format(present.pop("format", FORMAT), "format")}
    for key, value in present.items():
        if key not in READERS:
            raise unknown_name("key", key, READERS)
        checked[key] = READERS[key](value, key)
    stated = [key for key in PROBLEM_KEYS if key in checked]
    if len(stated) != 1:
        found = f"this has {' and '.join(stated)}" if stated else "this has none"
        raise InputError(f"An experiment needs exactly one of the keys {', '.join(PROBLEM_KEYS)}; {found}.")
    for key, problems in COMPANIONS.items():
        if key in checked and stated[0] not in problems:
            raise InputError(f"{key} goes with {' or '.join(problems)}, not with {stated[0]}.")
    for key in OF_FORMULAS if stated[0] in STRUCTURED else ():
        if key in checked:
            raise InputError(f"{key} does not go with {stated[0]}.")
    for key in ("optimum", "goal"):
        if key in checked and "vary" in checked:
            raise InputError(f"{key} does not go with vary, which gives another problem for each value of a constant.")
    if "solve" in checked and "norm" in checked:
        if checked["norm"] != "l2":
            raise InputError(f"With solve, norm can only be l2, for least squares; found {quoted(checked['norm'])}.")
        if checked.keys() & {"vary", "subject_to"} or has_python_function(checked):
            raise InputError("A least-squares compromise (norm) takes no vary, subject_to or Python function.")
    if checked.get("integer") and "vary" in checked:
        raise InputError("integer does not go with vary: a path cannot be followed through whole numbers.")
    if checked.get("relax") and "vary" in checked:
        raise InputError("relax does not go with vary.")
    for key in checked.keys() & {"prices", "highest_price"} if not checked.get("relax") else ():
        raise InputError(f"{key} goes with relax, which lists the constraints that get prices.")
    _check_python(checked)
    return cast(Experiment, checked)


def has_python_function(experiment: Mapping[str, Any]) -> bool:
    return any(callable(experiment.get(key)) for key in DERIVATIVES)


def _check_python(experiment: Mapping[str, Any]) -> None:
    if not has_python_function(experiment):
        for key in experiment.keys() & {*DERIVATIVES.values(), "draw_calls", "check_calls"}:
            raise InputError(f"{key} goes with a Python function, not with a formula.")
        return
    stated = problem_key(experiment)
    unfit = {"integer", "relax", *DERIVATIVES.values(), *["subject_to"] * (stated == "solve")} - {DERIVATIVES[stated]}
    for key in experiment.keys() & unfit:
        raise InputError(
            f"{key} does not go with a Python function in {stated}, whose derivative is {DERIVATIVES[stated]}."
        )


def read_function(value: Any, what: str) -> Remembering:
    """JSON holds no function, so one never comes from a page, a file or a link."""
    if not callable(value):
        raise InputError(f"{what} must be a Python function, not {quoted(value)}.")
    return value if isinstance(value, Remembering) else Remembering(value)


def or_python(read: Callable[[Any, str], Any]) -> Callable[[Any, str], Any]:
    return lambda value, what: (read_function if callable(value) else read)(value, what)


def problem_key(experiment: Mapping[str, Any]) -> str:
    """The key that states the problem."""
    return next(key for key in PROBLEM_KEYS if key in experiment)


def _read_format(value: Any, what: str) -> int:
    return read_format(value, what, "experiment", FORMAT)


def read_seed(value: Any, what: str) -> int:
    return read_whole(value, what, 0, 2**53)


def read_options(value: Any, what: str) -> dict[str, Any]:
    """With arrays as lists. The method's own declarations check the rest."""

    def plain(entry: Any, depth: int = 2) -> Any:
        if isinstance(entry, list | tuple) and depth:
            return [plain(each, depth - 1) for each in entry]
        return entry.tolist() if isinstance(entry, np.ndarray | np.generic) else entry

    return {name: plain(entry) for name, entry in read_table(value, what).items()}


def read_box(value: Any, what: str) -> list[list[float]]:
    box = []
    for side in read_list(value, what, "[[0, 1]]", MAX_UNKNOWNS):
        if not isinstance(side, list | tuple | np.ndarray) or len(side) != 2:
            raise InputError(f"The box holds [low, high] for each unknown, as in [[0, 1]]; found {quoted(side)}.")
        low, high = read_point(side, "the box")
        if low >= high:
            raise InputError(f"In the box, each low end must be below its high end; found [{low:g}, {high:g}].")
        box.append([low, high])
    return box


def read_vary(value: Any, what: str) -> dict[str, Any]:
    vary = read_record(value, what, {"name": read_text, "from": read_number, "to": read_number})
    begin, end = read_point([vary["from"], vary["to"]], what)
    if begin == end:
        raise InputError(f"In {what}, 'from' and 'to' are both {begin:g}. Give the constant room to move.")
    return vary


def read_mixture(value: Any, what: str) -> list[Any]:
    """Which constants a component needs depends on the model, so those of the liquid may be absent, or have gaps."""

    def read_row(row: Any, what: str) -> list[float | None]:
        return [None if each is None else read_point([each], what)[0] for each in read_list(row, what, "[0, 500]")]

    def read_component(entry: Any, what: str) -> dict[str, Any]:
        of_liquid: dict[str, Reader] = {"volume": read_positive, **dict.fromkeys(PAIRS, read_row)}
        given = {key: each for key, each in read_table(entry, what).items() if each is not None}
        readers = {key: read for key, read in of_liquid.items() if key in given or given.keys() - {*of_liquid, *own}}
        return read_record(given, what, own | readers)

    own: dict[str, Reader] = {"name": read_text, "antoine": read_point}
    return [
        entry if isinstance(entry, str) else read_component(entry, f"component {place}")
        for place, entry in enumerate(read_list(value, what, '["methanol", "benzene"]'), start=1)
    ]


READERS: dict[str, Reader] = {
    "format": _read_format,
    "minimize": or_python(read_text),
    "maximize": or_python(read_text),
    "subject_to": read_texts,
    "solve": or_python(read_texts),
    "satisfy": read_texts,
    "complementarity": read_texts,
    "mixture": read_mixture,
    "activity": read_text,
    "reaction": read_text,
    "equilibrium": read_positive,
    "fit": read_text,
    "cluster": lambda value, what: read_whole(value, what, 1, MOST_ROWS),
    **STRUCTURED,
    "data": lambda value, what: check_columns(value),
    "data_notes": read_texts,
    "target": read_text,
    "norm": read_text,
    "penalty": read_text,
    "loss": read_text,
    "dissimilarity": read_text,
    "drawn": read_texts,
    "terrain": read_text,
    "mast": read_positive,
    "gradient": read_function,
    "jacobian": read_function,
    "draw_calls": lambda value, what: read_whole(value, what, 0, 10**9),
    "check_calls": lambda value, what: read_whole(value, what, 0, 10**9),
    "method": lambda value, what: value if callable(value) else read_text(value, what),
    "options": read_options,
    "variables": read_texts,
    "constants": read_constants,
    "shapes": read_shapes,
    "integer": read_texts,
    "relax": read_places,
    "prices": lambda value, what: read_point(value, what, MAX_UNKNOWNS),
    "highest_price": read_positive,
    "vary": read_vary,
    "quantity": read_text,
    "box": read_box,
    "start": lambda value, what: read_point(value, what, MAX_UNKNOWNS),
    "optimum": read_number,
    "goal": read_number,
    "tolerance": read_positive,
    "max_steps": lambda value, what: read_whole(value, what, 1, MOST_STEPS),
    "max_seconds": read_positive,
    "seed": read_seed,
    "constants_seed": read_seed,
}
