"""The smooth methods."""

from solvers.core.method import Family, Group
from solvers.methods.smooth.bfgs import BFGS
from solvers.methods.smooth.conjugate_gradient import CONJUGATE_GRADIENT
from solvers.methods.smooth.examples import EXAMPLES
from solvers.methods.smooth.gradient_descent import GRADIENT_DESCENT
from solvers.methods.smooth.multistart import MULTISTART
from solvers.methods.smooth.nelder_mead import NELDER_MEAD
from solvers.methods.smooth.sqp import SQP

SMOOTH = Family(
    name="smooth",
    title="Smooth descent",
    summary="Choose a way downhill and search along it. A memory of the last step turns a zigzag into a few steps.",
    methods=(GRADIENT_DESCENT, CONJUGATE_GRADIENT, BFGS, SQP, MULTISTART, NELDER_MEAD),
    examples=EXAMPLES,
    group=Group.NEIGHBOURS,
    guests=("newton",),
    showpiece=4,
)
