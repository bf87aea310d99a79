"""A formula by itself."""

from collections.abc import Sequence

from solvers.common.readers import read_point, read_text
from solvers.formula import parse_formula


class ParsedFormula:
    """Made by `parse`. Every name in the text is a variable."""

    def __init__(self, text: str) -> None:
        formula = parse_formula(read_text(text, "A formula"))
        self.variables = list(formula.names)
        self.latex = formula.latex
        self.notices = list(formula.notices)
        self._text, self._function = text, formula.bind(formula.names)

    def value(self, x: Sequence[float]) -> float:
        """The value at a point, given as a number for each variable; NaN where there is none."""
        return self._function.value(read_point(x, "the point"))

    def subgradient(self, x: Sequence[float]) -> list[float]:
        """The gradient; at a kink, one of Clarke's subgradients."""
        return self._function.subgradient(read_point(x, "the point")).tolist()

    def __repr__(self) -> str:
        return f"minorant.parse({self._text!r})"

    def _repr_latex_(self) -> str:
        return f"${self.latex}$"


def parse(text: str) -> ParsedFormula:
    """Read a formula as people write it, or raise an InputError that says where and why it cannot be read."""
    return ParsedFormula(text)
