"""Examples of decomposition. Each teaches one thing."""

from solvers.core.method import Example

POLYGON = {
    "minimize": "3x + 2y",
    "subject_to": ["x + 3y >= 14", "x + 2y >= 3", "2x + y >= 3", "y <= 3 + 2x", "2y <= 9 + x", "x <= 5 + y"],
    "box": [[0, 7], [0, 6]],
    "relax": [1],
}
FACTORIES = {
    "maximize": "5a + 4b + 6c + 3d",
    "subject_to": [
        "2a + b + 3c + d <= 14",
        "a + 2b + c + 2d <= 12",
        "a + b <= 6",
        "2a + b <= 10",
        "c + d <= 5",
        "3c + d <= 11",
    ],
    "box": [[0, 6]] * 4,
    "relax": [1, 2],
}
CREWS = {
    "minimize": "4A + 5B + 5C + 4D",
    "subject_to": ["3A + B + 2C + 2D >= 4", "A + 3B + 2C >= 5"],
    "box": [[0, 1]] * 4,
    "integer": ["A", "B", "C", "D"],
    "relax": [1, 2],
    "highest_price": 4,
}
BRIDGES = {
    "minimize": "3a_N + 6a_S + 12a_R + 6b_N + 2b_S + 10b_R",
    "subject_to": ["3a_N + 2b_N <= 2", "3a_S + 2b_S <= 1", "a_N + a_S + a_R = 1", "b_N + b_S + b_R = 1"],
    "box": [[0, 1]] * 6,
    "relax": [1, 2],
    "highest_price": 6,
}
BRIDGES_STORY = (
    "a sends 3 loads and b sends 2, by a long road R, bridge N (room for 2) or S (room for 1); a_N is a's share by N. "
)

EXAMPLES = (
    Example(
        "One price and a polygon",
        "The price of constraint 1 tilts the objective, and the best vertex of the polygon answers. Each vertex is a "
        "line over the price, and a corner of the hull in which the master blends.",
        POLYGON | {"method": "dantzig-wolfe"},
    ),
    Example(
        "Two factories share two resources",
        "Constraints 1 and 2 link the factories (a, b) and (c, d). Given prices, each plans alone and sends its own "
        "column. Kelley's method, with one cut for both, takes 8 steps against 5.",
        FACTORIES | {"method": "dantzig-wolfe"},
    ),
    Example(
        "Prices for two bridges",
        BRIDGES_STORY + "A step raises the toll where there is a queue. No one plan fits, but a blend of them does.",
        BRIDGES
        | {"prices": [0, 5], "method": "subgradient", "options": {"rule": "divergent", "step": 2}, "max_steps": 40},
    ),
    Example(
        "The dual of a network flow",
        BRIDGES_STORY + "At given tolls each takes its cheapest route, and that plan's overload is the slope of a cut.",
        BRIDGES | {"prices": [0.5, 0.2], "method": "accpm", "tolerance": 1e-2},
    ),
    Example(
        "The dual of a covering problem",
        "Crews A to D are to cover 4 day and 5 night shifts. If shifts earn prices, just the crews that pay their way "
        "are hired. The best prices bound the cost, but no whole plan is that cheap: a duality gap.",
        CREWS | {"prices": [0.2, 0.3], "method": "kelley"},
    ),
    Example(
        "A ray",
        "Without constraint 1 the region has no end. At too low a price the answer is a ray, which gives no bound, "
        "but tells the master how high the price must be.",
        {
            "maximize": "2x + 3y",
            "subject_to": ["x + 2y <= 10", "y - x <= 2", "x - 2y <= 2", "x >= 0", "y >= 0"],
            "method": "dantzig-wolfe",
            "options": {"relax": [1]},
        },
    ),
    Example(
        "How many machines?",
        "Each of n machines costs 7 and makes 4. The rest of 30 units is bought, ever more dearly. The cost of the "
        "best plan is convex in n, and the subproblem's prices give its tangents.",
        {
            "minimize": "7n + x + 2a + 4b + 8c",
            "subject_to": ["x + a + b + c >= 30", "x <= 4n"],
            "variables": ["n", "x", "a", "b", "c"],
            "box": [[0, 10], [0, 30], [0, 9], [0, 8], [0, 8]],
            "integer": ["n"],
            "method": "benders",
        },
    ),
    Example(
        "Lorries and vans",
        "Hire u lorries and v vans, then load them. Too few give a feasibility cut; enough give an optimality cut. "
        "Each rules out many choices that were never tried.",
        {
            "minimize": "11u + 5v + x + 2y + 6z",
            "subject_to": ["x + y + z >= 23", "x <= 5u", "y <= 3v"],
            "variables": ["u", "v", "x", "y", "z"],
            "box": [[0, 5], [0, 6], [0, 23], [0, 23], [0, 6]],
            "integer": ["u", "v"],
            "method": "benders",
        },
    ),
    Example(
        "Failure: a duality gap",
        "The best price makes two whole plans tie: one too heavy, and one too light. Only a blend of them reaches the "
        "bound, and no price picks out the true optimum, which lies inside their hull.",
        {
            "maximize": "10a + 7b + 6c + 2d",
            "subject_to": ["5a + 4b + 4c + 2d <= 8"],
            "box": [[0, 1]] * 4,
            "integer": ["a", "b", "c", "d"],
            "method": "dantzig-wolfe",
            "options": {"relax": [1]},
        },
    ),
)
