"""Each example teaches one thing."""

from typing import Any

from solvers.core.method import Example


def _example(title: str, lesson: str, **experiment: Any) -> Example:
    return Example(title, lesson, experiment | {"method": "branch-and-bound"})


EXAMPLES = (
    _example(
        "Whole numbers",
        "The linear program's corner is not whole. Each split cuts it off, and loses no whole point.",
        maximize="5x + 8y",
        subject_to=["x + y <= 6", "5x + 9y <= 45"],
        box=[[0, 7], [0, 6]],
        integer=["x", "y"],
    ),
    _example(
        "A bowl under the graph",
        "αBB bends f down until it is convex. On half the width, it needs to sag a quarter as far, or less.",
        minimize="x^4/4 - x^2 + x/4",
        box=[[-2, 2.2]],
        tolerance=1e-3,
        options={"relaxation": "alpha-bb"},
    ),
    _example(
        "An envelope for each term",
        "McCormick's relaxation encloses each sine by itself, and is far tighter than αBB's one bowl for the sum.",
        minimize="sin(x) + sin(10x/3)",
        box=[[2.7, 7.5]],
        tolerance=1e-3,
    ),
    _example(
        "A constraint that is not convex",
        "xy ≤ 4 leaves two local minima. In each box a polygon stands in for the feasible set, and closes in on it.",
        minimize="(x - 5)^2 + (y - 4.5)^2",
        subject_to=["x y <= 4"],
        box=[[0, 6], [0, 6]],
        tolerance=0.02,
    ),
    _example(
        "Two valleys in two unknowns",
        "Open the Surface tab: the bowl under each box rises as the boxes shrink, until it clears the best value.",
        minimize="x^4 - 2x^2 + x/2 + y^2 + x y/2",
        box=[[-1.5, 1.6], [-1.4, 1.5]],
        tolerance=0.01,
        options={"relaxation": "alpha-bb"},
    ),
    _example(
        "A knapsack",
        "Each unknown is a yes or a no. Some thirty nodes settle all 256 ways to pack eight items.",
        maximize="v' x",
        subject_to=["w' x <= 26"],
        constants={"v": [24, 13, 23, 15, 16, 9, 19, 5], "w": [12, 7, 11, 8, 9, 6, 10, 4]},
        box=[[0, 1]],
        integer=["x"],
    ),
    _example(
        "No whole point",
        "The strip is not empty, but it slips between the whole points. The tree is the proof.",
        maximize="x + y",
        subject_to=["3x - 3y >= 1", "3x - 3y <= 2"],
        box=[[0, 4], [0, 4]],
        integer=["x", "y"],
    ),
    _example(
        "Failure: the cluster effect",
        "Intervals err in proportion to the width, so boxes pile up round the minimum. Choose αBB: one node is enough.",
        minimize="x^2 - 2x + 2",
        box=[[-1, 4]],
        tolerance=0.01,
        options={"relaxation": "intervals"},
    ),
    _example(
        "Failure: a bound that learns nothing",
        "An even sum is never 7, but each linear program finds a half. Each two more unknowns, with half of them "
        "to be chosen, more than triple the tree.",
        maximize="sum(x)",
        subject_to=["2 sum(x) = 7"],
        shapes={"x": 7},
        box=[[0, 1]],
        integer=["x"],
    ),
)
