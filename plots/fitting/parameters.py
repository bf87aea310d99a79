"""The space of the parameters: their path, the model's ellipse, and the trust region.

With two parameters this is the whole truth, on the contours of the misfit. With more, each pair gets a panel, which
shows shadows: a slice of the contours would not hold the path, so there is none.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from plots import style
from plots.constraints import shade_constraints
from plots.fitting.film import Film
from plots.fitting.trials import mark_trials, mark_trials_on_graph
from plots.ranges import WILD, bulk, contour_levels, padded
from plots.scene import Axis, Field, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.core.result import Result
from solvers.formula import Function
from solvers.methods.fitting.parts.steps import FitStep

PATH = Style("trail", "ink", width=1.5)
MOST_PANELS = 3
FEWEST_MAP_POINTS, MOST_MAP_POINTS = 28, 90
MOST_CELLS = 4_000_000  # points of a map × rows


def draw_parameters(film: Film) -> None:
    size = film.problem.size
    if size == 1:
        _draw_graph(film)
    for first in range(0, min(size, 2 * MOST_PANELS), 2) if size > 1 else ():
        _draw_plane(film, [min(first, size - 2), min(first, size - 2) + 1])


def _draw_plane(film: Film, pair: list[int]) -> None:
    scene, problem = film.scene, film.problem
    axes, is_whole = tuple(_axis(film, j) for j in pair), problem.size == 2
    title = "Parameters" if is_whole else ", ".join(axis.title for axis in axes)
    panel = scene.add(Panel(title, "beside", axes, _field(film, axes) if is_whole else None))
    if problem.box:
        panel.layer("box", style.BOX).add([problem.box.low[pair], problem.box.high[pair]])
    if is_whole:
        shade_constraints(panel, problem.constraints, _values)
    elif problem.constraints:
        panel.note = "With more than two parameters the constraints are not drawn."
    if film.has_trials:
        mark_trials(film, panel, pair)
    path = panel.layer("path" if is_whole else "path (all are shadows)", PATH)
    here = panel.layer("θ" if film.has_trials else "this step", style.HERE)
    for k, step in enumerate(scene.result.steps):
        path.add(step.x[pair], scene.frame(k))
        here.replace(step.x[pair], scene.frame(k))
    panel.layer("best", style.BEST_POINT).add(film.best[pair], scene.last_frame)


def _draw_graph(film: Film) -> None:
    scene = film.scene
    panel = scene.add(_graph(film, _axis(film, 0)))
    shade_constraints(panel, film.problem.constraints, _values, on_line=True)
    if film.has_trials:
        mark_trials_on_graph(film, panel)
    here = panel.layer("θ" if film.has_trials else "this step", style.HERE)
    for k, step in enumerate(scene.result.steps):
        here.replace((step.x[0], step.value), scene.frame(k))


def _values(function: Function, *coordinates: Vector) -> Vector:
    return function.values(*coordinates)


def _graph(film: Film, across: Axis) -> Panel:
    """The misfit against its one parameter."""
    misfit = film.problem.objective
    ticks = np.linspace(across.low, across.high, min(400, MOST_CELLS // len(misfit.targets)))
    heights = misfit.values(ticks)
    low, high = bulk([step.value for step in film.scene.result.steps] or heights)
    low, high = padded(low, high, 0.6, 0.4) if high > low else padded(*bulk(heights))
    panel = Panel("Parameter", "beside", (across, Axis("f", low, high)))
    panel.layer("f", style.FUNCTION).add(np.column_stack([ticks, heights]))
    return panel


def race_map(leader: Result, results: Sequence[Result]) -> tuple[Panel, Callable[[Vector], ArrayLike]]:
    """A panel for several runs of one fit, and where a point goes in it. It does not follow a run that strays far."""
    film, rivals = Film.of(Scene(leader)), [Film.of(Scene(result)) for result in results]
    axes = []
    for j in range(min(2, film.problem.size)):
        own, others = _axis(film, j), [_axis(rival, j) for rival in rivals]
        width = own.high - own.low
        ends = [end for axis in (own, *others) for end in axis.range if own.low - width < end < own.high + width]
        axes.append(replace(own, low=min(ends), high=max(ends)))
    if len(axes) == 1:
        return replace(_graph(film, axes[0]), slot="main"), lambda x: (x[0], film.problem.objective.value(x))
    if film.problem.size == 2:
        return Panel("Parameters", "main", tuple(axes), _field(film, tuple(axes))), lambda x: x
    return Panel("Shadows on two parameters", "main", tuple(axes)), lambda x: x[:2]


def _axis(film: Film, j: int) -> Axis:
    """The box; else around the steps that did no worse than the start. Each axis has its own units."""
    if box := film.problem.region:
        return Axis(film.problem.variables[j], *padded(box.low[j], box.high[j], 0.04, 0.04), unknown=j)
    steps = film.scene.result.steps
    worthy = [step.x[j] for step in steps if step.value <= max(steps[0].value, steps[-1].value) or film.has_trials]
    visited = np.array([film.problem.start[j], film.best[j], *worthy])
    visited = visited[abs(visited) < WILD] if (abs(visited) < WILD).any() else np.zeros(1)
    least = 0.25 * abs(visited).max()  # of the margins, if the parameter hardly moves
    tried = np.array([trial.x[j] for trial in film.trials])
    margin = max(0.4 * np.ptp(visited), least if np.ptp(visited) < 0.01 * least else 0)
    ends = [visited.min() - margin, visited.max() + margin, *tried[abs(tried - visited.mean()) < np.ptp(visited)]]
    ends += [place for place in _landmarks(film)[:, j] if abs(place - visited.mean()) < 4 * np.ptp(ends[:2])]
    return Axis(film.problem.variables[j], *padded(min(ends), max(ends), 0.04, 0.04), unknown=j)


def _landmarks(film: Film) -> Matrix:
    """The corners of the first dogleg; and for equations, a point a little beyond where each of them holds."""
    problem, places = film.problem, [film.best[None]]
    for step in film.scene.result.steps[:1]:
        if isinstance(step, FitStep) and step.radius and (way := step.proposal) and way.route is not None:
            places.append(step.x + way.model.step(way.route[:4]))
    if not film.misfit.has_data and problem.size <= 2:
        slopes = problem.jacobian(film.best)
        places.append(film.best - 1.5 * slopes * (problem.residual(film.best) / np.square(slopes).sum(axis=1))[:, None])
    return np.vstack(places)


def _field(film: Film, axes: tuple[Axis, ...]) -> Field | None:
    """None for a long table: the contours of a sample of its rows would have their bottom in the wrong place."""
    misfit = film.problem.objective
    count = min(MOST_MAP_POINTS, math.isqrt(MOST_CELLS // (len(misfit.targets) * misfit.effort)))
    if count < FEWEST_MAP_POINTS:
        return None
    x, y = (np.linspace(axis.low, axis.high, count) for axis in axes)
    heights = misfit.values(x, y[:, None])
    # Far above the start a model often explodes, and contours there would show only the grid.
    is_low = heights <= 1.5 * max(misfit.value(film.problem.start), misfit.value(film.best))
    return Field(x, y, heights, contour_levels(heights[is_low] if is_low.mean() > 0.1 else heights, 1))
