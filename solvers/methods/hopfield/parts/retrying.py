"""No one penalty suits every instance. Too weak, it allows broken constraints; too strong, it drowns the cost."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any

from solvers.common.records import Status, Steps
from solvers.common.wording import number
from solvers.core.method import Line, Task
from solvers.methods.hopfield.parts.states import NoSolution, State
from solvers.problems.afield.hopfield.base import Hopfield

AGAIN = Line("again", "no solution? double the penalty")


def with_rising_penalty(solve: Callable[..., Steps[State]]) -> Callable[..., Steps[State]]:
    """Once the penalty outweighs all that one flip can save, every local minimum is a solution."""

    @wraps(solve)
    def rising(task: Task[Hopfield], **options: Any) -> Steps[State]:
        steps, least = solve(task, **options), math.inf
        while True:
            try:
                step = next(steps)
            except StopIteration as stop:
                ending = stop.value
                if not isinstance(ending, NoSolution) or (stricter := task.problem.stricter()) is None:
                    break
                steps = solve(task := replace(task, problem=stricter), **options)
            else:
                least = min(least, step.value)
                yield step
        if least < step.value * (1 - 1e-12):
            kind = "a better one" if ending.status is Status.CONVERGED else "a solution"
            passed = f"The answer is {kind} that it passed, whose {task.problem.MEASURE} is {number(least, 7)}."
            return replace(ending, message=f"{ending.message.replace(': there may be better', '')} {passed}")
        return ending

    return rising
