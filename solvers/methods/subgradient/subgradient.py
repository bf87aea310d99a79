"""The projected subgradient method: minimise a convex f by x ← P(x − t·g/‖g‖).

−g need not point downhill. But every better point lies on its side, so a short enough step along it comes closer
to the minimiser, and that is enough. The projection P on the feasible set only brings it closer still.

No line search can choose the step size t, so a rule does. At step k = 1, 2, …:

    constant    t = M
    divergent   t = M/k or M/√k
    geometric   t = M·ρᵏ⁻¹
    polyak      t = γ·(f(x) − target)/‖g‖, until f reaches the target
    halving     the same, with γ from 2, halved after 5 steps without progress

Many books step by t·g instead, and so does this method if `normalize` is off.

f may rise in a step, so the answer is the best point, not the last.
"""

from typing import Any

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.subgradient.parts.endings import Stationary, explains_ending
from solvers.methods.subgradient.parts.level_set import POLYAK_LEVEL_SET_OPTIONS, LevelSet
from solvers.methods.subgradient.parts.rule_options import NORMALIZE, RULE_OPTIONS, refuted_target, step_size_rule
from solvers.methods.subgradient.parts.rules import Polyak
from solvers.methods.subgradient.parts.step import REPEAT_AND_ASK, Move, SubgradientStep, norm
from solvers.numerics.feasible import FeasibleSet, linear_equalities
from solvers.numerics.reach import size_of
from solvers.problems import Optimization


@explains_ending
def subgradient(
    task: Task[Optimization], normalize: bool = True, cuts: int = 1, projection: str = "in-turn", **rule_options: Any
) -> Steps[SubgradientStep]:
    oracle, rule = task.oracle, step_size_rule(task, **rule_options, per_slope=not normalize)
    normalize = normalize or isinstance(rule, Polyak)  # whose step is the same, written either way
    project, level_set = FeasibleSet(task.problem, oracle).project, LevelSet(task, cuts, projection)
    k, x = 1, project(task.problem.start)
    while True:
        fx, g = oracle.value(x), oracle.subgradient(x)
        t = rule.step_size(k, fx, norm(g))  # such as M/k, or Polyak's (f(x) − target)/‖g‖
        if ending := rule.ending(t, fx, norm(g)) if g.any() else Stationary():
            yield SubgradientStep(x=x, value=fx, slope=g)
            return ending
        z = x - t * (g / norm(g) if normalize else g)
        x_next = project(z)  # the nearest feasible point
        move = Move(x, fx, g, t, z, x_next) if normalize else Move(x, fx, g, t * norm(g), z, x_next, factor=t)
        if type(rule) is Polyak and level_set.is_wanted:  # project on earlier cuts, or on the feasible set, as well
            move = level_set.improve(move, rule.target, 100 * size_of(task.problem), rule.gamma)
        yield SubgradientStep(x=x, value=fx, slope=g, move=move, **rule.record)
        k, x = k + 1, move.landing


SUBGRADIENT_METHOD = Method(
    name="subgradient",
    title="Subgradient method",
    solve=subgradient,
    takes=Optimization,
    needs=(linear_equalities,),
    assumption=refuted_target,
    options=(*RULE_OPTIONS, NORMALIZE, *POLYAK_LEVEL_SET_OPTIONS),
    pseudocode=(
        *REPEAT_AND_ASK,
        Line("length", "t ← the rule's step size", 1),
        Line("move", "x ← x − t·g/‖g‖ (or t·g), projected", 1),
        Line("stop", "until g = 0, or the rule is done"),
    ),
    explanation=Explanation(
        idea="At a kink there is no gradient, but a convex function still has a subgradient $g$, and every better "
        "point lies in the half-plane that $-g$ points into. A step that way may go uphill, yet if it is short enough "
        "it comes closer to the minimiser. The step sizes follow a rule fixed in advance, or the distance of $f$ "
        "from a target.",
        guarantee="If $f$ is convex and the start is a distance $R$ from a minimiser, then after steps of sizes "
        "$t_i$ the best value is within $(R^2 + \\sum t_i^2) \\,/\\, (2 \\sum t_i/\\|g_i\\|)$ of the minimum. This "
        "tends to 0 if the sizes do while their sum does not stay finite.",
        failure="It zigzags across narrow valleys, and it cannot tell how near it is. A constant step never "
        "settles; steps that shrink too fast stop short; a target that is out of reach makes it overshoot for ever.",
        reference="N. Z. Shor, Minimization Methods for Non-Differentiable Functions (1985); B. T. Polyak, USSR "
        "Computational Mathematics and Mathematical Physics 9 (1969); M. Held, P. Wolfe and H. P. Crowder, "
        "Mathematical Programming 6 (1974).",
    ),
)
