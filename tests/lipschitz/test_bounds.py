"""No proved bound is above a value of f, and every ending says what was shown."""

import json
from itertools import product

import numpy as np
import pytest
from hypothesis import given

from plots.delivery.payload import to_json
from plots.pictures import scene_of
from solvers.choice import Unsuited
from solvers.common.records import Status
from solvers.driver import run_experiment
from solvers.methods.lipschitz.parts.lipschitz_constant import TooSteep
from solvers.registry import METHODS
from tests.formula.support import ALL_FORMS, SMOOTH_FORMS, generators, quick, random_formula
from tests.lipschitz.support import BOUNDING, CONES, EGG_BOX, EVERY_METHOD, TWO_SINES, WELL, run, sample


@pytest.mark.parametrize("method", BOUNDING)
def test_no_proved_bound_is_above_a_sampled_value(method):
    proved = []

    @quick(16)
    @given(generators)
    def check(generator):
        size = 1 if method.startswith("piyavskii") else generator.integers(1, 3)
        leaves = ("x", "x", "(x - 0.3)", "2.5") if size == 1 else ("x", "y", "(x - y)", "0.3")
        formula = random_formula(generator, SMOOTH_FORMS if method == "parabolas" else ALL_FORMS, leaves, depth=2)
        low = np.round(generator.uniform(-1, 1, size), 1)
        box = np.column_stack([low, low + generator.uniform(0.3, 2, size)]).tolist()
        result = run(method, f"{formula} + sin(4x)", box, max_steps=40)
        if bounds := [step.bound for step in result.steps if step.proved]:
            proved.append(formula)
            assert max(bounds) <= min(np.nanmin(sample(result)[1]), result.steps[-1].best), (formula, box)

    check()
    assert len(proved) >= 5


@pytest.mark.parametrize("method", BOUNDING)
def test_a_proved_bound_allows_for_rounding(method):
    """Adding and removing 10⁸ rounds this x to multiples of 1.5×10⁻⁸, upwards at the low end of the box."""
    low = 0.100000005
    assert (low + 1e8) - 1e8 > low
    result = run(method, "(x + 1e8) - 1e8", [[low, 1]], tolerance=1e-12, max_steps=20)
    assert result.ending.status in (Status.STALLED, Status.BUDGET)
    assert all(step.bound <= low for step in result.steps if step.proved)


@pytest.mark.parametrize("method", CONES)
def test_a_typed_constant_is_assumed_and_a_steep_chord_refutes_it(method):
    assert run(method, *TWO_SINES, lipschitz=5, tolerance=0.05).summary()["bound_kind"] == "assumed"
    result = run(method, *TWO_SINES, lipschitz=0.5)
    assert isinstance(result.ending, TooSteep) and result.summary()["bound"] is None
    (x, value), (y, other_value) = result.ending.first, result.ending.second
    assert abs(value - other_value) > 0.5 * abs(x - y)[0]


@pytest.mark.parametrize("method", [*CONES, "outer-approximation-local"])
def test_an_adaptive_constant_is_the_least_power_that_clears_the_steepest_chord(method):
    result = run(
        method, "5" + TWO_SINES[0], TWO_SINES[1], lipschitz="adaptive", growth=1.5, tolerance=0.1, max_steps=30
    )
    x = np.concatenate([np.ravel(getattr(step, "points", step.x)) for step in result.steps])
    values, last = result.problem.objective.values(x), result.steps[-1]
    rises, runs = abs(values - values[:, None]) - getattr(last, "epsilon", 0), abs(x - x[:, None])
    steepest = (rises[runs > 0] / runs[runs > 0]).max()
    assert last.constant == pytest.approx(1.5 ** np.ceil(np.log(1.5 * steepest) / np.log(1.5)))


@pytest.mark.parametrize("method", [*BOUNDING, "outer-approximation-local"])
@pytest.mark.parametrize("max_steps", [1, 3])
def test_a_constant_that_is_too_small_is_reported_when_the_budget_ends_the_run(method, max_steps):
    """The well is 17 steep and curves down by 134; the first values see nothing of it."""
    name, small, large = ("curvature", 20, 140) if method == "parabolas" else ("lipschitz", 5, 18)
    refuted, trusted = (run(method, *WELL, max_steps=max_steps, **{name: each}) for each in (small, large))
    assert (refuted.ending.status, refuted.summary()["bound"]) == (Status.ASSUMPTION_VIOLATED, None)
    assert trusted.ending.status is Status.BUDGET


def test_slopes_refute_a_constant_where_intervals_cannot_settle_it():
    formula = "if(x < y, x - y, 0) + 3sin(x)"
    ending = run("outer-approximation", formula, [[-3, 3]] * 2, lipschitz=4, max_steps=1).ending
    assert ending.status is Status.ASSUMPTION_VIOLATED and "steeper than K = 4" in ending.message


@pytest.mark.parametrize("method", BOUNDING)
def test_only_a_proved_bound_is_stated_as_a_fact(method):
    typed = {"curvature": 12} if method == "parabolas" else {"lipschitz": 5}
    for settings in ({}, typed):
        result = run(method, *TWO_SINES, tolerance=0.3, **settings)
        sentences = [phase.sentence for phases in result.story for phase in phases] + [result.ending.message]
        claims = [each for each in sentences if "minimum is" in each or "cannot pass" in each]
        claims += [layer.name for layer in scene_of(result).panels[0].layers if layer.name.startswith("ruled out")]
        assert len(claims) > 3 and {"is large enough" in claim for claim in claims} == {bool(settings)}


@pytest.mark.parametrize("method", ["piyavskii", "piyavskii-epsilon", "parabolas"])
def test_time_can_run_out_during_a_proof(method):
    problem = {"minimize": f"sum(cos(k x)/k, k, 1, {200 + len(method)})", "box": [[-2, 3]], "max_seconds": 1e-6}
    result = run_experiment(problem | {"method": method})
    assert result.ending.status is Status.BUDGET and "being proved" in result.story[0][0].sentence
    assert len(json.loads(to_json(scene_of(result)))["story"]) == 1


@pytest.mark.parametrize("method", EVERY_METHOD)
@pytest.mark.parametrize(("factor", "shift"), [(1e-8, 0), (1, 1e6)])
def test_small_values_and_far_boxes_end_where_the_plain_problem_does(method, factor, shift):
    formula = f"{factor}((x - {shift} - 0.3)^2 + cos(x - {shift} - 0.3)/4)"
    settings = {"lipschitz": "adaptive"} if method == "piyavskii" else {}
    answer = run(method, formula, [[shift - 1, shift + 1]], **settings).summary()
    assert answer["status"] == "converged" and answer["x"][0] - shift == pytest.approx(0.3, abs=0.1)


def test_a_valley_that_no_chord_gives_away_is_reported():
    assert "has slope 17" in run("piyavskii", *WELL, lipschitz=2, tolerance=0.01).ending.message
    result = run("piyavskii", *WELL, lipschitz="adaptive", tolerance=0.01)
    assert result.ending.evidence.values[0] < result.steps[-1].bound
    assert result.summary()["bound"] is None


@pytest.mark.parametrize("method", [*BOUNDING, "outer-approximation-local"])
@pytest.mark.parametrize(
    ("formula", "status"),
    [
        ("1/(x - 0.3)", Status.DIVERGED),
        ("if(x < 0.3, x, x - 1)", Status.ASSUMPTION_VIOLATED),
        ("log(x + 0.5)", Status.UNDEFINED),
    ],
)
def test_where_there_is_no_constant_the_run_shows_why(method, formula, status):
    result = run(method, formula, [[-1, 2]])
    assert result.ending.status is status and result.summary()["bound"] is None
    if status is not Status.UNDEFINED:
        slopes = [step.slope for step in result.steps[1:]]
        assert result.ending.at == pytest.approx(0.3) and slopes == sorted(slopes) and slopes[-1] > 100 * slopes[0]


@pytest.mark.parametrize(
    ("method", "problem", "cause"),
    [
        ("piyavskii", {"minimize": "x y", "box": EGG_BOX[1]}, "one unknown"),
        ("outer-approximation", {"minimize": "x1 x2 x3 x4 x5", "box": [[0, 1]] * 5}, "at most 4"),
        ("cones-l1", {"minimize": "x y", "box": EGG_BOX[1], "subject_to": ["x <= y"]}, "no constraints"),
        ("parabolas", {"minimize": "x + y", "box": EGG_BOX[1], "subject_to": ["x^2 + y^2 <= 1"]}, "only linear"),
        ("direct", {"minimize": "x^2"}, "needs a box"),
    ],
)
def test_a_method_that_cannot_take_a_problem_names_one_that_can(method, problem, cause):
    with pytest.raises(Unsuited, match=cause) as refusal:
        run_experiment(problem | {"method": method})
    assert run_experiment(problem | {"method": refusal.value.instead, "max_steps": 2}).steps


AWKWARD = {
    "constant": ({"minimize": "f(x) = 5", "box": [[1, 10]]}, 5, 1e-6),
    "maximised": ({"maximize": "x sin(x)", "box": [[0, 10]], "start": [7]}, 7.91672737, 0.05),
    "vast": ({"minimize": "1e12 |x/1e9 - 0.3|", "box": [[-1e9, 1e9]]}, 0, 1e9),
    "tiny": ({"minimize": "1e-12 sin(1e9 x)", "box": [[0, 6e-9]]}, -1e-12, 1e-14),
    "far away": ({"minimize": "(x - 1000000.3)^2", "box": [[1e6, 1e6 + 1]]}, 0, 1e-3),
    "lopsided": ({"minimize": "(x/100)^2 + (y - 0.3)^2", "box": [[-30, 50], [0, 1]]}, 0, 0.1),
    "in three unknowns": ({"maximize": "-(x - 0.2)^2 - y - z", "box": [[0, 1]] * 3}, 0, 0.04),
}


CANNOT_TAKE = {("parabolas", "vast"), *product(("piyavskii", "piyavskii-epsilon"), ("lopsided", "in three unknowns"))}


@pytest.mark.parametrize(("method", "name"), sorted(set(product(EVERY_METHOD, AWKWARD)) - CANNOT_TAKE))
def test_awkward_problems_are_solved_and_drawn(method, name):
    problem, optimum, tolerance = AWKWARD[name]
    options = {"patience": 12} if "patience" in {option.name for option in METHODS[method].options} else {}
    result = run_experiment(problem | {"method": method, "tolerance": tolerance, "options": options, "max_steps": 150})
    assert result.summary()["value"] == pytest.approx(optimum, abs=tolerance)
    assert len(json.loads(to_json(scene_of(result)))["story"]) == len(result.steps)
