"""Reactive azeotropes: follow the liquids whose boiling the reaction could undo, to where the reaction is at rest."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.continuation.events import Segment, locate
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.mixtures.branches import Ratios
from solvers.methods.homotopy.parts.mixtures.candidates import one_liquid_solutions
from solvers.methods.homotopy.parts.mixtures.equilibrium import DEGREES, k_with_slopes
from solvers.methods.homotopy.parts.mixtures.locus import Loci, LocusStep, ln_quotient
from solvers.problems.mixtures.mixture import Mixture, a_reaction

LONGEST_STEP = 0.1


def reactive_azeotropes(task: Task[Mixture]) -> Steps[LocusStep]:
    """X = Y says that y − x = θ·(ν − ν_T·x) for some θ: boiling moves x as the reaction does. A point is (x, T, θ)."""
    mixture, reaction = task.problem, task.problem.reaction
    assert reaction
    K = lru_cache(maxsize=4)(task.oracle.counted(partial(k_with_slopes, mixture), "value", "gradient"))
    ln_Q = task.oracle.counted(partial(ln_quotient, mixture), "value")
    loci = Loci(task, one_liquid_solutions(task))  # they begin at θ = 0, where y = x
    yield from loci.opening()
    while loci.waiting:
        start = loci.waiting.popleft()
        curve = _equations(K, reaction.nu, start.present)
        if not (first := loci.begin(curve, start)) or not first.point:
            continue
        yield first
        path = Tracker(curve, first.point, LONGEST_STEP, loci.limits)
        for segment in path:  # predict along the tangent, and correct by Newton's method
            yield loci.step(segment, _births(K, reaction.nu, segment, start.present))
            for point in _at_rest(segment, ln_Q, math.log(reaction.constant)):
                if loci.is_new(point.u):
                    yield loci.found(point.u)
        loci.end(path)
    return loci.ending()


def _equations(K: Ratios, nu: Vector, present: frozenset[int]) -> Curve:
    """xᵢ·Bᵢ = θνᵢ, where Bᵢ = Kᵢ − 1 + θν_T, and Σxᵢ = 1. For an inert component, one of xᵢ and Bᵢ is 0."""
    n, is_present = len(nu), np.isin(np.arange(len(nu)), list(present))

    def H(u: Vector) -> Vector:
        x, B = u[:n], K(*u[:-1], 1.0)[0] - 1 + u[-1] * nu.sum()
        return np.append(np.where(nu != 0, x * B - u[-1] * nu, np.where(is_present, B, x)), x.sum() - 1)

    def H_prime(u: Vector) -> Matrix:
        (k, slopes), of_x = K(*u[:-1], 1.0), np.eye(n, n + 2)
        B, of_B = k - 1 + u[-1] * nu.sum(), np.column_stack([slopes[:, :-1], np.full(n, nu.sum())])
        reacting = u[:n, None] * of_B + B[:, None] * of_x - np.outer(nu, np.eye(n + 2)[-1])
        return np.vstack([np.where(nu[:, None] != 0, reacting, np.where(is_present[:, None], of_B, of_x)), of_x.sum(0)])

    return Curve(H, H_prime, np.append(np.ones(n), [DEGREES, 1 / abs(nu).max()]))


def _births(K: Ratios, nu: Vector, segment: Segment, present: frozenset[int]) -> dict[int, PathPoint]:
    """Where the Bᵢ of an absent inert passes 0, a curve that includes it is born."""
    origin, end, curve = segment.advance.origin, segment.end, segment.advance.curve

    def B(i: int, point: PathPoint) -> float:
        return float(K(*point.x, 1.0)[0][i] - 1 + point.t * nu.sum())

    absent = sorted(set(range(len(nu))) - present)
    return {i: locate(curve, origin, end, partial(B, i)) for i in absent if B(i, origin) * B(i, end) < 0}


def _at_rest(segment: Segment, ln_Q: Callable[[Vector, Vector], float], ln_K: float) -> list[PathPoint]:
    """Where Q = K in this step. If Q turns back within it, each side of the turn is searched."""
    stops, curve = [segment.advance.origin, segment.end], segment.advance.curve

    def excess(point: PathPoint) -> float:
        return ln_Q(point.u, point.tangent) - ln_K

    def rise(point: PathPoint) -> float:
        ahead, behind = (point.u + size * point.tangent for size in (1e-6, -1e-6))
        return ln_Q(ahead, point.tangent) - ln_Q(behind, point.tangent)

    # At the edge the fractions that are 0 hide the slope, so it is taken a little way in.
    inner = [curve.point_at(u, stops[0].tangent) for u in curve.arc(stops[0], stops[1], np.array([1e-3, 1 - 1e-3]))]
    before, after = (
        near if near and stop.x[:-1].min() < 1e-6 else stop for stop, near in zip(stops, inner, strict=True)
    )
    if rise(before) * rise(after) < 0:
        stops.insert(1, locate(curve, before, after, rise))
    return [locate(curve, a, b, excess) for a, b in pairwise(stops) if (excess(a) < 0) != (excess(b) < 0)]


REACTIVE_AZEOTROPES = Method(
    name="reactive-azeotropes",
    title="Reactive azeotropes",
    solve=reactive_azeotropes,
    takes=Mixture,
    needs=(a_reaction,),
    tolerance_on="ratio",
    max_steps=5000,
    pseudocode=(
        Line("begin", "from each liquid that boils unchanged:"),
        Line("predict", "predict along the tangent", 1),
        Line("correct", "correct: Newton, to X = Y", 1),
        Line("check", "compare Q = Π(xᵢγᵢ)^νᵢ with K", 1),
        Line("locate", "where Q = K: an azeotrope", 1),
    ),
    explanation=Explanation(
        idea="A reacting liquid can boil for ever unchanged although its vapour $y$ differs from it, if the reaction "
        "makes up just what boiling takes. The reaction leaves $X_i = (\\nu_k x_i - \\nu_i x_k)/(\\nu_k - \\nu_T x_k)$ "
        "as it is, so the condition is $X = Y$. Such liquids form curves. Each is followed by arclength, to where the "
        "reaction's quotient $Q$ equals its equilibrium constant $K$.",
        guarantee="Each point found is in equilibrium with its vapour and with the reaction, and has $X = Y$. The "
        "curves do not depend on $K$, so the chart of $Q$ shows which values of $K$ give an azeotrope.",
        failure="A closed curve that meets no other is missed. It takes one reaction, with a $K$ that does not depend "
        "on the temperature, and one liquid: a point that fails the tangent-plane test is rejected.",
        reference="S. Ung and M. F. Doherty, Necessary and sufficient conditions for reactive azeotropes in "
        "multireaction mixtures (1995); M. J. Okasinski and M. F. Doherty, Thermodynamic behavior of reactive "
        "azeotropes (1997).",
    ),
)
