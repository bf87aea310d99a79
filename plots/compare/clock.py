"""The clock of a race. It ticks whenever any method finishes a step."""

import numpy as np
from numpy.typing import NDArray

from solvers.compare.race import Race
from solvers.core.result import Timed


class Clock:
    def __init__(self, race: Race, unit: str) -> None:
        self.unit = unit
        self.readings = np.unique(np.concatenate([self.times(run) for run in race.runs]))
        self.last_tick = max(0, len(self.readings) - 1)

    @property
    def title(self) -> str:
        return "step" if self.unit == "steps" else "oracle calls"

    def times(self, run: Timed) -> NDArray[np.int64]:
        """The reading at the end of each step."""
        return np.array(run.calls if self.unit == "calls" else range(len(run.calls)), dtype=np.int64)

    def ticks(self, run: Timed) -> list[int]:
        return np.searchsorted(self.readings, self.times(run)).tolist()
