"""A student's points on the method's own picture, up to the first wrong one."""

from dataclasses import replace

import numpy as np

from plots.delivery.payload import show_of
from plots.evidence import placed
from plots.pictures import scene_of
from plots.scene import FOREVER, Panel, Scene, Show
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.common.records import Ending, Evidence, Status
from solvers.problems import Optimization
from solvers.teaching.checking.check import Checked

RIGHT = Style("dots", "best", symbol="square", size=11, hollow=True, named=False)
WRONG = Style("dots", "alarm", symbol="x", size=14, flagged=True, named=False)
WRONG_MOVE = Style("arrow", "alarm", width=2, dash="dash", named=False)
EXPECTED = Style("dots", "best", size=15, hollow=True, flagged=True, named=False)


def checked_show(checked: Checked) -> Show:
    """Most methods work out a point in the step before it. The wrong step then keeps that picture, and its words."""
    result, k, is_wrong = checked.result, checked.right, checked.expected is not None
    steps = result.steps[: max(k + is_wrong, 1)]
    is_held = is_wrong and k > 0 and (len(steps) <= k or steps[0].narrate(result.problem.voice)[0].line != "begin")
    scene = scene_of(replace(result, steps=steps[:k] if is_held else steps, ending=Ending(Status.BUDGET, "")))
    story = scene.result.story + scene.result.story[-1:] * is_held
    for panel in scene.panels:
        for mark in (mark for layer in panel.layers for mark in layer.marks if mark.until > scene.last_frame):
            mark.until = FOREVER
        with np.errstate(all="ignore"):
            _draw(scene, panel, checked, scene.last_frame + 1 if is_held else scene.frame(len(story) - 1))
    show = show_of(scene)
    words = show.words | {"story": story, "moves": None, "ending": _ending(checked)}
    subject, last_frame = [show.subject, checked.points[: k + 1].tolist()], sum(map(len, story)) - 1
    return replace(show, words=words, subject=subject, last_frame=last_frame, start=None, opening=len(story) - 1)


def _ending(checked: Checked) -> dict[str, str]:
    if checked.expected is not None:
        verdict, _, reason = checked.message.partition(": ")
        return {"status": Status.DIVERGED, "verdict": verdict, "message": reason[:1].upper() + reason[1:]}
    if checked.right < len(checked.points):
        return {"status": Status.BUDGET, "verdict": "Right so far", "message": checked.message}
    return {"status": Status.CONVERGED, "verdict": "Right", "message": checked.message}


def _draw(scene: Scene, panel: Panel, checked: Checked, frame: int) -> None:
    problem = scene.result.problem

    def place(x: Vector) -> Vector | None:
        """On a graph, a point stands at its value."""
        if x.size != problem.size:
            return None
        is_graph = len(panel.axes) == 2 and problem.size == 1 and panel.axes[0].unknown == 0
        if isinstance(problem, Optimization):
            value = np.nan_to_num(problem.objective.value(x), nan=panel.axes[-1].low)
        elif is_graph and hasattr(problem, "residual") and "t" not in scene.result.steps[0].report():
            return np.array([x[0], 0.0])
        else:
            value = np.nan
        found = placed(Evidence("", x[None], np.array([value])), panel)
        return None if found is None else found[0]

    places = [place(x) for x in checked.points[: checked.right + 1]]
    if panel.slot == "chart" or (first := places[0]) is None:
        return
    right = panel.layer("your points", RIGHT)
    for k, point in enumerate(places[: min(checked.right, len(scene.result.steps))]):
        right.add(first if point is None else point, scene.frame(k))
    if checked.expected is None or (wrong := places[-1]) is None or (expected := place(checked.expected)) is None:
        return
    if len(places) > 1 and problem.size > 1 and (origin := places[-2]) is not None:
        panel.layer("your step", WRONG_MOVE).add([origin, wrong], frame)
    _make_room(panel, wrong)
    panel.layer("the right point", EXPECTED).add(expected, frame, label="should be here")
    panel.layer("your wrong point", WRONG).add(wrong, frame, label=f"your step {checked.right}")


def _make_room(panel: Panel, point: Vector) -> None:
    """Unless it is far off, or the backdrop has only samples: then a flag at the edge points to it."""
    if len(panel.axes) != 2 or (panel.backdrop and not panel.backdrop.program):
        return
    axes = []
    for axis, place in zip(panel.axes, point, strict=True):
        span = axis.high - axis.low
        low, high = min(axis.low, place - 0.08 * span), max(axis.high, place + 0.08 * span)
        axes.append(replace(axis, low=low, high=high) if high - low < 3 * span and not axis.log else axis)
    panel.axes = tuple(axes)
