"""The Lipschitz methods."""

from solvers.core.method import Family, Group
from solvers.methods.lipschitz.basin_hopping import BASIN_HOPPING
from solvers.methods.lipschitz.cones_l1 import CONES_L1
from solvers.methods.lipschitz.direct import DIRECT
from solvers.methods.lipschitz.examples import EXAMPLES
from solvers.methods.lipschitz.nested_partitions import NESTED_PARTITIONS
from solvers.methods.lipschitz.outer_approximation import OUTER_APPROXIMATION
from solvers.methods.lipschitz.outer_approximation_dropping import OUTER_APPROXIMATION_DROPPING
from solvers.methods.lipschitz.outer_approximation_local import OUTER_APPROXIMATION_LOCAL
from solvers.methods.lipschitz.parabolas import PARABOLAS
from solvers.methods.lipschitz.piyavskii import PIYAVSKII
from solvers.methods.lipschitz.piyavskii_epsilon import PIYAVSKII_EPSILON

LIPSCHITZ = Family(
    name="lipschitz",
    title="Lipschitz underestimators",
    summary="Cones rise beneath a bumpy function until its global minimum has nowhere left to hide.",
    methods=(
        PIYAVSKII,
        PIYAVSKII_EPSILON,
        PARABOLAS,
        OUTER_APPROXIMATION,
        OUTER_APPROXIMATION_DROPPING,
        OUTER_APPROXIMATION_LOCAL,
        CONES_L1,
        DIRECT,
        NESTED_PARTITIONS,
        BASIN_HOPPING,
    ),
    examples=EXAMPLES,
    group=Group.MAIN,
)
