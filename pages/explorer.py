"""The subdifferential explorer: drag a point over a function, and see its generalised derivatives there."""

import html
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from pages.fields.binding import bound
from pages.fields.messages import Attempt, show_errors, show_notice
from pages.fields.widgets import Pages, as_markdown, number_field
from pages.parts.player import show_player
from pages.server.workers import compute
from pages.state.draft import Draft
from pages.state.sheet import Sheet
from pages.state.work import sheet_of
from plots.nonconvex.explorer import Exploration, explore, snapped_start
from solvers.common.errors import InputError
from solvers.explorer.examples import EXAMPLES
from solvers.problems.storage import LINK_PARAMETER, from_token, to_token

KEPT = ("minimize", "variables", "constants", "box", "start")
MARKS = {True: "✓", False: "✗", None: "?"}
STYLE = """<style>
.findings { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 4px 14px; margin: 0; }
.findings dt { font-size: 14px; font-weight: 600; }
.findings dt small { margin-left: 5px; font-weight: 400; opacity: 0.7; }
.findings dd { min-height: 37px; margin: 0; font-size: 14px; line-height: 18px; white-space: pre-line; }
.findings, .kinds { padding: 0 !important; }
.kinds { display: flex; flex-wrap: wrap; gap: 4px 8px; margin: 4px 0 0; }
.kinds li { margin: 0; padding: 1px 9px; border-radius: 6px; background: #8882; font-size: 14px; list-style: none; }
.kinds .holds { background: #00a87040; }
</style>"""
DEFINITIONS = {
    "Clarke": r"The hull of all limits of gradients at points that tend to $x$. Its support function $f^\circ(x; d)$ "
    "is the greatest slope along $d$ to be found near $x$. It holds 0 at a minimum, but also at a maximum.",
    "Fréchet": r"The slopes $v$ of planes that touch $f$ from below, to first order: $v \cdot d \le f'(x; d)$ for "
    "every $d$. It holds 0 just when no direction leads down, but it is often empty.",
    "Quasidifferential": r"Two convex sets with $f'(x; d) = \max_{v \in A} v \cdot d + \min_{w \in B} w \cdot d$, "
    "built by rules for sums, products, max and min. Other pairs can give the same $f'$.",
    "Bagirov's test": "Take differences along a tiny staircase from $x$ with signs $e$, and again with $-e$. If the "
    "two gradients differ, there is a kink. If they agree, nothing follows.",
}


@dataclass
class Probe(Sheet):
    LINK_KEYS = (LINK_PARAMETER,)

    draft: Draft = field(default_factory=lambda: Draft({}))
    snaps: bool = True
    shown: Exploration | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        self.draft.open(EXAMPLES[0].experiment)

    def parameters(self) -> dict[str, str]:
        return {LINK_PARAMETER: to_token(self.draft.checked())}

    def follow(self, parameters: Mapping[str, str]) -> None:
        experiment = from_token(parameters[LINK_PARAMETER])
        if "minimize" not in experiment:
            raise InputError("The explorer takes a function to minimise.")
        self.draft.open({key: value for key, value in experiment.items() if key in KEPT})
        _keep_to_a_plane(self.draft)


def show_explorer(pages: Pages) -> None:
    probe = sheet_of("explorer", Probe)
    with Attempt() as running:
        probe.shown = compute(explore, probe.draft.checked())
    draft, shown = probe.draft, probe.shown

    with st.sidebar.container(key="settings"):
        _show_settings(probe)
    with st.container(gap="xsmall"):
        typed, understood = st.columns([5, 4], vertical_alignment="center")
        function = bound("explorer-function", draft.experiment["minimize"], partial(_restate, draft))
        typed.container(key="statement").text_input(
            "Function", label_visibility="collapsed", autocomplete="off", **function
        )
        with st.container(gap="xxsmall"):  # always there, so that the player keeps its place during a drag
            show_errors(running.error)
            for notice in shown.notices if shown and not running.error else ():
                show_notice(notice)
        if shown:
            understood.container(key="understood", gap=None).latex(shown.latex[0])
            st.html(STYLE + _findings(shown))
            show_player(shown.scene, "player-explorer", partial(_move, probe))
    for column, (title, text) in zip(st.columns(4, gap="medium"), DEFINITIONS.items(), strict=True):
        column.markdown(f"**{title}.** {text}")


def _restate(draft: Draft, text: str) -> None:
    draft.restate("minimize", text)
    _keep_to_a_plane(draft)


def _keep_to_a_plane(draft: Draft) -> None:
    if len(draft.unknowns) > 2:
        draft.choose_unknowns(draft.unknowns[:2])
    if "box" not in draft.experiment:
        draft.use_box(True)


def _move(probe: Probe, picked: object) -> None:
    (draft := probe.draft).pick(picked)
    with Attempt():  # an error is shown when the page is drawn
        if probe.snaps:
            draft.put("start", compute(snapped_start, draft.checked()))


def _show_settings(probe: Probe) -> None:
    draft = probe.draft
    examples = {example.title: example for example in EXAMPLES}
    formula = draft.experiment["minimize"]
    current = next((each.title for each in EXAMPLES if each.experiment["minimize"] == formula), None)
    choice = bound("explorer-example", current, lambda title: draft.open(examples[title].experiment) if title else None)
    st.selectbox("Example", examples, index=None, placeholder="Your own; or choose one", **choice)
    if current:
        st.caption(f"At 0: {as_markdown(examples[current].lesson)}")
    snaps = bound("snaps", probe.snaps, partial(setattr, probe, "snaps"))
    st.toggle("Snap to kinks", help="A drag that comes near a kink lands exactly on it.", **snaps)
    rows = zip(draft.unknowns, draft.entries("box", [None, None]), draft.entries("start", None), strict=True)
    for i, (name, side, at) in enumerate(rows):
        shown = as_markdown(name)
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            number_field(shown, f"at-{name}", at, partial(_place, draft, i), placeholder="auto")
            for end, word in enumerate(("from", "to")):
                number_field(f"{shown} {word}", f"side-{name}-{end}", side[end], partial(draft.set_side, i, end))
    for name, value in draft.constants.items():
        number_field(as_markdown(name), f"explorer-constant-{name}", value, partial(_set_constant, draft, name))


def _place(draft: Draft, index: int, value: object) -> None:
    draft.set_start({index: value})


def _set_constant(draft: Draft, name: str, value: object) -> None:
    draft.put_in("constants", name, "" if value is None else value)


def _findings(shown: Exploration) -> str:
    entries = "".join(
        f"<div><dt>{html.escape(title)}<small>{basis}</small></dt><dd>{html.escape(text)}</dd></div>"
        for title, text, basis in shown.entries
    )
    kinds = "".join(
        f'<li class="{"holds" if holds else ""}">{MARKS[holds]} {html.escape(kind)}</li>'
        for kind, holds in shown.kinds.items()
    )
    return f'<dl class="findings" data-testid="findings">{entries}</dl><ul class="kinds">{kinds}</ul>'
