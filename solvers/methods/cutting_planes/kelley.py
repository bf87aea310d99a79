"""Kelley's cutting-plane method: minimise a convex f over a box and convex constraints.

A value f(x) and a subgradient g give a cut, the plane f(x) + g·(z − x), which lies below f(z) for every z. The model
is the maximum of the cuts. Its lowest point is the next one to ask about, and is found by a linear program in (z, v):

    minimise v  subject to  f(xᵢ) + gᵢ·(z − xᵢ) ≤ v   for each feasible point xᵢ so far,
                            c(xᵢ) + gᵢ·(z − xᵢ) ≤ 0   for each xᵢ that violated a constraint c ≤ 0,
                            z in the box and the linear constraints.

The least v is a lower bound on the minimum of f, and the best value so far is an upper one.
"""

from dataclasses import dataclass

from solvers.common.errors import InputError
from solvers.common.records import Steps
from solvers.common.wording import Voice, counted
from solvers.core.method import Explanation, Line, Method, Task, a_box
from solvers.core.options import Number, Text
from solvers.methods.cutting_planes.parts.convexity import checks_convexity, refuted_on_sample
from solvers.methods.cutting_planes.parts.exact_term import ModelWithExactTerm
from solvers.methods.cutting_planes.parts.model import CuttingPlaneModel
from solvers.methods.cutting_planes.parts.step import ASK_AND_CUT, UNTIL_THE_GAP_CLOSES, CutStep
from solvers.numerics.cuts import Cut
from solvers.numerics.feasible import linear_equalities
from solvers.problems import Optimization


@checks_convexity
def kelley(task: Task[Optimization], drop_after: int | None, exact: str | None) -> Steps["KelleyStep"]:
    oracle, model = task.oracle, _empty_model(task, drop_after, exact)
    x = model.start
    while True:
        if feasibility_cut := model.feasible.separate(x):  # x violates a constraint c ≤ 0
            model.add(feasibility_cut)  # the row c(x) + g·(z − x) ≤ 0
        else:
            fx, g = oracle.value(x), oracle.subgradient(x)
            model.add(Cut(x, fx, g))  # the row f(x) + g·(z − x) ≤ v; model.best is the least f(x) so far
        z, bound = model.minimise()  # the linear program: the least v over (z, v), subject to all the rows
        dropped = model.program.drop_slack_cuts(drop_after) if drop_after and z is not None else ()
        yield KelleyStep(**model.record(), next=z, dropped=dropped)
        if model.best - bound <= task.tolerance or not model.is_new(z):
            return model.ending()
        x = z


def _empty_model(task: Task[Optimization], drop_after: int | None, exact: str | None) -> CuttingPlaneModel:
    if exact and drop_after:
        raise InputError("The options exact and drop_after do not go together. Clear one of them.")
    return ModelWithExactTerm(task, exact) if exact else CuttingPlaneModel(task)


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
    assumption=refuted_on_sample,
    options=(
        Number(
            "drop_after",
            "Drop a cut after",
            "The number of steps in a row for which a cut may be slack. By default every cut is kept.",
            None,
            if_empty=lambda settings: "never",
            above=0,
            whole=True,
        ),
        Text(
            "exact",
            "Term kept exact",
            "A convex term of f, such as x^2, that the model keeps whole. Only the rest is cut, and no cut is dropped.",
            None,
        ),
    ),
    max_steps=2000,
    pseudocode=(*ASK_AND_CUT, Line("solve", "xₖ₊₁ ← the model's lowest point", 1), UNTIL_THE_GAP_CLOSES),
    explanation=Explanation(
        idea="A convex function lies above each of its tangent planes, and at a kink any subgradient $g$ gives one: "
        "$f(z) \\ge f(x_k) + g \\cdot (z - x_k)$. The maximum of the planes so far is a model of $f$ whose lowest "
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
