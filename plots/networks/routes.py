"""A routing: the plan, with loads as thickness and tolls as colour, beside what the tolls make the demands want."""

import numpy as np

from plots.charts.bounds import bounds_chart
from plots.networks.graph import TERMINAL, GraphPanel
from plots.networks.words import loads_said, tolls_said
from plots.scene import Scene
from solvers.common.wording import listed, number
from solvers.problems.networks.routing import Routing

MOST_WORDS = 20_000  # steps × edges, in a large network; beyond that only the last step has them


def draw_routes(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, Routing)
    network = problem.network
    plan, prices = GraphPanel(scene, network, "Plan"), GraphPanel(scene, network, "Prices", "beside")
    plan.panel.stacked = prices.panel.stacked = plan.is_wide
    plan.panel.note = _demands_said(problem)
    loads = [float(step.x.max()) for step in steps[-1:]]
    most = 1.15 * max([*loads, float(np.minimum(network.capacities, problem.amounts.sum()).max())])
    dearest = float(network.costs.max()) or 1.0  # the same scale for every method in a race
    glows = [graph.prices("toll", dearest, "tolls") for graph in (plan, prices)]
    for graph in (plan, prices):
        graph.nodes("end of a demand", TERMINAL).show({end for each in problem.demands for end in each[:2]}, 0)
    plan.bands("capacity", most, "muted", 0.2).show(np.minimum(network.capacities, most), 0)
    load, overload = plan.bands("load", most, "model", 0.9, "master"), plan.bands("overload", most, "alarm", 0.9)
    wanted = prices.bands("load if each demand took its cheapest path", most, "next", 0.8)
    load_words, toll_words = plan.edge_words("load / capacity"), prices.edge_words("cost + toll")
    new_paths = plan.paths("new path", line="price")
    dearest_edge = plan.spots("edge with the highest toll")
    load_words.show(loads_said(np.zeros(network.edge_count), network.capacities), 0)
    toll_words.show(tolls_said(network.costs, np.zeros(network.edge_count)), 0)
    has_words = plan.is_small or len(steps) * network.edge_count <= MOST_WORDS
    for k, step in enumerate(steps):
        is_round = hasattr(step, "new")
        planned, tolled, priced = (
            [scene.frame(k, line) for line in ("master", "tolls", "price")]
            if is_round
            else [scene.after(k) - 1, scene.frame(k), scene.frame(k)]
        )
        is_over = step.overloads > 0
        load.show(step.x * ~is_over, planned)
        overload.show(step.x * is_over, planned)
        for glow in glows:
            glow.show(step.tolls, tolled)
        wanted.show(step.wanted, priced)
        dearest_edge.show([int(step.tolls.argmax())] if step.tolls.any() else [], tolled)
        if is_round:
            new_paths.show([], planned)
            new_paths.show([leg.path for route in step.new for leg in route.legs], priced)
        if has_words or step is steps[-1]:
            load_words.show(loads_said(step.x, network.capacities), planned)
            toll_words.show(tolls_said(network.costs, step.tolls), tolled)
        elif not k:
            load_words.show([], 0)
            toll_words.show([], 0)
    plan.show_ending()
    bounds_chart(scene, "cost", "best plan that fits")


def _demands_said(problem: Routing) -> str:
    names = problem.network.names
    demands = [f"{number(amount)} from {names[source]} to {names[sink]}" for source, sink, amount in problem.demands]
    return f"To route: {listed(demands)}."
