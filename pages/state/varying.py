"""The sorts of problem that a method takes, and the varied constant, which turns one sort into another."""

from collections.abc import Mapping, Sequence
from typing import Any

from pages.state.arrays import definitions
from solvers.core.method import Method
from solvers.formula import canonical_name
from solvers.problems import Equations, structured_class
from solvers.problems.complementarity import Complementarity
from solvers.problems.experiment import problem_key
from solvers.problems.mixtures.mixture import Mixture
from solvers.problems.obstacles import Obstructed
from solvers.problems.overdetermined import Overdetermined
from solvers.registry import EVERY_METHOD, family_of, method_named

SORTS: dict[type, str] = {
    Equations: "solve",
    Overdetermined: "solve",
    Complementarity: "complementarity",
    Mixture: "mixture",
}


def kind_of(experiment: Mapping[str, Any]) -> str:
    """Whatever can minimise can maximise."""
    return problem_key(experiment).replace("maximize", "minimize")


def sort_of(experiment: Mapping[str, Any]) -> str:
    """What decides the methods that can take it."""
    if structured := structured_class(experiment):
        return structured.__name__
    return kind_of(experiment) + " and vary" * ("vary" in experiment) + " and reaction" * ("reaction" in experiment)


def examples_for(method: Method) -> list[Mapping[str, Any]]:
    named = [each.experiment for each in family_of(method).examples if each.experiment["method"] == method.name]
    return [each for each in named if structured_class(each) in (None, *method.kinds)]


def _examples_near(method: Method) -> list[Mapping[str, Any]]:
    return [each.experiment for each in family_of(method).examples]


def namesake_for(name: str, experiment: Mapping[str, Any]) -> Method:
    """Of the methods with this name, the one for this problem, or else one for another task of its kind."""
    method, kind = method_named(name, structured_class(experiment)), kind_of(experiment)
    namesakes = [method, *(each for each in EVERY_METHOD if each.name == name)]
    return next((each for each in namesakes if kind in map(kind_of, _examples_near(each))), method)


def sorts_taken(method: Method) -> list[str]:
    """Those of its examples first. With no example there is no telling."""
    sorts, takes = list(map(sort_of, examples_for(method))), method.takes
    declared = [SORTS[each] for each in (takes if isinstance(takes, tuple) else (takes,)) if each in SORTS]
    return sorts and list(dict.fromkeys(sorts + declared))


def takes_obstacles(method: Method | None) -> bool:
    return method is not None and any(issubclass(each, Obstructed) for each in method.kinds)


def needs_a_constant(method: Method, experiment: Mapping[str, Any]) -> bool:
    sorts, sort = sorts_taken(method), sort_of(experiment)
    return sort not in sorts and f"{sort} and vary" in sorts


def varied_name(experiment: Mapping[str, Any]) -> str | None:
    return canonical_name(experiment["vary"]["name"]) if "vary" in experiment else None


def keep_varied(experiment: dict[str, Any], constants: Sequence[str]) -> str | None:
    """If the varied name is no longer among the constants, vary the first of them.

    Returns the varied name if it has no value to start from, and so should be given none.
    """
    name = varied_name(experiment)
    if name is not None and constants and name not in constants:
        experiment["vary"] = experiment["vary"] | {"name": constants[0]}
        return constants[0]
    return None if name in experiment.get("constants", {}) else name


def recast(experiment: Mapping[str, Any], sort: str, vary: dict[str, Any] | None = None) -> dict[str, Any] | None:
    """The same formulas as another sort of problem: with a slider varied, or the varied constant held. Or None."""
    constants = experiment.get("constants", {})
    sliders = {name: value for name, value in constants.items() if name not in definitions(constants)}
    if sort == f"{sort_of(experiment)} and vary" and sliders:
        if vary and canonical_name(vary["name"]) in sliders:  # as it was before
            return {**experiment, "vary": vary}
        name, value = next(iter(sliders.items()))
        reach = 2 * max(1.0, abs(value))
        return {**experiment, "vary": {"name": name, "from": -reach, "to": reach}}
    if sort_of(experiment) == f"{sort} and vary" and isinstance(begin := experiment["vary"].get("from"), int | float):
        held = {key: value for key, value in experiment.items() if key != "vary"}
        return held | {"constants": {varied_name(experiment): begin} | constants}
    return None
