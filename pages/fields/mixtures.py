"""Fields for a mixture: its components, their constants, and its azeotropes beside the published ones."""

from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound
from pages.fields.widgets import as_markdown, number_field
from pages.server.azeotrope_table import azeotrope_table
from pages.server.workers import compute
from pages.state.draft import Draft
from solvers.common.errors import InputError
from solvers.problems.components import COMPONENTS, ENERGIES, spelt_out


def show_mixture(draft: Draft) -> None:
    names = [entry if isinstance(entry, str) else entry["name"] for entry in draft.experiment["mixture"]]
    st.markdown("Boil", width="content", help="Choose components, or type a new name and enter its constants.")
    st.multiselect(
        "Components",
        list(dict.fromkeys([*COMPONENTS, *names])),
        accept_new_options=True,
        label_visibility="collapsed",
        **bound("components", list(dict.fromkeys(names)), partial(choose_components, draft)),
    )
    panel = st.popover("Constants", key="constants", on_change="rerun")
    if panel.open:  # the fields of a closed panel would not be told of changes
        with panel:
            _constants(draft)


def choose_components(draft: Draft, names: list[str]) -> None:
    """Constants that were typed stay with their component, or their pair."""
    before, draft.is_own = draft.experiment["mixture"], True
    if all(isinstance(entry, str) for entry in before) and all(name in COMPONENTS for name in names):
        draft.experiment["mixture"] = list(names)
        return
    typed = {entry["name"]: entry for entry in _with_constants(before)}
    energies = ENERGIES | {
        (name, other): energy
        for name, entry in typed.items()
        for other, energy in zip(typed, entry["energy"], strict=False)
    }
    draft.experiment["mixture"] = [
        typed.get(entry["name"], entry)
        | {"energy": [energies.get((entry["name"], other), 0.0 if other == entry["name"] else None) for other in names]}
        for entry in spelt_out(names)
    ]


def _with_constants(mixture: list[Any]) -> list[dict[str, Any]]:
    """Every component as an object, with a place for each constant."""
    listed = spelt_out([entry if isinstance(entry, str) else entry["name"] for entry in mixture])
    return [
        known
        if isinstance(entry, str)
        else entry
        | {key: [*entry[key], *known[key][len(entry[key]) :]][: len(known[key])] for key in ("antoine", "energy")}
        for entry, known in zip(mixture, listed, strict=True)
    ]


def _constants(draft: Draft) -> None:
    components = _with_constants(draft.experiment["mixture"])

    def change(name: str, key: str, place: int | str | None, value: object) -> None:
        """An energy's place is the other component's name."""
        edited = {each["name"]: each for each in _with_constants(draft.experiment.get("mixture", []))}
        if name not in edited or (isinstance(place, str) and place not in edited):
            return
        if place is None:
            edited[name][key] = value
        else:
            edited[name][key][list(edited).index(place) if isinstance(place, str) else place] = value
        draft.experiment["mixture"], draft.is_own = list(edited.values()), True

    st.caption("Antoine: log₁₀(P/mmHg) = A − B/(T + C), T in °C. Volume in cm³/mol. Wilson's energies in cal/mol.")
    for i, component in enumerate(components):
        fields: list[tuple[str, str, int | None]] = [(letter, "antoine", j) for j, letter in enumerate("ABC")]
        fields.append(("volume", "volume", None))
        fields += [(f"with {as_markdown(other['name'])}", "energy", j) for j, other in enumerate(components) if j != i]
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
            st.markdown(f"**{as_markdown(component['name'])}**", width=78)
            for label, key, place in fields:
                value = component[key] if place is None else component[key][place]
                width = {"antoine": 82, "volume": 62, "energy": 104}[key]
                name, which = component["name"], components[place or 0]["name"] if key == "energy" else place
                field = f"{key}-{name}-{which}" + f"-{i}" * ([each["name"] for each in components].count(name) > 1)
                number_field(label, field, value, partial(change, name, key, which), width=width)


def show_azeotropes(draft: Draft) -> None:
    """The homotopy's azeotropes for these constants, each above the published ones of the same components."""
    try:
        table, sources = compute(azeotrope_table, draft.experiment["mixture"])
    except InputError:  # the page reports it
        return
    st.html(table)
    st.caption(sources)
