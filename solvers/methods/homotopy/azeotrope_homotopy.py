"""The azeotrope homotopy: start from an ideal liquid's pure components, and follow every branch as it turns real."""

from functools import lru_cache, partial

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.continuation.events import Segment, locate
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.mixtures.branches import MixtureBranches, MixtureStep, Ratios
from solvers.methods.homotopy.parts.mixtures.equilibrium import DEGREES, k_with_slopes
from solvers.problems.mixtures.mixture import Mixture, no_reaction

LONGEST_STEP = 0.12
ROUNDING = 1e-10  # of a K that stays at 1, as that of a twin does


def azeotrope_homotopy(task: Task[Mixture]) -> Steps[MixtureStep]:
    """Follow xᵢ·(Kᵢ − 1) = 0 and Σxᵢ = 1, where Kᵢ = [(1 − t) + t·γᵢ]·Pᵢ(T)/P. A point is u = (x, T, t)."""
    K = lru_cache(maxsize=4)(task.oracle.counted(partial(k_with_slopes, task.problem), "value", "gradient"))
    branches = MixtureBranches(task, K)  # at first, each pure component at its boiling point and t = 0
    while branches.waiting:
        start = branches.waiting.popleft()
        curve = _equations(K, start.present, len(task.problem.names))
        if not (first := branches.begin(curve, start)) or not first.point:
            continue
        yield first
        path = Tracker(curve, first.point, LONGEST_STEP, branches.limits)
        while path.goes_on():  # until t reaches 1 or 0, or a component runs out
            w = path.u + path.h * path.v  # the predictor
            corrected = path.correct(w, across=path.v)  # Newton's method, in the plane normal to the tangent v
            if path.accepts(corrected):
                yield branches.step(path.segment, _crossings(K, path.segment, start.present))
                path.adapt_step()
            else:
                path.h /= 2
        branches.end(path)
    return branches.ending()


def _equations(K: Ratios, present: frozenset[int], n: int) -> Curve:
    """On a branch one factor of each xᵢ·(Kᵢ − 1) is 0. With that alone it is regular, even where others cross it."""
    is_present, ones = np.array([i in present for i in range(n)]), np.append(np.ones(n), [0, 0])

    def H(u: Vector) -> Vector:
        return np.append(np.where(is_present, K(*u)[0] - 1, u[:n]), u[:n].sum() - 1)

    def H_prime(u: Vector) -> Matrix:
        return np.vstack([np.where(is_present[:, None], K(*u)[1], np.eye(n, n + 2)), ones])

    return Curve(H, H_prime, np.append(np.ones(n), [DEGREES, 1.0]))


def _crossings(K: Ratios, segment: Segment, present: frozenset[int]) -> dict[int, PathPoint]:
    """Where the Kᵢ of an absent component passes 1 in this step. A branch that includes it is born there."""
    origin, end, curve = segment.advance.origin, segment.end, segment.advance.curve

    def crossing(i: int) -> PathPoint:
        return locate(curve, origin, end, lambda point: float(K(*point.u)[0][i] - 1))

    before, after = K(*origin.u)[0], K(*end.u)[0]
    changed = np.flatnonzero(((before > 1) != (after > 1)) & (abs(after - before) > ROUNDING)).tolist()
    return {i: crossing(i) for i in changed if i not in present}


AZEOTROPE_HOMOTOPY = Method(
    name="azeotrope-homotopy",
    title="Azeotrope homotopy",
    solve=azeotrope_homotopy,
    takes=Mixture,
    needs=(no_reaction,),
    tolerance_on="ratio",
    max_steps=5000,
    pseudocode=(
        Line("begin", "for each pure liquid and new branch:"),
        Line("predict", "predict: w ← u + h·v", 1),
        Line("correct", "correct: Newton, to xᵢ(Kᵢ − 1) = 0", 1),
        Line("check", "an absent Kᵢ passes 1: new branch", 1),
        Line("stop", "the ends at t = 1 are azeotropes"),
    ),
    explanation=Explanation(
        idea="An azeotrope boils into a vapour of its own composition, so distilling cannot separate it: $K_i x_i = "
        "x_i$. In an ideal liquid only the pure components do that. Turn the liquid real by degrees, with "
        "$K_i = [(1 - t) + t\\,\\gamma_i]\\,P_i/P$. When the $K_i$ of an absent component passes 1, a branch that "
        "includes it is born.",
        guarantee="Each end at $t = 1$ is an azeotrope of the model: the chosen one for $\\gamma_i$, Antoine's for "
        "$P_i$, and an ideal vapour at 760 mmHg. An end that fails the tangent-plane test is rejected.",
        failure="Nothing proves that every azeotrope is joined to a pure component: a pair born at a fold is missed. "
        "The search for every root can check. It finds no azeotrope of two liquids.",
        reference="Z. T. Fidkowski, M. F. Malone and M. F. Doherty, Computing azeotropes in multicomponent mixtures "
        "(1993).",
    ),
)
