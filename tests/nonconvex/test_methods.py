"""Each method's invariants, published optima, and problems that are awkward."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from solvers.choice import Unsuited
from solvers.common.records import Status
from solvers.driver import run_experiment
from solvers.methods.nonconvex.examples import EXAMPLES, TRAP
from solvers.problems.published.nonconvex import PROBLEMS

MINIMAX = ["minimax-steepest", "minimax-epsilon", "hypodifferential", "minimax-newton", "extremal-basis"]
GENERAL = ["gradient-sampling", "discrete-gradient", "smoothing"]
PUBLISHED = {problem.name: problem for problem in PROBLEMS}


def run(method, **experiment):
    return run_experiment({"method": method, **experiment})


@cache
def example(title):
    return run_experiment(next(each for each in EXAMPLES if title in each.title).experiment)


@pytest.mark.parametrize("name", ["CB3", "DEM", "LQ", "Crescent"])
@pytest.mark.parametrize("method", [*MINIMAX[1:], *GENERAL])
def test_published_optima(method, name):
    answer = run(method, **PUBLISHED[name].experiment).summary()
    assert answer["status"] == "converged"
    assert answer["value"] == pytest.approx(PUBLISHED[name].optimum, abs=2e-3 if method == "smoothing" else 3e-4)
    assert answer["bound"] is None


@pytest.mark.parametrize("name", PUBLISHED)
def test_newton_confirms_every_published_optimum(name):
    assert run("minimax-newton", **PUBLISHED[name].experiment).summary()["value"] == pytest.approx(
        PUBLISHED[name].optimum, abs=1e-8
    )


def test_steepest_descent_jams_where_f_still_falls():
    result = example("jams")
    heights = [step.x[1] for step in result.steps]
    assert heights[:12] == pytest.approx(5 * 0.6 ** np.arange(12))
    assert (result.ending.status, result.ending.instead) == (Status.STALLED, "minimax-epsilon")
    assert "jammed" in result.ending.message and "slope there is 3," in result.ending.message
    assert "jammed" in run("minimax-steepest", **PUBLISHED["DEM"].experiment).ending.message
    assert "jammed" not in run("minimax-steepest", **PUBLISHED["Crescent"].experiment).ending.message


def test_every_other_method_cures_that_jam_on_the_same_function():
    cures = [each for each in EXAMPLES if each.title.startswith("Cure")]
    assert {each.experiment["method"] for each in cures} == {*MINIMAX[1:], *GENERAL, "stochastic-smoothing"}
    for each in cures:
        assert each.experiment.items() >= TRAP.items()
        assert example(each.title).summary()["value"] < -8.7


def test_the_lessons_tell_what_happens():
    assert len(example("model every piece").steps) == 2
    swaps = [step for step in example("keep four").steps if step.worst]
    assert len(swaps) == 1 and swaps[0].x[1] == pytest.approx(-5) and swaps[0].worst.form == 4
    assert example("local minimum").summary()["value"] == pytest.approx(1, abs=0.02)
    assert example("melts").summary()["x"] == pytest.approx([0], abs=0.02)
    corner = example("corner")
    assert corner.summary()["value"] == pytest.approx(0.05, abs=0.005)
    assert min(abs(piece.place - 0.3) for piece in corner.steps[-1].basis) < 1e-9


@pytest.mark.parametrize("method", [*MINIMAX[:3], "gradient-sampling", "discrete-gradient"])
def test_each_move_goes_downhill_against_the_nearest_point(method):
    steps = run(method, minimize="max(x^2 + 3y^2 - z, 2 - x + z^2, |y + z|)", start=[2, 1, -2], max_steps=60).steps
    moves = [(step, after) for step, after in pairwise(steps) if step.move]
    assert len(moves) > 3
    for step, after in moves:
        hull, w = step.hull, step.hull.nearest[-3:]
        assert after.value < step.value
        assert (hull.points @ hull.nearest).min() >= hull.distance**2 - 1e-12 * abs(hull.points).max()
        assert after.x - step.x == pytest.approx(-step.move.length * w / np.linalg.norm(w), abs=1e-12)


def test_each_probe_obeys_the_mean_value_equation_and_brings_the_hull_nearer():
    steps = run("discrete-gradient", **PUBLISHED["CB2"].experiment).steps
    for before, step in pairwise(steps):
        if not step.move:
            assert step.hull.points[-1] @ (step.probes[0] - step.x) == pytest.approx(step.change, abs=1e-15)
            assert step.needed is None or step.hull.distance < before.hull.distance


@pytest.mark.parametrize("method", ["discrete-gradient", "smoothing", "stochastic-smoothing"])
def test_some_ask_for_values_only(method, monkeypatch):
    monkeypatch.delattr("solvers.formula.Function.subgradient")
    counts = run(method, **PUBLISHED["DEM"].experiment, max_steps=30).evaluations
    assert counts["value"] > 30 and counts["gradient"] == counts["hessian"] == 0


def test_the_quadrature_grows_while_the_cube_shrinks():
    steps = run("smoothing", **PUBLISHED["CB2"].experiment).steps
    sizes, radii = [len(step.nodes.face) for step in steps], [step.radius for step in steps]
    assert sizes == sorted(sizes) and sizes[-1] > sizes[0]
    assert radii == sorted(radii, reverse=True) and radii[-1] <= 1e-3


def test_the_best_cubic_has_five_alternating_peaks_and_the_level_never_drops():
    result = example("alternation")
    t = np.linspace(-1, 1, 20001)
    error = np.exp(t) - np.polynomial.polynomial.polyval(t, result.steps[-1].x)
    signs = np.sign(error[abs(error) > 0.9995 * abs(error).max()])
    assert np.count_nonzero(np.diff(signs)) == 4
    assert abs(error).max() == pytest.approx(result.steps[-1].value, rel=1e-6)
    assert np.diff([step.level for step in result.steps[1:]]).min() > -1e-12
    assert {len(step.basis) for step in result.steps} == {6}


AWKWARD = {
    "constant": ({"minimize": "f(x, y) = 3"}, 3, 0),
    "one unknown": ({"minimize": "|x - 2.3|"}, 0, 2e-3),
    "steep": ({"minimize": "1e6|x - 1.1| + 1e6|y + 2.3|"}, 0, 2e3),
    "tiny": ({"minimize": "|1e6x - 1|", "box": [[-1e-5, 1e-5]]}, 0, 2e-2),
    "maximised": ({"maximize": "min(3 - |x|, 2 + y, 5 - y^2)", "start": [2, -1]}, 3, 2e-3),
    "undefined in places": ({"minimize": "max(-log(x), x - 1)", "start": [30]}, 0, 2e-3),
    "on the box's edge": ({"minimize": "|x - 5| + |y - x/3|", "box": [[-1, 2], [-1, 1]]}, 3, 2e-3),
    "from a norm's tip": ({"minimize": "max(hypot(x - 1, y), hypot(x + 1, y))", "start": [1, 0]}, 1, 2e-3),
    "from outside": ({"minimize": "100x + 100y", "subject_to": ["x^2 + y^2 <= 2"], "start": [3, 3]}, -200, 0.5),
}


@pytest.mark.parametrize("case", AWKWARD)
@pytest.mark.parametrize("method", [*MINIMAX[1:], *GENERAL])
def test_awkward_problems(method, case):
    experiment, optimum, within = AWKWARD[case]
    result = run(method, **experiment)
    assert result.ending.status is Status.CONVERGED
    assert result.to_dict()["value"] == pytest.approx(optimum, abs=within)
    assert result.problem.box is None or all(result.problem.box.holds(step.x) for step in result.steps)


@pytest.mark.parametrize("method", [*MINIMAX, *GENERAL])
def test_failures_are_named(method):
    assert run(method, minimize="|x|", subject_to=["x >= 2", "x <= 1"]).ending.status is Status.INFEASIBLE
    assert run(method, minimize="-x^2").ending.status is Status.DIVERGED
    assert run(method, minimize="log(x)", start=[-1]).ending.status is Status.UNDEFINED


@pytest.mark.parametrize("method", ["discrete-gradient", "smoothing"])
def test_differences_that_drown_in_rounding_are_not_taken_for_a_level_slope(method):
    assert run(method, minimize="1e18 + |x - 9|").ending.status is Status.STALLED


def test_an_equation_is_met_by_a_penalty_and_steps_report_f_itself():
    result = run("gradient-sampling", minimize="50|x| + 100|y|", subject_to=["x + y = 1"], start=[3, 3])
    assert result.summary()["x"] == pytest.approx([1, 0], abs=1e-4)
    assert result.steps[-1].weights[0] > 50  # the multiplier
    assert all(step.value == result.problem.objective.value(step.x) for step in result.steps)


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        ({"minimize": "min(x, y^2)"}, "bends the other way"),
        ({"minimize": "|x| - |y|"}, "bends the other way"),
        ({"maximize": "max(x, y)"}, "a minimum of smooth pieces"),
        ({"minimize": "a|x|", "constants": {"a": -1}}, "bends the other way"),
        ({"minimize": "sin(|x|)"}, "inside sin"),
        ({"minimize": "x|y|"}, "inside a product"),
        ({"minimize": "max_over(t|x - t|, t, -1, 1)"}, "sign is not known"),
        ({"minimize": "floor(x)"}, "jump"),
        ({"minimize": "sum(|x - k|, k, 1, 30)"}, "more than 1,024"),
        ({"minimize": "x", "subject_to": ["|x| >= 1"]}, "constraint"),
    ],
)
@pytest.mark.parametrize("method", MINIMAX)
def test_a_minimax_method_says_what_it_cannot_take_and_names_one_that_can(method, problem, cause):
    with pytest.raises(Unsuited, match=cause) as refusal:
        run(method, **problem)
    assert run(refusal.value.instead, **problem, max_steps=1).steps


@pytest.mark.parametrize("method", MINIMAX)
@pytest.mark.parametrize("norm", ["sqrt((x - 1)^2 + 3(y + x)^2)", "((x - 1)^4 + (y + x)^4)^(1/4)"])
def test_a_stall_at_the_tip_of_a_norm_names_it_and_a_method_that_gets_there(method, norm):
    experiment = {"minimize": f"{norm} + (x^2 + y^2)/20", "start": [3, 2]}
    ending = run(method, **experiment).ending
    assert ending.status is Status.STALLED
    assert "tip of a norm" in ending.message
    assert run(ending.instead, **experiment).ending.status is Status.CONVERGED


def test_a_jam_away_from_the_tip_of_a_norm_is_still_a_jam():
    jam = example("jam").experiment
    ending = run_experiment({**jam, "minimize": f"{jam['minimize']} + sqrt((x - 90)^2 + y^2)/1000000"}).ending
    assert "It has jammed" in ending.message
