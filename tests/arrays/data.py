"""Small arrays that the tests share."""

import numpy as np

from solvers.problems import build_problem
from solvers.problems.experiment import check_experiment

_random = np.random.default_rng(5)
A, b, c, y = _random.normal(size=(5, 3)), _random.normal(size=5), _random.normal(size=3), np.array([1.0, -1, 1, 1, -1])
Q = A.T @ A + np.eye(3)
CONSTANTS = {"A": A, "b": b, "c": c, "y": y, "Q": Q, "lam": 0.5, "m": 5}


def problem_of(**experiment):
    return build_problem(check_experiment({"constants": CONSTANTS} | experiment))


def function_of(text, **more):
    return problem_of(minimize=text, **({"shapes": {"x": 3}} | more)).objective
