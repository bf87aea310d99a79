"""What becomes of a structured problem when a method for another of its tasks is chosen."""

from collections.abc import Callable, Mapping
from typing import Any

from pages.state.covering import GOALS, with_goal
from pages.state.networks import with_task
from pages.state.varying import examples_for
from solvers.core.method import Method
from solvers.problems.networks.base import NetworkProblem
from solvers.problems.networks.reading import EVERY_NODE


def _network_for(method: Method, network: dict[str, Any], memory: dict[str, Any]) -> dict[str, Any] | None:
    if not issubclass(kind := method.kinds[0], NetworkProblem):
        return None
    joins_all = any(example["network"].get("connect") == EVERY_NODE for example in examples_for(method)[:1])
    network = with_task(network, kind.TASK, memory, joins_all)
    return with_goal(network, GOALS[kind], memory) if kind in GOALS else network


# By the problem's key: the same object with the method's task, or None if the method is for something else.
RESTATERS: dict[str, Callable[[Method, Any, dict[str, Any]], Any]] = {
    "network": _network_for,
}


def restated_for(method: Method, experiment: Mapping[str, Any], memory: dict[str, Any]) -> dict[str, Any] | None:
    for key, restate in RESTATERS.items():
        if key in experiment and (stated := restate(method, experiment[key], memory)) is not None:
            return {**experiment, key: stated}
    return None
