"""Policy iteration: find what a policy costs, exactly, and then be greedy for that."""

from dataclasses import dataclass

import numpy as np

from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.neuro_dynamic.parts.estimates import BOOK
from solvers.problems.afield.grid import Estimate, Grid


def policy_iteration(task: Task[Grid]) -> Steps["Improved"]:
    problem = task.problem
    cost_of = task.oracle.counted(problem.cost_of, "value", points=lambda policy: problem.size)
    q_factors = task.oracle.counted(problem.q_factors, "value", points=lambda estimate: 4 * problem.size)
    policy, costs = None, cost_of(None)  # a random walk is sure to end
    while True:
        better = problem.improved(policy, q_factors(costs))
        turned, lower = int(np.sum(better != policy)), cost_of(better)
        before = problem.overall(costs)
        yield Improved(
            x=costs, value=problem.overall(lower), policy=better, before=before, turned=turned, is_first=policy is None
        )
        if not turned:
            return Ending(Status.CONVERGED, "The policy is greedy for its own cost, so it is optimal.")
        policy, costs = better, lower


@dataclass(frozen=True, kw_only=True)
class Improved(Estimate):
    before: float
    turned: int
    is_first: bool

    def narrate(self, say: Voice) -> list[Phase]:
        policy = "Moving at random" if self.is_first else "Following the last arrows"
        verb = "sets" if self.is_first else "turns"
        return [
            Phase(
                "evaluate",
                f"{policy} costs {number(self.before)} on average, by {counted(len(self.x), 'linear equation')}.",
            ),
            Phase("improve", f"Being greedy for these costs {verb} {counted(self.turned, 'arrow')}."),
        ]


POLICY_ITERATION = Method(
    name="policy-iteration",
    title="Policy iteration",
    solve=policy_iteration,
    takes=Grid,
    pseudocode=(
        Line("start", "μ ← move at random"),
        Line("evaluate", "solve J(i) = E[g + J(j)] under μ", 1),
        Line("improve", "μ(i) ← argminᵤ E[g + J(j)]", 1),
        Line("stop", "until μ stays the same"),
    ),
    explanation=Explanation(
        idea="For a fixed policy Bellman's equation is linear. Solve it, and let each cell choose the best move "
        "for that solution. This is Newton's method on Bellman's equation.",
        guarantee="No cell's cost ever rises, and there are finitely many policies, so it ends at an optimal one.",
        failure="It needs the model, and solves a linear system with an unknown for every state.",
        reference=BOOK,
    ),
)
