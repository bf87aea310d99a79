"""Sutton's TD(λ): after each move, shift the estimates of recent cells towards what the move revealed."""

from dataclasses import replace

import numpy as np

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice, Number
from solvers.methods.neuro_dynamic.parts import learning
from solvers.methods.neuro_dynamic.parts.estimates import recorder
from solvers.methods.neuro_dynamic.parts.learning import Walked, any_move, features_of, guard, walk
from solvers.problems.afield.grid import Grid


def td_lambda(
    task: Task[Grid],
    trace: float,
    policy: str,
    exploration: float,
    architecture: str,
    features: str,
    side: int,
    episodes: int,
    step_size: float,
    halving: float,
) -> Steps[Walked]:
    problem, record = task.problem, recorder(task.problem)
    with task.oracle.uncounted():  # the features are the method's own
        phi = features_of(problem, architecture, features, side)
    r = np.zeros(phi.shape[1])

    given = problem.q_factors(problem.exact).argmin(axis=1) if policy == "optimal" else None

    def control_at(i: int) -> int:
        if given is not None:
            return int(given[i])
        if policy == "random" or task.random.random() < exploration:
            return any_move(task)
        ahead = problem.targets[i]  # a slip adds the same to every move, so it changes no choice
        return int(np.argmin(problem.costs[ahead] + phi[ahead] @ r))

    for k in range(episodes):
        gamma, z, moves, differences = step_size * halving / (halving + k), np.zeros_like(r), [], []
        for move in walk(task, control_at):
            d = move.cost + (phi[move.next] - phi[move.state]) @ r
            z = trace * z + phi[move.state]
            r += gamma * d * z
            moves.append(move)
            differences.append(d)
        estimate = guard(problem, phi[: problem.size] @ r)
        fields = record(estimate, problem.q_factors(estimate))
        yield Walked(
            **fields, moves=moves, differences=differences, step_size=gamma, is_of_random_walk=policy == "random"
        )
    return learning.ending_after(episodes)


TD_LAMBDA = Method(
    name="td-lambda",
    title="TD(λ)",
    solve=td_lambda,
    takes=Grid,
    options=(
        Number(
            "trace",
            "λ",
            "How much of a temporal difference reaches each earlier cell of the walk.",
            0.5,
            least=0,
            below=1 + 1e-9,
        ),
        Choice(
            "policy",
            "Walks follow",
            "It learns the cost of the moves that it makes, random ones included.",
            "greedy",
            choices={"greedy": "The greedy policy", "optimal": "An optimal policy, given", "random": "Random moves"},
        ),
        replace(learning.EXPLORATION, default=0.0, only_with=("policy", ("greedy",))),
        *learning.ARCHITECTURE,
        learning.EPISODES,
        replace(learning.STEP_SIZE, default=0.3),
        learning.HALVING,
    ),
    tolerance=0.01,
    max_steps=5000,
    is_random=True,
    pseudocode=(
        Line("start", "r ← 0, where J̃(i) = φ(i)·r"),
        Line("walk", "z ← 0; for each move i → j of a walk"),
        Line("difference", "d ← g + J̃(j) − J̃(i)", 1),
        Line("learn", "z ← λz + φ(i);  r ← r + γdz", 1),
    ),
    explanation=Explanation(
        idea=r"If $\tilde J$ were right, the temporal difference $d = g + \tilde J(j) - \tilde J(i)$ would be 0 on "
        r"average. So use $d$ to correct the cells just visited, the earlier ones less, by the factor $\lambda$.",
        guarantee="For a fixed policy, independent linear features, and steps whose sum diverges while that of their "
        "squares does not, it converges with probability 1. With a table the limit is the policy's true cost.",
        failure="With a greedy policy and features there is no guarantee. Poor features may give "
        "arrows that never reach an exit, and a cell that is never visited is never learnt.",
        reference="R. S. Sutton, Learning to predict by the methods of temporal differences, "
        "Machine Learning 3 (1988).",
    ),
)
