"""Mirror descent on a simplex: x ← x·exp(−t·g), scaled to add up to the same total.

It minimises t·g·z plus the distance of z from x, measured by relative entropy. No entry ever reaches 0, and the
guarantee grows only with the logarithm of the number of unknowns. Off a simplex, the step is x − t·g, projected.
"""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.subgradient.parts.endings import Stationary, explains_ending
from solvers.methods.subgradient.parts.rule_options import PLAIN_RULE_OPTIONS, refuted_target, step_size_rule
from solvers.methods.subgradient.parts.rules import Polyak
from solvers.methods.subgradient.parts.step import REPEAT_AND_ASK, Move, SubgradientStep
from solvers.methods.subgradient.subgradient import subgradient
from solvers.numerics.feasible import FeasibleSet, linear_equalities
from solvers.numerics.simple_sets import Simplex
from solvers.problems import Optimization


def mirror_descent(task: Task[Optimization], **rule_options: Any) -> Steps[SubgradientStep]:
    with task.oracle.uncounted():
        simplex = FeasibleSet(task.problem, task.oracle).simplex
    if simplex:
        return (yield from _on_simplex(task, simplex=simplex, **rule_options))
    task.notices.append(
        "The feasible set is no simplex, such as x + y + z = 1 with x, y, z ≥ 0, so steps are Euclidean."
    )
    return (yield from subgradient(task, normalize=False, **rule_options))


@explains_ending
def _on_simplex(task: Task[Optimization], simplex: Simplex, step: float | None, **others: Any) -> Steps["MirrorStep"]:
    oracle, x = task.oracle, _inside(task, simplex)
    logs, rule = np.log(x), None  # an entry too small for a float can still come back
    for k in itertools.count(1):
        fx, g = oracle.value(x), oracle.subgradient(x)
        spread = float(np.ptp(g)) / 2  # the size of g that counts: adding a number to every entry changes nothing
        if (g - g.min()) @ x <= task.tolerance:
            break
        rule = rule or step_size_rule(task, step=step or math.sqrt(2 * math.log(len(x))) / spread, **others)
        t = rule.step_size(k, fx, spread)
        if ending := rule.ending(t, fx, spread):
            yield MirrorStep(x=x, value=fx, slope=g)
            return ending
        record = rule.record
        if isinstance(rule, Polyak):
            t, record["reason"] = t / spread / simplex.total, "Polyak's rule, with half the range of g for ‖g‖, gives t"
        logs = np.where(x > 1e-300, np.log(x), logs) - t * g
        logs -= logs.max()
        x_next = simplex.total * np.exp(logs) / np.exp(logs).sum()
        logs += math.log(x_next.max())
        yield MirrorStep(x=x, value=fx, slope=g, move=Move(x, fx, g, t, x_next, x_next), **record)
        x = x_next
    yield MirrorStep(x=x, value=fx, slope=g)
    return Stationary(message="The tangent falls by less than the tolerance over the whole simplex")


def _inside(task: Task[Optimization], simplex: Simplex) -> Vector:
    x = task.problem.start
    if (x <= 0).any():
        task.notices.append("An entry that starts at 0 would stay there, so the start is moved a little inside.")
        x = 0.99 * simplex.project(x) + 0.01 * simplex.total / len(x)
    return x if abs(x.sum() - simplex.total) <= 1e-14 * simplex.total else simplex.total * x / x.sum()


@dataclass(frozen=True, kw_only=True)
class MirrorStep(SubgradientStep):
    @property
    def goes_against_g(self) -> bool:
        return False

    def narrate(self, say: Voice) -> list[Phase]:
        phases = super().narrate(say)
        if self.move is None:
            return phases
        factor = f"exp({'−' * (say.sense > 0)}{number(self.move.size, 3)}·gᵢ)"
        return [*phases[:2], Phase("move", f"Each entry times {factor}, rescaled, gives {vector(self.move.landing)}.")]


MIRROR_DESCENT = Method(
    name="mirror-descent",
    title="Mirror descent",
    solve=mirror_descent,
    takes=Optimization,
    needs=(linear_equalities,),
    assumption=refuted_target,
    options=PLAIN_RULE_OPTIONS,
    pseudocode=(
        *REPEAT_AND_ASK,
        Line("length", "t ← the rule's step size", 1),
        Line("move", "xᵢ ← xᵢ·exp(−t·gᵢ), rescaled", 1),
        Line("stop", "until the rule is done"),
    ),
    explanation=Explanation(
        idea="A subgradient step trades going downhill against staying near, in Euclidean distance. On a simplex, "
        "measure nearness by relative entropy instead. Its balls flatten against the sides, so the step never leaves: "
        "each entry is multiplied by $e^{-t g_i}$. On any other set the step is the Euclidean $x - t g$.",
        guarantee="If $f$ is convex and the start is the centre of the simplex in $n$ unknowns, the best value is "
        "within $(\\log n + \\frac12 \\sum t_i^2 \\|g_i\\|_\\infty^2) \\,/ \\sum t_i$ of the minimum. Projected steps "
        "have $\\|g\\|_2$ there, which can be $\\sqrt{n}$ times as large.",
        failure="An entry never becomes exactly 0, and one that has grown tiny takes long to recover. Like other "
        "subgradient steps, it seldom knows how near it is.",
        reference="A. S. Nemirovski and D. B. Yudin, Problem Complexity and Method Efficiency in Optimization (1983); "
        "A. Beck and M. Teboulle, Operations Research Letters 31 (2003).",
    ),
)
