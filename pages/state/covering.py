"""What a covering seeks: the least cost, the most clients on a budget, or the least radius."""

from typing import Any

from solvers.problems.networks.covering import Centres, Covering, MaxCoverage
from solvers.problems.networks.reading import nodes_of

GOALS: dict[type, str] = {Covering: "cost", MaxCoverage: "budget", Centres: "centres"}
BY_NODE = ("site_costs", "radii", "penalties")
USUAL_AMOUNT = 2.0


def with_goal(network: dict[str, Any], goal: str, memory: dict[str, Any]) -> dict[str, Any]:
    """What this goal has no use for waits in `memory`, in case another is chosen."""
    network, known, nodes = dict(network), memory.setdefault("cover", {}), nodes_of(network)
    for key in BY_NODE if "centres" not in network else ():
        known.pop(key, None)
    known |= {key: network.pop(key) for key in ("budget", "centres", *BY_NODE) if key in network}
    for key in (key for key in BY_NODE if key in known and goal != "centres"):
        network[key] = {name: amount for name, amount in known[key].items() if name in nodes}
    return network if goal == "cost" else network | {goal: known.get(goal, USUAL_AMOUNT)}
