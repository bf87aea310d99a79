"""A step of the complex homotopy, as it is recorded and told, and its arrival."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from solvers.common.records import Ending, Phase, Status
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Task
from solvers.methods.homotopy.parts.complex_paths.analytic import Analytic, Complexes, size_of
from solvers.methods.homotopy.parts.complex_paths.web import Edge
from solvers.methods.homotopy.parts.complex_paths.wording import complex_number, complex_vector
from solvers.problems import Equations
from solvers.problems.equations import SolvingStep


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


def real_if_it_can_be(f: Analytic, z: Complexes, tolerance: float) -> Complexes:
    real = z.real.astype(complex)
    is_nearly_real = size_of(z - real) <= 1e-5 * max(1.0, size_of(z))
    return (
        real if is_nearly_real and size_of(f.values(real)) <= min(tolerance, 1e-14 + 10 * size_of(f.values(z))) else z
    )


def arrived_at(z: Complexes, misfit: float, tolerance: float) -> Ending:
    found = f"At the {'complex' if z.imag.any() else 'real'} point {complex_vector(z, 7)}, ‖F‖ = {number(misfit, 2)}."
    if misfit <= tolerance:
        return Ending(Status.CONVERGED, f"{found} Another way round the web may lead to another root.")
    return Ending(Status.STALLED, f"{found} Rounding keeps that above the tolerance: loosen it.")
