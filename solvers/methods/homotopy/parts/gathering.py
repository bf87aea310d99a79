"""From the ends of the total-degree paths to the roots, each once."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.wording import counted
from solvers.methods.homotopy.parts.analytic import Complexes, polished, size_of
from solvers.methods.homotopy.parts.complex_wording import complex_vector
from solvers.methods.homotopy.parts.endgame import AT_REST, Path


class Root(NamedTuple):
    z: Complexes
    multiplicity: int  # the number of paths that end there


def singular_roots(paths: list[Path]) -> list[Root]:
    """Paths that make for the same point. Their mean at one stage is far nearer to it than any of them is."""
    groups: list[list[Path]] = []
    for path in sorted(paths, key=lambda path: -size_of(path.way_left())):
        for group in groups:
            leader = group[0]
            apart = size_of(leader.z + leader.way_left() - path.z - path.way_left())
            if apart <= size_of(leader.way_left()) / 2 + 3 * AT_REST:
                group.append(path)
                break
        else:
            groups.append([path])
    return [Root(_centre(group), len(group)) for group in groups]


def _centre(group: list[Path]) -> Complexes:
    """The mean at the stage where it had best settled: later, rounding spoils it. A path at rest stays where it is."""
    moving = [path for path in group if size_of(path.stages[-1].velocity) > AT_REST]
    last = min(len(path.stages) for path in moving) if moving else max(len(path.stages) for path in group)
    means = np.array([np.mean([path.stages[: k + 1][-1].z for path in group], axis=0) for k in range(last)])
    return means[1 + int(abs(np.diff(means, axis=0)).max(axis=1).argmin())] if len(group) > 1 else means[-1]


def gathered(paths: list[Path], tolerance: float) -> tuple[list[Root], list[str]]:
    """Each root once, and any reasons to doubt that these are all."""
    for path in paths:
        if path.fate == "moving":
            path.give_up()
    roots: list[Root] = []
    doubts, lost = [], sum(path.fate == "lost" for path in paths)
    for end in (path.z for path in paths if path.fate == "simple"):
        if any(size_of(end - root.z) <= 1e-11 * size_of(end) for root in roots):
            lost += 1  # two paths cannot end at one simple root, so one has jumped
        else:
            roots.append(Root(end, 1))
    for root in singular_roots([path for path in paths if path.fate == "singular"]):
        if root.multiplicity > 1:
            roots.append(root)
        elif (z := paths[0].homotopy.simple_root_near(polished(paths[0].homotopy.f, root.z), math.inf)) is not None:
            roots.append(Root(z, 1))  # it was slowed by a close neighbour
        else:  # an isolated singular root draws at least two paths
            doubts.append(f"The root near {complex_vector(root.z, 3)} seems to lie on a whole curve of roots.")
    if lost:
        doubts.append(f"Rounding lost {counted(lost, 'path')}, so roots may be missing. Try another seed, or rescale.")

    def tidied(root: Root) -> Root:
        least = size_of(root.z) if root.multiplicity == 1 else 1e3 * max(1.0, size_of(root.z))
        return (
            root._replace(z=root.z.real.astype(complex))
            if abs(root.z.imag).max() <= tolerance * least + 1e-30
            else root
        )

    return sorted(map(tidied, roots), key=lambda root: (*root.z.real.round(9), *root.z.imag)), doubts
