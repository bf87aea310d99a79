"""A method that is given in Python: a generator of points, or a plain function, such as one that calls SciPy."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError, quoted
from solvers.common.records import Ending, Halt, Status, Steps, Untested
from solvers.common.wording import counted
from solvers.core.method import Explanation, Line, Method
from solvers.core.options import Flag, Number, Option
from solvers.formula.python.calls import UsersError, call, name_of
from solvers.methods.own.parts.steps import AnyTask, Visit, lost, value_at, visit
from solvers.numerics.feasible import FeasibleSet
from solvers.problems import Equations, Optimization
from solvers.problems.lagrangian.relaxed import RelaxedProgram

DONE = object()


class Stop(BaseException):
    """Ends the run through the user's code, which may well catch every Exception."""


class OwnProblem:
    """What a Python method is handed. It always minimises: when f is maximised, it is given −f."""

    def __init__(self, task: AnyTask, on_point: Callable[[Vector], None]) -> None:
        problem, self._task, self._on_point = task.problem, task, on_point
        self.start, self.random, self.tolerance = problem.start.copy(), task.random, task.tolerance
        self.box = problem.box and np.column_stack([problem.box.low, problem.box.high]).tolist()

    def value(self, x: Any) -> Any:
        """f(x), or NaN where there is none. For equations it is the vector F(x)."""
        oracle = self._task.oracle
        return self._ask(oracle.residual if isinstance(self._task.problem, Equations) else oracle.trial_value, x)

    def subgradient(self, x: Any) -> Any:
        """The gradient, or at a kink a subgradient. For equations it is the Jacobian."""
        oracle = self._task.oracle
        return self._ask(oracle.jacobian if isinstance(self._task.problem, Equations) else oracle.trial_gradient, x)

    def jacobian(self, x: Any) -> Matrix:
        return np.atleast_2d(self.subgradient(x))

    def project(self, x: Any) -> Vector:
        """The nearest feasible point, if the feasible set is convex. It is not counted."""
        problem, point = self._task.problem, as_point(x, len(self.start), "A point to project")
        with _stopping():
            return point if isinstance(problem, Equations) else FeasibleSet(problem, self._task.oracle).project(point)

    @property
    def constraints(self) -> list[dict[str, Any]]:
        """As scipy.optimize.minimize takes them. They are not counted."""
        return [
            {
                "type": "eq" if equality else "ineq",
                "fun": lambda x, c=function: -c.value(x),
                "jac": lambda x, c=function: -c.subgradient(x),
            }
            for function, equality in getattr(self._task.problem, "constraints", ())
        ]

    def _ask(self, question: Callable[[Vector], Any], x: Any) -> Any:
        point = as_point(x, len(self._task.problem.start), "A point that is asked about")
        with _stopping():
            self._task.oracle.check_clock()
            answer = question(point)
            self._on_point(point)
        return answer


@contextmanager
def _stopping() -> Iterator[None]:
    try:
        yield
    except Halt as halt:
        raise Stop(halt.ending) from None


def as_point(given: Any, size: int, what: str) -> Vector:
    """A copy, since a method may go on to change its own array."""
    try:
        return np.array(given, dtype=float).reshape(size)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be {counted(size, 'number')}, not {quoted(given)}.") from None


def python_method(function: Callable[..., Any], task: AnyTask, /, **options: Any) -> Steps[Visit]:
    last: Visit | None = None
    yields = inspect.isgeneratorfunction(function)

    def step_at(x: Vector) -> Visit:
        nonlocal last
        if ending := lost(x):
            raise Halt(ending)
        with task.oracle.uncounted():  # it is for the record
            last = visit(task, x, value_at(task, x), last)
        return last

    def asked(x: Vector) -> None:
        if not yields and (last is None or not np.array_equal(x, last.x)):
            task.record(step_at(x))

    try:
        returned = call(
            function, OwnProblem(task, asked), **{name: each for name, each in options.items() if each is not None}
        )
        if yields := isinstance(returned, Iterator):
            while (point := call(next, returned, DONE)) is not DONE:
                yield step_at(call(as_point, point, task.problem.size, f"Each point that {name_of(function)} yields"))
        elif (x := _answer(returned, task.problem.size)) is not None and (last is None or (x != last.x).any()):
            yield step_at(x)
    except Stop as stop:
        return stop.args[0]
    if last is None:
        raise UsersError(InputError(f"{name_of(function)} gave no point. It must yield points, or ask for values."))
    if np.isnan(last.value) and not yields:
        return Ending(Status.UNDEFINED, f"There is no value at the last point of {name_of(function)}.")
    return Untested(message=f"{name_of(function)} has ended by itself.")


def _answer(returned: Any, size: int) -> Vector | None:
    """The point that a plain function returns, if it does: by itself, or as the x of SciPy's result."""
    x = getattr(returned, "x", returned)
    try:
        return as_point(x, size, "") if isinstance(x, np.ndarray | list) else None
    except InputError:
        return None


@dataclass(frozen=True)
class Argument(Option):
    """A keyword argument of the function. What it may be is for the function to say."""

    def check(self, value: Any) -> Any:
        return value


@dataclass(frozen=True, kw_only=True)
class NumericArgument(Number):
    def check(self, value: Any) -> Any:
        return value


def _options(function: Callable[..., Any]) -> Iterator[Option]:
    try:
        _, *parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        raise InputError(f"The method {name_of(function)} must take an argument: the problem.") from None
    for each in parameters:
        name, default = each.name, None if each.default is each.empty else each.default
        if isinstance(default, bool):
            yield Flag(name, name, "", default)
        elif isinstance(default, int | float):
            above = 0 if default > 0 else -np.inf
            yield NumericArgument(name, name, "", default, above=above, whole=isinstance(default, int))
        elif each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield Argument(name, name, "", default)


def method_from(function: Callable[..., Any]) -> Method:
    """Its keyword arguments are its options."""
    name, yields = name_of(function), inspect.isgeneratorfunction(function)
    return Method(
        name=name,
        title=name,
        solve=partial(python_method, function),
        takes=(Optimization, Equations, RelaxedProgram),
        options=tuple(_options(function)),
        max_steps=1000 if yields else 10_000,
        is_random=True,
        is_brought=True,
        pseudocode=(
            Line("call", f"run {name}(problem), in Python"),
            Line(
                "ask", "each point that it yields is a step" if yields else "each point that it asks about is a step", 1
            ),
            Line("stop", "check the point that is returned"),
        ),
        explanation=Explanation(inspect.getdoc(function) or "", "", "", ""),
    )
