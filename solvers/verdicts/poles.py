"""Has a run ended at a pole? There a method stops only because the computer's numbers do."""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Status, Trouble
from solvers.common.wording import vector
from solvers.formula.intervals import enclose
from solvers.problems import Optimization

MOST_UNKNOWNS = 10
SHORTEST = 1e-110  # a move whose square is still a float
LOWEST = -1e290
RUNGS = np.array([1, 1e2, 1e4])


def pole_near(problem: Optimization, x: Vector) -> Trouble | None:
    """Towards a pole, f falls as much each time that the distance shrinks a hundredfold, down to the last digit."""
    if problem.size > MOST_UNKNOWNS or problem.integer or _is_outside(problem, x):
        return None
    lengths = problem.scale.lengths
    if not any(_keeps_falling(problem, x, first * lengths) for first in (1e-5, 1e-9)):
        return None
    x = _cornered(problem, x, 1e-4 * lengths)
    if not _keeps_falling(problem, x, 1e3 * _grain(x)):
        return None
    reach = 1e3 * _grain(x) + 1e-9 * lengths
    if enclose(problem.objective, (x - reach)[None], (x + reach)[None]).value.low[0] > LOWEST:
        return None  # |x|^0.01 falls as a logarithm does in all that floats can tell, and yet has a floor
    at = x * (abs(x) > 1e-7 * lengths)  # a pole that is cornered at 3×10⁻¹⁴ is, to a reader, at 0
    finding = f"Near {vector(at)} f {problem.voice['falls']} without limit, or beyond a computer's numbers"
    return Trouble(Status.DIVERGED, f"{finding}. Choose a box that leaves that point out.", at)


def _grain(x: Vector) -> Vector:
    return np.maximum(np.spacing(abs(x)), SHORTEST)


def _is_outside(problem: Optimization, x: Vector) -> bool:
    """With no allowance, since x ≥ 10⁻¹² is there to keep a pole out."""
    return bool(problem.constraints) and problem.violation(x) > 0


def _around(problem: Optimization, x: Vector, moves: Vector) -> tuple[Matrix, Vector]:
    """The points at these distances along each axis, both ways, and f there."""
    points = x + np.vstack([np.diag(moves), -np.diag(moves)])
    points = problem.box.project(points) if problem.box else points
    return points, np.array([problem.objective.value(point) for point in points])


def _keeps_falling(problem: Optimization, x: Vector, moves: Vector) -> bool:
    """From some side, and without slowing down, as even a logarithm does."""
    if (value := problem.objective.value(x)) < LOWEST:
        return True
    nearest, near, far = (_around(problem, x, rung * moves)[1] for rung in RUNGS)
    earlier, later = far - near, near - nearest
    return bool(np.any((value < nearest) & (earlier > 1e-6 * abs(near)) & (later > 0.95 * earlier)))


def _cornered(problem: Optimization, x: Vector, moves: Vector) -> Vector:
    """A compass search, down to the last digit."""
    value = problem.objective.value(x)
    for _ in range(1000):
        if value < LOWEST or (moves < _grain(x)).all():
            break
        points, values = _around(problem, x, np.maximum(moves, _grain(x)))
        better = [k for k in np.argsort(values) if -np.inf < values[k] < value and not _is_outside(problem, points[k])]
        if better:
            x, value = points[better[0]], values[better[0]]
        else:
            moves = moves / 4
    return x
