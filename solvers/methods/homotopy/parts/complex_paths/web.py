"""The spider web on which β walks, and the following of one of its edges.

Its centre is β = 1. In w = log(1 − β) every edge is straight, and the centre is infinitely far away: so the last
spoke can lead to a multiple root as smoothly as to a simple one.
"""

import cmath
import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Phase, Status
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Task
from solvers.methods.homotopy.parts.complex_paths.homotopy import ComplexHomotopy, joined, parted
from solvers.methods.homotopy.parts.continuation.curve import PathPoint
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.newton.root_test import RootTest
from solvers.numerics.analytic import Analytic, Complexes, complex_number, complex_vector, size_of
from solvers.problems import Equations
from solvers.problems.equations import SolvingStep

CLEARANCE = 0.02  # in w: how near to a singular Jacobian a edge may lead
DEPTH = 120.0  # in w: the last spoke shrinks ‖F‖ by at most e to this power
OUTER_RINGS = 2


class Node(NamedTuple):
    ring: int  # 0 is the centre
    spoke: int  # counted on as the walk goes round, since x may not come back with β


@dataclass(frozen=True)
class Web:
    rings: int  # as far out as β = 0
    spokes: int

    @property
    def start(self) -> Node:
        return Node(self.rings, 0)

    def w(self, node: Node) -> complex:
        return complex(math.log(node.ring / self.rings) if node.ring else -DEPTH, -math.tau * node.spoke / self.spokes)

    def beta(self, node: Node) -> complex:
        return 1 - cmath.exp(self.w(node)) if node.ring else 1

    def neighbours(self, node: Node) -> list[Node]:
        """The best first: inwards, round either way, outwards. The walk keeps within two turns."""
        ring, spoke = node
        nodes = [Node(ring - 1, spoke), Node(ring, spoke + 1), Node(ring, spoke - 1), Node(ring + 1, spoke)]
        return [each for each in nodes if each.ring <= self.rings + OUTER_RINGS and abs(each.spoke) <= 2 * self.spokes]


@dataclass(frozen=True)
class Edge:
    """An attempt to go from one node to the next."""

    origin: Node
    goal: Node
    betas: Complexes
    points: Complexes  # a row for each β
    obstacle: str | None


def follow_edge(homotopy: ComplexHomotopy, web: Web, origin: Node, goal: Node, z: Complexes, units: Vector) -> Edge:
    """Let z follow β along an edge. The last spoke ends where z has come to rest."""
    w, length = web.w(origin), abs(web.w(goal) - web.w(origin))
    size = float(abs(z / units).max())  # if that is very large, it may be only an offset
    heading, scale = (
        (web.w(goal) - w) / length,
        np.maximum(1e-6 * abs(z), units * (size if 1 < size < 1e3 else 1)),
    )
    curve, passed = homotopy.curve(scale, w, heading), [parted(z, 0.0)]

    def speed(point: PathPoint) -> float:
        return size_of(joined(point.tangent) / scale) / point.rise

    def edge(obstacle: str | None) -> Edge:
        betas = 1 - np.exp(w + heading * np.array([u[-1] for u in passed]))
        return Edge(origin, goal, betas, np.array(list(map(joined, passed))), obstacle)

    def has_arrived(point: PathPoint, rest: float) -> bool:
        return not goal.ring and abs(cmath.exp(w + heading * point.t)) <= 1e-6 and speed(point) <= rest

    start, far = curve.point_at(passed[0], curve.axis(-1)), np.append(1e12 * curve.units[:-1], length)
    if start is None:
        return edge("the Jacobian is singular")
    path = Tracker(
        curve, start, min(length / 3, 0.5), Box(-far, far), min(length / 6, 0.1), shortest=1e-6, holds_t=True
    )
    for segment in path:
        before, here = segment.advance.origin, segment.end
        passed += list(segment.advance.curve.arc(before, here, np.array([0.5, 1.0])))
        if has_arrived(here, 1e-6) or (goal.ring and here.t == length):
            return edge(None)
        # At a distance d from a fold the speed is like 1/√d, so its logarithm grows at the rate 1/(2d).
        if speed(here) > speed(before) * math.exp(min((here.t - before.t) / (2 * CLEARANCE), 50)):
            return edge("the Jacobian is nearly singular")
    if path.stuck:
        return edge(None if has_arrived(path.stuck.at, 1e-2) else "the path breaks off")
    return edge("x runs away")


@dataclass(frozen=True, kw_only=True)
class WebStep(SolvingStep):
    z: Complexes
    beta: complex
    determinant: float  # its size
    edge: Edge | None = None  # None at the start, and at a dead end
    refused: tuple[Edge, ...] = ()

    @classmethod
    def at(cls, task: Task[Equations], z: Complexes, beta: complex, edge: Edge | None = None, *refused: Edge) -> Self:
        with task.oracle.uncounted():
            f = Analytic(task.problem)
            value, determinant = size_of(f.values(z)), abs(np.linalg.det(f.jacobian(z)))
        return cls(x=z.real, z=z, value=value, beta=beta, determinant=determinant, edge=edge, refused=refused)

    def report(self) -> dict[str, Any]:
        return {"t": self.beta.real, "t_imag": self.beta.imag, "x_imag": self.z.imag}

    def narrate(self, say: Voice) -> list[Phase]:
        place = (
            f"β = {complex_number(self.beta, 3)}, where x = {complex_vector(self.z)} and ‖F‖ = {number(self.value, 3)}"
        )
        if not self.edge and not self.refused:
            return [Phase("begin", f"The walk starts at {place}.")]
        phases = []
        if self.refused:
            first, others = self.refused[0], len(self.refused) - 1
            also = f" So {'is' if others == 1 else 'are'} {counted(others, 'other')}." if others else ""
            sentence = (
                f"The way {_way(first)} is blocked near β = {complex_number(first.betas[-1], 3)}: {first.obstacle}."
            )
            phases.append(Phase("refuse", sentence + also))
        if self.edge is None:
            return [*phases, Phase("move", f"This is a dead end, so the walk goes back to {place}.")]
        return [*phases, Phase("move", f"β moves {_way(self.edge)} to {place}.")]


def _way(edge: Edge) -> str:
    return {-1: "inwards", 0: "round the ring", 1: "outwards"}[edge.goal.ring - edge.origin.ring]


def root_near(F: Analytic, z: Complexes, test: RootTest, units: Vector) -> Complexes:
    """Newton's steps for as long as they shrink. The point is made real if that is a root as well."""
    last = math.inf
    with suppress(np.linalg.LinAlgError):
        for _ in range(100):
            d = np.linalg.solve(F.jacobian(z), F.values(z))
            if not 0 < (size := size_of(d / units)) < last:
                break
            z, last = z - d, size
    real = z.real.astype(complex)
    if (abs(z.imag) <= 1e-5 * np.maximum(abs(z), units)).all() and z.imag.any():
        values = F.values(real)
        is_as_good = (
            size_of(values) <= 10 * size_of(F.values(z)) or (abs(z.imag) <= 1e-14 * abs(z / units).max() * units).all()
        )
        return real if is_as_good or test.is_rounding(real, values) else z
    return z


def arrived_at(z: Complexes, misfit: float, is_root: bool) -> Ending:
    found = f"At the {'complex' if z.imag.any() else 'real'} point {complex_vector(z, 7)}, ‖F‖ = {number(misfit, 2)}."
    if is_root:
        return Ending(Status.CONVERGED, f"{found} Another way round the web may lead to another root.")
    return Ending(
        Status.STALLED, f"{found} Yet that is not shown to be a root: loosen the tolerance, or move the start."
    )
