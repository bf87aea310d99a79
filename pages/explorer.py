"""The subdifferential explorer: drag a point over a function, and see its generalised derivatives there."""

import html
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, bound_text
from pages.fields.messages import Attempt, show_errors, show_notice
from pages.fields.widgets import Pages, as_markdown, number_field
from pages.parts.player import show_player
from pages.server.workers import compute
from pages.state.clicks import pick
from pages.state.draft import Draft
from pages.state.sheet import Sheet
from pages.state.stating import choose_unknowns, restate
from pages.state.work import sheet_of
from plots.nonconvex.explorer import Exploration, explore, snapped_start
from solvers.common.errors import InputError
from solvers.common.readers import read_number
from solvers.explorer.closer_look import NORMS, SIGNS, Lens
from solvers.explorer.examples import EXAMPLES
from solvers.formula import parse_number
from solvers.problems.storage import LINK_PARAMETER, from_token, to_token

KEPT = ("minimize", "variables", "constants", "box", "start")
MARKS = {True: "✓", False: "✗", None: "?"}
STYLE = """<style>
.findings { display: grid; grid-template-columns: repeat(auto-fit, minmax(max(150px, 22%), 1fr)); }
.findings { gap: 4px 14px; margin: 0; }
.findings dt { font-size: 14px; font-weight: 600; }
.findings dt small { margin-left: 5px; font-weight: 400; opacity: 0.7; }
.findings dd { min-height: 37px; margin: 0; font-size: 14px; line-height: 18px; white-space: pre-line; }
.findings div:nth-child(-n + 4) dd { min-height: 18px; }
.findings, .kinds { padding: 0 !important; }
.kinds { display: flex; flex-wrap: wrap; gap: 4px 6px; margin: 4px 0 0; }
.kinds li { margin: 0; padding: 1px 7px; border-radius: 6px; background: #8882; font-size: 14px; list-style: none; }
.kinds .holds { background: #00a87040; }
</style>"""
DEFINITIONS = {
    "Clarke": r"The hull of all limits of gradients at points that tend to $x$. Its support function $f^\circ(x; d)$ "
    "is the greatest slope along $d$ to be found near $x$. It holds 0 at a minimum, but also at a maximum.",
    "Fréchet": r"The slopes $v$ of planes that touch $f$ from below, to first order: $v \cdot d \le f'(x; d)$ for "
    "every $d$. It holds 0 just when no direction leads down, but it is often empty.",
    "Limiting": r"All limits of Fréchet's sets at points that tend to $x$. It need not be convex: for $-|x|$ it is "
    r"$\{-1, 1\}$. Its hull is Clarke's set.",
    "With ε": r"Fréchet's $\varepsilon$-subdifferential asks only $v \cdot d \le f'(x; d) + \varepsilon \|d\|$. It is "
    "not the ε-subdifferential of convex analysis, which lowers the plane instead of tilting it.",
    "Normal cones": "Fréchet's normals make no acute angle with any tangent of the set. Limiting normals are their "
    r"limits from points nearby. For the epigraph, $(v, -1)$ is normal just when $v$ is in the subdifferential.",
    "Weak stationarity": r"Divide the greatest fall within a radius by that radius. At an inf-stationary point this "
    r"tends to 0. At a weakly inf-stationary one it need do so only at some neighbours that tend to $x$, which "
    "is so just when 0 is in the limiting set.",
    "Quasidifferential": r"Two convex sets with $f'(x; d) = \max_{v \in A} v \cdot d + \min_{w \in B} w \cdot d$, "
    "built by rules for sums, products, max and min. Other pairs can give the same $f'$.",
    "Signs and difference": r"The signs $e$ pick a vertex of $A$, one coordinate at a time, and $-e$ picks one of $B$. "
    r"Their sum is a subgradient. Demyanov's difference of $A$ and $-B$ is the hull of such sums, over all directions.",
    "Bagirov's test": "Take differences along a tiny staircase from $x$ with signs $e$, and again with $-e$. If the "
    "two gradients differ, there is a kink. If they agree, nothing follows.",
}


@dataclass
class Probe(Sheet):
    LINK_KEYS = (LINK_PARAMETER, *Lens._fields)

    draft: Draft = field(default_factory=lambda: Draft({}))
    snaps: bool = True
    epsilon: Any = None  # as it was typed
    norm: str = "2"
    signs: str = "++"
    shown: Exploration | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        self.draft.open(EXAMPLES[0].experiment)

    def lens(self) -> Lens:
        epsilon = None if self.epsilon is None else read_number(self.epsilon, "ε")
        if epsilon is not None and not 0 <= epsilon < 1e100:
            raise InputError(f"ε must be at least 0 and below 1e100, not {epsilon:g}.")
        return Lens(epsilon, self.norm, self.signs)

    def parameters(self) -> dict[str, str]:
        chosen = {key: str(value) for key, value in self.lens()._asdict().items() if value != getattr(Lens(), key)}
        return {LINK_PARAMETER: to_token(self.draft.checked())} | chosen

    def follow(self, parameters: Mapping[str, str]) -> None:
        norm, signs = parameters.get("norm", "2"), parameters.get("signs", "++")
        if LINK_PARAMETER not in parameters or norm not in NORMS or signs not in SIGNS:
            raise InputError("The explorer's link needs a function; the norm 2 or max; and two signs, such as +-.")
        experiment = from_token(parameters[LINK_PARAMETER])
        if "minimize" not in experiment:
            raise InputError("The explorer takes a function to minimise.")
        self.epsilon = parse_number(parameters["epsilon"]) if "epsilon" in parameters else None
        self.norm, self.signs = norm, signs
        self.draft.open({key: value for key, value in experiment.items() if key in KEPT})
        _keep_to_a_plane(self.draft)


def show_explorer(pages: Pages) -> None:
    probe = sheet_of("explorer", Probe)
    with Attempt() as running:
        probe.shown = compute(explore, probe.draft.checked(), probe.lens())
    draft, shown = probe.draft, probe.shown

    with st.sidebar.container(key="settings"):
        _show_settings(probe)
    with st.container(gap="xsmall"):
        typed, understood = st.columns([5, 4], vertical_alignment="center")
        function = bound_text("explorer-function", draft.experiment["minimize"], partial(_restate, draft))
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
    columns = [column for _ in range(0, len(DEFINITIONS), 3) for column in st.columns(3, gap="medium")]
    for column, (title, text) in zip(columns, DEFINITIONS.items(), strict=True):
        column.markdown(f"**{title}.** {text}")


def _restate(draft: Draft, text: str) -> None:
    restate(draft, "minimize", text)
    _keep_to_a_plane(draft)


def _keep_to_a_plane(draft: Draft) -> None:
    if len(draft.unknowns) > 2:
        choose_unknowns(draft, draft.unknowns[:2])
    if "box" not in draft.experiment:
        draft.use_box(True)


def _move(probe: Probe, picked: object) -> None:
    draft = probe.draft
    pick(draft, picked)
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
    _show_lens(probe)


def _show_lens(probe: Probe) -> None:
    size, epsilon = len(probe.draft.unknowns), partial(setattr, probe, "epsilon")
    number_field("Fréchet's ε", "explorer-epsilon", probe.epsilon, epsilon, placeholder="auto")
    signs = {each: ", ".join(each[:size].replace("-", "−")) for each in SIGNS if size > 1 or each[1] == probe.signs[1]}
    chosen = bound(f"explorer-signs-{size}", probe.signs, partial(setattr, probe, "signs"))
    st.selectbox("Signs e", signs, format_func=signs.__getitem__, help="For the vertex, and Bagirov's test.", **chosen)
    if size > 1:
        names, norm = (
            {"2": "Euclidean", "max": "Max"},
            bound("explorer-norm", probe.norm, partial(setattr, probe, "norm")),
        )
        st.selectbox("Norm", names, format_func=names.__getitem__, help="For ε, and Rates.", **norm)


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
