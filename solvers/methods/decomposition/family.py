"""The methods of decomposition."""

from solvers.core.method import Family, Group
from solvers.methods.decomposition.benders import BENDERS
from solvers.methods.decomposition.dantzig_wolfe import DANTZIG_WOLFE
from solvers.methods.decomposition.examples import EXAMPLES
from solvers.problems.lagrangian.dual import CLIMBERS

DECOMPOSITION = Family(
    name="decomposition",
    title="Decomposition",
    summary="Put a price on a hard constraint, and the problem falls apart. Cutting planes then adjust the prices.",
    methods=(DANTZIG_WOLFE, BENDERS),
    examples=EXAMPLES,
    group=Group.NETWORKS,
    guests=CLIMBERS,
    hosts_with="relax",
)
