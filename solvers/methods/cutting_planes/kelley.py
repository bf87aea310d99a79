"""Kelley's method: minimise a convex f over a box and convex constraints.

Each value and subgradient give a cut f(y) + g·(x − y) that lies below f. The model is the maximum of the cuts, and
the next point is where the model is lowest. That height is a lower bound on the minimum.
"""

from dataclasses import dataclass

from solvers.common.errors import InputError
from solvers.common.records import Steps
from solvers.common.wording import Voice, counted
from solvers.core.method import Explanation, Line, Method, Task, a_box
from solvers.core.options import Number, Text
from solvers.methods.cutting_planes.parts.exact_term import SearchWithExactTerm
from solvers.methods.cutting_planes.parts.model import Model
from solvers.methods.cutting_planes.parts.search import Search
from solvers.methods.cutting_planes.parts.step import ASK_AND_CUT, UNTIL_THE_GAP_CLOSES, CutStep
from solvers.numerics.cuts import Cut
from solvers.numerics.feasible import linear_equalities
from solvers.problems import Optimization


def kelley(task: Task[Optimization], drop_after: int | None = None, exact: str | None = None) -> Steps["KelleyStep"]:
    if exact and drop_after:
        raise InputError("The options exact and drop_after do not go together. Clear one of them.")
    search = SearchWithExactTerm(task, exact) if exact else Search(task)
    pruner = Pruner(search.model, drop_after) if drop_after else None
    x = search.start
    while True:
        search.cut_at(x)
        dropped = pruner.drop_idle_cuts() if pruner and not search.is_over else ()
        yield search.step(KelleyStep, next=search.lowest, dropped=dropped)
        if search.lowest is None or not search.can_go_to(search.lowest):
            return search.ending()
        x = search.lowest


class Pruner:
    def __init__(self, model: Model, patience: int) -> None:
        self._model, self._patience, self._bound = model, patience, model.bound
        self._idle: dict[Cut, int] = {}

    def drop_idle_cuts(self) -> tuple[Cut, ...]:
        """Cuts go only when the bound has just risen, so the method can never return to an earlier model."""
        model = self._model
        weighted = zip(model.cuts, model.weights, strict=True)
        self._idle = {cut: 0 if weight else self._idle.get(cut, 0) + 1 for cut, weight in weighted if not cut.is_wall}
        has_risen, self._bound = model.bound > self._bound, model.bound
        dropped = tuple(cut for cut, steps in self._idle.items() if has_risen and steps >= self._patience)
        if dropped:
            model.drop(dropped)
        return dropped


@dataclass(frozen=True, kw_only=True)
class KelleyStep(CutStep):
    def choice(self, say: Voice, place: str) -> str:
        news = f" It drops {counted(len(self.dropped), 'cut')}, long slack." if self.dropped else ""
        return f"The model is now {say['lowest']} at {place}, where its height is that bound.{news}"


KELLEY = Method(
    name="kelley",
    title="Kelley's cutting planes",
    solve=kelley,
    takes=Optimization,
    needs=(a_box, linear_equalities),
    options=(
        Number(
            "drop_after",
            "Drop a cut after",
            "The number of steps in a row for which a cut may be slack. By default every cut is kept.",
            None,
            above=0,
            whole=True,
        ),
        Text("exact", "Term kept exact", "A convex term of f that the model keeps whole. Only the rest is cut.", None),
    ),
    max_steps=2000,
    pseudocode=(*ASK_AND_CUT, Line("solve", "y ← the model's lowest point", 1), UNTIL_THE_GAP_CLOSES),
    explanation=Explanation(
        idea="A convex function lies above each of its tangent planes, and at a kink any subgradient $g$ gives one: "
        "$f(x) \\ge f(y) + g \\cdot (x - y)$. The maximum of the planes found so far is a model of $f$ whose lowest "
        "point a linear program can find. The method asks there, and the answer mends the model where it was most "
        "hopeful.",
        guarantee="If $f$ is convex, the minimum over the box lies between the model's lowest value and the best "
        "value, and the gap tends to 0. If $f$ is made of finitely many planes, it closes in finitely many steps.",
        failure="The model's lowest point leaps about, even from a start beside the optimum, and the steps needed "
        "grow quickly with the number of variables. If $f$ is not convex, a cut can slice off the true minimum.",
        reference="J. E. Kelley, The cutting-plane method for solving convex programs, Journal of the SIAM 8 (1960); "
        "E. W. Cheney and A. A. Goldstein, Numerische Mathematik 1 (1959).",
    ),
)
