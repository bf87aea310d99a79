"""The sidebar: the example, the method and its options, the sliders, the box, the start and the budget."""

from functools import partial

import streamlit as st

from pages.fields.arrays import show_arrays
from pages.fields.binding import Change, bound, pressed
from pages.fields.clusters import show_cluster_settings
from pages.fields.data import show_credit
from pages.fields.equations import box_label, show_compromise, show_vary
from pages.fields.fits import show_fit_settings
from pages.fields.kinds import FIELDS
from pages.fields.mixtures import show_azeotropes, show_liquid
from pages.fields.options import show_options
from pages.fields.relaxing import show_relaxing
from pages.fields.statement import SENSES, list_field
from pages.fields.widgets import as_markdown, number_field, slider_reach
from pages.server.titles import LABELS
from pages.state.arrays import definitions
from pages.state.choosing import choose_method
from pages.state.draft import Draft
from pages.state.examples import are_alike, described
from pages.state.relaxing import can_relax
from pages.state.stating import choose_unknowns, clear_leftovers
from pages.state.varying import takes_obstacles, varied_name
from solvers.compare.merit import is_yes_or_no, seeks_zero
from solvers.core.method import Example, Family, Method, no_constraints
from solvers.problems.constants import draws_constants
from solvers.registry import on_offer


def show_settings(family: Family, draft: Draft) -> None:
    _examples(family, draft)
    titles = {method.name: method.title for method in on_offer(family)}
    name = draft.experiment.get("method")
    st.selectbox(
        "Method",
        titles,
        format_func=titles.__getitem__,
        **bound("method", name if name in titles else None, partial(choose_method, draft)),
    )
    if draft.method:
        show_options(draft.method, draft.experiment, draft.set_option)
    if draft.kind in SENSES and (
        "subject_to" in draft.experiment or any(no_constraints not in m.needs for m in family.methods)
    ):
        list_field(draft, "subject_to", "Subject to", "such as x + y <= 1; x >= 0")
    elif draft.kind == "fit" and "loss" not in draft.experiment:
        list_field(draft, "subject_to", "Subject to", "none, or such as a + b <= 1; b >= 0")
    elif draft.kind == "solve" and ("subject_to" in draft.experiment or takes_obstacles(draft.method)):
        list_field(draft, "subject_to", "Rigid obstacles", "none, or such as u >= 0")
    elif draft.kind == "complementarity":
        list_field(draft, "subject_to", "Subject to", "a convex set, such as x^2 + y^2 <= 1")
    if draft.kind in ("solve", "complementarity"):
        show_compromise(draft)
    has_prices = can_relax(draft.experiment) and ("relax" in draft.experiment or family.hosts_with == "relax")
    if draft.kind in SENSES and has_prices:
        show_relaxing(draft)
    if draft.kind in SENSES and (
        "integer" in draft.experiment or has_prices or (draft.method and draft.method.keeps_whole)
    ):
        _whole_numbers(draft)
    if draft.kind == "mixture":
        show_liquid(draft)
        show_azeotropes(draft)
    elif draft.kind in FIELDS:
        FIELDS[draft.kind].settings(draft)
        _sliders(draft)
    elif draft.kind == "cluster":
        show_credit(draft)
        show_cluster_settings(draft)
    else:
        (show_fit_settings if draft.kind == "fit" else show_vary)(draft)
        show_arrays(draft)
        _sliders(draft)
        _unknowns(draft)
        _box_and_start(draft)
    if draft.method:
        _budget(draft.method, draft)
    _claims(draft)


def _examples(family: Family, draft: Draft) -> None:
    """The visitor's own problems, which an example or a link has replaced, head the list."""
    examples = {example.title: example for example in family.examples}
    current = next((title for title, example in examples.items() if _is_still(example, draft)), None)
    offered = {f"Your own, {k}: {described(each)}": each for k, each in enumerate(draft.earlier, start=1)}
    offered |= {title: dict(example.experiment) for title, example in examples.items()}
    choice = bound("example", current, lambda title: draft.replace(offered[title]) if title else None, offered)
    st.selectbox("Example", offered, index=None, placeholder="Your own; or choose one", **choice)
    if current:
        st.caption(as_markdown(examples[current].lesson))
    elif draft.is_own and (left := draft.leftovers()):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="leftovers"):
            st.caption(as_markdown(f"Still as in the example: {', '.join(left.values())}."))
            st.button("Clear", **pressed("clear-leftovers", partial(clear_leftovers, draft)))


def _is_still(example: Example, draft: Draft) -> bool:
    """An example's lesson holds while only its sliders are moved."""
    return are_alike({**example.experiment, "constants": None}, {**draft.experiment, "constants": None})


def _whole_numbers(draft: Draft) -> None:
    chosen = list(dict.fromkeys(draft.experiment.get("integer", [])))
    names = list(dict.fromkeys([*draft.named_unknowns, *chosen]))
    choice = bound("integer", chosen, lambda names: draft.put("integer", list(names)), names)
    help_text = "The unknowns that may take only whole values. For a yes or a no, let one run from 0 to 1."
    st.pills("Whole numbers", names, selection_mode="multi", format_func=as_markdown, help=help_text, **choice)


def _sliders(draft: Draft) -> None:
    defined = definitions(draft.constants)
    for name, value in draft.constants.items():
        if name == varied_name(draft.experiment) or name in defined:  # it has fields of its own
            continue
        if abs(value) > draft.reaches.get(name, 0) or name not in draft.reaches:
            draft.reaches[name] = slider_reach(value)
        reach, change = draft.reaches[name], partial(draft.put_in, "constants", name)
        with st.container(horizontal=True, vertical_alignment="center"):
            slider = bound(f"slider-{name}", float(value), change, [reach])
            st.slider(as_markdown(name), -reach, reach, step=reach / 100, format="%g", **slider)
            exact = partial(_set_constant, draft, name)
            number_field(
                f"Value of {as_markdown(name)}",
                f"constant-{name}",
                value,
                exact,
                width=64,
                label_visibility="collapsed",
            )


def _unknowns(draft: Draft) -> None:
    defined = definitions(draft.constants)
    if (
        len(names := [name for name in dict.fromkeys([*draft.named_unknowns, *draft.names()]) if name not in defined])
        > 1
    ):
        choice = bound(
            "unknowns", draft.named_unknowns, lambda chosen: choose_unknowns(draft, chosen) if chosen else None, names
        )
        help_text = "Every other name is a constant, with a slider."
        st.pills("Unknowns", names, selection_mode="multi", format_func=as_markdown, help=help_text, **choice)


def _set_constant(draft: Draft, name: str, value: object) -> None:
    if isinstance(value, float):
        draft.put_in("constants", name, value)
    else:
        st.toast("A constant's value must be a number.")


def _box_and_start(draft: Draft) -> None:
    has_box = "box" in draft.experiment
    if not draft.needs_box and (has_box or "loss" not in draft.experiment):
        label = "Keep to a box" if draft.kind == "fit" else box_label(draft)
        st.toggle(label, **bound("has-box", has_box, draft.use_box))
    sides, starts = draft.entries("box", [None, None]), draft.entries("start", None)
    for name in draft.named_unknowns:
        shown, places = as_markdown(name), draft.places_of(name)
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            for end, word in enumerate(("from", "to") if has_box else ()):
                ends = [sides[place][end] for place in places]
                _shared_field(f"{shown} {word}", f"side-{name}-{end}", ends, partial(_set_side, draft, name, end))
            if draft.experiment.get("relax"):  # the start is then of the prices
                continue
            own = [starts[place] for place in places]
            _shared_field(f"{shown} start", f"start-{name}", own, partial(_set_start, draft, name), "auto")


def _shared_field(label: str, key: str, values: list[object], change: Change, placeholder: str = "") -> None:
    """One field serves every entry of a vector. Entries that differ stay so until it is used."""
    are_alike = all(value == values[0] for value in values)
    number_field(
        label, key, values[0] if are_alike else None, change, placeholder=placeholder if are_alike else "various"
    )


def _set_side(draft: Draft, name: str, end: int, value: object) -> None:
    if places := draft.places_of(name):
        draft.set_side(places, end, value)


def _set_start(draft: Draft, name: str, value: object) -> None:
    if places := draft.places_of(name):
        draft.set_start(dict.fromkeys(places, value))


def _budget(method: Method, draft: Draft) -> None:
    has_seed = method.is_random or draws_constants(draft.experiment)
    fields = {"tolerance": method.tolerance, "max_steps": method.max_steps} | ({"seed": 0} if has_seed else {})
    if not method.has_tolerance and "tolerance" not in draft.experiment:
        del fields["tolerance"]
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        for key, usual in fields.items():
            number_field(LABELS[key], key, draft.experiment.get(key), partial(draft.put, key), placeholder=f"{usual:g}")


def _claims(draft: Draft) -> None:
    """A goal comes only with a link or a file, so its field is there only then."""
    has_optimum = not seeks_zero(draft.experiment) and "vary" not in draft.experiment
    has_optimum &= "optimum" in draft.experiment or not is_yes_or_no(draft.experiment)
    fields = {"optimum": "for the chart of errors"} if has_optimum else {}
    for key, hint in (fields | ({"goal": ""} if "goal" in draft.experiment else {})).items():
        number_field(LABELS[key], key, draft.experiment.get(key), partial(draft.put, key), placeholder=hint)
