"""A step of adaptive smoothing, in numbers and in words."""

import math
from dataclasses import dataclass
from typing import Any

from solvers.common.records import Phase
from solvers.common.rounding import EPSILON
from solvers.common.wording import Voice, counted, number, numbers_apart, vector
from solvers.methods.nonconvex.parts.quadrature import Rule
from solvers.methods.nonconvex.parts.steps import DescentStep, against, tidy


@dataclass(frozen=True, kw_only=True)
class SmoothingStep(DescentStep):
    nodes: Rule
    mean: float  # f_ε(x)
    excess: float  # ψ_ε(x); −∞ without constraints
    threshold: float = math.nan  # γ, or √γ at the boundary
    refines: bool = False

    @property
    def is_outside(self) -> bool:
        return self.excess > 0

    @property
    def searched(self) -> float:
        """The value at x of the function that the line search lowers."""
        return self.excess if self.is_outside else self.mean

    @property
    def rounding(self) -> float:
        """Of a slope of f_ε."""
        assert self.radius is not None
        return EPSILON * abs(self.mean) / self.radius

    def report(self) -> dict[str, Any]:
        return super().report() | {"face_points": len(self.nodes.face)}

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.radius is not None
        cube = f"the cube of half-width ε = {number(self.radius, 3)}"
        if self.hull is None:
            return [Phase("shrink", f"{self.standing(say)}, but values are missing in {cube}, so ε shrinks.")]
        points = counted(len(self.nodes.inside), "point")
        phases = [
            Phase("ask", f"{self.standing(say)}. Its mean at {points} of {cube} is {say.value(self.mean)}."),
            Phase("nearest", self._direction(say)),
        ]
        if self.move:
            ends = self.searched, self.move.value
            before, after = numbers_apart(*ends) if self.is_outside else say.values(*ends)
            change = "ψ_ε falls" if self.is_outside else f"the mean {say['falls']}"
            to = "0 or less" if self.is_outside and self.move.value <= 0 else after
            way = f"An Armijo step along {against(say, 'w')} leads to {vector(tidy(self.move.landing))}"
            phases.append(Phase("move", f"{way}: {change} from {before} to {to}."))
        is_level = self.hull.distance <= self.threshold
        if self.refines:
            why = "‖w‖ is small, but that may be the quadrature's error" if is_level else "No step gains as much as δ"
            phases.append(Phase("refine", f"{why}, so x stays and the quadrature is made twice as fine."))
        elif not self.move:
            why = f"‖w‖ is within {number(self.threshold, 2)}" if is_level else "The finest quadrature finds no step"
            phases.append(Phase("shrink", f"{why}, so the stage with this ε ends."))
        return phases

    def _direction(self, say: Voice) -> str:
        assert self.hull is not None
        if self.is_outside:
            return f"The smoothed constraint is violated: ψ_ε = {number(self.searched, 3)}. So w follows ∇ψ_ε alone."
        if len(self.hull.points) > 1:
            return f"The cube reaches the boundary, so ∇ψ_ε joins ∇f_ε. {self.nearest(say)}."
        source = f"Opposite faces, with {counted(len(self.nodes.face), 'point')} each, give"
        w = say.slope(tidy(self.hull.nearest))
        if self.hull.uses_normals:
            return f"{source} ∇f_ε; less what points out of the box, it is w = {w}."
        return f"{source} w = ∇f_ε = {w}; ‖w‖ = {number(self.hull.distance, 3)}."
