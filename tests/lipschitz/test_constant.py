"""The proved constant is true and tight, and is refused where there is none."""

import math

import numpy as np
import pytest
from hypothesis import given

from solvers.methods.lipschitz.parts.proofs.constant import Constant, Obstacle, prove_constant
from solvers.problems.published.multimodal import HANSEN_JAUMARD_LU
from tests.formula.support import function_of, generators, quick, random_formula


def prove(text, *box):
    low, high = np.array(box, dtype=float).T
    return prove_constant(function_of(text, "xyz"[: len(box)]), low, high)


PUBLISHED = [(each.experiment["minimize"], *each.experiment["box"][0]) for each in HANSEN_JAUMARD_LU]


@pytest.mark.parametrize(("text", "low", "high"), PUBLISHED)
def test_the_constant_is_tight_on_published_problems(text, low, high):
    function, grid = function_of(text), np.linspace(low, high, 200_001)
    steepest_secant = np.abs(np.diff(function.values(grid)) / np.diff(grid)).max()
    constant = prove(text, (low, high))
    assert steepest_secant <= constant.value <= 1.025 * steepest_secant
    assert abs(function.subgradient(constant.steepest_at)[0]) == constant.steepest_seen


@pytest.mark.parametrize(
    ("text", "box", "expected"),
    [
        ("5", [(1, 10)], 0),
        ("x^2", [(1, 1)], 2),
        ("x^1.5", [(0, 1)], 1.5),
        ("(1 - x^2)^1.5", [(-1, 1)], 1.5),
        ("sqrt(x^2)", [(-1, 2)], 1),
        ("floor(x) + x", [(0, 0.5)], 1),
        ("exp(-10000 (x - 3.217)^2)", [(-5, 5)], 100 * math.sqrt(2 / math.e)),
        ("sqrt(x^2 + y^2)", [(-1, 2), (-1, 1)], math.sqrt(2)),
        ("sqrt(9x*x + y^2/4)", [(-1, 2), (-1, 1)], math.sqrt(9.25)),
        ("norm([x, y], 3)", [(-1, 2), (-1, 1)], 2 ** (1 / 3)),
        ("|x| + 2|y|", [(-2, 3), (-2, 2)], 3),
        ("x y z", [(0, 1), (0, 2), (-3, 0)], 11),
    ],
)
def test_known_constants(text, box, expected):
    constant = prove(text, *box)
    assert expected <= constant.value <= 1.021 * expected
    assert constant.jump == 0
    assert constant.rounding < 1e-12


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("if(x < 1, x^2, 2x - 1) + sin(5x)", 7),
        ("(x < 1) x^2 + (x >= 1)(2x - 1)", 2),
        ("if(x < 2, 2 - x, (x - 2)^1.5)", 1.5),
        ("|x - round(x)|", 1),
        ("max(x, 0) - max(-x, 0)", 1),
    ],
)
def test_pieces_that_meet_cost_only_a_jump_of_the_size_of_rounding(text, expected):
    constant = prove(text, (-1, 3))
    assert expected <= constant.value <= 1.021 * expected
    assert 0 < constant.jump < 1e-12


def test_a_jump_too_small_to_refuse_is_allowed_for():
    assert prove("x + if(x < 1, 0, 1e-14)", (0, 3)).jump >= 1e-14


def test_the_allowance_for_rounding_sees_cancellation():
    text, grid = "(x + 1e9) - 1e9", np.linspace(0, 1, 1001)
    error = np.abs(function_of(text).values(grid) - grid).max()
    assert 1e-8 < error <= prove(text, (0, 1)).rounding < 1e-6


@pytest.mark.parametrize(
    ("text", "box", "kind", "at"),
    [
        ("if(|x - 0.3137| < 0.00001, -1, x)", (0, 1), "jump", 0.3137),
        ("if(x == 1, 5, x)", (0, 3), "jump", 1),
        ("x + if(x < pi, 0, 1e-9)", (0, 4), "jump", math.pi),
        ("floor(x)", (0.5, 1.7), "jump", 1),
        ("sign(x)", (-1, 2), "jump", 0),
        ("1/x", (-1, 2), "pole", 0),
        ("1/(x^2 - 2)", (0, 2), "pole", math.sqrt(2)),
        ("tan x", (0, 3), "pole", math.pi / 2),
        ("log x", (0, 1), "pole", 0),
        ("sin(x)/x", (-1, 2), "undefined", 0),
        ("sqrt|x - 0.3|", (-1, 2), "steep", 0.3),
        ("asin x", (0, 1), "steep", 1),
        ("if(x > 0, x log x, 0)", (0, 1), "steep", 0),
    ],
)
def test_obstacles_are_named_and_located(text, box, kind, at):
    obstacle = prove(text, box)
    assert isinstance(obstacle, Obstacle)
    assert (obstacle.kind, obstacle.at[0]) == (kind, pytest.approx(at, abs=1.1e-5))


def test_points_without_a_finite_value_are_found():
    undefined, overflow = prove("sqrt(1 - x^2 - y^2)", (-1, 1), (-1, 1)), prove("exp(x^2)", (0, 30))
    assert (undefined.kind, overflow.kind) == ("undefined", "pole")
    assert np.linalg.norm(undefined.at) > 1
    assert overflow.at[0] ** 2 > 709


def test_a_jump_along_a_line_is_found():
    obstacle = prove("if(x + y < pi, 0, 1)", (0, 2), (0, 3))
    assert (obstacle.kind, obstacle.at.sum()) == ("jump", pytest.approx(math.pi))


def test_a_function_that_intervals_cannot_settle_is_not_blamed():
    assert prove("sqrt(x^2 - 2x + 1)", (0, 3)).kind == "unproved"


def test_no_secant_is_steeper_than_the_constant():
    proved = []

    @quick(50)
    @given(generators)
    def check(generator):
        text = random_formula(generator, leaves=("x", "x", "(x - 1)", "0.3", "2.5"), depth=2)
        low = generator.uniform(-2, 1.5)
        grid = np.linspace(low, low + generator.uniform(0.1, 3), 2001)
        constant = prove(text, (grid[0], grid[-1]))
        proved.append(isinstance(constant, Constant))
        if proved[-1]:
            rises = np.abs(np.diff(function_of(text, "x").values(grid)))
            allowed = constant.value * np.diff(grid) + constant.jump + 2 * constant.rounding
            assert np.all(rises <= allowed * (1 + 1e-12)), text

    check()
    assert np.mean(proved) >= 0.5  # the rest have a pole, a jump or a point with no value


def test_a_constant_for_the_1_norm_bounds_each_partial_slope():
    function, low, high = function_of("3sin(x) + 2|y|", "xy"), np.array([-1.0, -1.0]), np.array([1.0, 2.0])
    assert prove_constant(function, low, high).value == pytest.approx(5, rel=0.02)
    assert prove_constant(function, low, high, norm=1).value == pytest.approx(3, rel=0.02)
