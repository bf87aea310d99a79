"""Changes to a mixture. Constants that were typed stay with their component or their pair, whatever the model."""

from collections.abc import Mapping
from typing import Any

from pages.state.choosing import choose_method
from pages.state.draft import Draft
from solvers.problems.mixtures.components import ACTIVITIES, COMPONENTS, PAIRS, spelt_out

USUAL_EQUILIBRIUM = 1.0


def activity_of(experiment: Mapping[str, Any]) -> str:
    """The model whose fields are shown. The checks report one that is unknown."""
    name = experiment.get("activity", "").strip().lower()
    return name if name in ACTIVITIES else "wilson"


def with_constants(mixture: list[Any], activity: str) -> list[dict[str, Any]]:
    """Every component as an object, with a place for each constant of this model."""
    components = []
    listed = spelt_out([entry if isinstance(entry, str) else entry["name"] for entry in mixture], activity)
    for entry, known in zip(mixture, listed, strict=True):
        component = known if isinstance(entry, str) else known | entry
        for key, row in known.items():
            if isinstance(row, list):
                component[key] = [*component[key], *row[len(component[key]) :]][: len(row)]
        components.append(component)
    return components


def choose_components(draft: Draft, names: list[str]) -> None:
    before, activity, draft.is_own = draft.experiment["mixture"], activity_of(draft.experiment), True
    if all(isinstance(entry, str) for entry in before) and all(name in COMPONENTS for name in names):
        draft.experiment["mixture"] = list(names)
        return
    typed = {entry["name"]: entry for entry in with_constants(before, activity)}
    components = [known | typed.get(known["name"], {}) for known in spelt_out(names, activity)]
    for key in [key for key in PAIRS if any(key in entry for entry in typed.values())]:
        pairs = PAIRS[key] | {
            (name, other): value
            for name, entry in typed.items()
            for other, value in zip(typed, entry.get(key, ()), strict=False)
        }
        for name, component in zip(names, components, strict=True):
            component[key] = [pairs.get((name, other), 0.0 if other == name else None) for other in names]
    draft.experiment["mixture"] = components


def choose_activity(draft: Draft, activity: str) -> None:
    draft.experiment["activity"], draft.is_own = activity, True
    if not all(isinstance(entry, str) for entry in draft.experiment["mixture"]):
        draft.experiment["mixture"] = with_constants(draft.experiment["mixture"], activity)


def set_constant(draft: Draft, name: str, key: str, which: int | str | None, value: object) -> None:
    """For a pair, `which` is the other component's name."""
    listed = with_constants(draft.experiment.get("mixture", []), activity_of(draft.experiment))
    edited = {each["name"]: each for each in listed}
    if key not in edited.get(name, ()) or (isinstance(which, str) and which not in edited):
        return
    if isinstance(which, str):
        for one, other in [(name, which), (which, name)][: 1 + (key == "alpha")]:
            edited[one][key][list(edited).index(other)] = value
    elif which is None:
        edited[name][key] = value
    else:
        edited[name][key][which] = value
    draft.experiment["mixture"], draft.is_own = list(edited.values()), True


def set_reaction(draft: Draft, text: str) -> None:
    """Only one method takes a reaction, and it needs one. The constant stays, in case the reaction comes back."""
    draft.put("reaction", text.strip())
    draft.is_own = True
    if text.strip():
        draft.experiment.setdefault("equilibrium", USUAL_EQUILIBRIUM)
        choose_method(draft, "reactive-azeotropes")
    elif draft.experiment.get("method") == "reactive-azeotropes":
        choose_method(draft, "azeotrope-homotopy")
