"""The subgradient methods: each step's invariant, the theorem's bound, published optima, and every ending."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest

from plots.delivery.payload import to_json
from plots.pictures import scene_of
from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.methods.subgradient.examples import EXAMPLES
from solvers.methods.subgradient.parts.guarantee import guaranteed_errors
from solvers.problems.published.convex import PROBLEMS
from tests.cutting_planes.support import BOX, CB2, CB2_MINIMUM, random_problem, run

METHODS = ["subgradient", "path-level", "deflected-subgradient", "r-algorithm"]
RULES = [
    {"rule": "constant"},
    {"rule": "divergent"},
    {"rule": "divergent", "decay": "1/sqrt(k)"},
    {"rule": "geometric"},
    {"rule": "polyak", "target": 0},
    {"rule": "halving", "target": -1},
]
WITH_A_THEOREM = [("path-level", {}), *((method, rule) for method in (METHODS[0], METHODS[2]) for rule in RULES)]
each_method = pytest.mark.parametrize("method", METHODS)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("method", "options"), WITH_A_THEOREM, ids=str)
def test_the_optimum_is_on_the_right_side_and_the_guarantee_is_kept(method, options, seed):
    experiment, minimiser = random_problem(seed)
    result = run(method, experiment, options=options, max_steps=100)
    for step in result.steps:
        assert step.slope @ (step.x - minimiser) >= step.value - 1e-12
        assert result.problem.is_feasible(step.x) and result.problem.box.holds(step.x)
        if move := step.move:
            assert math.dist(move.origin, move.trial) == pytest.approx(move.size)
            assert math.dist(move.landing, minimiser) <= math.dist(move.trial, minimiser) + 1e-12
    best = np.minimum.accumulate([step.value for step in result.steps])
    assert np.all(best <= guaranteed_errors(result.steps, minimiser) * (1 + 1e-9))
    assert best[-1] < 0.25


def test_the_guarantee_is_sharp():
    """On |x|, steps of 1/2 from 1/4 hop between ±1/4, and the bound tends to that."""
    steps = run("subgradient", minimize="|x|", start=[0.25], options={"rule": "constant", "step": 0.5}).steps
    assert guaranteed_errors(steps, np.zeros(1))[-1] == pytest.approx(0.25, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "lengths"),
    [
        ({"rule": "constant", "step": 2}, [2, 2, 2]),
        ({"rule": "divergent", "step": 2}, [2, 1, 2 / 3]),
        ({"rule": "divergent", "step": 2, "decay": "1/sqrt(k)"}, [2, 2**0.5, 2 / 3**0.5]),
        ({"rule": "geometric", "step": 2, "ratio": 0.5}, [2, 1, 0.5]),
        ({"rule": "polyak", "target": 0, "gamma": 0.5}, [5, 2.5, 1.25]),
    ],
)
def test_the_rules_give_their_lengths(options, lengths):
    steps = run("subgradient", minimize="3|x|", start=[10], options=options, max_steps=3).steps
    assert [step.move.size for step in steps] == pytest.approx(lengths)


def test_halving_halves_after_five_idle_steps():
    steps = run("subgradient", minimize="|x|", start=[1], options={"rule": "halving", "target": -1}, max_steps=7).steps
    assert [step.move.size / (step.value + 1) for step in steps] == pytest.approx([2] * 5 + [1] * 2)


@pytest.mark.parametrize("seed", range(3))
def test_polyaks_steps_always_come_closer_and_deflection_aims_better(seed):
    experiment, minimiser = random_problem(2 * seed, size=3)
    steps = run("deflected-subgradient", experiment, options=RULES[4], max_steps=60).steps[:-1]
    assert all(math.dist(a.x, minimiser) > math.dist(b.x, minimiser) for a, b in pairwise(steps))
    for step in steps:
        d, away = step.move.direction, step.x - minimiser
        assert d @ away / np.linalg.norm(d) >= step.slope @ away / step.norm - 1e-12
    assert any(step.beta for step in steps)


def test_the_level_follows_its_rules():
    steps = run(
        "path-level", minimize=CB2, box=BOX, start=[-1, -1], options={"delta": 4, "max_path": 2}, max_steps=200
    ).steps
    best = min(steps[:1], key=lambda step: step.value)
    for last, step in pairwise(steps):
        best = min(best, step, key=lambda step: step.value)
        has_gained = step.value <= last.level + last.delta / 2
        assert step.event == ("descent" if has_gained else "oscillation" if step.path > 2 else None)
        assert step.delta == last.delta / (2 if step.event == "oscillation" else 1)
        assert step.level == pytest.approx(best.value - step.delta if step.event else last.level)
        origin = best if step.event == "oscillation" else step
        assert origin.value + origin.slope @ (step.move.trial - origin.x) == pytest.approx(step.level)
    assert {step.event for step in steps} == {"descent", "oscillation", None}


def test_space_is_dilated_along_the_change_in_slope():
    steps = run("r-algorithm", minimize=CB2, options={"dilation": 4}, tolerance=1e-3).steps
    for step, following in pairwise(steps):
        change = following.slope - step.slope
        assert change @ step.after == pytest.approx(change @ step.before / 4)
        assert np.linalg.det(step.after) == pytest.approx(np.linalg.det(step.before) / 4)
        way = -step.before @ step.before.T @ step.slope
        assert (following.x - step.x) / step.move.size == pytest.approx(way / np.linalg.norm(way))
        assert following.slope @ way >= 0


@pytest.mark.parametrize("published", [*PROBLEMS[:9], PROBLEMS[11]], ids=lambda each: each.name)
def test_the_r_algorithm_finds_published_optima(published):
    summary = run("r-algorithm", published.experiment, box=None).summary()
    assert (summary["status"], summary["value"]) == ("converged", pytest.approx(published.optimum, abs=2e-6))


@pytest.mark.parametrize("published", PROBLEMS[:6], ids=lambda each: each.name)
@pytest.mark.parametrize("method", METHODS[:3])
def test_plain_steps_come_near_published_optima(method, published):
    assert run(method, published.experiment).summary()["value"] == pytest.approx(published.optimum, rel=0.01)


@pytest.mark.parametrize(
    ("experiment", "minimum"),
    [
        ({"minimize": "x - log(x)", "start": [30]}, 1),
        ({"minimize": "|x/250 - 1| + (2000y - 1)^2", "start": [500, 1e-4]}, 0),
        ({"minimize": "|x - 2| + (y - 1)^2", "start": [1e-12, 3]}, 0),
        ({"minimize": "sum(|x_i - i|, i, 1, 5)", "box": [[0, 2]] * 5}, 6),
    ],
)
def test_the_r_algorithm_copes_with_domains_scales_and_corners(experiment, minimum):
    summary = run("r-algorithm", experiment).summary()
    assert (summary["status"], summary["value"]) == ("converged", pytest.approx(minimum, abs=2e-6))


@pytest.mark.parametrize("method", ["subgradient", "r-algorithm"])
def test_a_plateau_beyond_a_well_is_not_taken_for_the_minimum(method):
    summary = run(method, minimize="min(1, 10|x - 3|)", start=[3.05]).summary()
    assert summary["status"] == "assumption_violated" if method == "subgradient" else summary["value"] < 1e-6


def test_a_line_search_with_a_hopeless_step_ends():
    assert run("r-algorithm", minimize="x^2", box=[[-1, 2]], options={"step": 5e-324}).ending.status == "stalled"


@each_method
def test_the_units_of_f_do_not_matter(method):
    plain = run(method, minimize=CB2, box=BOX, max_steps=20)
    for factor, shift in (1e-9, 0), (1, 1e6), (-1, 0):
        goal = {"minimize" if factor > 0 else "maximize": f"{factor}*{CB2} + {shift}"}
        result = run(method, goal, box=BOX, max_steps=20, tolerance=1e-6 * abs(factor))
        assert result.steps[-1].x == pytest.approx(plain.steps[-1].x, abs=1e-6)


@each_method
@pytest.mark.parametrize(
    ("experiment", "optimum"),
    [
        ({"minimize": "|x| + 2|y|", "subject_to": ["x + y = 1"]}, 1),
        ({"maximize": "x + y", "subject_to": ["x^2 + 4y^2 <= 5"], "start": [-4, 4]}, 2.5),
    ],
)
def test_every_point_is_feasible(method, experiment, optimum):
    result = run(method, experiment, max_steps=100)
    assert all(result.problem.is_feasible(step.x) for step in result.steps)
    assert result.summary()["value"] == pytest.approx(optimum, abs=0.01)


ENDINGS = {
    "converged": {"minimize": "max(0, x - 1)", "start": [0]},
    "converged, in a corner": {"minimize": "x + y", "box": [[0, 1]] * 2},
    "converged, at a vertex": {"minimize": "x + y", "subject_to": ["x + 2y >= 3", "2x + y >= 3"]},
    "infeasible": {"minimize": "x", "subject_to": ["x^2 + y^2 <= 1", "x + y >= 3"]},
    "diverged": {"minimize": "x + 10|y|", "start": [0, 1], "max_steps": 50},
    "undefined": {"minimize": "log(x)", "start": [-1]},
    "budget": {"minimize": "|x| + y^2 + |z|", "max_steps": 3},
}


@each_method
@pytest.mark.parametrize("name", ENDINGS)
def test_each_ending_is_told_and_can_be_drawn(method, name):
    result = run(method, ENDINGS[name])
    assert result.ending.status == name.partition(",")[0]
    assert json.loads(to_json(scene_of(result)))["panels"]


def test_only_a_rule_with_a_test_is_told_to_loosen_it():
    messages = [run("subgradient", minimize=CB2, options=rule, max_steps=3).ending.message for rule in RULES]
    assert ["tolerance" in message for message in messages] == [rule["rule"] == "polyak" for rule in RULES]


@pytest.mark.parametrize(
    ("method", "options"), [("subgradient", RULES[3]), ("subgradient", RULES[5]), ("path-level", {"max_path": 0.01})]
)
def test_coming_to_rest_is_not_called_convergence(method, options):
    assert run(method, minimize="|x - 0.3| + 1", options=options, tolerance=1e-3).ending.status == "stalled"


def test_polyaks_rule_needs_a_target():
    with pytest.raises(InputError, match="target"):
        run("subgradient", minimize="|x|", options={"rule": "polyak"})


@pytest.mark.parametrize(
    ("box", "title", "kind"), [([[-3, 3]] * 2, "Error", "proved min"), (None, "Behind the best", "best found")]
)
def test_the_error_chart_names_its_reference(box, title, kind):
    charts = {panel.title: panel for panel in scene_of(run("subgradient", minimize=CB2, box=box, max_steps=5)).panels}
    assert f"{kind} {CB2_MINIMUM:.5f}" in charts[title].axes[1].title


def example(title, **changes):
    return run_experiment({**next(each.experiment for each in EXAMPLES if each.title == title), **changes})


def test_the_examples_do_what_their_lessons_say():
    assert example("A step that goes uphill").steps[1].went_uphill
    title = "Deflection cancels the zigzag"
    assert 15 < len(example(title, method="subgradient").steps) / len(example(title).steps) < 25
    assert 10 * len(example("Into a wedge").steps) < len(example("Into a wedge", options={"gamma": 1}).steps)
    assert example("Failure: stopping short").summary()["value"] > 2
