"""The reformulations of a variational inequality, on boxes and on other convex sets."""

from dataclasses import replace

import numpy as np
import pytest

from plots.pictures import scene_of
from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.methods.homotopy.examples.kinks import ONE_KINK
from solvers.methods.homotopy.parts.newton.kinks import jacobian_of, smoothed
from solvers.methods.homotopy.parts.newton.reformulation import reformulated
from solvers.verdicts import check_ending

VARIANTS = [
    ("semismooth-newton", {"form": "normal"}),
    ("semismooth-newton", {"form": "inside"}),
    ("smoothing-newton", {"form": "normal"}),
    ("smoothing-newton", {"form": "inside"}),
    ("smoothing-newton", {"form": "normal", "residual": "unsmoothed"}),
]


def monotone(seed, **more):
    random = np.random.default_rng(seed)
    B, q = random.normal(size=(3, 3)), 3 * random.normal(size=3)
    M = np.eye(3) + B - B.T + B @ B.T / 3
    return M, q, {"complementarity": ["M x + q"], "constants": {"M": M, "q": q}, **more}


@pytest.mark.parametrize(("method", "options"), [*VARIANTS, ("smoothing-newton", {"residual": "unsmoothed"})])
@pytest.mark.parametrize("seed", range(2))
def test_each_variant_solves_a_monotone_problem(method, options, seed):
    M, q, experiment = monotone(seed, **({"box": [[-1, 1]]} if seed else {}))
    found = run_experiment(experiment | {"method": method, "options": options}).summary()
    x = np.array(found["x"])
    assert found["status"] == "converged"
    assert x == pytest.approx(np.clip(x - M @ x - q, *((-1, 1) if seed else (0, None))), abs=1e-8)


@pytest.mark.parametrize(("method", "options"), VARIANTS)
def test_f_is_asked_only_inside_the_set(method, options):
    experiment = {"complementarity": ["x^1.5 + y - 2", "y^1.5 - x + 3"], "start": [2, -0.5], "method": method}
    assert run_experiment(experiment).ending.status == "undefined"
    result = run_experiment(experiment | {"options": options})
    assert result.ending.status == "converged" and result.steps[-1].x == pytest.approx([2 ** (2 / 3), 0], abs=1e-8)
    if options["form"] == "normal":
        assert result.steps[-1].z == pytest.approx(result.steps[-1].x - result.problem.residual(result.steps[-1].x))
    assert scene_of(result).panels


def test_the_step_has_the_smoothed_slope_and_the_true_height():
    result = run_experiment(ONE_KINK | {"method": "smoothing-newton", "options": {"residual": "unsmoothed"}})
    for before, step in zip(result.steps, result.steps[1:], strict=False):
        slope = jacobian_of(smoothed(result.problem), np.append(before.x, before.epsilon))[0, 0]
        assert step.move.aim == pytest.approx(before.x - result.problem.residual(before.x) / slope)
    assert result.ending.status == "converged"


@pytest.mark.parametrize("form", ["min", "normal", "inside"])
@pytest.mark.parametrize("seed", range(2))
def test_on_a_ball_and_on_a_simplex_no_point_lies_downhill(form, seed):
    M, q, experiment = monotone(seed, method="semismooth-newton", options={"form": form})
    ball = run_experiment(experiment | {"subject_to": ["norm(x) <= 0.5"], "box": [[-2, 2]], "start": [1]})
    x = ball.steps[-1].x
    assert ball.ending.status == "converged" and np.linalg.norm(x) <= 0.5 + 1e-9
    assert (M @ x + q) @ x == pytest.approx(-0.5 * np.linalg.norm(M @ x + q), abs=1e-8)
    simplex = run_experiment(experiment | {"subject_to": ["sum(x) = 1"]})
    x = simplex.steps[-1].x
    assert simplex.ending.status == "converged" and x.sum() == pytest.approx(1) and x.min() >= -1e-9
    assert (M @ x + q) @ x == pytest.approx((M @ x + q).min(), abs=1e-8)

    phi, z = reformulated(ball.problem, form), np.array([0.9, -0.4, 0.3])
    differences = np.column_stack([(phi.values(z + h) - phi.values(z - h)) / 2e-6 for h in 1e-6 * np.eye(3)])
    assert phi.jacobian(z) == pytest.approx(differences, abs=1e-6)
    wrong = replace(simplex, steps=[replace(simplex.steps[-1], x=np.ones(3) / 3)])
    assert check_ending(wrong).ending.status == "stalled"


@pytest.mark.parametrize(
    ("functions", "constraints", "status", "x"),
    [
        (["x - 3"], ["x^2 <= 4"], "converged", [2]),
        (["1e7(x - 3)", "1e7(y - 4)"], ["x^2 + y^2 <= 1"], "converged", [0.6, 0.8]),
        (["x - 3000", "y - 4000"], ["1e-9(x^2 + y^2) <= 1e-3"], "converged", [600, 800]),
        (["x", "y"], ["x + y <= -1"], "stalled", None),
    ],
)
def test_a_set_with_constraints_is_solved_by_default_and_drawn(functions, constraints, status, x):
    result = run_experiment({"complementarity": functions, "subject_to": constraints})
    assert (result.ending.status, result.summary()["x"]) == (status, x and pytest.approx(x))
    assert scene_of(result).panels


@pytest.mark.parametrize(
    ("constraint", "words"), [("x y >= 1", "not proved convex"), ("|x - 1| + y <= 1", "each piece")]
)
def test_a_set_that_cannot_be_projected_on_is_refused(constraint, words):
    with pytest.raises(InputError, match=words):
        run_experiment({"complementarity": ["x", "y"], "subject_to": [constraint]})
