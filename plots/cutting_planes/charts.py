"""Convergence, beside what the theorems promise."""

from collections.abc import Callable, Sequence

import numpy as np

from plots.geometry import area
from plots.progress import BEST_CURVE, GUARANTEE, VALUE_CURVE, best_values, gap_chart, log_chart, value_chart
from plots.scene import Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Status
from solvers.methods.cutting_planes.gravity import GravityStep
from solvers.methods.cutting_planes.parts.bundle_step import BundleStep
from solvers.methods.cutting_planes.parts.guarantee import guaranteed_errors, guaranteed_gaps
from solvers.methods.cutting_planes.parts.reference import Optimum, reference_optimum
from solvers.problems import Optimization

AREA_CURVE = Style("trail", "model", width=2.25, size=8)


def convergence_charts(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, Optimization)
    if steps and isinstance(steps[0], BundleStep):
        error_chart(scene, lambda minimiser: guaranteed_errors(problem, steps, minimiser))
        gap_chart(scene)
    else:
        is_refuted = scene.result.ending.status is Status.ASSUMPTION_VIOLATED
        gap_chart(scene, None if is_refuted else guaranteed_gaps(problem, steps, scene.result.settings))
        if scene.panels[-1].title != "Values":
            value_chart(scene)


def error_chart(scene: Scene, guarantee: Callable[[Vector], Vector | None]) -> None:
    """The distance of f from a minimum that is found separately, if one can be. `guarantee` is given the minimiser."""
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, Optimization)
    if not steps or scene.result.ending.status is Status.DIVERGED:
        return
    if not isinstance(optimum := reference_optimum(problem), Optimum):
        return
    values, best = np.array([step.value for step in steps]), best_values(scene)
    least, promise, say = min(optimum.value, best[-1]), guarantee(optimum.x), problem.voice
    shown = say.value(0 if abs(least) <= optimum.within else least, 6)
    log_chart(
        scene,
        "Error",
        *([] if promise is None else [("guarantee", GUARANTEE, promise)]),
        ("f", VALUE_CURVE, np.where(values >= least, values - least, np.nan)),
        ("best so far", BEST_CURVE, best - least),
        measure=f"{say['above']} the reference {say['minimum']}, {shown}",
    )


def area_chart(scene: Scene, polygons: Sequence[Matrix]) -> None:
    areas = np.array([area(polygon) for polygon in polygons])
    if not len(areas) or not areas[0] > 0:
        return
    sure = areas[0] * (1 - 1 / np.e) ** np.arange(len(areas))
    theory = [("guarantee", GUARANTEE, sure)] if isinstance(scene.result.steps[0], GravityStep) else []
    log_chart(scene, "Area", *theory, ("area of the polygon", AREA_CURVE, areas))
