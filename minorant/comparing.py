"""Several methods on one problem."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from minorant.api import Run
from minorant.notebook import in_a_frame
from minorant.progress import Progress
from minorant.python import drawing, own_errors
from minorant.saving import Saved, Settings, save
from pages.server.titles import with_titles
from plots.compare.race import race_show
from plots.delivery.standalone import race_page
from plots.delivery.table import rows_as_csv
from plots.scene import Show
from solvers.compare.race import Race, run_race
from solvers.compare.saved import race_in
from solvers.compare.winner import outcome_of_race

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


Entrant = str | Callable[..., Any] | Mapping[str, Any]


def _shown(race: Race, clock: str, layout: str) -> Show:
    with drawing(race.experiment) as drawn:
        show = race_show(race, clock, layout)
        drawn(show.panels)
    return show


class Comparison:
    """A finished race. Made by `compare`. `runs` holds, in order, a Run for each method that could take the problem."""

    def __init__(self, race: Race) -> None:
        self._race = race
        self.runs = [Run(run.result) for run in race.runs]

    def to_dict(self) -> dict[str, Any]:
        """`table` has a row for every method that was named, and says why one did not run; `runs` has the results."""
        table, outcome = [runner.row() for runner in self._race.runners], outcome_of_race(self._race)
        verdict = {"winners": [table[place]["name"] for place in outcome.winners], "outcome": outcome.reason}
        return {"table": table, **verdict, "runs": [run.to_dict() for run in self.runs]}

    @own_errors
    def to_figure(
        self, step: int | None = None, *, clock: str = "steps", layout: str = "overlaid", animated: bool = False
    ) -> "Figure":
        """A Plotly figure of the end of the race, or of the given tick of its clock. See `Run.to_figure`."""
        from plots.delivery.animation import plotly_figure  # Plotly is slow to import, and most programs never need it
        from plots.delivery.figure import Still

        show = _shown(self._race, clock, layout)
        caption = " ".join(runner.refusal for runner in self._race.runners if runner.refusal)
        return plotly_figure(show.panels, lambda k: Still(k, "Race", caption), show.last_frame + 1, step, animated)

    @own_errors
    def to_html(self, *, clock: str = "steps", layout: str = "overlaid") -> str:
        """One self-contained page. The clock is "steps" or "calls"; the layout, "overlaid" or "side-by-side"."""
        race = with_titles(self._race)
        with drawing(race.experiment):
            return race_page(race, _shown(race, clock, layout))

    @own_errors
    def save(
        self, path: str | PathLike[str], *, clock: str = "steps", layout: str = "overlaid", **settings: Unpack[Settings]
    ) -> Path:
        """As `Run.save`. A step is a tick of the clock, and a .csv file holds the table."""
        show = partial(_shown, with_titles(self._race), clock, layout)
        page = partial(self.to_html, clock=clock, layout=layout)
        return save(Saved(show, page, lambda: rows_as_csv(self.to_dict()["table"])), path, settings)

    def _repr_html_(self) -> str:
        return in_a_frame(self.to_html())

    def __repr__(self) -> str:
        return f"<minorant.Comparison: {'; '.join(runner.name for runner in self._race.runners)}>"


@own_errors
def compare(experiment: Mapping[str, Any], methods: Sequence[Entrant] | None = None) -> Comparison:
    """Race up to six methods. Each is a name, a function, or a dict with "method" and settings such as "options".

    A saved race needs no `methods`.
    """
    with Progress():
        return Comparison(run_race(*race_in(experiment, methods)))
