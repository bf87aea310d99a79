"""The total-degree homotopy: every isolated root of polynomial equations, from the roots of xᵢ^dᵢ = 1."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.parts.analytic import Analytic, Complexes, size_of
from solvers.methods.homotopy.parts.complex_wording import complex_vector
from solvers.methods.homotopy.parts.degrees import degree_of, polynomials
from solvers.methods.homotopy.parts.endgame import Fate, Path
from solvers.methods.homotopy.parts.gathering import Root, gathered
from solvers.methods.homotopy.parts.start_system import TotalDegree
from solvers.problems import Equations
from solvers.problems.equations import SolvingStep

EVEN_STAGES = [-math.log1p(-k / 20) for k in range(1, 20)]  # in p = −log(1 − t)
LATE_STAGES = [k * math.log(10) for k in (1.6, 2, 2.5, *range(3, 16), *range(16, 40, 2), *range(40, 161, 4))]
FATES = {"simple": "at a simple root", "singular": "at a singular root", "infinite": "at infinity", "lost": "lost"}


@dataclass(frozen=True, kw_only=True)
class PathsStep(SolvingStep):
    """Its own point is that of the path on which ‖F‖ is least."""

    z: Complexes
    p: float
    trails: dict[int, Complexes]  # of the paths that moved, by their number
    fates: tuple[Fate, ...]
    gamma: Complexes
    roots: tuple[Root, ...] | None = None  # in the last step

    def report(self) -> dict[str, Any]:
        roots = [
            {"x": root.z.real, "x_imag": root.z.imag, "multiplicity": root.multiplicity} for root in self.roots or ()
        ]
        return {"t": -math.expm1(-self.p), "x_imag": self.z.imag} | ({} if self.roots is None else {"roots": roots})

    def narrate(self, say: Voice) -> list[Phase]:
        if not self.p:
            return [Phase("begin", f"At t = 0 the easy equations have {counted(len(self.fates), 'root')}, all known.")]
        if self.roots is not None:
            return [Phase("gather", f"At t = 1 the ends are gathered: {_census(self.roots)}.")]
        t = f"t = {number(-math.expm1(-self.p))}" if self.p < 8 else f"t = 1 − {number(math.exp(-self.p), 2)}"
        moved = f"{counted(len(self.trails), 'path')} moved on to {t}. The least ‖F‖ is {number(self.value, 3)}."
        ended = [f"{count} {FATES[fate]}" for fate, count in Counter(self.fates).items() if fate != "moving"]
        return [Phase("move", moved), *([Phase("end", f"Ended so far: {', '.join(ended)}.")] if ended else [])]


def total_degree(task: Task[Equations]) -> Steps[PathsStep]:
    degrees = [degree_of(function) or 1 for function in task.problem.functions]
    homotopy, watch = TotalDegree(Analytic(task.problem, task.oracle), degrees, task.random), Analytic(task.problem)
    if not np.all(np.isfinite(homotopy.sizes) & (homotopy.sizes > 0)):
        return Ending(Status.UNDEFINED, "An equation is 0 everywhere, or has no finite value. Mend or remove it.")
    unit_roots = [np.exp(2j * np.pi * np.arange(degree) / degree) for degree in degrees]
    paths = [Path(homotopy, np.array(z)) for z in product(*unit_roots)]

    def record(p: float, trails: dict[int, Complexes], among: list[Complexes], **more: Any) -> PathsStep:
        value, z = min(((size_of(watch.values(z)), z) for z in among), key=lambda pair: pair[0])
        return PathsStep(
            x=z.real,
            z=z,
            value=value,
            p=p,
            trails=trails,
            fates=tuple(path.fate for path in paths),
            gamma=homotopy.gamma,
            **more,
        )

    yield record(0.0, {k: path.z[None] for k, path in enumerate(paths)}, [path.z for path in paths])
    for p in (*EVEN_STAGES, *LATE_STAGES):
        trails = {k: path.go_to(p) for k, path in enumerate(paths) if path.fate == "moving"}
        if not trails:
            break
        for k, path in enumerate(paths):
            if path.fate == "moving" and p in LATE_STAGES:
                path.look_for_end()
                trails[k] = np.vstack([trails[k], path.z])
        yield record(p, trails, [paths[k].z for k in trails])

    roots, doubts = gathered(paths, task.tolerance)
    real = [root.z for root in roots if not root.z.imag.any()]
    among = real or [root.z for root in roots] or [path.z for path in paths]
    yield record(math.inf, {}, among, roots=tuple(roots), solutions=tuple(z.real for z in real))
    infinite = sum(path.fate == "infinite" for path in paths)
    told = f"The {counted(len(paths), 'path')} led to {_census(roots)}"
    told += f"; {infinite} went to infinity." if infinite else "."
    return Ending(Status.STALLED, f"{told} {doubts[0]}") if doubts else Ending(Status.CONVERGED, told)


def _census(roots: list[Root] | tuple[Root, ...]) -> str:
    real = sum(not root.z.imag.any() for root in roots)
    multiple = [root for root in roots if root.multiplicity > 1]
    told = f"{counted(real, 'real root')} and {len(roots) - real} complex"
    if len(multiple) == 1:
        return f"{told}, of which {complex_vector(multiple[0].z.round(7))} counts {multiple[0].multiplicity} times"
    return f"{told}, of which {len(multiple)} are multiple" if multiple else told


TOTAL_DEGREE = Method(
    name="total-degree",
    title="Total-degree homotopy",
    solve=total_degree,
    takes=Equations,
    needs=(polynomials,),
    tolerance=1e-8,
    max_steps=100,
    is_random=True,
    pseudocode=(
        Line("begin", "start at each root of G = xᵈ − 1"),
        Line("repeat", "while a path is moving"),
        Line("move", "raise t in t·F + (1 − t)·γ·G = 0", 1),
        Line("end", "end it at a root, or at infinity", 1),
        Line("gather", "gather the paths that meet"),
    ),
    explanation=Explanation(
        idea="Polynomials of degrees $d_1, \\dots, d_n$ have at most $d_1 \\cdots d_n$ isolated roots, and the easy "
        "system $x_i^{d_i} = 1$ has just that many. Bend it into the hard one and follow them all. A random complex "
        "factor $\\gamma$ steers the paths round every fold, so $t$ only ever rises.",
        guarantee="For almost every $\\gamma$ the paths never meet before $t = 1$, each isolated root ends as many "
        "paths as its multiplicity, and the rest go to infinity.",
        failure="The ends are judged in floating point, not proved: a root beyond $10^{12}$ is taken for infinity, and "
        "roots that are very close for one multiple root. The number of paths grows fast, and most may be wasted.",
        reference="A. Morgan, Solving Polynomial Systems Using Continuation for Engineering and Scientific Problems "
        "(1987); A. J. Sommese and C. W. Wampler, The Numerical Solution of Systems of Polynomials (2005).",
    ),
)
