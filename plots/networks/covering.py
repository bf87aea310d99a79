"""Coverage creeping along the edges from the open sites, and the clients' prices as bubbles."""

from dataclasses import replace

import numpy as np

from plots.charts.bounds import bounds_chart
from plots.charts.progress import VALUE_CURVE, plot_by_step
from plots.networks.graph import IN_HAND, NEW_PATH, GraphPanel, Marks
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.search_tree import draw_tree
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.common.search_tree import TreeStep
from solvers.common.wording import number
from solvers.methods.networks.lagrangian_cover import OfferStep
from solvers.methods.networks.p_centre import RadiusStep
from solvers.methods.networks.parts.sites import SiteStep
from solvers.methods.networks.tree_cover import StringStep
from solvers.problems.networks.covering import Covering

OPEN = Style("dots", "best", symbol="square", size=17, named=False)
PARTLY = replace(OPEN, tone="model", hollow=True)
WAITING = Style("dots", "alarm", size=18, hollow=True, named=False, enter="fade")
REACH = Style("line", "best", width=7, opacity=0.4, named=False, enter="grow")
BUBBLE = Style("area", "ask", width=1, fill=0.25, named=False, enter="morph")
BAR = Style("box", "ask", width=1, fill=0.3, named=False, enter="morph")
SIZES, MOST_BARS = 30, 40


def draw_covering(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, Covering)
    network, graph = problem.network, GraphPanel(scene, problem.network)
    graph.edge_words("lengths", "muted").show(list(map(number, network.costs)), 0)
    most = max((step.prices.max() for step in steps if step.prices is not None), default=0) or 1
    bubbles = Marks[Vector](
        graph.panel.layer("a client's price, by area", BUBBLE),
        lambda prices: {
            i: round(SIZES * (prices[i] / most) ** 0.5) for i in np.flatnonzero(prices > 1e-3 * most).tolist()
        },
        lambda node, size: {"points": graph.shapes.disc(node, 3.6 * graph.shapes.unit * size / SIZES)},
        morphs=graph.is_small,
    )
    reach = _reach(graph, problem)
    waiting, partly = graph.nodes("not covered", WAITING), graph.nodes("partly open site", PARTLY)
    opened, string = graph.nodes("open site", OPEN), graph.paths("string", NEW_PATH, "choose")
    in_hand = graph.nodes("in hand", replace(IN_HAND, size=28, tone="next"))
    if np.ptp(problem.site_costs):
        graph.node_words.show(
            [f"{name}: {number(c, 3)}" for name, c in zip(network.names, problem.site_costs, strict=True)], 0
        )
        graph.panel.note = "Beside each node is the cost of a site there."
    waiting.show(range(problem.size), 0)
    for k, step in enumerate(steps):
        is_last_word = k + 1 == len(steps) and isinstance(step, TreeStep | OfferStep | RadiusStep)
        first, frame = scene.frame(k), scene.frame(k, "charge" if isinstance(step, StringStep) else "choose")
        string.show([step.string] if isinstance(step, StringStep) else [], first)
        in_hand.show([], first)
        if (node := step.client if isinstance(step, StringStep) else getattr(step, "site", None)) is not None:
            in_hand.show([node], scene.frame(k, "split") if isinstance(step, TreeStep) else first)
        views = [(step, step.shown, frame)]
        if is_last_word and (best := problem.best_of(steps)) and scene.last_frame > frame:
            views.append((best, best.x, scene.last_frame))  # the run ends on its answer
        for shown, shares, at in views:
            radii = shown.radius if isinstance(shown, RadiusStep) else problem.radii
            radii = shown.value if isinstance(shown, RadiusStep) and at > frame else radii
            is_open = shares > 1 - 1e-6
            opened.show(np.flatnonzero(is_open).tolist(), at)
            partly.show(np.flatnonzero((shares > 1e-6) & ~is_open).tolist(), at)
            waiting.show(np.flatnonzero(problem.within(radii) @ shares < 1 - 1e-6).tolist(), at)
            reach.show(_shares_reached(problem, is_open, radii), at)
        prices = np.zeros(problem.size) if step.prices is None else step.prices
        bubbles.show(prices, frame if isinstance(step, TreeStep | OfferStep) else scene.after(k) - 1)
    if steps and isinstance(steps[0], TreeStep):
        draw_tree(scene)
    has_prices = any(step.prices is not None and not isinstance(step, StringStep) for step in steps)
    if problem.sense > 0 and has_prices and problem.size <= MOST_BARS:
        _draw_accounts(scene, problem, steps)
    chart = bounds_chart(scene, problem.measure)
    if steps and isinstance(steps[0], OfferStep):
        plot_by_step(scene, chart.layer("L at these prices", VALUE_CURVE), [step.height for step in steps])


def _shares_reached(problem: Covering, is_open: np.ndarray, radii: Vector | float) -> dict[int, float]:
    """For each arc, the share of it that is within the radius of a site, from its tail on."""
    if not is_open.any() or np.ptp(radii):  # with radii of their own, clients have no one reach to draw
        return {}
    left = np.max(radii) - problem.distances[:, is_open].min(axis=1)
    arcs, lengths = problem.network.arcs, problem.network.costs
    shares = {k: min(1.0, left[arc.tail] / (lengths[arc.edge] or 1e-300)) for k, arc in enumerate(arcs)}
    count = problem.network.edge_count
    for edge in range(len(arcs) - count):  # what is reached from both ends is drawn once
        nearer, further = sorted((edge, edge + count), key=lambda k: -left[arcs[k].tail])
        shares[further] = min(shares[further], 1 - shares[nearer])
    return {k: share for k, share in shares.items() if share > 0}


def _reach(graph: GraphPanel, problem: Covering) -> Marks[dict[int, float]]:
    def draw(k: int, share: float) -> dict[str, object]:
        edge, _, _, sign = problem.network.arcs[k]
        shares = np.linspace(0, share, len(graph.shapes.lines[edge]))
        points = np.array([graph.shapes.along(edge, each if sign > 0 else 1 - each) for each in shares])
        return {"points": points, "origin": points[0]}

    look = REACH if graph.is_small else replace(REACH, width=3.5)
    return Marks(graph.panel.layer("within reach of an open site", look), lambda shares: shares, draw)


def _draw_accounts(scene: Scene, problem: Covering, steps: list[SiteStep]) -> None:
    """What each site would earn from its clients' prices, against what it costs."""
    covers, costs = problem.sites.covers, problem.site_costs
    earnings = [np.zeros(problem.size) if step.prices is None else step.prices @ covers for step in steps]
    top = max(costs.max(), min(np.max(earnings), 3 * costs.max()))
    names = tuple(name if not k % (1 + problem.size // 16) else "" for k, name in enumerate(problem.variables))
    axes = Axis("site", -0.6, problem.size - 0.4, whole=True, names=names), Axis("", *padded(0, top, 0.03, 0.12))
    panel = scene.add(Panel("Sites' accounts", "beside", axes))
    bars = Marks[Vector](
        panel.layer("the prices of the clients that it covers", BAR),
        lambda amounts: dict(enumerate(amounts.tolist())),
        lambda j, amount: {"points": [(j - 0.3, 0), (j + 0.3, amount)]},
        morphs=True,
    )
    lines = panel.layer("its cost", Style("line", "ink", width=2.5, named=True))
    lines.add(
        np.array([[(j - 0.42, cost), (j + 0.42, cost), (np.nan, np.nan)] for j, cost in enumerate(costs)]).reshape(
            -1, 2
        )
    )
    for k, (step, earned) in enumerate(zip(steps, earnings, strict=True)):
        bars.show(earned, scene.frame(k, "choose") if isinstance(step, TreeStep | OfferStep) else scene.after(k) - 1)
