"""Dynamic programming on a grid, with its examples."""

from typing import Any

from solvers.core.method import Example, Family
from solvers.methods.neuro_dynamic.policy_iteration import POLICY_ITERATION
from solvers.methods.neuro_dynamic.q_learning import Q_LEARNING
from solvers.methods.neuro_dynamic.td_lambda import TD_LAMBDA
from solvers.methods.neuro_dynamic.value_iteration import VALUE_ITERATION

MARSH = {"cells": ". . . . . . G\n. # # . 5 5 .\n. . # . 5 5 .\n. . # . . # .\nS . . . . . .", "slip": 0.1}
CLIFF = {"cells": ". . . . . .\n. . . . . .\n. . . . . .\nS G50 G50 G50 G50 G", "slip": 0.2}
MAZE = {"cells": ". . . # G\n. # . # .\n. # . . .\n. . . # ."}
FIELD = {"cells": ". . . . . G1\n. . . . . .\n. . . . . .\n. . . . . ."}
WALL = {"cells": ". . . # . G\n. . . # . .\n. . . # . .\n. . . . . ."}


def example(title: str, lesson: str, grid: dict[str, Any], method: str, **options: Any) -> Example:
    return Example(title, lesson, {"grid": grid, "method": method} | ({"options": options} if options else {}))


NEURO_DYNAMIC = Family(
    name="neuro-dynamic",
    title="Neuro-dynamic programming",
    summary="The cost to go from each cell of a grid: worked out exactly, or learnt from simulated walks.",
    methods=(VALUE_ITERATION, POLICY_ITERATION, TD_LAMBDA, Q_LEARNING),
    examples=(
        example(
            "Round the marsh",
            "News of the goal spreads by one cell a sweep, and the arrows turn as it arrives.",
            MARSH,
            "value-iteration",
        ),
        example(
            "Along a cliff",
            "With a chance of slipping, the best way keeps clear of the edge. Set the slip to 0.",
            CLIFF,
            "policy-iteration",
        ),
        example(
            "A fair walk",
            "Only leaving on the right costs anything, so J is the chance of that: 1/6 to 5/6. Noise fades slowly.",
            {"cells": "G 0 0 0 0 0 G1", "slip": 1},
            "td-lambda",
            policy="random",
            step_size=0.3,
            halving=15,
            episodes=250,
        ),
        example(
            "A maze, with no map",
            "Untried moves look free, so each gets tried. With no slip, γ may stay near 1.",
            MAZE,
            "q-learning",
            halving=10000,
        ),
        example(
            "TD finds its own way",
            "Each walk is greedy for the estimate, and corrects its own cells. Those that none enters stay at 0.",
            MARSH | {"slip": 0},
            "td-lambda",
            episodes=60,
            step_size=0.8,
            trace=0.2,
        ),
        example(
            "Two weights for a field",
            "In the open J is linear in the distances to the goal, so two weights hold all of it.",
            FIELD,
            "td-lambda",
            policy="optimal",
            architecture="features",
            features="6 - x; 4 - y",
            step_size=1,
            episodes=60,
        ),
        example(
            "Squares of four cells",
            "A partition learns the trend, but cannot tell the cells of a square apart.",
            FIELD,
            "td-lambda",
            policy="optimal",
            architecture="partition",
            episodes=80,
        ),
        example(
            "Failure: features that miss a wall",
            "Even when it is shown the best walks, no plane bends round the wall, so the arrows lead astray.",
            WALL,
            "td-lambda",
            policy="optimal",
            architecture="features",
            episodes=80,
        ),
    ),
)
