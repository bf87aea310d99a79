"""Collects a method's steps until it ends, or its budget does."""

from collections.abc import Callable

import numpy as np

from solvers.common.records import Ending, Halt, Status, Step, Steps
from solvers.common.wording import counted
from solvers.core.oracle import Oracle


class Collector:
    def __init__(self, oracle: Oracle, max_steps: int, on_step: Callable[[Step], None] = lambda step: None) -> None:
        self._oracle, self._max_steps, self._on_step = oracle, max_steps, on_step
        self._steps: list[Step] = []
        self._out_of_steps = Ending(
            Status.BUDGET,
            f"The budget of {counted(max_steps, 'step')} ran out before the method's own test passed. "
            "Allow more steps, or loosen the tolerance.",
        )

    def take(self, step: Step) -> None:
        """After its last step the method runs on with the oracle closed, so that its own test can still pass."""
        if len(self._steps) == self._max_steps:
            raise Halt(self._out_of_steps)
        self._steps.append(step)
        self._on_step(step)
        self._oracle.enforce_deadline()
        self._oracle.check_budget()
        if len(self._steps) == self._max_steps:
            self._oracle.close(self._out_of_steps)

    def run(self, running: Steps[Step]) -> tuple[list[Step], Ending]:
        try:
            with np.errstate(all="ignore"):  # a number that is not finite is met by a status, not by a warning
                while True:
                    self.take(next(running))
        except StopIteration as stop:
            return self._steps, stop.value
        except Halt as halt:
            return self._steps, halt.ending
        except np.linalg.LinAlgError:
            message = "The method's linear algebra broke down in rounding. Give the unknowns and the values like sizes."
            return self._steps, Ending(Status.STALLED, message)


def collect(running: Steps[Step], oracle: Oracle, max_steps: int) -> tuple[list[Step], Ending]:
    return Collector(oracle, max_steps).run(running)
