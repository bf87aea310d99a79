"""All that a page computes from an experiment. Each job takes and gives plain data, and knows nothing of Streamlit."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pages.server.pacing import MOST_STEPS, capped, drawn_race, drawn_run
from pages.server.pool.limits import MOST_SECONDS
from pages.server.titles import titled, with_titles
from pages.server.usual_box import side_notices
from plots.answer import answer_of
from plots.answer.clusters import clustered_csv
from plots.compare.race import race_show
from plots.compare.sweep import sweep_show
from plots.delivery.payload import pack_text, packed
from plots.delivery.standalone import race_page, standalone_page
from plots.delivery.table import rows_as_csv, steps_as_csv
from plots.pictures import scene_of
from plots.scene import Show
from plots.teaching.game import game_show
from plots.typeset import lines_of, typeset
from solvers.choice import choose_method
from solvers.compare.entries import Entry
from solvers.compare.outcome import Outcome, outcome_of
from solvers.compare.race import Race
from solvers.compare.sweep import Sweep, plan_sweep
from solvers.driver import default_method, run_experiment
from solvers.problems import build_problem
from solvers.problems.experiment import Experiment
from solvers.registry import METHODS, method_named
from solvers.teaching.game import play

MOST_LATEX = 12_000  # characters: more would keep a browser typesetting for seconds


class Playable(NamedTuple):
    experiment: Experiment
    scene: str  # packed for the player
    latex: list[str]
    notices: list[str]
    instead: str | None = None  # a method that the ending recommends
    answer: str = ""  # packed, like the scene


class RaceView(NamedTuple):
    entries: list[Entry]
    clock: str = "steps"
    layout: str = "overlaid"

    def show(self, race: Race) -> Show:
        return race_show(with_titles(race), self.clock, self.layout)


def _cap_notices(experiment: Experiment) -> list[str]:
    if experiment.get("max_steps", 0) > MOST_STEPS or experiment.get("max_seconds", 0) > MOST_SECONDS:
        return [f"A page allows at most {MOST_STEPS:,} steps and {MOST_SECONDS:g} s; minorant run allows more."]
    return []


def _shown(latex: list[str]) -> list[str]:
    return latex if sum(map(len, latex)) <= MOST_LATEX else [r"\text{(too long to show typeset)}"]


def warm_up() -> None:
    """A new worker calls this, so that no visitor waits for the grammar to be compiled."""
    run_experiment({"minimize": "|x|", "box": [[-1, 2]], "max_steps": 2})


def playable(experiment: Experiment, race: RaceView | None = None, spent: float = 0.0) -> Playable:
    if race:
        scene, raced = drawn_race(experiment, race.entries, lambda raced: packed(race.show(raced)), spent)
        first, answer = raced.runs[0].result, pack_text(answer_of(with_titles(raced)))
        best = min((run.result for run in raced.runs), key=lambda result: result.best_values.min(initial=math.inf))
        notices = first.notices + side_notices(best) + _cap_notices(experiment)
        return Playable(experiment, scene, _shown(first.problem.latex), notices, answer=answer)
    scene, result = drawn_run(experiment, lambda result: packed(scene_of(result)), spent)
    notices = result.notices + side_notices(result) + _cap_notices(experiment)
    return Playable(
        experiment, scene, _shown(result.problem.latex), notices, result.ending.instead, pack_text(answer_of(result))
    )


def exported_page(experiment: Experiment, race: RaceView | None) -> str:
    if race is None:
        return drawn_run(experiment, lambda result: standalone_page(scene_of(result)))[0]

    def page(raced: Race) -> str:
        return race_page(with_titles(raced), race.show(raced))

    return drawn_race(experiment, race.entries, page)[0]


def exported_table(experiment: Experiment, race: RaceView | None) -> str:
    if race is None:
        return drawn_run(experiment, lambda result: steps_as_csv(result.to_dict()))[0]
    return drawn_race(experiment, race.entries, lambda raced: rows_as_csv([each.row() for each in raced.runners]))[0]


def clustered_table(experiment: Experiment) -> str:
    return drawn_run(experiment, clustered_csv)[0]


def typeset_problem(experiment: Experiment) -> list[dict[str, str]]:
    return [{"latex": line, "svg": typeset(line)} for line in lines_of(build_problem(experiment))]


def best_method(experiment: Experiment) -> str:
    return default_method(experiment).name


def methods_that_fit(experiment: Experiment) -> list[str]:
    problem = build_problem(experiment)
    methods = (method_named(name, type(problem)) for name in METHODS)
    return [method.name for method in methods if not (method.is_brought or method.objection(problem))]


def planned_sweep(experiment: Experiment, plan: Mapping[str, Any]) -> tuple[Sweep, list[str]]:
    """With the problem as it was understood."""
    problem = build_problem(experiment)
    return plan_sweep(experiment, problem, choose_method(experiment.get("method"), problem), plan), _shown(
        problem.latex
    )


def outcome(experiment: Mapping[str, Any], seconds: float) -> Outcome:
    return outcome_of(capped(experiment, seconds))


def sweep_scene(sweep: Sweep, outcomes: Sequence[Outcome]) -> str:
    method = sweep.experiment.get("method")
    return packed(sweep_show(sweep, [each._replace(message=titled(each.message, method)) for each in outcomes]))


def game_scene(
    experiment: Experiment, picks: Sequence[Sequence[float]], calls: int, is_practice: bool = False
) -> tuple[str, list[str]]:
    """With the problem, once the game is over."""
    game = play(capped(experiment), picks, calls)
    return packed(game_show(game, is_practice)), _shown(game.problem.latex) if game.is_over else []
