"""A saved race or sweep: its experiment, and beside it what is compared."""

from collections.abc import Mapping
from typing import Any

from solvers.common.errors import InputError, unknown_name
from solvers.compare.entries import check_entries, entered
from solvers.compare.race import VIEWS, read_view
from solvers.compare.sweep import check_sweep
from solvers.problems.experiment import check_experiment

KEYS = ("experiment", "race", "sweep", *VIEWS)


def is_comparison(given: object) -> bool:
    return isinstance(given, Mapping) and "experiment" in given


def check_comparison(given: Mapping[str, Any]) -> dict[str, Any]:
    for key in given.keys() - KEYS:
        raise unknown_name("key of a saved race or sweep", key, KEYS)
    checked: dict[str, Any] = {"experiment": check_experiment(given["experiment"])}
    checked |= {key: read_view(given[key], key) for key in VIEWS if key in given}
    if "race" in given:
        checked["race"] = check_entries(given["race"])
    if "sweep" in given:
        checked["sweep"] = check_sweep(given["sweep"])
    return checked


def check_saved(given: Any) -> Mapping[str, Any]:
    return check_comparison(given) if is_comparison(given) else check_experiment(given)


def experiment_in(given: Mapping[str, Any]) -> Mapping[str, Any]:
    """An experiment as it is; of a saved race, that of its first method."""
    if not is_comparison(given):
        return given
    saved = check_comparison(given)
    return entered(saved["experiment"], saved["race"][0]) if "race" in saved else saved["experiment"]


def race_in(given: Mapping[str, Any], methods: object) -> tuple[Mapping[str, Any], object]:
    """The experiment and the methods. Those that are named take the place of a saved race's own."""
    saved = check_comparison(given) if is_comparison(given) else {"experiment": given}
    if methods is None and "race" not in saved:
        raise InputError("Name the methods to compare, or give a saved race.")
    return saved["experiment"], saved["race"] if methods is None else methods
