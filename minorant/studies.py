"""Many runs at once: one method over a range of a setting, or several methods over a suite of problems."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from minorant.comparing import Entrant
from minorant.notebook import in_a_frame
from minorant.progress import Progress
from minorant.python import drawing, own_errors
from minorant.saving import Saved, Settings, save
from plots.compare.profiles import profiles_show
from plots.compare.sweep import sweep_show
from plots.delivery.standalone import still_page
from plots.delivery.table import rows_as_csv
from plots.scene import Show
from solvers.choice import choose_method
from solvers.common.errors import InputError, unknown_name
from solvers.common.readers import read_list, read_positive, read_text
from solvers.compare import sweep as sweeps
from solvers.compare.entries import check_entries, names_of
from solvers.compare.outcome import Outcome, outcome_of
from solvers.compare.profiles import MOST_SECONDS, trial
from solvers.compare.race import UNSUITED
from solvers.compare.saved import experiment_in
from solvers.compare.suites import SUITES
from solvers.core.result import strict_json
from solvers.problems import build_problem
from solvers.problems.experiment import check_experiment
from solvers.problems.published import Published

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

COLUMNS = ("status", "message", "x", "value", "steps", "calls")


class Study:
    def __init__(self, table: list[dict[str, Any]], show: Show) -> None:
        self._table, self._show = table, show

    def to_dict(self) -> dict[str, Any]:
        """`table` has a row for each run."""
        return {"table": strict_json(self._table)}

    def to_figure(self) -> "Figure":
        from plots.delivery.figure import figure_of  # Plotly is slow to import, and most programs never need it

        return figure_of(self._show.panels, 0, self._show.title, self._show.words.get("caption", ""))

    def to_html(self) -> str:
        """One self-contained page."""
        return still_page(self._show)

    def save(self, path: str | PathLike[str], **settings: Unpack[Settings]) -> Path:
        """A figure (.pdf .svg .png), a page (.html) or the table (.csv), as `Run.save`."""
        saved = Saved(lambda: self._show, self.to_html, lambda: rows_as_csv(self.to_dict()["table"]))
        return save(saved, path, settings)

    def _repr_html_(self) -> str:
        return in_a_frame(self.to_html())

    def __repr__(self) -> str:
        return f"<minorant.{type(self).__name__}: {len(self._table)} runs>"


class Sweep(Study):
    """Made by `sweep`."""


class Profile(Study):
    """Made by `profile`."""


def _outcomes(experiments: Sequence[Mapping[str, Any]]) -> list[Outcome]:
    outcomes = []
    with Progress(len(experiments)) as progress:
        for experiment in experiments:
            outcomes.append(outcome_of(experiment))
            progress.done += 1
    if all(each.status == UNSUITED for each in outcomes):
        raise InputError(f"None of the runs could be made. {outcomes[0].message}")
    return outcomes


def _row(outcome: Outcome) -> dict[str, Any]:
    return {key: getattr(outcome, key) for key in COLUMNS}


@own_errors
def sweep(experiment: Mapping[str, Any], over: str | None = None, values: Sequence[Any] | None = None) -> Sweep:
    """Run it for each value of an option, of a typed rule's constant or of the tolerance; or from a grid of starts.

    Without `over`, a saved sweep is run as it was saved, and an experiment from the grid.
    """
    checked = check_experiment(experiment_in(experiment))
    saved = experiment.get("sweep", {}) if over is None else {}
    over = saved.get("over", sweeps.START) if over is None else over
    problem = build_problem(checked)
    method = choose_method(checked.get("method"), problem)
    if values is None:
        plan = sweeps.plan_sweep(checked, problem, method, saved | {"over": read_text(over, "over")})
    else:
        listed = read_list(
            list(values) if isinstance(values, range) else values, "values", "[0.1, 1]", sweeps.MOST_RUNS
        )
        plan = sweeps.sweep_of_values(checked, problem, method, read_text(over, "over"), listed)
    outcomes = _outcomes([plan.experiment_at(setting) for setting in plan.settings])
    settings = (list(each) if over == sweeps.START else each[0] for each in plan.settings)
    table = [{"setting": setting, **_row(outcome)} for setting, outcome in zip(settings, outcomes, strict=True)]
    with drawing(checked):
        return Sweep(table, sweep_show(plan, outcomes))


@own_errors
def profile(
    suite: str | Sequence[Mapping[str, Any]],
    methods: Sequence[Entrant],
    accuracy: float = 1e-5,
    max_seconds: float = MOST_SECONDS,
) -> Profile:
    """Performance and data profiles over a published suite, or over experiments that each state their "optimum"."""
    entries, accuracy = check_entries(methods), read_positive(accuracy, "accuracy")
    if isinstance(suite, str) and suite not in SUITES:
        raise unknown_name("suite", suite, SUITES)
    problems, least_scale = SUITES[suite][3:5] if isinstance(suite, str) else (_own_problems(suite), 1.0)
    names, limit = names_of(entries), {"max_seconds": read_positive(max_seconds, "max_seconds")}
    outcomes = _outcomes([trial(each, entry, accuracy, least_scale) | limit for each in problems for entry in entries])
    rows = [outcomes[first : first + len(names)] for first in range(0, len(outcomes), len(names))]
    table = [
        {"problem": problem.name, "name": name, "solved": outcome.reached, **_row(outcome)}
        for problem, row in zip(problems, rows, strict=True)
        for name, outcome in zip(names, row, strict=True)
    ]
    return Profile(table, profiles_show(names, rows))


def _own_problems(given: object) -> tuple[Published, ...]:
    problems = []
    for place, each in enumerate(read_list(given, "A suite", '"convex", or a list of experiments'), start=1):
        checked: dict[str, Any] = dict(check_experiment(each))
        if "optimum" not in checked and "solve" not in checked:
            raise InputError(f'Problem {place} of the suite needs its "optimum", so that it can be seen to be solved.')
        stated = {key: value for key, value in checked.items() if key not in ("method", "options")}
        problems.append(Published(f"problem {place}", stated, checked.get("optimum", 0.0)))
    if not problems:
        raise InputError("The suite has no problems.")
    return tuple(problems)
