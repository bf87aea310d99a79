"""The total-degree homotopy: every isolated root of polynomial equations, from the roots of xᵢ^dᵢ = 1."""

import math
from functools import partial
from itertools import product

import numpy as np

from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.parts.complex_paths.homotopy import ComplexHomotopy
from solvers.methods.homotopy.parts.polynomials.degrees import degree_of, horizon_of, polynomials
from solvers.methods.homotopy.parts.polynomials.path import Path, lose_duplicates
from solvers.methods.homotopy.parts.polynomials.precision import Polynomials
from solvers.methods.homotopy.parts.polynomials.roots import PathsStep, gathered, roots_in_words
from solvers.numerics.analytic import Complexes
from solvers.problems import Equations

EVEN_STAGES = [-math.log1p(-k / 20) for k in range(1, 20)]  # in p = −log(1 − t)
LATE_STAGES = [k * math.log(10) for k in (1.6, 2, 2.5, *range(3, 9), *(round(10 * 1.4**k) for k in range(28)))]


def total_degree(task: Task[Equations]) -> Steps[PathsStep]:
    """Follow H = t·F(z) + (1 − t)·γ·(zᵈ − 1) = 0 from every root of zᵈ = 1. We write s = 1 − t, and p = −log s."""
    F, d = Polynomials(task.problem, task.oracle), np.array([degree_of(each) or 1 for each in task.problem.functions])
    sizes = np.max([abs(F.values(z)) for z in np.exp(2j * np.pi * task.random.random((8, len(d))))], axis=0)
    if not np.all(np.isfinite(sizes) & (sizes > 0)):
        return Ending(Status.UNDEFINED, "An equation is 0 everywhere, or has no finite value. Mend or remove it.")
    gamma = np.exp(2j * np.pi * task.random.random(len(d))) * sizes / 2  # random, and of the size of its equation

    def H(z: Complexes, s: complex) -> Complexes:
        return F.values(z) * (1 - s) + gamma * (z**d - 1) * s

    def H_prime(z: Complexes, s: complex) -> tuple[Complexes, Complexes]:
        return F.jacobian(z) * (1 - s) + np.diag(gamma * (d * z ** (d - 1)) * s), gamma * (z**d - 1) - F.values(z)

    starts, horizon = product(*(np.exp(2j * np.pi * np.arange(k) / k) for k in d)), horizon_of(task.problem)
    paths = [Path(ComplexHomotopy(H, H_prime), F, np.array(z), horizon) for z in starts]
    record = partial(PathsStep.of, task, paths, gamma=gamma, is_answer=False)
    yield record([path.point for path in paths], p=0.0, trails={k: path.point[None] for k, path in enumerate(paths)})
    for p in (*EVEN_STAGES, *LATE_STAGES):
        if not (trails := {k: path.go_to(p) for k, path in enumerate(paths) if path.fate == "moving"}):
            break
        lose_duplicates(paths)
        for k in (k for k in trails if paths[k].fate == "moving" and p in LATE_STAGES):
            paths[k].look_for_end()  # the endgame: at a simple root, or at rest at a singular one?
            trails[k] = np.vstack([trails[k], paths[k].point])
        yield record([paths[k].point for k in trails], p=p, trails=trails)

    roots, doubts = gathered(F, paths, task.tolerance)  # paths that end together make a multiple root
    real = [root.z for root in roots if not root.z.imag.any()]
    among = real or [root.z for root in roots] or [path.point for path in paths]
    yield record(
        among, p=math.inf, trails={}, roots=tuple(roots), solutions=tuple(z.real for z in real), is_answer=bool(roots)
    )
    far = [math.floor(math.log10(abs(path.point).max())) for path in paths if path.fate == "infinite"]
    told = f"The {counted(len(paths), 'path')} led to {roots_in_words(roots)}"
    told += f"; {len(far)} grew beyond {number(10.0 ** min(far))}, which is taken for infinity." if far else "."
    return Ending(Status.STALLED, f"{told} {doubts[0]}") if doubts else Ending(Status.CONVERGED, told)


TOTAL_DEGREE = Method(
    name="total-degree",
    title="Total-degree homotopy",
    solve=total_degree,
    takes=Equations,
    needs=(polynomials,),
    tolerance=1e-14,
    tolerance_on="ratio",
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
        failure="The ends are computed, not proved: a root beyond the size that the message names "
        "is taken for infinity, and roots that share 15 digits for one multiple root. Paths "
        "to those ends need more digits than a float has, and are slow. The number of paths grows fast, "
        "and most may be wasted.",
        reference="A. Morgan, Solving Polynomial Systems Using Continuation for Engineering and Scientific Problems "
        "(1987); A. J. Sommese and C. W. Wampler, The Numerical Solution of Systems of Polynomials (2005).",
    ),
)
