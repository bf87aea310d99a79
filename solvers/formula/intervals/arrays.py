"""The rules of `jets` for an array formula. Entries run along the axis before that of the boxes."""

from dataclasses import replace

import numpy as np

from solvers.common.arrays import Matrix
from solvers.common.rounding import EPSILON
from solvers.formula.arrays.tape import ArrayStep, ArrayTape
from solvers.formula.intervals.arithmetic import EVERYTHING, TINY, Ends, Interval, as_interval
from solvers.formula.intervals.jets import CONTINUOUS, NOTHING, ROUNDING, SMOOTH, STEEPEST, Calculus, Jet, constant

BATCH_CELLS = 500_000  # boxes × entries × derivatives, bounded at one time
MOST_CELLS = 5_000_000  # of one box; derivatives that would take more are left unbounded
Parts = tuple[Matrix, Matrix]  # the positive and the negative part of a matrix


def array_jet(tape: ArrayTape, low: Matrix, high: Matrix, order: int) -> Jet:
    """The jet of a number, as `enclose_steps` gives it. The caller silences NumPy's warnings."""
    boxes, n = low.shape
    reached = max(each for each in range(order + 1) if not each or tape.widest * (n + 2) ** each <= MOST_CELLS)
    count = max(1, min(boxes, boxes * tape.widest * (n + 2) ** reached // BATCH_CELLS))
    jets = [
        _filled(array_jets(tape, *batch, reached)[tape.result], 1, len(batch[0]), n, reached)
        for batch in zip(np.array_split(low, count), np.array_split(high, count), strict=True)
    ]
    whole = _picked(_joined(jets, axis=-1), 0)
    return replace(
        whole,
        slopes=EVERYTHING if reached < min(order, 1) else whole.slopes,
        hessian=EVERYTHING if reached < order == 2 else whole.hessian,
    )


def array_jets(tape: ArrayTape, low: Matrix, high: Matrix, order: int) -> list[Jet]:
    """The jet of every step."""
    (boxes, n), is_flat = low.shape, (low == high).T
    calculus = Calculus(order, np.vstack([is_flat, is_flat.any(axis=0), np.zeros(boxes, dtype=bool)])[:, None])
    jets = [_filled(Jet(Interval(low.T + 0.0, high.T + 0.0), SMOOTH, _seeds(n) if order else None), n, boxes, n, 0)]
    for position, step in enumerate(tape.steps[1:], start=1):
        if step.kind == "number":
            jets.append(_constant(step.data))
            continue
        at = [jets[i] for i in step.operands]
        if step.kind == "join":
            sizes = [tape.steps[i].size for i in step.operands]
            jet = _joined([_filled(each, size, boxes, n, order) for each, size in zip(at, sizes, strict=True)], -2)
        elif step.kind in ("take", "matvec", "total", "largest", "length"):
            jet = _of_vector(calculus, step, at[0], tape.signed_parts.get(position))
        else:
            spread = {id(each): each if each.slopes is None else _filled(each, step.size, boxes, n, 0) for each in at}
            jet = calculus.rule(step.kind)(*(spread[id(each)] for each in at))
        jets.append(_filled(jet, step.size, boxes, n, min(order, 1)))
    return jets


def _of_vector(calculus: Calculus, step: ArrayStep, u: Jet, parts: Parts | None) -> Jet:
    if parts is None:
        return _picked(u, step.data) if step.kind == "take" else _largest(u)
    if step.kind != "length":
        return _mapped(parts, u)
    jet = calculus.elementary("sqrt", _mapped(parts, calculus.power(u, constant(2))))
    if u.slopes is None or jet.slopes is None:
        return jet
    # A norm changes by no more than the norm of the change, even at its tip.
    growth = (len(u.value.low) + 8) * EPSILON
    bound = np.sqrt(np.square(u.slopes.magnitude).sum(axis=-2, keepdims=True)) * (1 + growth) + 1e-150
    bound[ROUNDING] += growth * jet.value.high
    return replace(jet, slopes=jet.slopes.clipped(-bound, bound))


def times(parts: Parts, u: Interval) -> Interval:
    """The matrix times each column of u, rounded outwards whatever the order of the sums."""
    return Interval(_least(parts, u.low, u.high), -_least(parts, -u.high, -u.low))


def _least(parts: Parts, low: Ends, high: Ends) -> Ends:
    (positive, negative), is_unbounded = parts, False
    if not (np.isfinite(low).all() and np.isfinite(high).all()):
        is_unbounded = _product(positive, 1.0 * np.isinf(low)) - _product(negative, 1.0 * np.isinf(high)) > 0
        low, high = np.where(np.isinf(low), 0.0, low), np.where(np.isinf(high), 0.0, high)
    total = _product(positive, low) + _product(negative, high)
    size = _product(positive, abs(low)) - _product(negative, abs(high))
    terms = np.count_nonzero((low != 0) | (high != 0), axis=-2, keepdims=True)
    least = total - ((terms + 2) * EPSILON * size + TINY * (size > 0))
    keeps_its_sign = not negative.any() and low.min(axis=-2, keepdims=True) >= 0  # a sum of squares, say
    return np.where(is_unbounded | np.isnan(least), -np.inf, np.where(keeps_its_sign, np.maximum(least, 0), least))


def _product(matrix: Matrix, columns: Ends) -> Ends:
    """As matrix @ columns, but in one multiplication however many axes come before."""
    return matrix @ columns if columns.ndim == 2 else np.moveaxis(np.tensordot(matrix, columns, (1, -2)), 0, -2)


def _mapped(parts: Parts, u: Jet) -> Jet:
    slopes, hessian = u.slopes and times(parts, u.slopes), u.hessian and times(parts, u.hessian)
    if slopes is not None:
        sizes = u.value.magnitude
        own = (len(sizes) + 2) * EPSILON * times(parts, Interval(-sizes, sizes)).high + TINY
        slopes.high[ROUNDING] = (slopes.magnitude[ROUNDING] + own) * (1 + 4 * EPSILON)
        slopes.low[ROUNDING] = -slopes.high[ROUNDING]
    grade = np.broadcast_to(u.grade, u.value.low.shape)
    least = grade.min(axis=0, keepdims=True)
    if (least < SMOOTH).any():  # an entry that is multiplied by 0 need only have a value
        used = parts[0] - parts[1]
        least = np.where(least == NOTHING, NOTHING, sum(used @ (1.0 * (grade <= each)) == 0 for each in range(SMOOTH)))
    return Jet(times(parts, u.value), least, slopes, hessian)


def _largest(u: Jet) -> Jet:
    low, high = u.value.low.max(axis=0, keepdims=True), u.value.high.max(axis=0, keepdims=True)
    leads = u.value.high >= low
    grade = np.where(leads | (u.grade == NOTHING), u.grade, SMOOTH).min(axis=0, keepdims=True)

    def hull(part: Interval) -> Interval:
        lows, highs = np.where(leads, part.low, np.inf), np.where(leads, part.high, -np.inf)
        return Interval(lows.min(axis=-2, keepdims=True), highs.max(axis=-2, keepdims=True))

    grade = np.minimum(grade, np.where(leads.sum(axis=0) == 1, SMOOTH, CONTINUOUS))
    return Jet(Interval(low, high), grade, u.slopes and hull(u.slopes), u.hessian and hull(u.hessian))


def _picked(u: Jet, places: Ends) -> Jet:
    index = (..., places, slice(None))
    return Jet(u.value[index], u.grade[index], u.slopes and u.slopes[index], u.hessian and u.hessian[index])


def _joined(jets: list[Jet], axis: int) -> Jet:
    def joined(parts: list[Interval | None]) -> Interval | None:
        present = [part for part in parts if part is not None]
        if not present:
            return None
        return Interval(*(np.concatenate(ends, axis) for ends in zip(*((p.low, p.high) for p in present), strict=True)))

    value, grade = joined([jet.value for jet in jets]), np.concatenate([jet.grade for jet in jets], axis)
    assert value is not None
    return Jet(value, grade, joined([jet.slopes for jet in jets]), joined([jet.hessian for jet in jets]))


def _filled(jet: Jet, size: int, boxes: int, n: int, order: int) -> Jet:
    """With every part at its full shape. Derivatives up to `order` are there even if they are 0."""

    def spread(part: Interval, *axes: int) -> Interval:
        return Interval(*(np.broadcast_to(ends, (*axes, size, boxes)) for ends in (part.low, part.high)))

    slopes = jet.slopes or (as_interval(0.0) if order >= 1 else None)
    hessian = jet.hessian or (as_interval(0.0) if order >= 2 else None)
    grade = np.broadcast_to(jet.grade, (size, boxes))
    return Jet(spread(jet.value), grade, slopes and spread(slopes, n + 2), hessian and spread(hessian, n, n))


def _constant(value: Ends) -> Jet:
    if not np.ndim(value):
        return constant(float(value))
    column = value[:, None]
    return Jet(Interval(column, column), SMOOTH) if np.isfinite(value).all() else Jet(EVERYTHING, NOTHING)


def _seeds(count: int) -> Interval:
    low = np.eye(count + 2, count)[..., None]
    high = low.copy()
    low[STEEPEST], high[STEEPEST] = -1, 1
    return Interval(low, high)
