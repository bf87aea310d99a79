"""Examples of shipping and of covering. Each teaches one thing."""

from solvers.core.method import Example
from solvers.problems.networks.ready import TOWNS, drawn

DEPOTS = {
    "directed": True,
    "edges": [
        {"from": f"S{i + 1}", "to": f"D{j + 1}", "cost": cost, "fixed": fixed}
        for i, row in enumerate([[(1, 10), (2, 12), (3, 8)], [(3, 9), (2, 6), (1, 14)]])
        for j, (cost, fixed) in enumerate(row)
    ],
    "positions": {"S1": [0, 3.1], "S2": [0, 0.6], "D1": [5, 4], "D2": [5, 2.2], "D3": [5, -0.4]},
    "ship": {"S1": 6, "S2": 6, "D1": -3, "D2": -4, "D3": -5},
}
PIPES = {
    "directed": True,
    "edges": [
        {"from": ends[0], "to": ends[1], "cost": f"{length}sqrt(x)"}
        for ends, length in {"SA": 4, "SB": 6, "SC": 7, "AB": 3, "BC": 3, "AC": 6}.items()
    ],
    "positions": {"S": [0, 0], "A": [2.4, 3.4], "B": [5.8, 2], "C": [6.8, -1.6]},
    "ship": {"S": 9, "A": -3, "B": -3, "C": -3},
}
DISCOUNT = {
    "directed": True,
    "edges": [
        {"from": "P", "to": "A", "cost": "if(x < 5, 4x, 2x)"},
        {"from": "P", "to": "B", "cost": "if(x < 6, 5x, 4x)"},
        {"from": "Q", "to": "A", "cost": 3},
        {"from": "Q", "to": "B", "cost": 3},
        {"from": "A", "to": "B", "cost": 2},
    ],
    "positions": {"P": [0, 3], "Q": [0, 0], "A": [4, 3.4], "B": [4.6, 0.4]},
    "ship": {"P": 7, "Q": 3, "A": -3, "B": -7},
}
VALLEY = drawn(
    "A B 3, A C 2, A D 4, B E 2, B F 3, C G 3, G H 2, G I 4, D J 2, J K 3, J L 2, F M 2",
    "A 4 4, B 1.6 2.8, C 4.2 2.6, D 7 2.8, E 0.2 1.8, F 1.9 1.2, G 4.3 1.1, H 3.4 0, I 5.4 -0.6, J 7.6 1.5, "
    "K 7 -0.1, L 8.8 0.5, M 1.1 0",
)
STAR = drawn("Hub A 1, Hub B 1, Hub C 1, Hub D 1", "Hub 0 0, A -2 1.2, B 2 1.2, C 2 -1.2, D -2 -1.2") | {
    "cover": 1,
    "site_costs": {"Hub": 1.01, "A": 1, "B": 1 / 2, "C": 1 / 3, "D": 1 / 4},
}
SITE_COSTS = {"A": 3, "B": 4, "C": 7, "D": 3, "E": 4, "F": 8, "G": 4, "H": 5, "I": 6, "J": 2}
PENTAGON = drawn("A B 1, B C 1, C D 1, D E 1, E A 1", "A 0 1, B 0.95 0.31, C 0.59 -0.81, D -0.59 -0.81, E -0.95 0.31")

SHIPPING = (
    Example(
        "Fixed charges: chords rise",
        "A chord spreads each fixed charge over all that its edge could carry, so the first bound is only 48.4. "
        "Deciding an edge, shut or paid for, makes its chord exact.",
        {"network": DEPOTS, "method": "branch-and-bound"},
    ),
    Example(
        "Economies of scale",
        "A pipe costs its length times the root of its flow, so it pays to share a trunk. Each split at a flow "
        "replaces one chord by two that are closer to the curve.",
        {"network": PIPES, "method": "branch-and-bound"},
    ),
    Example(
        "A discount on all units",
        "From a threshold on, every unit is cheaper, so the cost jumps down and is not concave. The first split is at "
        "the threshold. It pays to send A more than it needs, and pass the rest on.",
        {"network": DISCOUNT, "method": "branch-and-bound"},
    ),
    Example(
        "Spreading a fixed charge",
        "An edge that carries little must spread its fixed charge over few units, so its price rises, and the flow "
        "moves away. The flows soon come round again, and none is the optimum, 58.",
        {"network": DEPOTS, "method": "linearized-flow"},
    ),
    Example(
        "Failure: a flow that confirms itself",
        "The edges in use are cheap at the margin, and an idle one is very dear, so nothing moves. That is a local "
        "minimum. Branch and bound finds a cheaper flow.",
        {"network": PIPES, "method": "linearized-flow"},
    ),
)
COVERING = (
    Example(
        "Greedy covering",
        "Each new site's cost is shared among the clients whom it newly covers. Late clients pay most, and the prices, "
        "scaled down, bound the least cost.",
        {"network": TOWNS | {"cover": 4, "site_costs": SITE_COSTS}, "method": "greedy-cover"},
    ),
    Example(
        "Failure: four bargains",
        "Each small site is just cheaper, for each client, than the hub. Greed pays 1 + ½ + ⅓ + ¼, where the hub alone "
        "costs 1.01.",
        {"network": STAR, "method": "greedy-cover"},
    ),
    Example(
        "Strings on a tree",
        "The lowest client pulls its string towards the root, A, and a site opens at the last node that it reaches. "
        "Those clients are too far apart to share a site, which proves the plan least.",
        {"network": VALLEY | {"cover": 4}, "method": "tree-cover"},
    ),
    Example(
        "Clients bid for sites",
        "A client who is left out raises its price, and one who is covered twice lowers it. Sites open when they make "
        "a profit, and the prices push the bound up to the best plan.",
        {"network": TOWNS | {"cover": 4, "site_costs": SITE_COSTS}, "method": "lagrangian-cover"},
    ),
    Example(
        "Sites that are partly open",
        "A third of every site covers everyone once, for less than any true plan. No prices can close that gap, but "
        "deciding a site does.",
        {
            "network": PENTAGON | {"cover": 1, "site_costs": dict(zip("ABCDE", (9, 10, 11, 10, 12), strict=True))},
            "method": "branch-and-bound",
        },
    ),
    Example(
        "The most that a budget covers",
        "Two sites cannot cover everyone, so the task is to cover the most. The greedy method covers only 7.",
        {"network": VALLEY | {"cover": 4, "budget": 2}, "method": "branch-and-bound"},
    ),
    Example(
        "Three centres",
        "How near can three sites bring the furthest client? Each trial radius is a covering problem, and its answer "
        "rules out half of the distances.",
        {"network": VALLEY | {"cover": 8, "centres": 3}, "method": "p-centre"},
    ),
)
