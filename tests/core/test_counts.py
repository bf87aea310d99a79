"""Counts decide who wins a race. So a spy watches the real evaluators, and compares what it sees with the counts."""

import sys
from collections import Counter
from pathlib import Path

import pytest

from solvers.common.records import Ending, Status, Step
from solvers.core.method import Method
from solvers.core.oracle import Oracle
from solvers.driver import run_experiment
from solvers.formula import Function
from solvers.formula.tape import Tape
from solvers.problems import Optimization
from solvers.problems.clustering import Clustering
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.model import Model
from solvers.registry import METHODS
from tests.core.examples import EXAMPLES

EVALUATORS = {
    Function: ("value", "values", "subgradient"),
    Misfit: ("value", "values", "subgradient"),
    Model: ("values", "jacobian"),
    Tape: ("run", "run_arrays"),
    Clustering: ("costs",),
}
# These read the formula, and ask about no point of the method's choosing.
READS_THE_FORMULA = {"affine", "constant_parts", "prove_convex", "enclose_steps", "scale", "spread_over"}


class Spy:
    def __init__(self, monkeypatch):
        self.oracle, self.is_busy = None, False
        self.answered = Counter()  # by what was evaluated, and how
        self.unseen = set()  # places that evaluate behind the oracle's back
        monkeypatch.setattr("solvers.driver.check_ending", lambda result: None)  # so that the method runs just once
        monkeypatch.setattr(Oracle, "__init__", self._noting(Oracle.__init__))
        for owner, names in EVALUATORS.items():
            for name in names:
                monkeypatch.setattr(owner, name, self._watching(vars(owner)[name], name))

    def _noting(self, init):
        def note(oracle, *arguments, **named):
            init(oracle, *arguments, **named)
            if sys._getframe(1).f_code.co_name == "attempt":  # the driver's
                self.oracle = oracle

        return note

    def _watching(self, evaluate, name):
        def watch(owner, *arguments, **named):
            if self.is_busy or self.oracle is None or not self.oracle._counting:
                return evaluate(owner, *arguments, **named)
            self._trace(id(owner), name)
            self.is_busy = True
            try:
                return evaluate(owner, *arguments, **named)
            finally:
                self.is_busy = False

        return watch

    def _trace(self, owner, name):
        frame, place = sys._getframe(2), None
        while frame and frame.f_code.co_name not in READS_THE_FORMULA:
            path = Path(frame.f_code.co_filename)
            if path.name == "oracle.py":
                self.answered[owner, name] += 1
                return
            if path.name == "budget.py":  # the call came from a running method
                self.unseen |= {place} - {None}
                return
            if {"methods", "numerics"} & set(path.parts[-5:]) or path.name == Path(__file__).name:
                place = place or f"{path.parent.name}/{path.name}:{frame.f_lineno}"
            frame = frame.f_back


@pytest.mark.parametrize("title", EXAMPLES)
def test_every_evaluation_passes_through_the_oracle_and_is_counted(title, monkeypatch):
    spy = Spy(monkeypatch)
    result = run_experiment({**EXAMPLES[title].experiment, "max_steps": 25})
    assert spy.unseen == set()
    if not isinstance(result.problem, Optimization):
        return
    f = id(result.problem.objective)
    values, gradients = spy.answered.pop((f, "value"), 0), spy.answered.pop((f, "subgradient"), 0)
    if spy.answered or not values:  # it also asked about constraints, pieces or rows, which are counted by the point
        assert result.evaluations["value"] >= values and result.evaluations["gradient"] >= gradients
    else:
        assert (result.evaluations["value"], result.evaluations["gradient"]) == (values, gradients)


def test_the_spy_catches_a_method_that_peeks(monkeypatch):
    def peek(task):
        yield Step(x=task.problem.start, value=task.problem.objective.value(task.problem.start))
        return Ending(Status.STALLED, "It only peeked.")

    method = Method(name="peek", title="Peek", solve=peek, takes=Optimization, pseudocode=(), explanation=None)
    monkeypatch.setitem(METHODS, "peek", method)
    spy = Spy(monkeypatch)
    run_experiment({"minimize": "x^2", "method": "peek"})
    assert len(spy.unseen) == 1
