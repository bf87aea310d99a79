"""What the clustering methods record. A step's `x` holds its centres, one to a row."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, counted, number, vector
from solvers.methods.clustering.parts.auxiliary import AuxiliaryFunction
from solvers.methods.clustering.parts.partition import Partition
from solvers.problems.clustering import Clustering, Labels


@dataclass(frozen=True, kw_only=True)
class ClusterStep(Step):
    moved_to: Matrix | None = None  # where the centres go next
    is_settled: bool = False  # is this the method's last word on so many clusters?

    def report(self) -> dict[str, Any]:
        return {"clusters": len(self.x), "settled": self.is_settled}


@dataclass(frozen=True, kw_only=True)
class LloydStep(ClusterStep):
    changed: int | None  # rows that changed cluster; None at the first assignment
    empty: int

    @classmethod
    def of(cls, clusters: Partition, moved_to: Matrix | None = None) -> Self:
        x, value, changed, empty = clusters.centres, clusters.value, clusters.changed, int(np.sum(clusters.sizes == 0))
        return cls(x=x, value=value, moved_to=moved_to, is_settled=moved_to is None, changed=changed, empty=empty)

    def narrate(self, say: Voice) -> list[Phase]:
        if self.changed is None:
            news = f"Each row joins the nearest of {counted(len(self.x), 'centre')}"
        else:
            rows = counted(self.changed, "row") if self.changed else "No row"
            news = f"{rows} change{'s' * (self.changed < 2)} cluster"
        phases = [Phase("assign", f"{news}, and the sum of squares is {number(self.value, 6)}.")]
        if self.moved_to is None:
            return phases
        farthest = number(float(np.linalg.norm(self.moved_to - self.x, axis=1).max()), 3)
        jumps = f" Left with no rows, {counted(self.empty, 'centre')} went to the costliest." if self.empty else ""
        return [*phases, Phase("move", f"Each centre moves to the mean of its rows, by at most {farthest}.{jumps}")]


@dataclass(frozen=True, kw_only=True)
class Addition(ClusterStep):
    """The last of the centres is new. Subclasses tell how it was found."""

    before: float  # the objective without it
    tried: Labels
    sample_size: int  # 0 if every row was tried
    scores: Vector  # the objective that each row tried led to
    path: Matrix  # from the best of those rows to the new centre

    @classmethod
    def of(cls, A: AuxiliaryFunction, scores: Sequence[float], path: Sequence[Vector], **more: Any) -> Self:
        with A.task.oracle.uncounted():
            more |= {"value": A(path[-1]), "before": float(A.d.sum()), "sample_size": A.most * A.is_sample}
        x = np.vstack([A.centres, path[-1]])
        return cls(x=x, tried=A.tried, scores=np.array(scores), path=np.array(path), **more)

    @property
    def rows_tried(self) -> str:
        return "a sample of " * bool(self.sample_size) + counted(len(self.tried), "different row")


@dataclass(frozen=True, kw_only=True)
class AuxiliaryAddition(Addition):
    manner: str  # what moved c, as the subject of a sentence

    def narrate(self, say: Voice) -> list[Phase]:
        before, first, last = say.values(self.before, self.scores.min(), self.value)
        moves = len(self.path) - 1
        descent = f"{self.manner} take c in {counted(moves, 'move')} to" if moves else "No move improves on"
        return [
            Phase("try", f"Of {self.rows_tried}, {vector(self.path[0])} promises most: from {before} to {first}."),
            Phase("add", f"{descent} {vector(self.x[-1])}, where the sum is {last}. That is centre {len(self.x)}."),
        ]


def means_are_best(problem: Clustering) -> str | None:
    where = "on a terrain" if problem.terrain else f"for the {problem.dissimilarity.quantity}"
    return None if problem.suits_means else f"moves centres to means, which are not the best places {where}"


def no_start(problem: Clustering) -> str | None:
    return "chooses its own centres, so it takes no start" if problem.start_is_given else None
