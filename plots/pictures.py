"""From a run to its scene."""

from collections.abc import Callable
from functools import partial

import numpy as np

from plots import (
    afield,
    branching,
    clustering,
    cutting_planes,
    decomposition,
    fitting,
    homotopy,
    lipschitz,
    networks,
    nonconvex,
    own,
    proximal,
    smooth,
    subgradient,
)
from plots.charts.errors import offer_error_chart
from plots.decomposition.prices import draw_relaxed
from plots.evidence import draw_evidence
from plots.fitting.equations import draw_overdetermined
from plots.many.entries import entry_panels
from plots.many.pieces import piece_panels
from plots.plain import draw_plain
from plots.scene import Scene
from plots.unary import draw_unary
from solvers.common.records import Step
from solvers.common.search_tree import TreeStep
from solvers.core.result import Result
from solvers.methods.own.parts.steps import Visit
from solvers.problems import Equations, Inequalities, Optimization, Problem
from solvers.problems.constants import TAKE_ARRAYS
from solvers.problems.experiment import problem_key
from solvers.problems.lagrangian.relaxed import RelaxedProgram
from solvers.problems.overdetermined import Overdetermined
from solvers.problems.unary import Unary

# By the kind of problem, where all its methods share one picture; else by the method.
PICTURES: dict[str, Callable[[Scene], None]] = {
    key: picture
    for family in (
        proximal,
        lipschitz,
        cutting_planes,
        subgradient,
        homotopy,
        nonconvex,
        smooth,
        fitting,
        clustering,
        own,
        branching,
    )
    for key, picture in family.PICTURES.items()
} | decomposition.PICTURES
# By the class of a structured problem and the method's name, or by the class alone.
OF_STRUCTURED: dict[type | tuple[type, str], Callable[[Scene], None]] = {
    **networks.PICTURES,
    Overdetermined: draw_overdetermined,
    Unary: draw_unary,
    **afield.PICTURES,
}
WITHOUT_A_POINT = ("all-roots", "total-degree", "complex-homotopy")


def scene_of(result: Result) -> Scene:
    scene = own_scene(result)
    if result.method.name in decomposition.PICTURES or isinstance(result.problem, RelaxedProgram):
        return scene  # it shows the prices and the plan in full, however many unknowns there are
    with np.errstate(all="ignore"):
        offer_error_chart(scene)
    if result.steps and isinstance(result.steps[0], TreeStep):  # its pictures serve any number of unknowns
        return scene
    is_led = any(panel.leads for panel in scene.panels)
    is_path = any("t" in step.report() or getattr(step, "solutions", ()) for step in result.steps[-1:])
    is_path |= any(getattr(step, "fills_jumps", False) for step in result.steps[-1:])  # drawn as a string
    if has_no_true_picture(result.problem) and not is_path and not _leads(scene, "main"):
        scene.panels.sort(key=lambda panel: panel.slot != "chart")
        for panel in scene.panels:
            panel.slot = "main" if panel.slot == "chart" else panel.slot
    is_branch = "vary" in result.experiment and result.problem.size > 1
    if is_branch or (
        has_no_true_picture(result.problem) and not is_path and not is_led
    ):  # at first its main picture is empty
        scene.opening = max(len(result.steps) - 1, 0)
    if has_many_unknowns(result):
        with np.errstate(all="ignore"):
            beside = [*entry_panels(scene), *piece_panels(scene)]
        others = (k for k, panel in enumerate(scene.panels) if panel.slot == "beside" and not panel.leads)
        first = next(others, len(scene.panels))
        scene.panels[first:first] = beside
    return scene


def _leads(scene: Scene, slot: str) -> bool:
    return any(panel.leads and panel.slot == slot for panel in scene.panels)


def has_many_unknowns(result: Result) -> bool:
    """And steps that are real points, which those of a search of boxes or of complex paths are not."""
    problem, steps = result.problem, result.steps
    is_formula = problem_key(result.experiment) in TAKE_ARRAYS and result.method.name not in WITHOUT_A_POINT
    is_formula &= not isinstance(problem, Overdetermined)  # it is drawn as a fit is
    return is_formula and problem.size > 2 and bool(steps) and all(each.x.shape == (problem.size,) for each in steps)


def has_no_true_picture(problem: Problem) -> bool:
    """Beyond two unknowns a map is only a slice, so the charts say more. Data and paths can always be drawn."""
    return problem.size > 2 and type(problem) in (Optimization, Inequalities, Equations)


def own_scene(result: Result) -> Scene:
    """As the method's family draws it."""
    scene = Scene(result)
    with np.errstate(all="ignore"):  # what is not finite is simply not drawn
        kind = type(result.problem)
        picture = OF_STRUCTURED.get((kind, result.method.name)) or OF_STRUCTURED.get(kind)
        picture = picture or PICTURES.get(problem_key(result.experiment)) or PICTURES.get(result.method.name)
        is_plain = any(type(step) in (Step, Visit) for step in result.steps)
        picture = draw_plain if picture is None or is_plain else picture
        if kind is RelaxedProgram and result.method.name not in decomposition.PICTURES:
            picture = partial(draw_relaxed, own=picture)
        picture(scene)
        if result.ending.evidence:
            draw_evidence(scene, result.ending.evidence)
    return scene
