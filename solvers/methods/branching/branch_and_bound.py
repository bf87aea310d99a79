"""Branch and bound: the global minimum over a box, under any constraints, with some unknowns whole.

A relaxation of a box is an easier problem whose minimum is no higher, so it bounds f there from below. A feasible point
bounds the minimum from above. A box whose bound reaches the best value is discarded, and any other is split.
"""

import math

from solvers.common.records import Steps
from solvers.common.search_tree import SearchTree
from solvers.core.method import Explanation, Line, Method, Task, a_box, a_formula, unknowns_at_most
from solvers.core.options import Choice, Flag
from solvers.methods.branching.parts.alpha_bb import AlphaBB
from solvers.methods.branching.parts.endings import no_bound
from solvers.methods.branching.parts.incumbent import Incumbent
from solvers.methods.branching.parts.ledger import Examined, Ledger
from solvers.methods.branching.parts.lifting import Lifted
from solvers.methods.branching.parts.mccormick import McCormick
from solvers.methods.branching.parts.relaxation import ByIntervals
from solvers.methods.branching.parts.splitting import choose_split, first_box
from solvers.methods.branching.parts.step import NodeStep
from solvers.problems import Optimization

RELAXATIONS = {"mccormick": McCormick, "alpha-bb": AlphaBB, "intervals": ByIntervals}
MOST_CURVED, MOST_OPERATIONS = 3000, 30_000  # written out: in the formulas that are not linear, and in all


def branch_and_bound(
    task: Task[Optimization], relaxation: str, order: str, local_search: bool, shrink: bool
) -> Steps[NodeStep]:
    problem, lifted = task.problem, Lifted(task.problem)
    bounder = RELAXATIONS[relaxation if lifted.terms or relaxation == "intervals" else "mccormick"](task, lifted)
    relax = task.oracle.counted(bounder.relax)  # counted with the value at its lowest point
    best, tree = Incumbent(task, lifted, local_search), SearchTree(first_box(problem), depth_first=order == "depth")
    ledger = Ledger(task, tree, best, depth_first=order == "depth")
    while tree.open:
        node, box = tree.take("take")
        relaxed = relax(box, best.level)
        bound = tree.raise_bound(node, relaxed.bound, "bound")
        seen, split = Examined(box, relaxed, bound, best.try_near(relaxed.x, bound)), None
        if seen.has_new_best:
            tree.found_best(node, "ask")
            seen.beaten = tree.prune(best.level, "ask", but=node)
        if seen.may_beat(best):
            box = bounder.shrunk(box, relaxed, best.value) if shrink and problem.size > 2 else box
            split = choose_split(problem, box, relaxed, bounder.splits_in_the_middle)
        if split:
            tree.split(node, split.parts(box), "split")
        else:
            tree.close(node, seen.fate_as_leaf(best, task.tolerance), "prune")
        yield (step := ledger.step(seen, box, split))
        if step.is_lost_in_rounding and bound == -math.inf:
            return no_bound(best, relaxed.x)
    return ledger.ending()


def short_formulas(problem: Optimization) -> str | None:
    functions = [problem.objective, *(each.function for each in problem.constraints)]
    curved = sum(each.operations for each in functions if each.affine() is None)
    for count, most in ((curved, MOST_CURVED), (sum(each.operations for each in functions), MOST_OPERATIONS)):
        if count > most:
            return f"reads the formulas entry by entry, and they have about {count:,} operations; the limit is {most:,}"
    return None


BRANCH_AND_BOUND = Method(
    name="branch-and-bound",
    title="Branch and bound",
    solve=branch_and_bound,
    takes=Optimization,
    needs=(a_formula, a_box, unknowns_at_most(200), short_formulas),
    keeps_whole=True,
    options=(
        Choice(
            "relaxation",
            "Bound by",
            "How a box gets its bound. On a linear problem the first two are both the linear program.",
            "mccormick",
            choices={"mccormick": "McCormick's envelopes", "alpha-bb": "αBB", "intervals": "Intervals alone"},
        ),
        Choice(
            "order",
            "Take next",
            "The best bound closes the gap in fewest nodes. The newest node dives for a feasible point.",
            "best",
            choices={"best": "The best bound", "depth": "The newest node (depth first)"},
        ),
        Flag(
            "local_search",
            "Local searches",
            "Look for good points by rounding and by SLSQP. A linear problem uses neither.",
            True,
        ),
        Flag(
            "shrink",
            "Shrink boxes",
            "In more than two unknowns, trim the sides of curved terms to what the relaxation allows.",
            True,
            only_with=("relaxation", ("mccormick",)),
            words=("no shrinking", "shrinking boxes"),
        ),
    ),
    max_steps=2000,
    pseudocode=(
        Line("take", "take an open box"),
        Line("bound", "bound f on it, by a relaxation", 1),
        Line("ask", "try the relaxation's point; keep the best feasible one", 1),
        Line("prune", "discard the box if it is infeasible or cannot beat the best", 1),
        Line("split", "else split it in two, on a fractional unknown first", 1),
        Line("stop", "until no box is open"),
    ),
    explanation=Explanation(
        idea="Replace the problem on a box by an easier one that is never higher: forget that unknowns are whole, and "
        "put convex functions under $f$ and the constraints. Its minimum bounds $f$ on the box. A box whose bound is "
        "no better than a known point is discarded unsearched. Any other is split, and its parts get tighter bounds.",
        guarantee="At every step the minimum lies between the least bound of a leaf and the best value. Both allow for "
        "rounding. With whole unknowns alone the tree is finite. For smooth formulas the error of a bound falls like "
        "$w^2$ with the width $w$ of the box, or like $w$ by intervals alone.",
        failure="The tree can grow exponentially with the number of unknowns. With first-order bounds, ever more boxes "
        "cluster round a minimum as the tolerance shrinks. The best point often comes early, and the proof late.",
        reference="A. H. Land and A. G. Doig, Econometrica 28 (1960); R. J. Dakin, The Computer Journal 8 (1965); "
        "G. P. McCormick, Mathematical Programming 10 (1976); C. S. Adjiman, S. Dallwig, C. A. Floudas and "
        "A. Neumaier, Computers and Chemical Engineering 22 (1998).",
    ),
)
