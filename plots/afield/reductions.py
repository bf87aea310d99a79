"""An instance beside its image. A choice lights up in the one, and then in the other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise, product

import numpy as np

from plots import style
from plots.afield.tiles import Point, Shapes, around, bare, items, middle, rows_axis, shapes, tile, words
from plots.networks.graph import CANDIDATE, EDGE, IN_HAND, GraphPanel
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.search_tree import draw_tree
from plots.style import Style
from solvers.common.wording import number
from solvers.methods.reductions.certificate import CERTIFICATE
from solvers.methods.reductions.reachable_sums import Row
from solvers.problems.afield.reductions.base import Picks, ToShop
from solvers.problems.afield.reductions.clauses import Satisfiability
from solvers.problems.afield.reductions.clique import Clique
from solvers.problems.afield.reductions.numbers import Partition, ThreePartition

CHOSEN, LATEST = tile("model", 0.4), tile("ask", 0.4, 3)
TARGET = Style("dots", "muted", size=20, hollow=True, opacity=0.5, named=False, enter="appear")
PLAIN, GIVEN = tile("muted", 0.1), tile("ink", 0.3)
DEADLINE = Style("line", "alarm", width=2, dash="dash", named=False)


def draw_reduction(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    if isinstance(problem, Satisfiability):
        _clauses(scene, problem)
        _layers(scene, problem)
    elif isinstance(problem, Clique):
        _graph(scene, problem)
        _timetable(scene, problem)
        _precedences(scene, problem)
    elif isinstance(problem, Partition | ThreePartition):
        _numbers(scene, problem)
        _timetable(scene, problem)
    if steps and steps[0].nodes:
        tree = draw_tree(scene)
        tree.slot = "chart"
        for layer in tree.layers:
            layer.name = {"infeasible": "dead end", "solved": "certificate"}.get(layer.name, layer.name)
    elif isinstance(problem, Partition) and steps[1:] and isinstance(steps[1], Row):
        _sums(scene, problem)
    if scene.result.method.name == CERTIFICATE.name:  # so that each click shows what it did
        scene.subject, scene.opening = scene.result.settings["choices"], max(len(steps) - 1, 0)


def _choices(scene: Scene, line: str) -> Iterator[tuple[Picks, int]]:
    return ((step.picks, scene.frame(k, line)) for k, step in enumerate(scene.result.steps))


def _lights(scene: Scene, line: str) -> Iterator[tuple[Picks, Picks, Picks, int]]:
    """The picks, the earlier ones, and the latest. A table's latest is the number that it tries."""
    for step, (picks, frame) in zip(scene.result.steps, _choices(scene, line), strict=True):
        newest = (step.place,) if isinstance(step, Row) else picks[-1:]
        yield picks, tuple(k for k in picks if k not in newest), newest, frame


def _only(boxes: Shapes, keys: Sequence[int]) -> Shapes:
    return {k: boxes[k] for k in keys if k in boxes}


def _lit(scene: Scene, panel: Panel, boxes: Shapes, name: str) -> None:
    items(panel, name, PLAIN, scene.result.problem.size).show(boxes, 0)
    chosen, latest = (
        shapes(panel, "chosen", CHOSEN),
        shapes(panel, "latest choice", replace(LATEST, enter="fade"), "choose"),
    )
    for _, earlier, newest, frame in _lights(scene, "choose"):
        chosen.show(_only(boxes, earlier), frame)
        latest.show(_only(boxes, newest), frame)


def _numbers(scene: Scene, problem: Partition | ThreePartition) -> None:
    numbers = problem.numbers
    axes = (Axis("", 0.3, len(numbers) + 0.7, names=("",)), Axis("", 0, 1.12 * numbers[0], names=("",)))
    panel = scene.add(Panel("Numbers", "main", axes))
    _lit(scene, panel, {k: ((k + 0.58, 0), (k + 1.42, each)) for k, each in enumerate(numbers)}, "number")
    sizes = words(panel, "its size")
    sizes.show({k: ((k + 1, each + 0.05 * numbers[0]), str(each)) for k, each in enumerate(numbers)}, 0)
    for k, mark in enumerate(sizes.layer.marks):
        mark.item = k  # a bar may be too low to click
    if isinstance(problem, ThreePartition):
        triples = words(panel, "its triple, by number", "model")
        for picks, frame in _choices(scene, "choose"):
            triples.show({k: ((k + 1, 0.06 * numbers[0]), f"#{i // 3 + 1}") for i, k in enumerate(picks)}, frame)


def _timetable(scene: Scene, problem: ToShop) -> None:
    shop = problem.shop
    span = max(sum(shop.durations) if isinstance(problem, Partition) else 0, shop.deadline)
    across = Axis("time", *padded(0, span, 0.02, 0.04), whole=True)
    queue, is_clique = _queue(problem, span), isinstance(problem, Clique)
    rows = [*(str(m + 1) for m in range(shop.machines)), *["waiting"] * bool(queue)]
    panel = scene.add(Panel("Its image: a schedule", "beside", (across, rows_axis("machine", rows))))
    panel.note = "The dashed line is the deadline." + " X, Y and Z are dummies." * is_clique
    if isinstance(problem, ThreePartition) and (extra := shop.durations[0] - problem.numbers[0]):
        panel.note += f" Each job is {extra} longer than its number."
    panel.note += " The solid bars are pinned jobs." * bool(shop.pinned)
    panel.layer(f"deadline, {number(shop.deadline, 10)}", DEADLINE).add(
        [(shop.deadline, -1), (shop.deadline, len(rows))]
    )
    given = [k for layer in problem.dummies for k in layer] if isinstance(problem, Clique) else list(shop.pinned)
    rest, fixed = (
        items(panel, "job", PLAIN, problem.size),
        shapes(panel, "dummy" if is_clique else "pinned job", GIVEN if is_clique else tile("ink", 0.9)),
    )
    chosen, latest = shapes(panel, "image of a choice", CHOSEN), shapes(panel, "of the latest", LATEST, "image")
    freed, names = shapes(panel, "edge that it frees", tile("best", 0.3)), words(panel, "name of a job")
    for picks, earlier, newest, frame in _lights(scene, "image"):
        boxes = queue | {
            k: ((start, len(rows) - 1.4 - machine), (start + shop.durations[k], len(rows) - 0.6 - machine))
            for k, (machine, start) in problem.timetable(picks).items()
        }
        rest.show(boxes, frame)
        fixed.show(_only(boxes, given), frame)
        chosen.show(_only(boxes, earlier), frame)
        latest.show(_only(boxes, newest), frame)
        if isinstance(problem, Clique):
            freed.show(_only(boxes, [problem.size + j for j in problem.edges_within(picks)]), frame)
        wide = (k for k in boxes if shop.durations[k] >= 0.024 * len(shop.names[k]) * span or is_clique)
        names.show({k: (middle(boxes[k]), shop.names[k]) for k in wide}, frame)


def _queue(problem: ToShop, span: float) -> dict[int, tuple[Point, Point]]:
    """Where the jobs that can be chosen wait for a machine, end to end. They are shortened if they would not fit."""
    if len(problem.timetable(())) == len(problem.shop.names):
        return {}
    ends = np.cumsum([0.0, *problem.shop.durations[: problem.size]])
    ends *= min(1, span / ends[-1])
    return {k: ((start, -0.3), (end, 0.3)) for k, (start, end) in enumerate(pairwise(ends.tolist()))}


def _graph(scene: Scene, problem: Clique) -> None:
    graph = GraphPanel(scene, problem.network, "Graph")
    inner = graph.edges("edge between chosen nodes", replace(CANDIDATE, tone="best", width=4.5))
    places = [(x, y) for x, y in graph.shapes.places.tolist()]
    items(graph.panel, "node to choose", TARGET, problem.size).show({k: (at,) for k, at in enumerate(places)}, 0)
    missing = shapes(graph.panel, "missing edge", replace(style.TROUBLE_LINE, named=False, enter="fade"))
    chosen = graph.nodes("chosen", Style("dots", "model", size=17, named=False))
    latest = graph.nodes("latest choice", replace(IN_HAND, size=27), "choose")
    for picks, frame in _choices(scene, "choose"):
        inner.show(problem.edges_within(picks), frame)
        apart = (pair for pair in combinations(picks, 2) if not problem.edges_within(pair))
        missing.show({(i, j): (places[i], places[j]) for i, j in apart}, frame)
        chosen.show(picks, frame)
        latest.show(picks[-1:], frame)


def _precedences(scene: Scene, problem: Clique) -> None:
    """Nodes stand over the edges that wait for them, and the dummies' layers over one another."""
    shop, nodes, edges = problem.shop, problem.size, problem.network.edge_count
    width, spare = max(nodes, edges), max(map(len, problem.dummies))
    rows = [(range(nodes), 0, width, 2), (range(nodes, nodes + edges), 0, width, 0)]
    places: dict[int, Point] = {}
    for jobs, left, room, height in [
        *rows,
        *((layer, width + 1, spare, 2 - i) for i, layer in enumerate(problem.dummies)),
    ]:
        places |= {k: (left + (i + 0.5) * room / len(jobs), height) for i, k in enumerate(jobs)}
    panel = bare(scene, "The image's precedences", "chart", np.array(list(places.values())), 0.5)
    arcs = {(i, j): ((places[i][0], places[i][1] - 0.24), (places[j][0], places[j][1] + 0.24)) for i, j in shop.arcs}
    shapes(panel, "the upper job comes first", EDGE).show(arcs, 0)
    _lit(scene, panel, {k: around(place, 0.42, 0.24) for k, place in places.items()}, "job")
    words(panel, "name of a job").show({k: (place, shop.names[k]) for k, place in places.items()}, 0)


def _clauses(scene: Scene, problem: Satisfiability) -> None:
    count = len(problem.layers)
    places = {
        k: (column, count - 1 - row) for row, layer in enumerate(problem.layers) for column, k in enumerate(layer)
    }
    axes = (Axis("", -0.6, 2.6, names=("",)), rows_axis("clause", [str(row + 1) for row in range(count)]))
    panel, boxes = (
        scene.add(
            Panel("Clauses", "main", axes, note="Each clause needs a true literal. Red ones have been made false.")
        ),
        {k: around(place, 0.33, 0.38) for k, place in places.items()},
    )
    false = shapes(panel, "made false", replace(tile("alarm", 0.2), dash="dot", enter="fade"))
    _lit(scene, panel, boxes, "literal")
    texts: dict[int, tuple[Point, str]] = {k: (place, problem.variables[k]) for k, place in places.items()}
    texts |= {~k: ((x - 0.5, y), "or") for k, (x, y) in places.items() if x}
    words(panel, "text of the clause").show(texts, 0)
    for picks, frame in _choices(scene, "choose"):
        false.show(_only(boxes, problem.barred(picks)), frame)


def _layers(scene: Scene, problem: Satisfiability) -> None:
    """The layers stand level with their clauses."""
    source, sink, count = problem.size, problem.size + 1, len(problem.layers)
    layers = [[source], *problem.layers, [sink]]
    places = {
        k: (i - (len(layer) - 1) / 2, count - row) for row, layer in enumerate(layers) for i, k in enumerate(layer)
    }
    panel = bare(
        scene, "Its image: a path from s to t", "beside", np.array([*places.values(), (-1.1, 0), (1.1, 0)]), 0.45
    )
    arcs = {pair: (places[pair[0]], places[pair[1]]) for one, other in pairwise(layers) for pair in product(one, other)}
    shapes(panel, "arc, downwards", replace(EDGE, width=1, opacity=0.5)).show(arcs, 0)
    bows = {pair: _bow(places[pair[0]], places[pair[1]]) for pair in problem.forbidden}
    look = Style("line", "alarm", width=1, dash="dot", opacity=0.45, named=False, enter="fade")
    shapes(panel, "forbidden pair", look).show(bows, 0)
    binding = shapes(panel, "one of it is on the path", replace(look, width=2, dash="dash", opacity=0.9))
    path = shapes(panel, "path", replace(CANDIDATE, width=4.5, enter="fade"))
    nodes = panel.layer("node", Style("dots", "ink", size=9, named=False, enter="appear"))
    for k, name in enumerate([*problem.variables, "s", "t"]):
        nodes.add(places[k], label=name)
    items(panel, "node to choose", replace(TARGET, size=15), problem.size).show(
        {k: (places[k],) for k in range(source)}, 0
    )
    chosen = shapes(panel, "image of a choice", Style("dots", "model", size=14, named=False))
    panel.note = "Red curves join forbidden pairs. A cross is a barred node."
    barred = shapes(panel, "barred", replace(style.TROUBLE, flagged=False, named=False))
    latest = shapes(panel, "image of the latest choice", IN_HAND, "image")
    for picks, frame in _choices(scene, "image"):
        path.show({pair: arc for pair, arc in arcs.items() if {source, *picks, sink}.issuperset(pair)}, frame)
        chosen.show({k: (places[k],) for k in picks}, frame)
        binding.show({pair: bow for pair, bow in bows.items() if not set(pair).isdisjoint(picks[-1:])}, frame)
        barred.show({k: (places[k],) for k in problem.barred(picks)}, frame)
        latest.show({k: (places[k],) for k in picks[-1:]}, frame)


def _bow(start: Point, end: Point) -> tuple[Point, ...]:
    """Outwards, so that it hides no arc."""
    side = 0.3 if start[0] + end[0] >= 0 else -0.3
    shares = np.linspace(0, 1, 11)
    x, y = (np.linspace(start[axis], end[axis], len(shares)) for axis in (0, 1))
    return tuple(zip(x + 4 * side * shares * (1 - shares), y, strict=True))


def _sums(scene: Scene, problem: Partition) -> None:
    half, steps = problem.shop.deadline, scene.result.steps
    axes = (Axis("sum", *padded(0, half, 0.02, 0.03), whole=True), Axis("numbers tried", 0, len(steps), whole=True))
    panel = scene.add(Panel("Reachable sums", "chart", axes))
    panel.layer("the half", DEADLINE).add([(half, -1), (half, len(steps) + 1)])
    dots = panel.layer("sum, where it is first reached", Style("dots", "model", size=5, named=False), "choose")
    for k, step in enumerate(steps[1:], start=1):
        dots.add([(total, k) for total in step.new], scene.frame(k))
