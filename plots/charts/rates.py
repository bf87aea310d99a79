"""What charts of error share: the words for their reference, their floor, and log–log axes with slopes to compare."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plots.scene import Axis, Panel
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.common.wording import Voice, number
from solvers.compare.reference import Reference

LOG_LOG = "Log–log"
FLOOR = Style("line", "muted", width=1.5, dash="dot")
SLOPE = Style("line", "muted", width=1, dash="dash", opacity=0.8)
SLOPES = {"1/√k": 0.5, "1/k": 1.0, "1/k²": 2.0}


def title_for(reference: Reference) -> str:
    """Only the distance from the optimum is an error."""
    return "Behind the best" if reference.kind == "found" else "Error"


def measure_for(reference: Reference, say: Voice) -> str:
    """Short enough for the side of a small chart."""
    value = say.value(0 if abs(reference.value) <= reference.within else reference.value, 6)
    name = "best found" if reference.kind == "found" else f"{reference.kind} {say['minimum'][:3]}"
    return f"{say['above']} {name} {value}"


def errors_of(values: Vector, reference: Reference) -> Vector:
    """0 where the reference is not accurate enough to tell."""
    errors = values - reference.value
    return np.where(errors <= reference.within, 0.0, errors)


def mark_floor(panel: Panel, reference: Reference | None, curves: Sequence[Vector]) -> float:
    """Makes room for errors of 0 at the foot of a logarithmic axis, says what they mean, and returns their height."""
    across, up = panel.axes
    up = replace(up, low=up.low / (up.high / up.low) ** 0.05)
    panel.axes, floor = (across, up), up.low * (up.high / up.low) ** 0.03
    name = "0, off the scale"
    if reference and reference.kind == "found":
        name = "the best found: the optimum is not known"
    elif reference and reference.within > 1e-14 * abs(reference.value):
        name = f"within {number(reference.within, 1)}, the reference's accuracy"
    if any((curve <= 0).any() for curve in curves):
        panel.layer(name, FLOOR).add([(across.low, floor), (across.high, floor)])
    if reference and reference.refuted is not None:
        remark = panel.layer(
            f"the optimum that was given, {number(reference.refuted, 7)}, is wrong", replace(FLOOR, tone="alarm")
        )
        remark.add([(across.low, up.high), (across.high, up.high)])
    return floor


def log_clock(title: str, last: float) -> Axis:
    return Axis(f"k, {title}", 0.85, max(last, 2) ** 1.12 * 1.2, log=True)


def mark_slopes(panel: Panel, curves: Sequence[Vector]) -> None:
    """Lines from the first error. A curve that runs beside one falls at its rate."""
    across, up = panel.axes
    firsts = [float(usable[0]) for curve in curves if len(usable := curve[(curve > 0) & (curve < up.high)])]
    layer, top = panel.layer("slopes to compare", SLOPE), max(firsts, default=up.high)
    for name, power in SLOPES.items():
        end = min((across.high / 1.2) ** (1 / 1.12), (top / up.low) ** (0.85 / power))
        layer.add([(end, top / end**power), (1, top)], label=name)
