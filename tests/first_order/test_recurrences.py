"""Each method against its textbook recurrence, written out, or against SciPy's."""

import numpy as np
import pytest
from scipy.optimize import minimize, rosen, rosen_der, rosen_hess

import minorant
from benchmarks.first_order import CASES, paths
from solvers.driver import run_experiment

ROSENBROCK = "100(y - x^2)^2 + (1 - x)^2"


def points_of(**experiment):
    return np.array([step.x for step in run_experiment(experiment).steps])


@pytest.mark.parametrize("name", CASES)
def test_the_iterates_are_those_of_the_plain_recurrence(name):
    ours, plain = paths(CASES[name], 25)
    assert len(ours) == 25
    np.testing.assert_allclose(ours, plain, atol=1e-11)


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_newton_minimises_by_the_hessian(sense):
    text = ROSENBROCK if sense == "minimize" else f"-({ROSENBROCK})"
    ours = points_of(**{sense: text}, start=[-1.2, 1], method="newton")
    np.testing.assert_allclose(
        ours[1:], [x - np.linalg.solve(rosen_hess(x), rosen_der(x)) for x in ours[:-1]], atol=1e-9
    )
    assert ours[-1] == pytest.approx([1, 1])


def test_newton_does_not_call_a_maximum_a_minimum_and_damping_avoids_it():
    experiment = {"minimize": "x^4/4 - x^2", "start": [0.3], "method": "newton"}
    plain, damped = (run_experiment(experiment | {"options": {"damped": each}}).summary() for each in (False, True))
    assert plain["status"] == "stalled" and "maximum or a saddle" in plain["message"]
    assert (damped["status"], damped["value"]) == ("converged", pytest.approx(-1))


@pytest.mark.parametrize("simplex", [[[-1.2, 1], [-1, 1], [-1.2, 1.3]], "-1.2, 1\n-1 1; (-1.2, 1.3)"])
def test_nelder_and_meads_best_vertices_are_scipys(simplex):
    options = {"initial_simplex": [[-1.2, 1], [-1, 1], [-1.2, 1.3]], "return_all": True, "maxiter": 60}
    theirs = minimize(rosen, [0, 0], method="Nelder-Mead", options=options).allvecs[1:]
    ours = points_of(minimize=ROSENBROCK, method="nelder-mead", options={"simplex": simplex})
    np.testing.assert_allclose(ours[1 : len(theirs) + 1], theirs, atol=1e-9)


def test_a_simplex_of_the_wrong_size_is_refused():
    with pytest.raises(minorant.InputError, match="3 points of 2 numbers"):
        points_of(minimize=ROSENBROCK, method="nelder-mead", options={"simplex": "0, 0; 1, 1"})


def test_central_cuts_follow_the_books_formula():
    options = {"cuts": "central", "radius": 3}
    ours = points_of(minimize="|x - 1| + 2|y + 0.4|", box=[[-9, 9]] * 2, method="ellipsoid", options=options)
    x, shape = np.zeros(2), 9 * np.eye(2)
    for point in ours[:20]:
        assert point == pytest.approx(x, abs=1e-10)
        g = np.sign(x - [1, -0.4]) * [1, 2]
        towards = shape @ g / np.sqrt(g @ shape @ g)
        x, shape = x - towards / 3, 4 / 3 * (shape - 2 / 3 * np.outer(towards, towards))


def test_a_first_ball_that_misses_the_minimiser_is_not_called_converged():
    experiment = {"minimize": "|x - 5| + |y|", "box": [[-9, 9]] * 2, "method": "ellipsoid", "max_steps": 150}
    assert run_experiment(experiment | {"options": {"radius": 1}}).summary()["status"] in ("stalled", "budget")


def test_accpm_drops_cuts_and_still_proves_the_minimum():
    experiment = {"minimize": "max(x^2 + y^4, (2 - x)^2 + (2 - y)^2, 2exp(y - x))", "box": [[-1, 3]] * 2}
    run = minorant.run(experiment | {"method": "accpm", "options": {"max_cuts": 6}, "tolerance": 1e-4})
    kept = np.cumsum([1 - len(step.dropped) for step in run._result.steps])
    found = run.to_dict()
    assert kept.max() <= 6 < len(kept) and run.to_html()
    assert (found["status"], found["bound_kind"]) == ("converged", "proved")
    assert found["bound"] <= 1.9522245 <= found["value"] + 1e-7


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("gradient-descent", {"step": 0.3}),
        ("proximal-gradient", {"step": 0.3}),
        ("nesterov", {"step": 0.3}),
        ("heavy-ball", {"step": 0.5}),
        ("subgradient", {"rule": "constant", "step": 0.3, "normalize": False}),
    ],
)
def test_too_long_a_step_is_named(method, options):
    found = minorant.run({"minimize": "(x^2 + 10y^2)/2", "start": [4, 1], "method": method, "options": options})
    assert found.to_dict()["status"] == "diverged" and "overshoots" in found.to_dict()["message"] and found.to_html()
