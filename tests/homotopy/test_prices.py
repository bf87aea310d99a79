"""Shadow prices, the best constant, and regions of stability."""

import numpy as np
import pytest
from scipy.optimize import linprog

from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.methods.homotopy.examples import EXAMPLES


def optimum(f, constraints, box, begin, end, points=9, best=False, **more):
    experiment = {"minimize": f, "subject_to": constraints, "box": box, "vary": {"name": "a", "from": begin, "to": end}}
    return run_experiment(
        experiment | {"method": "parametric-optimum", "options": {"points": points, "best": best}} | more
    )


def example(title):
    return run_experiment(next(each for each in EXAMPLES if each.title == title).experiment)


@pytest.mark.parametrize("seed", range(3))
def test_the_prices_of_a_random_linear_program_are_those_of_its_dual(seed):
    random = np.random.default_rng(seed)
    A, b, c, d = (
        random.uniform(0.2, 1, (4, 3)),
        random.uniform(1, 2, 4),
        -random.uniform(1, 2, 3),
        random.uniform(size=4),
    )
    result = optimum("c'x", ["A x <= b + a d"], [[0, 9]], 0, 1, 5, constants={"A": A, "b": b, "c": c, "d": d})
    for step in result.to_dict()["steps"]:
        duals = linprog(c, A, b + step["t"] * d, bounds=(0, 9)).ineqlin.marginals
        assert step["multipliers"] == pytest.approx(-duals, abs=1e-6)
        assert step["marginal_value"] == pytest.approx(duals @ d)


def test_the_tangent_to_a_profit_has_the_shadow_price_as_its_slope():
    result = example("What an hour is worth")
    scene = scene_of(result)
    tangent = next(each for each in scene.panels[0].layers if each.name.startswith("tangent"))
    for k, step in enumerate(result.to_dict()["steps"]):
        price = 3 if step["t"] < 3 else 2 if step["t"] < 5 else 1 if step["t"] < 8 else 0
        assert step["marginal_value"] == pytest.approx(price, abs=1e-6) == step["multipliers"][0]
        run, rise = np.diff(tangent.at(scene.frame(k))[0].points, axis=0)[0]
        assert -rise / run == pytest.approx(price, abs=1e-6)


@pytest.mark.parametrize(
    ("f", "constraints", "slopes"),
    [
        ("-x", ["x <= a", "x <= 1"], [-1, None, 0]),  # at a = 1 the multipliers disagree
        ("|x - a| + x/2", [], [0.5, 0.5, 0.5]),  # the optimum rides on a kink
        ("1e-9 x^2", ["1e6 x = 1e6 a"], [1e-9, 2e-9, 3e-9]),
    ],
)
def test_a_slope_is_given_only_where_there_is_one(f, constraints, slopes):
    steps = optimum(f, constraints, [[-3, 3]], 0.5, 1.5, 3).steps
    assert [step.prices.slope for step in steps] == [
        each if each is None else pytest.approx(each, 1e-4, 1e-13) for each in slopes
    ]


@pytest.mark.parametrize(
    ("f", "constraints", "best"),
    [
        ("(x - 3)^2 + 1.5a", ["x^2 <= a"], 1.44),
        ("-x + a/2", ["x <= a", "x <= 1.3"], 1.3),  # on a kink
        ("x^2 - a", [], 4),  # at the end of the range
        ("x + a", ["x^2 <= a - 1.1", "x >= 0"], 1.1),  # at the edge of what is feasible
    ],
)
def test_the_search_finds_the_best_constant(f, constraints, best):
    result = optimum(f, constraints, [[-3, 3]], 0.5, 4, 6, best=True)
    found = result.summary()["special_points"][-1]
    assert (found["kind"], found["t"]) == ("best", pytest.approx(best, abs=2e-5))
    assert scene_of(result).panels


def test_zlobecs_value_jumps_from_zero_to_minus_one_between_two_regions():
    found = example("A feasible set that collapses").summary()
    (jump,) = (point for point in found["special_points"] if point["kind"] == "jump")
    assert (jump["t"], jump["value_before"], jump["value"]) == pytest.approx((1, 0, -1), abs=2e-4)
    assert np.array(found["regions"]) == pytest.approx(np.array([[0, 1], [1, 2]]), abs=2e-4)


@pytest.mark.parametrize(
    ("f", "constraints", "regions", "continuity"),
    [
        ("(x^2 - 1)^2 - a x", [], [[-1, 1]], "proved"),  # the point jumps, but not the set
        ("x + (a > 0.2)", ["x^2 >= 0.25"], [[-1, 1]], "proved"),  # nor when the value does
        ("x", ["x^2 <= a - 0.3"], [[0.3, 1]], "proved"),
        ("x", ["a x = 0"], [[-1, 0], [0, 1]], "sampled"),  # Zlobec's first example
        ("x^2", ["(a - 0.31) x = 0"], [[-1, 0.31], [0.31, 1]], "sampled"),  # at one value, which is not in the sweep
        ("x^2", ["1e6 (a - 0.2) x >= 0"], [[-1, 0.2], [0.2, 1]], "sampled"),  # the optimum stays at 0
        ("x", ["min(x + 0.5, (x - 0.6)^2 - a + 0.1) <= 0"], [[-1, 0.1], [0.1, 1]], "sampled"),  # an island appears
        ("x", ["4x^3 - x = a"], [[-1, -(27**-0.5)], [-(27**-0.5), 27**-0.5], [27**-0.5, 1]], "sampled"),  # two folds
        ("x", ["x^2 >= a/2"], [[-1, 1]], "sampled"),  # a hole opens, quickly but continuously
        ("x", ["x <= tanh(40a)/2"], [[-1, 1]], "sampled"),
        ("x", ["x^2 <= a^2 - 0.09"], [[-1, -0.3], [0.3, 1]], "sampled"),
    ],
)
def test_a_region_ends_where_the_feasible_set_jumps_or_vanishes(f, constraints, regions, continuity):
    result = optimum(f, constraints, [[-1, 1]], -1, 1, 5)
    found = result.summary()
    assert np.array(found["regions"]) == pytest.approx(np.array(regions), abs=1e-4)
    assert found["continuity"] == continuity and scene_of(result).panels


@pytest.mark.parametrize(
    ("f", "constraints", "slope"),
    [("|x - a| + 2|x|", [], None), ("x^2", ["x >= a"], 0), ("x", ["x >= a", "x >= 0"], None)],
)
def test_a_kink_right_on_a_value_of_the_sweep_is_one_kink(f, constraints, slope):
    found = optimum(f, constraints, [[-2, 2]], -1, 1, points=5).to_dict()
    assert [each["t"] for each in found["special_points"]] == pytest.approx([0], abs=1e-4)
    assert found["steps"][2].get("marginal_value") == (slope if slope is None else pytest.approx(slope, abs=1e-5))


def test_an_equation_that_vanishes_frees_the_optimum():
    """Zlobec's first example."""
    found = optimum("x", ["a x = 0"], [[-1, 1]], -1, 1, points=3).to_dict()
    assert [step["value"] for step in found["steps"]] == pytest.approx([0, -1, 0], abs=1e-9)


def test_a_constraint_with_no_normal_has_no_multiplier():
    first, *later = optimum("x", ["x^2 <= a"], [[-2, 2]], 0, 1, 5).to_dict()["steps"]
    assert first["t"] == 0 and first.get("multipliers") is None and first.get("marginal_value") is None
    assert [step["multipliers"][0] for step in later] == pytest.approx([0.5 / step["t"] ** 0.5 for step in later], 1e-4)


def test_a_constraint_that_is_only_approached_is_not_met():
    result = optimum("x", ["exp(-x) <= a"], None, 0, 1, points=3).to_dict()
    assert result["steps"][0]["value"] is None and not result.get("special_points")
    assert "1 value of a, at 0." in result["message"]


def test_each_stretch_without_a_feasible_point_is_named():
    message = optimum("x", ["x >= a^2", "x <= 0.5"], [[-3, 3]], -1, 1).ending.message
    assert "4 values of a, from −1 to −0.75 and from 0.75 to 1." in message


def test_a_feasible_set_between_two_values_is_not_denied():
    result = optimum("x", ["x^2 + (a - 0.313)^2 <= 1e-5"], [[-2, 2]], -1, 1, points=3, best=True).to_dict()
    assert result["status"] == "stalled" and "between them" in result["message"]
    assert float(result["message"].split("a = ")[1].split(". ")[0]) == pytest.approx(0.313, abs=0.0032)
    assert optimum("x", ["x^2 + a^2 <= -1"], [[-2, 2]], -1, 1, points=3).to_dict()["status"] == "infeasible"


def test_kinks_are_told_in_the_units_of_the_range_and_none_is_at_its_end():
    result = optimum("-x", ["x <= 1e9 a", "x <= 2"], [[0, 5]], 0, 3e-9, points=3).to_dict()
    assert [each["t"] * 1e9 for each in result["special_points"]] == pytest.approx([2], abs=1e-4)
    assert "At a = 2×10⁻⁹ it meets" in result["steps"][-1]["caption"]


def test_the_corner_of_a_constraint_is_a_kink():
    result = optimum("(x - 2)^2 + (y - 1)^2", ["|x| + |y| <= a"], [[-3, 3]] * 2, 0.3, 2.5, points=4).to_dict()
    assert [each["t"] for each in result["special_points"]] == pytest.approx([1], abs=1e-3)


def test_an_optimum_that_stays_in_the_corner_of_a_constraint_does_not_jump():
    result = optimum("x + 2y", ["|x| + |y| <= a"], [[-2, 2]] * 2, 0.1, 1, points=41).to_dict()
    assert not result.get("special_points")
    assert [step["value"] for step in result["steps"]] == pytest.approx(-2 * np.linspace(0.1, 1, 41))


def test_an_optimum_that_stays_where_three_pieces_meet_has_no_kink():
    result = optimum("max(x + y - a, -x, -2y)", [], [[-2, 2]] * 2, 0.1, 1, points=41).to_dict()
    assert not result.get("special_points")
    assert [step["value"] for step in result["steps"]] == pytest.approx(-0.4 * np.linspace(0.1, 1, 41))
