"""The methods of descent that need no convexity."""

from solvers.core.method import Family
from solvers.methods.nonconvex.descriptions import DISCRETE_GRADIENT, GRADIENT_SAMPLING, SMOOTHING, STOCHASTIC_SMOOTHING
from solvers.methods.nonconvex.examples import EXAMPLES
from solvers.methods.nonconvex.minimax_descriptions import (
    EXTREMAL_BASIS,
    HYPODIFFERENTIAL,
    MINIMAX_EPSILON,
    MINIMAX_NEWTON,
    MINIMAX_STEEPEST,
)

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
    ),
    examples=EXAMPLES,
    showpiece=3,
)
