"""For f = max_over(term, y, …): the term along its interval, and for |target − approximation| those two curves."""

from typing import NamedTuple

import numpy as np

from plots import style
from plots.geometry import joined
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.formula import Function
from solvers.formula.max_over import MaxOver
from solvers.formula.peaks import peaks
from solvers.formula.tape import tape_of
from solvers.problems import Optimization

CURVE = Style("line", "model", width=2.25)
PEAKS = Style("dots", "best", symbol="star", size=14)
BASIS = Style("dots", "ink", size=8)
WORST = Style("dots", "ask", size=15, hollow=True)
IDLE = Style("dots", "alarm", symbol="x", size=13)
LEVEL = Style("line", "next", width=1.5, dash="dash")
MOST_CURVES = 400
AT_THE_TOP = 0.999


class Term(NamedTuple):
    """The term, or what is inside its bars, as a function of the unknowns and then the index."""

    function: Function
    name: str  # of the index
    low: float
    high: float
    is_error: bool  # was it in bars?

    def along(self, x: Vector, y: Vector) -> Vector:
        return self.function.values(*x, y)


def term_of(problem: Optimization) -> Term | None:
    f = problem.objective
    if "max_over" not in f.kinds:
        return None
    step = f.tape.steps[f.tape.result]
    if not isinstance(over := step.expression, MaxOver) or any(f.varies[i] for i in step.operands[:2]):
        return None
    is_error = getattr(over.term, "name", "") == "abs" and bool(over.term.args)
    inside = over.term.operands[0] if is_error else over.term
    function = Function(tape_of(inside, (*f.variables, over.index.name, *f.constants)), f.constants)
    low, high = (f.constant_parts[i] for i in step.operands[:2])
    return Term(function, over.index_name, low, high, is_error) if low < high else None


def draw_error_curve(scene: Scene) -> bool:
    """Whether the problem has one."""
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, Optimization)
    if not steps or not (term := term_of(problem)):
        return False
    shown = np.unique(np.linspace(0, len(steps) - 1, MOST_CURVES).astype(int)).tolist()
    across = Axis(term.name, *padded(term.low, term.high, 0.04, 0.04))
    even = np.linspace(term.low, term.high, 160)
    if term.is_error:  # it shrinks a thousandfold, so its shape is drawn and not its size
        panel = Panel("Error curve", "main", (across, Axis("error ÷ largest error", -1.2, 1.2)))
        panel.layer("±largest", style.THRESHOLD).add(_levels(across, [-1, 1]))
    else:
        heights = np.array([term.along(steps[k].x, even) for k in shown])
        panel = Panel("Term", "main", (across, Axis("term", *padded(*bulk(heights), 0.08, 0.08))))
    curve, tops = (
        scene.add(panel).layer("error" if term.is_error else "term", CURVE),
        panel.layer("peaks at the top", PEAKS),
    )
    for k in shown:
        x, scale = steps[k].x, (steps[k].value or 1.0) if term.is_error else 1.0
        places = _highest_places(term, x, steps[k].value)
        y = np.union1d(even, places)
        curve.replace(np.column_stack([y, term.along(x, y) / scale]), scene.frame(k))
        tops.replace(np.column_stack([places, term.along(x, places) / scale]), scene.frame(k))
    if scene.result.method.name == "extremal-basis":
        _mark_basis(scene, panel, term)
    if term.is_error:
        _draw_approximation(scene, term, across, shown)
    return True


def _levels(across: Axis, heights: list[float]) -> Vector:
    return joined([np.array([(end, height) for end in across.beyond]) for height in heights])


def _highest_places(term: Term, x: Vector, top: float) -> Vector:
    found = peaks(lambda y: abs(term.along(x, y)) if term.is_error else term.along(x, y), [term.low, term.high])
    return found.places[found.heights >= top - (1 - AT_THE_TOP) * abs(top)]


def _mark_basis(scene: Scene, panel: Panel, term: Term) -> None:
    level, basis = panel.layer("basis's level", LEVEL, line="move"), panel.layer("basis", BASIS, line="begin")
    worst, idle = panel.layer("worst", WORST, line="ask"), panel.layer("idle", IDLE, line="swap")
    for k, step in enumerate(scene.result.steps):
        scale, until = (step.value or 1.0) if term.is_error else 1.0, scene.after(k)
        if k:
            heights = [step.level / scale, -step.level / scale][: 1 + term.is_error]
            level.add(_levels(panel.axes[0], heights), scene.frame(k), until)
        for layer, pieces in ((basis, step.basis), (worst, [step.worst]), (idle, [step.idle])):
            y = np.array([piece.place for piece in pieces if piece and piece.place is not None])
            since = scene.frame(k) if layer is basis else scene.frame(k, layer.line)
            layer.add(np.column_stack([y, term.along(step.x, y) / scale]), since, until)


def _draw_approximation(scene: Scene, term: Term, across: Axis, shown: list[int]) -> None:
    """Where the error is linear in the unknowns, its value with all of them 0 is the target."""
    steps, y = scene.result.steps, np.linspace(term.low, term.high, 240)
    x = steps[-1].x + np.sqrt(np.arange(2, len(steps[-1].x) + 2))
    target, once, twice = (term.along(times * x, y) for times in range(3))
    if not abs(target - 2 * once + twice).max() <= 1e-9 * abs(once).max():
        return
    # The unknowns' part is subtracted from the target, or the target from it: tell which by the first unknown.
    sign = 1 if np.sum(term.along(np.eye(len(x))[0], y) - target) <= 0 else -1
    panel = scene.add(Panel("Approximation", "beside", (across, Axis("", *padded(*bulk(sign * target), 0.2, 0.2)))))
    panel.layer("target", style.FUNCTION).add(np.column_stack([y, sign * target]))
    fit = panel.layer("approximation", Style("line", "model", width=2.25, dash="dash"))
    for k in shown:
        fit.replace(np.column_stack([y, sign * (target - term.along(steps[k].x, y))]), scene.frame(k))
