"""How far a run is from an optimum that is found separately."""

from collections.abc import Callable

import numpy as np

from plots.progress import BEST_CURVE, GUARANTEE, VALUE_CURVE, best_values, log_chart
from plots.scene import Scene
from solvers.common.arrays import Vector
from solvers.common.records import Status
from solvers.compare.reference import reference_optimum
from solvers.problems import Optimization


def error_chart(scene: Scene, guarantee: Callable[[Vector], Vector | None]) -> None:
    """The distance of f from a minimum that is found separately, if one can be. `guarantee` is given the minimiser."""
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, Optimization)
    if not steps or scene.result.ending.status is Status.DIVERGED:
        return
    if (optimum := reference_optimum(problem)) is None:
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
