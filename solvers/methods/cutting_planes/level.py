"""The level method: move no farther than is needed to bring the model down to a level between bound and best."""

import math
from dataclasses import dataclass

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, number
from solvers.core.method import Explanation, Line, Method, Task, a_box
from solvers.core.options import Number
from solvers.methods.cutting_planes.parts.convexity import checks_convexity, refuted_on_sample
from solvers.methods.cutting_planes.parts.model import CuttingPlaneModel, tangent
from solvers.methods.cutting_planes.parts.step import ASK_AND_CUT, UNTIL_THE_GAP_CLOSES, CutStep
from solvers.numerics.feasible import linear_equalities
from solvers.numerics.nearest import moved, nearest_point, units_of, with_sides
from solvers.problems import Optimization


@checks_convexity
def level_method(task: Task[Optimization], weight: float) -> Steps["LevelStep"]:
    model = CuttingPlaneModel(task)
    x = model.start
    while True:
        model.add(model.feasible.separate(x) or tangent(task, x))  # the cut f(x) + g·(z − x)
        _, bound = model.minimise()  # a linear program, as in Kelley's method
        level = weight * model.best + (1 - weight) * bound
        # A quadratic program: minimise ‖z − x‖ subject to every cut being at most the level at z.
        z = project_on_level_set(model, x, level) if model.best - bound > task.tolerance else None
        yield LevelStep(**model.record(), next=z, level=level, weight=weight)
        if not model.is_new(z):
            return model.ending()
        x = z


def project_on_level_set(model: CuttingPlaneModel, x: Vector, level: float) -> Vector | None:
    """The nearest point where the model is at most the level. If rounding hides it, the model's lowest point serves."""
    cuts, units = model.cuts, units_of(model.box, len(x))
    normals, slacks = with_sides(cuts.slopes, cuts.slacks(x, level), model.box, x)
    found = nearest_point(normals * units, slacks)
    return model.lowest if found is None or model.lowest is None else moved(x, units * found.point, model.box)


@dataclass(frozen=True, kw_only=True)
class LevelStep(CutStep):
    level: float  # infinite until a point is feasible
    weight: float

    def narrate(self, say: Voice) -> list[Phase]:
        phases = super().narrate(say)
        if self.next is not None and self.level < math.inf and self.bound is not None:
            level = say.values(self.level, self.bound, self.answer.best)[0]
            way = f"{number(100 * self.weight)}% of the way from the bound to the best value"
            phases.insert(2, Phase("level", f"The level is {level}, {way}."))
        return phases

    def choice(self, say: Voice, place: str) -> str:
        assert self.next is not None
        where = "where the model reaches the level" if self.level < math.inf else "within all the feasibility cuts"
        return f"The nearest point {where} is {place}, {number(math.dist(self.x, self.next), 3)} away."


LEVEL = Method(
    name="level",
    title="Level method",
    solve=level_method,
    takes=Optimization,
    needs=(a_box, linear_equalities),
    assumption=refuted_on_sample,
    options=(
        Number(
            "weight",
            "Weight λ",
            "The level is λ·best + (1 − λ)·bound. Near 0 this is Kelley's method; near 1 the steps are timid.",
            0.3,
            above=0,
            below=1,
        ),
    ),
    max_steps=2000,
    pseudocode=(
        *ASK_AND_CUT,
        Line("level", "level ← λ·best + (1 − λ)·bound", 1),
        Line("solve", "project xₖ on {model ≤ level}", 1),
        UNTIL_THE_GAP_CLOSES,
    ),
    explanation=Explanation(
        idea="Kelley's method leaps to the model's lowest point. This one asks less of the model: it sets a level part "
        "of the way from the bound to the best value, and goes to the nearest point where the model is that low. "
        "Steps stay short, and the bound is kept.",
        guarantee="If $f$ is convex with slopes at most $L$, on a box of diameter $D$, then after $k$ steps the gap is "
        "at most $LD/\\sqrt{k \\lambda (1 - \\lambda)^2 (2 - \\lambda)}$, in any dimension. That is best near "
        "$\\lambda = 0.29$. In practice the gap falls by a steady factor.",
        failure="It needs a box, and both a linear and a quadratic program at each step. In a very large box the first "
        "bounds, and so the first levels, are far too low.",
        reference="C. Lemaréchal, A. Nemirovskii and Yu. Nesterov, New variants of bundle methods, Mathematical "
        "Programming 69 (1995).",
    ),
)
