"""Errors in both variables: the least Σ (h(θ, τᵢ) − yᵢ)² + ‖τᵢ − tᵢ‖², over θ and every row's τᵢ.

For a given θ each τᵢ is a problem of its own: the foot, the point of the curve that is nearest to row i. So the feet
are solved for, and what is left is a sum of squared distances in θ alone, which any method of least squares can take.
"""

from functools import cached_property

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError
from solvers.formula.function import Point
from solvers.formula.tape import Tape
from solvers.problems.regression.misfit import Misfit

PROBES = np.linspace(-1, 1, 17)  # where a foot is first sought, as shares of the distance that is known
ROUNDS = 3
MOST_STEPS = 60
SETTLED = 1e-10  # a foot's last move, as a share of the distance


class Distances(Misfit):
    """A residual is a row's distance from the curve: positive if the curve passes above it."""

    _last: tuple[bytes, Matrix] = (b"", np.empty(0))

    @cached_property
    def is_flat(self) -> bool:
        """A line or a plane, so that one step finds a foot."""
        return self.model.is_linear_in(range(self.model.size, len(self.model.function.variables)))

    @property
    def effort(self) -> int:  # type: ignore[override]
        return 4 if self.is_flat else 100

    def feet(self, x: Point) -> Matrix:
        """A row for each: its τ, and then the model's value there."""
        x = np.asarray(x, dtype=float)
        if self._last[0] != x.tobytes():  # the Jacobian needs the same feet as the residuals
            self._last = x.tobytes(), self._feet(x[None])[0]
        return self._last[1]

    def residuals(self, x: Point) -> Vector:
        return self._distances(self.feet(x))

    def jacobian(self, x: Vector) -> Matrix:
        """A foot is a minimiser, so its own move adds nothing. Only the curve's move towards the row counts."""
        feet, size = self.feet(x), self.model.size
        slopes = self.model.slopes_at(np.column_stack([np.tile(x, (len(feet), 1)), feet[:, :-1]]))
        with np.errstate(all="ignore"):
            rises, distances = feet[:, -1] - self.targets, self._distances(feet)
            cosines = 1 / np.hypot(1, np.hypot.reduce(slopes[:, size:], axis=1))  # of the normal with the vertical
            is_corner = ~(abs(rises - cosines * distances) <= 1e-6 * np.ptp(self.targets)) & (distances != 0)
            jacobian = self.model.jacobian(x, feet[:, :-1]) * np.where(is_corner, rises / distances, cosines)[:, None]
            if self.inputs.shape[1] == 1 and not self.is_flat:
                self._mend_at_ends(jacobian, x, feet, distances)
        return jacobian

    def _mend_at_ends(self, jacobian: Matrix, x: Vector, feet: Matrix, distances: Vector) -> None:
        """Where a curve stops, as sqrt(t + b) does, the foot goes with its end: sideways, or else up and down."""
        hair = np.maximum(1e-14 * np.ptp(self.inputs), 8 * np.spacing(abs(feet[:, :1])))
        for inwards in (hair, -hair):
            if not (rows := np.flatnonzero(np.isnan(self.model.values(x, feet[:, :1] - inwards)))).size:
                continue
            theta, offsets = np.tile(x, (len(rows), 1)), feet[rows] - np.column_stack([self.inputs, self.targets])[rows]
            near, far = (self.model.slopes_at(np.hstack([theta, (feet[:, :1] + k * inwards)[rows]])) for k in (1, 1e4))
            moves_the_end = abs(near[:, :-1]) > 2 * abs(far[:, :-1])  # its slope grows without bound there
            across, up = np.nan_to_num(offsets.T / distances[rows])[:, :, None]
            jacobian[rows] = np.where(moves_the_end, -near[:, :-1] / near[:, -1:] * across, near[:, :-1] * up)

    def subgradient(self, x: Point) -> Vector:
        with np.errstate(all="ignore"):
            slope = 2 * self.residuals(x) @ self.jacobian(np.asarray(x, dtype=float))
        return slope + self.penalty.subgradient(x) if self.penalty else slope

    def _measured(self, points: Matrix) -> Vector:
        return self.measure(self._distances(self._feet(points)))

    @property
    def is_linear(self) -> bool:
        """Not even for a line."""
        return False

    @property
    def can_be_written_out(self) -> bool:
        return False

    @cached_property
    def tape(self) -> Tape:  # type: ignore[override]
        raise InputError("This method reads the misfit as one formula, and distances from a curve have none.")

    def _distances(self, feet: Matrix) -> Vector:
        offsets = feet - np.column_stack([self.inputs, self.targets])
        return np.copysign(np.hypot.reduce(offsets, axis=-1), offsets[..., -1])

    def _feet(self, parameters: Matrix) -> Matrix:
        """For each row of parameters, and each row of the data."""
        count = len(parameters)
        theta = np.repeat(parameters, len(self.targets), axis=0)
        t, y = np.tile(self.inputs, (count, 1)), np.tile(self.targets, count)
        with np.errstate(all="ignore"):
            if self.is_flat:
                tau = t + self._step(theta, t, y, t)
            else:
                tau = self._to_the_end(theta, t, y, self._polished(theta, t, y, self._probed(theta, t, y)))
            heights = self.model.function.values(*theta.T, *tau.T)
        return np.column_stack([tau, heights]).reshape(count, len(self.targets), -1)

    def _distance(self, theta: Matrix, t: Matrix, y: Vector, tau: Matrix) -> Vector:
        rises = self.model.function.values(*theta.T, *np.moveaxis(tau, -1, 0)) - y
        return np.nan_to_num(np.sqrt(rises**2 + np.square(tau - t).sum(axis=-1)), nan=np.inf, posinf=np.inf)

    def _probed(self, theta: Matrix, t: Matrix, y: Vector) -> Matrix:
        """The foot is no farther from t than any point of the curve is from the row. So try that stretch, each way."""
        tau, distances, rows = t.copy(), self._distance(theta, t, y, t), np.arange(len(t))
        for axis in [*np.eye(t.shape[1])] * ROUNDS:
            reaches = np.where(
                np.isfinite(distances), distances, np.ptp(self.inputs @ axis)
            )  # t may be off the curve's end
            tried = t + np.multiply.outer(np.outer(PROBES, reaches), axis)
            found = self._distance(theta, t, y, tried)
            best = found.argmin(axis=0)
            is_nearer = found[best, rows] < distances
            tau[is_nearer], distances[is_nearer] = tried[best, rows][is_nearer], found[best, rows][is_nearer]
        return tau

    def _to_the_end(self, theta: Matrix, t: Matrix, y: Vector, tau: Matrix) -> Matrix:
        """If the curve stops just beside a foot, its very end is found, and kept if it is no farther."""
        for side in (1e-4 * np.ptp(self.inputs), -1e-4 * np.ptp(self.inputs)) if t.shape[1] == 1 else ():
            if not (rows := np.flatnonzero(np.isnan(self.model.function.values(*theta.T, *(tau + side).T)))).size:
                continue
            own, inside, outside = (theta[rows], t[rows], y[rows]), tau[rows], tau[rows] + side
            for _ in range(9):  # each leaves one of 32 parts
                tried = inside + np.multiply.outer(np.linspace(0, 1, 33), outside - inside)
                last = (np.isfinite(self._distance(*own, tried)).sum(axis=0) - 1).clip(0, 31)
                inside, outside = (tried[last + k, np.arange(len(rows))] for k in (0, 1))
            is_nearer = self._distance(*own, inside) <= self._distance(*own, tau[rows]) * (1 + 1e-12)
            tau[rows[is_nearer]] = inside[is_nearer]
        return tau

    def _step(self, theta: Matrix, t: Matrix, y: Vector, tau: Matrix) -> Matrix:
        """From τ to the row's foot on the tangent at τ."""
        slopes = self.model.slopes_at(np.column_stack([theta, tau]))[:, self.model.size :]
        rises = self.model.function.values(*theta.T, *tau.T) - y + (slopes * (t - tau)).sum(axis=1)
        return np.nan_to_num(t - tau - slopes * (rises / (1 + np.square(slopes).sum(axis=1)))[:, None])

    def _polished(self, theta: Matrix, t: Matrix, y: Vector, tau: Matrix) -> Matrix:
        """Those steps, each stretched by the secant rule to allow for the curve's bend, and cut if it is no nearer."""
        steps, distances, shares = self._step(theta, t, y, tau), self._distance(theta, t, y, tau), np.ones(len(t))
        for _ in range(MOST_STEPS):
            moves = shares[:, None] * steps
            live = np.flatnonzero((abs(moves) > SETTLED * distances[:, None] + 4 * np.spacing(abs(tau))).any(axis=1))
            if not live.size:
                break
            own, tried = (theta[live], t[live], y[live]), tau[live] + moves[live]
            found, next_steps = self._distance(*own, tried), self._step(*own, tried)
            change = steps[live] - next_steps
            secants = np.nan_to_num((moves[live] * change).sum(axis=1) / np.square(change).sum(axis=1), nan=1.0)
            is_nearer = found <= distances[live] * (1 + 1e-14)
            shares[live] = np.where(is_nearer, np.where(secants > 0, np.minimum(secants, 20), 2), shares[live] / 4)
            is_at_the_end = np.isinf(found) & (abs(moves[live]) < 1e-6 * np.ptp(self.inputs, axis=0)).all(axis=1)
            shares[live[is_at_the_end]] = 0
            moved = live[is_nearer]
            tau[moved], distances[moved], steps[moved] = tried[is_nearer], found[is_nearer], next_steps[is_nearer]
        return tau
