"""The class of problem that each task makes."""

from collections.abc import Mapping
from typing import Any

from solvers.problems.networks.base import NetworkProblem
from solvers.problems.networks.connection import Connection, PlaneConnection
from solvers.problems.networks.covering import Covering, covering_class
from solvers.problems.networks.max_flow import MaxFlow
from solvers.problems.networks.reading import task_of
from solvers.problems.networks.routing import Routing
from solvers.problems.networks.shipping import Shipping

CLASSES: dict[str, type[NetworkProblem]] = {
    each.TASK: each for each in (Routing, Shipping, Connection, PlaneConnection, MaxFlow, Covering)
}


def class_of_network(stated: Mapping[str, Any]) -> type[NetworkProblem]:
    if task_of(stated) == "cover":
        return covering_class(stated)
    return PlaneConnection if stated.get("plane") else CLASSES[task_of(stated)]
