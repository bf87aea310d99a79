"""Multistart: run a local method from one start after another, until a new minimum has become unlikely."""

import math
from itertools import count

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Halt, Status, Step, Steps, Trouble
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.smooth.parts.minima import LocalRun, Minima
from solvers.methods.smooth.parts.sqp_steps import SqpStep
from solvers.methods.smooth.sqp import sqp
from solvers.problems import Optimization

FEWEST_RUNS = 20
MOST_STEPS = 400  # of one local run, and three more for each unknown
SPREADS = (1, 3, 10)  # of the starts round the given one, in the problem's lengths, where there is no box


def multistart(task: Task[Optimization], starts: int) -> Steps[Step]:
    start, minima = task.problem.start, Minima(task)
    yield minima.beginning()
    for k in count(1):
        run = local_run(task, start)  # by sequential quadratic programming
        yield minima.add(run)
        n, w = minima.arrivals, len(minima.values)  # n runs have ended at w different minima
        expected = w * (n - 1) / (n - w - 2) if n > w + 2 else math.inf  # of the minima that there are
        if (n >= FEWEST_RUNS and expected < w + 0.5) or k >= starts or minima.is_futile:
            break
        start = random_start(task, k)
    return minima.ending()


def random_start(task: Task[Optimization], k: int) -> Vector:
    problem = task.problem
    if problem.box:
        return task.random.uniform(problem.box.low, problem.box.high)
    return problem.start + SPREADS[k % len(SPREADS)] * problem.scale.lengths * task.random.uniform(-1, 1, problem.size)


def local_run(task: Task[Optimization], start: Vector) -> LocalRun:
    steps, running = list[SqpStep](), sqp(task, start=start)
    most = MOST_STEPS + 3 * len(start)
    ending = Ending(Status.BUDGET, f"The local method had not passed its test after {most:,} steps.")
    try:
        while len(steps) < most:
            steps.append(next(running))
    except StopIteration as stop:
        ending = stop.value
    except Halt as halt:
        if not isinstance(halt.ending, Trouble):
            raise
        ending = halt.ending
    feasible = [step for step in steps if step.is_feasible and ending.status is not Status.DIVERGED]
    if feasible and ending.status is not Status.CONVERGED:
        # Where multipliers are huge, even an allowed violation buys much of f. So judge the points by their merit.
        price = max(step.mu.sum() for step in feasible)
        feasible.sort(key=lambda step: -step.value - price * step.violation)
    return LocalRun(np.array([step.x for step in steps] or [start]), feasible[-1] if feasible else None, ending)


MULTISTART = Method(
    name="multistart",
    title="Multistart SQP",
    solve=multistart,
    takes=Optimization,
    options=(
        Number("starts", "Most starts", "It stops sooner once a new minimum is unlikely.", 60, above=0, whole=True),
    ),
    is_random=True,
    tolerance_on="slope",
    pseudocode=(
        Line("begin", "z ← the start"),
        Line("repeat", "repeat until a new minimum is unlikely"),
        Line("run", "xₖ ← where SQP ends, from z", 1),
        Line("count", "count the different minima so far", 1),
        Line("draw", "z ← a random point", 1),
    ),
    explanation=Explanation(
        idea="A local method finds the minimum in whose basin it starts. So start it again and again, at random in "
        "the box or else round the given start, and keep the best. If $n$ runs have found $w$ minima, a Bayesian "
        "estimate of how many there are is $w(n - 1)/(n - w - 2)$: stop when that rounds to $w$.",
        guarantee="A basin that fills a fraction $p$ of the box is missed by $n$ starts with probability $(1 - p)^n$. "
        "Nothing is proved. Beyond the paper's rule, it waits for 20 runs to converge, and stops early on a large "
        "problem.",
        failure="A small basin is missed, and most runs only find again what is known. Without a box the starts lie "
        "within ten times the size of the given one.",
        reference="C. G. E. Boender and A. H. G. Rinnooy Kan, Mathematical Programming 37 (1987).",
    ),
)
