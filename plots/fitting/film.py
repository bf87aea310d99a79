"""What the panels of a fit share: the rows that are drawn, and the parameters to draw the model with at each frame."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plots.ranges import padded
from plots.scene import FOREVER, Axis, Scene
from solvers.common.arrays import Matrix, Vector
from solvers.methods.fitting.parts.steps import FitStep, LinearStep
from solvers.problems.fitting import Fit
from solvers.problems.regression.misfit import Misfit

MOST_DOTS = 1500
MOST_POSES = 250  # in a longer run, the later steps share a drawing of the model


class Pose(NamedTuple):
    x: Vector
    since: int
    until: int


@dataclass(frozen=True)
class Film:
    scene: Scene
    problem: Fit
    misfit: Misfit  # on the rows that are drawn
    best: Vector
    poses: list[Pose]
    trials: list[Pose]

    @classmethod
    def of(cls, scene: Scene) -> "Film":
        problem, steps = scene.result.problem, scene.result.steps
        assert isinstance(problem, Fit)
        best = step.x if (step := problem.best_of(steps)) else problem.start
        shown = steps_shown(len(steps))
        changes = {0: problem.start} | {scene.frame(k): steps[k].x for k in shown}
        frames = sorted(changes)
        poses = [
            Pose(changes[since], since, until) for since, until in zip(frames, [*frames[1:], FOREVER], strict=True)
        ]
        tried = [k for k in shown if isinstance(steps[k], FitStep | LinearStep) and steps[k].trial]
        trials = [Pose(steps[k].trial.x, scene.frame(k, "step"), scene.after(k)) for k in tried]
        return cls(scene, problem, problem.objective.on_rows(problem.objective.sample(MOST_DOTS)), best, poses, trials)

    @property
    def has_trials(self) -> bool:
        """Whether each step records what was tried, and how it was judged."""
        return all(isinstance(step, FitStep | LinearStep) for step in self.scene.result.steps[:1])

    def counting(self, name: str) -> str:
        """The name of a layer of rows, with how many are drawn if not all."""
        drawn, rows = len(self.misfit.targets), len(self.problem.objective.targets)
        return name if drawn == rows else f"{name} ({drawn:,} of {rows:,} rows drawn)"

    def axis(self, column: int, values: Vector, margin: float = 0.06, takes_clicks: bool = False) -> Axis:
        """For a column of the problem's table. A click adds a row only if the picture shows every column."""
        table = self.problem.table
        clicked = ~table.positions[column] if takes_clicks else None
        return Axis(table.names[column], *padded(values.min(), values.max(), margin, margin), unknown=clicked)

    def pieces(self, x: Vector, *inputs: Matrix) -> list[Matrix]:
        """The values of the pieces, if the model is made of them by max and min."""
        function = self.misfit.model.function
        tape, waiting, leaves = function.tape, [function.tape.result], []
        while waiting:
            step = tape.steps[position := waiting.pop()]
            if step.kind in ("max", "min"):
                waiting += step.operands
            elif position != tape.result:
                leaves.append(position)
        values = tape.run_arrays([*x, *inputs, *function.constants.values()]) if leaves else []
        return [values[leaf] + 0 * sum(inputs) for leaf in leaves[:12]]


def steps_shown(count: int) -> list[int]:
    """Every step at first, when much changes; later ones at even intervals."""
    early = min(count, MOST_POSES // 2)
    return sorted({*range(early), *np.linspace(early - 1, count - 1, early).astype(int).tolist()})
