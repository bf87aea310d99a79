"""The check of complex roots, of branches and of azeotropes refutes a false one."""

from dataclasses import replace

import numpy as np

from solvers.driver import run_experiment
from solvers.verdicts import check_ending


def with_last_step(result, **changes):
    return replace(result, steps=[*result.steps[:-1], replace(result.steps[-1], **changes)])


def test_a_complex_root_that_does_not_exist():
    result = run_experiment({"solve": ["x^3 = 1"], "method": "total-degree"})
    roots = result.steps[-1].roots
    assert check_ending(result) is None
    false = with_last_step(result, roots=(roots[0]._replace(z=np.array([2 + 1j])), *roots[1:]))
    assert "2 + i is no root" in check_ending(false).ending.message


def test_an_azeotrope_that_boils_into_something_else():
    result = run_experiment({"mixture": ["methanol", "benzene"]})
    assert check_ending(result) is None
    assert check_ending(with_last_step(result, solutions=(np.array([0.5, 0.5, 58]),))).ending.status == "stalled"


def test_a_branch_that_has_drifted_away_at_a_kink():
    vary = {"name": "a", "from": 0, "to": 4}
    result = run_experiment({"solve": ["max(x, 3x - 2) = a"], "start": [0], "vary": vary, "method": "davidenko"})
    assert (result.ending.status, result.ending.instead) == ("stalled", "arclength")
