"""Errors in both variables, constraints, and the other models and steps."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import least_squares, linprog, minimize

from plots.pictures import scene_of
from solvers.common.errors import InputError
from solvers.common.records import Status
from solvers.driver import run_experiment
from solvers.methods.fitting.dogleg import dogleg_step
from solvers.methods.fitting.examples import EXAMPLES, LASSO, POOR_MODEL
from solvers.methods.fitting.fletcher_xu import secant_error
from solvers.methods.fitting.levenberg_marquardt import exact_path, more_sorensen
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel
from solvers.methods.fitting.structured_quasi_newton import factorized_update, gill_murray_update, row_updates
from solvers.problems.tables.sets import SETS
from solvers.verdicts.descent import DescentSearch

LINE = {"fit": "a + b*t", "data": {"t": [0, 1, 2, 3], "y": [0, 1, 1, 3]}}
TIGHT = {"xtol": 1e-14, "ftol": 1e-14, "gtol": 1e-14}
VARIANTS = [
    *((name, {"hessian": "newton"}) for name in ("levenberg-marquardt", "dogleg", "steihaug")),
    *(
        ("dogleg", {"path": path, "hessian": kind})
        for path in ("double", "plane")
        for kind in ("gauss-newton", "newton")
    ),
    *(
        ("structured-quasi-newton", {"correction": each})
        for each in ("gill-murray", "factorized-bfgs", "factorized-dfp", "factorized-broyden", "brown-dennis")
    ),
    *(("fletcher-xu", {"switch": each}) for each in ("al-baali-fletcher", "never")),
    ("fletcher-xu", {"secant": "plain"}),
]


def solved(experiment):
    found = run_experiment(experiment).summary()
    assert found["status"] == "converged", found["message"]
    return found


def decay(seed, noise=0.1):
    random, t = np.random.default_rng(seed), np.linspace(0, 4, 12)
    y = 3 * np.exp(-0.8 * t) + 1 + noise * random.normal(size=12)
    t = t + noise * random.normal(size=12)
    return t, y, {"fit": "a*exp(-b*t) + c", "data": {"t": t.tolist(), "y": y.tolist()}, "start": [2, 0.5, 0.5]}


def test_errors_in_both_variables_steepen_the_line():
    assert solved(LINE)["x"][1] == pytest.approx(0.9)
    assert solved(LINE | {"norm": "orthogonal"})["x"][1] == pytest.approx(0.9726, abs=5e-5)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_an_orthogonal_plane_is_that_of_the_least_singular_value(unit):
    rows = unit * (np.random.default_rng(0).normal(size=(20, 3)) @ [[2, 0, 1], [0, 2, 1], [0, 0, 0.4]] + 5)
    found = solved(
        {"fit": "a*u + b*v + c", "data": dict(zip("uvy", rows.T.tolist(), strict=True)), "norm": "orthogonal"}
    )
    assert found["value"] == pytest.approx(np.linalg.svd(rows - rows.mean(axis=0))[1][-1] ** 2, rel=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_an_orthogonal_curve_agrees_with_a_search_over_every_tau(seed):
    t, y, experiment = decay(seed)
    whole = least_squares(
        lambda u: np.append(u[0] * np.exp(-u[1] * u[3:]) + u[2] - y, u[3:] - t), [3, 0.8, 1, *t], "3-point", **TIGHT
    )
    errors = np.sqrt(2 * whole.cost / 9 * np.linalg.inv(whole.jac.T @ whole.jac).diagonal()[:3])
    found = solved(experiment | {"norm": "orthogonal"})
    assert found["value"] == pytest.approx(2 * whole.cost, rel=1e-8)
    assert found["x"] == pytest.approx(whole.x[:3], rel=1e-5)
    assert found["standard_errors"] == pytest.approx(errors, rel=1e-4)


def test_a_foot_may_be_on_another_branch_or_at_a_corner():
    def distances(model, t, y):
        experiment = {"fit": model, "data": {"t": t, "y": y}, "norm": "orthogonal", "start": [1], "max_steps": 1}
        return run_experiment(experiment).problem.objective.residuals([1.0])

    assert distances("a*t^2", [0, 0], [4, -1]) == pytest.approx([-(3.75**0.5), 1])
    assert distances("a*|t|", [0.3, 0], [-1, 2]) == pytest.approx([1.09**0.5, -(2**0.5)], rel=1e-6)


def test_the_residuals_are_drawn_at_right_angles_to_the_line():
    result = run_experiment(LINE | {"norm": "orthogonal"})
    panel = scene_of(result).panels[0]
    points = next(layer for layer in panel.layers if layer.name == "residuals").marks[-1].points
    sticks = points[1::3] - points[::3]
    assert panel.true_angles and sticks @ [1, result.steps[-1].x[1]] == pytest.approx(np.zeros(4), abs=1e-12)
    assert np.square(sticks).sum() == pytest.approx(result.steps[-1].value)


@pytest.mark.parametrize("unit", [1e-7, 1, 1e9])
def test_a_linear_fit_with_a_linear_constraint_takes_one_step(unit):
    data = {"t": [0, 1, 2, 3], "y": [0, unit, unit, 3 * unit]}
    result = run_experiment({"fit": "a + b*t", "data": data, "subject_to": [f"b <= {0.45 * unit}"], "start": [0, 0]})
    assert result.ending.status is Status.CONVERGED and len(result.steps) == 2
    assert result.summary()["x"] == pytest.approx([0.575 * unit, 0.45 * unit], rel=1e-9)
    assert result.steps[-1].multipliers == pytest.approx([4.5 * unit])  # f = f₀ + 5(b − 0.9)²


@pytest.mark.parametrize("seed", range(4))
def test_curved_constraints_agree_with_slsqp(seed):
    t, y, experiment = decay(seed)
    sides = [{"type": "eq", "fun": lambda x: x[0] + x[2] - 3.5}, {"type": "ineq", "fun": lambda x: 1.5 - x[0] * x[1]}]
    best = minimize(
        lambda x: np.square(x[0] * np.exp(-x[1] * t) + x[2] - y).sum(), [2, 0.5, 1.5], constraints=sides, tol=1e-13
    )
    found = solved(experiment | {"subject_to": ["a + c = 3.5", "a*b <= 1.5"]})
    assert found["value"] == pytest.approx(best.fun, rel=1e-7)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("shift", "unit", "factor"), [(2000, 1, 1e-8), (0, 1e6, 1e8), (1.7e9, 1e3, 1)])
def test_a_constrained_parabola_in_awkward_units_is_right(seed, shift, unit, factor):
    u = np.linspace(-2, 2, 9)
    y = u**2 + np.random.default_rng(seed).normal(0, 0.3, 9)
    data = {"t": (shift + unit * u).tolist(), "y": (factor * y).tolist()}
    experiment = {"fit": "a + b*t + c*t^2", "data": data, "subject_to": [f"c <= {0.5 * factor / unit**2!r}"]}
    best = np.linalg.lstsq(np.vander(u, 2), y - 0.5 * u**2)[1][0]
    assert solved(experiment)["value"] / factor**2 == pytest.approx(best, rel=1e-3 if shift > 1e6 else 1e-6)


def test_a_constrained_fit_that_rounding_spoils_says_what_to_type():
    u = np.linspace(-2, 2, 9)
    data = {"t": (1.7e9 + 100 * u).tolist(), "y": (u**3 + np.cos(9 * u)).tolist()}
    ending = run_experiment({"fit": "a + b*t + c*t^2 + d*t^3", "data": data, "subject_to": ["d >= 0"]}).ending
    assert ending.status is Status.STALLED and "in place of t" in ending.message


@pytest.mark.parametrize("shift", [0, -50, -1.7e9, 1.7e9])
def test_a_guessed_start_is_inside_the_models_domain(shift):
    t = np.arange(6.0)
    y = 2 * np.sqrt(t + 0.7) + 0.05 * np.cos(5 * t)
    best = least_squares(lambda x: x[0] * np.sqrt(t + x[1]) - y, [2, 0.7])
    found = solved({"fit": "a*sqrt(t + b)", "data": {"t": (t + shift).tolist(), "y": y.tolist()}})
    assert found["value"] == pytest.approx(2 * best.cost, rel=1e-3)


def test_a_row_may_lie_beyond_the_end_of_the_curve():
    t, y = np.array([-0.3, 0, 1, 2, 3, 4]), np.array([-0.2, 0.5, 2, 2.9, 3.4, 4.1])
    roots = least_squares(  # the foot of a row is (s² − b, a·s), for some s ≥ 0
        lambda u: np.append(u[0] * u[2:] - y, u[2:] ** 2 - u[1] - t),
        [2, 0, *np.sqrt(t + 0.5)],
        bounds=([-9, -9, *0 * t], 99),
        **TIGHT,
    )
    found = solved({"fit": "a*sqrt(t + b)", "data": {"t": t.tolist(), "y": y.tolist()}, "norm": "orthogonal"})
    assert found["value"] == pytest.approx(2 * roots.cost, rel=1e-6) and found["x"][1] < 0.3


def test_a_constraint_settles_what_the_data_leave_open():
    found = solved(LINE | {"fit": "a + c + b*t", "subject_to": ["c = 2"]})
    assert found["x"] == pytest.approx([-2.1, 0.9, 2], abs=1e-6)


def test_constraints_combine_with_other_misfits():
    A = np.array([[1, 0], [1, 1], [1, 2], [1, 3]])
    rows = np.block([[A, -np.eye(4)], [-A, -np.eye(4)]])
    best = linprog(
        [0, 0, 1, 1, 1, 1], rows, [0, 1, 1, 3, 0, -1, -1, -3], bounds=[(None, None), (None, 0.45)] + [(0, None)] * 4
    )
    held = LINE | {"subject_to": ["b <= 0.45"]}
    assert solved(held | {"norm": "l1"})["value"] == pytest.approx(best.fun, rel=1e-5)
    assert solved(held | {"penalty": "|a|"})["x"] == pytest.approx([0.45, 0.45], abs=1e-3)
    assert solved(held | {"norm": "orthogonal"})["value"] == pytest.approx(1.7125 / (1 + 0.45**2))
    parted = {"fit": "b*t", "data": {"t": [-1, 1], "y": [0, 1]}, "norm": "logistic", "subject_to": ["b <= 2"]}
    assert solved(parted)["x"] == pytest.approx([2])


def test_constraints_that_conflict_are_called_infeasible():
    assert run_experiment(LINE | {"subject_to": ["b <= 0", "b >= 1"]}).ending.status is Status.INFEASIBLE


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"subject_to": ["t <= 1"]}, "'t' is a column"),
        ({"subject_to": ["b <= k"]}, "'k', which is no parameter"),
        ({"subject_to": ["b <= 1"], "method": "dogleg"}, "constrained-gauss-newton can take it"),
        ({"subject_to": ["b^2 <= 1"], "norm": "l1", "method": "sequential-lp"}, "only linear constraints"),
        ({"subject_to": ["b <= 1"], "penalty": "|b|", "method": "proximal-newton"}, "takes no constraints"),
        ({"norm": "orthogonal", "method": "variable-projection"}, "distances are not"),
        ({"norm": "l1", "method": "newton"}, "sum of errors has kinks"),
        ({"method": "lasso-path"}, "a penalty such as"),
        ({"norm": "orthogonal", "fit": "a"}, "this model has none"),
    ],
)
def test_what_cannot_be_combined_is_refused_by_name(keys, cause):
    with pytest.raises(InputError, match=cause):
        run_experiment(LINE | keys)


@pytest.mark.parametrize(("method", "options"), VARIANTS, ids=str)
def test_every_variant_agrees_with_scipy(method, options):
    t, y, experiment = decay(5, 0.3)
    best = least_squares(lambda x: x[0] * np.exp(-x[1] * t) + x[2] - y, experiment["start"], **TIGHT)
    assert solved(experiment | {"method": method, "options": options})["value"] == pytest.approx(
        2 * best.cost, rel=1e-9
    )
    large = run_experiment(POOR_MODEL | {"method": method, "options": options})
    assert large.summary()["value"] == pytest.approx(30.5485282)
    assert len(large.steps) < 40 or {"gauss-newton", "al-baali-fletcher"} & {*options.values()}  # these end linearly


def test_newtons_model_has_the_hessian_of_f():
    result = run_experiment(SETS["puromycin"].fit | {"options": {"hessian": "newton"}, "method": "dogleg"})
    step, f = result.steps[0], result.problem.objective
    model = step.proposal.model
    axes = model.axes * model.scale[:, None]
    assert 2 * axes * model.curvatures @ axes.T == pytest.approx(super(type(f), f).hessian(step.x), rel=1e-6)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("path", ["single", "double", "plane"])
def test_each_path_leads_outwards_and_down_and_no_step_beats_the_exact_one(seed, path):
    random = np.random.default_rng(seed)
    curvatures = np.exp(2 * random.normal(size=4)) * [1, 1, 1, (-1) ** seed]
    model, radius = QuadraticModel(np.ones(4), np.eye(4), random.normal(size=4), curvatures), random.uniform(0.1, 4)
    step = dogleg_step(model, radius, path)
    for route in (step.route, exact_path(model, radius)):
        points = np.vstack([np.linspace(a, b, 4) for a, b in pairwise(route)])
        assert np.diff(np.linalg.norm(points, axis=1)).min() > -1e-9
        assert np.diff([model.decrease(z) for z in points]).min() > -1e-9
    downhill = max(model.decrease(-t * model.g / np.linalg.norm(model.g)) for t in np.linspace(0, radius, 200))
    assert np.linalg.norm(step.z) <= radius * (1 + 1e-8)
    assert model.decrease(step.z) <= model.decrease(more_sorensen(model, radius).z) * (1 + 1e-8)
    assert model.decrease(step.z) >= downhill * (1 - 1e-8) or (seed % 2 and path != "plane")


def test_the_corrections_are_the_bfgs_and_dfp_updates():
    random = np.random.default_rng(0)
    V, s = random.normal(size=(7, 3)), random.normal(size=3)
    y, W = s * [1, 2, 5], V.T @ V
    bfgs = W + np.outer(y, y) / (s @ y) - np.outer(W @ s, W @ s) / (s @ W @ s)
    turn = np.eye(3) - np.outer(y, s) / (s @ y)
    dfp = turn @ W @ turn.T + np.outer(y, y) / (s @ y)
    for theta in (0, 0.3, 1):
        new = factorized_update(V, s, y, theta)
        assert new.T @ new == pytest.approx((1 - theta) * bfgs + theta * dfp)
        assert secant_error(new, s, y) < 1e-6 < secant_error(V, s, y)
    assert W + gill_murray_update(np.zeros((3, 3)), V, s, y) == pytest.approx(bfgs)


def test_brown_and_dennis_keep_a_symmetric_secant_hessian_for_each_row():
    random = np.random.default_rng(0)
    s, changes = random.normal(size=3), random.normal(size=(5, 3))
    new = row_updates(np.tile(np.eye(3), (5, 1, 1)), s, changes, np.array([1, 10, 0.1]))
    assert new @ s == pytest.approx(changes) and new == pytest.approx(new.transpose(0, 2, 1))


def test_the_examples_of_the_switch_and_the_secant_say_what_happens():
    def steps(title, **options):
        experiment = next(each.experiment for each in EXAMPLES if each.title == title)
        return run_experiment(experiment | {"options": experiment["options"] | options}).steps

    slow = steps("Failure: a switch that ends slowly")
    assert len(slow) > 100 and len(steps("Failure: a switch that ends slowly", switch="decrease")) < 20
    assert sum(step.proposal.model.name == "BFGS" for step in slow[-41:-1]) < 20
    plain = "Plain BFGS on a fit"
    assert len(steps(plain, switch="decrease")) < len(steps(plain)) <= len(steps(plain, secant="structured"))
    assert steps("Three legs")[1].value < steps("Three legs", path="single")[1].value


@pytest.mark.parametrize("unit", [1e-3, 1, 1e7])
def test_newton_takes_a_fit_with_its_full_hessian(unit):
    experiment = POOR_MODEL | {"start": [5.5 * unit, -0.35], "method": "newton"}
    experiment["data"] = POOR_MODEL["data"] | {"y": [unit * y for y in POOR_MODEL["data"]["y"]]}
    result = run_experiment(experiment)
    f, x = result.problem.objective, result.steps[0].x
    assert result.problem.hessian(x) == pytest.approx(super(type(f), f).hessian(x), rel=1e-6)
    assert result.ending.status is Status.CONVERGED and len(result.steps) < 9
    assert result.summary()["value"] == pytest.approx(30.5485282 * unit**2)


def test_the_lassos_path_leads_through_the_best_fits_to_the_one_typed():
    result = run_experiment(LASSO | {"constants": {"lambda": 5}, "method": "lasso-path"})
    assert result.ending.status is Status.CONVERGED and not result.steps[0].x[1:].any()
    for step in result.steps[1:]:
        best = solved(LASSO | {"constants": {"lambda": 5 * step.multiple}})
        assert step.x == pytest.approx(best["x"], abs=1e-6)
    assert result.summary()["x"] == pytest.approx(best["x"]) and all(best["x"])


def test_proximal_point_takes_a_fit():
    assert solved(LINE | {"method": "proximal-point", "options": {"step": 10}})["x"] == pytest.approx(
        [-0.1, 0.9], abs=1e-5
    )


@pytest.mark.parametrize("norm", ["l1", "hinge"])
def test_the_check_follows_a_narrow_valley_of_a_norm_with_kinks(norm):
    random, t = np.random.default_rng(1), np.linspace(0, 1, 30)
    y = np.sin(7 * t) + random.standard_cauchy(30) / 5
    data = {"t": (t + 3).tolist(), "y": (y if norm == "l1" else np.sign(y)).tolist()}
    experiment = {"fit": "a + b*t + c*t^2 + d*t^3", "data": data, "norm": norm}
    problem = run_experiment(experiment | {"max_steps": 1}).problem
    search = DescentSearch(problem, problem.start)
    move = search._by_linear_program(problem.objective, problem.start) * search.units
    assert problem.objective.value(problem.start + move) == pytest.approx(solved(experiment)["value"], rel=1e-5)


def test_a_constraint_with_a_corner_gets_a_method_for_kinks():
    found = run_experiment(LINE | {"subject_to": ["|a| + |b| <= 0.5"]}).to_dict()
    assert found["status"] == "converged" and found["x"] == pytest.approx([0, 0.5], abs=1e-4)
    assert run_experiment(LINE | {"subject_to": ["|a| >= 1"]}).to_dict()["status"] == "converged"


@pytest.mark.parametrize(
    "experiment",
    [
        {"fit": "a + b*t", "data": {"t": [-1, 1, -1, 1], "y": [-3, -3, 3, 3]}, "norm": "orthogonal"},
        {"fit": "a", "data": {"y": [-3, 3]}, "loss": "log(1 + r^2)"},
    ],
)
def test_a_start_at_0_that_is_no_minimum_of_the_misfit_has_not_converged(experiment):
    found = run_experiment(experiment).to_dict()
    assert found["status"] == "stalled" and "still falls" in found["message"]
