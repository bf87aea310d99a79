"""Pictures of the homotopy methods."""

from plots.homotopy.all_paths import draw_all_paths
from plots.homotopy.barrier import draw_barrier
from plots.homotopy.boxes import draw_boxes
from plots.homotopy.diagram import draw_diagram
from plots.homotopy.lasso import draw_lasso_path
from plots.homotopy.laws import draw_energy_descent, draw_equilibria, draw_load_path
from plots.homotopy.mixture import draw_azeotropes
from plots.homotopy.newton import draw_kinks
from plots.homotopy.newton_minimum import draw_either_newton
from plots.homotopy.optimum import draw_optimum
from plots.homotopy.path import draw_homotopy
from plots.homotopy.reaction import draw_reaction
from plots.homotopy.two_liquids import draw_two_liquids
from plots.homotopy.underestimators import draw_underestimators
from plots.homotopy.web import draw_web
from plots.scene import Scene


def _draw_branches(scene: Scene) -> None:
    (draw_load_path if any(step.fills_jumps for step in scene.result.steps[:1]) else draw_diagram)(scene)


PICTURES = {
    "newton-homotopy": draw_homotopy,
    "fixed-point-homotopy": draw_homotopy,
    "complex-homotopy": draw_web,
    "total-degree": draw_all_paths,
    "newton": draw_either_newton,
    "lasso-path": draw_lasso_path,
    "arclength": _draw_branches,
    "natural-parameter": draw_diagram,
    "davidenko": draw_diagram,
    "parametric-optimum": draw_optimum,
    "barrier": draw_barrier,
    "every-equilibrium": draw_equilibria,
    "difference-of-convex": draw_energy_descent,
    "semismooth-newton": draw_kinks,
    "smoothing-newton": draw_kinks,
    "azeotrope-homotopy": draw_azeotropes,
    "heterogeneous-azeotropes": draw_two_liquids,
    "reactive-azeotropes": draw_reaction,
    "convex-underestimators": draw_underestimators,
    "all-roots": draw_boxes,
}
