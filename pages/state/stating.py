"""Giving a draft new formulas, and fitting its unknowns, constants, box and start to their names."""

import copy
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from pages.server.naming import guess_unknowns
from pages.server.reading import formulas_in
from pages.state.arrays import collapsed, definitions, expanded
from pages.state.draft import Draft
from pages.state.examples import SETTING, differ_in_numbers_only
from pages.state.relaxing import follow_constraints
from pages.state.varying import (
    keep_varied,
    needs_a_constant,
    sort_of,
)
from solvers.common.errors import InputError
from solvers.formula import canonical_name
from solvers.formula.reading.ambiguity import AS_ARRAYS
from solvers.problems.base import names_in
from solvers.problems.constants import has_arrays

USUAL_CONSTANT = 1.0


def restate(draft: Draft, key: str, statement: str | list[str]) -> None:
    """Take new text for the problem or its constraints, and fit the sliders, the box and the start to its names."""
    draft.remember()
    if key == "subject_to":
        follow_constraints(draft.experiment, statement)
    draft.experiment[key], draft.is_own = statement, True
    if key != draft.kind:
        draft.put(key, statement)
    _recall_arrays(draft)
    try:
        if key == "solve":
            _leave_obstacles(draft)
        formulas = formulas_in(draft.experiment)
    except InputError:
        return
    if key == draft.kind and key in draft.example:
        leave_example(draft, is_alike=differ_in_numbers_only(statement, draft.example[key]))
    if formulas:
        unknowns, varied = draft.memory.get("roles", {}).get(" ".join(sorted(names_in(formulas))), (None, None))
        if varied and "vary" in draft.experiment:
            draft.put_in("vary", "name", varied)
        guessed = guess_unknowns(draft.kind, formulas, draft.named_unknowns, draft.settled)
        choose_unknowns(draft, guessed if formulas[0].head or not unknowns else unknowns, remembers=False)
    if draft.method and needs_a_constant(draft.method, draft.experiment):
        draft.recast_as(f"{sort_of(draft.experiment)} and vary")


def _leave_obstacles(draft: Draft) -> None:
    """An example's obstacles stay only while the equations still have one of its unknowns."""
    if "subject_to" in draft.leftovers():
        free = {key: each for key, each in draft.experiment.items() if key != "subject_to"}
        if set(draft.named_unknowns).isdisjoint(names_in(formulas_in(free))):
            clear_leftovers(draft, ["subject_to"])


def _recall_arrays(draft: Draft) -> None:
    """Arrays that went out of use come back for a formula that makes no sense without them."""
    known = definitions(draft.memory["constants"])
    if not known or has_arrays(draft.experiment):
        return
    with suppress(InputError):
        if not any(AS_ARRAYS in notice for each in formulas_in(draft.experiment) for notice in each.notices):
            return
    constants = known | {name: value for name, value in draft.constants.items() if name not in known}
    with suppress(InputError):
        formulas_in(draft.experiment | {"constants": constants})
        draft.put("constants", constants)


def define(draft: Draft, values: Mapping[str, Any]) -> None:
    """Set constants that may change which unknowns are vectors, and of what size. None takes one away."""
    draft.remember()
    draft.is_own, defined = True, definitions(draft.constants)
    # A new definition goes last, so that it may use any number, and the arrays before it are drawn as they were.
    kept = {name: value for name, value in draft.constants.items() if name in defined or name not in values}
    draft.put("constants", {name: value for name, value in (kept | dict(values)).items() if value is not None})
    draft.memory["constants"] = {name: each for name, each in draft.memory["constants"].items() if name not in values}
    draft.memory["constants"] |= draft.constants
    draft.memory.pop("roles")
    with suppress(InputError):
        before, formulas = draft.named_unknowns, formulas_in(draft.experiment)
        choose_unknowns(draft, guess_unknowns(draft.kind, formulas, before, draft.settled), False, keeps_arrays=True)


def choose_unknowns(draft: Draft, chosen: Sequence[str], remembers: bool = True, keeps_arrays: bool = False) -> None:
    """Every other name becomes a slider. A side or a coordinate stays with its name, else with its place."""
    if remembers:
        draft.remember()
    names, values = draft.names(), draft.memory.get("constants", {})
    chosen, sizes = collapsed(chosen, draft.vectors), draft.vector_sizes()
    unknowns = [name for name in names if name in chosen] + [name for name in chosen if name not in names]
    others = [name for name in names if name not in chosen]
    defined = {name: value for name, value in definitions(draft.constants).items() if name not in chosen}
    if not (keeps_arrays or defined.keys() & names):  # they stay or go together, as they are drawn from one stream
        defined = {}
    defined |= {name: f"randn({sizes[name]})" for name in others if name in sizes}
    others = [name for name in others if name not in defined]
    unvalued = keep_varied(draft.experiment, others)
    numbers = {name: value for name, value in values.items() if isinstance(value, int | float)}
    draft.put("constants", defined | {name: numbers.get(name, USUAL_CONSTANT) for name in others if name != unvalued})
    draft.put("shapes", {name: size for name, size in draft.experiment.get("shapes", {}).items() if name in unknowns})
    draft.put("variables", unknowns if set(unknowns) - set(names) else None)
    draft.vectors = draft.vector_sizes()
    unknowns = expanded(unknowns, draft.vectors)
    _carry_whole(draft, [*unknowns, *draft.vectors])
    draft.put("box", _carried(draft, "box", unknowns))
    if draft.kind == "fit" and unknowns != draft.unknowns:  # a new model gets a start that is guessed from the data
        known = draft.memory.get("start", {})
        draft.put("start", [known[name] for name in unknowns] if known.keys() >= set(unknowns) else None)
    else:
        draft.put("start", _carried(draft, "start", unknowns))
    draft.unknowns = unknowns
    draft.fit_rule()
    draft.offer_box()
    draft.keep_start_in_box()


def _carry_whole(draft: Draft, unknowns: list[str]) -> None:
    """A name that leaves the formula is whole again if it comes back."""
    names = list(dict.fromkeys([*draft.experiment.get("integer", ()), *draft.memory.get("integer", ())]))
    draft.put("integer", [name for name in names if canonical_name(name) in unknowns])
    if away := [name for name in names if canonical_name(name) not in unknowns]:
        draft.memory["integer"] = away
    else:
        draft.memory.pop("integer", None)


def _carried(draft: Draft, key: str, unknowns: list[str]) -> list[Any]:
    entries, by_name = draft.experiment.get(key, []), draft.memory.get(key, {})
    entries = entries[:1] if draft.vectors else entries  # a vector's entries have no places to inherit
    by_place = (entries[i if i < len(entries) else 0] for i in range(len(unknowns) if entries else 0))
    firsts = {
        entry: group[0] for name in draft.vectors for group in [expanded([name], draft.vectors)] for entry in group
    }
    pairs = zip(unknowns, by_place, strict=False)
    return [copy.copy(by_name.get(name, by_name.get(firsts.get(name), entry))) for name, entry in pairs]


def leave_example(draft: Draft, is_alike: bool = False) -> None:
    """What was tuned to an example's formula would mislead on another. So would a region that hides its roots."""
    draft.is_own, left = True, draft.leftovers()
    unfit = [] if is_alike else [key for key in left if key not in SETTING]
    unfit += ["box"] if draft.kind == "solve" and "box" in left and "vary" not in draft.experiment else []
    if unfit:
        draft.news = f"Left behind with the example: {', '.join(left[key] for key in unfit)}."
        clear_leftovers(draft, unfit)


def clear_leftovers(draft: Draft, keys: Sequence[str] = ()) -> None:
    for key in keys or draft.leftovers():
        table, _, name = key.partition(".")
        if key == "subject_to":
            follow_constraints(draft.experiment, [])
        draft.put_in(table, name, None) if name else draft.put(table, None)
        draft.memory.pop(table, None)
        draft.example.get(table, {}).pop(name) if name else draft.example.pop(table)
    draft.offer_box()
