"""The slips that belong to one method's own formula."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.wording import number
from solvers.problems import Equations, Optimization
from solvers.teaching.checking.mistake import Guess, Mistake
from solvers.teaching.checking.ties import is_at_a_tip, teeth


def _of_the_saw(m: Mistake) -> Iterator[Guess]:
    if not is_at_a_tip(m.lane, m.k):
        return
    rows, say = teeth(m.lane, m.k), m.lane.result.problem.voice
    lowest = rows[:, -1].min()
    for a, _, b, _, z, height in rows[np.argsort(rows[:, -1])]:
        middle, (yours, least) = (a + b) / 2, say.values(height, lowest)
        told = f"It is the tip of a tooth, at height {yours}, but the {say['lowest']} tip is at {least}."
        yield "not lowest", np.array([z]), told
        if yours == least:
            yield "sign", np.array([2 * middle - z]), "In the formula for the tip, f(a) − f(b) has the wrong sign."
            yield "midpoint", np.array([middle]), "It is the middle of the interval, not where the two cones meet."
            yield "factor", np.array([2 * z - middle]), "f(a) − f(b) was divided by K, not by 2K."


def _of_the_ellipsoid(m: Mistake) -> Iterator[Guess]:
    step = m.lane.steps[m.k - 1]
    g, before, n = step.answer.cuts[-1].slope, step.before, len(m.x)
    if central := before.wrap(g, 0.0):
        told = "You cut through the centre. This method cuts deeper, at the best value so far."
        yield "central cut", central.centre, told
        move = central.centre - m.origin
        yield "factor", m.origin + (n + 1) * move, f"The factor 1/(n + 1) = 1/{n + 1} was left out."
        reach = float(np.linalg.norm(g @ before.axes))
        yield "not normalised", m.origin + reach * move, f"g was not divided by √(gᵀPg) = {number(reach)}."


def _of_newton(m: Mistake) -> Iterator[Guess]:
    problem = m.lane.result.problem
    if not isinstance(problem, Equations):
        return
    F, J = problem.residual(m.origin), problem.jacobian(m.origin)
    yield "not inverted", m.origin - J @ F, "F was multiplied by its derivative. It must be divided by it."
    yield "no derivative", m.origin - F, "F was not divided by its derivative."
    if len(F) == 1:
        yield "upside down", m.origin - J[0] / F, "The quotient is upside down: the step is −F/F′."
    others = [("transposed", J.T, "The Jacobian was transposed: each row belongs to one equation.")]
    for j in {0, max(m.k - 2, 0)}:
        told = f"The derivative is that of step {j}. It must be worked out afresh."
        others += [("old slope", problem.jacobian(m.lane.point(j)), told)]
    for name, matrix, description in others:
        with suppress(np.linalg.LinAlgError):
            yield name, m.origin - np.linalg.solve(matrix, F), description


def _of_momentum(m: Mistake) -> Iterator[Guess]:
    step, problem, name = m.lane.steps[m.k - 1], m.lane.result.problem, m.lane.result.method.name
    assert isinstance(problem, Optimization)
    t, beta, last = step.move.size, step.momentum, m.origin - m.lane.point(max(m.k - 2, 0))

    def reached(carried: float, ahead: float, sign: int = 1) -> Vector:
        g = problem.objective.subgradient(m.origin + ahead * last)
        return m.projected(m.origin + carried * last - sign * t * g)

    ahead = beta if name == "nesterov" else 0.0
    yield "sign", reached(beta, ahead, -1), "The gradient has the wrong sign."
    yield "momentum", reached(0, 0), "The momentum was left out."
    yield "momentum", reached(-beta, -ahead), "The momentum has the wrong sign."
    where = "after the momentum has been added" if name == "nesterov" else "at x, before the momentum is added"
    yield (
        "gradient's place",
        reached(beta, beta - ahead),
        f"The gradient was taken at the wrong point: it is taken {where}.",
    )
    k = round((1 + 2 * beta) / (1 - beta)) if name == "nesterov" else 0  # as β = (k − 1)/(k + 2)
    for other in (k + 1, k - 1) if k else ():
        told = f"k is off by one: the momentum is {k - 1}/{k + 2}, not {other - 1}/{other + 2}."
        yield "k off by one", reached((other - 1) / (other + 2), (other - 1) / (other + 2)), told


def _of_the_prox(m: Mistake) -> Iterator[Guess]:
    move = m.lane.steps[m.k - 1].move
    yield "no prox", move.trial, "That is the gradient step alone. The prox must follow it."
    yield "sign", 2 * move.trial - m.expected, "The prox pulls the other way: towards the kink."
    pulled = move.trial + (m.expected - move.trial) / move.size
    for z in (pulled, np.where(pulled * move.trial < 0, 0, pulled)):
        yield "factor", z, f"The prox's threshold was not multiplied by the step size, {number(move.size)}."


def _of_the_vertex(m: Mistake) -> Iterator[Guess]:
    towards = m.lane.steps[m.k - 1].vertex - m.origin
    for other in (m.k + 2, m.k):
        yield (
            "k off by one",
            m.origin + 2 / other * towards,
            f"k is off by one: the share is 2/{m.k + 1}, not 2/{other}.",
        )


def _of_the_mirror(m: Mistake) -> Iterator[Guess]:
    settings, t, g = m.lane.result.settings, m.quantity("step_size", m.k - 1), m.quantity("g", m.k - 1)
    if not settings.get("step") or t is None or g is None:
        return
    scaled = m.with_options(step=settings["step"] / float(np.linalg.norm(g)))
    yield "normalised", scaled, "The step was normalised, but here g is not divided by ‖g‖."
    for size in filter(None, (m.quantity("step_size", m.k), m.quantity("step_size", m.k - 2))):
        told = f"k is off by one: t is {number(float(t))}, not {number(float(size))}."
        yield "k off by one", m.with_options(step=float(settings["step"] * size / t)), told
    weights = m.origin * np.exp(-t * g)
    yield "not normalised", weights, "The entries were not divided by their sum."
    yield "sign", m.origin**2 / weights / (m.origin**2 / weights).sum(), "The exponent has the wrong sign."


BY_METHOD: dict[str, Callable[[Mistake], Iterator[Guess]]] = {
    "piyavskii": _of_the_saw,
    "piyavskii-epsilon": _of_the_saw,
    "ellipsoid": _of_the_ellipsoid,
    "newton": _of_newton,
    "heavy-ball": _of_momentum,
    "nesterov": _of_momentum,
    "proximal-gradient": _of_the_prox,
    "frank-wolfe": _of_the_vertex,
    "mirror-descent": _of_the_mirror,
}
