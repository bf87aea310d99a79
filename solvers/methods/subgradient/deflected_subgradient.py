"""Deflected subgradient steps: where g turns back on the last direction d, add enough of d to cancel the zigzag."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.subgradient.parts.endings import Stationary, explains_ending
from solvers.methods.subgradient.parts.rule_options import RULE_OPTIONS, refuted_target, step_size_rule
from solvers.methods.subgradient.parts.step import REPEAT_AND_ASK, Move, SubgradientStep, norm
from solvers.numerics.feasible import FeasibleSet, linear_equalities
from solvers.problems import Optimization


@explains_ending
def deflected_subgradient(task: Task[Optimization], deflection: float, **rule_options: Any) -> Steps[SubgradientStep]:
    oracle, rule = task.oracle, step_size_rule(task, **rule_options)
    project = FeasibleSet(task.problem, oracle).project
    k, x, last, f_last = 1, project(task.problem.start), np.zeros(task.problem.size), math.inf
    while True:
        fx, g = oracle.value(x), oracle.subgradient(x)
        beta = max(0.0, -deflection * float(g @ (last / norm(last))) / norm(last)) if last.any() else 0.0
        d = g + beta * last
        # The paper's steps never pass the minimiser. Those of other rules can, and d would then carry on uphill.
        if is_forgotten := beta > 0 and (norm(d) <= 1e-6 * norm(g) or (fx > f_last and float(d @ g) <= 0)):
            beta, d = 0.0, g
        t = rule.step_size(k, fx, norm(d))
        if ending := rule.ending(t, fx, norm(d)) if g.any() else Stationary():
            yield SubgradientStep(x=x, value=fx, slope=g)
            return ending
        z = x - t * (d / norm(d))
        move = Move(x, fx, d, t, z, project(z))
        yield DeflectedStep(
            x=x, value=fx, slope=g, move=move, beta=beta, carried=beta * last, is_forgotten=is_forgotten, **rule.record
        )
        k, x, last, f_last = k + 1, move.landing, d * (not move.was_projected), fx


@dataclass(frozen=True, kw_only=True)
class DeflectedStep(SubgradientStep):
    beta: float
    carried: Vector  # β times the last direction
    is_forgotten: bool

    @property
    def goes_against_g(self) -> bool:
        return not self.beta

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.move is not None
        if self.beta:
            d = say.slope(self.move.direction)
            turn = f"g turns back on the last direction, so {number(self.beta, 3)} times that is added: d = {d}."
        elif self.is_forgotten:
            turn = "The last direction has overshot, so it is forgotten: d = g."
        else:
            turn = "There is no zigzag to cancel, so d = g."
        way = say["−g"].replace("g", "d")
        step = f"{self.reason} = {number(self.move.size)}. Along {way} that {self.arrival()}."
        return [self.asking(say), Phase("deflect", turn), Phase("move", step)]


DEFLECTED = Method(
    name="deflected-subgradient",
    title="Deflected subgradient",
    solve=deflected_subgradient,
    takes=Optimization,
    needs=(linear_equalities,),
    assumption=refuted_target,
    options=(
        Number(
            "deflection",
            "Deflection τ",
            "1 makes the new direction square to the last; more leans it forwards.",
            1.5,
            above=0,
            below=2,
        ),
        *RULE_OPTIONS,
    ),
    pseudocode=(
        *REPEAT_AND_ASK,
        Line("deflect", "d ← g + max(0, −τ g·d/‖d‖²)·d", 1),
        Line("move", "x ← x − t·d/‖d‖, projected", 1),
        Line("stop", "until g = 0, or the rule is done"),
    ),
    explanation=Explanation(
        idea="In a valley each subgradient nearly undoes the last. So whenever $g$ makes an obtuse angle with the last "
        "direction $d$, add a multiple of $d$ to it. The parts across the valley cancel, and the parts along it add "
        "up.",
        guarantee="With Polyak's step to the true optimal value and $\\gamma \\le 1$, the direction $-d$ points at the "
        "minimiser at least as well as $-g$ does. For other rules the plain method's bound holds with a further term "
        "for what $d$ carries over.",
        failure="After a step that passes the minimiser, the remembered direction points the wrong way. It is "
        "forgotten here after a projection, and when it would carry on uphill.",
        reference="P. M. Camerini, L. Fratta and F. Maffioli, On improving relaxation methods by modified gradient "
        "techniques, Mathematical Programming Study 3 (1975).",
    ),
)
