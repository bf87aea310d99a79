"""A tick for each constraint that is to have a price, and the first prices."""

from functools import partial

import streamlit as st

from pages.fields.binding import bound, bound_text
from pages.fields.widgets import as_markdown, number_field
from pages.server.titles import LABELS
from pages.state.draft import Draft
from pages.state.relaxing import relaxed_in, set_relaxed

LONGEST = 44  # characters of a constraint beside its tick


def show_relaxing(draft: Draft) -> None:
    experiment = draft.experiment
    texts, chosen = experiment.get("subject_to", []), relaxed_in(experiment)
    with st.container(gap=None, key="relax"):
        st.caption("Relax, that is, put a price on" if texts else "Type some constraints, and tick those to relax.")
        for place in sorted({*range(1, len(texts) + 1), *chosen}) if texts else ():
            text = texts[place - 1] if 1 <= place <= len(texts) else "no such constraint"
            label = as_markdown(f"{place}: {text if len(text) <= LONGEST else text[: LONGEST - 1] + '…'}")
            st.checkbox(label, **bound(f"relax-{place}", place in chosen, partial(_tick, draft, place)))
    if not experiment.get("relax"):
        return
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        prices = ", ".join(
            f"{each:g}" if isinstance(each, int | float) else each for each in experiment.get("prices", ())
        )
        first = bound_text("prices", prices, lambda text: draft.put("prices", _numbers(text)))
        st.text_input(LABELS["prices"], placeholder="0", autocomplete="off", **first)
        change = partial(draft.put, "highest_price")
        number_field(
            LABELS["highest_price"], "highest_price", experiment.get("highest_price"), change, placeholder="auto"
        )


def _tick(draft: Draft, place: int, is_ticked: bool) -> None:
    others = set(relaxed_in(draft.experiment)) - {place}
    set_relaxed(draft.experiment, sorted(others | {place} if is_ticked else others))


def _numbers(text: str) -> list[float | str]:
    """What is no number stays, to be reported."""

    def read(word: str) -> float | str:
        try:
            return float(word.replace("−", "-")) if any(map(str.isdigit, word)) and len(word) < 30 else word
        except ValueError:
            return word

    return [read(word) for word in text.replace(",", " ").replace(";", " ").strip("()[] ").split()]
