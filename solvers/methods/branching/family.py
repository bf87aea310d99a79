"""Branch and bound on formulas."""

from solvers.core.method import Family, Group
from solvers.methods.branching.branch_and_bound import BRANCH_AND_BOUND
from solvers.methods.branching.examples import EXAMPLES

BRANCHING = Family(
    name="branch-and-bound",
    title="Branch and bound",
    summary="Split the box, bound each part, and discard what cannot win: for whole numbers and any constraints.",
    methods=(BRANCH_AND_BOUND,),
    examples=EXAMPLES,
    group=Group.NEIGHBOURS,
)
