"""A performance profile and a data profile, side by side."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from plots.compare.liveries import LIVERIES
from plots.scene import Axis, Panel, Show
from solvers.common.arrays import Matrix
from solvers.common.wording import counted
from solvers.compare.outcome import Outcome
from solvers.compare.profiles import costs_of, performance_ratios, profile, simplex_gradients

SHARE = Axis("share of the problems solved", -0.03, 1.04)


def profiles_show(names: Sequence[str], outcomes: Sequence[Sequence[Outcome]]) -> Show:
    """`outcomes` has a row for each problem."""
    costs = costs_of(outcomes)
    sizes = np.array([max(each.size for each in row) for row in outcomes])
    ratios, budgets = performance_ratios(costs), simplex_gradients(costs, sizes)
    panels = [
        _panel("Performance profile", "main", "calls, as a multiple of the fewest on that problem", names, ratios),
        _panel("Data profile", "beside", "calls ÷ (number of unknowns + 1)", names, budgets),
    ]
    scores = "; ".join(
        f"{name}: {np.isfinite(column).sum()} ({(column == 1).sum()})"
        for name, column in zip(names, ratios.T, strict=True)
    )
    heading = f"Solved, of {counted(len(costs), 'problem')} (and with the fewest calls)"
    caption = f"Higher and further left is better. {heading}. {scores}."
    if hurried := sum(each.was_hurried for row in outcomes for each in row):
        caption += f" Time ran out for {counted(hurried, 'run')}, which a faster machine might finish."
    return Show("still", "Performance and data profiles", panels, {"caption": caption})


def _panel(title: str, slot: Literal["main", "beside"], across: str, names: Sequence[str], measures: Matrix) -> Panel:
    solved = measures[np.isfinite(measures)]
    low, high = (solved.min(), solved.max()) if solved.size else (1, 1)
    axis = Axis(across, low / 1.08, high * max(high / low, 2) ** 0.3, log=True)
    panel = Panel(title, slot, (axis, SHARE))
    for place, (name, livery, column) in enumerate(zip(names, LIVERIES, measures.T, strict=False)):
        corners = profile(column)
        shares = [0, *corners[:, 1]]
        end = axis.high / (axis.high / high) ** (0.1 + 0.13 * place)  # so that symbols do not cover one another
        stairs = np.column_stack([np.repeat([axis.low, *corners[:, 0], end], 2)[1:-1], np.repeat(shares, 2)])
        panel.layer(name, replace(livery, width=2.25)).add(stairs)
    return panel
