"""Who takes part in a comparison: each a method's name, or a method with settings of its own."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.readers import read_list
from solvers.common.wording import counted, number, vector
from solvers.core.options import settle
from solvers.formula.errors import shortened
from solvers.problems.constants import draws_constants
from solvers.problems.experiment import READERS, Experiment
from solvers.registry import method_named, namesakes

MOST_ENTRIES = 6
ENTRY_KEYS = ("method", "options", "start", "tolerance", "max_steps", "seed")

Entry = dict[str, Any]


def check_entries(given: object, most: int = MOST_ENTRIES) -> list[Entry]:
    listed = read_list(given, "The methods to compare", '["kelley", {"method": "subgradient", "options": {}}]')
    if not 1 <= len(listed) <= most:
        raise InputError(f"A comparison takes from 1 to {most} methods, not {len(listed)}.")
    return [_check_entry(entry) for entry in listed]


def _check_entry(given: object) -> Entry:
    entry = {"method": given} if isinstance(given, str) or callable(given) else given
    if not isinstance(entry, Mapping) or entry.get("method") is None:
        raise InputError(f'Each method to compare is a name, or an object with the key "method", not {quoted(given)}.')
    for key in entry:
        if key not in ENTRY_KEYS:
            raise unknown_name("key of a compared method", key, ENTRY_KEYS)
    checked = {key: READERS[key](value, key) for key, value in entry.items() if value is not None}
    _check_options(checked)
    return checked


def _check_options(entry: Entry) -> None:
    """With no problem at hand, they need only suit one of the methods that have this name."""
    given, refusals = entry.get("options", {}), []
    methods = namesakes(entry["method"])
    for method in sorted(methods, key=lambda each: -sum(option.name in given for option in each.options)):
        try:
            settle(method.options, given)
            return
        except InputError as refusal:
            refusals.append(refusal)
    raise refusals[0]


def entered(experiment: Experiment, entry: Entry) -> Experiment:
    """The experiment's own options belong to its own method."""
    keeps_options = experiment.get("method") == entry["method"]
    shared = {key: value for key, value in experiment.items() if key != "options" or keeps_options}
    if "seed" in entry and draws_constants(experiment):  # an entrant's seed moves only its method
        shared.setdefault("constants_seed", experiment.get("seed", 0))
    return cast(Experiment, shared | entry)


def names_of(entries: Sequence[Entry], kind: type | None = None) -> list[str]:
    """A method's name; and where it enters more than once, just enough settings to set this entry apart."""
    names = []
    for entry in entries:
        settings = (f"{key} {said(value)}" for key, value in differences(entry, entries, kind).items())
        names.append(", ".join([method_named(entry["method"]).name, *settings]))
    return numbered(names)


def differences(entry: Entry, entries: Sequence[Entry], kind: type | None = None) -> dict[str, Any]:
    """Just enough of its settings to set it apart from its method's other entries, on a problem of this class."""
    found, twins = {}, [_settings(other, kind) for other in entries if other["method"] == entry["method"]]
    for key, value in _settings(entry, kind).items():
        if value is not None and any(twin.get(key) != value for twin in twins):
            found[key] = value
            twins = [twin for twin in twins if twin.get(key) == value]
    return found


def numbered(names: list[str]) -> list[str]:
    return [f"{name} ({k + 1})" if names.count(name) > 1 else name for k, name in enumerate(names)]


def _settings(entry: Entry, kind: type | None) -> dict[str, Any]:
    options = method_named(entry["method"], kind).options
    settled = settle(options, entry.get("options", {}))
    in_use = {option.name: settled[option.name] for option in options if option.applies(settled)}
    return in_use | {key: value for key, value in entry.items() if key not in ("method", "options")}


def said(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, list):
        return counted(len(value), "row") if any(isinstance(each, list) for each in value) else vector(value)
    return number(value) if isinstance(value, int | float) else shortened(str(value).strip().replace("\n", "; "))
