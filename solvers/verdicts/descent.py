"""A search for a way down from a point, which never climbs and never leaves the feasible set.

It tries the steepest descent for all the gradients nearby, which follows a kink; Newton's direction, which follows a
narrow valley; the direction of least curvature, which leaves a saddle; the floor of a valley that starts level and
bends; and a few more, which leave a ridge.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import compress

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog

from solvers.common.arrays import Matrix, Vector
from solvers.common.rounding import EPSILON
from solvers.numerics.hull import least_norm
from solvers.numerics.linear_systems import least_squares, sizes_along
from solvers.numerics.nearest import nearest_point
from solvers.numerics.restoring import restored
from solvers.problems import Optimization
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.norms import class_weights

ROUNDS = 12
RADII = (1e-2, 1e-4, 1e-7)  # within which a kink or a constraint counts as touched, in short lengths
GROWTH = 2.5
ENDLESS = 1e12  # times the problem's lengths: a descent is followed no further
LONGEST_LEVEL = 1e40  # in short lengths: how far a slope is followed that rounding hides in the values
MOST_ROWS = 2000  # of a fit for which a linear program is quick
LEVEL = 1e-4  # of the greatest curvature: along less, the Hessian tells nothing
WORK = 300_000  # steps of the formula's tape, summed over all gradients


class Spent(Exception):
    """The search has used its share of work."""


class DescentSearch:
    def __init__(self, problem: Optimization, x: Vector) -> None:
        self.problem, self.f, self.units = problem, problem.objective, _units(problem, x)
        self._random = np.random.default_rng(0)
        self._gradients_left, self._value_cost = _budget(problem)
        self.path, self.values = [x], [self.f.value(x)]
        self._level: list[tuple[Vector, Matrix]] = []  # directions with no curvature, and Newton's matrix across them
        self.is_endless = False  # was f still falling where a ray was given up?
        jitter = 8 * EPSILON * np.maximum(abs(x), 1e-3 * self.units) * self._random.uniform(-1, 1, (4, len(x)))
        changes = [abs(self.f.value(y) - self.values[0]) for y in x + jitter]
        self.noise = float(np.median(np.nan_to_num(changes))) + 8 * EPSILON * abs(self.values[0])  # of a value

    def run(self, worthwhile: Callable[[], float], enough: Callable[[], bool]) -> None:
        """Lengthen the path while a round gains a `worthwhile` amount, until it is `enough`."""
        with suppress(Spent):
            if (inside := restored(self.problem, self.path[0])) is not None and math.isfinite(self.f.value(inside)):
                self.path.append(inside)
                self.values.append(self.f.value(inside))
            for _ in range(ROUNDS):
                before = self.values[-1]
                for direction in self._directions():
                    self._follow(direction)
                while self._level:
                    self._follow(*self._level.pop())
                if enough() or before - self.values[-1] <= max(worthwhile(), 10 * self.noise):
                    return

    def _follow(self, direction: Vector, across: Matrix | None = None) -> None:
        """Go along the ray, bent on to the feasible set and down `across` a valley, for as long as f does not rise."""
        if not 0 < (size := abs(direction).max()) < math.inf:
            return
        # Among huge parameters that cancel, a short step changes f by less than rounding does.
        firsts = (size / 4, 1e-4, 1e-7) if isinstance(self.f, Misfit) and self.f.declared_convex else (1e-4, 1e-7)
        x, step, lowest = self.path[-1], direction / size * self.units, self.values[-1]
        t = next((t for t in firsts if self._at(x + t * step, across)[1] <= lowest + self.noise), math.inf)
        lengths = np.maximum(self.problem.scale.lengths, _travel(self.problem, self.path[0]))
        farthest = 3 * float((lengths / self.units).max())
        limit = ENDLESS * farthest
        passed: list[tuple[Vector, float]] = []
        while t < limit:
            y, value = self._at(x + t * step, across)
            if not value <= lowest + self.noise or (passed and np.array_equal(y, passed[-1][0])):
                break
            passed.append((y, value))
            if value < lowest - self.noise:
                self.path += [point for point, _ in passed[:-1]] + [y]
                self.values += [height for _, height in passed[:-1]] + [value]
                lowest, passed = value, passed[-1:]
            elif t > farthest:
                if t > LONGEST_LEVEL or not self._falls_unseen(y, direction):
                    break
                limit = t / EPSILON * 1e3  # from the first gain that shows, to one as large as f, and well beyond
            t *= GROWTH
        else:
            self.is_endless |= math.isfinite(t)

    def _falls_unseen(self, y: Vector, direction: Vector) -> bool:
        """Near 1, the values of (x/6e23 − 1)² are all the same float. Only its slope shows the way down."""
        problem = self.problem
        if problem.box or problem.constraints or isinstance(self.f, Misfit) or self.values[-1] < self.values[0]:
            return False
        return bool(self._gradient(y) @ direction < 0)

    def _at(self, y: Vector, across: Matrix | None) -> tuple[Vector, float]:
        self._spend(self._value_cost)
        if across is not None:
            for _ in range(3):
                y = y - np.nan_to_num(across @ self._gradient(y)) * self.units
        inside = restored(self.problem, y, steps=5)
        value = math.nan if inside is None or self._is_past_a_cusp(inside) else self.f.value(inside)
        return (y, math.inf) if inside is None or not math.isfinite(value) else (inside, value)

    def _is_past_a_cusp(self, y: Vector) -> bool:
        """Far beyond the tip of y² ≤ x³ a point is within the allowance, though no feasible point is near."""
        if not self.problem.constraints or (violations := self.problem.violations(y)).max() <= 0:
            return False
        touched = list(compress(self.problem.constraints, violations > -self.problem.allowances))
        rows = np.array([[c.value(y), *c.subgradient(y) * self.units] for c, _ in touched])
        rows = np.vstack([rows, -rows[[each.equality for each in touched]]])
        reach = max(float(np.linalg.norm((y - self.path[0]) / self.units)) / 1000, 1e-9)
        if not np.isfinite(rows).all():
            return False
        rounding = 100 * EPSILON * abs(rows[:, 1:]) @ abs(y / self.units)  # or a repeated equality would clash
        found = nearest_point(rows[:, 1:], rounding - rows[:, 0])
        return found is None or math.hypot(*found.point) > reach

    def _gradient(self, y: Vector) -> Vector:
        self._spend(1)
        return self.f.subgradient(y) * self.units

    def _spend(self, gradients: float) -> None:
        self._gradients_left -= gradients
        if self._gradients_left < 0:
            raise Spent

    def _directions(self) -> Iterator[Vector]:
        """Each is from the end of the path as it then is, and in short lengths."""
        size = self.problem.size
        if isinstance(self.f, Misfit):
            yield self._gauss_newton(self.f, self.path[-1])
            if self.f.norm in ("l1", "max", "hinge") and len(self.f.targets) <= MOST_ROWS:
                yield self._by_linear_program(self.f, self.path[-1])
        for radius in RADII[::-1]:
            yield self._steepest(self.path[-1], radius)
        yield from self._by_curvature(self.path[-1])
        others = np.vstack([np.eye(size)[:10], self._random.normal(size=(4 * (size > 1), size))])
        yield from (sign * each for each in others for sign in (1, -1))

    def _gauss_newton(self, misfit: Misfit, x: Vector) -> Vector:
        self._spend(1)
        return least_squares(misfit.jacobian(x) * self.units, -misfit.residuals(x))

    def _by_linear_program(self, misfit: Misfit, x: Vector) -> Vector:
        """The same for a norm with kinks. In an orthonormal basis, so that nearly equal columns hide no valley."""
        self._spend(1)
        jacobian, residuals = misfit.jacobian(x) * self.units, misfit.residuals(x)
        if not (np.isfinite(jacobian).all() and 0 < (largest := abs(residuals).max()) < math.inf):
            return np.zeros(len(x))
        basis, scaled = np.linalg.qr(jacobian)[0], residuals / largest
        move = _least_largest(basis, scaled) if misfit.norm == "max" else _least_sum(basis, scaled, misfit)
        return np.zeros(len(x)) if move is None else least_squares(jacobian, largest * basis @ move)

    def _steepest(self, x: Vector, radius: float) -> Vector:
        """Gather gradients from just ahead until the direction is downhill for that one too (Wolfe, 1975)."""
        normals, direction = self._normals(x, radius), self._random.uniform(-1, 1, len(x))
        gradients: list[Vector] = []
        for _ in range(2 * min(len(x), 20) + 4):
            ahead = x + radius * direction / abs(direction).max() * self.units * bool(gradients)
            gradient = self._gradient(self.problem.box.project(ahead) if self.problem.box else ahead)
            if not np.isfinite(gradient).all() or (gradients and gradient @ direction < -direction @ direction / 2):
                break
            gradients.append(gradient)
            direction = -least_norm(np.array(gradients), normals).nearest
            if abs(direction).max() <= 1e-13 * abs(gradient).max():
                return 0 * direction
        return direction

    def _normals(self, x: Vector, radius: float) -> Matrix:
        """Outward unit normals of the sides and constraints within the radius; both ways for an equality."""
        rows, box = [], self.problem.box
        if box:
            axes, reach = np.eye(len(x)), radius * self.units
            rows += [*axes[box.high - x <= reach], *-axes[x - box.low <= reach]]
        if self.problem.integer:
            rows += [sign * axis for axis in np.eye(len(x))[self.problem.must_be_whole] for sign in (1, -1)]
        for function, equality in self.problem.constraints:
            normal = function.subgradient(x) * self.units
            if 0 < (length := math.hypot(*normal)) < math.inf and (equality or -function.value(x) <= radius * length):
                rows += [normal / length, -normal / length][: 1 + equality]
        return np.array(rows).reshape(-1, len(x))

    def _by_curvature(self, x: Vector) -> Iterator[Vector]:
        """From the Hessian along the constraints that are touched, by differences of the gradient's part along them."""
        normals, gradient = self._normals(x, 1e-6), self._gradient(x)
        if not np.isfinite(gradient).all():
            return
        h, columns = 1e-6, []
        multipliers = least_squares(normals.T, gradient)
        holding = normals[abs(multipliers) >= 1e-6 * abs(gradient).max()]  # x is free to leave the others
        tangents = null_space(holding, rcond=1e-8) if holding.size else np.eye(len(x))
        if not tangents.size:
            return
        for tangent in tangents.T:
            y = x + h * tangent * self.units
            turned = self._normals(y, 1e-5)
            bending = multipliers @ (turned - normals) if turned.shape == normals.shape else 0
            columns.append((self._gradient(y) - gradient - bending) @ tangents / h)
        hessian = np.nan_to_num(np.array(columns), posinf=0, neginf=0)
        if not holding.size:
            self._level = _level_ways((hessian + hessian.T) / 2)
        sizes = np.sqrt(np.maximum(abs(hessian.diagonal()), 1e-20 * abs(hessian).max() + 1e-300))
        curvatures, axes = np.linalg.eigh((hessian + hessian.T) / 2 / np.outer(sizes, sizes))
        axes = tangents @ (axes / sizes[:, None])
        yield -axes @ (gradient @ axes / np.maximum(abs(curvatures), 1e-14))
        yield axes[:, 0]
        yield -axes[:, 0]
        if holding.size and gradient.any():  # lean on a boundary that curves away, so as to be bent back on to it
            lean = gradient / abs(gradient).max() * abs(axes[:, 0]).max() / 3
            yield from (axes[:, 0] - lean, -axes[:, 0] - lean)


def _level_ways(hessian: Matrix) -> list[tuple[Vector, Matrix]]:
    """At 0, Peano's (y − x²)(y − 2x²) rises along every line. It falls only along a parabola, which starts level."""
    curvatures, axes = np.linalg.eigh(hessian)
    is_firm = curvatures > LEVEL * abs(curvatures).max()
    across = axes[:, is_firm] / curvatures[is_firm] @ axes[:, is_firm].T
    return [(sign * axis, across) for axis in axes.T[~is_firm][:3] for sign in (1, -1)] if is_firm.any() else []


def _least_largest(basis: Matrix, residuals: Vector) -> Vector | None:
    rows = np.column_stack([np.vstack([basis, -basis]), -np.ones(2 * len(basis))])
    found = linprog(np.eye(rows.shape[1])[-1], rows, np.concatenate([-residuals, residuals]), bounds=(None, None))
    return found.x[:-1] if found.success else None


def _least_sum(basis: Matrix, residuals: Vector, misfit: Misfit) -> Vector | None:
    """Each row costs the larger of two multiples of its residual. The move is the multipliers of the dual program."""
    slopes = np.tile([-1.0, 1.0], (len(basis), 1))
    if misfit.norm == "hinge":
        slopes = np.sort(np.outer(-misfit.targets * class_weights(misfit.targets), [0, len(basis)]))
    found = linprog(-residuals, A_eq=basis.T, b_eq=np.zeros(basis.shape[1]), bounds=slopes)
    return found.eqlin.marginals if found.success else None


def _travel(problem: Optimization, x: Vector) -> Vector:
    """Without a box, the way that a run has come shows the problem's size better than its start did."""
    return abs(x - problem.start) * (problem.box is None)


def _units(problem: Optimization, x: Vector) -> Vector:
    """Short lengths. That of a model's parameter moves the model by as much as the data spread."""
    if not isinstance(f := problem.objective, Misfit):
        return np.maximum(problem.scale.short_lengths, 1e-8 * _travel(problem, x))  # or rounding would undo a step
    units = (np.ptp(f.targets) or 1.0) / sizes_along(f.model.jacobian(x, f.inputs), 0)
    is_straight = f.declared_convex or (not f.penalty and f.model.is_linear_in(range(f.model.size)))
    longest = 1e150 if is_straight else 10 * np.maximum(abs(x), problem.scale.lengths)  # a curved model flattens
    return np.where(units < longest, units, problem.scale.short_lengths)


def _budget(problem: Optimization) -> tuple[float, float]:
    """How many gradients the search may ask for, and what part of one a value costs."""
    f, constraints = problem.objective, sum(each.function.cost for each in problem.constraints)
    if isinstance(f, Misfit):
        return max(WORK / (f.model.cost * f.effort * (5 + len(f.targets) / 300) + constraints), 3), 0.3
    steps = f.cost * (300 if "max_over" in f.kinds else 1)
    return max(WORK / (steps + constraints + 20), 20), 0.1 + 2 * constraints / (steps + constraints)
