"""Random networks, and their optima from HiGHS on the whole problem. Nothing here uses the methods' own parts."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp


def random_network(seed, nodes=9, edges=18, cost_unit=1.0, amount_unit=1.0):
    """Some are directed or disconnected, and some have edges side by side, free edges, or edges with no limit."""
    random = np.random.default_rng(seed)
    pairs = [(i, (i + 1) % nodes) for i in range(nodes) if i % 2 or random.random() < 0.9]
    pairs += [(0, nodes - 1)] + [random.choice(nodes, 2, replace=False) for _ in range(edges - len(pairs) - 1)]
    costs = random.integers(0, 9, edges) if seed % 2 else random.uniform(0.1, 9, edges)
    listed = [
        {"from": f"n{u}", "to": f"n{v}", "cost": float(cost * cost_unit)}
        | ({"capacity": float(random.integers(0, 9) * amount_unit)} if random.random() < 0.93 or 0 in (u, v) else {})
        for (u, v), cost in zip(pairs, costs, strict=True)
    ]
    return {"edges": listed, "directed": seed % 3 == 0}


def random_demands(network, seed, count, most):
    random, names = np.random.default_rng(seed), names_of(network)
    return [[*random.choice(names, 2, replace=False).tolist(), most * random.uniform(0.2, 1)] for _ in range(count)]


def names_of(network):
    return list(dict.fromkeys(edge[end] for edge in network["edges"] for end in ("from", "to")))


def _arcs(network):
    """The balance of each node in the arcs, the edge of each arc, and the edges' costs and capacities."""
    names, edges = names_of(network), network["edges"]
    balance = np.array([[(name == edge["from"]) - (name == edge["to"]) for edge in edges] for name in names])
    ways = 1 if network.get("directed") else 2
    costs, capacities = (np.array([edge.get(key, np.inf) for edge in edges]) for key in ("cost", "capacity"))
    both = sparse.hstack([sparse.eye(len(edges))] * ways)
    return sparse.csr_array(np.hstack([balance, -balance][:ways])), both, costs, capacities


def _supplies(network, source, sink):
    return np.array([(name == source) - (name == sink) for name in names_of(network)], dtype=float)


def least_routing(network):
    """None if nothing fits."""
    (balance, both, costs, capacities), demands = _arcs(network), network["route"]
    wanted = np.concatenate([amount * _supplies(network, source, sink) for source, sink, amount in demands])
    rows = [
        LinearConstraint(sparse.block_diag([balance] * len(demands)), wanted, wanted),
        LinearConstraint(sparse.hstack([both] * len(demands)), ub=capacities),
    ]
    most = np.repeat([network.get("share", np.inf) * amount for *_, amount in demands], balance.shape[1])
    return milp(np.tile(costs @ both, len(demands)), constraints=rows, bounds=Bounds(0, most)).fun


def greatest_flow(network):
    balance, both, _, capacities = _arcs(network)
    rows = LinearConstraint(sparse.hstack([balance, -_supplies(network, *network["max_flow"])[:, None]]), 0, 0)
    most = np.append(np.tile(capacities, both.shape[1] // len(capacities)), np.inf)
    return -milp(np.append(np.zeros(both.shape[1]), -1), constraints=rows, bounds=Bounds(0, most)).fun


def shortest_tree(network):
    """A unit must flow from the first terminal to each other, on chosen arcs. None if it cannot."""
    balance, both, costs, _ = _arcs(network)
    root, *others = names_of(network) if network["connect"] == "all" else network["connect"]
    count, wanted = both.shape[1], np.concatenate([_supplies(network, root, other) for other in others])
    flows = sparse.block_diag([balance] * len(others))
    rows = [
        LinearConstraint(sparse.hstack([sparse.csr_array((flows.shape[0], count)), flows]), wanted, wanted),
        LinearConstraint(
            sparse.hstack([-sparse.vstack([sparse.eye(count)] * len(others)), sparse.eye(flows.shape[1])]), ub=0
        ),
    ]
    prices = np.append(costs @ both, np.zeros(flows.shape[1]))
    is_whole = np.arange(len(prices)) < count
    return milp(prices, constraints=rows, bounds=Bounds(0, 1), integrality=is_whole, options={"mip_rel_gap": 0}).fun
