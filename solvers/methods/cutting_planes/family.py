"""The cutting-plane methods."""

from solvers.core.method import Family, Group
from solvers.methods.cutting_planes.accpm import ACCPM
from solvers.methods.cutting_planes.center_of_gravity import CENTER_OF_GRAVITY
from solvers.methods.cutting_planes.chebyshev_center import CHEBYSHEV_CENTER
from solvers.methods.cutting_planes.ellipsoid import ELLIPSOID
from solvers.methods.cutting_planes.examples import EXAMPLES
from solvers.methods.cutting_planes.kelley import KELLEY
from solvers.methods.cutting_planes.level import LEVEL
from solvers.methods.cutting_planes.proximal_bundle import PROXIMAL_BUNDLE
from solvers.methods.cutting_planes.volumetric_center import VOLUMETRIC_CENTER

CUTTING_PLANES = Family(
    name="cutting-planes",
    title="Cutting planes",
    summary="Tangent planes build a model under a convex function, and close in on its minimum from below.",
    methods=(KELLEY, CENTER_OF_GRAVITY, CHEBYSHEV_CENTER, VOLUMETRIC_CENTER, ACCPM, ELLIPSOID, PROXIMAL_BUNDLE, LEVEL),
    examples=EXAMPLES,
    group=Group.MAIN,
    showpiece=2,
)
