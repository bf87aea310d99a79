"""The fields of a race: who runs, by which clock, and how they are drawn."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, named_apart, pressed
from pages.fields.options import show_options
from pages.server import jobs
from pages.server.titles import title_of, variants_of
from pages.server.workers import compute_whole
from pages.state.desk import Desk
from pages.state.draft import Draft
from solvers.common.errors import InputError
from solvers.compare.entries import MOST_ENTRIES, Entry
from solvers.core.method import Family
from solvers.core.options import Choice, Flag
from solvers.problems import structured_class
from solvers.problems.experiment import check_experiment, problem_key
from solvers.registry import FAMILIES, method_named, on_offer

CLOCKS = {"steps": "Steps", "calls": "Oracle calls"}
LAYOUTS = {"overlaid": "Overlaid", "side-by-side": "Side by side"}
FIRST_RIVALS = 2


def choose_rivals(family: Family, draft: Draft) -> list[Entry]:
    """Methods that can take the problem, the family's own first."""
    fitting: list[str] = []
    with suppress(InputError):
        fitting = compute_whole(jobs.methods_that_fit, check_experiment(draft.experiment))
    names = dict.fromkeys([*(method.name for method in on_offer(family)), *family.rivals, *fitting])
    rivals = [name for name in names if name in fitting and name != draft.experiment.get("method")]
    chosen = rivals[: len(family.rivals) or FIRST_RIVALS]
    return [{"method": name, "options": {}} for name in chosen] if chosen or not fitting else _variants(draft)


def _variants(draft: Draft) -> list[Entry]:
    """A method that has no rival races itself, with one choice made otherwise."""
    given, variants = draft.experiment.get("options", {}), []
    for option in draft.method.options if draft.method else ():
        values = option.choices if isinstance(option, Choice) else (False, True) if isinstance(option, Flag) else ()
        variants += [given | {option.name: each} for each in values if each != given.get(option.name, option.default)]
    return [{"method": draft.experiment["method"], "options": options} for options in variants[:FIRST_RIVALS]]


def methods_for(experiment: Mapping[str, Any], family: Family) -> list[str]:
    """The family's own, then those of every other family that works on this kind of problem."""
    kind = problem_key(experiment).replace("maximize", "minimize")
    alike = [each for each in FAMILIES if any(problem_key(example.experiment) == kind for example in each.examples)]
    return list(dict.fromkeys(method.name for each in [family, *alike] for method in on_offer(each)))


def show_race_fields(family: Family, desk: Desk) -> None:
    with st.container(border=True, key="rivals"):
        st.caption("Race the method below against")
        experiment = desk.draft.experiment
        own = [{"method": experiment["method"], "options": experiment.get("options", {})}] if desk.draft.method else []
        show_entries(desk.rivals, methods_for(experiment, family), experiment, MOST_ENTRIES - 1, own)
        for label, choices in (("clock", CLOCKS), ("layout", LAYOUTS)):
            st.segmented_control(
                label.title(),
                choices,
                format_func=choices.__getitem__,
                required=True,
                label_visibility="collapsed",
                width="stretch",
                **bound(label, getattr(desk, label), partial(setattr, desk, label)),
            )


def show_entries(
    entries: list[Entry], names: Sequence[str], experiment: Mapping[str, Any], most: int, others: Sequence[Entry] = ()
) -> None:
    """A row for each entry, which tells it from the rest and from `others`. The fields change `entries` in place."""

    def add(name: str | None) -> None:
        if name:
            entries.append({"method": name, "options": {}})

    def rename(place: int, name: str) -> None:
        entries[place : place + 1] = [{"method": name, "options": {}}]

    def set_option(place: int, method: str, name: str, value: object) -> None:
        if place < len(entries) and entries[place]["method"] == method:
            options = entries[place].get("options", {}) | {name: value}
            entries[place]["options"] = {name: value for name, value in options.items() if value is not None}

    differences, kind = [""] * len(entries), structured_class(experiment)
    with suppress(InputError):  # the run reports a bad setting
        variants = variants_of([*entries, *others], kind)
        differences = [", ".join(filter(None, [name, *settings])) for name, settings in variants]
    for place, entry in enumerate(entries):
        with named_apart(f"entry-{place}"), st.container(horizontal=True, wrap=False, gap="xxsmall"):
            offered = list(dict.fromkeys([*names, entry["method"]]))
            choice = bound("method", entry["method"], partial(rename, place), offered)
            st.selectbox(
                f"Method {place + 1} of the list", offered, 0, title_of, label_visibility="collapsed", **choice
            )
            key = f"entry-{place}-settings-{len(entries)}"  # to remove an entry closes its settings
            panel = st.popover("", icon=":material/tune:", help="Settings", key=key, width=38, on_change="rerun")
            if panel.open:
                with panel:
                    method = method_named(entry["method"], kind)
                    st.markdown(f"**{method.title}**" + ("" if method.options else " has no options."))
                    change = partial(set_option, place, method.name)
                    show_options(method, {**experiment, "options": {}, **entry}, change)
                    st.button("Remove", **pressed("remove", partial(entries.__delitem__, slice(place, place + 1))))
        with st.empty():  # it keeps its place, so that settings which are open stay open
            if differences[place]:
                st.text(differences[place])
    if len(entries) < most:
        choice = bound("new-entry", None, add, names)
        st.selectbox(
            "Add a method", names, None, title_of, placeholder="Add a method", label_visibility="collapsed", **choice
        )
