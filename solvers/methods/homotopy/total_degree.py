"""The total-degree homotopy: every isolated root of polynomial equations, from the roots of xᵢ^dᵢ = 1."""

import math
from functools import partial
from itertools import product

import numpy as np

from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import counted
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.parts.complex_paths.analytic import Analytic, Complexes, ComplexHomotopy
from solvers.methods.homotopy.parts.complex_paths.endgame import Path
from solvers.methods.homotopy.parts.complex_paths.roots import (
    PathsStep,
    degree_of,
    gathered,
    polynomials,
    roots_in_words,
)
from solvers.problems import Equations

EVEN_STAGES = [-math.log1p(-k / 20) for k in range(1, 20)]  # in p = −log(1 − t)
LATE_STAGES = [k * math.log(10) for k in (1.6, 2, 2.5, *range(3, 16), *range(16, 40, 2), *range(40, 161, 4))]


def total_degree(task: Task[Equations]) -> Steps[PathsStep]:
    """Follow H = t·F(z) + (1 − t)·γ·(zᵈ − 1) = 0 from every root of zᵈ = 1. We write s = 1 − t, and p = −log s."""
    F, d = Analytic(task.problem, task.oracle), np.array([degree_of(each) or 1 for each in task.problem.functions])
    sizes = np.max([abs(F.values(z)) for z in np.exp(2j * np.pi * task.random.random((8, len(d))))], axis=0)
    if not np.all(np.isfinite(sizes) & (sizes > 0)):
        return Ending(Status.UNDEFINED, "An equation is 0 everywhere, or has no finite value. Mend or remove it.")
    gamma = np.exp(2j * np.pi * task.random.random(len(d))) * sizes / 2  # random, and of the size of F

    def H(z: Complexes, s: complex) -> Complexes:
        return (1 - s) * F.values(z) + s * gamma * (z**d - 1)

    def H_prime(z: Complexes, s: complex) -> tuple[Complexes, Complexes]:
        return (1 - s) * F.jacobian(z) + np.diag(s * gamma * d * z ** (d - 1)), gamma * (z**d - 1) - F.values(z)

    starts = product(*(np.exp(2j * np.pi * np.arange(degree) / degree) for degree in d))
    paths = [Path(ComplexHomotopy(H, H_prime), F, np.array(z)) for z in starts]
    record = partial(PathsStep.of, task, paths, gamma=gamma)
    yield record([path.z for path in paths], p=0.0, trails={k: path.z[None] for k, path in enumerate(paths)})
    for p in (*EVEN_STAGES, *LATE_STAGES):
        if not (trails := {k: path.go_to(p) for k, path in enumerate(paths) if path.fate == "moving"}):
            break
        for k in (k for k in trails if paths[k].fate == "moving" and p in LATE_STAGES):
            paths[k].look_for_end()  # the endgame: at a root, or at infinity?
            trails[k] = np.vstack([trails[k], paths[k].z])
        yield record([paths[k].z for k in trails], p=p, trails=trails)

    roots, doubts = gathered(paths, task.tolerance)
    real = [root.z for root in roots if not root.z.imag.any()]
    among = real or [root.z for root in roots] or [path.z for path in paths]
    yield record(among, p=math.inf, trails={}, roots=tuple(roots), solutions=tuple(z.real for z in real))
    infinite = sum(path.fate == "infinite" for path in paths)
    told = f"The {counted(len(paths), 'path')} led to {roots_in_words(roots)}"
    told += f"; {infinite} went to infinity." if infinite else "."
    return Ending(Status.STALLED, f"{told} {doubts[0]}") if doubts else Ending(Status.CONVERGED, told)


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
