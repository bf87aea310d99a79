"""The spider web of the complex homotopy, beside the path of x in the complex plane."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, log_chart
from plots.geometry import joined
from plots.homotopy.deformation import ticks
from plots.homotopy.marks import EARLIER, MOST_TABS, PATH, REFUSED, flat, level, plane
from plots.homotopy.path import DETERMINANT
from plots.ranges import contour_levels
from plots.scene import Axis, Field, Panel, Scene
from plots.style import Style
from solvers.common.records import Status
from solvers.methods.homotopy.parts.complex_paths.web import OUTER_RINGS, Edge, Web, WebStep
from solvers.numerics.analytic import Analytic, Complexes, complex_number
from solvers.problems import Equations

WEB = Style("line", "muted", width=1, opacity=0.45)
BLOCKED = Style("line", "alarm", width=2, dash="dot")
OBSTACLE = replace(REFUSED, tone="alarm")


def draw_web(scene: Scene) -> None:
    problem, settings = scene.result.problem, scene.result.settings
    assert isinstance(problem, Equations)
    steps: list[WebStep] = scene.result.steps
    web = Web(settings["rings"], settings["spokes"])
    tried = [edge for step in steps for edge in (step.edge, *step.refused) if edge]
    rings = min(max([web.rings, *(edge.goal.ring for edge in tried)]), web.rings + OUTER_RINGS)
    reach = rings / web.rings
    axes = Axis("Re β", 1 - 1.15 * reach, 1 + 1.15 * reach), Axis("Im β", -1.15 * reach, 1.15 * reach)
    panel = scene.add(Panel("The web of β", "main", axes, true_angles=True))
    turn, spokes = np.exp(2j * np.pi * np.linspace(0, 1, 73)), np.exp(2j * np.pi * np.arange(web.spokes) / web.spokes)
    circles = [flat(1 - ring / web.rings * turn) for ring in range(1, rings + 1)]
    panel.layer("web", WEB).add(joined([*circles, *(flat(1 - reach * spoke * np.arange(2)) for spoke in spokes)]))
    panel.layer("β = 1", style.BEST_POINT).add((1, 0))
    _mark_walk(scene, panel, lambda edge: edge.betas, lambda step: step.beta)

    walked = np.vstack([problem.start, *(step.edge.points for step in steps if step.edge)])
    for i, name in enumerate(problem.variables[:MOST_TABS]):
        across, up = plane(name, walked[:, i])
        panel = scene.add(Panel(f"Path of {name}", "beside", (replace(across, unknown=i), up), true_angles=True))
        if problem.size == 1:
            f, x, y = Analytic(problem), ticks(across, 45), ticks(up, 45)
            sizes = np.array([[abs(f.values(np.array([complex(a, b)]))[0]) for a in x] for b in y])
            panel.backdrop = Field(x, y, sizes, contour_levels(sizes, 1, 10), "|F|")
        panel.layer("real axis", style.THRESHOLD).add(level(across))
        _mark_walk(scene, panel, lambda edge, i=i: edge.points[:, i], lambda step, i=i: step.z[i])  # type: ignore[misc]
        if scene.result.ending.status is Status.CONVERGED:
            panel.layer("root", style.BEST_POINT).add(
                flat(steps[-1].z[i]), scene.last_frame, label=complex_number(steps[-1].z[i])
            )
    log_chart(scene, "Determinant", ("|det F′|", DETERMINANT, np.array([step.determinant for step in steps])))
    log_chart(scene, "Residual", ("‖F‖", BEST_CURVE, np.array([step.value for step in steps])))


def _mark_walk(
    scene: Scene, panel: Panel, along: Callable[[Edge], Complexes], at: Callable[[WebStep], complex]
) -> None:
    path, nodes = panel.layer("walk", PATH), panel.layer("nodes", replace(EARLIER, size=5.5))
    blocked, obstacles = panel.layer("refused edge", BLOCKED), panel.layer("blocked here", OBSTACLE, line="refuse")
    head = panel.layer("now", style.HERE, line="move")
    for k, step in enumerate(scene.result.steps):
        moving = scene.frame(k, "move")
        for edge in step.refused:
            blocked.add(flat(along(edge)), scene.frame(k))
            obstacles.add(flat(along(edge)[-1]), scene.frame(k))
        if step.edge:
            path.add(flat(np.append(along(step.edge), at(step))), moving, origin=flat(along(step.edge)[0]))
        nodes.add(flat(at(step)), moving)
        head.replace(flat(at(step)), moving)
