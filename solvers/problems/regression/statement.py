"""Reading a fit: which column is the target, which names are parameters, and where the parameters start."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.wording import counted, number, vector
from solvers.formula import Constraint, Formula, canonical_name, parse_constraint, parse_formula
from solvers.problems.base import shared_fields
from solvers.problems.experiment import Experiment
from solvers.problems.optimization import restrictions
from solvers.problems.regression.distances import Distances
from solvers.problems.regression.guess import guess_count, guess_start, ordinary_fit
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.model import Model
from solvers.problems.regression.norms import NORMS, OF_CLASSES
from solvers.problems.tables.columns import Columns, holds_numbers
from solvers.problems.tables.naming import ModelText, column_latex, handle, read_model
from solvers.problems.tables.table import Table, column_named, complete_rows, data_of, quoted_list

UNEVEN = 10  # a ratio of two columns' spreads that is worth a notice, where distances mix them


def fit_fields(experiment: Experiment) -> dict[str, Any]:
    """The fields of `Fit`, checked against one another."""
    norm = experiment.get("norm", "l2")
    if norm not in NORMS:
        raise unknown_name("norm", norm, NORMS)
    data = data_of(experiment)
    text = model_text(experiment)
    target = target_of(experiment, text)
    classes = None
    if norm in OF_CLASSES:
        classes, sides = _two_classes(target, data[target])
        experiment = {**experiment, "data": data | {target: sides}}
    table = complete_rows(experiment, [*text.columns.values(), target])
    fields = shared_fields(experiment, [without_columns(text)])
    variables = fields["variables"]
    _check_roles(text, fields, data, target)
    if classes and len(set(table.values[:, -1])) < 2:
        raise InputError("One of the two classes has no complete row, so there is nothing to separate.")

    # Two spellings of one column are two names in the formula.
    inputs = table.values[:, [table.names.index(column) for column in text.columns.values()]]
    model = Model(text.formula.bind([*variables, *text.columns], fields["constants"]), len(variables))
    penalty = None
    if "penalty" in experiment:
        fields["formulas"] += (_penalty_formula(experiment["penalty"], fields, text),)
        penalty = fields["formulas"][-1].bind(variables, fields["constants"])
    constraints = _constraints(experiment.get("subject_to", []), fields, list(data))
    fields["formulas"] += tuple(each.formula for each in constraints)
    kind = Distances if norm == "orthogonal" else Misfit
    misfit = kind(model, inputs.copy(order="F"), table.values[:, -1].copy(), norm, penalty)
    remarks = [*table.notices, *_remarks(experiment, text, target, len(inputs), len(variables))]
    remarks += _of_distances(text, table) if kind is Distances else []
    if "start" not in experiment:
        fields["start"], origin = _start(misfit, fields["start"], fields["box"])
        remarks += [f"No start was given, so it is {origin}: {vector(fields['start'])}."] * bool(origin)
    return fields | {
        "remarks": tuple(remarks),
        "objective": misfit,
        "constraints": restrictions(constraints, variables, fields["constants"]),
        "table": table,
        "classes": classes,
        "input_names": tuple(handle(column, list(data)) for column in text.columns.values()),
        "target_latex": column_latex(target, list(data)),
    }


def _start(misfit: Misfit, usual: Vector, box: Box | None) -> tuple[Vector, str]:
    """And how it was found, if that is worth a notice."""
    ordinary = misfit.in_norm("l2") if isinstance(misfit, Distances) else misfit
    if not ordinary.is_linear:
        return guess_start(ordinary, box), f"the best of {guess_count(misfit)} guesses"
    if isinstance(misfit, Distances):
        return ordinary_fit(ordinary, usual, box), "the ordinary least-squares fit"
    if misfit.norm == "logistic" and not box:
        return np.zeros(len(usual)), ""  # even chances, whatever the columns' units
    return usual, ""


def _constraints(typed: Sequence[str], fields: dict[str, Any], columns: list[str]) -> list[Constraint]:
    parts, known = (
        [part for text in typed for part in parse_constraint(text)],
        [*fields["variables"], *fields["constants"]],
    )
    for name in (name for part in parts for name in part.formula.names if name not in known):
        if name in (canonical_name(handle(column, columns)) for column in columns):
            raise InputError(f"A constraint is on the parameters, but {quoted(name)} is a column of the data.")
        raise InputError(f"A constraint uses {quoted(name)}, which is no parameter. Give it a value in constants.")
    return parts


def _of_distances(text: ModelText, table: Table) -> list[str]:
    if not text.columns:
        raise InputError("Orthogonal distances allow for errors in the inputs, and this model has none. Use l2.")
    if len(set(text.columns.values())) < len(text.columns):
        raise InputError("For orthogonal distances, spell each column in one way throughout the model.")
    spreads = table.values.std(axis=0)
    if spreads.max() <= UNEVEN * spreads.min():
        return []
    wide, narrow = (quoted(table.names[int(place)]) for place in (spreads.argmax(), spreads.argmin()))
    return [
        f"An error of 1 counts the same in every column, though {wide} spreads far more than {narrow}. If that is "
        "not meant, divide each column by its typical error."
    ]


def _penalty_formula(typed: str, fields: dict[str, Any], model: ModelText) -> Formula:
    formula, known = parse_formula(typed), [*fields["variables"], *fields["constants"]]
    for name in formula.names:
        if name in model.columns:
            raise InputError(f"The penalty is a formula in the parameters, but {quoted(name)} is a column of the data.")
        if name not in known:
            raise InputError(f"The penalty uses {quoted(name)}, which is no parameter. Give it a value in constants.")
    return formula.among(known)


def model_text(experiment: Any) -> ModelText:
    return read_model(experiment["fit"], list(experiment.get("data", ())))


def target_of(experiment: Any, text: ModelText) -> str:
    """The column that is named, or else the last that can serve."""
    data = experiment["data"]
    target = column_named(experiment["target"], data) if "target" in experiment else text.label
    if text.label not in (None, target):
        raise InputError(f"The model is for {quoted(text.label)}, but the target is {quoted(target)}. Change one.")
    if target is None:
        spare = [name for name in data if name not in text.columns.values()]
        usable = [name for name in spare if holds_numbers(data[name]) or experiment.get("norm") in OF_CLASSES]
        if spare and not usable:
            cell = next((f", such as {quoted(cell)}" for cell in data[spare[-1]] if cell is not None), "")
            raise InputError(
                f"No column of numbers is left to be the target: {quoted(spare[-1])} holds "
                f"{'text' if cell else 'nothing'}{cell}. Give it plain numbers, all in one unit."
            )
        if not usable:
            raise InputError("No column of numbers is left to be the target: the model uses them all as inputs.")
        target = usable[-1]
    if target in text.columns.values():
        raise InputError(f"The target {quoted(target)} cannot be in the model too. Choose another target.")
    return target


def without_columns(text: ModelText) -> Formula:
    names = tuple(name for name in text.formula.names if name not in text.columns)
    if not names:
        raise InputError("The model has no unknown to fit: every name in it is a column. Try a*x + b.")
    return replace(text.formula, names=names, head=tuple(name for name in text.formula.head or () if name in names))


def _check_roles(text: ModelText, fields: dict[str, Any], data: Columns, target: str) -> None:
    for key in ("variables", "constants"):
        if clashes := [name for name in map(canonical_name, fields[key]) if name in text.columns]:
            raise InputError(f"{quoted(clashes[0])} is a column of the data, so it cannot be in {key}.")
    if not text.columns and len(fields["variables"]) > 1:
        inputs = [handle(name, list(data)) for name in data if name != target and holds_numbers(data[name])]
        mend = f"Write it in terms of {quoted_list(inputs, 'or')}." if inputs else "The data has only the target."
        raise InputError(f"The model uses no column of the data. {mend}")


def _two_classes(name: str, cells: list[Any]) -> tuple[tuple[str, str], list[float | None]]:
    """The classes in their natural order, and each row's side: −1 for the first, and 1 for the second."""
    classes = sorted(set(cells) - {None})
    if len(classes) != 2:
        raise InputError(
            f"To be separated, the column {quoted(name)} must hold two classes, but it holds "
            f"{counted(len(classes), 'different value')}. Choose another target."
        )
    first, second = (each if isinstance(each, str) else number(each) for each in classes)
    return (first, second), [None if cell is None else 1.0 if cell == classes[1] else -1.0 for cell in cells]


def _remarks(experiment: Experiment, text: ModelText, target: str, rows: int, parameters: int) -> list[str]:
    remarks, data = [], experiment["data"]
    rivals = [name for name in data if name not in (target, *text.columns.values()) and holds_numbers(data[name])]
    if "target" not in experiment and (target != list(data)[-1] or (rivals and target not in (text.label, "y"))):
        remarks.append(f"The target is the column {quoted(target)}.")
    if rows < parameters:
        remarks.append(f"{counted(rows, 'row')} cannot determine {parameters} parameters: many fits are as good.")
    return remarks
