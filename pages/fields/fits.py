"""The fields of a fit: the norm, the model, the target, and a model written as a maximum of minima."""

from functools import partial

import streamlit as st

from pages.fields.binding import bound, bound_text, pressed
from pages.fields.data import show_credit
from pages.fields.widgets import as_markdown, formula_field, inline_choice
from pages.state.draft import Draft
from pages.state.stating import restate
from pages.state.tables import PENALTIES, inputs_of, target_in, use_max_min, use_norm, use_penalty, write_penalty
from solvers.problems.regression.norms import NORMS, OF_CLASSES
from solvers.problems.tables.columns import holds_numbers


def show_fit_statement(draft: Draft) -> None:
    if "loss" not in draft.experiment:
        _norm(draft)
    text = bound_text("function", draft.experiment["fit"], partial(restate, draft, "fit"))
    t = next(iter(inputs_of(draft)), "x")
    formula_field("Function", f"such as a + b*{t}" if "loss" in draft.experiment else f"such as a*exp(-b*{t})", text)


def _norm(draft: Draft) -> None:
    norm = draft.experiment.get("norm", "l2")
    titles = {name: each.title for name, each in NORMS.items()}
    inline_choice("Norm", titles, 160, bound("norm", norm if norm in NORMS else None, partial(use_norm, draft)))


def show_fit_settings(draft: Draft) -> None:
    if "loss" in draft.experiment:
        field = bound_text("loss", draft.experiment["loss"], lambda text: restate(draft, "loss", text.strip() or "r^2"))
        formula_field("Loss of a residual r", "such as log(1 + r^2)", field, "visible")
        st.caption("The loss must be smooth, and the model linear. Few unknowns show the idea; a saving needs 31.")
    show_credit(draft)
    data, target = draft.experiment.get("data", {}), target_in(draft)
    offered = [name for name in data if holds_numbers(data[name]) or draft.experiment.get("norm") in OF_CLASSES]
    with st.container(horizontal=True, wrap=False, gap="xsmall", vertical_alignment="bottom"):
        st.selectbox(
            "Target",
            offered,
            help=as_markdown(f"The column to predict. The model may use: {', '.join(inputs_of(draft))}."),
            **bound("target", target if target in offered else None, partial(draft.put, "target"), offered),
        )
        if "loss" in draft.experiment:
            return
        with st.popover("Max–min"):
            _max_min(draft)
    text = bound_text("penalty", draft.experiment.get("penalty", ""), partial(use_penalty, draft))
    formula_field("Penalty", "none, or such as 2|b| + 2|c|", text, "visible")
    with st.container(horizontal=True, gap="small"):
        for kind in PENALTIES:
            writes = pressed(f"penalty-{kind}", partial(write_penalty, draft, kind))
            st.button(f"Write a {kind.lower()}", type="tertiary", **writes)


def _max_min(draft: Draft) -> None:
    st.caption("A maximum of minima of affine functions can come as near as you like to any continuous shape.")

    def write() -> None:
        use_max_min(draft, st.session_state["max-min-groups"], st.session_state["max-min-pieces"])

    st.number_input("Minima in the maximum", 1, 4, 2, key="max-min-groups")
    st.number_input("Pieces in each minimum", 1, 4, 2, key="max-min-pieces")
    st.button("Write this model", **pressed("max-min", write))
