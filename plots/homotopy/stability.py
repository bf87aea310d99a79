"""Beside a diagram with stability: the eigenvalues as they move, and the flow x′ = F(x) in two unknowns."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, step_axis
from plots.geometry import joined, thinned
from plots.homotopy.marks import AFTER_CORRECTION, HEAD, flat, level, upright
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.methods.homotopy.parts.parametric.stability import StabilityStep, matched, sides_of
from solvers.problems.varied import VariedEquations

MOST_EIGENVALUES = 8  # the rightmost set the view, and leave trails
MOST_FLOWS = 150  # steps that each have their own
SEEDS = np.array([[0.04, 0.0], [0.3, 0.3], [-0.3, -0.3], [-0.3, 0.3], [0.3, -0.3]])  # from the solution, in views
DURATION = 40  # in units of 1/|λ|: about six turns of a spiral
MOST_ODE_STEPS = 160
ORBITS = Style("line", "next", width=1.25, opacity=0.75, enter="fade", named=False)
HEADINGS = Style("arrow", "next", width=1.25, enter="fade", named=False)


def draw_eigenvalues(scene: Scene) -> None:
    steps: list[StabilityStep] = scene.result.steps
    if not steps:
        return
    leading = np.concatenate([step.eigenvalues[:MOST_EIGENVALUES] for step in steps])
    (left, right), top = bulk(leading.real), bulk(abs(leading.imag))[1]
    left, right = min(left, -right / 4), max(right, -left / 4)
    top = top or (right - left) / 2
    across, up = Axis("Re λ", *padded(left, right, 0.1, 0.1)), Axis("Im λ", *padded(-top, top, 0.12, 0.12))
    panel = scene.add(Panel("Eigenvalues", "beside", (across, up), leads=True))
    growing = panel.layer("growing: here a disturbance grows", Style("box", "alarm", width=0, fill=0.08, named=True))
    growing.add([(0, up.beyond[0]), (across.beyond[1], up.beyond[1])])
    panel.layer("axes", replace(style.THRESHOLD, named=False)).add(np.vstack([upright(up, 0), level(across)]))
    trails = panel.layer("earlier", Style("line", "ask", width=1.25, opacity=0.5, delay=AFTER_CORRECTION))
    dots = panel.layer("eigenvalues: of ∂F/∂x", replace(HEAD, size=10, flagged=False, named=True))
    crossings = panel.layer("crossing at a Hopf point", Style("dots", "alarm", size=13, hollow=True, named=False))
    last = steps[0].eigenvalues
    for k, step in enumerate(steps):
        frame, now = scene.frame(k, "correct"), matched(last, step.eigenvalues)
        dots.replace(flat(now), frame)
        if step.advance:
            shown = np.argsort(-now.real)[:MOST_EIGENVALUES]
            is_steady = (last.imag == 0) == (now.imag == 0)  # a pair meets the real axis at a right angle
            meeting = np.where(is_steady, (last + now) / 2, np.where(last.imag == 0, now.real, last.real))
            trails.add(joined([flat(np.array([last[i], meeting[i], now[i]])) for i in shown]), frame)
        for frequency in step.frequencies:
            crossings.add([(0, frequency), (0, -frequency)], scene.frame(k, "check"))
        last = now


def growth_chart(scene: Scene) -> None:
    steps: list[StabilityStep] = scene.result.steps
    rates = [step.eigenvalues[0].real * abs(sides_of(step.eigenvalues)[0]) for step in steps]
    low, high = bulk(rates)
    panel = scene.add(Panel("Growth rate", "chart", (step_axis(scene), Axis("", *padded(min(low, 0), max(high, 0))))))
    panel.layer("0: stable below", style.THRESHOLD).add(level(panel.axes[0]))
    layer = panel.layer("largest real part", BEST_CURVE)
    for k, (step, rate) in enumerate(zip(steps, rates, strict=True)):
        layer.add([*[(k, np.nan)] * bool(k and not step.advance), (k, rate)], scene.after(k) - 1)


def draw_flow(scene: Scene, problem: VariedEquations, axes: list[Axis]) -> None:
    steps: list[StabilityStep] = scene.result.steps
    if not steps:
        return
    spans = np.array([axis.high - axis.low for axis in axes])
    if not problem.box:  # a branch may keep to one value of an unknown, which the flow does not
        middles = [(axis.low + axis.high) / 2 for axis in axes]
        spans = 1.6 * np.maximum(spans, spans.max() * (spans.max() < 30 * spans.min()))
        axes = [replace(a, low=m - s / 2, high=m + s / 2) for a, m, s in zip(axes, middles, spans, strict=True)]
    panel = scene.add(Panel("Flow", "beside", tuple(axes)))
    orbits, headings = panel.layer("orbits of x′ = F(x)", ORBITS), panel.layer("their direction", HEADINGS)
    head, stride = panel.layer("steady state", replace(HEAD, named=False)), 1 + len(steps) // MOST_FLOWS
    drawn = dict(zip(range(0, len(steps), stride), _orbits(problem, steps[::stride], spans), strict=True))
    for k, step in enumerate(steps):
        head.replace(step.x, frame := scene.frame(k, "correct"))
        if k in drawn:
            orbits.replace(joined([thinned(orbit, spans, 1e-3) for orbit in drawn[k]]), frame)
            headings.clear(frame)
            for orbit in drawn[k]:
                far = np.flatnonzero(np.hypot(*((orbit - orbit[0]) / spans).T) > 0.05)
                if far.size:
                    headings.add([orbit[0], orbit[far[0]]], frame)


def _orbits(problem: VariedEquations, steps: list[StabilityStep], spans: Vector) -> Matrix:
    """By step, seed, time and unknown. All are integrated as one system, each at a pace of its own."""
    from scipy.integrate import RK45

    centres, t = np.array([step.x for step in steps])[:, None], np.array([step.t for step in steps])[:, None]
    rates = np.nan_to_num([abs(step.eigenvalues).max() for step in steps])
    rates = np.maximum(rates, np.median(rates) / 2 or 1.0)[:, None, None]
    shape = (len(steps), *SEEDS.shape)

    def velocity(time: float, state: Vector) -> Vector:
        """Slowed where it is fast, and stopped far outside the view. That changes no orbit's shape."""
        offsets = state.reshape(shape)
        x = np.moveaxis(centres + offsets * spans, -1, 0)
        flow = np.stack([each.values(*x, t) for each in problem.functions], axis=-1) / spans / rates
        brake = np.hypot(1, 4 * np.linalg.norm(flow, axis=-1, keepdims=True)) * (
            1 + (offsets**8).sum(-1, keepdims=True)
        )
        return np.nan_to_num(flow / brake, posinf=0, neginf=0).ravel()

    solver = RK45(velocity, 0, np.broadcast_to(SEEDS, shape).ravel(), DURATION, rtol=1e-4, atol=1e-4)
    states = [solver.y]
    while solver.status == "running" and len(states) < 3 * MOST_ODE_STEPS and not solver.step():
        states += list(solver.dense_output()(np.linspace(solver.t_old, solver.t, 4)[1:]).T)
    return np.moveaxis(centres + np.reshape(states, (-1, *shape)) * spans, 0, 2)
