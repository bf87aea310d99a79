"""Convergence, beside what the theorems promise."""

from collections.abc import Sequence

import numpy as np

from plots.charts.errors import error_chart
from plots.charts.progress import GUARANTEE, gap_chart, log_chart, value_chart
from plots.geometry import area
from plots.scene import Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.records import Status
from solvers.methods.cutting_planes.center_of_gravity import GravityStep
from solvers.methods.cutting_planes.parts.bundle_step import BundleStep
from solvers.methods.cutting_planes.parts.guarantee import guaranteed_errors, guaranteed_gaps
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


def area_chart(scene: Scene, polygons: Sequence[Matrix]) -> None:
    areas = np.array([area(polygon) for polygon in polygons])
    if not len(areas) or not areas[0] > 0:
        return
    sure = areas[0] * (1 - 1 / np.e) ** np.arange(len(areas))
    theory = [("guarantee", GUARANTEE, sure)] if isinstance(scene.result.steps[0], GravityStep) else []
    log_chart(scene, "Area", *theory, ("area of the polygon", AREA_CURVE, areas))
