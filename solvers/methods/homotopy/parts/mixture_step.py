"""A step of the azeotrope homotopy, as it is recorded and told."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.wording import number, vector
from solvers.methods.homotopy.parts.blend import Blend
from solvers.methods.homotopy.parts.curve import PathPoint, norm
from solvers.methods.homotopy.parts.events import Leg
from solvers.methods.homotopy.parts.path_step import PathStep
from solvers.problems.mixture import Mixture


@dataclass(frozen=True, kw_only=True)
class MixtureStep(PathStep):
    present: frozenset[int]
    brackets: Vector  # Kᵢ − 1
    liquid: str  # the names of those present

    @classmethod
    def opening(cls, blend: Blend, point: PathPoint, present: frozenset[int], branch: int) -> Self:
        liquid, celsius = blend.mixture.listed(sorted(present)), number(point.y[-2])
        news = f"The branch of {liquid} is taken up where it was born, at t = {number(point.t)} and {celsius} °C."
        if not point.t:
            news = (
                f"At t = 0 the liquid is ideal. Pure {liquid} boils unchanged at {celsius} °C, as it does for every t."
            )
        fields: dict[str, Any] = {"present": present, "liquid": liquid, "branch": branch, "news": news}
        return cls(x=point.x, t=point.t, point=point, is_answer=False, **fields, **_measures(blend, point))

    def then(self, blend: Blend, leg: Leg, gained: list[int]) -> Self:
        births = zip(gained, leg.specials[len(leg.specials) - len(gained) :], strict=True)
        passes = [f"{blend.mixture.names[i]} at t = {number(special.point.t)}" for i, special in births]
        news = f"A branch is born as K passes 1 for {', and another for '.join(passes)}." if passes else ""
        fields = self.fields_of(leg) | _measures(blend, leg.end)
        fields["x"] = np.where([*(i in self.present for i in range(len(self.brackets))), True], leg.end.x, 0.0)
        return replace(self, news=news, **fields)

    def place(self, y: Any) -> str:
        return f"{vector(np.round(y[:-2], 12), 3)} at {number(y[-2])} °C and t = {number(y[-1])}"

    def remark(self) -> str:
        return f" on the branch of {self.liquid}"


def _measures(blend: Blend, point: PathPoint) -> dict[str, Any]:
    """The value is how far the real mixture, at t = 1, is from boiling unchanged here."""
    return {"brackets": blend.brackets(point.y), "value": norm(point.y[:-2] * blend.brackets(np.append(point.x, 1.0)))}


def found_at_end(mixture: Mixture, x: Vector) -> str:
    parts = ", ".join(f"{share:.1%} {name}" for share, name in zip(x, mixture.names, strict=False) if share > 0)
    return f"At t = 1 this is an azeotrope: {parts} by moles, boiling at {number(x[-1])} °C."
