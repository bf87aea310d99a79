"""The auxiliary function, A(c) = Σ min(dᵢ, cost of row i from c): the objective if c joins centres that stay put."""

from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Phase
from solvers.common.wording import Voice, counted, vector
from solvers.methods.clustering.parts.growth import Addition
from solvers.problems.clustering import Clustering

WORK = 4_000_000  # rows tried × rows, for each new centre
FEWEST_TRIED = 100


def usual_candidates(problem: Clustering) -> int:
    lines_of_sight = 25 if problem.terrain else 1  # cost about so many distances each
    return max(WORK // (len(problem.rows) * lines_of_sight), FEWEST_TRIED)


def auxiliary(problem: Clustering, costs: Vector, c: Vector) -> float:
    """`costs` are the dᵢ: what each row pays now."""
    return float(np.minimum(costs, problem.costs(c[None])[0]).sum())


def savings(problem: Clustering, rows: Matrix, costs: Vector, places: Matrix) -> Vector:
    """f − A at many places, summed over these rows."""
    batches = np.array_split(places, 1 + len(places) * len(rows) // 500_000)
    return np.concatenate([np.maximum(costs - problem.costs(batch, rows), 0).sum(axis=1) for batch in batches])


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
