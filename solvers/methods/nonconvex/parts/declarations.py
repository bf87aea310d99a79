"""What several methods declare alike: needs, an option, and references."""

from solvers.core.options import Number
from solvers.formula import Function
from solvers.formula.forms import NotAMaximum, forms_of
from solvers.numerics.penalty import penalty_function
from solvers.problems import Optimization

DEMYANOV = "V. F. Demyanov, Nondifferentiable optimization: minimax problems, in the Encyclopedia of Optimization."
MAYNE_POLAK = (
    "D. Q. Mayne and E. Polak, Nondifferential optimization via adaptive smoothing, Journal of Optimization Theory "
    "and Applications 43 (1984)."
)


def first_radius(symbol: str, what: str) -> Number:
    return Number("radius", f"First {symbol}", f"{what} Left empty, it follows the box or the start.", None, above=0)


def inequalities_only(problem: Optimization) -> str | None:
    has_equation = any(constraint.equality for constraint in problem.constraints)
    return "takes no equations as constraints, since they leave no room for its cube" if has_equation else None


def a_maximum(problem: Optimization) -> str | None:
    """The need of a minimax method that meets its constraints by a penalty."""
    with_penalty = penalty_function(problem.objective, [(1, each) for each in problem.constraints])
    return _lack(problem, problem.objective, "f") or _lack(problem, with_penalty, "f with its constraints")


def maxima(problem: Optimization) -> str | None:
    """The need of one that takes inequalities as they are."""
    with_penalty = penalty_function(problem.objective, [(1, each) for each in problem.constraints if each.equality])
    lack = _lack(problem, problem.objective, "f") or _lack(problem, with_penalty, "f with its constraints")
    own = (_lack(problem, each.function, "a constraint") for each in problem.constraints if not each.equality)
    return lack or next(filter(None, own), None)


def _lack(problem: Optimization, function: Function, name: str) -> str | None:
    try:
        forms_of(function)
    except NotAMaximum as obstacle:
        shape = "a maximum" if problem.sense > 0 or name == "a constraint" else "a minimum"
        return f"needs {shape} of smooth pieces, and the formula of {name} does not show one: {obstacle}"
    return None
