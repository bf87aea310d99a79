"""The right answer to a question that expects a number or a point."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.readers import LARGEST_COORDINATE
from solvers.common.wording import counted
from solvers.driver import ran_out_of_time, run_experiment
from solvers.formula import parse_formula
from solvers.problems import build_problem
from solvers.teaching.checking.ties import tied_choices
from solvers.teaching.checking.ways import BY_HAND, Ways
from solvers.teaching.questions import NUMBER
from solvers.teaching.variants import Variant

USUAL_ERROR = 0.01  # of the answer's largest entry
AT_ZERO = 0.005


@dataclass(frozen=True)
class Key:
    numbers: list[float]  # as the app has them
    within: float  # for each of them
    others: list[list[float]] = field(default_factory=list)  # from the usual other choices at a tie or a kink
    ways: Ways | None = None  # if the answer is a quantity of a step
    quantity: str = ""

    def is_near(self, given: list[float], right: list[float]) -> bool:
        slack = self.within * (1 + 1e-9)
        return len(given) == len(right) and all(abs(a - b) <= slack for a, b in zip(given, right, strict=True))

    def accepts(self, given: list[float]) -> bool:
        if any(self.is_near(given, right) for right in (self.numbers, *self.others)):
            return True
        if not self.ways or len(given) != len(self.numbers) or max(map(abs, given)) > LARGEST_COORDINATE:
            return False
        search = {"x": self.ways.lead_to, "g": self.ways.have_subgradient}.get(self.quantity)
        return bool(search and search(np.array(given), self.within))


def key_of(slide: Mapping[str, Any], variant: Variant) -> Key:
    """The slide is that of the variant."""
    question, answer = slide["question"], slide["question"]["answer"]
    if isinstance(answer, dict):
        numbers = _from_the_run(slide["experiment"], answer["of"], answer.get("step"))
    elif isinstance(answer, str):
        numbers = worked_out(answer, variant | build_problem(slide["experiment"]).constants)
    else:
        numbers = answer if isinstance(answer, list) else [answer]
    if not numbers or (question["expects"] == NUMBER and len(numbers) > 1):
        raise InputError(f"The question expects a {question['expects']}, but its answer has {len(numbers)} numbers.")
    size, is_computed = max(map(abs, numbers)), isinstance(answer, dict)
    usual = AT_ZERO if size <= 1e-12 * is_computed else USUAL_ERROR * size
    key = Key(numbers, question.get("within", 0.5 if answer == {"of": "steps"} else usual))
    if is_computed and answer.get("step", math.inf) <= BY_HAND:
        return _with_others(key, Ways(slide["experiment"], answer["step"]), answer["of"])
    return key


def _with_others(key: Key, ways: Ways, quantity: str) -> Key:
    known, k = [key.numbers], ways.step
    found = [lane.result.to_dict()["steps"][k].get(quantity) for lane in ways.lanes[1:]]
    if quantity == "tip":  # it is the next step's point
        found += [x for lane in ways.lanes if len(lane.steps) > k + 1 for x in tied_choices(lane, k + 1)]
    for numbers in (each for each in map(_numbers, found) if len(each) == len(key.numbers)):
        if not any(np.allclose(numbers, each, rtol=0, atol=key.within / 100) for each in known):
            known.append(numbers)
    return Key(key.numbers, key.within, known[1:], ways, quantity)


def worked_out(text: str, constants: Mapping[str, float]) -> list[float]:
    """Formulas of the constants, with commas between them."""
    numbers = []
    for entry in _entries(text):
        formula = parse_formula(entry)
        if strangers := [name for name in formula.names if name not in constants]:
            raise InputError(f"The answer {quoted(text)} uses {strangers[0]}, which is no constant of this slide.")
        numbers.append(formula.bind((), {name: constants[name] for name in formula.names}).value(()))
    if not all(map(math.isfinite, numbers)):
        raise InputError(f"The answer {quoted(text)} has no finite value.")
    return numbers


def _entries(text: str) -> list[str]:
    """Cut at the commas that no bracket holds, but for one round the whole."""
    cuts: dict[int, list[int]] = {0: [], 1: []}
    text, depth, closings = text.strip(), 0, 0
    for found in re.finditer(r"[,;()\[\]{}]", text):
        if found[0] in ",;":
            cuts.setdefault(depth, []).append(found.start())
        else:
            depth += 1 if found[0] in "([{" else -1
            closings += depth == 0
    is_wrapped = closings == 1 and text[0] in "([" and text[-1] in ")]" and not cuts[0]
    ends = [0, *cuts[1], len(text) - 1] if is_wrapped else [-1, *cuts[0], len(text)]
    return [text[ends[i] + 1 : ends[i + 1]] for i in range(len(ends) - 1)]


def _from_the_run(experiment: Mapping[str, Any], name: str, step: int | None) -> list[float]:
    if step is not None:
        experiment = {**experiment, "max_steps": step + 1}
    run = run_experiment(experiment)
    if ran_out_of_time(run):
        raise InputError("Time ran out before the run reached the answer. Ask about an earlier step.")
    result = run.to_dict()
    if step is not None and step >= len(run.steps):
        raise InputError(f"The answer is of step {step}, but the run has {counted(len(run.steps), 'step')}, from 0.")
    table = result | {"steps": len(run.steps)} if step is None else result["steps"][step]
    known = {key: numbers for key, value in table.items() if (numbers := _numbers(value))}
    if name not in known:
        raise unknown_name("quantity of the result" if step is None else f"quantity of step {step}", name, known)
    return known[name]


def _numbers(value: Any) -> list[float]:
    entries = np.array(value, dtype=object).ravel().tolist()
    return list(map(float, entries)) if all(type(each) in (int, float) for each in entries) else []
