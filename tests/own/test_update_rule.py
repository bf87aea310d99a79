"""A typed rule does what its lines say, is counted fairly, and claims nothing that the check has not found."""

import numpy as np
import pytest

import minorant
from pages.state.choosing import choose_method
from pages.state.draft import Draft
from pages.state.rules import decimals_in, with_decimal
from pages.state.stating import restate
from solvers.driver import run_experiment
from solvers.formula import FormulaError
from solvers.methods.own.examples import EXAMPLES

BOWL = {"minimize": "(x^2 + 10y^2)/2", "start": [4, 1]}
D = np.array([1.0, 10.0])


def typed(rule, **more):
    return {**BOWL, "method": "update-rule", "options": {"update": rule}, **more}


def result_of(rule, **more):
    return minorant.run(typed(rule, **more)).to_dict()


def test_adam_takes_the_steps_of_its_definition():
    adam = next(each.experiment for each in EXAMPLES if each.title == "Adam")
    x, m, s = np.array([4.0, 1.0]), 0, 0
    for k, step in enumerate(minorant.run(adam | BOWL | {"max_steps": 30}).to_dict()["steps"], start=1):
        assert step["x"] == pytest.approx(x, abs=1e-12)
        m, s = 0.9 * m + 0.1 * D * x, 0.999 * s + 0.001 * (D * x) ** 2
        x = x - 0.3 * m / (1 - 0.9**k) / (np.sqrt(s / (1 - 0.999**k)) + 1e-8)
    assert k == 30


@pytest.mark.parametrize(
    ("rule", "second"),
    [
        ("x -= 0.1*∇f(x)  # descent", [3.6, 0]),
        ("g = g(x), x ← x - g/||g||", [4, 1] - np.array([4, 10]) / np.hypot(4, 10)),
        ("x := x - g(x)^2/100", [3.84, 0]),
        ("x = x -\n  np.clip(g(x), -5, 5)", [0, -4]),
        ("x = [x2, x1] + x0", [5, 5]),
        ("x = x - f(x) g(x)/dot(g(x), g(x))", [4 - 52 / 116, 1 - 130 / 116]),
        ("x = x - g(x)' g(x)/116", [3, 0]),
        ("x = if(g(x) > 5, 0, x)", [4, 0]),
        ("x = x - max(g(x))/10 - max(g(x), 5)", [-2, -10]),
        ("lr = 0.1; x = x - lr g(x + v); v = 1", [3.6, 0]),
        ("x = x - diag([1, 0.1]) g(x)", [0, 0]),
    ],
)
def test_the_usual_spellings(rule, second):
    assert result_of(rule, max_steps=2)["steps"][1]["x"] == pytest.approx(second)


def test_a_rule_knows_arrays_and_the_feasible_set():
    problem = {"minimize": "norm(A x - b)^2/2", "constants": {"A": [[1, 0], [0, 2]], "b": [3, 1]}, "box": [[-1, 1]]}
    result = result_of("x = project(x - 0.2 A'(A x - b))", **problem, start=[0])
    assert result["status"] == "converged"
    assert result["x"] == pytest.approx([1, 0.5])
    assert result["evaluations"]["gradient"] == 0


@pytest.mark.parametrize(
    ("rule", "culprit", "reason"),
    [
        ("x = x - 0.1 g", "g", "needs a point"),
        ("x = x - y", "y", "Its entry y is x2"),
        ("x = x - [1, 2, 3]", "x - [1, 2, 3]", "3 entries"),
        ("x = x3", "x3", "no entry 3"),
        ("x = x[0]", "x[0]", "counted from 1"),
        ("x_{k+1} = x_k - g(x_k)", "x_{k+1}", "Leave out the step's index"),
        ("v = (1\nx = x + v", "(", "never closed"),
        ("x = x - tg(x)", "tg", "t g(x)"),
        ("k = 2; x = x/k", "k", "counts the steps"),
        ("import os\nx = x", "import os", "Each line gives one name a value"),
        ("x = eval(x)", "eval", "no function"),
        ("x = sum(eye(100000))", "eye(100000)", "too large"),
        ("v = g(x)", "", "never moves the point"),
    ],
)
def test_a_mistake_is_named_with_its_place(rule, culprit, reason):
    with pytest.raises(FormulaError) as error:
        result_of(rule)
    assert rule[error.value.start : error.value.end] == culprit
    assert reason in error.value.reason


def test_its_lines_are_its_pseudocode_and_each_is_told():
    result = run_experiment(typed("v = 0.5v - 0.1 g(x); x += v"))
    assert [line.text for line in result.pseudocode[1:-1]] == ["v ← 0.5v − 0.1 g(x)", "x ← x + v"]
    assert [phase.sentence for phase in result.story[0][1:]] == [
        "With g = (4, 10), v becomes (−0.4, −1).",
        "x becomes (3.6, 0).",
    ]


def test_each_point_that_is_asked_about_counts_once():
    rule = "x = x - 0.01 g(x) - 0.01 g(x) - 0.01 g(x/2); v = if(k > 3, f(x), 0)"
    assert result_of(rule, max_steps=5)["evaluations"] == {"value": 2, "gradient": 10, "hessian": 0}


@pytest.mark.parametrize(
    ("rule", "status"),
    [
        ("x = x - 0.15 g(x)", "converged"),
        ("x = x", "stalled"),
        ("x = x - 1e-12 g(x)", "stalled"),
        ("x = [x1, 0]", "stalled"),
        ("x = x - 0.3 sign(g(x))", "budget"),
        ("x = x - g(x)", "diverged"),
        ("v = sqrt(-k); x = x + v", "undefined"),
    ],
)
@pytest.mark.parametrize("factor", ["1", "1e-9"])
def test_only_the_check_calls_a_rule_converged(rule, status, factor):
    result = result_of(rule.replace("g(x)", f"(g(x)/{factor})"), minimize=f"{factor} (x^2 + 10y^2)/2")
    assert result["status"] == status
    assert "own test" not in result["message"]


def test_a_rule_that_rests_outside_the_box_is_not_converged():
    assert result_of("x = x - 0.15 g(x)", box=[[1, 5], [-1, 2]])["status"] == "stalled"


def test_a_rules_names_get_sliders_that_come_and_go_with_it():
    draft = Draft({})
    draft.open(typed("x = x - t g(x)", constants={"t": 0.05}))
    draft.set_option("update", "v = beta v - t g(x); x = x + v")
    assert draft.constants == {"t": 0.05, "beta": 0.9}
    restate(draft, "minimize", "a x^2 + y^2")
    draft.set_option("update", "x = x - (")
    assert draft.constants == {"t": 0.05, "beta": 0.9, "a": 1}
    choose_method(draft, "replay")
    assert draft.constants == {"a": 1}
    choose_method(draft, "update-rule")
    draft.set_option("update", "x = x - t g(x)")
    assert draft.constants == {"a": 1, "t": 0.05}


def test_a_slider_rewrites_its_own_number_only():
    rule = "v1 = 0.9v1 - 1e-2 g(x)/k^0.5 # 0.3\nx = x + 2v1"
    assert [found[0] for found in decimals_in(rule)] == ["0.9", "1e-2"]
    assert with_decimal(rule, 1, 0.05) == rule.replace("1e-2", "0.05")


def test_a_name_that_is_never_given_a_value_stays_0_with_a_notice():
    result = result_of("x = x - (0.1 + lr) g(x)")
    assert "'lr' is never given a value" in result["notices"][0]
    assert result["x"] == result_of("x = x - 0.1 g(x)")["x"]
