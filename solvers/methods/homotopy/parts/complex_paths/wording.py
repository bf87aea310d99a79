"""Complex numbers, as captions and messages say them."""

from collections.abc import Iterable

from solvers.common.wording import USUAL_DIGITS, number


def complex_number(z: complex, digits: int = USUAL_DIGITS) -> str:
    """1.5 − 2i. A part too small to show beside the other is left out."""
    least = abs(z) * 10.0 ** -(digits + 1)
    if not abs(z.imag) > least:
        return number(z.real, digits)
    size = number(abs(z.imag), digits)
    imaginary = "i" if size == "1" else f"{size}i"
    if abs(z.real) <= least:
        return "−" * bool(z.imag < 0) + imaginary
    return f"{number(z.real, digits)} {'−' if z.imag < 0 else '+'} {imaginary}"


def complex_vector(entries: Iterable[complex], digits: int = USUAL_DIGITS) -> str:
    texts = [complex_number(entry, digits) for entry in entries]
    return texts[0] if len(texts) == 1 else f"({', '.join(texts if len(texts) <= 2 else [*texts[:2], '…'])})"
