"""Deflected subgradient steps: where g turns back on the last direction d, add enough of d to cancel the zigzag."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Steps
from solvers.common.wording import Voice, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.subgradient.parts.rule_options import RULE_OPTIONS, make_rule
from solvers.methods.subgradient.parts.rules import Rule
from solvers.methods.subgradient.parts.step import REPEAT_AND_ASK, SubgradientStep
from solvers.methods.subgradient.parts.walk import Walk
from solvers.numerics.feasible import linear_equalities
from solvers.problems import Optimization


def deflected(task: Task[Optimization], deflection: float, **rule_settings: Any) -> Steps[SubgradientStep]:
    rule, walk = make_rule(task, **rule_settings), Walk(task)
    return walk.to_its_end(_steps(walk, rule, deflection), rule.has_test)


def _steps(walk: Walk, rule: Rule, deflection: float) -> Steps[SubgradientStep]:
    x, index, last = walk.start, 0, np.zeros(walk.problem.size)
    while True:
        here = walk.ask(x)
        g, size = here.slope, math.hypot(*last)
        beta = max(0.0, -deflection * float(g @ (last / size)) / size) if size else 0.0
        d = g + beta * last
        # The paper's steps never pass the minimiser. Those of other rules can, and d would then carry on uphill.
        is_forgotten = beta > 0 and (
            math.hypot(*d) <= 1e-6 * here.steepness or (here.went_uphill and float(d @ g) <= 0)
        )
        if is_forgotten:
            beta, d = 0.0, g
        stride = rule.stride(index, here.value, math.hypot(*d)) if here.steepness else walk.at_rest()
        if isinstance(stride, Ending):
            yield here
            return stride

        move = walk.move(x, d, stride)
        yield DeflectedStep(**vars(here.with_move(move)), beta=beta, carried=beta * last, is_forgotten=is_forgotten)
        if not beta and (ending := walk.dead_end(here, move)):
            return ending
        x, index, last = move.landing, index + 1, d * (not move.was_projected)


@dataclass(frozen=True, kw_only=True)
class DeflectedStep(SubgradientStep):
    beta: float
    carried: Vector  # β times the last direction
    is_forgotten: bool

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.move is not None
        if self.beta:
            d = say.slope(self.move.direction)
            turn = f"g turns back on the last direction, so {number(self.beta, 3)} times that is added: d = {d}."
        elif self.is_forgotten:
            turn = "The last direction has overshot, so it is forgotten: d = g."
        else:
            turn = "There is no zigzag to cancel, so d = g."
        stride, way = self.move.stride, say["−g"].replace("g", "d")
        step = f"{stride.reason} = {number(stride.length)}. Along {way} that {self.arrival()}."
        return [self.asking(say), Phase("deflect", turn), Phase("move", step)]


DEFLECTED = Method(
    name="deflected-subgradient",
    title="Deflected subgradient",
    solve=deflected,
    takes=Optimization,
    needs=(linear_equalities,),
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
