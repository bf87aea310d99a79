"""Every root in a box: discard a part that has none, keep a part that has exactly one, and halve the rest."""

import numpy as np

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task, a_box, a_formula, unknowns_at_most
from solvers.formula.intervals import Interval
from solvers.methods.homotopy.parts.boxes.interval_tests import Boxes, Enclosure, exactly, times_matrix, times_vector
from solvers.methods.homotopy.parts.boxes.rounds import Findings, Round
from solvers.methods.homotopy.parts.boxes.systems import systems_of
from solvers.problems import Equations
from solvers.problems.mixtures.mixture import Mixture, no_reaction

MOST_AT_ONCE = 1024  # boxes in a round; beyond that, the smallest go first


def K(boxes: Boxes, X: Interval, on_X: Enclosure) -> Interval:
    """Krawczyk's box c − Y·F(c) + (I − Y·F′(X))·(X − c), where c is the centre of X, and Y = F′(c)⁻¹."""
    newton = boxes.c - times_matrix(boxes.Y, boxes.at_c.value[:, :, None])[:, :, 0]
    contraction = exactly(np.eye(X.low.shape[1])) - times_matrix(boxes.Y, on_X.jacobian)
    return newton + times_vector(contraction, X - boxes.c)


def all_roots(task: Task[Equations | Mixture]) -> Steps[Round]:
    """Each round tests many boxes at once. Every root in a box X lies in Krawczyk's box K(X)."""
    findings = Findings(task)
    for system in systems_of(task.problem):  # one; for a mixture, one for each choice of components
        enclose = task.oracle.counted(system.enclose, "value", "gradient", points=lambda low, high: len(low))
        waiting = np.array([[system.box.low, system.box.high]])
        while len(waiting) and not findings.is_hopeless(system):
            waiting, boxes = waiting[:-MOST_AT_ONCE], Boxes(enclose, waiting[-MOST_AT_ONCE:])
            is_empty = boxes.exclude_zero() | boxes.are_apart_from(K(boxes, boxes.X, boxes.on_X))  # no root
            is_proved = boxes.widened_contain(K(boxes, boxes.wider, boxes.on_wider)) & ~is_empty  # exactly one root
            is_open = ~is_empty & ~is_proved
            halves, undecided = boxes.bisected(is_open, system.box, task.tolerance)
            waiting = np.concatenate([waiting, halves])
            yield findings.round(system, boxes, is_proved, is_open, halves, undecided, len(waiting))
    return findings.ending()


ALL_ROOTS = Method(
    name="all-roots",
    title="Every root in a box",
    solve=all_roots,
    takes=(Equations, Mixture),
    needs=(a_formula, a_box, unknowns_at_most(20), no_reaction),
    tolerance=1e-8,
    tolerance_on="ratio",
    max_steps=2000,
    pseudocode=(
        Line("begin", "for each box that is waiting:"),
        Line("discard", "F cannot be 0 there: discard it", 1),
        Line("prove", "Krawczyk's test passes: one root", 1),
        Line("halve", "else halve it, unless it is tiny", 1),
        Line("stop", "until none is waiting"),
    ),
    explanation=Explanation(
        idea="Interval arithmetic bounds $F$ over a whole box at once. If the bounds leave out 0, the box has no root. "
        "If a Newton step maps the whole box into itself, which is Krawczyk's test, it has exactly one. Any other box "
        "is halved, and both halves are tried in the next round.",
        guarantee="Rounding is directed outwards, so each verdict is a proof. If no box is left undecided, the roots "
        "listed are all that the box holds.",
        failure="A multiple root, a pole or a curve of roots passes neither test, and its boxes are left undecided. "
        "The work can grow exponentially with the number of unknowns.",
        reference="R. Krawczyk, Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken (1969); R. E. "
        "Moore, A test for existence of solutions to nonlinear systems (1977).",
    ),
)
