"""The tree of any method whose steps are `TreeStep`s. It is laid out once, for the whole run, so no node moves."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from plots import style
from plots.scene import FOREVER, Axis, Mark, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.search_tree import Fate, Node
from solvers.common.wording import Voice

LABELS_ACROSS, LABELS_DOWN = 6.5, 6  # that fit. A node with less room has labels only in its own step
MOST_WITH_A_TRAIL = 1000
LOOKS = {
    Fate.OPEN: ("open", Style("dots", "model", hollow=True, size=1, enter="morph", named=False)),
    Fate.SPLIT: ("split", Style("dots", "ink", size=0.7, named=False)),
    Fate.PRUNED: ("pruned by its bound", Style("dots", "muted", symbol="x", size=1, named=False)),
    Fate.INFEASIBLE: ("infeasible", Style("dots", "alarm", symbol="square", size=0.85, named=False)),
    Fate.SOLVED: ("solved", Style("dots", "best", symbol="diamond", size=1, named=False)),
}
EDGE = Style("line", "muted", width=1.25, enter="grow", named=False)
TRAIL = Style("line", "ask", width=2.25, opacity=0.45, enter="fade", named=False)
BRANCH = Style("dots", "muted", size=0.01, enter="appear", named=False, centred=True)  # only its label shows
CURRENT = Style("dots", "ask", hollow=True, enter="morph", named=False)


def draw_tree(scene: Scene, slot: Literal["main", "beside"] = "beside") -> Panel:
    steps, say = scene.result.steps, scene.result.problem.voice
    parents = {node.number: node.parent for step in steps for node in step.nodes} or {0: None}
    places = layout(parents)
    panel = scene.add(Panel("Tree", slot, _axes(np.array(list(places.values())))))
    roomy, size = _with_room(places), float(np.clip(55 / len(places) ** 0.4, 3.5, 11))
    edges = panel.layer("branch", replace(EDGE, width=1.25 if size > 6 else 0.6))
    trail, branches = panel.layer("its way from the root", TRAIL), panel.layer("labels of branches", BRANCH)
    current = panel.layer("node in hand", replace(CURRENT, size=min(size + 10, 17.5)))
    layers = {fate: panel.layer(name, replace(look, size=look.size * size)) for fate, (name, look) in LOOKS.items()}
    best = panel.layer("best point found here", replace(style.BEST_POINT, size=max(size + 4, 11), named=False))
    bounds, lift = panel.layer("bounds", replace(BRANCH, tone="ink")), 0.042 * np.ptp(panel.axes[1].range)
    shown: dict[int, Mark] = {}
    labels: dict[int, Mark] = {}
    for k, step in enumerate(steps):
        for event, node in enumerate(step.nodes):
            frame, place = scene.frame(k, node.line), places[node.number]
            above = None if node.parent is None else places[node.parent]
            if not event:
                current.replace(place, frame)
                if len(places) <= MOST_WITH_A_TRAIL:
                    trail.show_only(_way_up(node.number, parents, places), frame)
            if node.fate is Fate.INCUMBENT:
                best.replace(place, frame)
                continue
            is_new, has_room = node.number not in shown, node.number in roomy
            if is_new and above is not None:
                edges.add([above, place], frame, origin=above)
            if above is not None and (is_new or not (has_room or event)):
                until = FOREVER if has_room else scene.after(k)
                share = 0.45 if has_room else 0.3 if place[0] < above[0] else 0.6  # so that two do not meet
                branches.add(above + share * (place - above), frame, until, node.branch).hint = node.branch
            if not is_new:
                if not event and node.fate is Fate.OPEN:  # it is only taken in hand
                    continue
                shown[node.number].until = frame
            shown[node.number] = layers[node.fate].add(place, frame, origin=above if is_new else place)
            shown[node.number].hint = _hint(node, say)
            if node.number in labels:
                labels[node.number].until = min(labels[node.number].until, frame)
            is_inherited = is_new and above is not None
            if (bound := _bound(node, say)) and not is_inherited and (has_room or node.number == step.nodes[0].number):
                until = FOREVER if has_room else scene.after(k)
                labels[node.number] = bounds.add((place[0], place[1] + lift), frame, until, bound)
                labels[node.number].hint = _hint(node, say)
    return panel


def layout(parents: Mapping[int, int | None]) -> dict[int, Matrix]:
    """Leaves stand side by side, and a parent midway between its children. A child's number is above its parent's."""
    numbers = sorted(parents)
    children: dict[int | None, list[int]] = {each: [] for each in [None, *numbers]}
    for number in numbers:
        children[parents[number]].append(number)
    across, depths, leaves = {}, {}, 0
    waiting = [(root, 0) for root in children[None][::-1]]
    while waiting:
        number, depth = waiting.pop()
        depths[number] = depth
        waiting += [(child, depth + 1) for child in children[number][::-1]]
        if not children[number]:
            across[number] = float(leaves := leaves + 1)
    for number in numbers[::-1]:
        if below := children[number]:
            across[number] = (across[below[0]] + across[below[-1]]) / 2
    deepest = max(*depths.values(), 1)
    return {number: np.array([across[number] + leaves, deepest - depths[number]]) for number in numbers}


def _with_room(places: Mapping[int, Matrix]) -> set[int]:
    """The nodes that are far enough from their neighbours in the row to keep their labels."""
    numbers, points = np.array(list(places)), np.array(list(places.values()))
    if np.ptp(points[:, 1]) > LABELS_DOWN:
        return {0}
    order = np.lexsort(points.T)
    across, rows = points[order].T
    gaps = np.concatenate([[np.inf], np.where(np.diff(rows) == 0, np.diff(across), np.inf), [np.inf]])
    return set(numbers[order][np.minimum(gaps[:-1], gaps[1:]) * LABELS_ACROSS >= np.ptp(across) + 1].tolist())


def _axes(places: Matrix) -> tuple[Axis, Axis]:
    """The root is on top. Across, the one tick is at 0, out of sight."""
    (left, _), (right, deepest) = places.min(axis=0), places.max(axis=0)
    side, end = max(0.6, 0.05 * (right - left)), max(0.35, 0.09 * deepest)
    stride = 1 if deepest <= 12 else 5 * math.ceil(deepest / 50)
    depths = tuple("" if depth % stride else str(depth) for depth in range(int(deepest), -1, -1))
    return Axis("", left - side, right + side, names=("",)), Axis("depth", -end, deepest + end, names=depths)


def _way_up(number: int, parents: Mapping[int, int | None], places: Mapping[int, Matrix]) -> dict[Hashable, Matrix]:
    edges: dict[Hashable, Matrix] = {}
    while (parent := parents[number]) is not None:
        edges[number], number = np.array([places[parent], places[number]]), parent
    return edges


def _bound(node: Node, say: Voice) -> str:
    if node.fate is Fate.INFEASIBLE or not math.isfinite(node.bound):
        return ""
    return f"{'≥' if say.sense > 0 else '≤'} {say.tidy_bound(node.bound)}"


def _hint(node: Node, say: Voice) -> str:
    bound = _bound(node, say)
    return ", ".join(filter(None, [f"node {node.number}", node.branch, bound and f"f {bound}"]))
