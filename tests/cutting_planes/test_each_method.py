"""Each method's next point is what its definition says, checked by another route."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog

from plots.cutting_planes.regions import below, cuts_in_force
from plots.geometry import area
from plots.landscape import Landscape
from plots.scene import Scene
from solvers.common.errors import InputError
from solvers.problems.published.convex import PROBLEMS
from tests.cutting_planes.support import BOX, CB2, CB2_MINIMUM, random_problem, run

PLANAR = {"minimize": CB2, "box": BOX, "start": [1, -0.1], "tolerance": 1e-3}


def history(result):
    """Each step that chose a point, with its cuts, and the faces a·x ≤ b of its set."""
    land, box = Landscape.of(Scene(result), 2), result.problem.box
    chosen = 0
    for _, step, cuts in cuts_in_force(land):
        if step.next is not None:
            chosen += 1
            axes = np.eye(len(step.x))
            limits = [*cuts.slacks(np.zeros(len(step.x)), step.answer.best), *box.high, *-box.low]
            yield step, cuts, np.vstack([cuts.slopes, axes, -axes]), np.array(limits), land
    assert chosen > 5


@pytest.mark.parametrize("options", [{}, {"drop_after": 2}])
def test_kelley_goes_to_the_models_lowest_point(options):
    for step, cuts, *_ in history(run("kelley", PLANAR, options=options)):
        rows = np.column_stack([cuts.slopes, -np.ones(len(cuts))])
        lowest = linprog([0, 0, 1], rows, -cuts.heights(np.zeros(2)), bounds=[*BOX, (None, None)]).fun
        assert cuts.model(step.next) == pytest.approx(lowest, abs=1e-7) == step.bound


def test_kelley_drops_only_slack_cuts_and_still_converges():
    result = run("kelley", PLANAR, options={"drop_after": 2})
    assert result.summary()["value"] == pytest.approx(CB2_MINIMUM, abs=1e-3)
    assert max(len(cuts) for _, cuts, *_ in history(result)) <= 7 < len(result.steps) / 2
    assert all(cut.at(step.next) <= step.bound + 1e-9 for step in result.steps for cut in step.dropped)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_term_kept_exact_saves_cuts(sign):
    goal = {"minimize" if sign > 0 else "maximize": f"{sign}*(x^2 + a*y^2 + |x + y - 1|)", "constants": {"a": 2}}
    kept, plain = (
        run("kelley", goal, box=BOX, options=options) for options in ({"exact": f"{sign}*(x^2 + a*y^2)"}, {})
    )
    summary = kept.summary()
    assert (summary["status"], summary["bound_kind"]) == ("converged", "proved")
    assert sign * summary["value"] == pytest.approx(5 / 8, abs=1e-6)
    assert all(step.bound <= 5 / 8 + 1e-9 for step in kept.steps)
    assert 3 * len(kept.steps) < len(plain.steps)


def test_a_term_kept_exact_goes_with_constraints():
    summary = run(
        "kelley", minimize="x^2 + |y|", subject_to=["(x - 2)^2 + y^2 <= 1"], box=BOX, options={"exact": "x^2"}
    ).summary()
    assert (summary["status"], summary["value"]) == ("converged", pytest.approx(1, abs=3e-6))


def test_a_wrong_exact_term_is_caught():
    assert (
        "The rest of f is not convex"
        in run("kelley", minimize="x^2", box=[[-1, 2]], options={"exact": "3x^2"}).ending.message
    )
    with pytest.raises(InputError, match="uses w"):
        run("kelley", PLANAR, options={"exact": "w^2"})
    with pytest.raises(InputError, match="do not go together"):
        run("kelley", PLANAR, options={"exact": "x^2", "drop_after": 3})


def test_the_centre_of_gravity_balances_the_polygon():
    for step, cuts, _, _, land in history(run("center-of-gravity", PLANAR)):
        polygon = below(land, cuts, step.answer.best)
        fan = [np.array([polygon[0], a, b]) for a, b in pairwise(polygon[1:])]
        middle = np.average([each.mean(axis=0) for each in fan], axis=0, weights=[area(each) for each in fan])
        assert step.next == pytest.approx(middle, abs=1e-7)
        assert step.centre.volume == pytest.approx(area(polygon), rel=1e-6)


@pytest.mark.parametrize("size", [1, 3, 4])
def test_each_cut_at_a_centre_of_gravity_removes_a_share_of_the_volume(size):
    steps = run("center-of-gravity", random_problem(2, size)[0], tolerance=1e-3).steps
    shares = [step.centre.volume / step.earlier.volume for step in steps if step.centre and step.earlier]
    assert max(shares) <= 1 - 1 / math.e


def test_the_ball_is_the_largest():
    for step, _, normals, limits, _ in history(run("chebyshev-center", PLANAR)):
        lengths = np.linalg.norm(normals, axis=1)
        radius = -linprog([0, 0, -1], np.column_stack([normals, lengths]), limits, bounds=(None, None)).fun
        assert ((limits - normals @ step.next) / lengths).min() == pytest.approx(radius, rel=1e-5) == step.centre.room


def barrier(slacks, normals):
    return -np.log(slacks).sum()


def volumetric_barrier(slacks, normals):
    return np.linalg.slogdet((normals.T / slacks**2) @ normals)[1]


@pytest.mark.parametrize(("method", "measure"), [("accpm", barrier), ("volumetric-center", volumetric_barrier)])
def test_the_centre_minimises_its_barrier_and_the_ellipse_fits(method, measure):
    ring = np.array([(math.cos(angle), math.sin(angle)) for angle in np.linspace(0, 2 * math.pi, 24)])
    for step, _, normals, limits, _ in history(run(method, PLANAR)):
        slacks, moves = limits - normals @ step.next, ring @ step.axes.T @ normals.T
        assert np.all(moves <= slacks * (1 + 2e-3))
        assert all(measure(slacks, normals) < measure(slacks - 0.01 * move, normals) for move in moves)


@pytest.mark.parametrize("seed", range(4))
def test_every_ellipsoid_holds_the_minimiser_and_shrinks(seed):
    experiment, minimiser = random_problem(seed, size=seed + 1)
    size = len(minimiser)
    for step in run("ellipsoid", experiment, tolerance=1e-4).steps[:-1]:
        assert np.linalg.norm(np.linalg.solve(step.after.axes, minimiser - step.after.centre)) <= 1 + 1e-9
        share = abs(np.linalg.det(step.after.axes) / np.linalg.det(step.before.axes))
        assert step.after.volume_ratio == pytest.approx(share)
        assert share <= math.exp(-1 / (2 * size + 2))


def test_the_level_method_projects_on_the_level_set():
    for step, cuts, _, _, land in history(run("level", PLANAR, options={"weight": 0.5})):
        assert step.level == pytest.approx((step.answer.best + step.bound) / 2)
        assert cuts.model(step.next) == pytest.approx(step.level, abs=1e-8)
        polygon = below(land, cuts, step.level)
        assert np.all((polygon - step.next) @ (step.x - step.next) <= 1e-8)


@pytest.mark.parametrize("max_cuts", [2, 3, 14])
def test_the_bundle_method_goes_to_the_proximal_point(max_cuts):
    result = run("proximal-bundle", PLANAR, options={"max_cuts": max_cuts}, max_steps=30)
    for step, cuts, *_ in history(result):
        assert len(cuts) <= max_cuts
        near = np.clip(step.next + 1e-4 * np.random.default_rng(0).normal(size=(20, 2)), *np.array(BOX).T)
        sums = [cuts.model(x) + math.dist(x, step.centre.x) ** 2 / (2 * step.alpha) for x in [step.next, *near]]
        assert sums[0] <= min(sums) + 1e-12
    for last, step in pairwise(result.steps):
        assert step.test.is_serious == (step.value <= last.centre.value - 0.1 * last.predicted)
        assert step.centre is (step.answer if step.test.is_serious else last.centre)
    assert any(step.average for step in result.steps) == (max_cuts < 4)
    assert result.summary()["value"] == pytest.approx(CB2_MINIMUM, abs=0.1 if max_cuts == 2 else 1e-3)


@pytest.mark.parametrize("published", PROBLEMS, ids=lambda each: each.name)
def test_the_bundle_method_needs_no_box(published):
    summary = run("proximal-bundle", published.experiment, box=None).summary()
    assert (summary["status"], summary["bound"]) == ("converged", None)
    assert summary["value"] == pytest.approx(published.optimum, abs=1.1e-6)


@pytest.mark.parametrize(
    "experiment",
    [
        {"minimize": "x + |y|"},
        {"maximize": "x + y", "subject_to": ["0 <= y <= 2x"]},
        {"minimize": "-y", "subject_to": ["x^2 <= y"]},
    ],
)
def test_the_bundle_method_reports_an_unbounded_problem(experiment):
    ending = run("proximal-bundle", experiment).ending
    assert ending.status == "diverged"
    assert f"unbounded {'above' if 'maximize' in experiment else 'below'}" in ending.message


def test_a_distant_minimum_is_not_taken_for_none():
    assert run("proximal-bundle", minimize="|x - 1e8| + y^2").summary()["x"] == pytest.approx([1e8, 0], abs=1e-3)
