"""The dual of a typed linear or whole-number program, for the experiment's key `relax`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self, cast

import numpy as np

from solvers.common.errors import InputError
from solvers.common.records import Halt
from solvers.common.wording import counted, vector
from solvers.formula import name_latex
from solvers.problems.experiment import Experiment
from solvers.problems.lagrangian.blocks import Blocks, round_above
from solvers.problems.lagrangian.dual import CLIMBERS, Dual
from solvers.problems.lagrangian.function import DualFunction
from solvers.problems.lagrangian.program import Program, linearity
from solvers.problems.lagrangian.summit import summit_of
from solvers.problems.optimization import Optimization

MOST_PRICES = 200


@dataclass(frozen=True, kw_only=True)
class RelaxedProgram(Dual):
    primal: Optimization

    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        primal = Optimization.build(experiment)
        if lack := linearity(primal):
            raise InputError(f"relax {lack}.")
        program = Program.of(primal)
        if (count := int((relaxed := program.rows_of(experiment["relax"])).sum())) > MOST_PRICES:
            raise InputError(f"relax gives {count} rows a price; the limit is {MOST_PRICES}.")
        start = experiment.get("prices")
        if start is not None and len(start) != count:
            raise InputError(f"Give {counted(count, 'first price')}, one for each relaxed row, not {len(start)}.")
        try:
            blocks = with_ceilings(Blocks(program, relaxed), experiment.get("highest_price"), start or [0.0])
        except Halt as halt:
            raise InputError(halt.ending.message) from None
        remarks = primal.notices
        if start is not None and not blocks.box.holds(np.array(start)):
            start = blocks.box.project(np.array(start)).tolist()
            remarks.append(f"The first prices were out of their range, so they are {vector(start)}.")
        return cls(**Dual.fields(blocks, start), primal=primal, remarks=tuple(remarks))

    @property
    def blocks(self) -> Blocks:
        return cast(Blocks, self.relaxation)

    @property
    def guests(self) -> tuple[str, ...]:
        return () if self.blocks.endless_unknown else CLIMBERS

    @property
    def preferred(self) -> tuple[str, ...]:
        return (*super().preferred[: self.size <= 4], "dantzig-wolfe")

    def objection_to(self, method: str) -> str:
        if method not in CLIMBERS:
            return super().objection_to(method)
        return (
            f"needs a best plan at all prices, but without {self.blocks.program.listed(self.blocks.relaxed)}, "
            f"{self.blocks.endless_unknown} without end. Give a box"
        )

    @property
    def latex(self) -> list[str]:
        names = [name_latex(name) for name in self.variables]
        prices = ", ".join(names if len(names) <= 4 else [names[0], r"\dots", names[-1]])
        best, rows = r"\min" if self.primal.sense > 0 else r"\max", self.blocks.program.listed(self.blocks.relaxed)
        stated = rf"f = q({prices}) = {best} \; {self.primal.formulas[0].latex}"
        return [stated, rf"\text{{with {rows} priced}}", *self.primal.latex[1:]]


def with_ceilings(blocks: Blocks, highest: float | None = None, start: Sequence[float] = (0.0,)) -> Blocks:
    """Many methods need a box of prices. Unless one is given, it holds the best prices with room to spare."""
    if highest:
        blocks.ceilings = np.full(len(blocks.limits), highest)
        return blocks
    summit = None if blocks.endless_unknown else summit_of(DualFunction(blocks))
    if summit and not summit.is_endless and summit.prices.any():
        worth = abs(summit.prices) * blocks.row_units
        prices = np.where(worth > 0.05 * worth.max(), abs(summit.prices), 0.4 * worth.max() / blocks.row_units)
        blocks.ceilings = round_above(2.1 * prices)
    blocks.ceilings = np.maximum(blocks.ceilings, np.where(blocks.are_equalities, np.abs(start), start))
    return blocks
