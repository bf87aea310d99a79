"""Constraints on a map, a graph or a surface: what they forbid is shaded, and an equality is a line."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from plots import style
from plots.geometry import positive_part, zero_curves
from plots.program import Program
from plots.scene import Axis, Panel
from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function
from solvers.problems.optimization import Restriction

EQUALITY = style.Style("line", "alarm")
TICKS = 161


def shade_constraints(
    panel: Panel,
    constraints: Sequence[Restriction],
    values: Callable[..., Matrix],
    on_line: bool = False,
    program: Callable[[Function], Program | None] = lambda function: None,
) -> None:
    """`values(function, x, y)` evaluates on the panel's plane; on a graph it takes no y."""
    if not constraints:
        return
    forbidden, required = panel.layer("not feasible", style.FORBIDDEN), panel.layer("equality constraint", EQUALITY)
    x = _ticks(panel.axes[0])
    y = np.array(panel.axes[1].beyond) if on_line else _ticks(panel.axes[1])
    for function, equality in constraints:
        excess = np.tile(values(function, x), (2, 1)) if on_line else values(function, x, y[:, None])
        if equality:
            required.add(zero_curves(x, y, excess), zeros=program(function))
        else:  # a point where the constraint has no value does not satisfy it
            worst = float(abs(excess[np.isfinite(excess)]).max(initial=1))
            forbidden.add(
                positive_part(x, y, np.nan_to_num(excess, nan=worst, posinf=worst, neginf=-worst)),
                zeros=program(function),
            )


def drape_constraints(
    panel: Panel, constraints: Sequence[Restriction], values: Callable[..., Matrix], objective: Function
) -> None:
    """Tint the surface where it is not feasible, and lay the boundary and the equalities on it."""
    assert panel.backdrop is not None
    x, y = panel.backdrop.x, panel.backdrop.y

    def drape(name: str, excess: Matrix) -> None:
        curves = zero_curves(x, y, excess, within=0)
        panel.layer(name, EQUALITY).add(
            np.column_stack([curves, values(objective, *curves.T)]), label=name.split(":")[0]
        )

    excesses = []
    for function, equality in constraints:
        excess = values(function, x, y[:, None])
        if equality:
            drape("equality constraint", excess)
        else:
            worst = float(abs(excess[np.isfinite(excess)]).max(initial=0)) or 1
            excesses.append(np.nan_to_num(excess / worst, nan=1, posinf=1, neginf=-1))
    if excesses:
        panel.backdrop = replace(panel.backdrop, excess=np.max(excesses, axis=0))
        drape("edge of the feasible set: beyond it the surface is tinted", np.max(excesses, axis=0))


def _ticks(axis: Axis) -> Vector:
    """A little past the view, so that the grid's own edge is not taken for a constraint's."""
    margin = 0.02 * (axis.high - axis.low)
    return np.linspace(axis.low - margin, axis.high + margin, TICKS)
