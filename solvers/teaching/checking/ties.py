"""Where a method leaves a choice of the next point, the choice that is nearest to the student's."""

from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.optimize import linprog

from solvers.common.arrays import Matrix, Vector
from solvers.methods.smooth.parts.line_search import LineSearch, Trial, Wolfe
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.feasible import FeasibleSet
from solvers.problems import Optimization
from solvers.teaching.checking.steering import Lane


def nearest_choice(lane: Lane, k: int, x: Vector, allowance: Vector, doubt: float) -> Vector:
    """`doubt` is the rounding in the student's earlier points, which can make a tie of a near one."""
    own, problem = lane.proposal(k), lane.result.problem
    if not k or not isinstance(problem, Optimization) or (abs(own - x) <= 1e-3 * allowance).all():
        return own
    searched = _along_the_line if isinstance(getattr(lane.steps[k - 1], "search", None), LineSearch) else None
    rule = RULES.get(lane.result.method.name, searched)
    others = rule(lane, problem, k, x, allowance, doubt) if rule else []
    return min([own, *others], key=lambda z: round(float((abs(z - x) / allowance).max()), 2))


def tied_choices(lane: Lane, k: int) -> list[Vector]:
    """The other lowest teeth, or the far ends of a linear program's set of solutions."""
    own, problem, rule = lane.proposal(k), lane.result.problem, RULES.get(lane.result.method.name)
    if rule is None or not isinstance(problem, Optimization):
        return []
    reach = problem.box.widths if problem.box else np.full(own.size, 1e3 * (abs(own).max() or 1.0))
    choices = [own]
    for signs in product((-1, 1), repeat=min(own.size, 3)):
        for x in rule(lane, problem, k, own + reach * np.resize(signs, own.size), reach, 0.0):
            if all((abs(x - each) > 1e-7 * reach).any() for each in choices):
                choices.append(x)
    return choices[1:]


def teeth(lane: Lane, k: int) -> Matrix:
    """Before step k, a row for each tooth of the saw: a, f(a), b, f(b), and its tip z and height."""
    known = np.array(sorted({(step.x[0], step.value) for step in lane.steps[:k]}))
    (a, fa), (b, fb), K = known[:-1].T, known[1:].T, lane.steps[k - 1].constant
    return np.column_stack([a, fa, b, fb, (a + b) / 2 + (fa - fb) / (2 * K), (fa + fb) / 2 - K * (b - a) / 2])


def is_at_a_tip(lane: Lane, k: int) -> bool:
    tip = getattr(lane.steps[k - 1], "tip", None)
    return k > 1 and tip is not None and np.allclose(tip.x, lane.proposal(k), rtol=1e-12, atol=0)


def _lowest_teeth(
    lane: Lane, problem: Optimization, k: int, x: Vector, allowance: Vector, doubt: float
) -> list[Vector]:
    """The two teeth beside a new point are always equally low."""
    if not is_at_a_tip(lane, k):
        return []
    *_, tips, heights = teeth(lane, k).T
    slope = lane.steps[k - 1].constant
    slack = slope * (doubt + 1e-12 * problem.bounds.widths[0]) + 1e-14 * abs(heights).max()
    return list(tips[heights <= heights.min() + slack, None])


def cuts_before(lane: Lane, k: int) -> Cuts:
    gone = [cut for step in lane.steps[: k - 1] for cut in step.dropped]
    kept: list[Cut] = [cut for step in lane.steps[:k] for cut in step.answer.cuts if cut not in gone]
    return Cuts(lane.result.problem.size, kept)


def _lowest_face(lane: Lane, problem: Optimization, k: int, x: Vector, allowance: Vector, doubt: float) -> list[Vector]:
    """Of all the solutions of Kelley's linear program, the nearest."""
    if lane.result.settings.get("exact"):
        return []
    cuts, own = cuts_before(lane, k), lane.proposal(k)
    return _nearest_within(problem, Cuts(problem.size, [*cuts, *FeasibleSet(problem).linear]), own, cuts.model(own), x)


def _nearest_within(problem: Optimization, cuts: Cuts, own: Vector, level: float, x: Vector) -> list[Vector]:
    """In the 1-norm, where f's cuts are at most `level`. The unknowns are the move from `own`, and its misses."""
    n, box = problem.size, problem.box
    units = box.widths if box else np.full(n, abs(x - own).max() or 1.0)
    slopes, room = cuts.slopes * units, np.maximum(np.where(cuts.are_feasibility, 0, level) - cuts.heights(own), 0)
    sizes, aim, one = np.maximum(abs(slopes).sum(axis=1), 1e-300), (x - own) / units, np.eye(n)
    rows = np.block([[slopes / sizes[:, None], 0 * slopes], [one, -one], [-one, -one]])
    sides = np.column_stack([box.low - own, box.high - own]) / units[:, None] if box else [(None, None)] * n
    limits = np.concatenate([room / sizes, aim, -aim])
    found = linprog(np.repeat([0, 1], n), rows, limits, bounds=[*sides, *[(0, None)] * n])
    return [(box.project if box else np.asarray)(own + found.x[:n] * units)] if found.success else []


def _lowest_vertices(
    lane: Lane, problem: Optimization, k: int, x: Vector, allowance: Vector, doubt: float
) -> list[Vector]:
    """Frank and Wolfe's step, towards any solution of its linear program."""
    step, feasible = lane.steps[k - 1], FeasibleSet(problem)
    if feasible.curved:
        return []
    cuts = Cuts(problem.size, [Cut(step.vertex, 0.0, step.gradient), *feasible.linear])
    vertices = _nearest_within(problem, cuts, step.vertex, 0.0, step.x + (x - step.x) / step.share)
    return [step.x + step.share * (vertex - step.x) for vertex in vertices]


def _along_the_line(
    lane: Lane, problem: Optimization, k: int, x: Vector, allowance: Vector, doubt: float
) -> list[Vector]:
    """Any step that meets Wolfe's conditions, as that of an exact search does."""
    search, settings, f = lane.steps[k - 1].search, lane.result.settings, problem.objective
    if not settings.keys() >= {"decrease", "curvature", "wolfe"}:
        return []
    wolfe, ray = Wolfe.of(**settings), search.ray
    weights = ray.unit * (allowance.min() / allowance) ** 2
    aim, reach = (x - ray.x) @ weights / (ray.unit @ weights), abs(ray.unit) @ allowance
    choices = []
    for length in aim + reach * np.linspace(-0.8, 0.8, 9):
        trial = Trial(length, f.value(z := ray.point(length)), float(f.subgradient(z) @ ray.unit))
        if length > 0 and wolfe.falls_enough(search.start, trial) and wolfe.flattens_enough(search.start, trial):
            choices.append(z)
    return choices


RULES: dict[str, Callable[[Lane, Optimization, int, Vector, Vector, float], list[Vector]]] = {
    "piyavskii": _lowest_teeth,
    "piyavskii-epsilon": _lowest_teeth,
    "kelley": _lowest_face,
    "frank-wolfe": _lowest_vertices,
}
