"""Yaged's linearisation: a flow of locally least cost, where the cost φ of each edge is concave.

Price each edge at its marginal cost φ′(x), and find the cheapest flow at those prices. The tangent lies above a concave
φ, so the true cost falls. A fixed charge has no slope, so it is spread over the flow: the price is φ′(x) + fixed/x.

A busy edge grows cheaper and an idle one does not, so the first flow tends to confirm itself.
"""

from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, MaybeNotBest, Phase, Status, Step, Steps
from solvers.common.wording import Voice, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.networks.parts.linear_flow import Flow, LinearFlow
from solvers.problems.networks import costs
from solvers.problems.networks.shipping import Shipping


def linearized_flow(task: Task[Shipping]) -> Steps["PricedFlow"]:
    linear = LinearFlow(task)
    lines = linear.chords(linear.spans)  # at first, each edge's average cost when it is full
    seen: list[Flow] = []
    while flow := linear.cheapest(lines, linear.spans):
        repeats = [np.allclose(flow.x, each.x, rtol=0, atol=1e-9 * task.problem.total) for each in seen]
        following = task.oracle.counted(_tangents, "gradient")(linear, flow.on_arcs, lines)
        yield PricedFlow(
            x=flow.x,
            value=flow.cost,
            linear=linear,
            on_arcs=flow.on_arcs,
            lines=lines,
            following=following,
            is_first=not seen,
            is_repeat=any(repeats),
        )
        if any(repeats):
            return _ending(task, min(each.cost for each in seen), seen[0].bound, flow.cost if repeats[-1] else None)
        lines, seen = following, [*seen, flow]
    return linear.blocked()


def _tangents(linear: LinearFlow, flows: Vector, lines: list[costs.Line]) -> list[costs.Line]:
    """An idle edge with a jump keeps its price. Any other is priced at the slope beside 0, which may be steep."""
    tangents = []
    for cost, flow, line in zip(linear.costs, flows.tolist(), lines, strict=True):
        at = flow or 1e-7 * cost.most
        if not at or (not flow and len(cost.pieces) > 1):
            tangents.append(line)
            continue
        # With a jump, such as a discount on all units, only the average cost tells what the flow saves.
        has_jump = len(cost.pieces) > 1 + bool(cost.fixed)
        slope = (cost(at) - cost(0.0)) / at if has_jump else cost.marginal(at) + cost.fixed / at
        tangents.append(costs.Line(cost(flow) - slope * flow, slope) if np.isfinite(slope) else line)
    return tangents


def _ending(task: Task[Shipping], cost: float, bound: float, at_rest: float | None) -> Ending:
    """With a jump, or a cost that is not concave, a step can raise the cost. The best flow is then not the last."""
    found = f"The flow is the cheapest at its own prices, and costs {number(cost, 6)}."
    if at_rest is None or at_rest > cost + task.tolerance:
        found = f"The prices lead to no new flow, and the best that was seen costs {number(cost, 6)}."
    if cost - bound <= task.tolerance:
        return Ending(Status.CONVERGED, f"{found} The first chords show that none is cheaper.")
    caveat = (
        f"It may be only a local minimum: the first chords allow as little as {task.problem.voice.tidy_bound(bound)}."
    )
    return MaybeNotBest(Status.CONVERGED, f"{found} {caveat}", instead="branch-and-bound")


@dataclass(frozen=True, kw_only=True)
class PricedFlow(Step):
    linear: LinearFlow
    on_arcs: Vector
    lines: list[costs.Line]  # that this flow is the cheapest for
    following: list[costs.Line]
    is_first: bool
    is_repeat: bool

    @property
    def repriced(self) -> int:
        """The arc whose new price makes the most difference to this flow."""
        old, new = (np.array([line.slope for line in lines]) for lines in (self.lines, self.following))
        return int(np.argmax(abs(new - old) * self.on_arcs))

    def narrate(self, say: Voice) -> list[Phase]:
        prices = "each edge's average cost when full" if self.is_first else "the new prices"
        used = self.linear.problem.network.edges_said(self.x != 0)
        flow = Phase("flow", f"At {prices}, the cheapest flow uses {used}. Its true cost is {number(self.value)}.")
        if self.is_repeat:
            return [flow, Phase("stop", "That flow has been seen before, so the best one stands.")]
        arc = self.repriced
        old, new = self.lines[arc].slope, self.following[arc].slope
        if np.isclose(old, new, rtol=1e-9, atol=0) or not self.on_arcs[arc]:
            return [flow, Phase("price", "No edge in use changes its price.")]
        change = f"from {number(old)} to {number(new)}"
        at = f"At its flow of {number(self.on_arcs[arc])}"
        return [
            flow,
            Phase("price", f"Each edge is priced anew. {at}, the price of {self.linear.names[arc]} goes {change}."),
        ]


LINEARIZED_FLOW = Method(
    name="linearized-flow",
    title="Linearised flow",
    solve=linearized_flow,
    takes=Shipping,
    max_steps=200,
    pseudocode=(
        Line("repeat", "from the slopes of the chords, repeat"),
        Line("flow", "x ← the cheapest flow at the prices", 1),
        Line("price", "price each edge at φ′(x) + fixed/x", 1),
        Line("stop", "until the flow repeats"),
    ),
    explanation=Explanation(
        idea="A flow with a price for each unit is easy to find. So replace each cost by its tangent at the present "
        "flow, find the cheapest flow at those prices, and do it again. A fixed charge is spread over the flow that "
        "pays it.",
        guarantee="If every cost is concave and has no jump, no step raises the true cost, and the flow repeats after "
        "finitely many. It is then the cheapest at its own marginal costs.",
        failure="That is only local. Economies of scale make whichever edges are in use look cheap, so the method "
        "seldom leaves its first choice, however much better another is.",
        reference="B. Yaged, Minimum cost routing for static network models, Networks 1 (1971); D. Kim and P. M. "
        "Pardalos, Operations Research Letters 24 (1999), for fixed charges.",
    ),
)
