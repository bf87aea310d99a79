"""A step as a sum of arrows: momentum, the gradient step, and the pull of the prox."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.proximal.charts import draw_charts
from plots.proximal.parts import EntryBars, draw_parts, mark_kinks
from plots.scene import Scene
from plots.stage import LANDING, Stage
from plots.style import Style
from solvers.methods.proximal.heavy_ball import BallStep
from solvers.numerics.split import Split, split_of

MOMENTUM = Style("arrow", "model", width=3, framed=True, named=True)
GRADIENT = Style("arrow", "ask", width=3, framed=True, named=True)
PULL = replace(style.MOVE, width=3, named=True)
MODEL = Style("line", "model", width=2.25, dash="dash", enter="morph", named=True)
RESTART = Style("dots", "alarm", symbol="square", size=8, hollow=True)
TURN = Style("dots", "ask", size=6, hollow=True, flagged=True, named=False, delay=0.6)
MOST_MODELS = 60


def draw_gradient_steps(scene: Scene) -> None:
    stage, name = Stage(scene), scene.result.method.name
    split = split_of(stage.problem.objective) if name == "proximal-gradient" else Split(stage.problem.objective)
    mark_kinks(stage, split, [(scene.frame(k), step.move.size) for k, step in enumerate(stage.steps) if step.move])
    if stage.is_graph and name != "heavy-ball":
        _mark_models(stage, split)
    _mark_arrows(stage, "prox" if split.pieces else "projection")
    stage.finish()
    draw_parts(stage, split)
    if stage.size > 2 and split.pieces and stage.steps:
        _draw_shrinkage(stage, split)
    draw_charts(scene, "‖x − y‖/t" if name == "proximal-gradient" else "‖∇f‖")


def _mark_arrows(stage: Stage, pull_name: str) -> None:
    """On a graph they run level with the point."""
    panel, name = stage.panel, stage.scene.result.method.name
    carrying, last = {"heavy-ball": ("carry", "carry"), "nesterov": ("ahead", "gradient")}.get(name, ("ahead", "prox"))
    momentum, gradient = panel.layer("momentum", MOMENTUM, carrying), panel.layer("gradient step", GRADIENT, "gradient")
    pull, landing = panel.layer(pull_name, PULL, "prox"), panel.layer("next x", LANDING)
    restarts, turn = panel.layer("restart", RESTART), panel.layer(f"before the {pull_name}", TURN)
    for k, step in stage.detailed():
        if (move := step.move) is None:
            continue
        free = getattr(step, "carried", move.trial)
        carried = (move.trial, free) if isinstance(step, BallStep) else (step.x, move.origin)
        legs = (momentum, carrying, *carried), (gradient, "gradient", move.origin, move.trial)
        for layer, line, tail, tip in (*legs, (pull, last, free, move.landing)):
            if (tail != tip).any():
                layer.add([stage.place(tail, step.value), stage.place(tip, step.value)], *stage.during(k, line))
        if (free != move.landing).any():
            turn.add(stage.place(free, step.value), *stage.during(k, "gradient"))
        height = stage.steps[k + 1].value if k + 1 < len(stage.steps) else step.value
        landing.add(stage.place(move.landing, height), *stage.during(k, last), origin=stage.place(free, step.value))
        if step.restarts:
            restarts.add(stage.place(move.landing, height), stage.scene.frame(k, last))


def _mark_models(stage: Stage, split: Split) -> None:
    """The parabola that stands for s, plus h. It lies above f where the step is short enough."""
    name = "parabola + h" if split.pieces else "parabola"
    layer, window = (
        stage.panel.layer(f"{name}: the step goes to its {stage.say['lowest']} point", MODEL),
        stage.land.window,
    )
    for k, step in enumerate(stage.steps[:MOST_MODELS]):
        if (move := step.move) is None:
            continue
        y, reach = move.origin[0], 3 * abs(move.landing[0] - move.origin[0])
        near = np.linspace(y - reach, y + reach, 41)
        kinks = [centre for piece in split.pieces for centre in np.ravel(getattr(piece, "centres", ()))]
        z = np.unique([*np.linspace(window.low[0], window.high[0], 61), *near, *kinks, move.landing[0]])
        parabola = split.smooth.value(move.origin) + move.gradient[0] * (z - y) + (z - y) ** 2 / (2 * move.size)
        simple = sum(piece.value(z[:, None]) for piece in split.pieces)
        layer.add(np.column_stack([z, parabola + simple]), *stage.during(k, "gradient"))


def _draw_shrinkage(stage: Stage, split: Split) -> None:
    scene, size = stage.scene, None
    entries = EntryBars(stage, ("x", "before the prox"))
    entries.point(stage.steps[0].x, 0)
    for k, step in enumerate(stage.steps):
        if (move := step.move) is None or not entries.shows(k):
            entries.other(None, scene.frame(k))
            if k == len(stage.steps) - 1:
                entries.point(step.x, scene.frame(k))
            continue
        if split.sizes and move.size != size and not stage.problem.constraints:
            (weights, centres), size = split.sizes, move.size
            entries.threshold(centres - size * weights, centres + size * weights, scene.frame(k))
        entries.other(move.trial, scene.frame(k, "gradient"), origin=step.x)
        entries.point(move.landing, scene.frame(k, "prox"))
