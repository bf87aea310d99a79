"""The experiment that a visitor is editing. It keeps what was typed, however wrong, for the checks to judge.

Nothing here knows of Streamlit. Widgets show the draft, and their callbacks change it.
"""

import copy
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from pages.server.jobs import Playable
from pages.server.naming import guess_unknowns
from pages.server.reading import formulas_in
from pages.state.clicks import click_row
from pages.state.varying import keep_varied, recast, sort_of, varied_name
from solvers.common.errors import InputError
from solvers.common.readers import read_number
from solvers.core.method import Method, a_box
from solvers.formula import canonical_name
from solvers.problems.base import names_in
from solvers.problems.experiment import problem_key
from solvers.registry import METHODS, family_of, home_of

USUAL_SIDE = [-5.0, 5.0]
USUAL_CONSTANT = 1.0


@dataclass
class Draft:
    experiment: dict[str, Any]
    shown: Playable | None = None  # the last run that could be made
    unknowns: list[str] = field(default_factory=list)  # those that the box and the start are for
    reaches: dict[str, float] = field(default_factory=dict)  # of the sliders, which must not rescale while dragged
    set_aside: dict[str, dict[str, Any]] = field(default_factory=dict)  # by the kind of problem

    def open(self, experiment: Mapping[str, Any]) -> None:
        self.experiment = copy.deepcopy(dict(experiment))
        self.reaches, self.unknowns = {}, []
        with suppress(InputError):
            self.put("constants", {canonical_name(name): value for name, value in self.constants.items()})
            if self.kind == "cluster":  # its variables are columns, and it needs no box
                return
            listed = [canonical_name(name) for name in self.experiment.get("variables", [])]
            self.unknowns = listed or [name for name in self.names() if name not in self.settled]
            if "box" not in self.experiment:
                self._offer_box()

    @property
    def kind(self) -> str:
        return problem_key(self.experiment)

    @property
    def method(self) -> Method | None:
        return METHODS.get(self.experiment.get("method", ""))

    @property
    def constants(self) -> dict[str, float]:
        return self.experiment.get("constants", {})

    @property
    def settled(self) -> list[str]:
        """The names that are not unknowns: the constants, and the one that varies."""
        return list(dict.fromkeys([*self.constants, *filter(None, [varied_name(self.experiment)])]))

    def put(self, key: str, value: Any) -> None:
        """An empty value leaves the key out."""
        if value in (None, "", [], {}):
            self.experiment.pop(key, None)
        else:
            self.experiment[key] = value

    def put_in(self, table: str, name: str, value: Any) -> None:
        entries = self.experiment.get(table, {}) | {name: value}
        self.put(table, {name: value for name, value in entries.items() if value is not None})

    def names(self) -> list[str]:
        """Every name in the formulas; while they cannot be read, those that were last known."""
        try:
            formulas = formulas_in(self.experiment)
        except InputError:
            formulas = []
        return names_in(formulas) if formulas else [*self.unknowns, *self.settled]

    def restate(self, key: str, statement: str | list[str]) -> None:
        """Take new text for the problem or its constraints, and fit the sliders, the box and the start to its names."""
        self.experiment[key] = statement
        if key != self.kind:
            self.put(key, statement)
        try:
            formulas = formulas_in(self.experiment)
        except InputError:
            return
        if formulas:
            self.choose_unknowns(guess_unknowns(self.kind, formulas, self.unknowns, self.settled))

    def choose_unknowns(self, chosen: Sequence[str]) -> None:
        """Every other name becomes a slider. A side or a coordinate stays with its name, else with its place."""
        names = self.names()
        unknowns = [name for name in names if name in chosen] + [name for name in chosen if name not in names]
        others = [name for name in names if name not in chosen]
        unvalued = keep_varied(self.experiment, others)
        self.put("constants", {name: self.constants.get(name, USUAL_CONSTANT) for name in others if name != unvalued})
        self.put("variables", unknowns if set(unknowns) - set(names) else None)
        sides, start = self.experiment.get("box"), self.experiment.get("start")
        if sides:
            self.put("box", self._carried(sides, unknowns, sides[0]))
        if self.kind == "fit" and not set(unknowns) <= set(self.unknowns):
            self.put("start", None)  # a new model gets a start that is guessed from the data
        elif start:
            self.put("start", self._carried(start, unknowns, start[0]))
        self.unknowns = unknowns
        self._offer_box()
        self.keep_start_in_box()

    def _carried(self, entries: list[Any], unknowns: list[str], otherwise: Any) -> list[Any]:
        by_name = dict(zip(self.unknowns, entries, strict=False))
        by_place = dict(enumerate(entries))
        return [copy.copy(by_name.get(name, by_place.get(i, otherwise))) for i, name in enumerate(unknowns)]

    def choose_method(self, name: str) -> None:
        """Settings that the new method shares with the old are kept, where it accepts their values."""
        self.experiment["method"] = name
        given, kept = self.experiment.get("options", {}), {}
        for option in METHODS[name].options:
            with suppress(InputError, KeyError):
                kept[option.name] = option.check(given[option.name])
        self.put("options", kept)
        self._fit_kind(METHODS[name])
        self._offer_box()

    def _fit_kind(self, method: Method) -> None:
        """A method for another kind of problem opens what was last typed for that kind, or else its own example."""
        family = home_of(method, self.experiment)
        if family is not family_of(method):  # a guest takes its host's problem as it is
            return
        examples = [each.experiment for each in family.examples if each.experiment["method"] == method.name]
        kinds = list(dict.fromkeys(map(sort_of, examples)))
        if kinds and sort_of(self.experiment) not in kinds:
            self.set_aside[sort_of(self.experiment)] = self.experiment
            opened = self.set_aside.get(kinds[0]) or recast(self.experiment, kinds[0]) or examples[0]
            self.open({**opened, "method": method.name})
            self.choose_method(method.name)

    @property
    def needs_box(self) -> bool:
        return self.method is not None and a_box in self.method.needs

    def _offer_box(self) -> None:
        if self.needs_box and "box" not in self.experiment:
            self.use_box(True)

    def use_box(self, wanted: bool) -> None:
        """A new box is wide enough to hold the start."""
        reach = 1.0
        with suppress(InputError):
            farthest = max((abs(read_number(x, "start")) for x in self.experiment.get("start", [])), default=0)
            reach = max(1.0, 2 * farthest / USUAL_SIDE[1])
        self.put("box", [[reach * end for end in USUAL_SIDE] for _ in self.unknowns] if wanted else None)

    def entries(self, key: str, blank: Any) -> list[Any]:
        """The box or the start, with one entry for each unknown even if the experiment has too few or too many."""
        given = self.experiment.get(key, [])
        return [copy.copy(given[i] if i < len(given) else blank) for i in range(len(self.unknowns))]

    def set_side(self, index: int, end: int, value: Any) -> None:
        sides = self.entries("box", USUAL_SIDE)
        sides[index][end] = "" if value is None else value
        self.put("box", sides)
        self.keep_start_in_box()

    def set_start(self, changes: Mapping[int, Any]) -> None:
        """Coordinates that were never set take their usual values. To clear one clears the start."""
        if None in changes.values():
            return self.put("start", None)
        start = self.entries("start", None)
        for i, side in enumerate(self.entries("box", None)):
            is_side = side is not None and all(isinstance(end, int | float) for end in side)
            usual = (side[0] + side[1]) / 2 if is_side else 1.0
            start[i] = changes.get(i, usual if start[i] is None else start[i])
        return self.put("start", start)

    def keep_start_in_box(self) -> None:
        """For optimisation only: for equations the box is just the region that is drawn."""
        start, sides = self.experiment.get("start"), self.experiment.get("box")
        if self.kind in ("minimize", "maximize", "fit") and start and sides and len(start) == len(sides):
            with suppress(TypeError):  # text that is no number stays, to be reported
                if all(low < high for low, high in sides):
                    self.put("start", [min(max(x, low), high) for x, (low, high) in zip(start, sides, strict=True)])

    def pick(self, picked: object) -> None:
        """Move the start to a click, or add a row of data there. It comes from the browser, so it may be anything."""
        try:
            changes = {int(index): read_number(value, "A click") for index, value in picked}  # type: ignore[attr-defined]
        except (TypeError, ValueError, OverflowError):
            return
        if any(index < 0 for index in changes):
            click_row(self.experiment, {~index: value for index, value in changes.items()})
            return
        self.set_start(changes)
        self.keep_start_in_box()
