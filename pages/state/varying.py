"""The varied constant of an experiment that is being edited. Nothing here knows of Streamlit."""

from collections.abc import Mapping, Sequence
from typing import Any

from solvers.formula import canonical_name
from solvers.problems.experiment import problem_key


def sort_of(experiment: Mapping[str, Any]) -> str:
    """What decides the methods that can take it. Whatever can minimise can maximise."""
    return problem_key(experiment).replace("maximize", "minimize") + " and vary" * ("vary" in experiment)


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


def recast(experiment: Mapping[str, Any], sort: str) -> dict[str, Any] | None:
    """The same formulas as another sort of problem: with a slider varied, or the varied constant held. Or None."""
    constants = experiment.get("constants", {})
    if sort == f"{sort_of(experiment)} and vary" and constants:
        name, value = next(iter(constants.items()))
        reach = 2 * max(1.0, abs(value))
        return {**experiment, "vary": {"name": name, "from": -reach, "to": reach}}
    if sort_of(experiment) == f"{sort} and vary" and isinstance(begin := experiment["vary"].get("from"), int | float):
        held = {key: value for key, value in experiment.items() if key != "vary"}
        return held | {"constants": {varied_name(experiment): begin} | constants}
    return None
