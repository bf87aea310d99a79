"""Derivatives by a table: type a formula, a point and an order, and watch Feed fill it in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, bound_text
from pages.fields.messages import Attempt, show_errors, show_notice
from pages.fields.widgets import Pages, as_markdown, number_field
from pages.parts.player import show_player
from pages.parts.sharing import show_link
from pages.server.workers import compute
from pages.state.sheet import Sheet
from pages.state.work import sheet_of
from plots.feed import Sweep, names_in, sweep
from solvers.explorer.feed.examples import EXAMPLES
from solvers.explorer.feed.table import MOST_ORDER
from solvers.formula import parse_number

EXPLANATION = {
    "The idea": "A formula is a list of simple operations. Give each its value and all its partial derivatives up to "
    "some order. Leibniz's rule and the chain rule then give each row from earlier ones, in one sweep.",
    "Why not differences": "A difference has a truncation error that grows with its step, and a rounding error that "
    "grows as the step shrinks. The chart shows the best that any step can do. The table has rounding error only.",
    "Where it fails": r"At a kink or the root of 0 a rule gives nothing, even if $f$ is smooth there, as $|x|^2$ is. "
    r"With $n$ unknowns and order $k$ a row has $\binom{n + k}{k}$ entries.",
    "Source": "L. Tesfatsion, Nonlocal sensitivity analysis with automatic differentiation, in the Encyclopedia of "
    "Optimization; after R. Kalaba, L. Tesfatsion and J.-L. Wang (1983).",
}


@dataclass
class Worksheet(Sheet):
    LINK_KEYS = ("formula", "at", "order")

    formula: str = ""
    point: dict[str, Any] = field(default_factory=dict)  # as typed; it keeps names that are out of use
    order: Any = 1
    names: tuple[str, ...] = field(default=(), compare=False)
    shown: Sweep | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        self.open(EXAMPLES[0].experiment)

    def open(self, given: Mapping[str, Any]) -> None:
        self.formula, self.point, self.order = given["formula"], dict(given["point"]), given["order"]

    def place(self, name: str, value: object) -> None:
        self.point = {key: each for key, each in (self.point | {name: value}).items() if each is not None}

    def parameters(self) -> dict[str, str]:
        at = ";".join(f"{name}={value}".removesuffix(".0") for name, value in sorted(self.point.items()))
        return {"formula": self.formula, "at": at or ";", "order": str(self.order).removesuffix(".0")}

    def follow(self, parameters: Mapping[str, str]) -> None:
        pairs = (each.partition("=") for each in parameters.get("at", "").split(";") if each)
        point, order = (
            {name: parse_number(value) for name, _, value in pairs},
            parse_number(parameters.get("order", "2")),
        )
        self.open({"formula": parameters.get("formula", self.formula), "point": point, "order": order})


def show_feed(pages: Pages) -> None:
    sheet = sheet_of("feed", Worksheet)
    with Attempt() as running:
        sheet.names = compute(names_in, sheet.formula)
        sheet.shown = compute(sweep, sheet.formula, sheet.point, sheet.order)
    with st.sidebar.container(key="settings"):
        _show_settings(sheet)
    with st.container(gap="xsmall"):
        typed, understood = st.columns([5, 4], vertical_alignment="center")
        text = bound_text("feed-function", sheet.formula, partial(setattr, sheet, "formula"))
        typed.container(key="statement").text_input(
            "Function", label_visibility="collapsed", autocomplete="off", **text
        )
        with st.container(gap="xxsmall"):
            show_errors(running.error)
            for notice in sheet.shown.notices if sheet.shown and not running.error else ():
                show_notice(notice)
        if sheet.shown:
            understood.container(key="understood", gap=None).latex(f"f = {sheet.shown.latex}")
            if (step := show_player(sheet.shown.scene, "player-feed", None, shares=True)) is not None:
                st.dialog("Share", width="large")(show_link)(sheet.parameters() | {"step": str(step)})
    for column, (title, words) in zip(st.columns(4, gap="medium"), EXPLANATION.items(), strict=True):
        column.markdown(f"**{title}.** {words}")


def _show_settings(sheet: Worksheet) -> None:
    examples = {example.title: example for example in EXAMPLES}
    current = next((each.title for each in EXAMPLES if each.experiment["formula"] == sheet.formula), None)
    choice = bound("feed-example", current, lambda title: sheet.open(examples[title].experiment) if title else None)
    st.selectbox("Example", examples, index=None, placeholder="Your own; or choose one", **choice)
    if current:
        st.caption(as_markdown(examples[current].lesson))
    for name in sheet.names[:12]:
        number_field(
            as_markdown(name), f"feed-at-{name}", sheet.point.get(name), partial(sheet.place, name), placeholder="1"
        )
    order = partial(setattr, sheet, "order")
    number_field("Order", "feed-order", sheet.order, order, help=f"Of the highest derivatives: 1 to {MOST_ORDER}.")
