"""Text to functions: values, subgradients and interval bounds.

`reading` turns text into a syntax tree, which `latex` typesets and `meaning` turns into a SymPy expression over the
`primitives`. That is lambdified for values, and laid out as a `tape` for `gradients` and `intervals`. `arrays` does
the same where names are vectors and matrices.
"""

from solvers.formula.errors import FormulaError
from solvers.formula.formula import Constraint, Formula, parse_constraint, parse_equation, parse_formula, parse_number
from solvers.formula.function import Function
from solvers.formula.names import canonical_name, name_latex, natural_order

__all__ = [
    "Constraint",
    "Formula",
    "FormulaError",
    "Function",
    "canonical_name",
    "name_latex",
    "natural_order",
    "parse_constraint",
    "parse_equation",
    "parse_formula",
    "parse_number",
]
