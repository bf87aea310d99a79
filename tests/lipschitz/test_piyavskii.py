"""Piyavskii's saw, plain and lowered."""

import numpy as np
import pytest

from solvers.common.errors import InputError
from solvers.common.records import Status
from solvers.methods.lipschitz.parts.proofs.modulus import prove_modulus
from solvers.problems.published.multimodal import HANSEN_JAUMARD_LU
from tests.formula.support import function_of
from tests.lipschitz.support import TWO_SINES, envelope, run, sample


@pytest.mark.parametrize(
    ("method", "formula", "settings"),
    [
        ("piyavskii", TWO_SINES[0], {}),
        ("piyavskii", TWO_SINES[0], {"start": [3]}),
        ("piyavskii", TWO_SINES[0], {"lipschitz": "adaptive"}),
        ("piyavskii-epsilon", "sqrt(|x - 4|) + sin(5x)/4", {}),
    ],
)
def test_every_step_goes_to_the_lowest_point_of_the_saw(method, formula, settings):
    result = run(method, formula, TWO_SINES[1], tolerance=0.05, **settings)
    points, values = sample(result)
    assert result.ending.status is Status.CONVERGED
    for k, step in enumerate(result.steps):
        saw = envelope(result.steps[: k + 1], step.constant, np.vstack([step.tip.x, points])) - step.epsilon
        assert -1e-12 <= saw[0] - step.tip.value <= step.epsilon + 1e-12  # lowered cones may reach past a neighbour
        assert step.bound <= saw.min() + 1e-12
        assert not step.proved or (saw[1:] <= values + 1e-12).all()
    assert all(later.x == step.tip.x for step, later in zip(result.steps[2:], result.steps[3:], strict=False))
    assert [step.x[0] for step in result.steps[:3]][: 2 + ("start" in settings)] == [
        2.7,
        7.5,
        *settings.get("start", []),
    ]


@pytest.mark.parametrize("problem", HANSEN_JAUMARD_LU, ids=lambda problem: problem.name)
def test_published_optima_are_bracketed(problem):
    tolerance = 1e-3 * max(1, abs(problem.optimum)) * (100 if problem.optimum == 7 else 1)  # that one is very steep
    answer = run("piyavskii", *problem.experiment.values(), tolerance=tolerance).summary()
    assert (answer["status"], answer["bound_kind"]) == ("converged", "proved")
    assert answer["bound"] <= problem.optimum <= answer["value"] + 1e-9 <= answer["bound"] + tolerance + 1e-9


def test_steps_grow_as_the_root_of_the_accuracy_at_a_smooth_minimum():
    coarse, fine = (len(run("piyavskii", *TWO_SINES, tolerance=tolerance).steps) for tolerance in (1e-3, 1e-5))
    assert 7 < fine / coarse < 14


@pytest.mark.parametrize(
    ("formula", "low", "kappa"),
    [
        ("sqrt(x)", 0, lambda epsilon: 1 / (4 * epsilon)),
        ("sqrt(|x - 0.3|)", -1, lambda epsilon: 1 / (4 * epsilon)),
        ("5sqrt(|x|)", -1, lambda epsilon: 25 / (4 * epsilon)),
        ("|x|^(1/3)", -1, lambda epsilon: (2 / (3 * epsilon)) ** 2 / 3),
        ("x^(1/3)", -1, lambda epsilon: (4 / (3 * epsilon)) ** 2 / 3),  # an odd root needs κ(ε/2)
    ],
)
@pytest.mark.parametrize("epsilon", [0.1, 0.003])
def test_the_proved_pair_is_close_to_the_least(formula, low, kappa, epsilon):
    constant = prove_modulus(function_of(formula), np.array([float(low)]), np.array([2.0]), epsilon).constant(epsilon)
    assert kappa(epsilon) <= constant <= 1.1 * kappa(epsilon)


@pytest.mark.parametrize(
    "formula",
    [
        "sqrt(|sin(4x)|) cos(x)",
        "sqrt(sqrt(|x - 0.1|))",
        "asin(x) - 2x",
        "sqrt(1 - x^2)",
        "|x|^(0.5 + x^2)",
        "x^2 + floor(3x)/200",
    ],
)
def test_the_proved_pair_holds_for_every_two_points(formula):
    constant = run("piyavskii-epsilon", formula, [[-1, 1]], tolerance=0.1, max_steps=1).steps[0].constant
    near = np.add.outer([-1, 0, 0.1, np.pi / 4, 1], np.outer([-1, 1], np.geomspace(1e-12, 0.1, 60)).ravel())
    x = np.clip(np.append(np.linspace(-1, 1, 401), near), -1, 1)
    values = function_of(formula).values(x)
    assert (abs(values - values[:, None]) <= constant * abs(x - x[:, None]) + 0.05).all()


def test_a_cusp_is_handed_from_the_plain_saw_to_the_lowered_one():
    problem = "sqrt(|x - 0.3|) + sin(5x)/4", [[-1, 2]]
    plain = run("piyavskii", *problem)
    assert plain.ending.status is Status.ASSUMPTION_VIOLATED and "no Lipschitz constant" in plain.ending.message
    answer = run(plain.ending.instead, *problem).summary()
    assert (answer["status"], answer["bound_kind"]) == ("converged", "proved")
    assert answer["bound"] <= np.sin(1.5) / 4 <= answer["value"] <= answer["bound"] + 0.01


@pytest.mark.parametrize(
    ("formula", "box", "tolerance", "optimum"),
    [
        ("if(x > 0, 1/log(x), 0)", [0, 0.5], 0.4, 1 / np.log(0.5)),  # the paper's own
        ("if(x == 0, 0, -1/log(|x|))", [-0.3, 0.5], 0.3, 0),
        ("if(x > 0, x log(x), 0)", [-1, 2], 0.01, -1 / np.e),
        ("if(x <= 0, 0, sqrt(x) log2(3x))", [0, 1], 0.1, -2 / (np.e * np.sqrt(3) * np.log(2))),
        ("if(x > 0, x log(x), 0) + if(x < 1, (1 - x) log(1 - x), 0)", [0, 1], 0.01, -np.log(2)),
        ("if(x == 0, 0, x sin(1/x))", [-0.7, 1], 0.05, -0.2172336),
        ("if(x > 0, -exp(-1/x), 0)", [-0.7, 1], 0.01, -1 / np.e),
        ("if(x > 0, x^x, 1)", [0, 2], 0.01, np.exp(-1 / np.e)),
        ("x^2 + if(x < 0.3, 0, -0.008)", [-1, 1], 0.02, 0),  # a jump of less than ε
    ],
)
def test_guarded_formulas_have_a_proved_pair(formula, box, tolerance, optimum):
    result = run("piyavskii-epsilon", formula, [box], tolerance=tolerance)
    answer, step = result.summary(), result.steps[0]
    assert (answer["status"], answer["bound_kind"]) == ("converged", "proved")
    assert answer["bound"] <= optimum <= answer["value"] + 1e-7
    near = np.add.outer([0, 0.3, 1], np.outer([-1, 0, 1], np.geomspace(1e-15, 0.1, 80)).ravel())
    x = np.clip(np.append(np.linspace(*box, 301), near), *box)
    values = function_of(formula).values(x)
    assert (abs(values - values[:, None]) <= step.constant * abs(x - x[:, None]) + step.epsilon).all()


@pytest.mark.parametrize("formula", ["if(x > 0, log(x), 0)", "if(x > 0, 1/x, 0)", "if(x == 0, 0, sin(1/x))"])
def test_a_guard_does_not_hide_a_pole_or_a_jump(formula):
    answer = run("piyavskii-epsilon", formula, [[0, 1]]).summary()
    assert answer["status"] != "converged" and answer["bound"] is None


def test_a_typed_epsilon_can_be_run_however_small_f_is():
    assert run("piyavskii-epsilon", "1e-8 sqrt(|x|)", [[-1, 2]], epsilon=0.004).steps[0].epsilon == 0.004


def test_epsilon_must_be_below_the_tolerance():
    with pytest.raises(InputError, match="below the tolerance"):
        run("piyavskii-epsilon", "sqrt(|x|)", [[-1, 2]], tolerance=0.1, epsilon=0.1)


def test_a_typed_pair_is_refuted_only_if_it_is_false():
    def status(constant):
        return run("piyavskii-epsilon", "sqrt(|x|)", [[-1, 2]], tolerance=0.1, lipschitz=constant).ending.status

    assert (status(4.5), status(5.01)) == (Status.ASSUMPTION_VIOLATED, Status.CONVERGED)
