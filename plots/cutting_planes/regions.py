"""The cuts that are in force at each step, and the polygons that they leave."""

from collections.abc import Iterator

import numpy as np

from plots.geometry import clip, corners
from plots.landscape import Landscape
from solvers.common.arrays import Matrix, Vector
from solvers.methods.cutting_planes.parts.bundle_step import BundleStep
from solvers.methods.cutting_planes.parts.step import CutStep
from solvers.numerics.cuts import Cuts
from solvers.numerics.feasible import FeasibleSet


def cuts_in_force(land: Landscape) -> Iterator[tuple[int, CutStep, Cuts]]:
    """Each step, with the cuts from which it chose its next point."""
    cuts = Cuts(land.problem.size, FeasibleSet(land.problem).linear)
    for k, step in enumerate(land.scene.result.steps):
        for cut in step.answer.cuts:
            cuts.add(cut)
        yield k, step, cuts
        if step.dropped:
            cuts = cuts.without(step.dropped)
        if isinstance(step, BundleStep) and step.average:
            cuts.add(step.average)


def below(land: Landscape, cuts: Cuts, level: float) -> Matrix:
    """On a map, the polygon within the feasibility cuts where the model is at most the level."""
    return _clipped(
        corners(land.window) - land.flat(land.focus), land.flat(cuts.slopes), cuts.slacks(land.focus, level)
    ) + land.flat(land.focus)


def feasible_polygon(land: Landscape) -> Matrix:
    """On a map, what the box and the linear constraints leave before any cut is made."""
    return below(land, Cuts(land.problem.size, FeasibleSet(land.problem).linear), np.inf)


def above_model(land: Landscape, cuts: Cuts, top: float, feasible_only: bool = True) -> Matrix:
    """On a graph, the polygon in (x, v) that is above every cut and below `top`."""
    rows = np.full(len(cuts), True) if feasible_only else ~cuts.are_feasibility
    left, right = land.window.low[0] - land.focus[0], land.window.high[0] - land.focus[0]
    first = int(cuts.are_feasibility.argmin())
    bottom = min(cuts[first].at(land.placed(np.array([land.window.low, land.window.high]))).min(), top) - top
    whole = np.array([[left, bottom], [right, bottom], [right, 0], [left, 0]])
    normals = np.column_stack([cuts.slopes[:, 0], -1.0 * ~cuts.are_feasibility])
    return _clipped(whole, normals[rows], cuts.slacks(land.focus, top)[rows]) + np.array([land.focus[0], top])


def _clipped(polygon: Matrix, normals: Matrix, limits: Vector) -> Matrix:
    """The part where normals @ point ≤ limits. The worst face goes first, after which most others are idle."""
    while len(polygon) and len(limits):
        excess = polygon @ normals.T - limits
        worst = excess.max(axis=0)
        is_cutting = worst > 0
        if not is_cutting.any():
            break
        face = int(worst.argmax())
        polygon, is_cutting[face] = clip(polygon, excess[:, face]), False
        normals, limits = normals[is_cutting], limits[is_cutting]
    return polygon
