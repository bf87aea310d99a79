"""Every family and method."""

from collections.abc import Callable, Mapping
from typing import Any

from solvers.common.errors import unknown_name
from solvers.core.method import Family, Method
from solvers.methods.branching.family import BRANCHING
from solvers.methods.clustering.family import CLUSTERING
from solvers.methods.cutting_planes.family import CUTTING_PLANES
from solvers.methods.decomposition.family import DECOMPOSITION
from solvers.methods.fitting.family import FITTING
from solvers.methods.homotopy.family import HOMOTOPY
from solvers.methods.hopfield.family import HOPFIELD
from solvers.methods.lipschitz.family import LIPSCHITZ
from solvers.methods.networks.family import NETWORKS
from solvers.methods.neuro_dynamic.family import NEURO_DYNAMIC
from solvers.methods.nonconvex.family import NONCONVEX
from solvers.methods.own.family import OWN
from solvers.methods.own.python_method import method_from
from solvers.methods.partitions.family import PARTITIONS
from solvers.methods.proximal.family import PROXIMAL
from solvers.methods.reductions.family import REDUCTIONS
from solvers.methods.smooth.family import SMOOTH
from solvers.methods.subgradient.family import SUBGRADIENT
from solvers.methods.unary.family import UNARY
from solvers.problems import structured_class
from solvers.problems.experiment import problem_key
from solvers.problems.structured import Structured

MAIN_VIEWS = (LIPSCHITZ, CUTTING_PLANES, SUBGRADIENT, HOMOTOPY)
FURTHER = (HOPFIELD, NEURO_DYNAMIC, PARTITIONS, UNARY, REDUCTIONS)
FAMILIES = (
    *MAIN_VIEWS,
    PROXIMAL,
    BRANCHING,
    NONCONVEX,
    SMOOTH,
    FITTING,
    CLUSTERING,
    DECOMPOSITION,
    NETWORKS,
    OWN,
    *FURTHER,
)
# One name may mean a method for formulas, and another for each kind of structured problem.
EVERY_METHOD = [method for family in FAMILIES for method in family.methods]
METHODS = {method.name: method for method in EVERY_METHOD}
METHODS |= {method.name: method for method in EVERY_METHOD if not issubclass(method.kinds[0], Structured)}
ADAPTED = {each.name: [each.adapt(METHODS[name]) for name in each.guests] for each in FAMILIES if each.adapt}
EVERY_METHOD += [method for methods in ADAPTED.values() for method in methods]
FOR_STRUCTURED: dict[tuple[str, type | None], Method] = {
    (method.name, kind): method for method in EVERY_METHOD for kind in method.kinds if issubclass(kind, Structured)
}


def family_of(method: Method) -> Family:
    return next((family for family in FAMILIES if method in [*family.methods, *ADAPTED.get(family.name, ())]), OWN)


def family_named(name: str) -> Family:
    return next(family for family in FAMILIES if family.name == name)


def home_of(method: Method, experiment: Mapping[str, Any]) -> Family:
    """The family on whose page a run is shown: the method's own, unless it is a guest on another's problem."""
    kind, method = problem_key(experiment), method_in({**experiment, "method": method.name}) or method
    kind = kind.replace("maximize", "minimize")
    hosts = (family for family in FAMILIES if method.name in family.guests)
    hosts = (host for host in hosts if not host.hosts_with or host.hosts_with in experiment)
    return next(
        (host for host in hosts if host.hosts_with or problem_key(host.examples[0].experiment) == kind),
        family_of(method),
    )


def on_offer(family: Family) -> list[Method]:
    return [*family.methods, *ADAPTED.get(family.name, [METHODS[name] for name in family.guests])]


def method_in(experiment: Mapping[str, Any]) -> Method | None:
    """The one that it names, if there is such a one."""
    name = experiment.get("method", "")
    return method_named(name, structured_class(experiment)) if name in METHODS else None


def namesakes(name: str | Callable[..., Any]) -> list[Method]:
    """Every method that the name may mean, that for formulas first."""
    return [method_named(name), *(method for (each, _), method in FOR_STRUCTURED.items() if each == name)]


def method_named(name: str | Callable[..., Any], kind: type | None = None) -> Method:
    """Of those with this name, the one for this class of problem. From Python, a function may stand for a name."""
    if callable(name):
        return method_from(name)
    if name not in METHODS:
        raise unknown_name("method", name, METHODS)
    return FOR_STRUCTURED.get((name, kind)) or METHODS[name]
