"""Why a run of subgradient steps ends. The checks stand here, round the methods' loops."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any

import numpy as np

from solvers.common.records import Ending, Halt, Status, Steps
from solvers.core.method import Task
from solvers.formula.convexity import prove_convex
from solvers.methods.subgradient.parts.step import Move, SubgradientStep
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.reach import has_run_away, search_for_no_minimum, unbounded
from solvers.problems import Optimization

Solve = Callable[..., Steps[SubgradientStep]]


@dataclass(frozen=True)
class Stationary(Ending):
    """No feasible direction leads downhill. What that proves depends on convexity, which `explains_ending` adds."""

    status: Status = Status.CONVERGED
    message: str = "The slope is 0"


def explains_ending(solve: Solve) -> Solve:
    """The same method, halted if it runs away or a step goes nowhere. Its ending says what can be said."""

    @wraps(solve)
    def explained(task: Task[Optimization], **options: Any) -> Steps[SubgradientStep]:
        problem, steps = task.problem, solve(task, **options)
        best, excess, previous, has_test = math.inf, 0.0, None, True
        try:
            while True:
                step = next(steps)
                is_far = previous is not None and step.value < best and has_run_away(problem, step.x)
                has_blown_up = step.value > best + 1e20 * problem.scale.value and has_run_away(problem, step.x)
                best = min(best, step.value)
                was_moved = previous is None and not np.array_equal(step.x, problem.start)
                yield replace(step, previous=previous, was_moved=was_moved)
                if is_far:
                    return unbounded(problem, step.x, step.value)
                if has_blown_up:
                    return Ending(Status.DIVERGED, "Each step overshoots by more than the last. Shorten the steps.")
                previous = step.move.value if step.move else step.value
                excess, has_test = previous - best, step.has_test
                if step.move and step.goes_against_g and (ending := _dead_end(problem, step.move)):
                    break
        except StopIteration as stop:
            ending = stop.value
        except Halt as halt:
            ending = halt.ending
        assert ending is not None
        with task.oracle.uncounted():
            if isinstance(ending, Stationary):
                return _at_rest(problem, ending.message, is_best=excess <= task.tolerance)
            # Short steps would take for ever to show that there is no minimum.
            if ending.status in (Status.BUDGET, Status.STALLED) and (found := search_for_no_minimum(problem)):
                return replace(found, message=f"A separate check with longer steps finds that {found.message}")
        if ending.status is Status.BUDGET and not has_test:
            message = "These steps cannot tell when they have converged. Only shrinking steps settle."
            return Ending(Status.BUDGET, message)
        return ending

    return explained


def _dead_end(problem: Optimization, move: Move) -> Ending | None:
    x, g, box = move.origin, move.direction, problem.box
    is_undone = problem.constraints and math.dist(move.landing, x) + 1e-16 * abs(x).max() <= 1e-13 * move.size
    if is_undone or (box and not (g * (x - box.lowest_corner(g))).any()):
        return Stationary(message="The step leads straight out of the feasible set")
    if move.landing.tolist() == x.tolist():
        return Ending(Status.STALLED, "The step is too short to change x in a computer's numbers. Lengthen it.")
    return None


def _at_rest(problem: Optimization, sign: str, is_best: bool) -> Ending:
    say, feasible = problem.voice, FeasibleSet(problem)
    if prove_convex(problem.objective, feasible.hull) and feasible.is_proved_convex():
        return Ending(Status.CONVERGED, f"{sign}, and f is proved {say['convex']}, so this is a {say['minimum']}.")
    if not is_best:
        reason = f"but an earlier point was better, so f is not {say['convex']}"
        return Ending(Status.ASSUMPTION_VIOLATED, f"{sign}, {reason}. Try shorter steps, or another start.")
    claim = f"a {say['minimum']}, if f is {say['convex']}" + " and the set convex" * bool(feasible.curved)
    return Ending(Status.CONVERGED, f"{sign}, so this point is stationary: {claim}.")
