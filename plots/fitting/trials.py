"""Among the parameters: what the method believed at each step, how far it trusted that, and what it tried."""

from dataclasses import replace

import numpy as np

from plots.fitting.film import Film, steps_shown
from plots.geometry import joined, zero_curves
from plots.scene import Panel
from plots.style import MOVE, Style
from solvers.common.arrays import Matrix, Vector
from solvers.methods.fitting.parts.quadratic import triangle
from solvers.methods.fitting.parts.steps import FitStep, LinearStep, LinearTrial, Trial

BELIEF = Style("line", "model", width=1.75)
REGION = Style("area", "best", width=1.5, dash="dash", fill=0.07)
ROUTE = Style("line", "next", width=1.25, dash="dash")
REFUSED = Style("dots", "alarm", symbol="x", size=11, flagged=True)
ANGLES = np.linspace(0, 2 * np.pi, 121)
CIRCLE = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
LOWEST_CONTOUR = 1 / 16  # of the bowl's depth: a contour through its very bottom could not be seen
FACET_POINTS = 80
MOST_FACET_ROWS = 1500  # over all steps


def mark_trials(film: Film, panel: Panel, pair: list[int]) -> None:
    scene, is_smooth = film.scene, film.misfit.norm == "l2"
    steps: list[FitStep | LinearStep] = scene.result.steps
    routes = (step.trial.route_name for step in steps if isinstance(step.trial, Trial) and step.trial.route_name)
    region = panel.layer("trust region", REGION)
    belief = panel.layer("bowl's contours" if is_smooth else "facets' contour", BELIEF, line="model")
    route, move = panel.layer(next(routes, "route"), ROUTE), panel.layer("step", MOVE, line="step")
    refused = panel.layer("refused", REFUSED)
    for k in steps_shown(len(steps)):
        x, trial = steps[k].x, steps[k].trial
        whole, stepping = (scene.frame(k), scene.after(k)), (scene.frame(k, "step"), scene.after(k))
        if isinstance(trial, Trial):
            directions = trial.model.move(np.eye(len(trial.model.slopes)))[:, pair]
            belief.add(_ellipses(x, trial, pair, directions), *whole)
            if trial.radius is not None:
                region.add(x[pair] + _shadow(trial.radius * directions), *whole)
            if trial.route is not None:
                route.add(trial.route[:, pair], *stepping)
        elif isinstance(trial, LinearTrial):
            region.add(x[pair] + SQUARE * trial.reaches[pair], *whole)
            if len(x) == 2 and (k + 1) * len(film.problem.objective.targets) <= MOST_FACET_ROWS:
                u, v = (np.linspace(axis.low, axis.high, FACET_POINTS) for axis in panel.axes)
                heights = _facets(film, x, np.stack(np.meshgrid(u, v), axis=-1))
                belief.add(zero_curves(u, v, heights - steps[k].value), *whole)
        if trial:
            move.add([x[pair], trial.x[pair]], *stepping)
            if not trial.accepted:
                refused.add(trial.x[pair], scene.frame(k, "judge"), scene.after(k))


def mark_trials_on_graph(film: Film, panel: Panel) -> None:
    """With one parameter, the belief is a curve beside the misfit's own."""
    scene, (across, up) = film.scene, panel.axes
    ticks = np.linspace(across.low, across.high, FACET_POINTS)
    region = panel.layer("trust region", replace(REGION, shape="box"))
    belief = panel.layer("bowl" if film.misfit.norm == "l2" else "facets", BELIEF, line="model")
    move = panel.layer("step", MOVE, line="step")
    for k in steps_shown(len(scene.result.steps)):
        step, whole = scene.result.steps[k], (scene.frame(k), scene.after(k))
        if isinstance(trial := step.trial, Trial):
            belief.add([(tick, step.value - trial.model.gain(tick - step.x)) for tick in ticks], *whole)
            reach = trial.radius and trial.radius / trial.model.scale[0]
        elif trial:
            if len(film.problem.objective.targets) <= MOST_FACET_ROWS:
                belief.add(np.column_stack([ticks, _facets(film, step.x, ticks[:, None])]), *whole)
            reach = trial.reaches[0]
        else:
            continue
        move.add([(step.x[0], step.value), (trial.x[0], trial.expected)], scene.frame(k, "step"), scene.after(k))
        if reach:
            region.add(np.column_stack([step.x[0] + np.array([-reach, reach]), up.beyond]), *whole)


def _facets(film: Film, x: Vector, points: Matrix) -> Matrix:
    """The misfit at the points, if the model were its tangent at x."""
    misfit = film.problem.objective
    fitted = misfit.fitted(x) + (points - x) @ misfit.model.jacobian(x, misfit.inputs).T
    return film.problem.norm.measure(fitted, misfit.targets)


def _ellipses(x: Vector, trial: Trial, pair: list[int], directions: Matrix) -> Matrix:
    """The bowl's contours through both ends of the step."""
    model = trial.model
    if not model.is_bowl:
        return np.empty((0, 2))
    depth, centre = float(-model.slopes @ model.bottom), (x + model.move(model.bottom))[pair]
    heights = depth, max(depth - model.gain(trial.x - x), LOWEST_CONTOUR * depth)
    return joined([centre + _shadow(np.sqrt(height / model.curvatures)[:, None] * directions) for height in heights])


def _shadow(half_axes: Matrix) -> Matrix:
    """The outline of an ellipsoid's shadow, from the shadows of its half axes, one in each row."""
    if not np.isfinite(half_axes).all():
        return np.empty((0, 2))
    factor = triangle(half_axes)
    return CIRCLE[:, : len(factor)] @ factor
