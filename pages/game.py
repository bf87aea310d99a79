"""The page of the game."""

import random
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import streamlit as st

from pages.fields.binding import bound, pressed
from pages.fields.messages import Attempt, show_errors
from pages.fields.widgets import Pages, show_problem
from pages.parts.player import show_player
from pages.parts.sharing import show_link
from pages.server import jobs
from pages.server.reading import parse_number
from pages.server.titles import title_of
from pages.server.workers import compute
from pages.state.clicks import read_click
from pages.state.desk import family_for
from pages.state.draft import Draft
from pages.state.history import name_of
from pages.state.sheet import Sheet
from pages.state.work import sheet_of
from solvers.common.errors import InputError
from solvers.common.readers import read_whole
from solvers.problems.experiment import PROBLEM_KEYS, Experiment, check_experiment
from solvers.problems.storage import LINK_PARAMETER, from_token, to_token
from solvers.registry import family_named
from solvers.teaching.game import Told, mystery

MOST_QUESTIONS = 40
MOST_REMEMBERED = 30  # functions
KINDS = {  # the family that each is made for, and its first opponent
    "Hills and valleys": ("lipschitz", "piyavskii"),
    "Convex, with kinks": ("cutting-planes", "kelley"),
    "Smooth and convex": ("smooth", "bfgs"),
    "An equation to solve": ("homotopy", "newton"),
}


@dataclass
class Memory(Sheet):
    """What the visitor has been told of each function. It is on no page, so Undo cannot take it back."""

    told: dict[str, dict[str, Any]] = field(default_factory=dict)

    def is_fair(self, function: str, picks: list[list[float]], final_terms: object) -> bool:
        told = Told(**self.told.get(function, {}))
        is_fair = told.is_fair(picks, final_terms)
        if told.picks:
            self.told = dict(list((self.told | {function: asdict(told)}).items())[-MOST_REMEMBERED:])
        return is_fair


@dataclass
class Table(Sheet):
    """One visitor's game."""

    LINK_KEYS = (LINK_PARAMETER, "questions")

    kind: str | None = next(iter(KINDS))  # None for a function that came by a link
    size: int = 1
    questions: int = 10
    experiment: Experiment = field(default_factory=Experiment)
    picks: list[list[float]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.deal()

    def deal(self) -> None:
        """A new function. The opponent stays if it can take it."""
        self.kind = self.kind or next(iter(KINDS))
        family, opponent = KINDS[self.kind]
        experiment = check_experiment(mystery(family, self.size, random.randrange(10**6)))
        fitting = compute(jobs.methods_that_fit, experiment)
        relatives = [method.name for method in family_named(family).methods]
        wanted = (self.experiment.get("method"), opponent, *relatives, *fitting)
        experiment["method"] = next(name for name in wanted if name and name in fitting)
        self.experiment, self.picks = experiment, []

    def ask(self, point: list[float]) -> None:
        """A point outside the box is moved to its edge. To ask at the same point again is free."""
        sides = self.experiment.get("box", [[-1e100, 1e100]] * self.size)
        if len(point) == self.size and not self.is_over:
            point = [min(max(x, low), high) for x, (low, high) in zip(point, sides, strict=True)]
            self.picks += [point] * (point not in self.picks)

    @property
    def is_over(self) -> bool:
        return len(self.picks) >= self.questions

    def change_terms(self, opponent: str | None = None, questions: int | None = None) -> None:
        """The questions asked so far stay spent. A function that has been revealed gives way to a new one."""
        was_over, self.questions = self.is_over, questions or self.questions
        if opponent:
            self.experiment = check_experiment({**self.experiment, "method": opponent, "options": None})
        if (was_over or self.is_over) and self.kind:
            self.deal()
        elif was_over or self.is_over:
            self.picks = []

    def is_practice(self, memory: Memory) -> bool:
        function = name_of(str([self.experiment.get(key) for key in (*PROBLEM_KEYS, "constants")]))
        terms = [self.experiment.get("method"), self.questions]
        return not memory.is_fair(function, self.picks, terms if self.is_over else None)

    def parameters(self) -> dict[str, str]:
        return {LINK_PARAMETER: to_token(self.experiment), "questions": str(self.questions)}

    def follow(self, parameters: Mapping[str, str]) -> None:
        if LINK_PARAMETER not in parameters:
            return
        experiment = from_token(parameters[LINK_PARAMETER])
        questions = read_whole(
            parse_number(parameters.get("questions", "10")), "The number of questions", 2, MOST_QUESTIONS
        )
        if (experiment, questions) == (self.experiment, self.questions):
            return
        compute(jobs.game_scene, experiment, [], questions)  # it refuses a problem that is no game
        draft = Draft({})
        draft.open(experiment)
        self.kind, self.size, self.questions = None, len(draft.unknowns), questions
        self.experiment, self.picks = experiment, []


def show_game(pages: Pages) -> None:
    table = sheet_of("game", Table)
    with st.container(gap="xsmall"):
        heading, messages, stage = (
            st.container(key="understood", height=42, border=False),
            st.container(),
            st.container(),
        )
    with Attempt() as playing:
        is_practice = table.is_practice(sheet_of("told", Memory))
        scene, latex = compute(jobs.game_scene, table.experiment, table.picks, table.questions, is_practice)
        with heading:
            show_problem(latex or [r"\text{Can you beat the method?}"])
        with stage:
            shared = show_player(scene, "game", lambda picked: table.ask([*read_click(picked).values()]), shares=True)
        if shared is not None:
            st.dialog("Share", width="large")(show_link)(
                table.parameters(), "Whoever opens it plays on the same function."
            )
    with st.sidebar.container(key="settings"), Attempt() as setting:
        _show_fields(table, pages)
    with messages:
        show_errors(playing.error or setting.error)


def _show_fields(table: Table, pages: Pages) -> None:
    def deal(name: str, value: Any) -> None:
        setattr(table, name, value)
        table.experiment = Experiment()
        table.deal()

    def ask(text: str) -> None:
        try:
            if len(parts := text.strip(" ()").split(",")) != table.size:
                raise InputError
            table.ask([parse_number(part) for part in parts])
        except InputError:
            st.toast("Type a number for each unknown, with a comma between them.")

    st.button("New function", type="primary", width="stretch", **pressed("deal", table.deal))
    kind = bound("game-kind", table.kind, lambda kind: deal("kind", kind))
    st.selectbox("Kind of function", KINDS, None, placeholder="From a link", **kind)
    st.segmented_control("Unknowns", (1, 2), required=True, **bound("game-size", table.size, lambda n: deal("size", n)))
    st.slider(
        "Questions",
        2,
        MOST_QUESTIONS,
        **bound("game-questions", table.questions, lambda count: table.change_terms(questions=count)),
    )
    fitting = compute(jobs.methods_that_fit, table.experiment)
    opponent = bound("opponent", table.experiment.get("method"), table.change_terms, fitting)
    help_text = "You are told slopes if your opponent asks for them."
    st.selectbox("Opponent", fitting, None, title_of, help=help_text, **opponent)
    st.text_input("Ask at", placeholder="or click the picture", autocomplete="off", **bound("game-point", "", ask))
    if table.is_over and (family := family_for(table.experiment)):
        token = {LINK_PARAMETER: to_token(table.experiment)}
        st.page_link(pages[family.name], label="Watch how your opponent thinks →", query_params=token)
