"""From the ends of the total-degree paths to the roots, each once; and a step, as it is recorded and told."""

import math
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from solvers.common.records import Phase
from solvers.common.wording import SUPERSCRIPTS, Voice, counted, number
from solvers.core.method import Task
from solvers.methods.homotopy.parts.polynomials.path import Fate, Path
from solvers.methods.homotopy.parts.polynomials.precision import (
    Polynomials,
    Precise,
    relative,
    solve_scaled,
    with_digits,
)
from solvers.numerics.analytic import Analytic, Complexes, complex_vector, size_of
from solvers.problems import Equations
from solvers.problems.equations import SolvingStep

FATES = {"simple": "at a simple root", "singular": "at a singular root", "infinite": "at infinity", "lost": "lost"}
SAME_ROOT = 1e-11  # the relative distance within which singular ends are one root


class Root(NamedTuple):
    z: Complexes
    multiplicity: int  # the number of paths that end there


def gathered(F: Polynomials, paths: list[Path], tolerance: float) -> tuple[list[Root], list[str]]:
    """Each isolated root once, and any reasons to doubt that these are all."""
    groups: list[list[Path]] = []
    for path in (path for path in paths if path.fate in ("simple", "singular")):
        firsts = np.array([group[0].point for group in groups]).reshape(-1, len(path.z))
        near = np.flatnonzero((abs(firsts - path.point) <= SAME_ROOT * abs(path.point)).all(axis=1))
        group = next((groups[k] for k in near if "singular" in (path.fate, groups[k][0].fate)), None)
        if group:
            group.append(path)
        elif any(all(abs(groups[k][0].z - path.z) <= 1e-30 * abs(path.z)) for k in near):
            path.fate = "lost"  # two paths cannot end at one simple root, so one has jumped
        else:
            groups.append([path])
    roots, doubts = [], []
    for group in groups:
        z = np.mean([path.point for path in group], axis=0)
        dust = max(tolerance, SAME_ROOT * (group[0].fate == "singular")) * abs(z)
        z = z.real * (abs(z.real) > SAME_ROOT * abs(z) * (len(group) > 1)) + 1j * z.imag * (abs(z.imag) > dust)
        # An isolated singular root draws at least two paths.
        if group[0].fate == "singular" and (len(group) == 1 or _lies_on_curve(F, z, len(group)) or _is_embedded(F, z)):
            doubts.append(f"The root near {complex_vector(z, 3)} seems to lie on a whole curve of roots.")
        else:
            roots.append(Root(z, len(group)))
    if lost := sum(path.fate in ("lost", "moving") for path in paths):
        doubts.insert(
            0, f"{counted(lost, 'path')} could not be followed to the end, so roots may be missing. Try another seed."
        )
    return sorted(roots, key=lambda root: [float(f"{part:.12g}") for part in (*root.z.real, *root.z.imag)]), doubts


def _lies_on_curve(F: Polynomials, root: Complexes, multiplicity: int) -> bool:
    """From close by, Gauss and Newton's method creeps back to an isolated root, but stops elsewhere on a curve."""
    n, sizes = len(root), np.where(root != 0, abs(root), 1e-30)
    z = with_digits(root, 800) + 1e-9 * sizes * np.exp(1j * np.arange(1, n + 1))
    with suppress(ArithmeticError):
        for _ in range(40 if n > 1 else 0):
            J = F.jacobian(z) * sizes
            rows = abs(J).max(axis=1)
            J, r = J / rows[:, None], F.values(z) / rows
            d = solve_scaled(J.conj().T @ J + 1e-300 * np.eye(n), -J.conj().T @ r, np.ones(n)) * sizes
            if (distance := relative((z := z + d) - root, sizes)) < 1e-12:
                return False
            if relative(d, sizes) < 0.01 * distance / multiplicity:
                return True
    return False


def _is_embedded(F: Polynomials, root: Complexes) -> bool:
    """A singular point of a curve attracts that method too. But a plane that passes close by cuts the curve."""
    n, sizes = len(root), np.where(root != 0, abs(root), max(1.0, abs(root).max()))

    def cut(z: Precise, normal: Complexes, within: float) -> Precise | None:
        """A root on the plane, by Gauss and Newton's method from z."""
        with suppress(ArithmeticError, np.linalg.LinAlgError):
            for _ in range(15):
                J = F.jacobian(z) * sizes
                rows = abs(J).max(axis=1)
                r = np.append(F.values(z) / rows, normal @ ((z - root) / sizes) - 0.03)
                if abs(r).max() < within:
                    return z
                J = np.vstack([J / rows[:, None], normal])
                z = z + solve_scaled(J.conj().T @ J + within**2 * np.eye(n), -J.conj().T @ r, np.ones(n)) * sizes
        return None

    for normal in np.exp(2j * np.pi * np.random.default_rng(0).random((12 if n > 1 else 0, n))):
        near = cut(root + 0.03 / n * sizes * normal.conj(), normal, 1e-9)
        if near is not None:
            return cut(with_digits(near, 300), normal, 1e-80) is not None
    return False


@dataclass(frozen=True, kw_only=True)
class PathsStep(SolvingStep):
    """Its own point is that of the path on which ‖F‖ is least."""

    z: Complexes
    p: float
    trails: dict[int, Complexes]  # of the paths that moved, by their number
    fates: tuple[Fate, ...]
    gamma: Complexes
    roots: tuple[Root, ...] | None = None  # in the last step

    @classmethod
    def of(cls, task: Task[Equations], paths: list[Path], among: list[Complexes], **fields: Any) -> Self:
        with task.oracle.uncounted():
            f = Analytic(task.problem)
            value, z = min(
                ((np.nan_to_num(size_of(f.values(z)), nan=np.inf), z) for z in among), key=lambda pair: pair[0]
            )
        return cls(x=z.real, z=z, value=value, fates=tuple(path.fate for path in paths), **fields)

    def report(self) -> dict[str, Any]:
        roots = [
            {"x": root.z.real, "x_imag": root.z.imag, "multiplicity": root.multiplicity} for root in self.roots or ()
        ]
        return {"t": -math.expm1(-self.p), "x_imag": self.z.imag} | ({} if self.roots is None else {"roots": roots})

    def narrate(self, say: Voice) -> list[Phase]:
        if not self.p:
            return [Phase("begin", f"At t = 0 the easy equations have {counted(len(self.fates), 'root')}, all known.")]
        if self.roots is not None:
            return [Phase("gather", f"At t = 1 the ends are gathered: {roots_in_words(self.roots)}.")]
        t = f"t = {number(-math.expm1(-self.p))}" if self.p < 8 else f"t = 1 − {_power_of_e(-self.p)}"
        moved = f"{counted(len(self.trails), 'path')} moved on to {t}. The least ‖F‖ is {number(self.value, 3)}."
        ended = [f"{count} {FATES[fate]}" for fate, count in Counter(self.fates).items() if fate != "moving"]
        return [Phase("move", moved), *([Phase("end", f"Ended so far: {', '.join(ended)}.")] if ended else [])]


def _power_of_e(p: float) -> str:
    return number(math.exp(p), 2) if p > -700 else "10" + str(round(p / math.log(10))).translate(SUPERSCRIPTS)


def roots_in_words(roots: list[Root] | tuple[Root, ...]) -> str:
    real = sum(not root.z.imag.any() for root in roots)
    multiple = [root for root in roots if root.multiplicity > 1]
    told = f"{counted(real, 'real root')} and {len(roots) - real} complex"
    if len(multiple) == 1:
        return f"{told}, of which the root {complex_vector(multiple[0].z)} counts {multiple[0].multiplicity} times"
    return f"{told}, of which {len(multiple)} are multiple" if multiple else told
