"""One path of the total-degree homotopy, and its endgame.

It is followed in p = −log(1 − t). Near t = 1 a path is a series in a fractional power of 1 − t, so in p its speed
shrinks or grows exponentially. A path can seem to go to infinity, or to a multiple root, long before it settles at a
large root or parts from a close neighbour. So its end is never guessed from its trend: it is followed until it is
there, in more digits whenever rounding stops it (adaptive precision: Bates, Hauenstein, Sommese and Wampler, 2008).
"""

import math
from contextlib import suppress
from typing import Any, Literal

import numpy as np

from solvers.methods.homotopy.parts.complex_paths.homotopy import ComplexHomotopy
from solvers.methods.homotopy.parts.polynomials.degrees import Horizon
from solvers.methods.homotopy.parts.polynomials.precision import (
    FLOAT_DIGITS,
    Polynomials,
    Precise,
    functions_for,
    relative,
    solve_scaled,
    with_digits,
)
from solvers.numerics.analytic import Complexes

PRECISIONS = (FLOAT_DIGITS, 50, 120, 300, 800, 2000)  # digits
AT_REST = 1e-16  # a relative speed
MOST_TRIES = 600  # between two stages
MOST_PRECISE_TRIES = 150  # in more digits than a float has, which is slow
MISS = 0.25  # how far the predictor may miss, as a fraction of the way that the path moves
Fate = Literal["moving", "simple", "singular", "infinite", "lost"]


class Path:
    def __init__(self, homotopy: ComplexHomotopy, F: Polynomials, z: Complexes, horizon: Horizon) -> None:
        self.fate: Fate = "moving"
        self.z: Precise = z
        self._homotopy, self._F, self._horizon = homotopy, F, horizon
        self._p, self._h, self._digits = 0.0, 0.1, FLOAT_DIGITS
        self._precise_tries, self._refusals = 0, 0  # the refusals in a row
        self.v = self._newton(z, 0.0, abs(z))[1]  # dz/dp
        self._rates: Precise = np.full(len(z), -1 + 0j)  # of log v

    @property
    def point(self) -> Complexes:
        return self.z.astype(complex)

    def go_to(self, p: float) -> Complexes:
        """Predict and correct, until p or the horizon is reached. Returns the points passed, as rows."""
        passed = [self.point]
        for _ in range(MOST_TRIES):
            h = p - self._p if p - self._p < 1.2 * self._h else self._h  # leave no sliver
            h = min(h, 50 / max(float(rate.real) for rate in [*self._rates, 1e-9]))
            v = self.v.astype(complex)
            if (miss := self._step(h)) <= MISS:
                passed += _arc(passed[-1], h * v, self.point, h * self.v.astype(complex)) if h < 2 else [self.point]
                self._h = max(self._h, 2 * h) if miss < MISS / 3 else self._h
            else:
                self._h = h / 2
            self._refusals = self._refusals + 1 if miss > MISS else 0
            self._precise_tries += self._digits > FLOAT_DIGITS
            is_slow = (
                self._precise_tries > 30 and miss > MISS and h < 5 and max(self._rates.astype(complex).real) > 0.01
            )
            if abs(passed[-1]).max() > (self._horizon.near if is_slow else self._horizon.far):
                self.fate = "infinite"
            self._p = p if self._p >= p * (1 - 1e-14) else self._p
            if self.fate == "infinite" or self._p == p:
                return np.array(passed)
            if self._h < 1e-9 or self._precise_tries > MOST_PRECISE_TRIES:
                break
        self.fate = "lost"
        return np.array(passed)

    def look_for_end(self) -> None:
        is_zero = abs(self.point) * self._horizon.far < 1
        if (root := self._simple_root()) is not None:
            self.z, self.fate = root, "simple"
        elif math.exp(-self._p) < AT_REST and (is_zero | (abs(self.v) <= AT_REST * abs(self.z))).all():
            self.z, self.fate = np.where(is_zero, 0, self.point), "singular"

    def coincides_with(self, other: "Path") -> bool:
        """Paths can run closer than a float can tell, so both go on in more digits."""
        for path in (self, other):
            if path._digits == FLOAT_DIGITS:
                path._add_digits()
        return bool((abs(self.z - other.z) <= 1e-25 * abs(self.v)).all())

    def _step(self, h: float) -> float:
        """Returns by how much the predictor missed. The step is taken if that is little and the corrector converged."""
        m, p = functions_for(self._digits), self._p + h
        growth = np.array([m.expm1(rate * h) for rate in self._rates])
        z = guess = self.z + self.v * growth / self._rates  # exact if each entry of v is exponential in p
        sizes, last_size, last_v = self._sizes(z, self.v * (growth + 1)), math.inf, None
        try:
            for _ in range(10):
                d, v = self._newton(z, p, sizes)
                size, miss = relative(d, sizes), relative(z + d - guess, sizes) / min(h, 1.0)
                if miss > MISS and last_v is None and h > 1e-2:
                    return miss
                if not (miss <= MISS and size <= max(last_size / 4, self._tolerance)):
                    break
                # Where another path runs very close, a small step is not enough: the tangent must have settled too.
                if size <= self._tolerance and last_v is not None and relative(v - last_v, sizes) < 1e-2:
                    self._move_to(z + d, v, h)
                    return miss
                # In a narrow, curved valley the first step only comes down to the floor, and the second is longer.
                z, last_size, last_v = z + d, math.inf if last_v is None and z.dtype == object else size, v
            if h < 1e-6 or (self._refusals and self._is_rounding(z, p, sizes)):
                self._add_digits()
        except (ArithmeticError, np.linalg.LinAlgError):
            self._add_digits()
        return math.inf

    def _newton(self, z: Precise, p: float, sizes: Precise, digits: int | None = None) -> tuple[Precise, Precise]:
        """Newton's step on H = 0, and the tangent dz/dp."""
        s = functions_for(digits or self._digits).exp(-p)
        in_z, in_s = self._homotopy.slopes(z, s)
        d, v = solve_scaled(in_z, np.column_stack([-self._homotopy.values(z, s), in_s * s]), sizes).T
        if z.dtype != object and not (s > 1e-280 and np.isfinite(d + v).all()):
            raise OverflowError
        return d, v

    def _move_to(self, z: Precise, v: Precise, h: float) -> None:
        m, is_still = functions_for(self._digits), (self._sizes(z, v) > abs(v)) | (self.v == 0)
        rates = [
            -1 if still else m.log(new / old) / h or -1e-30 for new, old, still in zip(v, self.v, is_still, strict=True)
        ]
        self.z, self.v, self._rates, self._p = z, v, np.array(rates, dtype=z.dtype), self._p + h

    @property
    def _tolerance(self) -> float:
        return 10.0 ** -min(4 + self._digits // 7, 100)

    def _sizes(self, z: Precise, v: Precise) -> Precise:
        """Each entry is measured by its speed, so that paths which crowd together are still far apart."""
        early = 0.1 * math.exp(-2 * self._p)  # an entry may start from rest
        return np.maximum(abs(v), abs(z) * max(early, 10.0 ** -min(self._digits // 2, 300)))

    def _is_rounding(self, z: Precise, p: float, sizes: Precise) -> bool:
        """Would Newton's step, or the tangent, be different in more digits?"""
        more = 2 * self._digits + 18
        (d, v), (exact_d, exact_v) = self._newton(z, p, sizes), self._newton(with_digits(z, more), p, sizes, more)
        noise = relative(exact_d - d, sizes) / max(self._tolerance, 1e-2 * relative(d, sizes))
        return not (noise < 0.25 and relative(exact_v - v, sizes) < 1e-3)

    def _add_digits(self) -> None:
        self._digits = next((each for each in PRECISIONS if each > self._digits), self._digits)
        self.z, self.v, self._rates = (with_digits(each, self._digits) for each in (self.z, self.v, self._rates))
        with suppress(ArithmeticError):
            for _ in range(4):
                d, self.v = self._newton(self.z, self._p, self._sizes(self.z, self.v))
                self.z = self.z + d

    def _simple_root(self) -> Precise | None:
        """The root, if the Jacobian is already that of F, and Newton's method on F settles fast just ahead."""
        if any(rate.real > -0.9 for rate in self._rates):
            return None
        sizes, s = self._sizes(self.z, self.v), functions_for(self._digits).exp(-self._p)
        least = np.maximum(sizes, abs(self.z)) * 1e-20 / self._horizon.far
        digits = self._digits + 30 + round(math.log10(self._horizon.far))
        z, last = with_digits(self.z, digits), 20.0
        with suppress(ArithmeticError, np.linalg.LinAlgError):
            ratio = solve_scaled(self._F.jacobian(self.z), self._homotopy.slopes(self.z, s)[0], sizes)
            if abs(np.linalg.eigvals((ratio * sizes / sizes[:, None]).astype(complex)) - 1).max() > 0.05:
                return None
            while True:  # only the residual needs the further digits
                residual = with_digits(self._F.values(z), self._digits)
                d = solve_scaled(self._F.jacobian(with_digits(z, self._digits)), -residual, sizes)
                if not (size := relative(d, sizes)) <= last / 10:
                    return None
                z, last = z + d, size
                if relative(d, least) <= 1:
                    return np.array([_without_dust(entry, 1e3 * dust) for entry, dust in zip(z, least, strict=True)])
        return None


def _arc(start: Complexes, leaving: Complexes, end: Complexes, arriving: Complexes) -> list[Complexes]:
    """For drawing: points on the cubic with these ends and tangents."""
    chord = end - start
    between = [
        start + s**2 * (3 - 2 * s) * chord + s * (1 - s) * ((1 - s) * leaving - s * arriving) for s in (1 / 3, 2 / 3)
    ]
    return [*between, end]


def _without_dust(z: Any, dust: Any) -> Any:
    return z.context.mpc(*(part if abs(part) > dust else 0 for part in (z.real, z.imag)))


def lose_duplicates(paths: list[Path]) -> None:
    """Paths never meet before t = 1. Of two at one place, one has jumped onto the other."""
    moving = [path for path in paths if path.fate == "moving" and path.z.dtype != object]
    z = np.array([path.z for path in moving])
    for k, path in enumerate(moving):
        is_close = (abs(z[:k] - z[k]) <= 1e-8 * abs(path.v.astype(complex)) + 1e-15 * abs(z[k])).all(axis=1)
        if any(path.coincides_with(moving[other]) for other in np.flatnonzero(is_close)[:1]):
            path.fate = "lost"
