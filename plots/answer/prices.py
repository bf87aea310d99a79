"""The answer where constraints have prices: those prices, the plan that they lead to, and the gap between the two."""

from plots.answer.cells import Table, cell, outwards
from plots.answer.points import Summary, optimum_tables
from solvers.common.records import Status
from solvers.core.result import Result
from solvers.methods.decomposition.parts.market import ColumnStep
from solvers.problems.lagrangian.dual import Dual
from solvers.problems.lagrangian.relaxation import Plan, Relaxation

MOST_ROWS = 200


def dual_tables(result: Result, found: Summary) -> list[Table]:
    problem = result.problem
    assert isinstance(problem, Dual)
    if found["x"] is None or (last := problem.recovered(result.steps)) is None or last.blend is None:
        return []
    relaxation, plan, blend = problem.relaxation, found["plan"], found["blend"]
    sense = relaxation.sense
    rows = [[f"{'lower' if sense > 0 else 'upper'} bound from the prices", cell(found["value"])]]
    rows += [["best feasible blend", cell(blend["value"])]] * (last.blend.is_feasible and not relaxation.is_divisible)
    if plan:
        gap = found["duality_gap"] * (found["duality_gap"] > 1e-12 * abs(plan["value"]))
        rows += [["best feasible plan", cell(plan["value"])], ["gap", outwards(gap, is_lower=False, digits=4)]]
    note = "" if result.ending.status is Status.CONVERGED else "The run did not converge: other prices may do better."
    tables = [Table("Bounds", [], rows, note), price_table(relaxation, found["x"], last.blend.plan)]
    shown = {"plan": plan} if plan and relaxation.is_divisible else {"plan": plan, "blend": blend}
    columns = {name: each["x"] for name, each in shown.items() if each}
    names = list(dict.fromkeys(name for each in columns.values() for name in each))[:MOST_ROWS]
    rows = [[name, *(cell(each.get(name, 0.0)) for each in columns.values())] for name in names]
    note = "" if plan else "No plan that keeps the limits was found."
    return [*tables, Table("Plan", ["", *columns], rows, note)]


def price_table(relaxation: Relaxation, prices: list[float], blend: Plan) -> Table:
    rooms = -blend.excess * (abs(blend.excess) > 1e-10 * relaxation.row_units)
    rows = [
        [*names, cell(price), cell(room)]
        for *names, price, room in zip(relaxation.price_names, relaxation.row_names, prices, rooms, strict=True)
    ]
    return Table("Prices", ["name", "of", "price", "room left by the blend"], rows[:MOST_ROWS])


def column_tables(result: Result, found: Summary) -> list[Table]:
    """Of Dantzig and Wolfe's method on the program itself."""
    tables, steps = optimum_tables(result, found), result.steps
    last: ColumnStep = steps[-1]
    if (blend := last.recovery.blend) is None or not result.ending.claims_stand:
        return tables
    best = next((step for step in steps if step.floor == last.floor and step.recovery.plan), last)
    rows = [
        [str(each.block + 1), "ray" if each.is_ray else "vertex", cell(weight), _own(last, each.block, each.x.tolist())]
        for each, weight in sorted(
            zip(blend.plan.columns, blend.plan.weights, strict=True), key=lambda pair: pair[0].block
        )
    ]
    blended = Table("Blend", ["block", "column", "weight", "unknowns"], rows[:MOST_ROWS], is_folded=True)
    return [*tables, price_table(last.blocks, best.prices.tolist(), blend.plan), blended]


def _own(step: ColumnStep, block: int, x: list[float]) -> str:
    return ", ".join(f"{step.blocks.program.variables[j]} = {cell(x[j])}" for j in step.blocks.blocks[block].unknowns)
