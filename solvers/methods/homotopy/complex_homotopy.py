"""The adaptive complex homotopy: F(x) − F(c) + β·F(c) = 0, with β finding its own way from 0 to 1 in the complex plane.

The values of β at which the Jacobian is singular are isolated points. They block the real line, but not the plane.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.records import Ending, Phase, Status, Steps, Trouble
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.core.oracle import no_value_at
from solvers.methods.homotopy.parts.analytic import Analytic, Complexes, complex_extension, polished, size_of
from solvers.methods.homotopy.parts.complex_wording import complex_number, complex_vector
from solvers.methods.homotopy.parts.web import Thread, Web, walk
from solvers.problems import Equations
from solvers.problems.equations import SolvingStep


@dataclass(frozen=True, kw_only=True)
class WebStep(SolvingStep):
    z: Complexes
    beta: complex
    determinant: float  # its size
    thread: Thread | None = None  # None at the start, and at a dead end
    refused: tuple[Thread, ...] = ()

    def report(self) -> dict[str, Any]:
        return {"t": self.beta.real, "t_imag": self.beta.imag, "x_imag": self.z.imag}

    def narrate(self, say: Voice) -> list[Phase]:
        place = (
            f"β = {complex_number(self.beta, 3)}, where x = {complex_vector(self.z)} and ‖F‖ = {number(self.value, 3)}"
        )
        if not self.thread and not self.refused:
            return [Phase("begin", f"The walk starts at {place}.")]
        phases = []
        if self.refused:
            first, others = self.refused[0], len(self.refused) - 1
            also = f" So {'is' if others == 1 else 'are'} {counted(others, 'other')}." if others else ""
            sentence = (
                f"The way {_way(first)} is blocked near β = {complex_number(first.betas[-1], 3)}: {first.obstacle}."
            )
            phases.append(Phase("refuse", sentence + also))
        if self.thread is None:
            return [*phases, Phase("move", f"This is a dead end, so the walk goes back to {place}.")]
        return [*phases, Phase("move", f"β moves {_way(self.thread)} to {place}.")]


def _way(thread: Thread) -> str:
    return {-1: "inwards", 0: "round the ring", 1: "outwards"}[thread.goal.ring - thread.origin.ring]


def complex_homotopy(task: Task[Equations], rings: int, spokes: int) -> Steps[WebStep]:
    f, watch, web = Analytic(task.problem, task.oracle), Analytic(task.problem), Web(rings, spokes)
    c = task.problem.start.astype(complex)
    at_start = f.values(c)
    if not np.isfinite(at_start).all():
        return no_value_at(c.real, "F")

    def record(z: Complexes, beta: complex, thread: Thread | None = None, refused: tuple[Thread, ...] = ()) -> WebStep:
        sizes: dict[str, Any] = {
            "value": size_of(watch.values(z)),
            "determinant": abs(np.linalg.det(watch.jacobian(z))),
        }
        return WebStep(x=z.real, z=z, beta=beta, thread=thread, refused=refused, **sizes)

    yield (first := record(c, 0j))
    if first.value <= task.tolerance:
        return _arrived(c, first.value, task.tolerance)
    if not 0 < first.determinant < np.inf:
        message = "The Jacobian at the start is singular or infinite, so no single path leaves it. Move the start."
        return Trouble(Status.STALLED, message, c.real)

    route, visited = [(web.start, c, iter(web.neighbours(web.start)))], {web.start}
    while route:
        knot, z, choices = route[-1]
        refused: list[Thread] = []
        for goal in (choice for choice in choices if choice not in visited):
            thread = walk(f, at_start, web, knot, goal, z, task.tolerance)
            if thread.obstacle:
                refused.append(thread)
                continue
            z = (
                thread.points[-1]
                if goal.ring
                else _real_if_it_can_be(f, polished(f, thread.points[-1]), task.tolerance)
            )
            yield (step := record(z, web.beta(goal), thread, tuple(refused)))
            if not goal.ring:
                return _arrived(z, step.value, task.tolerance)
            visited.add(goal)
            route.append((goal, z, iter(web.neighbours(goal))))
            break
        else:
            route.pop()
            if refused:
                knot, z, _ = route[-1] if route else (knot, z, None)
                yield record(z, web.beta(knot), None, tuple(refused))
    message = f"From each of the {counted(len(visited), 'knot')} that the walk can reach, the way on is blocked."
    return Ending(Status.STALLED, f"{message} Try another start, or a finer web; there may be no root at all.")


def _real_if_it_can_be(f: Analytic, z: Complexes, tolerance: float) -> Complexes:
    real = z.real.astype(complex)
    is_nearly_real = size_of(z - real) <= 1e-5 * max(1.0, size_of(z))
    return (
        real if is_nearly_real and size_of(f.values(real)) <= min(tolerance, 1e-14 + 10 * size_of(f.values(z))) else z
    )


def _arrived(z: Complexes, misfit: float, tolerance: float) -> Ending:
    found = f"At the {'complex' if z.imag.any() else 'real'} point {complex_vector(z, 7)}, ‖F‖ = {number(misfit, 2)}."
    if misfit <= tolerance:
        return Ending(Status.CONVERGED, f"{found} Another way round the web may lead to another root.")
    return Ending(Status.STALLED, f"{found} Rounding keeps that above the tolerance: loosen it.")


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
    max_steps=300,
    pseudocode=(
        Line("begin", "(x, β) ← (c, 0)"),
        Line("repeat", "repeat"),
        Line("refuse", "refuse threads where F′ is singular", 1),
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
        "are refused, and the cut of a root or logarithm is a wall.",
        reference="R. Kalaba and L. Tesfatsion, Solving nonlinear equations by adaptive homotopy continuation (1991).",
    ),
)
