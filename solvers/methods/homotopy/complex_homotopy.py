"""The adaptive complex homotopy: F(x) − F(c) + β·F(c) = 0, with β finding its own way from 0 to 1 in the complex plane.

The values of β at which the Jacobian is singular are isolated points. They block the real line, but not the plane.
"""

import numpy as np

from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import counted
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.homotopy.parts.complex_paths.homotopy import ComplexHomotopy
from solvers.methods.homotopy.parts.complex_paths.web import Web, WebStep, arrived_at, follow_edge, root_near
from solvers.methods.homotopy.parts.continuation.to_root import singular_start
from solvers.methods.homotopy.parts.newton.newton_step import defined_at
from solvers.methods.homotopy.parts.newton.root_test import RootTest
from solvers.methods.homotopy.parts.units import unknown_units
from solvers.numerics.analytic import Analytic, complex_extension
from solvers.problems import Equations


def complex_homotopy(task: Task[Equations], rings: int, spokes: int) -> Steps[WebStep]:
    """A depth-first search of the web for a route from β = 0 to its centre, β = 1. We write s = 1 − β."""
    F, web, c = Analytic(task.problem, task.oracle), Web(rings, spokes), task.problem.start.astype(complex)
    Fc, units = F.values(c), unknown_units(task.problem)
    defined_at(c.real, Fc.real + Fc.imag)
    H = ComplexHomotopy(values=lambda z, s: F.values(z) - s * Fc, slopes=lambda z, s: (F.jacobian(z), -Fc))
    yield (step := WebStep.at(task, c, 0j))
    if (test := RootTest(task, F.jacobian)).passes(c, Fc):
        return arrived_at(c, step.value, True)
    if not 0 < step.determinant < np.inf:
        return singular_start(c.real)

    route, visited = [(web.start, c, iter(web.neighbours(web.start)))], {web.start}
    while route:
        (node, z, choices), refused = route[-1], []
        for goal in (choice for choice in choices if choice not in visited):  # inwards, else round, else outwards
            edge = follow_edge(H, web, node, goal, z, units)  # z keeps to H(z, s) = 0
            if edge.obstacle:  # F′ grows singular along it
                refused.append(edge)
                continue
            z = edge.points[-1] if goal.ring else root_near(F, edge.points[-1], test, units)
            yield (step := WebStep.at(task, z, web.beta(goal), edge, *refused))
            if not goal.ring:
                return arrived_at(z, step.value, test.passes(z, F.values(z)) or test.is_rounding(z, F.values(z)))
            visited.add(goal)
            route.append((goal, z, iter(web.neighbours(goal))))
            break
        else:  # a dead end: go back
            route.pop()
            if refused:
                node, z, _ = route[-1] if route else (node, z, None)
                yield WebStep.at(task, z, web.beta(node), None, *refused)
    message = f"From each of the {counted(len(visited), 'node')} that the walk can reach, the way on is blocked."
    return Ending(Status.STALLED, f"{message} Try another start, or a finer web; there may be no root at all.")


COMPLEX_HOMOTOPY = Method(
    name="complex-homotopy",
    title="Complex homotopy",
    solve=complex_homotopy,
    takes=Equations,
    needs=(complex_extension,),
    options=(
        Number("rings", "Rings", "Of the web, between β = 0 and its centre.", 6, above=0, below=101, whole=True),
        Number("spokes", "Spokes", "Of the web.", 12, above=2, below=101, whole=True),
    ),
    tolerance_on="residual",
    max_steps=300,
    pseudocode=(
        Line("begin", "(x, β) ← (c, 0)"),
        Line("repeat", "repeat"),
        Line("refuse", "refuse edges where F′ is singular", 1),
        Line("move", "go inwards, else round, else out", 1),
        Line("stop", "until β = 1"),
    ),
    explanation=Explanation(
        idea="This is the Newton homotopy $F(x) = (1 - \\beta)\\,F(c)$, but $\\beta$ may leave the real line. It walks "
        "on a web centred at 1, and $x$ follows. Where the Jacobian grows singular ahead, it steps aside along a ring: "
        "a fold that blocks the line is only a point in the plane.",
        guarantee="If $F$ is a polynomial in one unknown, only finitely many $\\beta$ are singular and $x$ cannot "
        "escape, so a fine enough web leads to a root.",
        failure="The root may be complex though a real one exists. $F$ must have a complex extension, so abs and max "
        "are refused, and it cannot cross the branch cut of a root or logarithm.",
        reference="R. Kalaba and L. Tesfatsion, Solving nonlinear equations by adaptive homotopy continuation (1991).",
    ),
)
