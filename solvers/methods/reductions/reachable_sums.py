"""The table of reachable sums, which solves a partition in time proportional to the numbers' size."""

from dataclasses import dataclass

from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.reductions.parts.steps import REFERENCE, Chosen, fields_of, no, yes
from solvers.problems.afield.reductions.base import Picks
from solvers.problems.afield.reductions.numbers import Partition

LARGEST_HALF = 5000


def reachable_sums(task: Task[Partition]) -> Steps[Chosen]:
    problem, half = task.problem, task.problem.shop.deadline
    number_at = task.oracle.counted(problem.numbers.__getitem__, "value")
    ways: dict[float, Picks] = {0: ()}  # one for each sum
    yield Chosen(**fields_of(problem, ()))
    for k in range(problem.size):
        size = number_at(k)
        new = {
            total + size: (*way, k) for total, way in ways.items() if total + size <= half and total + size not in ways
        }
        ways |= new
        yield Row(**fields_of(problem, ways[max(ways)]), place=k, new=list(new), most=max(ways))
        if half in ways:
            return yes(problem, ways[half])
    return no(f"no sum comes closer to {number(half, 10)} than {max(ways)}")


@dataclass(frozen=True, kw_only=True)
class Row(Chosen):
    place: int
    new: list[float]
    most: float

    def narrate(self, say: Voice) -> list[Phase]:
        return [
            Phase(
                "choose", f"Adding {self.problem.variables[self.place]} reaches {counted(len(self.new), 'new sum')}."
            ),
            Phase("image", f"The largest so far is {self.most}, so machine 1 can be kept busy for that long."),
        ]


def a_small_half(problem: Partition) -> str | None:
    half = problem.shop.deadline
    return (
        f"draws sums up to {LARGEST_HALF:,}, and the half here is {number(half, 10)}" if half > LARGEST_HALF else None
    )


REACHABLE_SUMS = Method(
    name="reachable-sums",
    title="Table of reachable sums",
    solve=reachable_sums,
    takes=Partition,
    needs=(a_small_half,),
    has_tolerance=False,
    pseudocode=(
        Line("build", "B ← half the sum; only 0 is reached"),
        Line("choose", "add the next number to each sum reached", 1),
        Line("image", "give machine 1 the largest, up to B", 1),
        Line("stop", "until B is reached, or no number is left"),
    ),
    explanation=Explanation(
        idea="There are $2^n$ subsets, but only $B + 1$ sums up to $B$. Keep one way to reach each.",
        guarantee="It is exact, in at most $nB$ additions. So partition is NP-complete only in the ordinary sense.",
        failure="$B$ is exponential in the number of its digits, so this is no polynomial method. 3-partition stays "
        "hard even for small numbers.",
        reference=REFERENCE,
    ),
)
