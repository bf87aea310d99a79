"""What is written beside a root."""

from collections.abc import Callable

import numpy as np

from plots.scene import Scene
from solvers.common.arrays import Vector
from solvers.common.wording import named, vector
from solvers.problems.equations import answer_from

MOST_SPELT_OUT = 9


def root_labels(scene: Scene) -> Callable[[Vector], str]:
    """Its coordinates; or, where they would crowd the picture, its number in the table of roots."""
    problem = scene.result.problem
    roots = np.array(answer_from(scene.result.steps)["solutions"])
    noise = 1e-9 * problem.scale.short_lengths[: problem.size]

    def label(x: Vector) -> str:
        if len(roots) > (MOST_SPELT_OUT if problem.size <= 2 else 1):
            return f"no. {1 + abs(roots - x).max(axis=1).argmin()}"
        shown = np.where(abs(x) < noise, 0, x)
        return named(problem.variables, shown) if problem.size == 1 else vector(shown)

    return label
