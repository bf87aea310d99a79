"""The homotopy methods."""

from solvers.core.method import Family, Group
from solvers.methods.homotopy.all_roots import ALL_ROOTS
from solvers.methods.homotopy.arclength import ARCLENGTH
from solvers.methods.homotopy.azeotrope_homotopy import AZEOTROPE_HOMOTOPY
from solvers.methods.homotopy.barrier import BARRIER
from solvers.methods.homotopy.complex_homotopy import COMPLEX_HOMOTOPY
from solvers.methods.homotopy.convex_underestimators import CONVEX_UNDERESTIMATORS
from solvers.methods.homotopy.davidenko import DAVIDENKO
from solvers.methods.homotopy.difference_of_convex import DIFFERENCE_OF_CONVEX
from solvers.methods.homotopy.every_equilibrium import EVERY_EQUILIBRIUM
from solvers.methods.homotopy.examples import EXAMPLES
from solvers.methods.homotopy.fixed_point_homotopy import FIXED_POINT_HOMOTOPY
from solvers.methods.homotopy.heterogeneous_azeotropes import HETEROGENEOUS_AZEOTROPES
from solvers.methods.homotopy.lasso_path import LASSO_PATH
from solvers.methods.homotopy.natural_parameter import NATURAL_PARAMETER
from solvers.methods.homotopy.newton import NEWTON
from solvers.methods.homotopy.newton_homotopy import NEWTON_HOMOTOPY
from solvers.methods.homotopy.parametric_optimum import PARAMETRIC_OPTIMUM
from solvers.methods.homotopy.reactive_azeotropes import REACTIVE_AZEOTROPES
from solvers.methods.homotopy.semismooth_newton import SEMISMOOTH_NEWTON
from solvers.methods.homotopy.smoothing_newton import SMOOTHING_NEWTON
from solvers.methods.homotopy.total_degree import TOTAL_DEGREE

HOMOTOPY = Family(
    name="homotopy",
    title="Homotopy paths",
    summary="An easy equation is bent into a hard one, and its root is followed all the way, round every fold.",
    methods=(  # for each kind of problem, the first that takes it is the one to choose
        NEWTON_HOMOTOPY,
        FIXED_POINT_HOMOTOPY,
        COMPLEX_HOMOTOPY,
        TOTAL_DEGREE,
        NEWTON,
        ARCLENGTH,
        NATURAL_PARAMETER,
        DAVIDENKO,
        PARAMETRIC_OPTIMUM,
        LASSO_PATH,
        BARRIER,
        SEMISMOOTH_NEWTON,
        SMOOTHING_NEWTON,
        EVERY_EQUILIBRIUM,
        DIFFERENCE_OF_CONVEX,
        AZEOTROPE_HOMOTOPY,
        HETEROGENEOUS_AZEOTROPES,
        REACTIVE_AZEOTROPES,
        CONVEX_UNDERESTIMATORS,
        ALL_ROOTS,
    ),
    examples=EXAMPLES,
    group=Group.MAIN,
    showpiece=4,
)
