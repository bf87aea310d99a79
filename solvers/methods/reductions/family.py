"""Four reductions, with their examples."""

from typing import Any

from solvers.core.method import Example, Family
from solvers.methods.reductions.backtracking import BACKTRACKING
from solvers.methods.reductions.certificate import CERTIFICATE
from solvers.methods.reductions.reachable_sums import REACHABLE_SUMS

CLIQUE = {"task": "clique", "edges": "1 2; 2 3; 2 4; 3 4; 4 5", "size": 3}
EVENS = {"task": "partition", "numbers": "46 42 38 36 34 30 28 26 22 18 14 12 10 8 6"}


def example(title: str, lesson: str, stated: dict[str, Any], method: str = "reduction", **more: Any) -> Example:
    return Example(title, lesson, {"reduce": stated, "method": method, **more})


REDUCTIONS = Family(
    name="reductions",
    title="NP-completeness",
    summary="Your own instance of a hard problem, turned into another, with each choice shown in both.",
    methods=(BACKTRACKING, CERTIFICATE, REACHABLE_SUMS),
    examples=(
        example(
            "3-SAT to a path",
            "A path picks a literal in each clause. Forbidden pairs keep it from contradicting itself.",
            {"task": "3-sat", "clauses": "a b c; -a b -c; -a -b c; -a -b -c; -a -b d"},
        ),
        example(
            "Partition to two machines",
            "Both machines meet the deadline only if the halves are equal.",
            {"task": "partition", "numbers": "13 11 8 7 5 4 2"},
        ),
        example(
            "3-partition to one machine",
            "Pinned jobs cut the time into gaps, and just three jobs can fill each.",
            {"task": "3-partition", "numbers": "14 13 12 11 11 10 10 9 9"},
        ),
        example(
            "Clique to unit jobs",
            "Period 2 is full only if the nodes of period 1 free three edges: if they are a clique.",
            CLIQUE,
        ),
        example(
            "Your own choices",
            "1, 2 and 3 are no clique, and a slot stays idle. Click 4 in its place.",
            CLIQUE,
            "certificate",
            options={"choices": "2 3 1"},
        ),
        example(
            "Small numbers are easy",
            "The numbers are even and the half is odd. The table settles it in 15 rows.",
            EVENS,
            "reachable-sums",
        ),
        example(
            "Failure: a search for a no",
            "The same numbers. To say no, a search must try everything, and it runs out of steps.",
            EVENS,
            max_steps=150,
        ),
    ),
)
