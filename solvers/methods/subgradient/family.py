"""The subgradient methods."""

from solvers.core.method import Family, Group
from solvers.methods.subgradient.deflected_subgradient import DEFLECTED
from solvers.methods.subgradient.examples import EXAMPLES
from solvers.methods.subgradient.mirror_descent import MIRROR_DESCENT
from solvers.methods.subgradient.path_level import PATH_LEVEL
from solvers.methods.subgradient.r_algorithm import R_ALGORITHM
from solvers.methods.subgradient.relaxation import RELAXATION
from solvers.methods.subgradient.stochastic_subgradient import STOCHASTIC_SUBGRADIENT
from solvers.methods.subgradient.subgradient import SUBGRADIENT_METHOD

SUBGRADIENT = Family(
    name="subgradient",
    title="Subgradient steps",
    summary="Steps zigzag down a creased valley, sometimes uphill, and still arrive if their lengths are right.",
    methods=(
        SUBGRADIENT_METHOD,
        PATH_LEVEL,
        DEFLECTED,
        R_ALGORITHM,
        RELAXATION,
        MIRROR_DESCENT,
        STOCHASTIC_SUBGRADIENT,
    ),
    examples=EXAMPLES,
    group=Group.MAIN,
)
