"""When f is a Lagrangian dual: the primal plan behind each step, as its loads against the limits."""

from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.problems.published.duals import PRICES, dual_behind

LOAD = Style("box", "ask", width=1.5, fill=0.25)
NAME = Style("dots", "ask", size=5)
LIMIT = Style("line", "ink", width=3)
HALF_WIDTH = 0.38


def draw_plans(scene: Scene) -> None:
    if (dual := dual_behind(scene.result.problem)) is None:
        return
    tallest = max(sum(max(abs(option.load[i]) for option in options) for options in dual.decisions) for i in (0, 1))
    ticks = tuple(f"{name} ({price})" for name, price in zip(dual.constraint_names, PRICES, strict=True))
    panel = scene.add(
        Panel("Primal plan", "beside", (Axis("", -0.5, 1.5, whole=True, names=ticks), Axis("", 0, tallest + 0.5)))
    )
    loads, names = panel.layer(dual.load_name, LOAD), panel.layer(dual.option_name, NAME)
    limits = panel.layer(dual.limit_name, LIMIT)
    for i, limit in enumerate(dual.limits):
        limits.add([(i + side * 0.46, abs(limit)) for side in (-1, 1)])
    for k, plan in enumerate(scene.result.plans):
        lifetime = scene.frame(k), scene.after(k)
        for i in (0, 1):
            bottom = 0.0
            for option in (option for option in plan.options if option.load[i]):
                top = bottom + abs(option.load[i])
                loads.add([(i - HALF_WIDTH, bottom), (i + HALF_WIDTH, top)], *lifetime)
                names.add((i - 0.25, bottom + 0.4), *lifetime, option.name)
                bottom = top
