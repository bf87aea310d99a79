"""An experiment's constants: numbers, vectors, matrices, and formulas of the earlier ones."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from solvers.common.errors import InputError, quoted
from solvers.common.readers import read_number, read_table, read_whole
from solvers.formula import FormulaError, canonical_name
from solvers.formula.arrays.scope import Scope, too_large
from solvers.formula.formula import learn_sizes, parse_array
from solvers.formula.limits import MAX_UNKNOWNS

Constant = float | str | list[Any]
FUNCTION_KEYS = ("minimize", "maximize", "complementarity")
RELATION_KEYS = ("subject_to", "solve", "satisfy")
TAKE_ARRAYS = ("minimize", "maximize", "solve", "satisfy", "complementarity")


class ConstantError(FormulaError):
    """The formula of a constant cannot be worked out."""

    def __init__(self, name: str, reason: str, text: str, start: int, end: int) -> None:
        super().__init__(reason, text, start, end)
        self.name, self.args = name, (name, reason, text, start, end)

    def __str__(self) -> str:
        return f"The constant {quoted(self.name)} is a number, a list, or a formula. {super().__str__()}"


def read_constants(value: Any, what: str) -> dict[str, Constant]:
    """Every size is checked before any entry is read."""
    given, entries = read_table(value, what), 0
    for name, entry in given.items():
        if isinstance(entry, np.ndarray | list | tuple):
            if reason := too_large(shape := _shape(entry), entries):
                raise InputError(f"The constant {quoted(name)}: {reason}")
            entries += int(np.prod(shape))
    return {name: _read_constant(entry, f"The constant {quoted(name)}") for name, entry in given.items()}


def _shape(array: Any) -> tuple[int, ...]:
    if isinstance(array, np.ndarray):
        return array.shape
    return (
        (len(array), *_shape(array[0])[:1])
        if array and isinstance(array[0], np.ndarray | list | tuple)
        else (len(array),)
    )


def _read_constant(value: Any, what: str) -> Constant:
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if isinstance(value, str):
        return value
    if not isinstance(value, list | tuple):
        return read_number(value, what)
    if len(shape := _shape(value)) == 1:
        return _read_row(value, what)
    for place, row in enumerate(value, start=1):
        if not isinstance(row, np.ndarray | list | tuple) or _shape(row)[:1] != shape[1:]:
            raise InputError(f"{what} has {shape[1]:,} entries in row 1, but not in row {place:,}.")
    return [_read_row(row, f"{what}, in row {place:,},") for place, row in enumerate(value, start=1)]


def _read_row(row: Any, what: str) -> list[float]:
    if not len(row):
        raise InputError(f"{what} is an empty list. Give it numbers.")
    if set(map(type, row)) <= {float, int, np.float64}:  # the usual case, and far quicker
        with suppress(OverflowError):
            if np.isfinite(numbers := np.array(row, dtype=float)).all():
                return numbers.tolist()
    return [read_number(entry, f"{what} entry {place:,}") for place, entry in enumerate(row, start=1)]


def read_shapes(value: Any, what: str) -> dict[str, int]:
    sizes = {
        name: size[0] if isinstance(size, list | tuple) and len(size) == 1 else size
        for name, size in read_table(value, what).items()
    }
    return {
        name: read_whole(size, f"In {what}, the size of {quoted(name)}", 1, MAX_UNKNOWNS)
        for name, size in sizes.items()
    }


def constants_of(experiment: Mapping[str, Any]) -> Scope:
    """Their values. Random entries are drawn from one stream, in the order in which the constants are written."""
    scope = Scope(moving=canonical_name(experiment["vary"]["name"]) if "vary" in experiment else None)
    for typed, value in experiment.get("constants", {}).items():
        name = canonical_name(typed)
        if not isinstance(value, str):
            array = np.array(value, dtype=float)
        else:
            scope.random = scope.random or _stream(experiment.get("constants_seed", experiment.get("seed", 0)))
            try:
                array = parse_array(value, scope)
            except FormulaError as error:
                raise ConstantError(typed, error.reason, value, error.start, error.end) from None
        if reason := too_large(array.shape, scope.entries):
            raise InputError(reason)
        scope.define(name, array)
    scope.random = None
    return scope


def _stream(seed: int) -> np.random.RandomState:
    """NumPy promises that this one never changes, so a link draws the same matrix for good."""
    return np.random.RandomState(seed if seed < 2**32 else divmod(seed, 2**32))


def has_arrays(experiment: Mapping[str, Any]) -> bool:
    """Whether it may have: a constant's formula may also give a number."""
    constants = experiment.get("constants", {}).values()
    return bool(experiment.get("shapes")) or any(isinstance(value, list | str) for value in constants)


def draws_constants(experiment: Mapping[str, Any]) -> bool:
    return any(isinstance(value, str) and "rand" in value for value in experiment.get("constants", {}).values())


def scope_of(experiment: Mapping[str, Any]) -> Scope | None:
    """What the names in its formulas stand for. None if all are numbers."""
    if not has_arrays(experiment):
        return None
    scope = constants_of(experiment)
    scope.sizes = {canonical_name(name): size for name, size in experiment.get("shapes", {}).items()}
    for name in scope.sizes.keys() & {*scope.numbers, *scope.arrays}:
        raise InputError(f"{quoted(name)} is in both shapes and constants. shapes gives the sizes of unknowns.")
    if (
        not scope.arrays
        and not scope.sizes
        and not any(isinstance(each, list) for each in experiment.get("constants", {}).values())
    ):
        return None
    learn_sizes(scope, texts_of(experiment, FUNCTION_KEYS), texts_of(experiment, RELATION_KEYS))
    return scope


def numbers_of(experiment: Mapping[str, Any]) -> dict[str, float]:
    """The constants of an experiment that has no arrays."""
    if not has_arrays(experiment):
        return {canonical_name(name): value for name, value in experiment.get("constants", {}).items()}
    scope = constants_of(experiment)
    for name in scope.arrays:
        raise InputError(f"The constant {quoted(name)} must be a number here: arrays go with {', '.join(TAKE_ARRAYS)}.")
    return scope.numbers


def texts_of(experiment: Mapping[str, Any], keys: tuple[str, ...]) -> list[str]:
    values = [experiment[key] for key in keys if key in experiment]
    return [text for value in values for text in ([value] if isinstance(value, str) else value)]
