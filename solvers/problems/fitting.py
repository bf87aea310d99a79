"""Choose a model's parameters so that it fits the rows of a table, or parts their two classes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.records import Ending, Status, Step
from solvers.common.wording import Voice, counted, number, vector
from solvers.formula import Constraint, Formula, canonical_name, parse_constraint, parse_formula
from solvers.formula.convexity import prove_convex
from solvers.problems.base import shared_fields
from solvers.problems.experiment import Experiment
from solvers.problems.optimization import Optimization, restrictions
from solvers.problems.regression.basis import standard_errors
from solvers.problems.regression.distances import Distances
from solvers.problems.regression.guess import guess_count, guess_start, is_in_narrow_valley, ordinary_fit
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.model import Model
from solvers.problems.regression.norms import NORMS, OF_CLASSES, OF_SQUARES, Norm
from solvers.problems.scale import Scale, measure
from solvers.problems.tables.columns import Columns, holds_numbers
from solvers.problems.tables.naming import ModelText, column_latex, handle, read_model
from solvers.problems.tables.table import Table, column_named, complete_rows, data_of, quoted_list

SCALE_ROWS = 2000
UNEVEN = 10  # a ratio of two columns' spreads that is worth a notice, where distances mix them
# Methods of optimisation that ask only for values and subgradients, and so take a table of any length.
GUESTS = (
    *("r-algorithm", "discrete-gradient", "gradient-sampling", "proximal-bundle", "level", "kelley", "accpm"),
    *("center-of-gravity", "chebyshev-center", "volumetric-center", "ellipsoid"),
    *("subgradient", "deflected-subgradient", "path-level"),
    *("nesterov", "heavy-ball", "stochastic-subgradient", "nelder-mead", "gradient-descent"),
)
GUESTS_THAT_SPLIT = ("proximal-gradient", "admm")  # they need a smooth misfit
# These read the misfit as one formula.
GUESTS_OF_SHORT_TABLES = ("hypodifferential", "minimax-epsilon", "minimax-steepest", "minimax-newton", "bfgs")


@dataclass(frozen=True, kw_only=True)
class Fit(Optimization):
    """The objective is the misfit, and the unknowns are the parameters."""

    objective: Misfit
    table: Table  # the inputs, then the target
    classes: tuple[str, str] | None  # when separating: those where the model should be negative, and positive
    input_names: tuple[str, ...]  # as the model spells them
    target_latex: str

    @classmethod
    def build(cls, experiment: Experiment) -> Self:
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
        ordinary = misfit.in_norm("l2") if kind is Distances else misfit
        if "start" not in experiment and kind is Distances and ordinary.is_linear:
            fields["start"] = ordinary_fit(ordinary, fields["start"], fields["box"])
            remarks.append(f"No start was given, so it is the ordinary least-squares fit: {vector(fields['start'])}.")
        elif "start" not in experiment and not misfit.is_linear:
            fields["start"] = guess_start(ordinary, fields["box"])
            guesses = f"the best of {guess_count(misfit)} guesses"
            remarks.append(f"No start was given, so it is {guesses}: {vector(fields['start'])}.")
        elif "start" not in experiment and norm == "logistic" and not fields["box"]:
            fields["start"] = np.zeros(len(variables))  # even chances, whatever the columns' units
        problem = cls(
            **fields,
            remarks=tuple(remarks),
            objective=misfit,
            constraints=restrictions(constraints, variables, fields["constants"]),
            table=table,
            classes=classes,
            input_names=tuple(handle(column, list(data)) for column in text.columns.values()),
            target_latex=column_latex(target, list(data)),
        )
        problem.check_start()
        return problem

    def residual(self, x: Vector) -> Vector:
        return self.objective.residuals(x)

    def jacobian(self, x: Vector) -> Matrix:
        return self.objective.jacobian(x)

    @cached_property
    def scale(self) -> Scale:
        """From a sample of the rows, so that a long table does not take seconds."""
        sample = self.objective.on_rows(self.objective.sample(SCALE_ROWS))
        sides = [each.function for each in self.constraints]
        scale = measure(self.start, self.box, sample.with_penalty(self.objective.penalty), sides)
        if not sides:
            return scale
        with np.errstate(all="ignore"):  # the data may show that a parameter is far smaller than its start suggests
            moves = np.fmin(np.ptp(sample.targets) / abs(sample.jacobian(self.start)).max(axis=0), scale.lengths)
            changes = [float(abs(each.subgradient(self.start)) @ moves) for each in sides]
        sizes = (change if 0 < change < size else size for change, size in zip(changes, scale.functions, strict=True))
        return replace(scale, functions=tuple(sizes))

    @property
    def norm(self) -> Norm:
        norm = NORMS[self.objective.norm]
        return norm._replace(quantity=f"{norm.quantity} + penalty") if self.objective.penalty else norm

    @property
    def guests(self) -> tuple[str, ...]:
        if self.constraints:
            return ("sqp", *GUESTS)
        return GUESTS + GUESTS_THAT_SPLIT + GUESTS_OF_SHORT_TABLES * self.objective.can_be_written_out

    def objection_to(self, method: str) -> str:
        if method == "sqp":
            return "takes a fit only if it has constraints"
        if self.constraints and method in (*GUESTS_THAT_SPLIT, *GUESTS_OF_SHORT_TABLES):
            return "takes no constraints on a fit, other than the box"
        if method in GUESTS_OF_SHORT_TABLES and self.objective.norm == "orthogonal":
            return "needs the misfit written out as one formula, and distances from a curve have none"
        if method in GUESTS_OF_SHORT_TABLES:
            return "needs the misfit written out as one formula, and this table is too long for that"
        return super().objection_to(method)

    @property
    def preferred(self) -> tuple[str, ...]:
        if self.constraints:
            may_have_kinks = self.objective.model.has_kinks or not self.norm.curvatures or bool(self.objective.penalty)
            is_convex = self.objective.declared_convex and all(
                each.equality or prove_convex(each.function, self.box) for each in self.constraints
            )
            convex = ["proximal-bundle"] * is_convex
            if any(each.function.kinds & {"abs", "max", "min"} for each in self.constraints):  # a corner has no tangent
                return (*convex, "gradient-sampling")
            return ("constrained-gauss-newton", *["sqp"] * (not may_have_kinks), *convex, "gradient-sampling")
        if self.objective.penalty or self.objective.norm == "logistic":
            return ("proximal-newton", "proximal-bundle" if self.objective.declared_convex else "r-algorithm")
        return ("variable-projection",) * self.has_narrow_valley + ("levenberg-marquardt", "sequential-lp")

    @cached_property
    def has_narrow_valley(self) -> bool:
        return (
            self.box is None and self.objective.norm != "orthogonal" and is_in_narrow_valley(self.objective, self.start)
        )

    @property
    def centring_advice(self) -> str:
        """A sentence, if an input keeps well away from 0."""
        swaps = [
            f"({name} {'−' if centre > 0 else '+'} {abs(centre):.15g}) in place of {name}"
            for name, centre in zip(self.input_names, self.objective.centre, strict=True)
            if centre
        ]
        return f" Write {' and '.join(swaps[:3])}." if swaps else ""

    @property
    def region(self) -> Box | None:
        """What a picture of the parameters shows, if the user has said."""
        return self.box

    def row_name(self, place: int) -> str:
        return f"row {self.table.rows[place] + 1:,}"

    def meaning_of(self, x: Vector) -> str:
        """A sentence for the ending of a least-squares run, if its answer could be misread."""
        return ""

    @property
    def voice(self) -> Voice:
        return Voice(parameters=self.variables)

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        answer = super().answer(steps, ending)
        if squares_only(self) or "x" not in answer:
            return answer
        x, errors = answer["x"], np.full(self.size, np.nan)
        if ending.status is Status.CONVERGED:
            is_free = (self.box.low < x) & (x < self.box.high) if self.box else np.ones(self.size, bool)
            with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):  # there may be no finite slope
                errors = standard_errors(self.objective, x, is_free)
        return answer | {"standard_errors": errors}

    @property
    def latex(self) -> list[str]:
        before, _, after = (part.replace("Y", self.target_latex) for part in self.norm.latex.partition("M"))
        misfit = f"{before}{self.formulas[0].latex}{after}"
        others = [formula.latex for formula in self.formulas[1:]]
        if self.objective.penalty is None:
            return [misfit, *dict.fromkeys(others)]
        lines = [f"{misfit} + {others[0]}"] if misfit.startswith("f =") else [misfit, rf"\text{{penalty }} {others[0]}"]
        return [*lines, *dict.fromkeys(others[1:])]


def a_sum_of_squares(problem: Fit) -> str | None:
    is_plain = problem.objective.norm in OF_SQUARES and problem.objective.penalty is None
    return None if is_plain else f"needs a sum of squares, not the {problem.norm.quantity}"


def squares_only(problem: Fit) -> str | None:
    return a_sum_of_squares(problem) or ("takes no constraints other than the box" if problem.constraints else None)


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
