"""Azeotropes of two liquids: test each solution for one liquid by its tangent plane, and restart if it fails."""

from collections.abc import Generator

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.parts.linear_algebra import norm, solve_or_none
from solvers.methods.homotopy.parts.mixtures.candidates import one_liquid_solutions
from solvers.methods.homotopy.parts.mixtures.equilibrium import ln_k
from solvers.methods.homotopy.parts.mixtures.tangent_plane import split, tangent_plane_test
from solvers.methods.homotopy.parts.mixtures.two_liquids import LiquidLog, LiquidStep, TieLine
from solvers.problems.mixtures.mixture import Mixture, no_reaction

MOST_NEWTON_STEPS = 30
MOST_SPLITS = 3
SOLVED = 1e-10


def heterogeneous_azeotropes(task: Task[Mixture]) -> Steps[LiquidStep]:
    mixture, oracle, candidates = task.problem, task.oracle, one_liquid_solutions(task)
    log = LiquidLog(task, candidates)
    yield log.begun()
    for point in candidates.points:
        z, celsius = point[:-1], point[-1]
        dip = tangent_plane_test(oracle, mixture, z, celsius)
        yield log.tested(point, dip)
        if not dip.splits:
            continue
        for _ in range(MOST_SPLITS):  # a pair may itself have a liquid below its tangent
            tie = TieLine(*split(oracle, mixture, z, celsius, dip.w), celsius)
            yield log.parted(tie)
            tie, is_solved = yield from _newton(task, tie, log)
            dip = tangent_plane_test(oracle, mixture, tie.liquids[0], tie.celsius)
            if not (is_solved and dip.splits) or tie.is_trivial:
                break
        yield log.judged(tie, is_solved, dip)
    return log.ending()


def _equations(liquid: Mixture, u: Matrix) -> Matrix:
    """Both liquids give one vapour, it is ψx¹ + (1 − ψ)x², and each sums to 1. A row of u is (ln x¹, ln x², ψ, T)."""
    (first, second), psi, celsius = np.hsplit(np.exp(u[:, :-2]), 2), u[:, -2:-1], u[:, -1:]
    ln_y, ln_other_y = (np.log(x) + ln_k(liquid, x, celsius) for x in (first, second))
    blend = psi * first + (1 - psi) * second
    return np.column_stack([ln_y - ln_other_y, blend / np.exp(ln_y) - 1, first.sum(axis=1) - 1, second.sum(axis=1) - 1])


def _newton(task: Task[Mixture], tie: TieLine, log: LiquidLog) -> Generator[LiquidStep, None, tuple[TieLine, bool]]:
    """With the step halved until the residual falls."""
    present = np.flatnonzero(tie.point[:-1])
    liquid = task.problem.of(present)

    def residual(u: Vector) -> Vector:
        return _equations(liquid, u[None])[0]

    def jacobian(u: Vector) -> Matrix:  # by the complex step
        return _equations(liquid, u + 1e-20j * np.eye(len(u))).imag.T / 1e-20

    F, F_prime = task.oracle.counted(residual, "value"), task.oracle.counted(jacobian, "gradient")
    u = np.append(np.log(tie.liquids[:, present]), [tie.psi, tie.celsius])
    for _ in range(MOST_NEWTON_STEPS):
        if norm(r := F(u)) <= SOLVED:
            return tie, True
        if (d := solve_or_none(F_prime(u), -r)) is None:
            break
        if not (size := next((size for size in 0.5 ** np.arange(20) if norm(F(u + size * d)) < norm(r)), 0)):
            break
        u, liquids = u + size * d, np.zeros_like(tie.liquids)
        liquids[:, present] = np.exp(u[:-2]).reshape(2, -1)
        tie = TieLine(liquids / liquids.sum(axis=1, keepdims=True), u[-2], u[-1])
        yield log.moved(tie)
    return tie, False


HETEROGENEOUS_AZEOTROPES = Method(
    name="heterogeneous-azeotropes",
    title="Azeotropes of two liquids",
    solve=heterogeneous_azeotropes,
    takes=Mixture,
    needs=(no_reaction,),
    tolerance_on="ratio",
    pseudocode=(
        Line("begin", "for each solution z for one liquid:"),
        Line("test", "if g stays above its tangent, keep z", 1),
        Line("split", "else split z into x¹ and x²", 1),
        Line("newton", "Newton, to y = ψx¹ + (1 − ψ)x²", 1),
        Line("judge", "keep y if x¹ ≠ x² and 0 < ψ < 1", 1),
    ),
    explanation=Explanation(
        idea="A liquid splits in two if that lowers its Gibbs energy of mixing $g$: if $g$ dips anywhere below its "
        "tangent plane. The two liquids then share a tangent, and boil into one vapour $y$. If $y$ is their own "
        "blend, boiling changes nothing, and that is a heterogeneous azeotrope.",
        guarantee="A dip below the tangent shows that a candidate is false. Each azeotrope that is kept solves the "
        "model's equations, and a search of all liquids has found none below its tangent.",
        failure="The search for a dip samples and descends, so it is no proof. An azeotrope of two liquids is missed "
        "if no false candidate leads to it. Three liquids are not sought. Wilson's model never splits: use NRTL or "
        "Margules.",
        reference="R. G. Chapman and S. P. Goodwin, A general algorithm for the calculation of azeotropes in fluid "
        "mixtures (1993); M. L. Michelsen, The isothermal flash problem (1982).",
    ),
)
