"""The proximal and accelerated methods."""

from solvers.core.method import Family, Group
from solvers.methods.proximal.admm import ADMM
from solvers.methods.proximal.examples import EXAMPLES
from solvers.methods.proximal.frank_wolfe import FRANK_WOLFE
from solvers.methods.proximal.heavy_ball import HEAVY_BALL
from solvers.methods.proximal.nesterov import NESTEROV
from solvers.methods.proximal.proximal_gradient import PROXIMAL_GRADIENT
from solvers.methods.proximal.proximal_point import PROXIMAL_POINT

PROXIMAL = Family(
    name="proximal",
    title="Proximal and accelerated",
    summary="Step along the smooth part's gradient, let the kinks pull the point on to themselves, and add momentum.",
    methods=(PROXIMAL_GRADIENT, PROXIMAL_POINT, ADMM, HEAVY_BALL, NESTEROV, FRANK_WOLFE),
    examples=EXAMPLES,
    group=Group.NEIGHBOURS,
    rivals=("subgradient",),
)
