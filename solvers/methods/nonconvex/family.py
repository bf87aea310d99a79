"""The methods of descent that need no convexity."""

from solvers.core.method import Family, Group
from solvers.methods.nonconvex.discrete_gradient import DISCRETE_GRADIENT
from solvers.methods.nonconvex.epsilon_subgradient import EPSILON_SUBGRADIENT
from solvers.methods.nonconvex.examples import EXAMPLES
from solvers.methods.nonconvex.extremal_basis import EXTREMAL_BASIS
from solvers.methods.nonconvex.gradient_sampling import GRADIENT_SAMPLING
from solvers.methods.nonconvex.hypodifferential import HYPODIFFERENTIAL
from solvers.methods.nonconvex.minimax_epsilon import MINIMAX_EPSILON
from solvers.methods.nonconvex.minimax_newton import MINIMAX_NEWTON
from solvers.methods.nonconvex.minimax_steepest import MINIMAX_STEEPEST
from solvers.methods.nonconvex.rounded_kinks import ROUNDED_KINKS
from solvers.methods.nonconvex.smoothing import SMOOTHING
from solvers.methods.nonconvex.stochastic_smoothing import STOCHASTIC_SMOOTHING

NONCONVEX = Family(
    name="nonconvex",
    title="Descent without convexity",
    summary="Steepest descent jams at a kink. Each cure is a way of looking around before stepping.",
    methods=(
        MINIMAX_STEEPEST,
        MINIMAX_EPSILON,
        HYPODIFFERENTIAL,
        GRADIENT_SAMPLING,
        DISCRETE_GRADIENT,
        SMOOTHING,
        STOCHASTIC_SMOOTHING,
        MINIMAX_NEWTON,
        EXTREMAL_BASIS,
        ROUNDED_KINKS,
        EPSILON_SUBGRADIENT,
    ),
    examples=EXAMPLES,
    group=Group.NEIGHBOURS,
    showpiece=3,
)
