"""Collects a method's steps until it ends, or its budget does."""

from collections.abc import Callable

import numpy as np

from solvers.common.records import Ending, Halt, Status, Step, Steps
from solvers.common.wording import counted
from solvers.core.oracle import Oracle


def collect(
    running: Steps[Step], oracle: Oracle, max_steps: int, on_step: Callable[[Step], None] = lambda step: None
) -> tuple[list[Step], Ending]:
    out_of_steps = Ending(
        Status.BUDGET,
        f"The budget of {counted(max_steps, 'step')} ran out before the method's own test passed. "
        "Allow more steps, or loosen the tolerance.",
    )
    steps: list[Step] = []
    try:
        with np.errstate(all="ignore"):  # a number that is not finite is met by a status, not by a warning
            # After its last step the method runs on with the oracle closed, so that its own test can still pass.
            while True:
                step = next(running)
                if len(steps) == max_steps:
                    return steps, out_of_steps
                steps.append(step)
                on_step(step)
                oracle.enforce_deadline()
                oracle.check_budget()
                if len(steps) == max_steps:
                    oracle.close(out_of_steps)
    except StopIteration as stop:
        return steps, stop.value
    except Halt as halt:
        return steps, halt.ending
    except np.linalg.LinAlgError:
        message = "The method's linear algebra broke down in rounding. Give the unknowns and the values like sizes."
        return steps, Ending(Status.STALLED, message)
