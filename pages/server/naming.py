"""The formulas of an experiment that is being edited, and which of their names are meant as unknowns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from solvers.formula import Formula, canonical_name, parse_constraint, parse_equation, parse_formula
from solvers.problems.base import names_in
from solvers.problems.constants import scope_of
from solvers.problems.experiment import STRUCTURED, problem_key
from solvers.problems.regression.statement import model_text, without_columns
from solvers.problems.tables.naming import handle
from solvers.problems.unary import RESIDUAL

USUAL_UNKNOWNS = re.compile(r"[xyz]_?\d*")
LIKELY_UNKNOWNS = re.compile(r"[uvwt]_?\d*")
USUAL_VECTORS = re.compile("[s-z]")


def formulas_in(experiment: Mapping[str, Any]) -> list[Formula]:
    kind = problem_key(experiment)
    statement = experiment[kind]
    if kind in ("mixture", "cluster", *STRUCTURED):
        return []
    if kind == "fit":
        penalties = [parse_formula(experiment["penalty"])] if experiment.get("penalty") else []
        sides = [part.formula for text in experiment.get("subject_to", []) for part in parse_constraint(text)]
        columns = list(experiment.get("data", ()))
        taken = {canonical_name(handle(column, columns)) for column in columns}  # a column is never a slider
        others = [replace(each, names=tuple(name for name in each.names if name not in taken)) for each in sides]
        if "loss" in experiment:
            loss = parse_formula(experiment["loss"])
            others.append(replace(loss, names=tuple(name for name in loss.names if name != RESIDUAL), head=None))
        return [without_columns(model_text(experiment)), *penalties, *others]
    scope = scope_of(experiment)
    if kind == "satisfy":
        return [part.formula for text in statement for part in parse_constraint(text, scope)]
    constraints = [part for text in experiment.get("subject_to", []) for part in parse_constraint(text, scope)]
    if isinstance(statement, list):  # there is one formula for each unknown, so the constraints only lend their names
        formulas = [(parse_equation if kind == "solve" else parse_formula)(text, scope) for text in statement]
        lent = [name for each in constraints for name in each.formula.names]
        return formulas[:-1] + [
            replace(last, names=tuple(dict.fromkeys([*last.names, *lent]))) for last in formulas[-1:]
        ]
    return [parse_formula(statement, scope), *(constraint.formula for constraint in constraints)]


def guess_unknowns(kind: str, formulas: Sequence[Formula], before: list[str], settled: list[str]) -> list[str]:
    """From the look of the names, the unknowns `before` this edit, and the names `settled` as constants."""
    names = names_in(formulas)
    if kind == "fit":  # a name that only the penalty or a constraint has is a slider
        names = names_in(formulas[:1])
        return [name for name in names if name not in settled] or names
    if formulas[0].head:
        return list(formulas[0].head)
    vectors = formulas[0].scope.vectors if formulas[0].scope else {}
    fewest = len(formulas) if kind in ("solve", "complementarity") else 1
    free = [name for name in names if name not in settled] or names
    if vectors:  # a new c in c'x is data, but the d of A w + d cannot be told from a slider
        fewest, likely = 1, [name for name in free if name in vectors and USUAL_VECTORS.fullmatch(name)]
        free = [name for name in free if name not in vectors or name in (*likely, *before)] if likely else free
    chosen = [name for name in free if USUAL_UNKNOWNS.fullmatch(name) or name in vectors or (vectors and name == "t")]
    kept = [name for name in free if name in before]
    for more in (kept, [name for name in free if LIKELY_UNKNOWNS.fullmatch(name)], free):
        if more is kept or len(chosen) < fewest:
            chosen += [name for name in more if name not in chosen]
    return [name for name in names if name in chosen] or before[:1] or ["x"]
