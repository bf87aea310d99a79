"""Polynomial equations: their degrees, their roots gathered from the ends of the paths, and a step as it is told."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from solvers.common.records import Phase
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Task
from solvers.formula import Function
from solvers.methods.homotopy.parts.complex_paths.analytic import Analytic, Complexes, complex_vector, polished, size_of
from solvers.methods.homotopy.parts.complex_paths.endgame import AT_REST, Fate, Path
from solvers.problems import Equations
from solvers.problems.equations import SolvingStep

FATES = {"simple": "at a simple root", "singular": "at a singular root", "infinite": "at infinity", "lost": "lost"}
MOST_PATHS = 1000


class Root(NamedTuple):
    z: Complexes
    multiplicity: int  # the number of paths that end there


def singular_roots(paths: list[Path]) -> list[Root]:
    """Paths that make for the same point. Their mean at one stage is far nearer to it than any of them is."""
    groups: list[list[Path]] = []
    for path in sorted(paths, key=lambda path: -size_of(path.way_left())):
        for group in groups:
            leader = group[0]
            apart = size_of(leader.z + leader.way_left() - path.z - path.way_left())
            if apart <= size_of(leader.way_left()) / 2 + 3 * AT_REST:
                group.append(path)
                break
        else:
            groups.append([path])
    return [Root(_centre(group), len(group)) for group in groups]


def _centre(group: list[Path]) -> Complexes:
    """The mean at the stage where it had best settled: later, rounding spoils it. A path at rest stays where it is."""
    moving = [path for path in group if size_of(path.stages[-1].velocity) > AT_REST]
    last = min(len(path.stages) for path in moving) if moving else max(len(path.stages) for path in group)
    means = np.array([np.mean([path.stages[: k + 1][-1].z for path in group], axis=0) for k in range(last)])
    return means[1 + int(abs(np.diff(means, axis=0)).max(axis=1).argmin())] if len(group) > 1 else means[-1]


def gathered(paths: list[Path], tolerance: float) -> tuple[list[Root], list[str]]:
    """Each root once, and any reasons to doubt that these are all."""
    for path in paths:
        if path.fate == "moving":
            path.give_up()
    roots: list[Root] = []
    doubts, lost = [], sum(path.fate == "lost" for path in paths)
    for end in (path.z for path in paths if path.fate == "simple"):
        if any(size_of(end - root.z) <= 1e-11 * size_of(end) for root in roots):
            lost += 1  # two paths cannot end at one simple root, so one has jumped
        else:
            roots.append(Root(end, 1))
    for root in singular_roots([path for path in paths if path.fate == "singular"]):
        if root.multiplicity > 1:
            roots.append(root)
        elif (z := paths[0].simple_root_near(polished(paths[0].f, root.z), math.inf)) is not None:
            roots.append(Root(z, 1))  # it was slowed by a close neighbour
        else:  # an isolated singular root draws at least two paths
            doubts.append(f"The root near {complex_vector(root.z, 3)} seems to lie on a whole curve of roots.")
    if lost:
        doubts.append(f"Rounding lost {counted(lost, 'path')}, so roots may be missing. Try another seed, or rescale.")

    def tidied(root: Root) -> Root:
        least = size_of(root.z) if root.multiplicity == 1 else 1e3 * max(1.0, size_of(root.z))
        is_real = abs(root.z.imag).max() <= tolerance * least + 1e-30
        return root._replace(z=root.z.real.astype(complex)) if is_real else root

    return sorted(map(tidied, roots), key=lambda root: (*root.z.real.round(9), *root.z.imag)), doubts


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
            value, z = min(((size_of(f.values(z)), z) for z in among), key=lambda pair: pair[0])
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
        t = f"t = {number(-math.expm1(-self.p))}" if self.p < 8 else f"t = 1 − {number(math.exp(-self.p), 2)}"
        moved = f"{counted(len(self.trails), 'path')} moved on to {t}. The least ‖F‖ is {number(self.value, 3)}."
        ended = [f"{count} {FATES[fate]}" for fate, count in Counter(self.fates).items() if fate != "moving"]
        return [Phase("move", moved), *([Phase("end", f"Ended so far: {', '.join(ended)}.")] if ended else [])]


def roots_in_words(roots: list[Root] | tuple[Root, ...]) -> str:
    real = sum(not root.z.imag.any() for root in roots)
    multiple = [root for root in roots if root.multiplicity > 1]
    told = f"{counted(real, 'real root')} and {len(roots) - real} complex"
    if len(multiple) == 1:
        return f"{told}, of which {complex_vector(multiple[0].z.round(7))} counts {multiple[0].multiplicity} times"
    return f"{told}, of which {len(multiple)} are multiple" if multiple else told


def degree_of(function: Function) -> int | None:
    """As it is written: terms that cancel are counted. None if it is not written as a polynomial."""
    degrees: list[int] = []
    for step, varies in zip(function.tape.steps, function.varies, strict=True):
        parts = [degrees[i] for i in step.operands]
        last = (
            function.constant_parts[step.operands[-1]] if parts and not function.varies[step.operands[-1]] else math.nan
        )
        if not varies or step.kind == "name":
            degrees.append(int(varies))
        elif step.kind in ("add", "negate") or (step.kind == "divide" and math.isfinite(last)):
            degrees.append(max(parts))
        elif step.kind == "multiply":
            degrees.append(sum(parts))
        elif step.kind == "power" and last >= 0 and last.is_integer():
            degrees.append(parts[0] * int(last))
        else:
            return None
    return degrees[function.tape.result]


def polynomials(problem: Equations) -> str | None:
    paths = 1
    for place, degree in enumerate(map(degree_of, problem.functions), start=1):
        if degree is None:
            return f"is for polynomials, and equation {place} is not written as one"
        if degree == 0:
            return f"needs an unknown in each equation, and equation {place} has none"
        paths *= degree
    return f"follows at most {MOST_PATHS:,} paths, and these degrees multiply to more" if paths > MOST_PATHS else None
