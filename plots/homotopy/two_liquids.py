"""Azeotropes of two liquids: the region that splits, with its tie line, and the Gibbs curve, with its tangent."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.progress import log_chart
from plots.homotopy.marks import level
from plots.homotopy.mixture import LIQUID, VAPOUR, composition_panel, mark_azeotropes, place_of
from plots.homotopy.two_liquid_region import SHARES, TWO_LIQUIDS, Boiling, region_of_three, region_of_two
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.wording import number
from solvers.methods.homotopy.parts.mixtures.tangent_plane import gibbs, potentials
from solvers.methods.homotopy.parts.mixtures.two_liquids import LiquidStep
from solvers.problems.mixtures.mixture import Mixture

UNSTABLE = Style("line", "muted", width=1.5, dash="dot")
CANDIDATE = Style("dots", "ink", size=9, hollow=True, named=True)
TIE_LINE = Style("line", "model", width=3, named=True)
PHASE = Style("dots", "model", size=10, enter="morph", named=False)
TANGENT = Style("line", "model", width=2, dash="dash", named=True)
DIP = Style("arrow", "alarm", width=2)
BLEND = replace(style.HERE, named=False)


def draw_two_liquids(scene: Scene) -> None:
    mixture = scene.result.problem
    assert isinstance(mixture, Mixture)
    steps: list[LiquidStep] = scene.result.steps
    seen = np.array([*mixture.boiling_points, *(step.x[-1] for step in steps if step.dip or step.solutions)])
    celsius, place = Axis("T, °C", *padded(seen.min(), seen.max(), 0.4, 0.08)), place_of(mixture)
    panel = composition_panel(scene, mixture, "main", celsius)
    if len(mixture.names) == 2:
        _mark_boiling(panel, mixture, celsius)
    elif len(mixture.names) == 3 and mixture.can_split:
        region = panel.layer("two liquids: at this point's temperature", TWO_LIQUIDS)
        for k, step in enumerate(steps):
            if step.dip or step.line == "judge":
                region.replace(region_of_three(mixture, step.x[-1]), scene.frame(k))
    candidates = panel.layer("candidate", CANDIDATE, line="begin")
    tie_line, liquids = panel.layer("tie line", TIE_LINE), panel.layer("its liquids", PHASE, line="split")
    blend = panel.layer("their blend", BLEND, line="newton")
    for k, step in enumerate(steps):
        frame, until = scene.frame(k), scene.after(k)
        if step.line == "begin" or step.dip:
            untested = steps[0].candidates[sum(bool(each.dip) for each in steps[: k + 1]) :]
            candidates.show_only({tuple(point): place(point) for point in untested}, frame)
        if step.tie:
            ends = place(np.column_stack([step.tie.liquids, [step.x[-1]] * 2]))
            lifetime = (frame,) if step.solutions else (frame, until)
            tie_line.add(ends, *lifetime)
            liquids.add(ends, *lifetime)
            if not step.solutions:
                blend.add(place(step.x), frame, until)
    mark_azeotropes(scene, panel, mixture, "")
    _draw_gibbs(scene, mixture)
    residuals = np.array([step.value if step.tie else np.nan for step in steps])
    if np.isfinite(residuals).any():
        log_chart(scene, "Residual", ("vapour less blend", Style("trail", "ask", size=8), residuals))
    scene.opening = next((k for k, step in enumerate(steps) if step.dip), 0)


def _mark_boiling(panel: Panel, mixture: Mixture, celsius: Axis) -> None:
    boiling = Boiling.of(mixture)
    curve, is_stable = np.column_stack([SHARES, boiling.celsius]), boiling.is_stable
    if mixture.can_split:
        panel.layer("two liquids", TWO_LIQUIDS).add(region_of_two(mixture, boiling, celsius.low))
        if not is_stable.all():
            panel.layer("if it did not split", UNSTABLE).add(np.where(is_stable[:, None], np.nan, curve))
    panel.layer("boiling liquid", LIQUID).add(curve[is_stable])
    panel.layer("its vapour", VAPOUR).add(np.column_stack([boiling.vapour, boiling.celsius])[is_stable])


def _section(step: LiquidStep) -> Matrix:
    """The straight line of compositions, from edge to edge, through the two liquids, or the candidate and its dip."""
    z = step.x[:-1]
    if step.tie:
        z, toward = step.tie.liquids
    else:
        toward = step.dip.w if step.dip and step.dip.splits else np.eye(len(z))[np.argmax(z > 0)]
    way = (toward - z) * (1 if (toward - z)[np.argmax(z > 0)] > 0 else -1)
    if not (way > 0).any() or not (way < 0).any():
        return np.tile(z, (len(SHARES), 1))
    first, last = (-z / way)[way > 0].max(), (-z / way)[way < 0].min()
    return np.maximum(z + (first + SHARES * (last - first))[:, None] * way, 0)


def _draw_gibbs(scene: Scene, mixture: Mixture) -> None:
    steps: list[LiquidStep] = scene.result.steps
    sections = {k: _section(step) for k, step in enumerate(steps) if step.dip or step.tie}
    if 1 in sections:  # the first candidate's curve is there from the outset
        sections = {0: sections[1]} | sections
    if not sections:
        return
    curves = {k: gibbs(mixture, x, steps[k].x[-1]) for k, x in sections.items()}
    tops = [gibbs(mixture, step.dip.w[None], step.x[-1]) + step.dip.depth for step in steps if step.dip]
    heights = np.nan_to_num(np.concatenate([*curves.values(), *tops]))
    across = f"mole fraction of {mixture.names[0]}" if len(mixture.names) == 2 else "along the line, from edge to edge"
    axes = Axis(across, -0.04, 1.04), Axis("g, in RT", *padded(heights.min(), max(heights.max(), 0), 0.15, 0.15))
    panel = scene.add(Panel("Gibbs energy", "beside", axes))
    graph, tangent = (
        panel.layer("g: the energy of mixing", style.FUNCTION),
        panel.layer("tangent", TANGENT, line="test"),
    )
    dip, touches = panel.layer("dip", DIP), panel.layer("liquid", PHASE)
    above: dict[int, Vector] = {}
    for k, x in sections.items():
        step, frame, way = steps[k], scene.frame(k), x[-1] - x[0]
        liquids = step.tie.liquids if step.tie else step.x[None, :-1]
        plane = potentials(mixture, liquids[:1], step.x[-1])[0]
        graph.replace(np.column_stack([SHARES, curves[k]]), frame)
        if not k:
            continue
        above[k] = curves[k] - x @ plane
        tangent.replace([(0, x[0] @ plane), (1, x[-1] @ plane)], frame)
        touches.replace(
            np.column_stack([(liquids - x[0]) @ way / (way @ way), gibbs(mixture, liquids, step.x[-1])]), frame
        )
        if step.dip and step.dip.splits:
            at, height = (step.dip.w - x[0]) @ way / (way @ way), step.dip.w @ plane
            dip.add(
                [(at, height), (at, height - step.dip.depth)], frame, scene.after(k), f"dip {number(step.dip.depth, 2)}"
            )
    _distance_chart(scene, axes[0], above)


def _distance_chart(scene: Scene, across: Axis, above: dict[int, Vector]) -> None:
    """A real liquid's dip is slight beside g itself."""
    deepest = max((step.dip.depth for step in scene.result.steps if step.dip and step.dip.splits), default=0.05)
    panel = scene.add(Panel("Above the tangent", "chart", (across, Axis("in RT", -1.2 * deepest, 1.5 * deepest))))
    panel.layer("tangent", replace(TANGENT, named=False)).add(level(across))
    curve = panel.layer("g less its tangent", replace(style.FUNCTION, named=False))
    for k, heights in above.items():
        curve.replace(np.column_stack([SHARES, heights]), scene.frame(k))
