"""A first-order method on a convex fit has the chart of its theorem, as it has on a formula."""

from collections.abc import Callable

from plots.charts.errors import error_chart
from plots.proximal import admm, charts
from plots.scene import Scene
from plots.smooth import fixed
from plots.subgradient import stochastic
from solvers.methods.subgradient.parts.guarantee import guaranteed_errors


def _of_subgradient_steps(scene: Scene) -> None:
    error_chart(scene, lambda minimiser: guaranteed_errors(scene.result.steps, minimiser))


GUARANTEES: dict[str, Callable[[Scene], None]] = {
    **dict.fromkeys(charts.THEOREMS, charts.draw_guarantee),
    **dict.fromkeys(("subgradient", "deflected-subgradient", "path-level"), _of_subgradient_steps),
    "admm": admm.draw_residuals,
    "gradient-descent": fixed.draw_guarantee,
    "stochastic-subgradient": stochastic.draw_guarantee,
}
