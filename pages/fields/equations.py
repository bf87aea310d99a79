"""Fields for equations: the choice between a root and complementarity, and the constant that varies."""

from functools import partial

import streamlit as st

from pages.fields.binding import bound, bound_text
from pages.fields.widgets import as_markdown, inline_choice, number_field
from pages.state.arrays import definitions
from pages.state.draft import Draft
from pages.state.stating import choose_unknowns
from pages.state.varying import varied_name
from solvers.problems.complementarity import Complementarity
from solvers.problems.overdetermined import Overdetermined

GOALS = {"solve": "Solve", "complementarity": "0 ≤ x ⊥ F ≥ 0"}


def show_goal(draft: Draft) -> tuple[str, str]:
    """What is asked of the formulas. Returns the label and the placeholder of their field."""

    def change(kind: str) -> None:
        draft.experiment[kind] = draft.experiment.pop(draft.kind)

    takes = draft.method.takes if draft.method else ()
    if draft.kind == "complementarity" or (isinstance(takes, tuple) and Complementarity in takes):
        goal = bound("goal", draft.kind, change)
        inline_choice("Goal", GOALS, 172, goal)
    else:
        st.markdown("Solve", width="content", help="Separate equations by semicolons. One without = is set to 0.")
    is_one = len(draft.experiment[draft.kind]) <= 1
    if draft.kind == "complementarity":
        return "Function" if is_one else "Functions", "F, such as 2x + y - 1; x + 2y + 1"
    return "Function" if is_one else "Equations", "such as x^2 + y^2 = 4; y = x^3"


def show_compromise(draft: Draft) -> None:
    if "norm" in draft.experiment or (draft.kind == "solve" and draft.method and Overdetermined in draft.method.kinds):
        tick = bound("compromise", "norm" in draft.experiment, lambda is_on: draft.put("norm", "l2" if is_on else None))
        hint = "Where the equations cannot all hold, take the point with the least sum of squared residuals."
        st.checkbox("Accept a compromise", help=hint, **tick)


def box_label(draft: Draft) -> str:
    if draft.kind == "complementarity":
        return "Keep to a box, in place of x ≥ 0"
    if draft.kind in ("minimize", "maximize") or "vary" in draft.experiment:
        return "Keep to a box"
    return (
        "Choose the region to search"
        if draft.method and draft.method.name == "all-roots"
        else "Choose the region to draw"
    )


def show_vary(draft: Draft) -> None:
    name = varied_name(draft.experiment)
    if name is None:
        return

    def choose(other: str) -> None:
        draft.put_in("vary", "name", other)
        draft.put_in("constants", other, None)
        choose_unknowns(draft, draft.unknowns)

    def set_start(value: object) -> None:
        if isinstance(value, str):
            st.toast("A constant's value must be a number.")
        else:
            draft.put_in("constants", name, value)

    if len(numbers := sorted(set(draft.settled) - definitions(draft.constants).keys() | {name})) > 1:
        st.selectbox("Constant to vary", numbers, **bound("varied", name, choose, numbers))
    vary, shown = draft.experiment["vary"], as_markdown(name)
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        for end in ("from", "to"):
            number_field(f"{shown} {end}", f"vary-{end}", vary.get(end), partial(draft.put_in, "vary", end))
        number_field(f"{shown} start", "vary-start", draft.constants.get(name), set_start, placeholder="auto")
    if len(draft.unknowns) > 1 or "quantity" in draft.experiment:
        quantity = bound_text(
            "quantity", draft.experiment.get("quantity", ""), lambda text: draft.put("quantity", text.strip())
        )
        example = f"mean({next(iter(draft.vectors))})" if draft.vectors else " + ".join(draft.unknowns[:2])
        st.text_input("Quantity to draw", placeholder=f"such as {example}", autocomplete="off", **quantity)
