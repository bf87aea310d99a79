"""A picture of the problem alone, on which the points of any method can be drawn."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from plots import style
from plots.fitting.parameters import race_map
from plots.landscape import Landscape
from plots.program import Program
from plots.ranges import bulk, contour_levels, padded, region_around
from plots.scene import Axis, Field, Panel, Scene
from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.compare.merit import best_so_far
from solvers.core.result import Result
from solvers.problems import Equations, Optimization
from solvers.problems.fitting import Fit

Place = Callable[[Vector], ArrayLike]


def backdrop_for(results: Sequence[Result], region: Box | None = None) -> tuple[Panel, Place] | None:
    """The panel, and where a point goes in it. Its view holds all the runs."""
    leader = min(results, key=lambda result: min(best_so_far(result), default=np.inf))
    problem = leader.problem
    if not isinstance(problem, Optimization | Equations) or "vary" in leader.experiment:
        return None
    if isinstance(problem, Fit) and region is None:
        return race_map(leader, results)
    may_tilt, region = region is None, region or problem.box or _around_all(results)
    if isinstance(problem, Equations):
        return _residual_panel(problem, region) if problem.size <= 2 else None
    land = Landscape.of(Scene(leader), min(problem.size, 2), may_tilt=False)
    land = replace(land, region=region, focus=region.project(land.focus))
    land = land.tilted_to(results) if may_tilt else land
    if problem.size == 1:
        return land.graph(), lambda x: (x[0], problem.objective.value(x))
    return land.map(), land.flat


def _around_all(results: Sequence[Result]) -> Box:
    paths = [np.array([result.problem.start, *(step.x for step in result.steps)]) for result in results]
    views = [region_around(path) for path in paths]
    return Box(np.min([view.low for view in views], axis=0), np.max([view.high for view in views], axis=0))


def _residual_panel(problem: Equations, region: Box) -> tuple[Panel, Place]:
    ends = list(zip(region.low, region.high, strict=True))
    axes = [Axis(name, *padded(*ends[i], 0.02, 0.02), unknown=i) for i, name in enumerate(problem.variables)]
    if problem.size == 1:
        x = np.linspace(*ends[0], 800)
        heights = problem.functions[0].values(x)
        low, high = bulk(heights)
        panel = Panel("Graph", "main", (axes[0], Axis("F", *padded(min(low, 0), max(high, 0), 0.08, 0.08))))
        panel.layer("F = 0", style.THRESHOLD).add([(end, 0) for end in axes[0].beyond])
        panel.layer("F", style.FUNCTION).add(
            np.column_stack([x, heights]),
            graph=Program.of(problem.functions[0]),
        )
        return panel, lambda x: (x[0], problem.residual(x)[0])
    x, y = (np.linspace(*side, 61) for side in ends)
    norms = np.hypot(*(function.values(x, y[:, None]) for function in problem.functions))
    norm = Program.norm([Program.of(function) for function in problem.functions])
    return Panel("Map", "main", tuple(axes), Field(x, y, norms, contour_levels(norms, 1), "‖F‖", norm)), lambda x: x
