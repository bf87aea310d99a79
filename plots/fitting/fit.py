"""A fit: the model among the data, beside the path of its parameters, and the fall of the misfit."""

import numpy as np

from plots.charts.progress import BEST_CURVE, VALUE_CURVE, best_values, gap_chart, log_chart
from plots.fitting.classes import draw_classes, draw_scores
from plots.fitting.curve import draw_curve, draw_predictions
from plots.fitting.film import Film
from plots.fitting.guarantee import GUARANTEES
from plots.fitting.outlier import draw_outlier
from plots.fitting.parameters import draw_parameters
from plots.fitting.penalty_path import draw_penalty_path
from plots.scene import Scene
from solvers.problems.regression.norms import OF_SQUARES


def draw_fit(scene: Scene) -> None:
    film = Film.of(scene)
    inputs = film.misfit.inputs.shape[1]
    if film.problem.classes:
        (draw_classes if inputs == 2 else draw_scores)(film)
    elif inputs <= 1:
        draw_curve(film)
        draw_outlier(film)
    else:
        draw_predictions(film)
    draw_penalty_path(film)
    draw_parameters(film)
    draw_charts(film)
    if scene.result.method.name in GUARANTEES and film.misfit.declared_convex:
        GUARANTEES[scene.result.method.name](scene)


def draw_charts(film: Film) -> None:
    scene, steps = film.scene, film.scene.result.steps
    values, title = np.array([step.value for step in steps]), film.problem.norm.quantity.capitalize()
    if film.has_trials:
        log_chart(scene, title, ("f", BEST_CURVE, values))
        test = "cosine" if film.misfit.norm in OF_SQUARES else "slope"
        readings = np.array([step.report()[test] for step in steps])
        log_chart(scene, "Test", (test, BEST_CURVE, readings), tolerance=scene.result.tolerance)
        return
    log_chart(scene, title, ("f", VALUE_CURVE, values), ("best so far", BEST_CURVE, best_values(scene)))
    if any(step.bound is not None for step in steps):
        gap_chart(scene)
