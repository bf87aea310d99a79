"""Fields for a mixture: its components, model and reaction, and its azeotropes beside the published ones."""

from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, bound_text
from pages.fields.widgets import as_markdown, number_field
from pages.server.azeotrope_table import azeotrope_table
from pages.server.workers import compute
from pages.state.draft import Draft
from pages.state.mixtures import (
    activity_of,
    choose_activity,
    choose_components,
    set_constant,
    set_reaction,
    with_constants,
)
from solvers.common.errors import InputError
from solvers.problems.mixtures.components import ACTIVITIES, COMPONENTS, PAIRS

UNITS = {
    "wilson": "Volume in cm³/mol. Wilson's energies in cal/mol.",
    "nrtl": "NRTL's energies in cal/mol: τ = energy/RT. α is the same both ways.",
    "margules": "Margules: ln γ of a trace of this component in the other.",
    "ideal": "",
}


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


def _constants(draft: Draft) -> None:
    activity = activity_of(draft.experiment)
    components = with_constants(draft.experiment["mixture"], activity)
    names = [each["name"] for each in components]
    st.caption(f"Antoine: log₁₀(P/mmHg) = A − B/(T + C), T in °C. {UNITS[activity]}")
    for i, (name, component) in enumerate(zip(names, components, strict=True)):
        fields: list[tuple[str, str, int | str | None, Any]] = [
            (letter, "antoine", j, component["antoine"][j]) for j, letter in enumerate("ABC")
        ]
        for key in ACTIVITIES[activity].keys:
            if key not in PAIRS:
                fields.append((key, key, None, component[key]))
                continue
            others = [j for j in range(len(names)) if (j > i if key == "alpha" else j != i)]
            word = "α with" if key == "alpha" else "with"
            fields += [(f"{word} {as_markdown(names[j])}", key, names[j], component[key][j]) for j in others]
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
            st.markdown(f"**{as_markdown(name)}**", width=78)
            for label, key, which, value in fields:
                field = f"{key}-{name}-{which}" + f"-{i}" * (names.count(name) > 1)
                width = {"antoine": 82, "volume": 62}.get(key, 116)
                number_field(label, field, value, partial(set_constant, draft, name, key, which), width=width)


def show_liquid(draft: Draft) -> None:
    st.selectbox(
        "Model of the liquid",
        ACTIVITIES,
        format_func=lambda name: ACTIVITIES[name].title,
        help="Only NRTL and Margules let the liquid split in two.",
        **bound("activity", activity_of(draft.experiment), partial(choose_activity, draft)),
    )
    text = draft.experiment.get("reaction", "")
    st.text_input(
        "Reaction",
        placeholder="such as A + B = C",
        autocomplete="off",
        help="Among the components, by their names. A component that it does not name is inert.",
        **bound_text("reaction", text, partial(set_reaction, draft)),
    )
    if text:
        constant = draft.experiment.get("equilibrium")
        number_field("Equilibrium constant K", "equilibrium", constant, partial(draft.put, "equilibrium"))


def show_azeotropes(draft: Draft) -> None:
    """The azeotropes for these constants, each above the published ones of the same components."""
    stated = {key: draft.experiment.get(key) for key in ("activity", "reaction", "equilibrium")}
    try:
        table, sources = compute(azeotrope_table, draft.experiment["mixture"], stated)
    except InputError:  # the page reports it
        return
    st.html(table)
    st.caption(sources)
