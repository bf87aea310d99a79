"""A method that is typed, such as `v = 0.9v - 0.01 g(x); x = x + v`. It is read by the grammar, never run as code."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.records import Ending, Halt, Phase, Status, Step, Steps, Untested
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, Task, TypedMethod
from solvers.formula.errors import Refusal, blaming, shortened
from solvers.formula.names import GREEK
from solvers.methods.own.parts.arithmetic import Calculator, Value
from solvers.methods.own.parts.rule import Rule, read_rule
from solvers.methods.own.parts.steps import Visit, lost, visit
from solvers.numerics.feasible import FeasibleSet, linear_equalities
from solvers.numerics.reach import has_run_away
from solvers.problems import Optimization

AT_REST = 20  # steps; with momentum, x may stand still for a few


class Outcome(NamedTuple):
    name: str
    shown: Vector | tuple[int, ...]  # its first entries; of a matrix, its shape
    slopes: list[tuple[Vector, Vector]]  # each point at which this line asked for g, and the answer


@dataclass(frozen=True, kw_only=True)
class RuleStep(Step):
    here: Visit
    outcomes: list[Outcome]  # of each assignment
    landing: Vector | None

    def narrate(self, say: Voice) -> list[Phase]:
        phases = [Phase("ask", self.here.news(say))]
        for place, (name, shown, slopes) in enumerate(self.outcomes):
            asked = "".join(f"With g = {vector(g)}{self._where(x)}, " for x, g in slopes[:1])
            value = f"a {shown[0]} × {shown[1]} matrix" if isinstance(shown, tuple) else vector(shown)
            phases.append(Phase(str(place), f"{asked}{name} becomes {value}."))
        return phases

    def _where(self, x: Vector) -> str:
        return "" if np.array_equal(x, self.x) else f" at {vector(x)}"


def update_rule(task: Task[Optimization], update: str) -> Steps[RuleStep]:
    problem, rule, window = task.problem, read_rule(update), Window(task)
    names = _first_values(rule, problem, task.notices)
    calculator = Calculator(names, {"f": window.f, "g": window.g, "project": window.project}, task.random)
    k, still, here = 1, 0, None
    while True:
        x, names["k"] = names["x"], np.array(float(k))
        window.begin_step()
        with task.oracle.uncounted():  # the rule has not asked for this value
            here = visit(task, x, task.oracle.value(x), here)
        outcomes: list[Outcome] = []
        try:
            with blaming(update):
                for name, value, _ in rule.assignments:
                    names[name] = new = calculator.point(value) if name == "x" else calculator.value(value)
                    outcomes.append(Outcome(name, new.shape if new.ndim > 1 else new.flat[:5], window.new_slopes()))
        except Halt as halt:
            yield RuleStep(x=x, value=here.value, here=here, outcomes=outcomes, landing=None)
            return _with_cause(halt.ending, rule, outcomes)
        ending = lost(names["x"])
        yield RuleStep(x=x, value=here.value, here=here, outcomes=outcomes, landing=None if ending else names["x"])
        if ending:
            return _with_cause(ending, rule, outcomes)
        if has_run_away(problem, names["x"]):
            distance = number(math.dist(names["x"], problem.start), 2)
            return Ending(Status.DIVERGED, f"The points run away, to {distance} from the start. Shorten the steps.")
        k, still = k + 1, still + 1 if math.dist(x, names["x"]) <= task.tolerance else 0
        if still == AT_REST:
            return Untested(message=f"x has come to rest: {AT_REST} steps in a row were within the tolerance.")


class Window:
    """f, g and project. Within a step, a point that is asked about twice is counted once."""

    def __init__(self, task: Task[Optimization]) -> None:
        self._task, self._feasible = task, FeasibleSet(task.problem, task.oracle)
        self._answers: dict[tuple[str, bytes], Any] = {}
        self._slopes: list[tuple[Vector, Vector]] = []

    def begin_step(self) -> None:
        self._answers.clear()

    def new_slopes(self) -> list[tuple[Vector, Vector]]:
        slopes, self._slopes = self._slopes, []
        return slopes

    def f(self, x: Vector) -> float:
        return self._asked("f", self._task.oracle.trial_value, x)

    def g(self, x: Vector) -> Vector:
        is_new = ("g", x.tobytes()) not in self._answers
        slope = self._asked("g", self._task.oracle.subgradient, x)
        self._slopes += [(x, slope)] * is_new
        return slope

    def project(self, x: Vector) -> Vector:
        if linear_equalities(self._task.problem):
            raise InputError("project needs a convex set, and an equality here is curved. Leave one of them out.")
        return x if lost(x) else self._feasible.project(x)

    def _asked(self, kind: str, ask: Callable[[Vector], Any], x: Vector) -> Any:
        if (key := (kind, x.tobytes())) not in self._answers:
            self._answers[key] = ask(x)
        return self._answers[key]


def _first_values(rule: Rule, problem: Optimization, notices: list[str]) -> dict[str, Value]:
    """A name begins at the value of the experiment's constant, or else at 0."""
    constants = {**problem.constants, **(problem.scope.arrays if problem.scope else {})}
    with blaming(rule.text):
        for node in rule.nodes("name"):
            if "[" in rule.text[node.start : node.end]:
                raise Refusal("Entries are written x1, x2, … and counted from 1. x0 is the start.", node)
        unset = {name: node for name, node in rule.free().items() if name not in constants}
        for name, node in unset.items():
            if mistake := _mistake_in(shortened(name), problem):
                raise Refusal(mistake, node)
            notices.append(f"'{shortened(name)}' is never given a value, so it stays 0. Make it one of the constants.")
    values = dict.fromkeys([*rule.assigned, *unset], 0.0) | constants | {"x": problem.start, "x0": problem.start}
    return {name: np.array(value, dtype=float) for name, value in values.items()}


def _mistake_in(name: str, problem: Optimization) -> str | None:
    if name in ("f", "g"):
        return f"{name} needs a point, in brackets straight after it: {name}(x)."
    if name in problem.variables:
        return f"In a rule, x is the whole point. Its entry {name} is x{problem.variables.index(name) + 1}."
    return None


def _with_cause(ending: Ending, rule: Rule, outcomes: list[Outcome]) -> Ending:
    """Name the first line whose value is not finite."""
    lines = zip(rule.assignments, outcomes, strict=False)
    first = next((line for line, outcome in lines if not np.isfinite(outcome.shown).all()), None)
    if first is None or ending.status is Status.BUDGET:
        return ending
    return Ending(ending.status, f"The line “{shortened(first.line)}” has no finite value. {ending.message}")


def _lines(settings: Mapping[str, Any]) -> tuple[Line, ...]:
    assignments = read_rule(settings["update"]).assignments
    typed = (Line(str(place), _printed(each.line), 1) for place, each in enumerate(assignments))
    return Line("ask", "for k = 1, 2, …"), *typed, Line("stop", "until x is at rest")


def _printed(line: str) -> str:
    """With Greek letters and true minus signs."""
    letters = {name: letter for letter, name in GREEK.items()}
    return re.sub("[A-Za-z]+", lambda word: letters.get(word[0], word[0]), line).replace(" - ", " − ")


def _constants(settings: Mapping[str, Any]) -> list[str]:
    return [name for name in read_rule(settings["update"]).free() if name not in ("f", "g")]


UPDATE = TypedMethod(
    "update",
    "Rule",
    "Assignments, made in order once a step. x is the whole point, f(·) and g(·) give a value and a subgradient, "
    "project(·) the nearest feasible point, and k counts from 1. Any other name begins at 0.",
    "v = 0.9v - 0.01 g(x); x = x + v",
    lines=_lines,
    constants=_constants,
)
UPDATE_RULE = Method(
    name="update-rule",
    title="Typed rule",
    solve=update_rule,
    takes=Optimization,
    options=(UPDATE,),
    tolerance=1e-9,
    tolerance_on="length",
    is_random=True,
    is_brought=True,
    pseudocode=_lines({"update": UPDATE.default}),
    explanation=Explanation(
        idea="Type the lines of a method. `x` is the point, `g(·)` a subgradient, `f(·)` a value, `project(·)` the "
        "nearest feasible point, and `k` the step. A name that you assign begins at 0; any other becomes a slider. "
        "Vectors are combined entry by entry; `norm`, `dot`, `sum` and `if(condition, a, b)` work too.",
        guarantee="None. If $x$ comes to rest, a separate check looks for a way down from the best point, and only if "
        "it finds none is the run called converged. When you maximise, `f` and `g` are those of $-f$.",
        failure="Steps that are too long run away, and steps that shrink too fast stop short. Steps of a fixed length "
        "never settle at a kink. A point outside the box or the constraints does not count.",
        reference="Momentum: B. T. Polyak, USSR Computational Mathematics and Mathematical Physics 4 (1964). "
        "Adam: D. P. Kingma and J. Ba, ICLR (2015).",
    ),
)
