"""Gauss–Newton with constraints: minimise ‖r + Jp‖² within the constraints' tangents, and judge the step by a merit.

It is sequential quadratic programming, with JᵀJ for the curvature of f.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.lapack import lstsq
from solvers.common.records import Ending, Halt, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.oracle import no_value_at
from solvers.methods.fitting.parts.conditioning import better_terms, blurred_terms
from solvers.methods.fitting.parts.endings import constrained_ending
from solvers.methods.fitting.parts.iterates import ROUNDING, Linearization
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel, Scaling, norm
from solvers.methods.fitting.parts.steps import ASK, MODEL, FitStep, Trial
from solvers.methods.fitting.parts.trust_region import Proposal
from solvers.numerics.backtracking import backtrack
from solvers.numerics.nearest import nearest_point, with_sides
from solvers.numerics.restoring import restored
from solvers.problems.fitting import Fit, a_sum_of_squares
from solvers.problems.regression.basis import Basis, or_one

SHORTEST = 2.0**-30
LEAST_DAMPING = 1e-12  # where the data leave a direction flat, the program still needs a minimiser


def constrained_gauss_newton(task: Task[Fit]) -> Steps[FitStep]:
    here = Constrained.at_start(task)  # θ, with r and J, and the constraints c with their Jacobian A
    lam, mu, damping = np.zeros(len(here.c)), np.zeros(len(here.c)), 0.0
    basis = better_terms(task)  # orthogonal ones, if those of a linear model are nearly parallel
    while True:
        aim = here.best_step(lam, 0.0, basis)  # the least ‖r + Jp‖² with c + Ap ≤ 0 or = 0, and its multipliers λ
        if aim is None:
            here = yield from _restore(here)
            continue
        if has_passed := here.is_feasible and here.is_negligible(aim):
            break
        aim = (damping and here.best_step(lam, damping, basis)) or aim
        lam = aim.multipliers
        mu = np.maximum(2 * abs(lam), (mu + 2 * abs(lam)) / 2)  # above |λ|, so that the merit falls along p
        t, there = _line_search(here, aim, mu)  # the first t of 1, ½, ¼, … at which f + μ·violations falls enough
        if not t:
            break
        yield ConstrainedStep.towards(here, aim, t, there)
        here, damping = there, damping / 10 if t == 1 else max(10 * damping, 1e-6) if t < 0.2 else damping
    yield ConstrainedStep.at(here, aim=aim, violation=here.violation)
    with task.oracle.uncounted():
        active = int(np.count_nonzero(aim.multipliers))
        return blurred_terms(task.problem, basis) or constrained_ending(here, active, has_passed)


class Aim(NamedTuple):
    model: QuadraticModel
    z: Vector
    multipliers: Vector

    @property
    def p(self) -> Vector:
        return self.model.step(self.z)

    @property
    def size(self) -> float:
        """p·Bp, which without constraints is the decrease that the model predicts."""
        return float(self.z @ (self.model.curvatures * self.z))


class Constrained(Linearization):
    @cached_property
    def c(self) -> Vector:
        ask = self.task.oracle.counted(lambda: [each.function.value(self.x) for each in self.task.problem.constraints])
        return np.array(ask())

    @cached_property
    def A(self) -> Matrix:
        ask = self.task.oracle.counted(lambda: [c.subgradient(self.x) for c, _ in self.task.problem.constraints])
        if not np.isfinite([*self.c, *(A := np.array(ask()).reshape(-1, len(self.x))).flat]).all():
            raise Halt(no_value_at(self.x, "A constraint, or its slope,"))
        return A

    @property
    def is_equality(self) -> NDArray[np.bool_]:
        return np.array([each.equality for each in self.task.problem.constraints], dtype=bool)

    @property
    def violations(self) -> Vector:
        return np.where(self.is_equality, abs(self.c), np.maximum(self.c, 0))

    @property
    def is_feasible(self) -> bool:
        """With room to spare, so that the answer does not lean on the allowance."""
        allowances = self.task.problem.allowances
        return bool(np.all(self.violations <= np.minimum(allowances, 1e-6 * allowances + 4 * self.blur_of_c)))

    @property
    def violation(self) -> float:
        return 0.0 if self.is_feasible else float(self.violations.max())

    @property
    def blur_of_c(self) -> Vector:
        return ROUNDING * abs(self.A) @ abs(self.x)

    def is_negligible(self, aim: Aim) -> bool:
        return aim.size <= self.task.tolerance**2 * self.f + self.noise

    def model_with(self, lam: Vector, damping: float, basis: Basis | None) -> QuadraticModel:
        """JᵀJ, and the upward part of the constraints' own curvature, weighted by their multipliers."""
        size, scale = len(self.x), or_one(self.sensitivities)
        hessian = self.task.oracle.counted(lambda c: np.nan_to_num(c.hessian(self.x), posinf=0, neginf=0))
        bends = [each * hessian(c) for each, (c, _) in zip(lam, self.task.problem.constraints, strict=True) if each]
        bend = sum(bends, np.zeros((size, size))) / 2
        if basis:  # in its terms JᵀJ is the identity
            values, axes = np.linalg.eigh(basis.change.T @ bend @ basis.change)
            g, curvatures = self.residuals @ basis.terms @ axes, 1 + np.maximum(values, 0) + damping
            return QuadraticModel(np.ones(size), basis.change @ axes, g, curvatures)
        values, axes = np.linalg.eigh(bend / np.outer(scale, scale))
        rows = np.sqrt(np.maximum(values, 0) + damping)[:, None] * axes.T * scale
        J, r = np.vstack([self.J, rows]), np.append(self.r, np.zeros(size))
        model = QuadraticModel.least_squares(r, J, Scaling(scale, np.ones(size, dtype=bool)))
        is_flat = len(model.g) < size or model.curvatures.min() < LEAST_DAMPING**2
        return self.model_with(lam, LEAST_DAMPING, None) if is_flat and damping < LEAST_DAMPING else model

    def best_step(self, lam: Vector, damping: float, basis: Basis | None) -> Aim | None:
        """In w = √B·(z − the model's minimiser), it is the point of a polyhedron that is nearest to 0."""
        model, count = self.model_with(lam, damping, basis), len(self.c)
        signed = np.vstack([np.eye(count), -np.eye(count)[self.is_equality]])  # an equality is two inequalities
        is_coarse = ~self.is_equality & (self.blur_of_c > self.task.problem.allowances / 10)
        inside = self.c + is_coarse * self.blur_of_c  # in large units, aim so far inside that rounding stays feasible
        normals, limits = with_sides(signed @ self.A, -signed @ inside, self.task.problem.box, self.x)
        root = np.sqrt(model.curvatures)
        faces = normals @ model.step(np.diag(1 / root)).T
        if (found := nearest_point(faces, limits - normals @ model.minimizer())) is None:
            return None
        z = model.newton_point + found.point / root
        if (active := found.weights > 0).any():  # that sum has lost digits, which the active constraints need
            lengths = np.linalg.norm(faces[active], axis=1)
            missed = (limits - normals @ model.step(z))[active]
            z += lstsq(faces[active] / lengths[:, None], missed / lengths) / root
        return Aim(model, z, 2 * found.weights[: len(signed)] @ signed)


def _line_search(here: Constrained, aim: Aim, mu: Vector) -> tuple[float, Constrained]:
    merit, noise = here.f + mu @ here.violations, here.noise + mu @ here.blur_of_c
    promised = mu @ here.violations - 2 * aim.model.g @ aim.z

    def attempt(t: float) -> tuple[float, Constrained] | None:
        there = here.moved_by(t * aim.p)
        falls = there.f + mu @ there.violations <= merit - 0.1 * t * promised + noise * (t == 1)
        return (t, there) if falls and np.any(there.x != here.x) and there.is_differentiable else None

    return backtrack(attempt, bool, SHORTEST).accepted or (0, here)


def _restore(here: Constrained) -> Generator[FitStep, None, Constrained]:
    """Where the tangents leave no room, go to a feasible point by Newton's steps on the constraints alone."""
    task = here.task
    yield ConstrainedStep.at(here, aim=None, violation=here.violation)
    if here.is_feasible:
        raise Halt(Ending(Status.STALLED, "Rounding hides the room that the constraints' tangents leave. Loosen one."))
    for start in (here.x, here.x + task.problem.scale.short_lengths / 10):
        if (x := task.oracle.counted(restored)(task.problem, start)) is not None and np.any(x != here.x):
            return Constrained(task, x).checked()
    message = (
        f"The constraints are violated by {number(here.violation, 3)}, and no point that meets them was found nearby. "
        "They may have no solution, or only one elsewhere: try another start."
    )
    raise Halt(Ending(Status.INFEASIBLE, message))


@dataclass(frozen=True, kw_only=True)
class ConstrainedStep(FitStep):
    multipliers: Vector | None  # none where the tangents leave no room
    violation: float

    @classmethod
    def at(cls, here: Linearization, **more: Any) -> "ConstrainedStep":
        aim = more.pop("aim")
        cosine = math.nan if aim is None else min(1.0, math.sqrt(aim.size / here.f)) if here.f else 0.0
        return cls(x=here.x, value=here.f, cosine=cosine, multipliers=aim and aim.multipliers, **more)

    @classmethod
    def towards(cls, here: Constrained, aim: Aim, t: float, there: Constrained) -> "ConstrainedStep":
        held = int(np.count_nonzero(aim.multipliers))
        reason = "Aim at the model's minimiser, which the constraints' tangents allow"
        if held:
            reason = f"Aim at the best point that the tangents allow, with {counted(held, 'constraint')} active"
        elif norm(aim.z - aim.model.newton_point):
            reason = "Aim at the best point that the box allows"
        reason += f", and go {number(t, 3)} of the way" * (t < 1)
        outcome = "lower, so move" if there.f < here.f else "no lower, but nearer to meeting the constraints, so move"
        predicted = float(np.square(here.r + here.J @ (there.x - here.x)).sum())
        route = np.array([0 * aim.z, aim.model.newton_point]) if held else None
        proposal = Proposal(aim.model, t * aim.z, reason, route, "step without constraints")
        trial = Trial(there.x, there.f, predicted, True, outcome)
        return cls.at(here, aim=aim, violation=here.violation, trial=trial, proposal=proposal)

    def narrate(self, say: Voice) -> list[Phase]:
        (line, asked), *rest = super().narrate(say)
        asked += f" A constraint is violated by {number(self.violation, 3)}." * bool(self.violation)
        if self.multipliers is None:
            asked += " The constraints' tangents leave no room, so look for a feasible point first."
        elif not rest and self.multipliers.any():
            asked += f" Loosening each constraint lowers f at the rate λ = {vector(abs(self.multipliers))}."
        return [Phase(line, asked), *rest]

    def report(self) -> dict[str, Any]:
        return {"cosine": self.cosine, "violation": self.violation, "multipliers": self.multipliers}


CONSTRAINED_GAUSS_NEWTON = Method(
    name="constrained-gauss-newton",
    title="Gauss–Newton with constraints",
    solve=constrained_gauss_newton,
    takes=Fit,
    needs=(a_sum_of_squares,),
    tolerance=1e-7,
    tolerance_on="ratio",
    pseudocode=(
        Line("repeat", "repeat until θ is feasible, and p is 0"),
        ASK,
        MODEL,
        Line("step", "p ← its minimiser with c + Ap ≤ 0", 1),
        Line("judge", "halve p until f + μ·violation falls", 1),
    ),
    explanation=Explanation(
        idea="Replace each residual and each constraint by its tangent. The best step is then where the smallest "
        "ellipse of the model touches the region that the tangents allow. A step may raise $f$ to meet a constraint, "
        "so it is judged by a merit function: $f$ plus a multiple of each violation.",
        guarantee="A linear model with linear constraints is fitted exactly, in one step. Otherwise, while the "
        "tangents leave room and the multipliers stay bounded, the steps gather only where the conditions of "
        "Karush, Kuhn and Tucker hold.",
        failure="It finds a local minimum only, and is slow when the residuals are large. Tangents of curved "
        "constraints may conflict though the constraints do not; it then looks for a feasible point nearby.",
        reference="K. Schittkowski, Solving constrained nonlinear least squares problems by a general purpose "
        "SQP-method (1988); S. P. Han, Journal of Optimization Theory and Applications 22 (1977).",
    ),
)
