"""Every family and method."""

from collections.abc import Callable, Mapping
from typing import Any

from solvers.common.errors import unknown_name
from solvers.core.method import Family, Method
from solvers.methods.clustering.family import CLUSTERING
from solvers.methods.cutting_planes.family import CUTTING_PLANES
from solvers.methods.fitting.family import FITTING
from solvers.methods.homotopy.family import HOMOTOPY
from solvers.methods.lipschitz.family import LIPSCHITZ
from solvers.methods.nonconvex.family import NONCONVEX
from solvers.methods.own.family import OWN
from solvers.methods.own.python_method import method_from
from solvers.methods.smooth.family import SMOOTH
from solvers.methods.subgradient.family import SUBGRADIENT
from solvers.problems.experiment import problem_key

MAIN_VIEWS = (LIPSCHITZ, CUTTING_PLANES, SUBGRADIENT, HOMOTOPY)
FAMILIES = (*MAIN_VIEWS, NONCONVEX, SMOOTH, FITTING, CLUSTERING, OWN)
METHODS = {method.name: method for family in FAMILIES for method in family.methods}


def family_of(method: Method) -> Family:
    return next((family for family in FAMILIES if method in family.methods), OWN)


def family_named(name: str) -> Family:
    return next(family for family in FAMILIES if family.name == name)


def home_of(method: Method, experiment: Mapping[str, Any]) -> Family:
    """The family on whose page a run is shown: the method's own, unless it is a guest on another's problem."""
    kind = problem_key(experiment)
    hosts = (family for family in FAMILIES if method.name in family.guests)
    return next((host for host in hosts if problem_key(host.examples[0].experiment) == kind), family_of(method))


def on_offer(family: Family) -> list[Method]:
    return [*family.methods, *(METHODS[name] for name in family.guests)]


def method_named(name: str | Callable[..., Any]) -> Method:
    """From Python, a function may stand for a name."""
    if callable(name):
        return method_from(name)
    if name not in METHODS:
        raise unknown_name("method", name, METHODS)
    return METHODS[name]
