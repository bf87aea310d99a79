"""Broyden's family of updates, and Goldstein's conditions."""

import numpy as np
import pytest

from solvers.common.records import Status
from solvers.driver import run_experiment
from solvers.methods.smooth.parts.updates import broyden_update

EXACT = {"wolfe": "strong", "curvature": 1e-8, "decrease": 1e-9}
MEMBERS = [{"update": "bfgs"}, {"update": "dfp"}, {"update": "broyden", "theta": 3}, {"update": "sr1"}]


@pytest.mark.parametrize("seed", range(6))
def test_each_update_is_the_inverse_of_the_formula_for_b(seed):
    random = np.random.default_rng(seed)
    B, G = (root @ root.T + np.eye(4) for root in random.normal(size=(2, 4, 4)))
    B, s = B * 100.0 ** (-1) ** seed, random.normal(size=4)
    y, Bs = G @ s, B @ s
    w = np.sqrt(s @ Bs) * (y / (s @ y) - Bs / (s @ Bs))
    bfgs = B - np.outer(Bs, Bs) / (s @ Bs) + np.outer(y, y) / (s @ y)
    wanted = {"bfgs": bfgs, "dfp": bfgs + np.outer(w, w), "broyden": bfgs + 0.3 * np.outer(w, w)}
    for update, matrix in (wanted | {"sr1": B + np.outer(y - Bs, y - Bs) / (s @ (y - Bs))}).items():
        assert broyden_update(np.linalg.inv(B), s, y, update, 0.3) @ matrix == pytest.approx(np.eye(4), abs=1e-8)


def test_with_exact_searches_all_members_take_the_same_path():
    problem = {"minimize": "exp(x + y) + (x - z)^4 + 3y^2 + x^2 + cosh(z - 2)", "start": [1, 2, -1], "method": "bfgs"}
    runs = [run_experiment(problem | {"options": EXACT | member}) for member in MEMBERS]
    paths = np.array([[step.x for step in run.steps[:6]] for run in runs])
    assert abs(paths - paths[0]).max() < 1e-5
    loose = [run_experiment(problem | {"options": member}).steps[4].x for member in MEMBERS[:2]]
    assert abs(loose[0] - loose[1]).max() > 1e-3


@pytest.mark.parametrize("member", MEMBERS)
def test_a_quadratic_takes_n_steps(member):
    problem = {"minimize": "x^2 + 3y^2 + 7z^2 + 12w^2 + x y + z w - x", "start": [1, 2, 3, 4], "method": "bfgs"}
    result = run_experiment(problem | {"options": EXACT | member})
    assert result.ending.status is Status.CONVERGED and len(result.steps) == 4 + 1


@pytest.mark.parametrize("method", ["bfgs", "conjugate-gradient", "gradient-descent"])
@pytest.mark.parametrize("sigma", [0.4, 0.8])
def test_every_step_ends_between_goldsteins_lines(method, sigma):
    options = {"wolfe": "goldstein", "decrease": 0.2, "curvature": sigma}
    problem = {"minimize": "2(y - x^2)^2 + (1 - x)^2", "start": [-1, 2], "tolerance": 1e-4}
    result = run_experiment(problem | {"method": method, "options": options})
    assert result.ending.status is Status.CONVERGED
    for step in result.steps[:-1]:
        assert 0.2 <= (step.search.end.value - step.value) / (step.point.gradient @ step.search.s) <= sigma
