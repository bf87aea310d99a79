"""Why a search of boxes ended."""

import math

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status, Trouble
from solvers.common.search_tree import Fate, Node
from solvers.common.wording import counted, number, vector
from solvers.core.endings import gap_closed
from solvers.core.oracle import no_value_at
from solvers.methods.branching.parts.incumbent import Incumbent
from solvers.methods.branching.parts.step import as_said


def tree_closed(best: Incumbent, bound: float, nodes: list[Node], doubtful: Vector | None) -> Ending:
    """`doubtful` is a point of the lowest box that rounding closed, if there is one."""
    problem, count = best.problem, counted(len(nodes), "node")
    if best.x is None and all(node.fate in (Fate.SPLIT, Fate.INFEASIBLE) for node in nodes):
        if not problem.constraints:
            return no_value_at(problem.rounded(problem.start))
        whole = " with whole numbers" * bool(problem.integer)
        proof = f"A tree of {count} proves it, with allowance for rounding. Loosen a constraint, or widen the box."
        return Ending(Status.INFEASIBLE, f"No point of the box meets all the constraints{whole}. {proof}")
    near = "" if doubtful is None else f" near {vector(doubtful)}"
    if best.x is None:
        message = f"No feasible point was found, but rounding keeps the search from ruling one out{near}."
        return Ending(Status.STALLED, f"{message} Divide each constraint by its size.")
    if (gap := best.value - bound) > best.task.tolerance:
        enough = number(10 ** math.ceil(math.log10(2 * gap)))
        message = f"Rounding, or a jump{near}, keeps the gap from closing beyond {number(gap, 2)}."
        return Ending(Status.STALLED, f"{message} Loosen the tolerance to {enough}.")
    grounds = f"A tree of {count} proves it for the whole box, with allowance for rounding."
    violation = best.violation if (best.violation > 1e-6 * problem.allowances).any() else 0.0
    return gap_closed(problem.voice, best.value, as_said(bound, best.value), grounds, violation)


def no_bound(best: Incumbent, x: Vector) -> Ending:
    """The box round x is too small to split, and f still has no bound on it."""
    say, scale = best.problem.voice, best.problem.scale.value
    if best.x is None and not best.problem.constraints:
        return no_value_at(x)
    if best.value < -1e9 * scale:
        message = f"f reaches {say.value(best.value)} near {vector(x)}, and seems to have no {say['minimum']}."
        return Trouble(Status.DIVERGED, f"{message} Keep the box away from that point.", x)
    message = f"No {say['lower']} bound on f can be proved near {vector(x)}"
    advice = "look for a division by zero or a logarithm of zero, and keep the box away from it."
    return Trouble(Status.STALLED, f"{message}: {advice}", x)
