"""Cones under a graph, and the saw that they make."""

from plots import style
from plots.lipschitz.growing import Envelope, Shapes
from plots.lipschitz.view import EARLIER_MINORANTS, NEW_MINORANT, View
from plots.style import Style
from solvers.methods.lipschitz.parts.records import ConeStep

DROPPED_CONE = Style("line", "alarm", width=2.25, dash="dot")
FADING_CONE = Style("line", "alarm", width=1.25, dash="dot", opacity=0.45)
SLACK = Style("line", "model", width=2, dash="dot")

Polyline = list[tuple[float, float]]


def mark_saw(view: View, steps: list[ConeStep], fading_steps: int) -> None:
    scene, panel = view.scene, view.panel
    low, high = float(view.land.region.low[0]), float(view.land.region.high[0])
    apexes = [(float(step.x[0]), step.value - step.epsilon) for step in steps]
    constant = steps[0].constant

    def cone(k: int) -> Polyline:
        return [(x, apexes[k][1] - constant * abs(x - apexes[k][0])) for x in (low, apexes[k][0], high)]

    def piece(left: int | None, right: int | None) -> Polyline:
        if left is None or right is None:
            return cone(right or 0)[:2] if left is None else cone(left)[1:]
        (a, fa), (b, fb) = apexes[left], apexes[right]
        z = min(max((a + b) / 2 + (fa - fb) / (2 * constant or 1), a), b)
        return [(a, fa), (z, max(fa - constant * (z - a), fb - constant * (b - z)))]

    earlier = Shapes(panel.layer("earlier cones", EARLIER_MINORANTS))
    slack = Shapes(panel.layer("slack ε", SLACK))
    going, fading = panel.layer("cone dropped", DROPPED_CONE, line="drop"), panel.layer("fading", FADING_CONE)
    envelope = Envelope(panel.layer("envelope of the cones", style.MODEL, left_to_right=True), piece)
    newest = panel.layer("new cone", NEW_MINORANT, line="cone")
    for k, step in enumerate(steps):
        frame = scene.frame(k, "cone")
        if step.constant != constant:
            constant = step.constant
            earlier.redraw(cone, scene.frame(k, "constant"))
            envelope.redraw(scene.frame(k, "constant"))
        if not step.has_cone:
            continue
        newest.add(cone(k), frame, scene.after(k))
        earlier.add(k, cone(k), scene.after(k))
        if step.epsilon:
            slack.add(k, [apexes[k], (apexes[k][0], step.value)], frame)
        if step.tip is not None:  # cones that contradict one another make no saw
            envelope.add(k, apexes[k][0], frame)
        for j in step.dropped:
            frame = scene.frame(k, "drop")
            earlier.remove(j, frame)
            if step.epsilon:
                slack.remove(j, frame)
            envelope.remove(j, apexes[j][0], frame)
            going.add(cone(j), frame, scene.after(k))
            fading.add(cone(j), scene.after(k), scene.after(min(k + fading_steps, len(steps) - 1)))
