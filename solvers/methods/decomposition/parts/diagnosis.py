"""Why a program has no optimum. A method asks only when it is stuck, and uses the answer only to say so."""

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status
from solvers.common.region import Solver
from solvers.common.wording import named, number
from solvers.problems.lagrangian.program import Program

MOST_RAISES = 12
UNPROVED = "The bound takes the solver's word, as an unknown has no limit or there are too many whole points to list."


def why_no_optimum(program: Program, raises: int = 0) -> Ending | None:
    region = program.whole
    if (region.low > region.high).any():
        return no_point(program)
    solver = Solver(region)
    status = solver.minimise(program.costs).status
    if status == "unbounded":
        return endless(program, solver.ray(program.costs))
    if status == "infeasible":
        return no_point(program)
    if raises >= MOST_RAISES:
        return Ending(Status.STALLED, "Rounding defeats the master program. Give the constraints like sizes.")
    return None


def no_point(program: Program) -> Ending:
    region = program.region
    weights = Solver(region).contradiction()
    used = abs(weights) * abs(np.column_stack([region.rows, region.limits])).max(axis=1)
    boxed = " in the box" * bool(np.isfinite(region.low).all())
    if not used.any():
        return Ending(Status.INFEASIBLE, f"No point{boxed} satisfies the constraints with whole numbers where asked.")
    rows = used > 1e-9 * used.max()
    return Ending(
        Status.INFEASIBLE, f"No point{boxed} satisfies {program.listed(rows)}{' at once' * int(rows.sum() > 1)}."
    )


def endless(program: Program, ray: Vector) -> Ending:
    used = np.flatnonzero(abs(ray) > 1e-12)
    way, gain = named([program.variables[j] for j in used], ray[used]), number(abs(float(program.costs @ ray)))
    moves, side = ("falls", "below") if program.sense > 0 else ("rises", "above")
    return Ending(
        Status.DIVERGED,
        f"f is unbounded {side}: every step along the ray {way} keeps the constraints, and f {moves} by {gain}. "
        "Add a constraint or a box.",
    )
