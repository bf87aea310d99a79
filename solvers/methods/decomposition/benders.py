"""Benders decomposition: minimise c·y + d·x subject to By + Ax ≤ b, where y is whole.

Once y is decided, the rest is a linear program, Q(y) = min d·x with Ax ≤ b − By. Q is convex, and that program's
multipliers u give its slope, uB. So each trial of y gives a cut:

    an optimality cut,   Q(z) ≥ Q(y) + uB·(z − y),  if some x suits y;
    a feasibility cut,   u·(Bz − b) + min uAx ≤ 0,  if none does, where u is a ray of the dual.

The master minimises c·z plus the highest cut, over whole z. It is Kelley's method on the decisions.
"""

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.decomposition.parts.decisions import BendersStep, Decisions, two_stages
from solvers.methods.decomposition.parts.diagnosis import no_point
from solvers.problems import Optimization


def benders(task: Task[Optimization]) -> Steps[BendersStep]:
    master = Decisions(task)
    if (y := master.start) is None:
        return no_point(master.program)
    while True:
        cut = master.ask(y)  # solve for x; master.best is the least c·y + Q(y) so far
        z, bound = master.minimise(cut)  # the whole point at which the cuts so far are lowest
        yield master.record(z)
        if z is None or master.best - bound <= task.tolerance or master.has_tried(z):
            return master.ending()
        y = z


BENDERS = Method(
    name="benders",
    title="Benders",
    solve=benders,
    takes=Optimization,
    needs=(two_stages,),
    keeps_whole=True,
    pseudocode=(
        Line("repeat", "from some whole decisions y, repeat"),
        Line("ask", "solve for the rest; read its prices", 1),
        Line("cut", "add an optimality or feasibility cut", 1),
        Line("solve", "master: y ← the model's lowest", 1),
        Line("stop", "until best − bound ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="Decide the whole unknowns first, and the rest is an easy linear program. Its least cost $Q(y)$ is convex "
        "in the decisions, and its prices tell how $Q$ would change with them: that is a cut. Decisions that leave no "
        "way to meet the constraints give a feasibility cut instead. The master picks the decisions that look best "
        "under all the cuts, as Kelley's method does.",
        guarantee="The optimum lies between the master's value and the best plan. No decisions are tried twice before "
        "the gap closes, so it ends in finitely many steps.",
        failure="With weak cuts, as from constraints such as $x \\le My$ with a large $M$, it tries nearly all the "
        "decisions. Each master is itself a whole-number program, and grows harder with each cut.",
        reference="J. F. Benders, Partitioning procedures for solving mixed-variables programming problems, "
        "Numerische Mathematik 4 (1962).",
    ),
)
