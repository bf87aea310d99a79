"""What the clustering methods record. A step's `x` holds its centres, one to a row."""

from dataclasses import dataclass
from typing import Any

from solvers.common.arrays import Matrix
from solvers.common.records import Step
from solvers.problems.clustering import Clustering


@dataclass(frozen=True, kw_only=True)
class ClusterStep(Step):
    moved_to: Matrix | None = None  # where the centres go next
    is_settled: bool = False  # is this the method's last word on so many clusters?

    def report(self) -> dict[str, Any]:
        return {"clusters": len(self.x), "settled": self.is_settled}


def no_terrain(problem: Clustering) -> str | None:
    return "moves centres to means, which are not the best places on a terrain" if problem.terrain else None


def no_start(problem: Clustering) -> str | None:
    return "chooses its own centres, so it takes no start" if problem.start_is_given else None
