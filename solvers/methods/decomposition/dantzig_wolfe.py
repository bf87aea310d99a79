"""Dantzig–Wolfe decomposition: minimise c·x over an easy set X, subject to linking rows Dx ≤ d.

Every point of X is a blend of its vertices, plus steps along its rays. The master program blends those known so far:

    minimise Σ λⱼ c·xⱼ  subject to  Σ λⱼ Dxⱼ ≤ d,  Σ λⱼ = 1 for each block,  λ ≥ 0.

Its multipliers are prices v. At those, each block of X finds its cheapest vertex for the costs c + vD. That is a new
column of the master, and it gives the lower bound q(v) = min (c + vD)·x − v·d.

The master's dual is Kelley's linear program for q: a column here is a cut there.
"""

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Places
from solvers.methods.decomposition.parts.diagnosis import why_no_optimum
from solvers.methods.decomposition.parts.market import ColumnStep, Market, a_linear_program, halts_without_a_plan
from solvers.problems import Optimization
from solvers.problems.lagrangian.relaxed import RelaxedProgram


@halts_without_a_plan
def dantzig_wolfe(task: Task[Optimization], relax: list[int] | None) -> Steps[ColumnStep]:
    market = Market(task, relax)
    master, prices = market.master, market.first_prices
    while True:
        columns = market.ask(prices)  # each block's cheapest vertex, or a ray; market.bound is the best q so far
        new = master.add(columns)
        blend = master.solve()  # the cheapest blend; it may break a linking row, at the ceiling price for each unit
        is_stuck = blend is None or not new
        while is_stuck and not (blend and blend.is_feasible):  # breaking a row is too cheap, or there is no optimum
            if ending := why_no_optimum(market.program, market.raises):
                yield market.record(new, blend)
                return ending
            blend = market.raise_ceilings()
            is_stuck = blend is None
        assert blend is not None
        yield market.record(new, blend)
        if blend.is_feasible and (market.meets_the_bound(blend) or is_stuck):
            return market.ending(blend)
        prices = blend.prices


DANTZIG_WOLFE = Method(
    name="dantzig-wolfe",
    title="Dantzig–Wolfe",
    solve=dantzig_wolfe,
    takes=(Optimization, RelaxedProgram),
    needs=(a_linear_program,),
    keeps_whole=True,
    options=(
        Places(
            "relax",
            "Linking constraints",
            "The constraints that the master keeps, and puts prices on, counted from 1. By default, the first.",
            None,
        ),
    ),
    pseudocode=(
        Line("repeat", "from the prices v = 0, repeat"),
        Line("ask", "each block: its best vertex at v", 1),
        Line("cut", "add those as columns, that is, cuts", 1),
        Line("solve", "master: the best blend, and new v", 1),
        Line("stop", "until blend − bound ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="But for a few linking constraints, the program falls into easy blocks. The master puts prices on those "
        "constraints, and each block answers with the vertex that suits it best at those prices. The master blends "
        "all the answers so far, and its multipliers are the next prices. Seen from the prices, each answer is a "
        "plane that touches the dual function $q$, and the master is Kelley's method.",
        guarantee="The optimum lies between the best $q(v)$ and the value of a blend that keeps the constraints. A "
        "linear program has finitely many vertices and rays, so the gap closes in finitely many steps.",
        failure="The prices leap about as Kelley's points do, and the last of the gap closes slowly. If unknowns must "
        "be whole, a blend of whole plans need not be whole, and a duality gap can remain.",
        reference="G. B. Dantzig and P. Wolfe, Decomposition principle for linear programs, Operations Research 8 "
        "(1960); A. M. Geoffrion, Lagrangean relaxation for integer programming, Mathematical Programming Study 2 "
        "(1974).",
    ),
)
