"""Cones: a saw under a graph, squares spreading over a map, and pyramids under a surface."""

from dataclasses import replace
from functools import partial

import numpy as np

from plots import style
from plots.charts.progress import gap_chart
from plots.lipschitz.charts import cost_chart, kappa_chart, local_gap_chart
from plots.lipschitz.growing import Shapes
from plots.lipschitz.pyramids import draw_pyramids
from plots.lipschitz.saw import mark_saw
from plots.lipschitz.view import View
from plots.scene import Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.methods.lipschitz.outer_approximation_local import CubeStep, cube
from solvers.methods.lipschitz.parts.records import ConeStep

NEW_SQUARE = Style("box", "ask", width=2.25, fill=0.1, enter="grow")
DROPPED_SQUARE = Style("box", "alarm", width=2, dash="dot", fill=0.25)
FADING_SQUARE = Style("box", "alarm", width=1, dash="dot", fill=0.08, opacity=0.5)
DROPPED_POINTS = Style("dots", "alarm", size=7, hollow=True, opacity=0.55)
CUBE = Style("box", "next", width=2.25, fill=0.1)
EARLIER_CUBES = Style("box", "next", width=1, dash="dot")
PROBES = Style("dots", "ask", size=8, hollow=True, named=True)
PROBE_CHORDS = Style("line", "ask", width=1.5, enter="grow", named=False)
FADING_STEPS = 4


def draw_cones(scene: Scene) -> None:
    view = View.of(scene, room_below=0.55)
    steps: list[ConeStep] = scene.result.steps
    is_local = isinstance(steps[0], CubeStep)
    _mark_ruled_out(view, steps)
    if view.is_graph:
        view.mark_gap()
        view.mark_questions([step.tip for step in steps])
        mark_saw(view, steps, FADING_STEPS)
    else:
        _mark_dropped(view, steps)
    if is_local:
        view.panel.follow = False  # it would end deep inside the cube
        _mark_cubes(view, scene.result.steps)
    lowest = view.land.problem.voice["lowest"]
    tip_name = f"{lowest} point" + (" in the cube" if is_local else ": the bound" if steps[0].kept is None else "")
    view.mark_tips(tip_name, [step.tip for step in steps])
    _mark_probes(view, steps)
    view.mark_points()
    view.mark_ending()
    if view.land.problem.size == 2:
        draw_pyramids(view.land, steps, tip_name)

    if steps[0].epsilon:
        kappa_chart(scene, steps[-1])
    if is_local:
        local_gap_chart(scene)
    else:
        gap_chart(scene)
    if scene.result.method.name in ("piyavskii", "outer-approximation") and not steps[0].epsilon:
        cost_chart(scene)


def _square(view: View, steps: list[ConeStep], now: ConeStep, k: int) -> Matrix:
    """Where the cone of step k is now above the best value."""
    step = steps[k]
    reach = (step.value - step.epsilon - now.best) / max(now.constant, 1e-300)
    if not reach > 0 or not step.has_cone:
        return np.empty((0, 2))
    box = view.land.region
    return view.outline(np.maximum(step.x - reach, box.low), np.minimum(step.x + reach, box.high), level=now.best)


def _mark_ruled_out(view: View, steps: list[ConeStep]) -> None:
    scene, say = view.scene, view.land.problem.voice
    why = "" if view.is_graph or not steps[0].proved else f": a cone is {say['above']} the best"
    layer = view.panel.layer(view.ruled_out_name + why, view.ruled_out)
    newest = view.panel.layer("new cone: where it is cut by the best value", NEW_SQUARE, line="cone")
    squares, drawn, pixel = Shapes(layer), steps[0], float(view.land.window.widths.min()) / 500
    for k, step in enumerate(steps):
        frame = scene.frame(k, "cone")
        if step.tip is None:  # the cones contradict one another, so they rule out nothing
            layer.clear(frame)
            break
        unseen = pixel * step.constant if squares.is_crowded and k < len(steps) - 1 else 0
        if drawn.best - step.best > unseen or step.constant != drawn.constant:
            drawn = step
            squares.redraw(partial(_square, view, steps, step), frame)
        squares.add(k, square := _square(view, steps, step, k), frame)
        if not view.is_graph:
            newest.add(square, frame, scene.after(k))
        for j in step.dropped:
            squares.remove(j, scene.frame(k, "drop"))


def _mark_probes(view: View, steps: list[ConeStep]) -> None:
    points = view.panel.layer("points nearby: they only test K", PROBES, line="constant" * bool(steps[0].probes))
    chords = view.panel.layer("chords to them", PROBE_CHORDS)
    for k, step in enumerate(steps):
        for probe in step.probes:
            life = view.scene.frame(k, "constant"), view.scene.after(k)
            points.add(view.place(*probe), *life)
            chords.add(np.vstack([view.place(step.x, step.value), view.place(*probe)]), *life)


def _mark_dropped(view: View, steps: list[ConeStep]) -> None:
    scene = view.scene
    going = view.panel.layer("cone dropped", DROPPED_SQUARE, line="drop")
    fading = view.panel.layer("fading", FADING_SQUARE)
    gone = view.panel.layer("its point, forgotten", DROPPED_POINTS)
    for k, step in enumerate(steps):
        for j in step.dropped:
            square, frame = _square(view, steps, step, j), scene.frame(k, "drop")
            going.add(square, frame, scene.after(k))
            fading.add(square, scene.after(k), scene.after(min(k + FADING_STEPS, len(steps) - 1)))
            gone.add(view.land.flat(steps[j].x), frame)


def _mark_cubes(view: View, steps: list[CubeStep]) -> None:
    earlier = view.panel.layer("the cube on its way", EARLIER_CUBES)
    resting = view.panel.layer("the cube at rest", replace(CUBE, fill=0.06) if view.is_graph else CUBE)
    path = view.panel.layer("its centre's path", replace(style.PATH, shape="line", tone="next"))
    for k, step in enumerate(steps):
        life = view.scene.frame(k, "tip"), view.scene.after(k)
        for i, centre in enumerate(step.centres if step.tip else (), start=1):
            box = cube(centre, step.radius, view.land.region)
            (resting if i == len(step.centres) else earlier).add(view.outline(box.low, box.high, shadow=True), *life)
        if step.tip and not view.is_graph:
            path.add(view.land.flat(np.array(step.centres)), *life)
