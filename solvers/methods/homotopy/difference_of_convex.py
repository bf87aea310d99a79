"""The difference-of-convex iteration on the energy Π(u) = ½ u·K u − l·u + Σ j(uᵢ), where j′ is the force law β.

Write β = β₊ − β₋, with both rising, so that j is a difference of convex functions. With the subtracted one replaced by
its tangent, the energy becomes a convex function that lies above Π and touches it. Its lowest point is the next u.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, number, numbers_apart, vector
from solvers.core.method import Explanation, Line, Method, Task, a_formula
from solvers.methods.homotopy.parts.laws.choices import only_equilibrium
from solvers.methods.homotopy.parts.laws.contact import contact_remark, contact_report
from solvers.methods.homotopy.parts.laws.structure import Structure, a_structure, structure_of
from solvers.methods.homotopy.parts.linear_algebra import tidy
from solvers.problems.equations import Equations, SolvingStep
from solvers.problems.obstacles import Obstructed

FAR = 1e9  # times a typical displacement


def difference_of_convex(task: Task[Equations]) -> Steps["EnergyStep"]:
    structure = task.oracle.counted(structure_of)(task.problem)
    rising, falling = zip(*(law.split for law in structure.laws), strict=True)  # β₊ and β₋
    minimise = task.oracle.counted(only_equilibrium, "value", "gradient")
    u = structure.room.project(task.problem.start)
    energy, length = structure.energy(u), structure.lengths[0]
    yield EnergyStep.at(u, structure)
    while True:
        y = np.array([law.force(each) for law, each in zip(falling, u, strict=True)])  # the tangent's slope
        v = minimise(structure, rising, structure.load + y, near=u)  # K v + β₊(v) ∋ l + y
        if v is None or abs(v).max() > FAR * length:
            message = "The energy has no lowest value: the supports cannot bear this load from here. Lower it."
            return Ending(Status.DIVERGED, message, instead="every-equilibrium")
        yield (step := EnergyStep.at(v, structure, before=energy, relief=y))
        if abs(v - u).max() <= task.tolerance * length:
            message = f"{vector(tidy(v))} is an equilibrium, with energy {number(step.energy)}"
            return Ending(Status.CONVERGED, f"{message}{contact_remark(step.contact_forces)}. Others may have less.")
        u, energy = v, step.energy


@dataclass(frozen=True, kw_only=True)
class EnergyStep(SolvingStep):
    fills_jumps = True
    energy: float
    contact_forces: Vector | None
    before: float = 0.0  # the energy
    relief: Vector | None = None  # β₋ at the last point; None at the start

    @classmethod
    def at(cls, u: Vector, structure: Structure, **more: Any) -> Self:
        contact = structure.contact_forces(u)
        return cls(x=u, value=structure.misfit(u), energy=structure.energy(u), contact_forces=contact, **more)

    def report(self) -> dict[str, Any]:
        return {"energy": self.energy} | contact_report(self.contact_forces)

    def narrate(self, say: Voice) -> list[Phase]:
        if self.relief is None:
            return [Phase("begin", f"At the start {vector(self.x)} the energy is {number(self.energy)}.")]
        before, after = numbers_apart(self.before, self.energy)
        lost = number(self.relief.sum())
        change = f"stays at {after}" if before == after else f"falls from {before} to {after}"
        change += contact_remark(self.contact_forces)
        return [
            Phase("freeze", f"The force that the supports have lost, {lost} in all, is frozen as an extra load."),
            Phase("solve", f"The convex model is lowest at {vector(tidy(self.x))}, and the energy {change}."),
        ]


def a_convex_frame(problem: Equations) -> str | None:
    structure = structure_of(problem)
    is_convex = np.linalg.eigvalsh(structure.K)[0] >= -1e-12 * abs(structure.K).max()
    return None if is_convex else "needs a K with no negative eigenvalue in K u + β(u) = l"


DIFFERENCE_OF_CONVEX = Method(
    name="difference-of-convex",
    title="Difference of convex energies",
    solve=difference_of_convex,
    takes=(Equations, Obstructed),
    needs=(a_formula, a_structure, a_convex_frame),
    tolerance=1e-10,
    tolerance_on="ratio",
    pseudocode=(
        Line("begin", "split the law: β = β₊ − β₋"),
        Line("freeze", "y ← β₋(u)", 1),
        Line("solve", "u ← the solution of Ku + β₊(u) ∋ l + y", 1),
        Line("stop", "until u stays"),
    ),
    explanation=Explanation(
        idea="The energy of a support that breaks is not convex, but it is a difference of two convex functions. "
        "Replace the subtracted one by its tangent, and minimise what is left. In mechanical terms, the force that the "
        "broken supports have lost becomes an extra load, which may break more of them.",
        guarantee="The energy never rises. If the points stay bounded, every limit point is an equilibrium. If the law "
        "falls only by jumps, it ends in finitely many steps.",
        failure="It finds one equilibrium, which depends on the start and need not have the least energy. The laws "
        "must be made of straight pieces.",
        reference="Pham Dinh Tao and Le Thi Hoai An, Convex analysis approach to d.c. programming, Acta Mathematica "
        "Vietnamica 22 (1997).",
    ),
)
