"""The experiment that a visitor is editing. It keeps what was typed, however wrong, for the checks to judge.

Nothing here knows of Streamlit. Widgets show the draft, and their callbacks change it.
"""

import copy
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from pages.server.jobs import Playable, methods_that_fit
from pages.server.naming import guess_unknowns
from pages.server.reading import formulas_in
from pages.server.workers import compute_whole
from pages.state.arrays import collapsed, definitions, expanded
from pages.state.claims import CLAIMS, problem_print
from pages.state.clicks import click_row
from pages.state.examples import SETTING, differ_in_numbers_only, is_example, leftovers
from pages.state.relaxing import follow_constraints, follow_method
from pages.state.rules import first_value, rule_constants
from pages.state.tasks import restated_for
from pages.state.varying import (
    examples_for,
    keep_varied,
    kind_of,
    namesake_for,
    needs_a_constant,
    recast,
    sort_of,
    sorts_taken,
    varied_name,
)
from solvers.common.errors import InputError
from solvers.common.readers import read_number
from solvers.core.method import Method, a_box
from solvers.formula import canonical_name
from solvers.formula.reading.ambiguity import AS_ARRAYS
from solvers.problems import structured_class
from solvers.problems.base import names_in
from solvers.problems.constants import has_arrays
from solvers.problems.experiment import STRUCTURED, Experiment, check_experiment, problem_key
from solvers.registry import family_of, home_of, method_in

USUAL_SIDE = [-5.0, 5.0]
USUAL_CONSTANT = 1.0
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
            self.vectors = self._sizes()
            self.unknowns = expanded(
                listed or [name for name in self.names() if name not in self.settled], self.vectors
            )
            for key in ("box", "start") if len(self.unknowns) in self.vectors.values() else ():
                if len(self.experiment.get(key, ())) == 1:  # it serves every entry
                    self.experiment[key] = copied(self.experiment[key] * len(self.unknowns))
            if "box" not in self.experiment:
                self._offer_box()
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

    def _sizes(self) -> dict[str, int]:
        """Of the names that the formulas make vectors; while they cannot be read, those that were last known."""
        with suppress(InputError):
            formulas = formulas_in(self.experiment)
            return formulas[0].scope.vectors if formulas and formulas[0].scope else {}
        return self.vectors

    def define(self, values: Mapping[str, Any]) -> None:
        """Set constants that may change which unknowns are vectors, and of what size. None takes one away."""
        self._remember()
        self.is_own, defined = True, definitions(self.constants)
        # A new definition goes last, so that it may use any number, and the arrays before it are drawn as they were.
        kept = {name: value for name, value in self.constants.items() if name in defined or name not in values}
        self.put("constants", {name: value for name, value in (kept | dict(values)).items() if value is not None})
        self.memory["constants"] = {name: each for name, each in self.memory["constants"].items() if name not in values}
        self.memory["constants"] |= self.constants
        self.memory.pop("roles")
        with suppress(InputError):
            before, formulas = self.named_unknowns, formulas_in(self.experiment)
            self.choose_unknowns(guess_unknowns(self.kind, formulas, before, self.settled), False, keeps_arrays=True)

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
        self._fit_rule()

    def fit_rivals(self, names: list[str]) -> None:
        if names != self.of_rivals:
            self.of_rule, self.of_rivals = list(dict.fromkeys([*self.of_rule, *self.of_rivals])), names
            self._fit_rule()

    def _fit_rule(self) -> None:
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

    def restate(self, key: str, statement: str | list[str]) -> None:
        """Take new text for the problem or its constraints, and fit the sliders, the box and the start to its names."""
        self._remember()
        if key == "subject_to":
            follow_constraints(self.experiment, statement)
        self.experiment[key], self.is_own = statement, True
        if key != self.kind:
            self.put(key, statement)
        self._recall_arrays()
        try:
            formulas = formulas_in(self.experiment)
        except InputError:
            return
        if key == self.kind and key in self.example:
            self.leave_example(is_alike=differ_in_numbers_only(statement, self.example[key]))
        if formulas:
            unknowns, varied = self.memory.get("roles", {}).get(" ".join(sorted(names_in(formulas))), (None, None))
            if varied and "vary" in self.experiment:
                self.put_in("vary", "name", varied)
            guessed = guess_unknowns(self.kind, formulas, self.named_unknowns, self.settled)
            self.choose_unknowns(guessed if formulas[0].head or not unknowns else unknowns, remembers=False)
        if self.method and needs_a_constant(self.method, self.experiment):
            self._recast(f"{sort_of(self.experiment)} and vary")

    def _recall_arrays(self) -> None:
        """Arrays that went out of use come back for a formula that makes no sense without them."""
        known = definitions(self.memory["constants"])
        if not known or has_arrays(self.experiment):
            return
        with suppress(InputError):
            if not any(AS_ARRAYS in notice for each in formulas_in(self.experiment) for notice in each.notices):
                return
        constants = known | {name: value for name, value in self.constants.items() if name not in known}
        with suppress(InputError):
            formulas_in(self.experiment | {"constants": constants})
            self.put("constants", constants)

    def leftovers(self) -> dict[str, str]:
        return leftovers(self.experiment, self.example)

    def leave_example(self, is_alike: bool = False) -> None:
        """What was tuned to an example's formula would mislead on another. So would a region that hides its roots."""
        self.is_own, left = True, self.leftovers()
        unfit = [] if is_alike else [key for key in left if key not in SETTING]
        unfit += ["box"] if self.kind == "solve" and "box" in left and "vary" not in self.experiment else []
        if unfit:
            self.news = f"Left behind with the example: {', '.join(left[key] for key in unfit)}."
            self.clear_leftovers(unfit)

    def clear_leftovers(self, keys: Sequence[str] = ()) -> None:
        for key in keys or self.leftovers():
            table, _, name = key.partition(".")
            if key == "subject_to":
                follow_constraints(self.experiment, [])
            self.put_in(table, name, None) if name else self.put(table, None)
            self.memory.pop(table, None)
            self.example.get(table, {}).pop(name) if name else self.example.pop(table)
        self._offer_box()

    def _remember(self) -> None:
        """By name, so that a mistyped letter loses nothing; and which names were the unknowns."""
        for key in ("box", "start"):
            self.memory.setdefault(key, {}).update(
                zip(self.unknowns, copied(self.experiment.get(key, ())), strict=False)
            )
        self.memory.setdefault("constants", {}).update(self.constants)
        names = " ".join(sorted([*self.named_unknowns, *self.settled]))
        self.memory.setdefault("roles", {})[names] = [self.named_unknowns, varied_name(self.experiment)]

    def choose_unknowns(self, chosen: Sequence[str], remembers: bool = True, keeps_arrays: bool = False) -> None:
        """Every other name becomes a slider. A side or a coordinate stays with its name, else with its place."""
        if remembers:
            self._remember()
        names, values = self.names(), self.memory.get("constants", {})
        chosen, sizes = collapsed(chosen, self.vectors), self._sizes()
        unknowns = [name for name in names if name in chosen] + [name for name in chosen if name not in names]
        others = [name for name in names if name not in chosen]
        defined = {name: value for name, value in definitions(self.constants).items() if name not in chosen}
        if not (keeps_arrays or defined.keys() & names):  # they stay or go together, as they are drawn from one stream
            defined = {}
        defined |= {name: f"randn({sizes[name]})" for name in others if name in sizes}
        others = [name for name in others if name not in defined]
        unvalued = keep_varied(self.experiment, others)
        numbers = {name: value for name, value in values.items() if isinstance(value, int | float)}
        self.put(
            "constants", defined | {name: numbers.get(name, USUAL_CONSTANT) for name in others if name != unvalued}
        )
        self.put("shapes", {name: size for name, size in self.experiment.get("shapes", {}).items() if name in unknowns})
        self.put("variables", unknowns if set(unknowns) - set(names) else None)
        self.vectors = self._sizes()
        unknowns = expanded(unknowns, self.vectors)
        self._carry_whole([*unknowns, *self.vectors])
        self.put("box", self._carried("box", unknowns))
        if self.kind == "fit" and unknowns != self.unknowns:  # a new model gets a start that is guessed from the data
            known = self.memory.get("start", {})
            self.put("start", [known[name] for name in unknowns] if known.keys() >= set(unknowns) else None)
        else:
            self.put("start", self._carried("start", unknowns))
        self.unknowns = unknowns
        self._fit_rule()
        self._offer_box()
        self.keep_start_in_box()

    def _carry_whole(self, unknowns: list[str]) -> None:
        """A name that leaves the formula is whole again if it comes back."""
        names = list(dict.fromkeys([*self.experiment.get("integer", ()), *self.memory.get("integer", ())]))
        self.put("integer", [name for name in names if canonical_name(name) in unknowns])
        if away := [name for name in names if canonical_name(name) not in unknowns]:
            self.memory["integer"] = away
        else:
            self.memory.pop("integer", None)

    def _carried(self, key: str, unknowns: list[str]) -> list[Any]:
        entries, by_name = self.experiment.get(key, []), self.memory.get(key, {})
        entries = entries[:1] if self.vectors else entries  # a vector's entries have no places to inherit
        by_place = (entries[i if i < len(entries) else 0] for i in range(len(unknowns) if entries else 0))
        firsts = {
            entry: group[0] for name in self.vectors for group in [expanded([name], self.vectors)] for entry in group
        }
        pairs = zip(unknowns, by_place, strict=False)
        return [copy.copy(by_name.get(name, by_name.get(firsts.get(name), entry))) for name, entry in pairs]

    def choose_method(self, name: str) -> None:
        """Options are kept where the new method accepts their values; the rest wait for a method that has them."""
        method = namesake_for(name, self.experiment)
        self._fit_kind(method)
        follow_method(self.experiment, self.memory, name)
        given, kept = self.memory.get("options", {}), {}
        for option in self.method.options if self.method else ():
            given.pop(option.name, None)
        given |= self.experiment.get("options", {})
        for option in method.options:
            with suppress(InputError, KeyError):
                kept[option.name] = option.check(given[option.name])
        self.experiment["method"], self.memory["options"] = name, given
        self.put("options", kept)
        self._fit_rule()
        self._offer_box()

    def _fit_kind(self, method: Method) -> None:
        """The visitor's own formulas stay if they can. Otherwise a method for another kind of problem opens the last
        one of that kind, or else its own example."""
        if home_of(method, self.experiment) is not family_of(method):  # a guest takes its host's problem as it is
            return
        examples = examples_for(method)
        if self.kind in STRUCTURED and self._fit_task(method, examples):
            return
        if method.name == "benders" and not self.is_own and self.experiment.get("method") != method.name:
            self.replace(examples[0])  # the other examples do not have its two stages
        sorts = sorts_taken(method) if self.is_own else list(map(sort_of, examples))
        if not sorts or sort_of(self.experiment) in sorts or any(map(self._recast, sorts)):
            return
        if (kind := kind_of(examples[0])) != kind_of(self.experiment):
            self.replace(self.set_aside.get(kind, examples[0]))
            self._fit_kind(method)
        elif not self.is_own:
            self.replace(examples[0])

    def _fit_task(self, method: Method, examples: Sequence[Mapping[str, Any]]) -> bool:
        """An example gives way to one that suits the method. The visitor's own network takes on the method's task."""
        is_taken = structured_class(self.experiment) in method.kinds
        if examples and not self.is_own and kind_of(examples[0]) == self.kind:
            if not is_taken or method.name not in compute_whole(methods_that_fit, self.checked()):
                self.replace(examples[0])
        elif not is_taken:
            if (restated := restated_for(method, self.experiment, self.memory)) is None:
                return False
            self.experiment, self.is_own = restated, True
        return True

    def _recast(self, sort: str) -> bool:
        if (other := recast(self.experiment, sort, self.memory.get("vary"))) is None:
            return False
        if "vary" in self.experiment:
            self.memory["vary"] = self.experiment["vary"]
        self.experiment = other
        return True

    @property
    def needs_box(self) -> bool:
        return self.method is not None and a_box in self.method.needs and not self.experiment.get("relax")

    def _offer_box(self) -> None:
        if self.needs_box and "box" not in self.experiment:
            self.use_box(True)

    def use_box(self, wanted: bool) -> None:
        """It comes back as it was. A new side is wide enough to hold the start."""
        if not wanted:
            self._remember()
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

    def pick(self, picked: object) -> None:
        """Move the start to a click, or add a row of data there. It comes from the browser, so it may be anything."""
        try:
            changes = {int(index): read_number(value, "A click") for index, value in picked}  # type: ignore[attr-defined]
        except (TypeError, ValueError, OverflowError):
            return
        if any(index < 0 for index in changes):
            if self.edits_rows:
                click_row(self.experiment, {~index: value for index, value in changes.items()})
                self.is_own = True
            else:
                self.news = "To add or remove rows here, switch on “Edit rows by clicks” in the settings."
            return
        if self.experiment.get("relax"):
            self._set_prices(changes)
            return
        self.set_start(changes)
        self.keep_start_in_box()

    def _set_prices(self, changes: Mapping[int, float]) -> None:
        """The picture is of the prices, and shows all of them. A run moves any that is out of their box into it."""
        if sorted(changes) == list(range(len(changes))):
            self.put("prices", [changes[i] for i in range(len(changes))])
