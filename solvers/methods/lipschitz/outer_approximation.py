"""Mayne and Polak's outer approximation: Piyavskii's idea in several variables.

In the ∞-norm each cone is a pyramid. The next point is the lowest point of their envelope ψ, which `Pyramids` finds.
"""

from dataclasses import replace

import numpy as np

from solvers.common.records import Step, Steps, Trouble
from solvers.core.method import Explanation, Line, Method, Task, a_box, unknowns_at_most
from solvers.core.options import Number
from solvers.methods.lipschitz.parts.cone_step import ConeStep
from solvers.methods.lipschitz.parts.constant_options import GROWTH, LIPSCHITZ_OPTION
from solvers.methods.lipschitz.parts.hypothesis import Point, slope_limit
from solvers.methods.lipschitz.parts.linear import linear_constraints
from solvers.methods.lipschitz.parts.obstacles import show_obstacle
from solvers.methods.lipschitz.parts.outer_model import OuterModel
from solvers.problems import Optimization


def outer_approximation(
    task: Task[Optimization], lipschitz: float | str, growth: float, decay: float | None = None
) -> Steps[Step]:
    limit = slope_limit(task.problem, lipschitz, growth)
    if isinstance(limit, Trouble):
        return (yield from show_obstacle(task, limit))
    model = OuterModel(task.problem, limit, decay)
    x, expected, height = model.first_point(), None, -np.inf
    while True:
        constant = limit.constant
        if refuted := model.add(Point(x, task.oracle.value(x)), expected):
            yield ConeStep(**model.record)
            return refuted
        tip, best = model.envelope.lowest(), model.best.value
        # Dropping cones lowers the envelope, but an earlier bound still holds, unless K has changed.
        height = max(height, tip.value) if limit.constant == constant else tip.value
        bound = min(height, best) - limit.allowance
        yield ConeStep(**model.record, bound=bound, tip=tip)

        is_stuck = np.array_equal(tip.x, x) or best - height < limit.allowance / 100
        has_looked = expected is not None or limit.source != "adaptive"  # a guess needs at least one chord
        if (best - bound <= task.tolerance and has_looked) or is_stuck:
            return limit.verdict(best, bound, task.tolerance)
        x, expected = tip


DECAY = Number(
    "decay",
    "Decay δ",
    "Step i drops the cone of step j once δ^j − δ^i exceeds the height by which that cone raised the envelope. "
    "Nearer 1, dropping starts later and goes on longer.",
    0.99,
    above=0,
    below=1,
)
ASK_AND_ADD = (
    Line("constant", "K ← a limit to the slope of f"),
    Line("ask", "repeat: ask for f(y); keep the best"),
    Line("cone", "add the cone f(y) − K·‖x − y‖∞", 1),
)
DROP = Line("drop", "drop cone j if its news ≤ δ^j − δ^i", 1)
_GO_ON = (Line("tip", "y ← the envelope's lowest point", 1), Line("stop", "until best − bound ≤ tolerance"))
REFERENCE = (
    "D. Q. Mayne and E. Polak, Outer approximation algorithm for non-differentiable optimization problems, "
    "memorandum UCB/ERL M83/40, University of California, Berkeley (1983), section {}."
)

OUTER_APPROXIMATION = Method(
    name="outer-approximation",
    title="Outer approximation",
    solve=outer_approximation,
    takes=Optimization,
    needs=(unknowns_at_most(4), a_box, linear_constraints),
    options=(LIPSCHITZ_OPTION, GROWTH),
    tolerance=0.01,
    max_steps=2000,
    pseudocode=(*ASK_AND_ADD, *_GO_ON),
    explanation=Explanation(
        idea="If $K$ bounds $\\|\\nabla f\\|_1$, each value puts a pyramid $f(y) - K\\,\\|x - y\\|_\\infty$ under $f$. "
        "Where it stands above the best value, in a square about $y$, the minimum cannot be. The method looks next "
        "at the lowest point of the pyramids' envelope, and the squares spread until they cover the box.",
        guarantee="The envelope's lowest point is found exactly, over the box and any linear constraints. It is a "
        "lower bound, and it rises to the global minimum.",
        failure="Around a smooth minimum the squares are tiny: in $n$ unknowns a gap of $\\varepsilon$ takes about "
        "$\\varepsilon^{-n/2}$ steps. One steep corner makes every pyramid thin. A $K$ that is too small, typed or "
        "adaptive, can hide the minimum.",
        reference=REFERENCE.format("2; the adaptive constant is in section 5"),
    ),
)

OUTER_APPROXIMATION_DROPPING = replace(
    OUTER_APPROXIMATION,
    name="outer-approximation-dropping",
    title="Outer approximation, dropping cones",
    options=(LIPSCHITZ_OPTION, GROWTH, DECAY),
    pseudocode=(*ASK_AND_ADD, DROP, *_GO_ON),
    explanation=Explanation(
        idea="A cone's news is the height by which it raised the envelope, $f(x_j) - \\psi_j(x_j)$. Step $i$ keeps "
        "cone $j$ only while its news exceeds $\\delta^j - \\delta^i$. That bar rises with a cone's age, but is ever "
        "lower for later cones, so a place that has to be asked again is in the end remembered.",
        guarantee="Every limit of the points is still a global minimiser. The envelope can sink when a cone goes, so "
        "the bound is the highest of its lowest points so far.",
        failure="What is forgotten is often asked again, so a smaller model is paid for in values of $f$. The bar is "
        "in the units of $f$, so if $f$ varies by much more than 1, hardly any cone goes.",
        reference=REFERENCE.format(3),
    ),
)
