"""Pictures of the cutting-plane methods."""

from functools import partial

from plots.cutting_planes.cuts import draw_cuts
from plots.cutting_planes.ideas import Ball, Centroid, Dikin, Idea, Kelley, LevelSet, Wrapping
from plots.cutting_planes.proximal import Proximal

IDEAS: dict[str, type[Idea]] = {
    "kelley": Kelley,
    "center-of-gravity": Centroid,
    "chebyshev-center": Ball,
    "volumetric-center": Dikin,
    "accpm": Dikin,
    "ellipsoid": Wrapping,
    "proximal-bundle": Proximal,
    "level": LevelSet,
}
PICTURES = {name: partial(draw_cuts, kind=kind) for name, kind in IDEAS.items()}
