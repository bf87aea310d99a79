"""Unary optimisation: which terms each step refreshes, the kept Hessian beside the true one, and what that saves."""

from dataclasses import replace

import numpy as np

from plots.charts.progress import BEST_CURVE, GUARANTEE, log_chart, plot_by_step, step_axis
from plots.fitting.curve import draw_curve, draw_predictions
from plots.fitting.film import Film
from plots.geometry import ellipse
from plots.ranges import padded
from plots.scene import FOREVER, Axis, Panel, Scene
from plots.style import FUNCTION, THRESHOLD, Style
from solvers.common.arrays import Matrix
from solvers.common.wording import number
from solvers.methods.unary.parts.costs import best_cycle, newton_cost
from solvers.methods.unary.parts.steps import UnaryStep
from solvers.problems.regression.basis import lengths
from solvers.problems.unary import Unary

KEPT = Style("dots", "muted", size=4, opacity=0.6, enter="fade", named=False)
UPDATED = Style("dots", "ask", size=9, named=True)
FACTORIZED = Style("dots", "model", symbol="square", size=8, named=True)
STALE = Style("area", "ask", width=2.25, dash="dash", fill=0.1, enter="morph", named=True)
TABLE = (100, 200, 400, 500, 800, 1000, 2000)  # the numbers of unknowns in the authors' table
MOST_TERMS = 120
MOST_STEPS = 60
REACH = 2.2

Showing = tuple[int, UnaryStep, int, int]  # a step, with the frames from its refresh to the next one's


def draw_unary(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, Unary)
    moves = [k for k, step in enumerate(steps[:MOST_STEPS]) if step.refreshed is not None]
    frames = [
        *(scene.frame(k, "refresh") for k in moves),
        FOREVER if len(steps) <= MOST_STEPS else scene.after(moves[-1]),
    ]
    shown = [(k, steps[k], frames[k], frames[k + 1]) for k in moves]
    scene.opening = max(0, min(len(moves) - 1, 3))
    _draw_terms(scene, problem, shown)
    film = Film.of(scene)
    (draw_curve if film.misfit.inputs.shape[1] <= 1 else draw_predictions)(film)
    if problem.size > 1:
        _draw_ellipses(scene, problem, shown)
    _draw_curvatures(scene, problem, shown)
    cosines = np.array([step.cosine for step in steps])
    log_chart(scene, "Test", ("cosine", BEST_CURVE, cosines), tolerance=scene.result.tolerance)
    _draw_work(scene, problem)
    if scene.result.method.name == "deng-wang-zhang":
        _draw_saving(scene)


def _draw_terms(scene: Scene, problem: Unary, shown: list[Showing]) -> None:
    rows = problem.table.rows[:MOST_TERMS] + 1.0
    across = Axis("step", -0.6, max(len(shown), 2) - 0.4, whole=True)
    panel = scene.add(Panel("Terms", "main", (across, Axis("row", *padded(0, rows[-1] + 1, 0.02, 0.08), whole=True))))
    size = float(np.clip(260 / len(rows), 3.5, 9))
    kept = panel.layer("kept", replace(KEPT, size=size / 2))
    updated = panel.layer("refreshed: by a rank-one update", replace(UPDATED, size=max(size, 7)), line="refresh")
    factorized = panel.layer("all afresh: by a factorisation", replace(FACTORIZED, size=0.9 * size))
    for k, step, since, _ in shown:
        assert step.refreshed is not None
        points, is_lit = np.column_stack([np.full(len(rows), k), rows]), step.refreshed[:MOST_TERMS]
        kept.add(points[~is_lit], since)
        (factorized if step.factorized else updated).add(points[is_lit], since)
    if len(problem.terms) > MOST_TERMS or len(scene.result.steps) > MOST_STEPS:
        panel.note = f"At most the first {MOST_TERMS} rows and {MOST_STEPS} steps are drawn."


def _draw_ellipses(scene: Scene, problem: Unary, shown: list[Showing]) -> None:
    """Each step has its own axes, in which the true contour is a circle and the kept one is least like it."""
    axes = Axis("where B is flattest", -REACH, REACH), Axis("where B is steepest", -REACH, REACH)
    panel = scene.add(Panel("Ellipses", "beside", axes, true_angles=True))
    panel.note = (
        "One contour of each quadratic model, in the plane where they differ most, scaled to make one a circle."
    )
    true, kept = panel.layer("true Hessian", FUNCTION), panel.layer("kept Hessian B", STALE, line="refresh")
    none, A = panel.layer("no ellipse", replace(KEPT, size=0, centred=True)), problem.terms / lengths(problem.terms)
    for _, step, since, until in shown:
        assert step.kept is not None
        phi = problem.objective.curvatures(problem.residual(step.x))
        if (ratios := _relative_curvatures(A.T * step.kept @ A, A.T * phi @ A)) is None:
            none.add((0, 0), since, until, label="no ellipse: f does not curve up")
            continue
        true.add(ellipse(np.zeros(2), np.eye(2)), since, until)
        if ratios[0] > 0:
            kept.add(ellipse(np.zeros(2), np.diag(ratios[[0, -1]] ** -0.5)), since, until)
        else:
            none.add((0, 0), since, until, label="B has no ellipse")


def _relative_curvatures(B: Matrix, H: Matrix) -> Matrix | None:
    """The eigenvalues of H⁻¹B, rising; None unless H is positive definite."""
    curvatures, axes = np.linalg.eigh(H)
    if not curvatures[0] > 1e-15 * curvatures[-1] > 0:
        return None
    root = axes / np.sqrt(curvatures)
    return np.linalg.eigvalsh(root.T @ B @ root)


def _draw_curvatures(scene: Scene, problem: Unary, shown: list[Showing]) -> None:
    """Each term at its residual. A stale one is off the curve."""
    residuals = [problem.residual(step.x)[:MOST_TERMS] for _, step, _, _ in shown]
    if not residuals:
        return
    reach = 1.1 * float(np.quantile(abs(np.append(residuals[0], residuals[-1])), 0.95)) or 1.0
    r = np.union1d(np.linspace(-reach, reach, 401), residuals[-1])
    phi = problem.objective.curvatures(r)
    heights = np.append(phi[np.isfinite(phi) & (abs(r) <= reach)], 0)
    axes = Axis("residual r", -reach, reach), Axis("curvature", *padded(heights.min(), heights.max(), 0.1, 0.15))
    panel = scene.add(Panel("Curvatures", "beside", axes))
    panel.layer("U″", FUNCTION).add(np.column_stack([r, phi]))
    kept = panel.layer("kept from before", replace(KEPT, size=7, opacity=1, hollow=True, named=True))
    fresh = panel.layer("refreshed", replace(UPDATED, size=7, enter="fade"))
    for own, (_, step, since, until) in zip(residuals, shown, strict=True):
        assert step.kept is not None and step.refreshed is not None
        points, is_lit = np.column_stack([own, step.kept[:MOST_TERMS]]), step.refreshed[:MOST_TERMS]
        kept.add(points[~is_lit], since, until)
        fresh.add(points[is_lit], since, until)


def _draw_work(scene: Scene, problem: Unary) -> None:
    costs = [step.cost for step in scene.result.steps if step.refreshed is not None]
    work = np.cumsum(costs) / newton_cost(problem.size)
    up = Axis("factorisations' worth", *padded(0, max(len(work), work.max(initial=1))))
    panel = scene.add(Panel("Work", "chart", (step_axis(scene), up)))
    plot_by_step(scene, panel.layer("one at every step", GUARANTEE), np.arange(1.0, len(work) + 1))
    plot_by_step(scene, panel.layer("this run", BEST_CURVE), work)


def _draw_saving(scene: Scene) -> None:
    """The authors' bound, worked out afresh, with the entries of their table."""
    axes = Axis("unknowns", 10, 3500, log=True), Axis("share of Newton's cost", 0, 1.12)
    panel = scene.add(Panel("Saving", "chart", axes))
    panel.layer("Newton's method", THRESHOLD).add([(10, 1), (3500, 1)])
    sizes = np.unique(np.geomspace(10, 3000, 120).astype(int)).tolist()
    panel.layer("mean cost of a late step", Style("line", "model")).add([(n, best_cycle(n).share) for n in sizes])
    entries = panel.layer("the authors' table", Style("dots", "best", size=7, named=False))
    for n in TABLE:
        cycle = best_cycle(n)
        mark = entries.add((n, cycle.share), label=number(cycle.share, 2))
        mark.hint = f"n = {n}: l = {cycle.inner_steps}, and the share is {number(cycle.share, 2)}"
