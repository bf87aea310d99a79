"""Duals, Dantzig–Wolfe and Benders agree with HiGHS or with enumeration on the whole problem."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

import minorant
from pages.state.choosing import choose_method
from pages.state.clicks import pick
from pages.state.draft import Draft
from pages.state.relaxing import relaxed_in
from pages.state.stating import restate
from plots.answer import tables_of
from plots.delivery.payload import show_of, to_json
from plots.pictures import scene_of
from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.methods.decomposition.examples import BRIDGES, CREWS, EXAMPLES, FACTORIES, POLYGON
from solvers.problems import build_problem
from solvers.problems.experiment import check_experiment
from solvers.problems.lagrangian.dual import CLIMBERS
from solvers.problems.published.duals import COVERING, FLOW
from solvers.registry import METHODS, home_of

NAMES = "abcdfg"


def drawn(experiment):
    result = run_experiment(experiment)
    assert to_json(scene_of(result))
    tables_of(result)
    return result.to_dict()


def typed(row):
    return " + ".join(f"({float(a)!r})*{name}" for a, name in zip(row, NAMES, strict=True) if a) or "0*a"


def random_program(seed, cost_unit=1.0, row_unit=1.0):
    """Two linking rows, of which the second may be an equation, and two blocks."""
    random = np.random.default_rng(seed)
    rows = random.integers(-3, 7, (4, 6)).astype(float)
    rows[2, 3:] = rows[3, :3] = 0
    inside, is_equation = random.integers(0, 4, 6), seed % 3 == 0
    limits = rows @ inside + random.integers(0, 4, 4) * [1, not is_equation, 1, 1]
    costs, sense = random.integers(-9, 10, 6).astype(float), (-1) ** seed
    signs = ["<=", "=" if is_equation else "<=", "<=", "<="]
    experiment = {
        "minimize" if sense > 0 else "maximize": f"{typed(costs * cost_unit)} + {2 * cost_unit!r}",
        "subject_to": [
            f"{typed(a * row_unit)} {s} {float(b * row_unit)!r}" for a, s, b in zip(rows, signs, limits, strict=True)
        ],
        "variables": list(NAMES),
        "box": [[0, 3]] * 6,
    }
    lows = np.where([0, is_equation, 0, 0], limits, -np.inf)

    def optimum(whole=0):
        rules = LinearConstraint(rows, lows, limits)
        return (
            sense * milp(sense * costs, constraints=rules, bounds=Bounds(0, 3), integrality=whole).fun + 2
        ) * cost_unit

    return experiment, sense, optimum, (costs, rows, limits, is_equation)


def assert_proves(found, sense, optimum, unit=1.0):
    assert (found["status"], found["bound_kind"]) == ("converged", "proved"), found["message"]
    assert found["value"] == pytest.approx(optimum, abs=1e-6 * unit)
    assert all(sense * (each["bound"] - optimum) <= 1e-9 * unit for each in found["steps"] if each["bound"] is not None)


UNITS = [(1.0, 1.0), (1e-9, 1.0), (1e7, 1e-4), (1e-3, 1e5)]


@pytest.mark.parametrize("seed", range(12))
def test_dantzig_wolfe_and_benders_agree_with_highs(seed):
    units = UNITS[seed % 4]
    experiment, sense, optimum, _ = random_program(seed, *units)
    found = drawn(experiment | {"method": "dantzig-wolfe", "options": {"relax": [1, 2]}})
    assert_proves(found, sense, optimum(), units[0])
    found = drawn(experiment | {"method": "benders", "integer": ["a", "b", "d"][: 1 + seed % 3]})
    assert_proves(found, sense, optimum(np.isin(range(6), [0, 1, 3][: 1 + seed % 3])), units[0])


@pytest.mark.parametrize("seed", range(6))
def test_the_dual_of_whole_blocks_is_the_best_blend_of_all_their_points(seed):
    experiment, sense, optimum, (costs, rows, limits, is_equation) = random_program(seed)
    points = np.array(list(product(range(4), repeat=6)))
    points = points[(points @ rows[2:].T <= limits[2:]).all(axis=1)]
    loads, ones, free = rows[:2] @ points.T, np.ones((1, len(points))), 2 - is_equation
    blend = linprog(sense * points @ costs, loads[:free], limits[:free], [*loads[free:], *ones], [*limits[free:2], 1])
    found = drawn(experiment | {"integer": list(NAMES), "relax": [1, 2], "method": ("kelley", "level")[seed % 2]})
    assert found["status"] == "converged"
    assert found["value"] == pytest.approx(sense * blend.fun + 2, abs=1e-5)
    assert sense * (optimum(1) - found["value"]) >= -1e-9
    assert found["plan"] is None or sense * (found["plan"]["value"] - optimum(1)) >= -1e-9


@pytest.mark.parametrize(
    "method", [*(name for name in CLIMBERS if name not in ("replay", "update-rule")), "dantzig-wolfe"]
)
def test_every_convex_method_climbs_and_the_plan_is_recovered(method):
    found = run_experiment(FACTORIES | {"method": method, "max_steps": 80}).to_dict()
    assert 38 - 1e-9 <= found["value"] < 38.5
    assert list(found["plan"]["x"].values()) == pytest.approx([2, 4, 2, 0])
    assert found["duality_gap"] == pytest.approx(found["value"] - 38, abs=1e-9)
    for step in found["steps"]:
        (a, b, c, d), (p, q) = step["primal"], step["x"]
        priced = 5 * a + 4 * b + 6 * c + 3 * d - p * (2 * a + b + 3 * c + d - 14) - q * (a + 2 * b + c + 2 * d - 12)
        assert step["value"] == pytest.approx(priced)


@pytest.mark.parametrize(("program", "dual"), [(CREWS, COVERING), (BRIDGES, FLOW)])
def test_the_typed_programs_have_the_duals_that_were_built_in(program, dual):
    new = build_problem(check_experiment(program))
    old = build_problem(check_experiment({"maximize": dual.formula}))
    x, y = np.meshgrid(*np.linspace(new.box.low, new.box.high, 23).T)
    assert new.objective.values(x, y) == pytest.approx(old.objective.values(x, y))


def test_a_python_method_can_adjust_the_prices():
    def halving(problem):
        low, high = 0.0, 3.0
        for _ in range(40):
            yield (price := np.array([(low + high) / 2]))
            low, high = (low, price[0]) if problem.subgradient(price)[0] > 0 else (price[0], high)

    found = minorant.run(POLYGON | {"method": halving}).to_dict()
    assert (found["status"], found["plan"]["value"]) == ("converged", pytest.approx(11))


def test_the_duality_gap_of_the_crews_is_shown():
    found = drawn(CREWS | {"method": "kelley"})
    assert (found["value"], found["plan"]["value"], found["duality_gap"]) == pytest.approx((10.75, 14, 3.25))


def test_a_gap_is_not_called_converged():
    found = drawn(EXAMPLES[-1].experiment)
    assert (found["status"], found["bound"]) == ("stalled", pytest.approx(15.25))


@pytest.mark.parametrize("method", ["kelley", "proximal-bundle", "subgradient"])
def test_too_low_a_ceiling_is_never_taken_for_the_top(method):
    found = drawn(POLYGON | {"highest_price": 0.5, "method": method})
    assert found["status"] == "stalled" and "highest prices" in found["message"] and found["bound"] is None


def test_dantzig_wolfe_raises_its_ceiling():
    assert drawn(POLYGON | {"highest_price": 0.01, "method": "dantzig-wolfe"})["value"] == pytest.approx(11)


IMPOSSIBLE = {"minimize": "x + y", "subject_to": ["x + y >= 9", "x - y <= 1", "x + 2y <= 4"], "box": [[0, 9], [0, 9]]}


@pytest.mark.parametrize(
    "how",
    [
        {"relax": [1], "method": "kelley"},
        {"relax": [1], "method": "subgradient", "max_steps": 5},
        {"relax": [1], "method": "dantzig-wolfe"},
        {"method": "dantzig-wolfe", "options": {"relax": [1]}},
        {"method": "dantzig-wolfe", "options": {"relax": [2]}},
        {"method": "benders", "integer": ["x"]},
    ],
)
def test_an_infeasible_program_names_its_constraints(how):
    found = drawn(IMPOSSIBLE | how)
    assert (found["status"], found["value"]) == ("infeasible", None)
    assert "constraint 1" in found["message"] or "constraints 1" in found["message"]


OPEN = {"maximize": "x + y + n", "subject_to": ["x - y <= n", "x >= 0", "y >= 0", "0 <= n <= 3"]}


@pytest.mark.parametrize("how", [{"method": "dantzig-wolfe"}, {"method": "benders", "integer": ["n"]}])
def test_an_unbounded_program_names_its_ray(how):
    found = drawn(OPEN | how)
    assert found["status"] == "diverged" and "ray" in found["message"]


def test_unknowns_with_no_upper_limit_still_get_a_proof():
    rules = ["x + y >= 8", "x <= 6u", "3x + y >= 9", "x >= 0", "y >= 0", "0 <= u <= 1"]
    program = {"minimize": "4u + x + 2y", "subject_to": rules}
    assert_proves(drawn(program | {"method": "benders", "integer": ["u"]}), 1, 14)
    assert_proves(drawn(program | {"method": "dantzig-wolfe", "options": {"relax": [1, 3]}}), 1, 14)


def test_a_vast_box_does_not_spoil_the_proof():
    program = {"minimize": "3x + 2y", "subject_to": ["x + 3y >= 14", "2x + y >= 3"], "box": [[0, 1e9]] * 2}
    assert_proves(drawn(program | {"method": "dantzig-wolfe"}), 1, 28 / 3)


def test_a_blend_is_rounded_to_a_whole_plan():
    program = {"maximize": "c' x", "subject_to": ["A x <= 5"], "constants": {"A": "rand(2, 30)", "c": "rand(30)"}}
    found = drawn(program | {"box": [[0, 1]], "integer": ["x"], "relax": [1], "method": "level"})
    assert set(found["plan"]["x"].values()) == {0, 1} and 0 < found["duality_gap"] < 2


def test_benders_with_too_many_decisions_to_list_does_not_claim_a_proof():
    rules, box = ["x + 3u + 5v >= 700.5", "x >= u - v"], [[0, 300]] * 3
    found = drawn(
        {"minimize": "2u + 4v + x", "subject_to": rules, "box": box, "integer": ["u", "v"], "method": "benders"}
    )
    best = milp([2, 4, 1], constraints=LinearConstraint([[3, 5, 1], [-1, 1, 1]], [700.5, 0]), integrality=[1, 1, 0])
    assert (found["status"], found["bound_kind"], found["value"]) == ("converged", "assumed", pytest.approx(best.fun))


def test_a_vector_constraint_gets_a_price_for_each_row():
    constants = {"A": "rand(3, 8)", "c": "rand(8)"}
    program = {"maximize": "c' x", "subject_to": ["A x <= 1"], "constants": constants, "box": [[0, 1]]}
    dual, primal = drawn(program | {"relax": [1], "method": "level"}), drawn(program | {"method": "dantzig-wolfe"})
    assert dual["variables"] == ["p1_1", "p1_2", "p1_3"]
    assert dual["value"] == pytest.approx(primal["value"], abs=1e-5)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"relax": [9]}, "only 6 constraints"),
        ({"relax": [0]}, "counted from 1"),
        ({"relax": ["x"]}, "counted from 1"),
        ({"minimize": "x^2 + y"}, "linear objective"),
        ({"subject_to": ["x + y >= 1", "x y <= 2"]}, "constraint 2, 'x y <= 2', is not linear"),
        ({"prices": [1, 2]}, "1 first price"),
        ({"method": "bfgs"}, "cannot adjust prices"),
        ({"method": "benders", "relax": None}, "needs whole unknowns"),
        ({"method": "dantzig-wolfe", "options": {"relax": [2]}}, "different constraints"),
        ({"box": None, "relax": [1, 6], "method": "kelley"}, "without end. Give a box. dantzig-wolfe can take it"),
        ({"subject_to": ["x + y >= 1", "x + y <= -1"]}, "No point of the box satisfies constraint 2"),
    ],
)
def test_bad_input_names_its_cause(changes, words):
    with pytest.raises(InputError, match=words):
        minorant.run(POLYGON | changes)


@pytest.mark.parametrize(
    ("sense", "method", "note"),
    [
        ("minimize", "dantzig-wolfe", ""),
        ("maximize", "dantzig-wolfe", "To maximise f"),
        ("minimize", "kelley", "f is the lower bound that prices give. To raise it"),
        ("maximize", "kelley", ""),
    ],
)
def test_the_note_on_the_pseudocode_agrees_with_the_problem_that_was_typed(sense, method, note):
    problem = {sense: "x + 2y", "subject_to": ["x + y <= 3"], "box": [[0, 2]] * 2, "relax": [1]}
    scene = scene_of(run_experiment(problem | {"method": method}))
    assert show_of(scene).words["note"].partition(",")[0] == note


def test_ticks_follow_their_constraints_and_the_method():
    draft = Draft({})
    draft.open(FACTORIES | {"method": "kelley", "prices": [1, 1]})
    first, second, *rest = FACTORIES["subject_to"]
    restate(draft, "subject_to", [*rest, second])
    assert draft.experiment["relax"] == [5] and "prices" not in draft.experiment
    restate(draft, "subject_to", [*rest, first])
    choose_method(draft, "benders")
    assert "relax" not in draft.experiment
    choose_method(draft, "subgradient")
    pick(draft, [[0, 1.5]])
    assert (relaxed_in(draft.experiment), draft.experiment["prices"]) == ([5], [1.5])
    assert home_of(METHODS["kelley"], draft.experiment).name == "decomposition"
    assert home_of(METHODS["kelley"], {"minimize": "x"}).name == "cutting-planes"


def test_a_ray_that_costs_nothing_but_for_rounding_is_no_gain():
    rows = ["-4a - 2b + 6d >= 14", "2a + 6b + 6c + 2d = 12.5", "-2a - 2b + 5c >= -1", "3a - 3b >= 2"]
    signs = ["a >= 0", "b >= 0", "c >= -3", "d >= 0"]
    experiment = {"minimize": "a + 2b + c + d", "subject_to": rows + signs, "method": "dantzig-wolfe"}
    for relaxing in ({"options": {"relax": [1, 2, 3, 4]}}, {"relax": [1, 2, 3, 4]}):
        found = drawn(experiment | relaxing)
        assert (found["status"], found["value"]) == ("converged", pytest.approx(473 / 108))


@pytest.mark.parametrize(
    ("objective", "rows", "best"),
    [
        ("7e-9 - 6e-4*x - 3e-9*y", ["6e13*x + 2e8*y >= 1e9", "5e5*x - 2y >= 8", "x >= 0", "y >= 0"], -3e-9),
        (
            "2e-4*x + 3e-4*y - 50z",
            ["0.002y + 300z <= 0.0145", "-2x + 6y + 1e5*z = 16", "x >= 0", "y >= -3", "z >= -3e-5"],
            0.010175,
        ),
    ],
)
def test_small_units_without_a_box(objective, rows, best):
    found = minorant.run({"maximize": objective, "subject_to": rows, "method": "dantzig-wolfe"}).to_dict()
    assert (found["status"], found["value"]) == ("converged", pytest.approx(best, rel=1e-6, abs=0))


@pytest.mark.parametrize(("vast", "demand"), [(1e6, 0.001), (1e9, 5), (1e9, 0.001)])
def test_a_vast_coefficient_lets_no_plan_use_a_site_that_is_shut(vast, demand):
    experiment = {
        "minimize": "2a + 4x + 9b + 3y",
        "subject_to": [f"x + y >= {demand}", f"x <= {vast}*a", f"y <= {vast}*b"],
        "box": [[0, 1], [0, 1], [0, vast], [0, vast]],
        "variables": ["a", "b", "x", "y"],
        "integer": ["a", "b"],
    }
    least = 2 + 4 * demand
    for relax in ([1], [2, 3]):
        plan = minorant.run(experiment | {"method": "kelley", "relax": relax}).to_dict()["plan"]
        assert plan is None or plan["value"] >= least - 1e-9
    assert minorant.run(experiment | {"method": "benders"}).to_dict()["value"] == pytest.approx(least)
