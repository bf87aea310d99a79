"""Each theorem holds at every step, on seeded random problems, against a minimiser that SciPy finds."""

import numpy as np
import pytest
from scipy.optimize import linprog, minimize

from plots.pictures import scene_of
from plots.smooth.fixed import guaranteed
from solvers.driver import run_experiment
from solvers.methods.proximal.parts import guarantees
from solvers.methods.subgradient.parts.guarantee import (
    guaranteed_by_entropy,
    guaranteed_errors,
    guaranteed_in_the_mean,
)

each_seed = pytest.mark.parametrize("seed", range(3))
LOSSES = {
    "norm(A x - b)^2/2": lambda r: (r @ r / 2, r),
    "sum(log(1 + exp(A x - b)) + log(1 + exp(b - A x)))": lambda r: (
        (np.logaddexp(0, r) * 2 - r).sum(),
        np.tanh(r / 2),
    ),
}


def drawn(seed, rows=9, size=4):
    random = np.random.default_rng(seed)
    matrix, b = random.normal(size=(rows, size)) * 0.5 ** np.arange(size), 2 * random.normal(size=rows)
    return matrix, b, {"constants": {"A": matrix, "b": b}, "start": 2 * random.normal(size=size), "max_steps": 40}


def composite(seed, loss, weight):
    """And its minimiser, found with x as the difference of two parts that are at least 0."""
    matrix, b, experiment = drawn(seed)

    def f(parts):
        value, slope = LOSSES[loss](matrix @ (parts[:4] - parts[4:]) - b)
        return value + weight * parts.sum(), np.append(slope @ matrix, -slope @ matrix) + weight

    found = minimize(f, np.zeros(8), jac=True, bounds=[(0, None)] * 8, options={"ftol": 0, "gtol": 1e-11}).x
    return experiment | {"minimize": loss + f" + {weight} norm(x, 1)" * bool(weight)}, found[:4] - found[4:]


def assert_kept(result, minimiser, promise, values=None):
    errors = np.array(values or [step.value for step in result.steps]) - result.problem.objective.value(minimiser)
    assert np.isfinite(promise[1:]).all() and len(promise) > 3
    assert (errors[1:] <= promise[1:] * (1 + 1e-6) + 1e-9).all()
    assert (errors[1:] / promise[1:]).max() > 1e-3, "it is so loose that it says nothing"


@each_seed
@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize(
    ("method", "options", "weight", "theorem"),
    [
        ("proximal-gradient", {}, 0.5, guarantees.of_proximal_gradient),
        ("proximal-gradient", {"accelerate": True}, 0.5, guarantees.of_proximal_gradient),
        ("nesterov", {}, 0, guarantees.of_nesterov),
        ("proximal-point", {"step": 0.3}, 0.5, guarantees.of_proximal_point),
        ("gradient-descent", {"step": 0.04}, 0, lambda result, x: guaranteed(result.steps, x)),
    ],
)
def test_the_error_keeps_within_its_guarantee(method, options, weight, theorem, loss, seed):
    experiment, minimiser = composite(seed, loss, weight)
    steps = {"max_steps": 8} if method == "proximal-point" else {}
    result = run_experiment(experiment | {"method": method, "options": options} | steps)
    assert_kept(result, minimiser, theorem(result, minimiser))


@each_seed
@pytest.mark.parametrize("options", [{}, {"step": 0.05, "momentum": 0.8}])
def test_the_heavy_ball_on_a_quadratic(options, seed):
    experiment, minimiser = composite(seed, next(iter(LOSSES)), 0)
    result = run_experiment(experiment | {"method": "heavy-ball", "options": options})
    assert_kept(result, minimiser, guarantees.of_heavy_ball(result, minimiser))


@each_seed
@pytest.mark.parametrize(("loss", "rho"), list(zip(LOSSES, [0.3, 4], strict=True)))
def test_the_moves_of_admm_shrink_as_promised(loss, rho, seed):
    experiment, minimiser = composite(seed, loss, 0.5)
    result = run_experiment(experiment | {"method": "admm", "options": {"rho": rho}, "max_steps": 12})
    moves = np.array([np.hypot(step.turn.disagreement, step.turn.change) for step in result.steps if step.turn])
    assert (np.diff(moves[1:]) <= 1e-8).all()
    assert (moves[1:] <= guarantees.of_admm(result, minimiser)[1 : len(moves)]).all()


@each_seed
@pytest.mark.parametrize(
    "region",
    [
        {"box": [[-0.5, 0.5]]},
        {"subject_to": ["sum(x) = 2", "x >= 0"]},
        {"subject_to": ["norm(x, 1) <= 1"]},
        {"subject_to": ["x'x <= 0.25"]},
        {"subject_to": ["sum(x) <= 0.3", "x1 - x2 <= 0.2"], "box": [[-1, 1]]},
    ],
)
def test_frank_and_wolfes_bound_is_proved_and_its_error_keeps_within_the_guarantee(region, seed):
    experiment = drawn(seed)[2] | region | {"minimize": "norm(A x - b)^2/2", "start": [0.1]}
    accurate = run_experiment(experiment | {"method": "admm", "max_steps": 2000, "tolerance": 1e-9}).summary()
    result = run_experiment(experiment | {"method": "frank-wolfe", "max_steps": 20})
    assert accurate["status"] == "converged" and result.summary()["bound_kind"] == "proved"
    assert all(result.problem.is_feasible(step.x) and step.bound <= accurate["value"] + 1e-12 for step in result.steps)
    errors = np.array([step.value for step in result.steps]) - accurate["value"]
    assert (errors[1:] <= guarantees.of_frank_wolfe(result)[1:] + 1e-9).all()
    assert result.steps[-1].bound > accurate["value"] - 1


@each_seed
@pytest.mark.parametrize(("total", "options"), [(1, {}), (3, {"decay": "1/sqrt(k)"}), (3, {"rule": "halving"})])
def test_mirror_descent(total, options, seed):
    matrix = np.random.default_rng(seed).normal(size=(6, 30))
    found = linprog(
        np.eye(31)[-1],
        np.c_[matrix, -np.ones(6)],
        np.zeros(6),
        [[1] * 30 + [0]],
        [total],
        [(0, None)] * 30 + [(None, None)],
    )
    experiment = {"minimize": "max(A x)", "constants": {"A": matrix}, "subject_to": [f"sum(x) = {total}"]}
    result = run_experiment(
        experiment | {"box": [[0, total]], "method": "mirror-descent", "options": options, "max_steps": 60}
    )
    best = np.minimum.accumulate([step.value for step in result.steps]).tolist()
    assert_kept(result, found.x[:-1], guaranteed_by_entropy(result.steps), best)
    assert all(step.x.sum() == pytest.approx(total) for step in result.steps)


@each_seed
def test_steps_that_are_not_normalised(seed):
    experiment, minimiser = composite(seed, next(iter(LOSSES)), 0.5)
    result = run_experiment(experiment | {"method": "subgradient", "options": {"normalize": False, "step": 0.05}})
    best = np.minimum.accumulate([step.value for step in result.steps]).tolist()
    assert_kept(result, minimiser, guaranteed_errors(result.steps, minimiser), best)


@pytest.mark.parametrize("options", [{"batch": 2}, {"noise": 2}])
def test_stochastic_steps_are_right_on_average_and_keep_their_guarantee_in_the_mean(options):
    experiment, minimiser = composite(0, next(iter(LOSSES)), 0.5)
    experiment |= {"method": "stochastic-subgradient", "options": options | {"step": 0.03}, "box": [[-20, 20]]}
    results = [run_experiment(experiment | {"seed": seed, "max_steps": 30}) for seed in range(20)]
    f, runs = results[0].problem.objective, [each.steps for each in results]
    mean = np.mean([[f.value(step.average) for step in run] for run in runs], axis=0).tolist()
    assert_kept(results[0], minimiser, guaranteed_in_the_mean(runs, minimiser), mean)
    errors = np.array([step.slope - f.subgradient(step.x) for run in runs for step in run])
    assert (abs(errors.mean(axis=0)) < 4 * errors.std(axis=0) / len(errors) ** 0.5).all()


def promises(**experiment):
    panels = scene_of(run_experiment(experiment | {"max_steps": 20})).panels
    return {layer.name for panel in panels for layer in panel.layers if "guarantee" in layer.name and layer.marks}


def test_a_chart_promises_only_what_was_established():
    experiment = {"minimize": "x^2 + 4y^2 + |x - 1|", "start": [3, 1], "method": "proximal-gradient"}
    assert promises(**experiment) == {"guarantee ∝ 1/k"}
    assert promises(**experiment, options={"step": 0.22}) == set()  # above 1/L, though it converges
    assert promises(**experiment | {"minimize": "x^2 + y^2 + sin(2x)", "optimum": -0.6619}) <= {
        "guarantee ∝ 1/k, if f is convex"
    }


@pytest.mark.parametrize("k", [3, 10])
@pytest.mark.parametrize(("method", "options"), [("nesterov", {}), ("proximal-gradient", {"accelerate": True})])
def test_on_nesterovs_worst_function_the_error_is_above_the_lower_bound(k, method, options):
    n = 2 * k + 1
    matrix, b = (2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)) / 4, np.eye(n)[0] / 4
    experiment = {"minimize": "x'A x/2 - b'x", "constants": {"A": matrix, "b": b}, "start": [0], "max_steps": k + 1}
    result = run_experiment(experiment | {"method": method, "options": options | {"step": 1}})
    minimiser = np.linalg.solve(matrix, b)
    limit = guarantees.of_any_method(result, minimiser)[k]
    assert limit <= result.steps[k].value + b @ minimiser / 2 <= 4 * limit
    drawn = [layer for panel in scene_of(result).panels for layer in panel.layers if "promise less" in layer.name]
    assert drawn[0].marks[-1].points[-1] == pytest.approx([k, limit])
