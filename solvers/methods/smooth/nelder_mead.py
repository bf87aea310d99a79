"""Nelder and Mead's method: a simplex of n + 1 points tumbles downhill, by values alone.

The rules and their coefficients, 1, 2, ½ and ½, are those of Lagarias, Reeds, Wright and Wright (1998).
"""

import math
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError
from solvers.common.records import Ending, Phase, Status, Step, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Explanation, Line, Method, Task, no_constraints
from solvers.core.options import Points
from solvers.formula import parse_number
from solvers.numerics.reach import has_run_away, unbounded
from solvers.problems import Optimization


class Vertex(NamedTuple):
    value: float
    x: Vector


def nelder_mead(task: Task[Optimization], simplex: str | list[Any] | None) -> Steps["SimplexStep"]:
    problem = task.problem

    def ask(x: Vector) -> Vertex:
        x = problem.box.project(x) if problem.box else x
        value = task.oracle.trial_value(x)
        return Vertex(value if math.isfinite(value) else math.inf, x)

    first, *others = _first_simplex(problem, simplex)
    vertices = [Vertex(task.oracle.value(first), first), *map(ask, others)]
    while True:
        vertices.sort(key=lambda vertex: vertex.value)
        best, worst, points = vertices[0], vertices[-1], np.array([vertex.x for vertex in vertices])
        size = float(abs(points - best.x).max())
        is_flat = worst.value - best.value <= max(task.tolerance, 1e-14 * abs(best.value))
        is_small = size <= max(task.tolerance_for("length"), 1e-15 * abs(best.x).max())
        if (is_flat and is_small) or has_run_away(problem, best.x):
            break
        centre = points[:-1].mean(axis=0)
        reflected = ask(2 * centre - worst.x)
        kind, second, new = "reflect", None, reflected
        if reflected.value < best.value:
            kind, second = "expand", ask(3 * centre - 2 * worst.x)
            new = second if second.value < reflected.value else reflected
        elif reflected.value >= vertices[-2].value:
            is_outside = reflected.value < worst.value
            new = second = ask(1.5 * centre - worst.x / 2 if is_outside else (centre + worst.x) / 2)
            is_better = second.value <= reflected.value if is_outside else second.value < worst.value
            kind = "contract" if is_better else "shrink"
        vertices = [best, *(ask((best.x + x) / 2) for x in points[1:])] if kind == "shrink" else [*vertices[:-1], new]
        turn = Turn(kind, worst, reflected, second, np.array([vertex.x for vertex in vertices]))
        yield SimplexStep(x=best.x, value=best.value, simplex=points, size=size, turn=turn)
    yield SimplexStep(x=best.x, value=best.value, simplex=points, size=size)
    if has_run_away(problem, best.x):
        return unbounded(problem, best.x, best.value)
    claim = f"That suggests a local {problem.voice['minimum']}, but does not prove one."
    return Ending(Status.CONVERGED, f"The simplex and the spread of its values are within the tolerance. {claim}")


def _first_simplex(problem: Optimization, given: str | list[Any] | None) -> Matrix:
    n, x, box = problem.size, problem.start, problem.box
    if given is None:
        edges = 0.3 * problem.scale.lengths * (np.where(x > box.centre, -1, 1) if box else 1)
        return np.vstack([x, x + np.diag(edges)])
    if isinstance(given, str):
        lines = [line.strip(" ,[()") for line in re.split(r"[;\n\]]|\)\s*,\s*\(", given)]
        given = [[parse_number(entry) for entry in re.split(r"\s*,\s*|\s+", line)] for line in lines if line]
    if len(given) != n + 1 or any(len(row) != n for row in given):
        raise InputError(f"The option simplex must have {n + 1} points of {counted(n, 'number')} each.")
    points = np.array(given, dtype=float)
    if box and not all(map(box.holds, points)):
        raise InputError("The option simplex has a point outside the box.")
    return points


class Turn(NamedTuple):
    kind: str
    worst: Vertex
    reflected: Vertex
    second: Vertex | None  # the point of an expansion or a contraction
    after: Matrix  # the vertices, in their old order


@dataclass(frozen=True, kw_only=True)
class SimplexStep(Step):
    simplex: Matrix  # best first
    size: float
    turn: Turn | None = None

    def quantities(self, sense: int) -> dict[str, Any]:
        return {"simplex": self.simplex} if len(self.x) <= 10 else {}

    def narrate(self, say: Voice) -> list[Phase]:
        asked = f"The best vertex is {vector(self.x)}, with {say.value(self.value)}"
        if self.turn is None:
            return [Phase("ask", f"{asked}, and the simplex is {number(self.size, 2)} across.")]
        kind, worst, reflected, second, _ = self.turn

        def told(vertex: Vertex) -> str:
            return f"{vector(vertex.x)}, with {say.value(vertex.value) if vertex.value < math.inf else 'no value'}"

        phases = [
            Phase("ask", f"{asked}."),
            Phase("reflect", f"The worst, {told(worst)}, reflects to {told(reflected)}."),
        ]
        if second is None:
            return phases
        if kind == "expand":
            verdict = "is better still" if second.value < reflected.value else "is not kept"
            return [*phases, Phase(kind, f"That is a new best. Twice as far, {told(second)}, {verdict}.")]
        if kind == "contract":
            return [*phases, Phase(kind, f"That would be the worst again, so contract to {told(second)}.")]
        return [*phases, Phase(kind, f"Contracting to {told(second)}, fails too, so all move halfway to the best.")]


NELDER_MEAD = Method(
    name="nelder-mead",
    title="Nelder–Mead",
    solve=nelder_mead,
    takes=Optimization,
    needs=(no_constraints,),
    options=(
        Points(
            "simplex", "First simplex", "n + 1 points, one on a line. By default it has a corner at the start.", None
        ),
    ),
    max_steps=2000,
    pseudocode=(
        Line("ask", "repeat: order the vertices by f"),
        Line("reflect", "reflect the worst through the rest", 1),
        Line("expand", "a new best: try twice as far", 1),
        Line("contract", "still the worst: try half as far", 1),
        Line("shrink", "no better: shrink to the best", 1),
        Line("stop", "until the simplex is tiny and level"),
    ),
    explanation=Explanation(
        idea="Keep $n + 1$ points, and replace the worst by its mirror image in the others. Stretch the simplex where "
        "that works well, and squeeze it where it does not, so that it takes the valley's shape. It needs no slopes.",
        guarantee="The best value never gets worse. On a strictly convex function it converges in one unknown; "
        "in two, only the simplex's diameter is known to tend to 0.",
        failure="The simplex can collapse at a point that is no minimum, even on a smooth convex function (McKinnon, "
        "1998). It is slow in more than about ten unknowns.",
        reference="J. A. Nelder and R. Mead, The Computer Journal 7 (1965); J. C. Lagarias, J. A. Reeds, M. H. Wright "
        "and P. E. Wright, SIAM Journal on Optimization 9 (1998).",
    ),
)
