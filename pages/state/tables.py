"""Giving a draft other data, and fitting the rest of it to the new columns. Nothing here knows of Streamlit."""

import re
from collections.abc import Sequence
from contextlib import suppress

from pages.server.reading import read_model
from pages.state.choosing import choose_method
from pages.state.draft import Draft
from pages.state.stating import clear_leftovers, leave_example, restate
from solvers.common.errors import InputError
from solvers.common.wording import counted
from solvers.formula import canonical_name
from solvers.methods.fitting.family import FITTING
from solvers.problems.experiment import STRUCTURED
from solvers.problems.regression.norms import OF_CLASSES, OF_SQUARES
from solvers.problems.regression.statement import target_of
from solvers.problems.tables.columns import Columns, holds_numbers
from solvers.problems.tables.naming import handle
from solvers.problems.tables.reading import Reading
from solvers.problems.tables.sets import DataSet

PENALTIES = {"Lasso": "|{}|", "Ridge": "{}^2"}
MOST_INPUTS = 6  # of a model that is written for the user
MOST_TERMS = 60  # the same with a loss, whose methods are meant for many unknowns


def use_reading(draft: Draft, reading: Reading) -> None:
    empty = [f"{counted(reading.empty_rows, 'empty row')} left out."] if reading.empty_rows else []
    use_columns(draft, reading.columns, [*reading.notes, *empty])


def use_set(draft: Draft, chosen: DataSet) -> None:
    """With the set's own model, unless the user has typed one."""
    brings_model = draft.kind == "fit" and chosen.model and not _was_typed(draft) and "loss" not in draft.experiment
    use_columns(draft, chosen.columns if draft.kind in STRUCTURED else chosen.numbers)
    if brings_model:
        _drop_conditions(draft)
        use_norm(draft, chosen.norm or ("l2" if _norm_of(draft) in OF_CLASSES else _norm_of(draft)))
        kept = {key: draft.experiment[key] for key in ("method", "options", "norm") if key in draft.experiment}
        draft.open(chosen.fit | kept)
        draft.offered_model = chosen.model


def use_columns(draft: Draft, columns: Columns, notes: Sequence[str] = ()) -> None:
    """What was said of the old columns is dropped. A model that the user typed always stays."""
    before = list(draft.experiment.get("data", ()))
    leave_example(draft)
    draft.put("data", columns)
    draft.put("data_notes", list(notes))
    if draft.kind in STRUCTURED:
        if (stated := draft.experiment[draft.kind]).get("target") not in columns:
            draft.experiment[draft.kind] = {key: entry for key, entry in stated.items() if key != "target"}
        return
    if draft.kind == "cluster":
        if list(columns) != before:
            on_a_map = sum(map(holds_numbers, columns.values())) == 2
            for key in ("start", "variables", "drawn", "box", *(() if on_a_map else ("terrain", "mast"))):
                draft.put(key, None)
        return
    if draft.experiment.get("target") not in columns:
        draft.put("target", None)
    if not _was_typed(draft):  # its start and its box were for other data
        for key in ("start", "box"):
            draft.put(key, None)
            draft.memory.pop(key, None)
        if list(columns) != before:
            _drop_conditions(draft)
            if _norm_of(draft) in OF_CLASSES and len(set(list(columns.values())[-1]) - {None}) != 2:
                use_norm(draft, "l2")
            draft.experiment["fit"] = "a0"  # so that the target is chosen among all the columns
            terms = [f" + a{count}*{name}" for count, name in enumerate(inputs_of(draft), start=1)]
            draft.experiment["fit"] = draft.offered_model = "a0" + "".join(terms)
    restate(draft, "fit", draft.experiment["fit"])
    if list(columns) != before and "start" in draft.leftovers():  # the example's would mislead a typed model too
        clear_leftovers(draft, ["start"])


def use_norm(draft: Draft, norm: str) -> None:
    before = _usual_method(draft)
    draft.put("norm", None if norm == "l2" else norm)
    _follow_misfit(draft, before)


def use_penalty(draft: Draft, text: str) -> None:
    before = _usual_method(draft)
    restate(draft, "penalty", text.strip())
    _follow_misfit(draft, before)


def use_constraints(draft: Draft, constraints: list[str]) -> None:
    before = _usual_method(draft)
    restate(draft, "subject_to", constraints)
    _follow_misfit(draft, before)


def write_penalty(draft: Draft, kind: str) -> None:
    """On every parameter but a constant term, with a slider for the weight."""
    terms = {term.strip() for term in re.split("[-+=]", draft.experiment["fit"])}
    names = [name for name in draft.unknowns if name not in terms] or draft.unknowns
    weight = next(name for name in ("λ", "μ", "κ", "ω") if canonical_name(name) not in draft.unknowns)
    use_penalty(draft, f"{weight}*({' + '.join(PENALTIES[kind].format(name) for name in names)})")


def _drop_conditions(draft: Draft) -> None:
    """The penalty and the constraints, whose parameters are about to go. Typed ones are announced, for Undo."""
    if "penalty" in draft.experiment:
        if draft.experiment["penalty"] != draft.example.get("penalty"):
            draft.news = f"The penalty {draft.experiment['penalty']} was for the model before, so it is cleared."
        use_penalty(draft, "")
    if "subject_to" in draft.experiment:
        if draft.experiment["subject_to"] != draft.example.get("subject_to"):
            draft.news = f"{draft.news} The constraints were for the model before, so they are cleared.".strip()
        use_constraints(draft, [])


def _norm_of(draft: Draft) -> str:
    return draft.experiment.get("norm", "l2")


def _usual_method(draft: Draft) -> str:
    norm = _norm_of(draft)
    if "subject_to" in draft.experiment:
        if norm in OF_SQUARES and "penalty" not in draft.experiment:
            return "constrained-gauss-newton"
        return "sqp" if norm in (*OF_SQUARES, "logistic") and "penalty" not in draft.experiment else "proximal-bundle"
    if "penalty" in draft.experiment or norm == "logistic":
        return (
            "proximal-newton"
            if norm in (*OF_SQUARES, "logistic") and "box" not in draft.experiment
            else "proximal-bundle"
        )
    return "levenberg-marquardt" if norm in OF_SQUARES else "sequential-lp"


def _follow_misfit(draft: Draft, before: str) -> None:
    """The family's own methods are each for one kind of misfit; a guest that the visitor chose takes any."""
    if _usual_method(draft) != before and (draft.method in FITTING.methods or draft.experiment.get("method") == before):
        choose_method(draft, _usual_method(draft))


def use_max_min(draft: Draft, groups: int, pieces: int) -> None:
    """Write a maximum of minima of affine functions of the inputs, with a name for each coefficient."""
    inputs = inputs_of(draft)
    taken = "".join(name[0] for name in draft.experiment.get("data", ()) if len(name) <= 3)
    letters = [letter for letter in "abcdghkmnpqrs" if letter not in taken]

    def affine(count: int) -> str:
        factors = [*(f"*{name}" for name in inputs), ""]
        return " + ".join(f"{letter}{count}{factor}" for letter, factor in zip(letters, factors, strict=False))

    def joined(function: str, parts: list[str]) -> str:
        return parts[0] if len(parts) == 1 else f"{function}({', '.join(parts)})"

    minima = [joined("min", [affine(group * pieces + k + 1) for k in range(pieces)]) for group in range(groups)]
    for key in ("start", "constants"):
        draft.put(key, None)
    restate(draft, "fit", joined("max", minima))


def target_in(draft: Draft) -> str | None:
    with suppress(InputError, KeyError):
        return target_of(draft.experiment, read_model(draft.experiment["fit"], list(draft.experiment["data"])))
    return draft.experiment.get("target")


def inputs_of(draft: Draft) -> list[str]:
    """The columns of numbers other than the target, as a model writes them."""
    data, target = draft.experiment.get("data", {}), target_in(draft)
    most = MOST_TERMS if "loss" in draft.experiment else MOST_INPUTS
    return [handle(name, list(data)) for name in data if name != target and holds_numbers(data[name])][:most]


def _was_typed(draft: Draft) -> bool:
    return draft.experiment["fit"] != draft.offered_model
