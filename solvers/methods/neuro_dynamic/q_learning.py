"""Watkins's Q-learning: learn the cost of each move in each cell, with no model of where moves lead."""

from dataclasses import replace

import numpy as np

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.neuro_dynamic.parts import learning
from solvers.methods.neuro_dynamic.parts.estimates import recorder
from solvers.methods.neuro_dynamic.parts.learning import Walked, any_move, features_of, guard, walk
from solvers.problems.afield.grid import Grid


def q_learning(
    task: Task[Grid],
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
    r = np.zeros((4, phi.shape[1]))  # Q(i, u) = r[u]·φ(i)

    def control_at(i: int) -> int:
        return any_move(task) if task.random.random() < exploration else int((r @ phi[i]).argmin())

    for k in range(episodes):
        gamma, moves, differences = step_size * halving / (halving + k), [], []
        for move in walk(task, control_at):
            d = move.cost + (r @ phi[move.next]).min() - r[move.control] @ phi[move.state]
            r[move.control] += gamma * d * phi[move.state]
            moves.append(move)
            differences.append(d)
        factors = guard(problem, phi[: problem.size] @ r.T)
        yield Walked(**record(factors.min(axis=1), factors), moves=moves, differences=differences, step_size=gamma)
    return learning.ending_after(episodes)


Q_LEARNING = Method(
    name="q-learning",
    title="Q-learning",
    solve=q_learning,
    takes=Grid,
    options=(
        learning.EXPLORATION,
        *learning.ARCHITECTURE,
        learning.EPISODES,
        replace(learning.STEP_SIZE, default=1.0),
        learning.HALVING,
    ),
    tolerance=0.01,
    max_steps=5000,
    is_random=True,
    pseudocode=(
        Line("start", "Q ← 0"),
        Line("walk", "for each move u, from i to j, of a walk"),
        Line("difference", "d ← g + min Q(j, ·) − Q(i, u)", 1),
        Line("learn", "Q(i, u) ← Q(i, u) + γd", 1),
    ),
    explanation=Explanation(
        idea="Keep an estimate $Q(i, u)$ of the cost of making the move $u$ and then acting optimally. The best "
        "move is then the one of least $Q$, so neither learning nor acting needs to know where moves lead.",
        guarantee="With a table, if every move is tried in every cell for ever, and the steps' sum diverges while that "
        "of their squares does not, $Q$ tends to the optimal one with probability 1.",
        failure="It needs very many moves. Cells off the usual way stay wrong, and with features it may diverge.",
        reference="C. J. C. H. Watkins and P. Dayan, Q-learning, Machine Learning 8 (1992).",
    ),
)
