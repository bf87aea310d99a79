"""Azeotropes by branch and bound: each is a global minimum, with s = 0, of the slack s = max |ln Kᵢ|."""

import numpy as np

from solvers.common.arrays import Matrix
from solvers.common.records import Steps
from solvers.common.search_tree import Fate, SearchTree
from solvers.common.wording import number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.all_roots import K
from solvers.methods.homotopy.parts.boxes.interval_tests import Boxes
from solvers.methods.homotopy.parts.boxes.rounds import Findings
from solvers.methods.homotopy.parts.boxes.systems import systems_of
from solvers.methods.homotopy.parts.mixtures.relaxation import NodeStep, relaxations
from solvers.problems.mixtures.mixture import Mixture, no_reaction

MOST_AT_ONCE = 128


def convex_underestimators(task: Task[Mixture]) -> Steps[NodeStep]:
    """Every box that allows s = 0 must be halved sooner or later, so the order in which they are taken is free."""
    findings, systems = Findings(task), systems_of(task.problem)  # one for each choice of components
    wholes = [(system.title, np.array([system.box.low, system.box.high])) for system in systems]
    tree = SearchTree(wholes[0][1])
    for system, root in zip(systems, tree.split(0, wholes, "bound") if systems[1:] else [0], strict=True):
        enclose = task.oracle.counted(system.enclose, "value", "gradient", points=lambda low, high: len(low))
        liquid, waiting = task.problem.of(system.among), [root]
        while waiting and not findings.is_hopeless(system):
            waiting, nodes = waiting[:-MOST_AT_ONCE], waiting[-MOST_AT_ONCE:]
            boxes = Boxes(enclose, np.array([tree.open[node] for node in nodes]))
            is_empty = boxes.exclude_zero()
            has_one_root = boxes.widened_contain(K(boxes, boxes.wider, boxes.on_wider))
            for k, relaxed in enumerate(relaxations(task.oracle, liquid, boxes.corners)):
                node, box = tree.revisit(nodes[k], "bound"), boxes.alone(k)
                tree.raise_bound(node, relaxed.bound, "bound")
                verdict = "discard" if relaxed.bound > 0 or is_empty[k] else "prove" if has_one_root[k] else "halve"
                is_proved, is_open = np.array([[verdict == "prove"], [verdict == "halve"]])
                halves, undecided = box.bisected(is_open, system.box, task.tolerance)
                record = findings.round(system, box, is_proved, is_open, halves, undecided, len(tree.open))
                if len(halves):
                    waiting += tree.split(node, _labelled(halves[::-1]), verdict)
                elif not len(undecided):
                    fate = Fate.SOLVED if len(record.kept) else Fate.PRUNED if relaxed.bound > 0 else Fate.INFEASIBLE
                    tree.close(node, fate, verdict)
                yield NodeStep(**vars(record), relaxed=relaxed, verdict=verdict, nodes=tree.news())
                if record.continuum:
                    break
    return findings.ending()


def _labelled(halves: Matrix) -> list[tuple[str, Matrix]]:
    """The lower half is first."""
    side, count = int(np.argmax(halves[0, 1] != halves[1, 1])), halves.shape[2]
    name = "T" if side == count - 1 else "x" if count == 2 else f"x{side + 1}"
    return [(f"{name} {sign} {number(halves[0, 1, side])}", half) for sign, half in zip("≤≥", halves, strict=True)]


CONVEX_UNDERESTIMATORS = Method(
    name="convex-underestimators",
    title="Convex underestimators",
    solve=convex_underestimators,
    takes=Mixture,
    needs=(no_reaction,),
    tolerance=1e-8,
    tolerance_on="ratio",
    max_steps=5000,
    pseudocode=(
        Line("begin", "for each box that is waiting:"),
        Line("bound", "min s: underestimators of ±ln Kᵢ ≤ s", 1),
        Line("discard", "s > 0, or no root: discard it", 1),
        Line("prove", "just one root: keep it", 1),
        Line("halve", "else halve it", 1),
    ),
    explanation=Explanation(
        idea="At an azeotrope every $K_i = \\gamma_i P_i/P$ is 1, so the least $s$ with $-s \\le \\ln K_i \\le s$ is "
        "0. On a box, take $\\sum \\alpha_j (x_j - l_j)(u_j - x_j)$ from each $\\pm\\ln K_i$, with $\\alpha$ so large "
        "that it becomes convex. The problem is then easy, and its $s$ is a lower bound. If that is above 0, the box "
        "has no azeotrope.",
        guarantee="$\\alpha$ comes from an interval Hessian, and each bound allows for rounding. A box is kept only "
        "if Krawczyk's test shows one root. So if no box is left undecided, no azeotrope of one liquid is missed.",
        failure="On a large box $\\alpha$ is large and the bound is weak, so plain intervals are tried as well. The "
        "tree grows fast with the number of components. It finds no azeotrope of two liquids.",
        reference="S. T. Harding, C. D. Maranas, C. M. McDonald and C. A. Floudas, Locating all azeotropes in "
        "homogeneous azeotropic systems (1997). They derive underestimators for each model; these are αBB's.",
    ),
)
