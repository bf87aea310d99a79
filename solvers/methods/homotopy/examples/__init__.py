"""The examples that teach the homotopy methods. Each lesson says what really happens in it."""

from solvers.methods.homotopy.examples.central_paths import CENTRAL_PATHS
from solvers.methods.homotopy.examples.failures import FAILURES
from solvers.methods.homotopy.examples.kinks import KINKS
from solvers.methods.homotopy.examples.laws import LAWS
from solvers.methods.homotopy.examples.mixtures import MIXTURES
from solvers.methods.homotopy.examples.roots import TO_EVERY_ROOT, TO_ONE_ROOT
from solvers.methods.homotopy.examples.varying import LASSO, PRICES, STEADY_STATES, VARYING

EXAMPLES = (
    *TO_ONE_ROOT,
    *TO_EVERY_ROOT,
    *VARYING,
    *PRICES,
    *STEADY_STATES,
    *CENTRAL_PATHS,
    LASSO,
    *LAWS,
    *KINKS,
    *MIXTURES,
    *FAILURES,
)
