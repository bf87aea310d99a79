"""A linear model whose terms are nearly parallel is fitted in orthogonal ones, and the steps are translated back."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property, wraps
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Status, Steps
from solvers.common.wording import number
from solvers.core.method import Task
from solvers.methods.fitting.parts.endings import UNDETERMINED, is_negligible, unbeaten
from solvers.methods.fitting.parts.iterates import Iterate
from solvers.methods.fitting.parts.quadratic_model import norm
from solvers.methods.fitting.parts.steps import FitStep, LinearStep
from solvers.numerics.nearest import nearest_point
from solvers.problems.fitting import Fit
from solvers.problems.regression.basis import FLAT, Basis
from solvers.problems.regression.norms import OF_SQUARES

ILL_CONDITIONED = 1e-5  # the least singular value of the Jacobian, over the largest
LP_FLAT = 1e-8  # and the least that a linear program can see
SAMPLE = 1000  # rows, on which that is judged

Solve = Callable[..., Steps[Any]]


@dataclass(frozen=True, kw_only=True)
class OrthogonalFit(Fit):
    """The same fit in other parameters q, with θ = basis.change·q."""

    basis: Basis
    offsets: Vector  # the residuals at θ = 0

    def residual(self, x: Vector) -> Vector:
        return self.offsets + self.basis.terms @ x

    def jacobian(self, x: Vector) -> Matrix:
        return self.basis.terms

    @cached_property
    def faces(self) -> tuple[Matrix, Vector]:
        normals, limits = super().faces
        return normals @ self.basis.change, limits


def well_conditioned(solve: Solve) -> Solve:
    """It also holds the first step to the clock: on a long table that one step can take many seconds."""

    @wraps(solve)
    def run(task: Task[Fit], **options: Any) -> Steps[FitStep | LinearStep]:
        problem, oracle, has_begun = task.problem, task.oracle, False
        with oracle.uncounted():  # the terms of a linear model are its data, and the same at every point
            first = problem.objective.value(problem.start)
            spectrum = _spectrum(problem, 0.0) if problem.objective.is_linear else np.ones(1)
        is_ill = spectrum[-1] < ILL_CONDITIONED <= spectrum[0]
        steps = _in_orthogonal_terms(solve, task, options) if is_ill and not problem.box else solve(task, **options)
        oracle.enforce_deadline()
        try:
            yield next(steps)
            has_begun = True
            ending = yield from steps
        except Halt as halt:
            if not has_begun and halt.ending.status is Status.BUDGET:
                x, is_l2 = problem.start, problem.objective.norm in OF_SQUARES
                yield FitStep(x=x, value=first, cosine=np.nan) if is_l2 else LinearStep(x=x, value=first, slope=np.nan)
            raise
        if is_ill and problem.box and ending.status is Status.CONVERGED:
            with oracle.uncounted():
                return _lost_terms(problem, spectrum, FLAT if problem.objective.norm == "l2" else LP_FLAT) or ending
        return ending

    return run


def better_terms(task: Task[Fit]) -> Basis | None:
    """For a method that keeps the parameters as typed, since its constraints are stated in them."""
    problem = task.problem
    with task.oracle.uncounted():
        if not problem.objective.is_linear or not _spectrum(problem, 0.0)[-1] < ILL_CONDITIONED:
            return None
        if not np.isfinite(problem.jacobian(problem.start)).all():
            return None
    basis = task.oracle.counted(Basis.at, "gradient")(problem.objective, problem.start, task.oracle.check_budget)
    return basis if basis.rank == problem.size else None


def onto_faces(problem: Fit, basis: Basis, x: Vector) -> Vector:
    """The parameters within the linear constraints whose model is nearest to that at x. Failing those, x."""
    normals, limits = problem.faces
    found = nearest_point(normals @ basis.change, limits - normals @ x)
    return x if found is None else x + basis.change @ found.point


def blurred_terms(problem: Fit, basis: Basis | None) -> Ending | None:
    if not problem.objective.is_linear:
        return None
    spectrum = basis.spectrum if basis else _spectrum(problem, 0.0)
    return _lost_terms(problem, spectrum, 1e-9 if spectrum[-1] > 1e-12 else ILL_CONDITIONED)


def _spectrum(problem: Fit, centre: Vector | float) -> Vector:
    misfit = problem.objective
    terms = misfit.model.jacobian(problem.start, misfit.inputs[misfit.sample(SAMPLE)] - centre)
    return Basis(terms).spectrum if np.isfinite(terms).all() else np.zeros(1)


def _lost_terms(problem: Fit, spectrum: Vector, flat: float) -> Ending | None:
    """Terms that only rounding makes alike: with centred inputs they would differ."""
    if np.sum(_spectrum(problem, problem.objective.centre) > 100 * flat) <= np.sum(spectrum > flat):
        return None
    message = "In double precision the model's terms cannot be told apart, so a better fit may exist."
    return Ending(Status.STALLED, message + problem.centring_advice)


def _in_orthogonal_terms(solve: Solve, task: Task[Fit], options: dict[str, Any]) -> Steps[FitStep | LinearStep]:
    problem, start = task.problem, Iterate.at_start(task)
    basis = task.oracle.counted(Basis.at, "gradient")(problem.objective, problem.start, task.oracle.check_budget)
    if problem.constraints and basis.rank < problem.size:  # a move that the data cannot see may be needed to keep them
        return (yield from solve(task, **options))
    offsets = Iterate(task, 0 * start.x).residuals
    same = {field.name: getattr(problem, field.name) for field in fields(Fit)}
    same["start"] = (start.residuals - offsets) @ basis.terms
    twin = OrthogonalFit(**same, basis=basis, offsets=offsets)
    points = {twin.start.tobytes(): (start.x, start.f)}

    def translated(q: Vector) -> tuple[Vector, float]:
        """θ and f. Iterative refinement takes out what rounding in the change of basis puts in."""
        if q.tobytes() not in points:
            wanted, tries = twin.residual(q), [Iterate(task, basis.change @ q)]
            for _ in range(2):
                tries.append(Iterate(task, tries[-1].x + basis.change @ ((wanted - tries[-1].residuals) @ basis.terms)))
            best = min(tries, key=lambda each: norm(each.residuals - wanted))
            if problem.constraints and not problem.is_feasible(best.x):
                best = Iterate(task, onto_faces(problem, basis, best.x))
            points[q.tobytes()] = best.x, best.f
        return points[q.tobytes()]

    steps = solve(replace(task, problem=twin), **options)
    try:
        while True:
            step = next(steps)
            yield step.translated(translated, basis.change)
    except StopIteration as stop:
        if stop.value.status is not Status.CONVERGED:
            return stop.value
    with task.oracle.uncounted():
        return _ending(problem, basis, step.value, translated(step.x)[1])


def _ending(problem: Fit, basis: Basis, least: float, held: float) -> Ending:
    found, quantity = "With the model's terms centred and made orthogonal, the", problem.norm.quantity
    if not is_negligible(problem.objective, abs(held - least), least):
        return Ending(
            Status.STALLED,
            f"{found} best fit's {quantity} is {number(least, 6)}. But the parameters cannot hold that fit in double "
            f"precision: rounded, they give {number(held, 6)}.{problem.centring_advice or ' Use fewer terms.'}",
        )
    if lost := _lost_terms(problem, basis.spectrum, FLAT):
        return lost
    warning = UNDETERMINED if basis.rank < problem.size else unbeaten(problem)
    return Ending(Status.CONVERGED, f"{found} test has passed: the {quantity} is {number(held, 6)}. {warning}")
