"""The charts beside a run of cones or parabolas: what accuracy costs, and what ε buys."""

import json
from dataclasses import replace
from functools import lru_cache

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, log_chart
from plots.ranges import log_axis
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.records import Status
from solvers.core.result import Result
from solvers.driver import run_experiment
from solvers.methods.lipschitz.parts.proofs import pairs_of
from solvers.methods.lipschitz.parts.records import MinorantStep
from solvers.problems import Optimization
from solvers.problems.experiment import has_python_function

CONES = Style("line", "model", width=2.25)
PARABOLAS = Style("line", "best", width=2.25, dash="dash")
HERE = replace(style.NEW_POINT, size=10, flagged=False)
FINEST = 1e-6
STEPS_ASIDE = {1: 600, 2: 150, 3: 60, 4: 25}  # by unknowns: what a run made only for the chart may cost
SECONDS_ASIDE = 0.5


def cost_chart(scene: Scene) -> None:
    """A method's points do not depend on its tolerance, so one run tells the steps needed for every tolerance."""
    result, curves = scene.result, {}
    size = result.problem.size
    cones = "piyavskii" if size == 1 and "subject_to" not in result.experiment else "outer-approximation"
    if result.experiment.get("options", {}).keys() & {"nearby", "first_points", "epsilon"}:  # the saw has none
        cones = "outer-approximation"
    if not len(own := _costs(result)):
        return
    is_alone = has_python_function(result.experiment)
    for name, method in (("cones", cones), ("parabolas", "parabolas")):
        is_own = (result.method.name == "parabolas") == (name == "parabolas")
        if is_alone:
            curves[name] = own if is_own else own[:0]
            continue
        if is_own and (size > 1 or result.tolerance <= FINEST or 2 * len(result.steps) >= STEPS_ASIDE[size]):
            curves[name] = own
            continue
        aside = {**result.experiment, "method": method, "tolerance": FINEST, "max_seconds": SECONDS_ASIDE}
        aside |= {"max_steps": STEPS_ASIDE[size], "options": result.experiment.get("options", {}) if is_own else {}}
        curves[name] = max(_costs_aside(json.dumps(aside)), own if is_own else own[:0], key=len)
    points = np.vstack([own, *curves.values(), [result.tolerance, 1]])
    tolerances = log_axis("tolerance", points[points[:, 0] >= min(FINEST, result.tolerance) / 10, 0])
    if not len(curves["parabolas"]) and not is_alone:
        tolerances = replace(tolerances, title="tolerance (parabolas need a smoother f)")
    panel = scene.add(Panel("Steps needed", "chart", (tolerances, replace(log_axis("", points[:, 1]), low=0.8))))
    panel.note = "Only this run: to compare, race cones and parabolas." * is_alone
    for (name, curve), look in zip(curves.items(), (CONES, PARABOLAS), strict=True):
        panel.layer(name, look).add(curve)
    here = panel.layer("now", HERE)
    for gap, count in own:
        here.replace((max(gap, tolerances.low), count), scene.after(int(count) - 1) - 1)


@lru_cache(maxsize=64)
def _costs_aside(experiment: str) -> Matrix:
    return _costs(run_experiment(json.loads(experiment)))


def _costs(result: Result) -> Matrix:
    """Rows (gap, steps taken), wherever the gap is less than ever before. None, if the run's bounds proved false."""
    has_begun = all(isinstance(step, MinorantStep) for step in result.steps)  # time may run out before it does
    if not has_begun or result.ending.status not in (Status.CONVERGED, Status.BUDGET, Status.STALLED):
        return np.empty((0, 2))
    gaps = np.array([np.inf if step.bound is None else step.best - step.bound for step in result.steps])
    constants = np.array([step.constant for step in result.steps])
    gaps[constants != constants[-1:]] = np.inf  # an adaptive K that was later raised had closed nothing
    records = np.flatnonzero(np.diff(np.minimum.accumulate(gaps), prepend=np.inf) < 0)
    return np.column_stack([np.maximum(gaps[records], 1e-90), records + 1])


def kappa_chart(scene: Scene, step: MinorantStep, norm: float = np.inf) -> None:
    if has_python_function(scene.result.experiment):  # the curve is a proof
        return
    problem = scene.result.problem
    assert isinstance(problem, Optimization)
    modulus = pairs_of(problem, step.epsilon, norm)
    least, most = min(step.epsilon / 2, scene.result.tolerance / 30), 2 * scene.result.tolerance
    flattest, steepest = modulus.constant(most), modulus.constant(least) or modulus.constant(step.epsilon)
    if flattest is None or steepest is None:
        return
    constants = np.geomspace(max(flattest, min(steepest, step.constant) / 1e3), steepest, 40)
    curve = np.column_stack([np.clip([modulus.epsilon(constant) for constant in constants], least, most), constants])
    axes = (Axis("ε", least, most, log=True), log_axis("", [*constants, step.constant]))
    panel = scene.add(Panel("κ(ε)", "chart", axes))
    panel.layer("tolerance", style.THRESHOLD).add([(scene.result.tolerance, y) for y in (axes[1].low, axes[1].high)])
    panel.layer("least K" if problem.size == 1 else "least K that the rules prove", CONES).add(curve)
    panel.layer("this run", HERE).add((step.epsilon, step.constant))


def local_gap_chart(scene: Scene) -> None:
    gaps = np.array([step.gap if step.tip else np.nan for step in scene.result.steps])
    log_chart(scene, "Local gap", ("in the best point's cube", BEST_CURVE, gaps), tolerance=scene.result.tolerance)
