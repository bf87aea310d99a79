"""Branch and bound: the global minimum over a box, under any constraints, with some unknowns whole.

A relaxation of a box is an easier problem whose minimum is no higher, so it bounds f there from below. A feasible point
bounds the minimum from above. A box whose bound reaches the best value is discarded, and any other is split.
"""

import math

from solvers.common.records import Steps
from solvers.common.search_tree import Fate, SearchTree
from solvers.core.method import Explanation, Line, Method, Task, a_box, a_formula, unknowns_at_most
from solvers.core.options import Choice, Flag
from solvers.methods.branching.parts.alpha_bb import AlphaBB
from solvers.methods.branching.parts.endings import no_bound, tree_closed
from solvers.methods.branching.parts.incumbent import Incumbent
from solvers.methods.branching.parts.lifting import Lifted
from solvers.methods.branching.parts.mccormick import McCormick
from solvers.methods.branching.parts.relaxation import ByIntervals
from solvers.methods.branching.parts.splitting import choose_split, first_box
from solvers.methods.branching.parts.step import NodeStep
from solvers.problems import Optimization

RELAXATIONS = {"mccormick": McCormick, "alpha-bb": AlphaBB, "intervals": ByIntervals}
MOST_DRAWN = 120  # steps that keep their underestimator
MOST_CURVED, MOST_OPERATIONS = 3000, 30_000  # written out: in the formulas that are not linear, and in all


def branch_and_bound(
    task: Task[Optimization], relaxation: str, order: str, local_search: bool, shrink: bool
) -> Steps[NodeStep]:
    problem, lifted = task.problem, Lifted(task.problem)
    bounder = RELAXATIONS[relaxation if lifted.terms or relaxation == "intervals" else "mccormick"](task, lifted)
    relax = task.oracle.counted(bounder.relax)  # counted with the value at its lowest point
    best, tree = Incumbent(task, lifted, local_search), SearchTree(first_box(problem), depth_first=order == "depth")
    count, doubtful = 0, None
    while tree.open:
        waiting, (node, box) = len(tree.open), tree.take("take")
        relaxed = relax(box, best.level)
        bound = tree.raise_bound(node, relaxed.bound, "bound")
        trials = best.try_near(relaxed.x, bound)
        own, is_empty = trials[0], bound == math.inf or (bool(trials[0].fault) and not box.widths.any())
        is_beaten = bound >= best.level or best.value - bound <= 8 * relaxed.noise
        kept, split = box, None
        if not (is_empty or is_beaten):
            kept = bounder.shrunk(box, relaxed, best.value) if shrink and problem.size > 2 else box
            split = choose_split(problem, kept, relaxed, bounder.splits_in_the_middle)
        is_solved = not own.fault and relaxed.is_met_by(own.value, best.value, task.tolerance)
        fate = Fate.SPLIT if split else Fate.INFEASIBLE if is_empty else Fate.SOLVED if is_solved else Fate.PRUNED
        beaten = []
        if any(trial.is_best for trial in trials):
            tree.found_best(node, "ask")
            beaten = tree.prune(best.level, "ask", but=node)
        if split:
            tree.split(node, split.parts(kept), "split")
        else:
            tree.close(node, fate, "prune")
        is_lost = not (split or is_empty) and bound < min(best.level, best.value)  # in rounding
        doubtful = relaxed.x if is_lost and bound <= tree.bound else doubtful
        lower, count = best.lower_bound(tree.bound), count + 1
        yield NodeStep(
            x=own.x if best.x is None else best.x,
            value=own.value if best.x is None else best.value,
            bound=lower if math.isfinite(lower) else None,
            proved=True,
            nodes=tree.news(),
            box=box,
            kept=kept,
            waiting=waiting,
            is_newest=order == "depth",
            relaxed=relaxed if count <= MOST_DRAWN and problem.size <= 2 else relaxed.lightened(),
            own_bound=bound,
            trials=trials,
            best=best.value,
            fate=fate,
            split=split,
            beaten=beaten,
            is_by_wholeness=best.has_whole_values and bound < best.value - task.tolerance,
            is_lost_in_rounding=is_lost,
        )
        if is_lost and bound == -math.inf:
            return no_bound(best, relaxed.x)
    return tree_closed(best, best.lower_bound(tree.bound), tree.nodes, doubtful)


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
