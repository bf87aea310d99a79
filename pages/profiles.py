"""The page of performance profiles and data profiles."""

import copy
import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any

import streamlit as st

from pages.fields.binding import bound
from pages.fields.messages import Attempt, show_errors
from pages.fields.widgets import Pages
from pages.parts.player import show_player
from pages.parts.progress import with_progress
from pages.parts.racing import methods_for, show_entries
from pages.parts.sharing import show_link
from pages.server import jobs
from pages.server.titles import titled, titles_of
from pages.server.workers import compute
from pages.state.sheet import Sheet
from pages.state.work import sheet_of
from plots.compare.profiles import profiles_show
from plots.delivery.payload import packed
from plots.verdicts import VERDICTS
from solvers.common.errors import unknown_name
from solvers.common.json_text import squeeze, unsqueeze
from solvers.common.wording import number
from solvers.compare.entries import MOST_ENTRIES, Entry, check_entries
from solvers.compare.outcome import Outcome
from solvers.compare.profiles import MOST_SECONDS, MOST_STEPS, replay, trial
from solvers.compare.ready_made import STUDIES
from solvers.compare.suites import SUITES
from solvers.problems.experiment import check_experiment
from solvers.problems.storage import LINK_PARAMETER, TooLargeForLink, to_token
from solvers.registry import METHODS, family_named, home_of

ACCURACIES = ("1e-2", "1e-3", "1e-4", "1e-5", "1e-6", "1e-8")


@dataclass
class Setup(Sheet):
    LINK_KEYS = ("suite", "methods", "accuracy")

    suite: str = ""
    entries: list[Entry] = field(default_factory=list)
    accuracy: str = "1e-5"

    def __post_init__(self) -> None:
        self.open(next(iter(STUDIES)))

    def open(self, title: str | None) -> None:
        if title:
            study = STUDIES[title]
            self.suite, self.entries[:], self.accuracy = study.suite, copy.deepcopy(study.entries), study.accuracy

    def parameters(self) -> dict[str, str]:
        return {"suite": self.suite, "methods": squeeze(check_entries(self.entries)), "accuracy": self.accuracy}

    def follow(self, parameters: Mapping[str, str]) -> None:
        for key, known in (("suite", SUITES), ("accuracy", ACCURACIES)):
            if parameters.get(key, "") not in known:
                raise unknown_name(key, parameters.get(key, ""), known)
        self.entries[:] = check_entries(unsqueeze(parameters.get("methods", "")))
        self.suite, self.accuracy = parameters["suite"], parameters["accuracy"]


def show_profiles(pages: Pages) -> None:
    setup = sheet_of("profiles", Setup)
    with st.sidebar.container(key="settings"):
        _show_fields(setup)
    messages, (*_, problems, least_scale) = st.container(gap="xxsmall"), SUITES[setup.suite]
    with Attempt() as running:
        entries = check_entries(setup.entries)
        trials = [
            trial(problem, entry, float(setup.accuracy), least_scale) for problem, entry in product(problems, entries)
        ]
        with messages:
            done = with_progress(lambda each: compute(jobs.outcome, each, MOST_SECONDS), trials)
        names, rows = titles_of(entries), range(0, len(done), len(entries))
        outcomes = [done[row : row + len(entries)] for row in rows]
        if show_player(packed(profiles_show(names, outcomes)), "profiles-player", None, shares=True) is not None:
            st.dialog("Share", width="large")(show_link)(setup.parameters())
        slack = f"{number(float(setup.accuracy))} × max({number(least_scale)}, |f\\*|)"
        st.markdown(
            f"**Oracle calls** until the value is within {slack} of the published optimum f\\*, "
            f"in at most {MOST_STEPS:,} steps and {MOST_SECONDS:g} s. A click opens the run."
        )
        experiments = [trials[row : row + len(entries)] for row in rows]
        _show_table(names, [problem.name for problem in problems], experiments, outcomes)
    with messages:
        show_errors(running.error, *(entry["method"] for entry in setup.entries))


def _show_fields(setup: Setup) -> None:
    state = (setup.suite, setup.entries, setup.accuracy)
    current = next(
        (title for title, each in STUDIES.items() if (each.suite, each.entries, each.accuracy) == state), None
    )
    st.selectbox(
        "Comparison", STUDIES, None, placeholder="Your own; or choose one", **bound("study", current, setup.open)
    )
    if current:
        st.caption(STUDIES[current].question)
    choice = bound("suite", setup.suite, partial(setattr, setup, "suite"))
    st.selectbox("Problems", SUITES, format_func=lambda name: SUITES[name].title, **choice)
    suite = SUITES[setup.suite]
    st.caption(f"{len(suite.problems)} problems. {suite.source}")
    st.select_slider("Accuracy", ACCURACIES, **bound("accuracy", setup.accuracy, partial(setattr, setup, "accuracy")))
    sample = suite.problems[0].experiment
    with st.container(border=True, key="rivals"):
        show_entries(setup.entries, methods_for(sample, family_named(suite.family)), sample, MOST_ENTRIES)


def _show_table(
    names: list[str],
    problems: list[str],
    experiments: list[list[dict[str, Any]]],
    outcomes: Sequence[Sequence[Outcome]],
) -> None:
    head = "".join(f"<th>{html.escape(name)}</th>" for name in ["Problem", "Unknowns", *names])
    lines = []
    for problem, asked, row in zip(problems, experiments, outcomes, strict=True):
        fewest = min((outcome.calls for outcome in row if outcome.reached), default=None)
        cells = "".join(_cell(experiment, outcome, fewest) for experiment, outcome in zip(asked, row, strict=True))
        lines.append(f"<tr><td>{html.escape(problem)}</td><td>{max(each.size for each in row) or ''}</td>{cells}</tr>")
    st.html(f'<div class="results"><table><thead><tr>{head}</tr></thead><tbody>{"".join(lines)}</tbody></table></div>')


def _cell(experiment: dict[str, Any], outcome: Outcome, fewest: int | None) -> str:
    verdict = (
        "stopped short"
        if outcome.status == "converged"
        else "out of time"
        if outcome.was_hurried
        else VERDICTS[outcome.status].lower()
    )
    text = f"{outcome.calls:,}" if outcome.reached else verdict
    look = "missed" if not outcome.reached else "fewest" if outcome.calls == fewest else ""
    same_run = check_experiment(replay(experiment, outcome))
    try:
        address = f"{home_of(METHODS[experiment['method']], experiment).name}?{LINK_PARAMETER}={to_token(same_run)}"
        address += f"&step={max(outcome.steps - 1, 0)}"
    except TooLargeForLink:
        return f'<td class="{look}">{text}</td>'
    hint = html.escape(titled(outcome.message))
    return f'<td class="{look}"><a href="{address}" target="_blank" title="{hint}">{text}</a></td>'
