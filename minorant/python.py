"""What the API does for the user's own Python: their exceptions reach them, and drawing keeps to a budget."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from typing import ParamSpec, TypeVar

import numpy as np

from plots.scene import Panel
from plots.style import FUNCTION
from solvers.formula.python.calls import Budget, UsersError, within
from solvers.problems.experiment import Experiment, has_python_function

USUAL_DRAW_CALLS = 600
Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def own_errors(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """An exception in the user's code is raised as it was, with the traceback that leads to their line."""

    @wraps(function)
    def unwrapping(*arguments: Arguments.args, **named: Arguments.kwargs) -> Returned:
        try:
            return function(*arguments, **named)
        except UsersError as carrier:
            error = carrier.error
        raise error

    return unwrapping


@contextmanager
def drawing(experiment: Experiment) -> Iterator[Callable[[Sequence[Panel]], None]]:
    """Gives a function to call with the panels, which marks those that rest on a coarse sample."""
    calls = experiment.get("draw_calls", USUAL_DRAW_CALLS)
    budget = Budget(calls, is_for_drawing=True) if has_python_function(experiment) else None

    def drawn(panels: Sequence[Panel]) -> None:
        if budget is None or not budget.was_short:
            return
        maps = [each for each in panels if each.backdrop or any(axis.unknown is not None for axis in each.axes)]
        for panel in maps:
            panel.follow = False  # close up, there would be only the interpolation to see
        graphs = [each for each in maps if any(layer.style is FUNCTION for layer in each.layers)]
        for panel in (graphs or maps)[:1] if budget.sheets else ():
            panel.title += ", sketched"
        for panel in filter(_lacks_its_function, maps):
            panel.note = f"Your function is not drawn here: that takes more than draw_calls, {calls:,}."

    with within(budget):
        yield drawn


def _lacks_its_function(panel: Panel) -> bool:
    graphs = [mark.points[:, 1] for layer in panel.layers if layer.style is FUNCTION for mark in layer.marks[:1]]
    heights = [panel.backdrop.z] if panel.backdrop else graphs
    return any(np.isfinite(each).mean() < 0.02 for each in heights)
