"""The methods of fitting."""

from solvers.core.method import Family, Group
from solvers.methods.fitting.constrained_gauss_newton import CONSTRAINED_GAUSS_NEWTON
from solvers.methods.fitting.dogleg import DOGLEG
from solvers.methods.fitting.examples import EXAMPLES
from solvers.methods.fitting.fletcher_xu import FLETCHER_XU
from solvers.methods.fitting.gauss_newton import GAUSS_NEWTON
from solvers.methods.fitting.levenberg_marquardt import LEVENBERG_MARQUARDT
from solvers.methods.fitting.proximal_newton import PROXIMAL_NEWTON
from solvers.methods.fitting.sequential_lp import SEQUENTIAL_LP
from solvers.methods.fitting.steihaug import STEIHAUG
from solvers.methods.fitting.structured_quasi_newton import STRUCTURED_QUASI_NEWTON
from solvers.methods.fitting.variable_projection import VARIABLE_PROJECTION
from solvers.problems.regression.guests import EVERY_GUEST

FITTING = Family(
    name="fitting",
    title="Fitting",
    summary="A curve settles onto your data, and the way misfit is measured decides how far an outlier can drag it.",
    methods=(
        LEVENBERG_MARQUARDT,
        GAUSS_NEWTON,
        DOGLEG,
        STEIHAUG,
        STRUCTURED_QUASI_NEWTON,
        FLETCHER_XU,
        SEQUENTIAL_LP,
        VARIABLE_PROJECTION,
        PROXIMAL_NEWTON,
        CONSTRAINED_GAUSS_NEWTON,
    ),
    examples=EXAMPLES,
    group=Group.DATA,
    guests=EVERY_GUEST,
)
