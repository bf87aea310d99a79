"""The projected subgradient method: minimise a convex f by x ← P(x − t·g/‖g‖).

−g need not point downhill. But every better point lies on its side, so a short enough step along it comes closer
to the minimiser, and that is enough. The projection P on the feasible set only brings it closer still.
"""

from typing import Any

from solvers.common.records import Ending, Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.subgradient.parts.rule_options import RULE_OPTIONS, make_rule
from solvers.methods.subgradient.parts.rules import Rule
from solvers.methods.subgradient.parts.step import REPEAT_AND_ASK, SubgradientStep
from solvers.methods.subgradient.parts.walk import Walk
from solvers.numerics.feasible import linear_equalities
from solvers.problems import Optimization


def subgradient(task: Task[Optimization], **rule_settings: Any) -> Steps[SubgradientStep]:
    rule, walk = make_rule(task, **rule_settings), Walk(task)
    return walk.to_its_end(_steps(walk, rule), rule.has_test)


def _steps(walk: Walk, rule: Rule) -> Steps[SubgradientStep]:
    x, index = walk.start, 0
    while True:
        here = walk.ask(x)
        stride = rule.stride(index, here.value, here.steepness) if here.steepness else walk.at_rest()
        if isinstance(stride, Ending):
            yield here
            return stride
        move = walk.move(x, here.slope, stride)
        yield here.with_move(move)
        if ending := walk.dead_end(here, move):
            return ending
        x, index = move.landing, index + 1


SUBGRADIENT_METHOD = Method(
    name="subgradient",
    title="Subgradient method",
    solve=subgradient,
    takes=Optimization,
    needs=(linear_equalities,),
    options=RULE_OPTIONS,
    pseudocode=(
        *REPEAT_AND_ASK,
        Line("length", "t ← the step rule's length", 1),
        Line("move", "x ← x − t·g/‖g‖, projected", 1),
        Line("stop", "until g = 0, or the rule is done"),
    ),
    explanation=Explanation(
        idea="At a kink there is no gradient, but a convex function still has a subgradient $g$, and every better "
        "point lies in the half-plane that $-g$ points into. A step that way may go uphill, yet if it is short enough "
        "it comes closer to the minimiser. The lengths follow a rule fixed in advance, or the distance of $f$ from a "
        "target.",
        guarantee="If $f$ is convex and the start is a distance $R$ from a minimiser, then after steps of lengths "
        "$t_i$ the best value is within $(R^2 + \\sum t_i^2) \\,/\\, (2 \\sum t_i/\\|g_i\\|)$ of the minimum. This "
        "tends to 0 if the lengths do while their sum does not stay finite.",
        failure="It zigzags across narrow valleys, and it cannot tell how near it is. A constant length never "
        "settles; lengths that shrink too fast stop short; a target that is out of reach makes it overshoot for ever.",
        reference="N. Z. Shor, Minimization Methods for Non-Differentiable Functions (1985); B. T. Polyak, USSR "
        "Computational Mathematics and Mathematical Physics 9 (1969); M. Held, P. Wolfe and H. P. Crowder, "
        "Mathematical Programming 6 (1974).",
    ),
)
