"""A test problem from the literature. Each family lists its own, for tests, benchmarks and performance profiles."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Published(NamedTuple):
    name: str
    experiment: Mapping[str, Any]  # it names no method
    optimum: float  # the optimal value; 0 for equations
