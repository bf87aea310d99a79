"""Run, load and link experiments."""

from collections.abc import Mapping
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from minorant.notebook import run_in_a_frame
from minorant.printing import summary
from minorant.progress import Progress
from minorant.python import drawing, own_errors
from minorant.saving import Saved, Settings, save
from plots.answer.clusters import clustered_csv
from plots.delivery.payload import show_of
from plots.delivery.standalone import standalone_page
from plots.delivery.table import steps_as_csv
from plots.pictures import scene_of
from plots.scene import Scene
from solvers.choice import choose_method
from solvers.common.errors import InputError
from solvers.common.readers import read_text
from solvers.common.wording import counted
from solvers.compare.saved import check_saved, experiment_in
from solvers.core.result import Result
from solvers.driver import default_method, run_experiment
from solvers.problems import build_problem
from solvers.problems.experiment import check_experiment
from solvers.problems.storage import LINK_PARAMETER, load_file, to_token
from solvers.registry import FAMILIES, METHODS, home_of

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Run:
    """A finished run, whatever its status. Made by `run`."""

    def __init__(self, result: Result) -> None:
        self._result = result

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON: a number that is not finite is None."""
        return self._result.to_dict()

    @own_errors
    def to_text(self) -> str:
        """The answer, as the command prints it."""
        with drawing(self._result.experiment):
            return summary(self._result)

    def to_clustered_csv(self) -> str:
        """For a clustering: the experiment's table, with a column for each row's cluster, counted from 1."""
        return clustered_csv(self._result)

    @own_errors
    def to_figure(self, step: int | None = None, *, animated: bool = False) -> "Figure":
        """A Plotly figure of the last step, or of the given one. Steps count from 0, or back from −1.

        If `animated`, it has frames, a slider and a Play button, and opens at the first step or the given one.
        """
        from plots.delivery.animation import plotly_figure  # Plotly is slow to import, and most programs never need it
        from plots.delivery.figure import still_of

        scene = self._scene
        return plotly_figure(scene.panels, partial(still_of, scene), len(self._result.steps), step, animated)

    @own_errors
    def to_html(self, *, whole: bool = False) -> str:
        """One self-contained page with the player. Unless `whole`, late steps are drawn plainly to fit in 2 MB."""
        with drawing(self._result.experiment):
            return standalone_page(self._scene, whole)

    @own_errors
    def save(self, path: str | PathLike[str], **settings: Unpack[Settings]) -> Path:
        """A figure (.pdf .svg .png), a clip (.gif .mp4), frames for Beamer (.tex .zip), a page (.html) or the steps
        (.csv). The settings, such as `step=7`, `panel="main"` and `size="12x9cm"`, are in docs/exports.md."""
        with drawing(self._result.experiment):
            saved = Saved(lambda: show_of(self._scene), self.to_html, lambda: steps_as_csv(self.to_dict()))
            return save(saved, path, settings)

    @cached_property
    def _scene(self) -> Scene:
        with drawing(self._result.experiment) as drawn:
            scene = scene_of(self._result)
            drawn(scene.panels)
        return scene

    @own_errors
    def _repr_html_(self) -> str:
        with drawing(self._result.experiment):
            return run_in_a_frame(self._scene)

    def __repr__(self) -> str:
        result = self._result
        return (
            f"<minorant.Run: {result.method.name}, {result.ending.status} after {counted(len(result.steps), 'step')}>"
        )


class MethodInfo(NamedTuple):
    name: str
    title: str
    family: str


@own_errors
def run(experiment: Mapping[str, Any]) -> Run:
    """Run an experiment. A method that fails still gives a Run; only bad input raises InputError."""
    with Progress():
        return Run(run_experiment(experiment_in(experiment)))


def methods() -> list[MethodInfo]:
    """Every method. A name that also serves other kinds of problem is listed once, under its own family."""
    pairs = ((family, method) for family in FAMILIES for method in family.methods if method is METHODS[method.name])
    return [MethodInfo(method.name, method.title, family.name) for family, method in pairs]


def load(path: str | PathLike[str]) -> dict[str, Any]:
    """The experiment in a JSON file; or the saved race or sweep, which `compare` or `sweep` takes as it is."""
    return dict(load_file(path, check_saved))


def link(experiment: Mapping[str, Any], base: str = "http://localhost:8501") -> str:
    """The address at which the app served at `base` shows this experiment."""
    checked = check_experiment(experiment)
    if any(map(callable, checked.values())):
        raise InputError("An experiment with a Python function or method has no link: a server never runs your Python.")
    named = checked.get("method")
    family = home_of(choose_method(named, build_problem(checked)) if named else default_method(checked), checked)
    return f"{read_text(base, 'base').rstrip('/')}/{family.name}?{LINK_PARAMETER}={to_token(checked)}"
