"""The envelope of pyramids is minimised exactly, and the three methods use it as they say."""

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import Bounds, LinearConstraint, milp

from plots.pictures import scene_of
from solvers.common.box import Box
from solvers.common.errors import InputError
from solvers.common.records import Status
from solvers.methods.lipschitz.parts.linear import HalfSpaces
from solvers.methods.lipschitz.parts.pyramids import Pyramids, axis_directions
from solvers.methods.lipschitz.parts.records import Point
from tests.formula.support import generators, quick
from tests.lipschitz.support import EGG_BOX, envelope, run, sample

TWO_PITS = ("min(|x - 1| + |y - 1|, |x + 1| + |y + 0.5| + 0.4)/4", [[-2.5, 2.5], [-2, 2]])


def lowest_by_milp(points, slope, box, half_spaces):
    """The unknowns are x, w, and a switch for each face of each pyramid: w must be above a face that is on."""
    size, directions = len(box.low), axis_directions(len(box.low))
    switches, big = len(points) * len(directions), 2 * slope * box.widths.max() + 10
    faces = np.hstack([np.tile(-slope * directions, (len(points), 1)), np.ones((switches, 1)), -big * np.eye(switches)])
    floors = np.concatenate([value - slope * directions @ x - big for x, value in points])
    one_each = np.hstack([np.zeros((len(points), size + 1)), np.kron(np.eye(len(points)), np.ones(len(directions)))])
    sides = np.hstack([half_spaces.normals, np.zeros((len(half_spaces.limits), switches + 1))])
    rows = [
        LinearConstraint(faces, floors),
        LinearConstraint(one_each, 1),
        LinearConstraint(sides, ub=half_spaces.limits),
    ]
    return milp(
        np.eye(size + 1 + switches)[size],
        constraints=rows,
        integrality=[0] * (size + 1) + [1] * switches,
        bounds=Bounds([*box.low, -np.inf, *[0] * switches], [*box.high, np.inf, *[1] * switches]),
        options={"mip_rel_gap": 0, "presolve": False},
    ).fun


@pytest.mark.parametrize("size", [1, 2, 3, 4])
@quick(6)
@given(generator=generators)
def test_the_lowest_point_is_that_of_a_milp(size, generator):
    """With constraints or none, in a part of the box or all, after cones are removed, and with ties on a lattice."""
    box, slope = Box(-generator.uniform(1, 2, size), generator.uniform(1, 2, size)), 2.0
    count = generator.integers(3)
    half_spaces = HalfSpaces(generator.normal(size=(count, size)), generator.uniform(0, 1, count))
    lattice = (lambda x: np.round(2 * x) / 2) if generator.random() < 0.5 else (lambda x: x)
    model, points = Pyramids(box, half_spaces, slope), {}
    for key in range(9):
        x = model.lowest().x if key % 2 else lattice(generator.uniform(-1, 1, size))
        points[key] = Point(x, float(lattice(generator.uniform(0, 1))))
        model.add(key, points[key])
        if key > 2 and generator.random() < 0.35:
            gone = generator.choice(list(points))
            model.remove(gone)
            del points[gone]
    part = Box(box.low / 2, box.high / 3) if generator.random() < 0.4 else None
    x, height = model.lowest(part)
    assert height == pytest.approx(lowest_by_milp(list(points.values()), slope, part or box, half_spaces), abs=2e-5)
    assert 0 <= envelope(points.values(), slope, x)[0] - height < 1e-9
    assert (part or box).holds(x) and (half_spaces.normals @ x <= half_spaces.limits + 1e-9).all()


@pytest.mark.parametrize("method", ["outer-approximation", "outer-approximation-dropping"])
@pytest.mark.parametrize("settings", [{}, {"lipschitz": "adaptive"}, {"subject_to": ["x + y <= 1", "x >= -0.9"]}])
def test_every_step_goes_to_the_lowest_point_of_the_cones_that_are_kept(method, settings):
    result = run(method, *TWO_PITS, tolerance=0.01, max_steps=120, **settings)
    points, _ = sample(result, 800)
    points, kept = points[[result.problem.is_feasible(x) for x in points]], {}
    for k, step in enumerate(result.steps):
        kept = {j: each for j, each in (kept | {k: step}).items() if j not in step.dropped and each.has_cone}
        heights = envelope(kept.values(), step.constant, np.vstack([step.tip.x, points]))
        assert heights[0] == pytest.approx(step.tip.value, abs=1e-9) and step.tip.value <= heights.min()
        assert result.problem.is_feasible(step.x)


def test_cones_are_dropped_by_the_rule_and_the_bound_never_falls():
    steps, kept = run("outer-approximation-dropping", *TWO_PITS, decay=0.98).steps, [0]
    for i, step in enumerate(steps[1:], start=1):
        stay = [j for j in kept if j and steps[j].value - steps[j].expected > 0.98**j - 0.98**i]
        assert set(step.dropped) == set(kept) - set(stay)
        kept = [*stay, i]
        assert step.kept == len(kept) and step.bound >= steps[i - 1].bound
    assert len(kept) < len(steps) - 5 and steps[1].dropped == [0]


@pytest.mark.parametrize("method", ["outer-approximation", "outer-approximation-dropping", "outer-approximation-local"])
def test_a_point_chosen_under_a_constant_that_it_raises_gets_no_cone(method):
    result = run(method, *EGG_BOX, lipschitz="adaptive", max_steps=40)
    raised = [step.constant > step.earlier_constant for step in result.steps]
    assert any(raised) and [not step.has_cone for step in result.steps] == raised
    assert len(result.steps) == 40 and scene_of(result).panels


@pytest.mark.parametrize(
    ("formula", "size", "constraints", "optimum"),
    [
        ("|x - 0.3| + |y + 0.2| + |z| + |w - 0.5|", 4, [], 0),
        ("max(|x|, |y|, |z|, |w|)", 4, ["x + y + z + w >= 1"], 0.25),
        ("|x| + 2|y|", 2, ["x + y = 0.8"], 0.8),
        ("-|x|", 1, ["2x <= 1", "x >= -0.7"], -0.7),
        ("1e6 |x| + 2e6 |y|", 2, ["1e-3 x + 1e-3 y >= 5e-4"], 5e5),
    ],
)
def test_optima_with_up_to_four_unknowns_and_constraints(formula, size, constraints, optimum):
    tolerance = 0.05 * max(1, optimum)
    answer = run(
        "outer-approximation", formula, [[-1, 1]] * size, subject_to=constraints, tolerance=tolerance
    ).summary()
    assert (answer["status"], answer["bound_kind"]) == ("converged", "proved")
    assert answer["bound"] <= optimum <= answer["value"] + 1e-6


def test_the_cube_comes_to_rest_where_its_centre_is_lowest():
    result = run("outer-approximation-local", *EGG_BOX, start=[2, 2], radius=0.3, tolerance=0.1, decay=0.5)
    offsets = Box(np.full(2, -0.3), np.full(2, 0.3)).sample(300)
    for k, step in enumerate(result.steps):
        path = np.array(step.centres)
        assert (abs(np.diff(path, axis=0)) <= 0.3 + 1e-12).all()
        gone = {j for earlier in result.steps[: k + 1] for j in earlier.dropped}
        kept = [each for j, each in enumerate(result.steps[: k + 1]) if j not in gone]
        assert (np.diff([step.best, *envelope(kept, step.constant, path)[1:]]) < 0).all()
        around = result.problem.bounds.project(step.tip.x + offsets)
        assert envelope(kept, step.constant, around).min() >= step.tip.value - 1e-9
    answer = result.summary()
    assert (answer["status"], answer["bound"]) == ("converged", None)
    assert result.problem.objective.values(*(answer["x"] + offsets).T).min() >= answer["value"] - 0.1


def test_a_cube_too_small_to_cross_the_box_is_refused():
    with pytest.raises(InputError, match=r"at least 0\.006"):
        run("outer-approximation-local", *EGG_BOX, radius=1e-9)


@pytest.mark.parametrize("method", ["outer-approximation", "outer-approximation-local", "parabolas"])
def test_constraints_that_leave_nothing_are_reported(method):
    assert run(method, *EGG_BOX, subject_to=["x + y >= 1", "x + y <= 0"]).ending.status is Status.INFEASIBLE


@pytest.mark.parametrize("method", ["outer-approximation", "parabolas"])
@pytest.mark.parametrize("edge", [0.3, 0.41, 0.77])
def test_a_point_on_a_constraint_in_large_units_counts_as_feasible(method, edge):
    x = "(x/1e4 + 1e3)"
    answer = run(method, f"({x} - 1.5)^2", [[-1.002e7, -0.998e7]], subject_to=[f"1e8(0.912({x} - {edge})) <= 0"])
    assert answer.ending.status is Status.CONVERGED
    assert answer.summary()["value"] == pytest.approx((1.5 - edge) ** 2, abs=0.01)
