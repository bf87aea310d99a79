"""The constraints that have prices. The ticks follow their constraints through edits, and from method to method."""

from collections.abc import Mapping, Sequence
from typing import Any

from solvers.problems.lagrangian.dual import CLIMBERS

BY_OPTION = "dantzig-wolfe"  # it may keep them in its option instead, and its points are then plans, not prices


def relaxed_in(experiment: Mapping[str, Any]) -> list[int]:
    given = experiment.get("relax") or experiment.get("options", {}).get("relax")
    places = [int(each) for each in (given if isinstance(given, list) else [given]) if isinstance(each, int | float)]
    return places or [1] * (experiment.get("method") == BY_OPTION)


def can_relax(experiment: Mapping[str, Any]) -> bool:
    return experiment.get("method") in (BY_OPTION, *CLIMBERS)


def set_relaxed(experiment: dict[str, Any], places: Sequence[int]) -> None:
    """An empty list stays, so that the run keeps to its page."""
    if len(places) != len(relaxed_in(experiment)):
        experiment.pop("prices", None)
    if not places:
        experiment.pop("highest_price", None)
    if "relax" in experiment.get("options", {}) and not experiment.get("relax"):
        experiment["options"] = experiment["options"] | {"relax": sorted(places)}
    else:
        experiment["relax"] = sorted(places)


def follow_constraints(experiment: dict[str, Any], new: Sequence[str]) -> None:
    """Before `new` replaces them. A tick stays with its text; or with its place, if that constraint was edited."""
    old, places = experiment.get("subject_to", []), []
    if "relax" not in experiment and "relax" not in experiment.get("options", {}):
        return
    for place in (each for each in relaxed_in(experiment) if 1 <= each <= len(old)):
        if old[place - 1] in new:
            places.append(list(new).index(old[place - 1]) + 1)
        elif place <= len(new) and new[place - 1] not in old:
            places.append(place)
    set_relaxed(experiment, sorted(set(places)))


def follow_method(experiment: dict[str, Any], memory: dict[str, Any], name: str) -> None:
    """Before the method changes. For one that cannot use prices, they wait in `memory`."""
    if experiment.get("method") == BY_OPTION and name != BY_OPTION and experiment.get("subject_to"):
        experiment["relax"] = relaxed_in(experiment)
        experiment["options"] = {key: each for key, each in experiment.get("options", {}).items() if key != "relax"}
    if not can_relax({"method": name}):
        if "relax" in experiment:
            memory["relax"] = [experiment.get("subject_to"), experiment.pop("relax")]
        for key in ("prices", "highest_price"):
            experiment.pop(key, None)
    elif (kept := memory.pop("relax", None)) and kept[0] == experiment.get("subject_to"):
        experiment.setdefault("relax", kept[1])
