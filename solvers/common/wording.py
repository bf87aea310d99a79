"""Numbers, lists and directions, as captions and messages say them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from itertools import islice

import numpy as np

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
USUAL_DIGITS = 4
MOST_DIGITS = 15
MOST_NAMED = 8
MOST_LISTED = 6
TRUSTED_DIGITS = 13  # the rest are noise from the arithmetic


def number(value: float, digits: int = USUAL_DIGITS) -> str:
    """A number as a book prints it: −0.25, 29763, 1.5×10⁻⁷."""
    value = float(value) + 0.0  # adding 0 turns −0 into 0
    if 1e-4 <= abs(value) <= 10**digits - 1:  # most are, and a run has thousands
        return f"{value:.{digits}g}".replace("-", "−")
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞" if value > 0 else "−∞"
    mantissa, _, exponent = f"{value:.{_digits_shown(value, digits)}g}".partition("e")
    mantissa = mantissa.replace("-", "−")
    if not exponent:
        return mantissa
    power = "10" + str(int(exponent)).translate(SUPERSCRIPTS)
    return power if mantissa == "1" else f"{mantissa}×{power}"


def _digits_shown(value: float, digits: int) -> int:
    """A whole part of up to seven digits is written out."""
    return len(f"{abs(value):.0f}") if 10**digits - 1 < abs(value) < 1e7 else digits


def _digits_to_show_gap(low: float, high: float) -> int:
    """So many that a unit in the last is at most a quarter of the gap."""
    if not math.isfinite(high - low) or agree(low, high):
        return USUAL_DIGITS
    first, last = math.log10(max(abs(low), abs(high))), math.log10(abs(high - low)) - math.log10(4)
    return min(max(USUAL_DIGITS, 1 + math.floor(first) - math.floor(last)), TRUSTED_DIGITS)


def agree(first: float, second: float) -> bool:
    """Equal but for the noise of the arithmetic."""
    return _trusted(first) == _trusted(second)


def _trusted(value: float) -> str:
    return f"{float(value) + 0.0:.{TRUSTED_DIGITS}g}"


def _rounded(value: float, digits: int, direction: str) -> float:
    text = _trusted(value) if digits < TRUSTED_DIGITS else repr(float(value))  # or it would first be rounded inwards
    return float(Context(prec=_digits_shown(value, digits), rounding=direction).create_decimal(text))


def numbers_apart(*values: float) -> list[str]:
    """Each number, with enough digits that those which differ are seen to."""
    for digits in range(USUAL_DIGITS, MOST_DIGITS + 1):
        distinct = len(set(texts := [number(value, digits) for value in values]))
        if distinct == len(values) or distinct >= len(set(map(_trusted, values))):
            break
    return texts


def vector(entries: Iterable[float], digits: int = USUAL_DIGITS) -> str:
    """2.5 in one variable, (2.5, −1) in more; a long one is cut short."""
    first = entries[:5].tolist() if isinstance(entries, np.ndarray) else islice(entries, 5)
    texts = [number(entry, digits) for entry in first]
    if len(texts) == 1:
        return texts[0]
    return f"({', '.join(texts if len(texts) <= 4 else [*texts[:3], '…'])})"


def named(names: Sequence[str], entries: Iterable[float], digits: int = USUAL_DIGITS) -> str:
    """a = 2.5, b = −1; a long list is cut short."""
    texts = [f"{name} = {number(entry, digits)}" for name, entry in zip(names, entries, strict=True)]
    return ", ".join(texts) if len(texts) <= MOST_NAMED else f"{', '.join(texts[:4])} and {len(texts) - 4} more"


def linear(slopes: Iterable[float], names: Sequence[str], constant: float = 0.0) -> str:
    """17 − 2u + v; a long sum is cut short."""
    pairs = [(constant, ""), *zip(slopes, names, strict=True)]
    largest = max(abs(size) for size, _ in pairs)
    terms = [
        f"{'−' if size < 0 else '+'} {'' if name and number(abs(size)) == '1' else number(abs(size))}{name}"
        for size, name in pairs
        if abs(size) > 1e-12 * largest
    ]
    text = " ".join(terms if len(terms) <= MOST_NAMED else [*terms[:4], "+ …"]) or "+ 0"
    return text[2:] if text[0] == "+" else f"−{text[2:]}"


def call(name: str, point: Iterable[float]) -> str:
    """f(2.5), or f(2.5, −1)."""
    return f"{name}({vector(point).strip('()')})"


def listed(words: Sequence[str], joint: str = "and", most: int = MOST_LISTED) -> str:
    """a, b and c; a long list is cut short."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return f" {joint} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    plural = "es" if noun.endswith("x") else "s"
    return f"{count:,} {noun}{'' if count == 1 else plural}"


@dataclass(frozen=True)
class Voice:
    """Speaks in the user's own sense. Methods always minimise, so when the user maximises, up and down swap."""

    sense: int = 1
    parameters: tuple[str, ...] = ()  # of a fit, whose points mean nothing without their names
    is_of_bounds: bool = False  # as for a dual, whose values are bounds on the optimum of the problem that was typed

    @property
    def optimum(self) -> str:
        return (
            f"best {'upper' if self.sense > 0 else 'lower'} bound that prices give"
            if self.is_of_bounds
            else self["minimum"]
        )

    def point(self, x: Iterable[float]) -> str:
        return named(self.parameters, x) if self.parameters else vector(x)

    def value(self, value: float, digits: int = USUAL_DIGITS) -> str:
        return number(self.sense * value, digits)

    def values(self, *values: float) -> list[str]:
        return numbers_apart(*(self.sense * value for value in values))

    def bound(self, bound: float) -> str:
        """Rounded away from the optimum, so that the number printed is still a bound."""
        return self.value(_rounded(bound, USUAL_DIGITS, ROUND_FLOOR))

    def tidy_bound(self, bound: float) -> str:
        """The same, but a mere allowance for rounding does not turn 21 into 20.99."""
        return self.bound(float(f"{bound:.10g}"))

    def enclosure(self, bound: float, best: float) -> tuple[str, str]:
        """Both rounded outwards, so that the numbers printed still hold the optimum between them."""
        digits = _digits_to_show_gap(bound, best)
        low, high = _rounded(bound, digits, ROUND_FLOOR), _rounded(best, digits, ROUND_CEILING)
        return self.value(low, digits), self.value(high, digits)

    def between(self, bound: float, best: float) -> str:
        """Where the optimum is: "between 1.2 and 1.5", or one number if the two agree."""
        if agree(bound, best):
            return self.value(best)
        low, high = self.enclosure(bound, best)[:: self.sense]
        return f"between {low} and {high}"

    def slope(self, gradient: Iterable[float]) -> str:
        return vector(self.sense * entry for entry in gradient)

    def answer(self, x: Iterable[float], value: float, model: str, expected: float, is_best: bool) -> str:
        """The oracle's answer beside what a model had expected: "f(3.2) = 1.4 is above the model's 0.3"."""
        found, hoped = self.values(value, expected)
        side = "equal to" if found == hoped else self["above" if value > expected else "below"]
        news = ", and is the best value so far" if is_best else ""
        return f"{call('f', x)} = {found} is {side} the {model}'s {hoped}{news}."

    def __getitem__(self, word: str) -> str:
        """The word, written for minimising, or its opposite: say["lowest"]."""
        return word if self.sense > 0 else OPPOSITES[word]


_PAIRS = {
    "above": "below",
    "convex": "concave",
    "downhill": "uphill",
    "falls": "rises",
    "higher": "lower",
    "highest": "lowest",
    "lifts": "lowers",
    "maximum": "minimum",
    "over": "under",
    "subgradient": "supergradient",
    "upper": "lower",
    "−g": "g",
}
OPPOSITES = _PAIRS | {second: first for first, second in _PAIRS.items()}
