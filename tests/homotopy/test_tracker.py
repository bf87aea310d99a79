"""The predictor, the corrector and the step control, each alone, and the tracker that joins them."""

from itertools import islice

import numpy as np
import pytest

from solvers.common.box import Box
from solvers.methods.homotopy.parts.continuation.curve import NO_CONVERGENCE, NO_VALUE, Curve, correct
from solvers.methods.homotopy.parts.continuation.tracker import OTHER_BRANCH, Tracker, objection
from solvers.methods.homotopy.parts.linear_algebra import determinant


def curve_of(h, slopes, units=(1.0, 1.0)):
    return Curve(lambda y: np.array([h(*y)]), lambda y: np.array([slopes(*y)], dtype=float), np.array(units))


CIRCLE = curve_of(lambda x, t: x * x + t * t - 1, lambda x, t: (2 * x, 2 * t))
UP = np.array([0.0, 1.0])


def on_circle(angle):
    return CIRCLE.point_at(np.array([np.cos(angle), np.sin(angle)]), np.array([-np.sin(angle), np.cos(angle)]))


def test_the_tangent_is_a_null_vector_of_length_one_in_the_curves_units():
    curve = curve_of(lambda x, t: x - 1000 * t, lambda x, t: (1, -1000), units=(1000.0, 1.0))
    assert curve.first_point(np.zeros(2)).tangent == pytest.approx(np.array([1000, 1]) / np.sqrt(2))


def test_the_predictor_misses_by_half_the_curvature_times_the_step_squared():
    assert np.hypot(*next(iter(Tracker(CIRCLE, on_circle(0.3), 0.02))).advance.corrections[0]) - 1 == pytest.approx(
        0.5e-4, rel=1e-3
    )


def test_there_is_no_first_tangent_where_two_paths_cross():
    assert curve_of(lambda x, t: x * t, lambda x, t: (t, x)).first_point(np.zeros(2)) is None


def test_the_corrector_keeps_to_its_plane_and_converges_quadratically():
    points = correct(CIRCLE, np.array([0.9, 0.6]), UP).points
    errors = [abs(x - 0.8) for x, _ in points]
    assert {t for _, t in points} == {0.6}
    assert errors[1] < errors[0] ** 2 and errors[2] < errors[1] ** 2 and errors[-1] < 1e-15


def test_the_corrector_says_why_it_failed():
    assert correct(CIRCLE, np.array([0.3, 1.2]), UP).fault == NO_CONVERGENCE
    assert correct(curve_of(lambda x, t: np.nan, lambda x, t: (1, 1)), UP, UP).fault == NO_VALUE


@pytest.mark.parametrize(("angle", "reason"), [(0.2, None), (0.7, "the path bent too much")])
def test_step_control_refuses_a_wide_turn(angle, reason):
    here, h = on_circle(0), np.sin(angle)
    newton = correct(CIRCLE, here.u + h * here.tangent, UP)
    assert objection(newton, here, newton.arrival(UP), h, seeks_branches=False) == reason


def test_step_control_sees_a_jump_to_a_parallel_branch_of_the_same_orientation():
    stripes = curve_of(lambda x, t: np.sin(2000 * np.pi * x), lambda x, t: (2000 * np.pi * np.cos(2000 * np.pi * x), 0))
    here, there = (stripes.point_at(np.array(y), UP) for y in ([0.0, 0.0], [0.001, 0.1]))
    assert here.orientation * there.orientation > 0
    newton = correct(stripes, there.u, UP)
    assert objection(newton, here, there, 0.1, seeks_branches=False) == OTHER_BRANCH


def test_steps_settle_at_the_usual_turn_and_refusals_are_kept():
    advances = [segment.advance for segment in islice(Tracker(CIRCLE, on_circle(0), 4), 6)]
    assert [refusal.guess[1] for refusal in advances[0].refusals] == [2, 1, 0.5]
    assert advances[-1].length == pytest.approx(0.25, rel=0.1)


def test_a_loop_ends_after_one_turn_with_both_its_folds():
    walked = list(Tracker(CIRCLE, on_circle(0.1), 0.3, Box(np.full(2, -2.0), np.full(2, 2.0))))
    assert walked[-1].is_closed
    assert sum(CIRCLE.length(segment.end.u - segment.advance.origin.u) for segment in walked) == pytest.approx(
        2 * np.pi, rel=0.01
    )
    folds = [special.point.u for segment in walked for special in segment.specials]
    assert np.array(folds) == pytest.approx(np.array([[0, 1], [0, -1]]), abs=1e-10)


def test_an_edge_is_met_even_when_a_step_passes_it_and_folds_back():
    limits = Box(np.full(2, -2.0), np.array([2, 0.9999]))
    *_, last = Tracker(CIRCLE, on_circle(0), 0.3, limits, first=0.1)
    assert (last.edge, last.specials, last.end.t) == (1, (), 0.9999)
    assert last.end.x == pytest.approx(np.sqrt(1 - 0.9999**2))


def test_the_tracker_is_stuck_where_the_curve_ends():
    half = curve_of(lambda x, t: x if t <= 1 else np.nan, lambda x, t: (1, 0))
    path = Tracker(half, half.first_point(np.zeros(2)), 0.3)
    assert list(path) and path.stuck.reason == NO_VALUE
    assert path.stuck.at.t == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_a_determinant_keeps_its_sign_beyond_the_range_of_floats(size):
    assert -np.inf < determinant(np.diag([size, -size, size])) < 0
