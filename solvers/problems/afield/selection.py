"""The columns of a table that best predict another. Each row is predicted by a model of all the other rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy.linalg import orth
from scipy.spatial.distance import cdist
from scipy.special import entr

from solvers.common.arrays import Matrix, Places, Vector
from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.lapack import lstsq
from solvers.common.records import Ending, Step
from solvers.common.wording import counted, listed
from solvers.problems.afield.decisions import Decisions, Region
from solvers.problems.afield.rows import check_count
from solvers.problems.tables.columns import holds_numbers

MOST_COLUMNS, MOST_ROWS, MOST_CLASSIFIED = 40, 5000, 500


@dataclass(frozen=True, kw_only=True)
class Selection(Decisions):
    """The variables are the columns, by falling information gain. A plan has 1 for each that is used."""

    TASK, MEASURE = "select", "error"
    SPLIT = "the next column"
    features: Matrix  # each column with mean 0 and variance 1
    targets: Vector  # numbers, or the codes of classes
    has_classes: bool
    gains: Vector  # in bits
    price: float

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        if not (data := experiment.get("data")):
            raise InputError("There is no data. Give a table, with a column to predict.")
        if (target := (stated := experiment[cls.KEY]).get("target", "").strip() or list(data)[-1]) not in data:
            raise unknown_name("column", target, data)
        if (price := stated.get("price", 0.0)) < 0:
            raise InputError(f"The price of a column must be 0 or more, not {price:g}.")
        names = [name for name, cells in data.items() if name != target and holds_numbers(cells)]
        check_count(len(names), 1, MOST_COLUMNS, "columns of numbers beside the target")
        rows = [row for row in zip(*(data[name] for name in (target, *names)), strict=True) if None not in row]
        has_classes = not holds_numbers(data[target])
        check_count(len(rows), 4, MOST_CLASSIFIED if has_classes else MOST_ROWS, "rows without gaps")
        given, features = [row[0] for row in rows], np.array([row[1:] for row in rows])
        if len(set(given)) == 1:
            raise InputError(f"The target {quoted(target)} is the same in every row, so there is nothing to predict.")
        targets = np.unique(given, return_inverse=True)[1] if has_classes else np.array(given)
        gains = np.array(
            [_gain(_quarters(each), targets if has_classes else _quarters(np.array(given))) for each in features.T]
        )
        order = np.argsort(-gains, kind="stable")
        features = (features - features.mean(axis=0)) / np.where(np.ptp(features, axis=0), features.std(axis=0), np.inf)
        texts, gaps = [name for name in data if name not in (target, *names)], len(data[target]) - len(rows)
        remarks = [f"Left out, as they hold no numbers: {listed(texts)}."] * bool(texts)
        return cls(
            variables=tuple(names[k] for k in order),
            features=features[:, order],
            targets=targets.astype(float),
            has_classes=has_classes,
            gains=gains[order],
            price=price,
            remarks=(
                *experiment.get("data_notes", ()),
                *remarks,
                *[f"{counted(gaps, 'row')} with gaps left out."] * bool(gaps),
            ),
        )

    def choices(self, region: Region) -> list[int]:
        return [1, 0] if len(region) < self.size else []

    def leanings(self, region: Region, choices: list[int]) -> Sequence[float]:
        chance = 0.25 + 0.5 * self.gains[len(region)] / (self.gains[0] or 1)
        return [chance, 1 - chance]

    def branch(self, region: Region) -> str:
        return f"{'with' if region[-1] else 'without'} {self.variables[len(region) - 1]}"

    def label(self, region: Region) -> str:
        return "in" if region[-1] else "out"

    def evaluate(self, plan: Region) -> tuple[Vector, float]:
        used = self.features[:, np.flatnonzero(plan)]
        error = self._misclassified(used) if self.has_classes else self._misfit(used)
        return np.array(plan, dtype=float), error + self.price * sum(plan)

    def _misclassified(self, used: Matrix) -> float:
        """The share of rows whose nearest neighbour is of another class. Equally near ones share the vote."""
        distances = cdist(used, used, "sqeuclidean")
        np.fill_diagonal(distances, np.inf)
        nearest = distances <= distances.min(axis=1, keepdims=True) + 1e-12
        return float(np.mean((nearest & self._differ).sum(axis=1) / nearest.sum(axis=1)))

    @cached_property
    def _differ(self) -> Matrix:
        return self.targets[:, None] != self.targets

    def _misfit(self, used: Matrix) -> float:
        """The root mean square error of least squares. Leaving a row out divides its residual by 1 − its leverage."""
        design, targets = np.column_stack([np.ones(len(used)), used]), self.targets - self.targets.mean()
        basis = orth(design, 1e-10)
        room = 1 - (basis**2).sum(axis=1)
        errors = (targets - basis @ (basis.T @ targets)) / np.maximum(room, 1e-8)
        for row in np.flatnonzero(room < 1e-8):  # it alone decides some coefficient
            fitted = lstsq(np.delete(design, row, axis=0), np.delete(targets, row), 1e-10)
            errors[row] = targets[row] - design[row] @ fitted
        return float(np.sqrt(np.mean(errors**2)))

    def neighbours(self, plan: Region) -> Iterator[Region]:
        return ((*plan[:k], 1 - plan[k], *plan[k + 1 :]) for k in range(self.size))

    @property
    def typical_value(self) -> float:
        return 1.0 if self.has_classes else float(self.targets.std())

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        answer = super().answer(steps, ending)
        return answer | {"columns": [self.variables[k] for k in np.flatnonzero(answer.get("x", []))]}

    @property
    def latex(self) -> list[str]:
        model = "nearest neighbour" if self.has_classes else "least squares"
        return [rf"\min_{{x \in \{{0, 1\}}^{{{self.size}}}}} \; \text{{leave-one-out error of {model}}}"]


def _quarters(values: Vector) -> Places:
    """Each value's quarter; or its rank, if there are no more than four different ones."""
    levels = np.unique(values)
    return np.searchsorted(levels if len(levels) <= 4 else np.quantile(values, [0.25, 0.5, 0.75]), values)


def _gain(one: Places, other: Places) -> float:
    """By how many bits knowing one lowers the entropy of the other."""
    joint = np.zeros((one.max() + 1, other.max() + 1))
    np.add.at(joint, (one, other), 1 / len(one))
    nats = entr(joint.sum(axis=0)).sum() + entr(joint.sum(axis=1)).sum() - entr(joint).sum()
    return round(max(0.0, float(nats / np.log(2))), 12)
