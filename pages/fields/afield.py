"""The fields of the problems further afield, as their forms declare them. Rows are edited beside the player."""

import json
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, bound_text, listen
from pages.fields.components import mount
from pages.fields.data import show_data
from pages.fields.widgets import formula_field, inline_choice, number_field
from pages.state.clicks import drop_stale_choices
from pages.state.draft import Draft
from pages.state.stating import leave_example
from pages.state.work import current_work
from solvers.common.errors import InputError
from solvers.common.readers import read_text
from solvers.problems import structured_class
from solvers.problems.afield.grid import MOST_ACROSS, words_in
from solvers.problems.afield.reading import FORMS, Field, task_in
from solvers.problems.afield.tasks import class_of_form
from solvers.registry import FAMILIES

WIDTH = 280


def _open_editors() -> dict[str, bool]:
    return st.session_state.setdefault("form-editors", {"grid": True})


def _fields(draft: Draft, form: str) -> dict[str, Field]:
    fields = FORMS[draft.kind][task_in(draft.kind, draft.experiment[draft.kind])].fields
    return {name: field for name, field in fields.items() if field.form == form}


def show_form_statement(draft: Draft) -> None:
    stated, titles = draft.experiment[draft.kind], {task: form.title for task, form in FORMS[draft.kind].items()}
    task = task_in(draft.kind, stated)
    if len(titles) > 1:
        choice = bound(f"task-{draft.kind}", task, partial(_choose_task, draft))
        width = 65 + 9 * max(map(len, titles.values()))
        inline_choice("Task", titles, width, choice)
    for name, field in _fields(draft, "line").items():
        text = bound_text(f"{task}-{name}", stated.get(name, "").replace("\n", "; "), partial(_put, draft, task, name))
        formula_field(field.label, field.hint, text)
    if task == "select":
        show_data(draft)
    for field in list(_fields(draft, "rows").values())[:1]:
        editors = _open_editors()
        switch = bound(f"edits-{draft.kind}", editors.get(draft.kind, False), partial(editors.__setitem__, draft.kind))
        st.toggle(f"Edit {field.label.lower()}", **switch)


def show_form_settings(draft: Draft) -> None:
    task = task_in(draft.kind, stated := draft.experiment[draft.kind])
    for name, field in _fields(draft, "number").items():
        change = partial(_put, draft, task, name)
        number_field(field.label, f"{task}-{name}", stated.get(name), change, help=field.hint, placeholder=field.usual)


def show_form_rows(draft: Draft) -> None:
    if not (fields := _fields(draft, "rows")) or not _open_editors().get(draft.kind):
        return
    task = task_in(draft.kind, stated := draft.experiment[draft.kind])
    with st.container(width=WIDTH, gap="xsmall", key="form-panel"):
        if draft.kind == "grid":
            _painter(draft, task)
        for name, field in fields.items():
            text = bound_text(f"{task}-{name}", stated.get(name, ""), partial(_put, draft, task, name))
            st.text_area(field.label, height=340 // (len(fields) + (draft.kind == "grid")), **text)
            st.caption(f"{field.hint} Ctrl+Enter applies the text.")


def _painter(draft: Draft, task: str) -> None:
    listen("cells painted", lambda sent: _put(draft, task, "cells", read_text(sent, "The painting")))
    rows: dict[int, list[str]] = {}
    with suppress(InputError):  # the page shows that error
        for (row, _), word in words_in(draft.experiment["grid"].get("cells", "")).items():
            rows.setdefault(row, []).append(word)
    mount(
        __file__,
        "painter",
        {"rows": json.dumps(list(rows.values())), "most": MOST_ACROSS, "time": current_work().clock},
    )


def _put(draft: Draft, task: str, name: str, value: Any) -> None:
    if task_in(draft.kind, stated := draft.experiment[draft.kind]) == task:
        changed = stated | {name: value}
        draft.experiment[draft.kind] = {key: entry for key, entry in changed.items() if entry is not None}
        leave_example(draft, is_alike=draft.kind == "grid")  # a method's settings suit a repainted grid
        drop_stale_choices(draft)


def _choose_task(draft: Draft, task: str) -> None:
    """The visitor's last problem with this task comes back. Otherwise its first example opens."""
    wanted = class_of_form(draft.kind, {"task": task})
    examples = (example.experiment for family in FAMILIES for example in family.examples)
    draft.replace(next(each for each in (*draft.earlier, *examples) if structured_class(each) is wanted))
