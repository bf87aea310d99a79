"""The fields in which the problem is typed."""

import re
from functools import partial
from typing import Literal

import streamlit as st

from pages.fields.binding import bound, bound_text, typed_in
from pages.fields.clusters import show_cluster_statement
from pages.fields.data import show_data
from pages.fields.equations import show_goal
from pages.fields.fits import show_fit_statement
from pages.fields.kinds import FIELDS
from pages.fields.mixtures import show_mixture
from pages.fields.widgets import formula_field, inline_choice
from pages.state.draft import Draft
from pages.state.stating import restate
from pages.state.tables import use_constraints

SENSES = {"minimize": "Minimise", "maximize": "Maximise"}


def show_statement(draft: Draft) -> None:
    with st.container(key="statement", horizontal=True, vertical_alignment="center", gap="xsmall"):
        if draft.kind in SENSES:
            _function_field(draft)
        elif draft.kind in FIELDS:
            FIELDS[draft.kind].statement(draft)
        elif draft.kind == "satisfy":
            st.markdown("Satisfy", width="content", help="Separate inequalities by semicolons.")
            list_field(draft, "satisfy", "Inequalities", "such as x + 2y <= 4; y >= x^2", "collapsed")
        elif draft.kind == "mixture":
            show_mixture(draft)
        elif draft.kind in ("fit", "cluster"):
            (show_fit_statement if draft.kind == "fit" else show_cluster_statement)(draft)
            show_data(draft)
        else:
            _equations_field(draft)


def _function_field(draft: Draft) -> None:
    def change_sense(kind: str) -> None:
        draft.experiment[kind] = draft.experiment.pop(draft.kind)

    sense = bound("sense", draft.kind, change_sense)
    inline_choice("Goal", SENSES, 122, sense)
    text = bound_text("function", draft.experiment[draft.kind], partial(retype, draft, "function"))
    formula_field("Function", "such as |x - 1| + sin(3x)", text)


def _equations_field(draft: Draft) -> None:
    label, placeholder = show_goal(draft)
    list_field(draft, draft.kind, label, placeholder, "collapsed")


def list_field(
    draft: Draft, key: str, label: str, placeholder: str, visibility: Literal["visible", "collapsed"] = "visible"
) -> None:
    """Several formulas on one line, so that Enter runs them."""
    entries = draft.experiment.get(key, [])
    typed = typed_in(key)
    text = typed if typed is not None and _split(typed) == entries else "; ".join(entries)
    field = bound_text(key, text, partial(retype, draft, key))
    formula_field(label, placeholder, field, visibility)


def retype(draft: Draft, field: str, text: str) -> None:
    """Take new text for the function, or for a list of formulas."""
    if field == "function":
        restate(draft, draft.kind, text)
    elif field == "subject_to" and draft.kind == "fit":
        use_constraints(draft, _split(text))
    else:
        restate(draft, field, _split(text))


def _split(text: str) -> list[str]:
    """At each semicolon, other than LaTeX's space \\; and those between the rows of a matrix."""
    return [part.strip() for part in re.split(r"(?<!\\);(?![^][]*(?:\[[^][]*\][^][]*)*\])", text) if part.strip()]
