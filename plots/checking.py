"""A student's points on the method's own picture, up to the first wrong one."""

from dataclasses import replace

import numpy as np

from plots.evidence import placed
from plots.payload import show_of
from plots.pictures import scene_of
from plots.scene import Panel, Scene, Show
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.common.records import Ending, Evidence, Status
from solvers.problems import Optimization
from solvers.teaching.checking.check import Checked

RIGHT = Style("dots", "best", symbol="square", size=11, hollow=True, named=False)
WRONG = Style("dots", "alarm", symbol="x", size=14, flagged=True, named=True)
WRONG_MOVE = Style("arrow", "alarm", width=2, dash="dash", named=False)
EXPECTED = Style("dots", "best", size=24, hollow=True, flagged=True, named=True)


def checked_show(checked: Checked) -> Show:
    is_wrong = checked.expected is not None
    steps = checked.result.steps[: max(checked.right + is_wrong, 1)]
    scene = scene_of(replace(checked.result, steps=steps, ending=Ending(Status.BUDGET, "")))
    last = len(steps) - 1
    for panel in scene.panels:
        with np.errstate(all="ignore"):
            _draw(scene, panel, checked, last)
    show = show_of(scene)
    is_whole = checked.right == len(checked.points)
    verdict, status = (
        ("Wrong", Status.DIVERGED)
        if is_wrong
        else ("Right" if is_whole else "Right so far", Status.CONVERGED if is_whole else Status.BUDGET)
    )
    show.words["ending"] = {"status": status, "verdict": verdict, "message": checked.message}
    return replace(show, subject=[show.subject, checked.points[: last + 1].tolist()], start=None, opening=last)


def _draw(scene: Scene, panel: Panel, checked: Checked, last: int) -> None:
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
    for k, point in enumerate(places[: min(checked.right, last + 1)]):
        right.add(first if point is None else point, scene.frame(k))
    if checked.expected is None or (wrong := places[-1]) is None or (expected := place(checked.expected)) is None:
        return
    if len(places) > 1 and problem.size > 1 and (origin := places[-2]) is not None:
        panel.layer("your step", WRONG_MOVE).add([origin, wrong], scene.frame(last))
    panel.layer("should be", EXPECTED).add(expected, scene.frame(last))
    panel.layer(f"your step {checked.right}", WRONG).add(wrong, scene.frame(last))
