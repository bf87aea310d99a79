"""The options that choose a step rule, their defaults, and the check of a target."""

from dataclasses import replace

import numpy as np

from solvers.common.errors import InputError
from solvers.common.records import Ending, Evidence
from solvers.common.wording import vector
from solvers.core.method import Task
from solvers.core.options import Choice, Flag, Number
from solvers.core.result import Result
from solvers.methods.subgradient.parts.rules import (
    Constant,
    Divergent,
    Geometric,
    Halving,
    Polyak,
    Rule,
    target_is_beaten,
)
from solvers.numerics.cuts import Cut
from solvers.numerics.reach import region_around, size_of
from solvers.problems import Optimization

SAMPLE_SIZE = 256
RULE_OPTIONS = (
    Choice(
        "rule",
        "Step rule",
        "How the step size t, the length of a step, is chosen. Only Polyak's rule can tell that it has converged.",
        "divergent",
        choices={
            "constant": "Constant: t = M",
            "divergent": "Divergent series: t = M/k or M/√k",
            "geometric": "Geometric: t = Mρᵏ",
            "polyak": "Polyak: t = γ(f − target)/‖g‖",
            "halving": "Halving: Polyak's, with γ halved",
        },
    ),
    Number(
        "step",
        "First step size M",
        "The length of the first step. By default it is a share of the box's diagonal, or of the start's size.",
        None,
        only_with=("rule", ("constant", "divergent", "geometric")),
        above=0,
    ),
    Choice(
        "decay",
        "Decay",
        "1/√k has the better guarantee; 1/k settles sooner, but travels slowly.",
        "1/k",
        only_with=("rule", ("divergent",)),
        choices={"1/k": "1/k", "1/sqrt(k)": "1/√k"},
    ),
    Number(
        "ratio",
        "Ratio ρ",
        "Each step size is this multiple of the last.",
        0.98,
        only_with=("rule", ("geometric",)),
        above=0,
        below=1,
    ),
    Number(
        "target",
        "Target",
        "For Polyak's rule, the optimal value. For halving, any bound on it; by default, that of the first tangent.",
        None,
        only_with=("rule", ("polyak", "halving")),
        if_empty=lambda settings: "needed" if settings["rule"] == "polyak" else "automatic",
    ),
    Number(
        "gamma",
        "Factor γ",
        "1 steps to where the tangent plane meets the target; more overshoots.",
        1.0,
        only_with=("rule", ("polyak",)),
        above=0,
        below=2,
    ),
)
NORMALIZE = Flag(
    "normalize",
    "Normalise g",
    "On: the step is t·g/‖g‖, so t is its length. Off: it is t·g, as in many books.",
    True,
    only_with=("rule", ("constant", "divergent", "geometric")),
    words=("g as it is", "g normalised"),
)
PLAIN_RULE_OPTIONS = (  # for a step that is never normalised
    replace(RULE_OPTIONS[0], help="How the step size t, which multiplies g, is chosen."),
    replace(RULE_OPTIONS[1], help="The first t. By default it suits the first subgradient."),
    *RULE_OPTIONS[2:],
)


def step_size_rule(
    task: Task[Optimization],
    rule: str,
    step: float | None,
    decay: str,
    ratio: float,
    target: float | None,
    gamma: float,
    per_slope: bool = False,  # does t multiply g itself?
) -> Rule:
    problem = task.problem
    size = size_of(problem) / (problem.scale.slope if per_slope else 1)
    if rule == "constant":
        return Constant(step or size / 100)
    if rule == "divergent":
        return Divergent(step or size / (2 if decay == "1/k" else 10), decay)
    if rule == "geometric":
        return Geometric(step or size / 5, ratio, task.tolerance)
    if target is not None:
        level = problem.sense * target
    elif rule == "halving" and problem.box:
        x = problem.start
        level = Cut(x, task.oracle.trial_value(x), task.oracle.trial_gradient(x)).least_on(problem.box)
    else:
        wanted = "the optimal value" if rule == "polyak" else "a bound on the optimal value (or give a box)"
        raise InputError(f"The rule {rule} needs the option target: {wanted}.")
    if rule == "polyak":
        return Polyak(level, gamma, task.tolerance, problem.voice)
    return Halving(level, 2.0, task.tolerance, problem.voice)


def refuted_target(result: Result) -> Ending | None:
    """A feasible point, of a sample of the region, where f is beyond the target that was given."""
    problem, settings = result.problem, result.settings
    assert isinstance(problem, Optimization)
    if settings["rule"] not in ("polyak", "halving") or settings["target"] is None:
        return None
    target, points = problem.sense * settings["target"], region_around(problem, result.steps[-1].x).sample(SAMPLE_SIZE)
    values = problem.objective.values(*points.T)
    for i in np.argsort(values):
        if not values[i] < target - result.tolerance - 1e-12 * abs(target):
            break
        if problem.is_feasible(points[i]):
            ending = target_is_beaten(problem.voice, values[i], target)
            evidence = Evidence("better than the target", points[i][None], values[i][None])
            return replace(
                ending, message=f"A check at {vector(points[i])} finds that {ending.message}", evidence=evidence
            )
    return None
