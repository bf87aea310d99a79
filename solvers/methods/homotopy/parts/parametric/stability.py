"""Stability along a branch, with the equations read as x′ = F(x): the eigenvalues of ∂F/∂x, and Hopf points."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from solvers.common.arrays import Vector
from solvers.common.records import Phase
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Task
from solvers.methods.homotopy.parts.continuation.branch_points import SpecialPoint
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint, correct
from solvers.methods.homotopy.parts.continuation.events import Segment, locate
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.parametric.diagram import BranchStep, Diagram
from solvers.numerics.analytic import Complexes
from solvers.problems.varied import VariedEquations

Stability = Literal["stable", "unstable", "neutral"]
HALVINGS = 8  # of a step, in the search for a crossing


def eigenvalues_at(curve: Curve, u: Vector) -> Complexes:
    """With the largest real part first. NaN where F has no Jacobian."""
    jacobian = curve.jacobian(u)[:, :-1]
    if not np.isfinite(jacobian).all():
        return np.full(len(jacobian), np.nan, dtype=complex)
    return np.sort(np.linalg.eigvals(jacobian).astype(complex))[::-1]


def sides_of(eigenvalues: Complexes) -> Vector:
    """−1 left of the imaginary axis, 1 right of it, and 0 within rounding of it."""
    noise = 1e-9 * abs(eigenvalues) + 1e-14 * abs(eigenvalues).max()
    return np.where(abs(eigenvalues.real) > noise, np.sign(eigenvalues.real), 0.0)


def stability_of(eigenvalues: Complexes) -> Stability:
    side = sides_of(eigenvalues).max()
    return "unstable" if side > 0 else "stable" if side < 0 else "neutral"


def matched(before: Complexes, after: Complexes) -> Complexes:
    """`after`, in the order in which its eigenvalues have moved least."""
    return after[linear_sum_assignment(np.nan_to_num(abs(before[:, None] - after)) ** 2)[1]]


@dataclass(frozen=True, kw_only=True)
class StabilityStep(BranchStep):
    eigenvalues: Complexes
    stretches: tuple[Stability, ...] = ()  # of the way here, cut at its special points
    frequencies: tuple[float, ...] = ()  # of its Hopf points

    def report(self) -> dict[str, Any]:
        pairs = np.column_stack([self.eigenvalues.real, self.eigenvalues.imag])
        return super().report() | {"stability": stability_of(self.eigenvalues), "eigenvalues": pairs}

    def special_points(self) -> list[dict[str, Any]]:
        frequencies, points = iter(self.frequencies), super().special_points()
        return [each | {"frequency": next(frequencies)} if each["kind"] == "hopf" else each for each in points]

    def remark(self) -> str:
        return ""

    def narrate(self, say: Voice) -> list[Phase]:
        *phases, last = super().narrate(say)
        lead, growing = self.eigenvalues[0], int((sides_of(self.eigenvalues) > 0).sum())
        real = number(lead.real * abs(sides_of(self.eigenvalues)[0]), 3)
        rightmost = f"are {real} ± {number(abs(lead.imag), 3)}i" if lead.imag else f"is {real}"
        verdict = {
            "stable": "it is stable",
            "unstable": f"with {growing} to the right of the axis, it is unstable",
            "neutral": "that is on the axis, so the eigenvalues do not decide stability",
        }[stability_of(self.eigenvalues)]
        told = f"The rightmost eigenvalue{'s' * bool(lead.imag)} {rightmost}: {verdict}."
        return [*phases, Phase(last.line, f"{last.sentence} {told}")]

    def _tell_of(self, special: SpecialPoint) -> str:
        if special.kind != "hopf":
            return super()._tell_of(special)
        return f"A complex pair has crossed the imaginary axis, at a Hopf point: {self.place(special.point.u)}."


class Spectrum(NamedTuple):
    point: PathPoint
    eigenvalues: Complexes


class StabilityDiagram(Diagram):
    def __init__(self, task: Task[VariedEquations]) -> None:
        super().__init__(task)
        self.hopf_points: list[PathPoint] = []

    def begin_branch(self, point: PathPoint) -> BranchStep:
        return StabilityStep(**vars(super().begin_branch(point)), eigenvalues=eigenvalues_at(self.curve, point.u))

    def step(self, path: Tracker, segment: Segment, news: str = "") -> BranchStep:
        step, curve, origin = super().step(path, segment, news), segment.advance.curve, segment.advance.origin
        first, last = (Spectrum(point, eigenvalues_at(curve, point.u)) for point in (origin, segment.end))
        frequencies, specials = [], list(step.specials)
        for point, frequency in hopf_points(curve, first, last):
            if all(curve.length(point.u - known.u) > 1e-7 for known in self.hopf_points):
                self.hopf_points.append(point)
                frequencies.append(frequency)
                specials.append(SpecialPoint("hopf", point))
        specials.sort(key=lambda special: float(curve.normal(origin.tangent) @ special.point.u))
        stops = [origin, *(special.point for special in specials), segment.end]
        middles = [_spectrum_between(curve, before, after, 0.5) or last for before, after in pairwise(stops)]
        return StabilityStep(
            **vars(replace(step, specials=tuple(specials))),
            eigenvalues=last.eigenvalues,
            stretches=tuple(stability_of(each.eigenvalues) for each in middles),
            frequencies=tuple(frequencies),
        )

    def special_points(self) -> str:
        return f"{super().special_points().replace(' and', ',')} and {counted(len(self.hopf_points), 'Hopf point')}"


def hopf_points(curve: Curve, first: Spectrum, last: Spectrum, depth: int = 0) -> list[tuple[PathPoint, float]]:
    """Each with its frequency. The eigenvalues themselves are followed, so a real pair ±λ is never taken for one."""
    before, after = first.eigenvalues, matched(first.eigenvalues, last.eigenvalues)
    has_crossed, is_complex = (sides_of(before) > 0) != (sides_of(after) > 0), (before.imag != 0) | (after.imag != 0)
    if depth == HALVINGS:
        found = (_crossing(curve, first, last, each) for each in before[has_crossed & (before.imag > 0)])
        return list(filter(None, found))
    if not (middle := _spectrum_between(curve, first.point, last.point, 0.5)):
        return []
    # A pair may also have crossed and come back, if its real part bends by much of its distance from the axis.
    reals = np.array([before.real, matched((before + after) / 2, middle.eigenvalues).real, after.real])
    is_off_axis = (sides_of(before) != 0) | (sides_of(after) != 0)
    may_return = is_off_axis & (abs(reals[0] - 2 * reals[1] + reals[2]) > abs(reals).min(axis=0))
    if has_crossed.sum() < 2 and not (is_complex & (has_crossed | may_return)).any():
        return []
    return hopf_points(curve, first, middle, depth + 1) + hopf_points(curve, middle, last, depth + 1)


def _crossing(curve: Curve, first: Spectrum, last: Spectrum, near: complex) -> tuple[PathPoint, float] | None:
    """None if the eigenvalue leaps over the axis, as at a kink, or only leaves it, as where energy is conserved."""

    def place_in(eigenvalues: Complexes) -> int:
        return int(np.nan_to_num(abs(eigenvalues - near), nan=np.inf).argmin())

    def followed(point: PathPoint) -> complex:
        eigenvalues = eigenvalues_at(curve, point.u)
        return complex(eigenvalues[place_in(eigenvalues)])

    point = locate(curve, first.point, last.point, lambda each: followed(each).real)
    if not abs((eigenvalue := followed(point)).real) < 1e-6 * eigenvalue.imag:
        return None
    for reach in curve.length(last.point.u - first.point.u) * np.array([0.1, 10, 100]):
        around = [correct(curve, point.u + way * reach * point.tangent, point.tangent).points[-1] for way in (-1, 1)]
        spectra = [eigenvalues_at(curve, u) for u in around]
        if np.prod([sides_of(each)[place_in(each)] for each in spectra]) < 0:
            return point, eigenvalue.imag
    return None


def _spectrum_between(curve: Curve, start: PathPoint, end: PathPoint, fraction: float) -> Spectrum | None:
    for share in (fraction, 0.8 * fraction):  # the first may be right on a branch point
        guess = curve.arc(start, end, np.array([share]))[0]
        if point := correct(curve, guess, start.tangent).arrival(start.tangent, is_exact=False):
            return Spectrum(point, eigenvalues_at(curve, point.u))
    return None
