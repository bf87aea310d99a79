"""Among the parameters: what the method believed at each step, how far it trusted that, and what it tried."""

import math
from dataclasses import replace

import numpy as np

from plots.fitting.film import Film, steps_shown
from plots.geometry import joined, zero_curves
from plots.scene import Panel
from plots.style import MOVE, Style
from solvers.common.arrays import Matrix, Vector
from solvers.methods.fitting.levenberg_marquardt import exact_path, more_sorensen
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel
from solvers.methods.fitting.parts.steps import FitStep
from solvers.problems.regression.basis import triangle
from solvers.problems.regression.norms import OF_SQUARES

MODEL = Style("line", "model", width=1.75)
REGION = Style("area", "best", width=1.5, dash="dash", fill=0.07)
ROUTE = Style("line", "next", width=1.25, dash="dash")
EXACT = Style("line", "ask", width=1.5, dash="dot", named=True)
BEST_STEP = Style("dots", "ask", size=8, hollow=True, named=False)
MOST_PATHS = 60
REFUSED = Style("dots", "alarm", symbol="x", size=11, flagged=True)
ANGLES = np.linspace(0, 2 * np.pi, 121)
CIRCLE = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
LOWEST_CONTOUR = 1 / 16  # of the model's depth: a contour through its minimiser could not be seen
GRID_POINTS = 80
MOST_ROWS = 1500  # over all steps


def mark_trials(film: Film, panel: Panel, pair: list[int]) -> None:
    scene, steps = film.scene, film.scene.result.steps
    region = panel.layer("trust region", REGION)
    contours = panel.layer(f"{_model_name(film)}'s contours", MODEL, line="model")
    exact, best = panel.layer("exact path: the best step for each radius", EXACT), panel.layer("exact step", BEST_STEP)
    names = (step.proposal.route_name for step in steps if isinstance(step, FitStep) and step.proposal)
    routes = {name: panel.layer(name, ROUTE) for name in dict.fromkeys(names) if name}
    move = panel.layer("step", MOVE, line="step")
    refused = panel.layer("refused", REFUSED)
    for k in (k for k in steps_shown(len(steps)) if steps[k].trial):
        step, x, trial = steps[k], steps[k].x, steps[k].trial
        whole, stepping = (scene.frame(k), scene.after(k)), (scene.frame(k, "step"), scene.after(k))
        if isinstance(step, FitStep) and step.proposal:
            model = step.proposal.model
            directions = model.step(np.eye(len(model.g)))[:, pair]
            if model.is_positive_definite or len(x) > 2:
                contours.add(_ellipses(model, x, model.decrease(trial.x - x), pair, directions), *whole)
            elif k < MOST_PATHS:
                contours.add(_hyperbola(model, x, panel), *whole)
            if step.radius is not None:
                region.add(x[pair] + _shadow(step.radius * directions), *whole)
                if len(model.g) > 1 and k < MOST_PATHS:
                    exact.add((x + model.step(exact_path(model, step.radius)))[:, pair], *stepping)
                    p = more_sorensen(model, step.radius).p
                    if (share := model.decrease(step.proposal.p) / model.decrease(p)) < 1 - 1e-6:
                        label = f"exact; the step gains {math.floor(1000 * share) / 10:g}% as much"
                        best.add((x + p)[pair], *stepping, label=label)
            if step.proposal.route is not None:
                routes[step.proposal.route_name].add((x + model.step(step.proposal.route))[:, pair], *stepping)
        else:
            if step.half_widths is not None:
                region.add(x[pair] + SQUARE * step.half_widths[pair], *whole)
            if len(x) == 2 and (k + 1) * len(film.problem.objective.targets) <= MOST_ROWS:
                u, v = (np.linspace(axis.low, axis.high, GRID_POINTS) for axis in panel.axes)
                heights = _linearized(film, x, np.stack(np.meshgrid(u, v), axis=-1))
                contours.add(zero_curves(u, v, heights - step.value), *whole)
        move.add([x[pair], trial.x[pair]], *stepping)
        if not trial.accepted:
            refused.add(trial.x[pair], scene.frame(k, "judge"), scene.after(k))


def mark_trials_on_graph(film: Film, panel: Panel) -> None:
    """With one parameter, the model is a curve beside the misfit's own."""
    scene, steps, (across, up) = film.scene, film.scene.result.steps, panel.axes
    ticks = np.linspace(across.low, across.high, GRID_POINTS)
    region = panel.layer("trust region", replace(REGION, shape="box"))
    curve, move = panel.layer(_model_name(film), MODEL, line="model"), panel.layer("step", MOVE, line="step")
    for k in (k for k in steps_shown(len(steps)) if steps[k].trial):
        step, trial, whole = steps[k], steps[k].trial, (scene.frame(k), scene.after(k))
        if isinstance(step, FitStep) and step.proposal:
            curve.add([(tick, step.value - step.proposal.model.decrease(tick - step.x)) for tick in ticks], *whole)
            reach = step.radius and step.radius / step.proposal.model.scale[0]
        else:
            if len(film.problem.objective.targets) <= MOST_ROWS:
                curve.add(np.column_stack([ticks, _linearized(film, step.x, ticks[:, None])]), *whole)
            reach = step.half_widths[0]
        move.add([(step.x[0], step.value), (trial.x[0], trial.predicted)], scene.frame(k, "step"), scene.after(k))
        if reach:
            region.add(np.column_stack([step.x[0] + np.array([-reach, reach]), up.beyond]), *whole)


def _model_name(film: Film) -> str:
    return "quadratic model" if film.misfit.norm in OF_SQUARES else "piecewise-linear model"


def _linearized(film: Film, x: Vector, points: Matrix) -> Matrix:
    """The misfit at the points, if each residual were its tangent at x."""
    misfit = film.problem.objective
    return misfit.measure(misfit.residuals(x) + (points - x) @ misfit.jacobian(x).T)


def _ellipses(model: QuadraticModel, x: Vector, decrease: float, pair: list[int], directions: Matrix) -> Matrix:
    """The model's contours through both ends of the step."""
    if not model.is_positive_definite or len(model.g) < 2:
        return np.empty((0, 2))
    depth, centre = float(-model.g @ model.newton_point), (x + model.minimizer())[pair]
    heights = depth, max(depth - decrease, LOWEST_CONTOUR * depth)
    return joined([centre + _shadow(np.sqrt(height / model.curvatures)[:, None] * directions) for height in heights])


def _hyperbola(model: QuadraticModel, x: Vector, panel: Panel) -> Matrix:
    """The contour through x of a model that has no minimum."""
    u, v = (np.linspace(axis.low, axis.high, GRID_POINTS) for axis in panel.axes)
    z = (np.stack(np.meshgrid(u, v), axis=-1) - x) * model.scale @ model.axes
    return zero_curves(u, v, (z * (2 * model.g + model.curvatures * z)).sum(axis=-1))


def _shadow(half_axes: Matrix) -> Matrix:
    """The outline of an ellipsoid's shadow, from the shadows of its half axes, one in each row."""
    if not np.isfinite(half_axes).all():
        return np.empty((0, 2))
    factor = triangle(half_axes)
    return CIRCLE[:, : len(factor)] @ factor
