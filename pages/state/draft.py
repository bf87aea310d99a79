"""The experiment that a visitor is editing. It keeps what was typed, however wrong, for the checks to judge.

Nothing here knows of Streamlit. Widgets show the draft, and their callbacks change it. The changes that have
consequences are beside this file, in stating.py, choosing.py, clicks.py and tables.py.
"""

import copy
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from pages.server.jobs import Playable
from pages.server.reading import formulas_in
from pages.server.usual_box import USUAL_SIDE
from pages.state.arrays import collapsed, expanded
from pages.state.claims import CLAIMS, problem_print
from pages.state.examples import is_example, leftovers
from pages.state.rules import first_value, rule_constants
from pages.state.varying import (
    kind_of,
    needs_a_constant,
    recast,
    varied_name,
)
from solvers.common.errors import InputError
from solvers.common.readers import read_number
from solvers.core.method import Method, a_box
from solvers.formula import canonical_name
from solvers.problems.base import names_in
from solvers.problems.experiment import STRUCTURED, Experiment, check_experiment, problem_key
from solvers.registry import method_in

MOST_EARLIER = 5


def copied(value: Any) -> Any:
    """Deeply, but for tables and arrays: those are replaced, never changed."""
    if isinstance(value, Mapping):
        return {
            key: each if key == "data" else dict(each) if key == "constants" else copied(each)
            for key, each in value.items()
        }
    return list(map(copied, value)) if isinstance(value, list | tuple) else value


@dataclass
class Draft:
    experiment: dict[str, Any]
    unknowns: list[str] = field(default_factory=list)  # those that the box and the start are for
    vectors: dict[str, int] = field(default_factory=dict)  # the sizes of the vectors whose entries are among them
    is_own: bool = True  # has the visitor stated the problem, or given its data?
    example: dict[str, Any] = field(default_factory=dict)  # the one that it began as
    offered_model: str | None = None  # of a fit, if it was not typed
    memory: dict[str, Any] = field(default_factory=dict)  # of what is out of use, in case it comes back
    set_aside: dict[str, dict[str, Any]] = field(default_factory=dict)  # the last problem of each kind
    earlier: list[dict[str, Any]] = field(default_factory=list)  # the visitor's own problems that were replaced
    of_rule: list[str] = field(default_factory=list)  # the constants that a typed method uses
    of_rivals: list[str] = field(default_factory=list)  # and those that the typed methods racing against it use
    claimed_for: int = 0  # the print of the problem that the optimum and the goal are of
    edits_rows: bool = field(default=False, compare=False)  # do clicks on the picture add and remove rows?
    news: str = field(default="", compare=False)  # for the page to announce
    shown: Playable | None = field(default=None, compare=False)  # the last run that could be made
    reaches: dict[str, float] = field(default_factory=dict, compare=False)  # sliders must not rescale while dragged

    def replace(self, experiment: Mapping[str, Any]) -> None:
        """Open another problem, and keep this one within reach."""
        before, is_own = self.experiment, self.is_own
        self.set_aside[kind_of(before)] = before
        self.open(experiment)
        listed = [self.experiment, *[before] * is_own, *self.earlier]
        stated = [(each[problem_key(each)], each.get("data")) for each in listed]
        self.earlier = [each for k, each in enumerate(listed) if k and stated[k] not in stated[:k]][:MOST_EARLIER]

    def open(self, experiment: Mapping[str, Any]) -> None:
        self.experiment, self.is_own = copied(experiment), not is_example(experiment)
        self.example = {} if self.is_own else {key: copied(experiment[key]) for key in experiment if key != "data"}
        self.offered_model, self.claimed_for = self.example.get("fit"), 0
        self.reaches, self.unknowns, self.memory, self.edits_rows = {}, [], {}, False
        self.of_rule, self.of_rivals = [], []
        self.vectors = {}
        with suppress(InputError):
            self.put("constants", {canonical_name(name): value for name, value in self.constants.items()})
            if self.kind in ("cluster", *STRUCTURED):  # it has no unknowns to name, and needs no box
                return
            listed = [canonical_name(name) for name in self.experiment.get("variables", [])]
            self.vectors = self.vector_sizes()
            self.unknowns = expanded(
                listed or [name for name in self.names() if name not in self.settled], self.vectors
            )
            for key in ("box", "start") if len(self.unknowns) in self.vectors.values() else ():
                if len(self.experiment.get(key, ())) == 1:  # it serves every entry
                    self.experiment[key] = copied(self.experiment[key] * len(self.unknowns))
            if "box" not in self.experiment:
                self.offer_box()
            self.of_rule = [name for name in rule_constants(self.experiment) if name in self.constants]

    def drop_stale_claims(self) -> None:
        of_rules = {*self.of_rule, *self.of_rivals}
        tuning = of_rules.difference(self.names()) if of_rules else ()  # these move no optimum
        problem = self.experiment | {
            "constants": {name: each for name, each in self.constants.items() if name not in tuning}
        }
        if (now := problem_print(problem)) and self.claimed_for not in (0, now):
            for key in CLAIMS:
                self.put(key, None)
            self.news = f"{self.news} The known optimum or goal was of the problem before, so it is cleared.".strip()
        self.claimed_for = now

    @property
    def kind(self) -> str:
        return problem_key(self.experiment)

    @property
    def method(self) -> Method | None:
        return method_in(self.experiment)

    @property
    def constants(self) -> dict[str, Any]:
        return self.experiment.get("constants", {})

    @property
    def settled(self) -> list[str]:
        """The names that are not unknowns: the constants, and the one that varies."""
        return list(dict.fromkeys([*self.constants, *filter(None, [varied_name(self.experiment)])]))

    @property
    def named_unknowns(self) -> list[str]:
        return collapsed(self.unknowns, self.vectors)

    def vector_sizes(self) -> dict[str, int]:
        """Of the names that the formulas make vectors; while they cannot be read, those that were last known."""
        with suppress(InputError):
            formulas = formulas_in(self.experiment)
            return formulas[0].scope.vectors if formulas and formulas[0].scope else {}
        return self.vectors

    def put(self, key: str, value: Any) -> None:
        """An empty value leaves the key out."""
        if value in (None, "", [], {}):
            self.experiment.pop(key, None)
        else:
            self.experiment[key] = value

    def put_in(self, table: str, name: str, value: Any) -> None:
        entries = self.experiment.get(table, {}) | {name: value}
        self.put(table, {name: value for name, value in entries.items() if value is not None})

    def set_option(self, name: str, value: Any) -> None:
        self.put_in("options", name, value)
        self.fit_rule()

    def fit_rivals(self, names: list[str]) -> None:
        if names != self.of_rivals:
            self.of_rule, self.of_rivals = list(dict.fromkeys([*self.of_rule, *self.of_rivals])), names
            self.fit_rule()

    def fit_rule(self) -> None:
        """Each name that a typed method needs gets a slider. While the rule cannot be read, the sliders stay."""
        with suppress(InputError):
            used = dict.fromkeys([*rule_constants(self.experiment), *self.of_rivals])
            wanted = [name for name in used if name not in self.unknowns]
            known = self.memory.setdefault("constants", {})
            known.update(self.constants)
            for name in set(self.of_rule) - {*wanted, *self.names()}:
                self.put_in("constants", name, None)
            for name in wanted:
                self.put_in("constants", name, known.get(name, first_value(name)))
            self.of_rule = wanted

    def names(self) -> list[str]:
        """Every name in the formulas; while they cannot be read, those that were last known."""
        try:
            formulas = formulas_in(self.experiment)
        except InputError:
            formulas = []
        return names_in(formulas) if formulas else [*self.named_unknowns, *self.settled]

    def checked(self) -> Experiment:
        """Unlike a file, a draft has fields, which its errors can name."""
        labels = [name for name in self.named_unknowns for _ in range(self.vectors.get(name, 1))]
        for name, side in zip(labels, self.experiment.get("box", ()), strict=False):
            low, high = (read_number(end, f"“{name} {word}”") for end, word in zip(side, ("from", "to"), strict=True))
            if low >= high:
                raise InputError(f"“{name} from”, {low:g}, must be below “{name} to”, {high:g}.")
        for name, coordinate in zip(labels, self.experiment.get("start", ()), strict=False):
            read_number(coordinate, f"“{name} start”")
        if self.method and needs_a_constant(self.method, self.experiment):
            formulas_in(self.experiment)  # a mistake in them comes first
            raise InputError(f"{self.method.title} needs a constant to vary. Use a letter for one, such as a.")
        return check_experiment(self.experiment)

    def leftovers(self) -> dict[str, str]:
        return leftovers(self.experiment, self.example)

    def remember(self) -> None:
        """By name, so that a mistyped letter loses nothing; and which names were the unknowns."""
        for key in ("box", "start"):
            self.memory.setdefault(key, {}).update(
                zip(self.unknowns, copied(self.experiment.get(key, ())), strict=False)
            )
        self.memory.setdefault("constants", {}).update(self.constants)
        names = " ".join(sorted([*self.named_unknowns, *self.settled]))
        self.memory.setdefault("roles", {})[names] = [self.named_unknowns, varied_name(self.experiment)]

    def recast_as(self, sort: str) -> bool:
        if (other := recast(self.experiment, sort, self.memory.get("vary"))) is None:
            return False
        if "vary" in self.experiment:
            self.memory["vary"] = self.experiment["vary"]
        self.experiment = other
        return True

    @property
    def needs_box(self) -> bool:
        return self.method is not None and a_box in self.method.needs and not self.experiment.get("relax")

    def offer_box(self) -> None:
        if self.needs_box and "box" not in self.experiment:
            self.use_box(True)

    def use_box(self, wanted: bool) -> None:
        """It comes back as it was. A new side is wide enough to hold the start."""
        if not wanted:
            self.remember()
        reach = 1.0
        with suppress(InputError):
            farthest = max((abs(read_number(x, "start")) for x in self.experiment.get("start", [])), default=0)
            reach = max(1.0, 2 * farthest / USUAL_SIDE[1])
        known, usual = self.memory.get("box", {}), [reach * end for end in USUAL_SIDE]
        self.put("box", [list(known.get(name, usual)) for name in self.unknowns] if wanted else None)

    def entries(self, key: str, blank: Any) -> list[Any]:
        """The box or the start, with one entry for each unknown even if the experiment has too few or too many."""
        given = self.experiment.get(key, [])
        return [copy.copy(given[i] if i < len(given) else blank) for i in range(len(self.unknowns))]

    def places_of(self, name: str) -> list[int]:
        own = set(expanded([name], self.vectors))
        return [place for place, entry in enumerate(self.unknowns) if entry in own]

    def set_side(self, index: int | list[int], end: int, value: Any) -> None:
        sides = self.entries("box", USUAL_SIDE)
        for place in index if isinstance(index, list) else [index]:
            sides[place][end] = "" if value is None else value
        self.put("box", sides)
        self.keep_start_in_box()

    def set_start(self, changes: Mapping[int, Any]) -> None:
        """Coordinates that were never set take their usual values. To clear one clears the start."""
        if None in changes.values():
            self.memory.pop("start", None)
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
