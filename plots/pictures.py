"""From a run to its scene."""

from collections.abc import Callable

import numpy as np

from plots import clustering, cutting_planes, fitting, homotopy, lipschitz, nonconvex, smooth, subgradient
from plots.landscape import Landscape
from plots.progress import gap_chart, mark_points
from plots.scene import Scene
from solvers.core.result import Result
from solvers.problems.experiment import problem_key

# By the kind of problem, where all its methods share one picture; else by the method.
PICTURES: dict[str, Callable[[Scene], None]] = {
    key: picture
    for family in (lipschitz, cutting_planes, subgradient, homotopy, nonconvex, smooth, fitting, clustering)
    for key, picture in family.PICTURES.items()
}


def scene_of(result: Result) -> Scene:
    scene = Scene(result)
    with np.errstate(all="ignore"):  # what is not finite is simply not drawn
        (PICTURES.get(problem_key(result.experiment)) or PICTURES.get(result.method.name, draw_points))(scene)
    return scene


def draw_points(scene: Scene) -> None:
    """For a method of optimisation that has no picture of its own: where it asked, and how it fared."""
    land = Landscape.of(scene, min(scene.result.problem.size, 2))
    if len(land.along) == 1:
        panel = land.graph()
        mark_points(scene, panel, lambda step: (step.x[0], step.value))
    else:
        panel = land.map()
        mark_points(scene, panel, lambda step: land.flat(step.x), land.is_slice)
    land.mark_trouble(panel)
    gap_chart(scene)
