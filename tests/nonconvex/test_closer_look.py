"""Limiting sets, ε-subdifferentials, normal cones, weak stationarity, and Bagirov's vertex."""

import math

import numpy as np
import pytest

from solvers.explorer.closer_look import SIGNS, Lens, look_closer, telling_epsilon
from solvers.explorer.examination import examine
from solvers.explorer.polygons import holds
from solvers.explorer.verdicts import entries
from tests.formula.support import function_of
from tests.nonconvex.test_explorer import rounded


def closely(text, *point, epsilon=0.5, **lens):
    f, lens = function_of(text, ["x", "y"][: len(point)]), Lens(**lens)
    with np.errstate(all="ignore"):
        found = examine(f, np.array(point, dtype=float), 4, SIGNS[lens.signs])
        return found, look_closer(f, found, 4, epsilon, lens)


@pytest.mark.parametrize(
    ("text", "point", "words", "basis", "is_weakly_stationary"),
    [
        ("-|x|", [0], "{−1, 1}", "exact", False),
        ("|x|", [0], "[−1, 1]", "exact", True),
        ("|x| - |y|", [0, 0], "2 segments", "exact", False),
        ("-|y - x^2|", [1, 1], "2 points", "exact", False),
        ("min(|x|, y)", [0, 0], "1 segment and 1 point", "exact", True),
        ("max(0, x^2 - |y|)", [0, 0], "(0, −1) to (0, 1)", "sampled", True),
        ("||x| - |y||", [0, 0], "4 segments", "exact", True),
        ("-hypot(x, y)", [0, 0], "a curve, or many points", "sampled", False),
        ("if(x < 0, x, -2x)", [0], "{−2, 1}", "sampled", False),
        ("if(x == 0, 0, x + x^2 sin(1/x))", [0], "[0, 2]", "sampled", True),
    ],
)
def test_limiting_sets(text, point, words, basis, is_weakly_stationary):
    found, look = closely(text, *point)
    assert ("Limiting", words, basis) in entries(found, look)
    assert found.is_weakly_stationary is is_weakly_stationary
    assert (look.rates.least_fall[0] > -0.01) == is_weakly_stationary


@pytest.mark.parametrize("width", [0.01, 0.8, 3, 50])
def test_weak_stationarity_does_not_depend_on_the_view(width):
    with np.errstate(all="ignore"):
        found = [examine(function_of(f"if(x == 0, 0, {a}x + x^2 sin(1/x))"), np.zeros(1), width) for a in (1, 1.05)]
    assert [each.is_weakly_stationary for each in found] == [True, False]


def test_krugers_rates():
    rates = closely("if(x == 0, 0, x + x^2 sin(1/x))", 0)[1].rates
    assert [rates.fall[0], rates.rise[0], rates.least_fall[0], rates.least_rise[0]] == pytest.approx(
        [-1, 1, 0, 0], abs=2e-3
    )
    rates = closely("max(x, y)", 0, 0, norm="max")[1].rates
    assert [rates.fall[0], rates.rise[0]] == pytest.approx([-1, 1])
    assert closely("max(x, y)", 0, 0)[1].rates.fall[0] == pytest.approx(-math.sqrt(0.5))


def test_epsilon_widens_a_convex_set_by_a_ball_and_fills_an_empty_one_late():
    assert rounded(closely("|x|", 0)[1].widened) == [(-1.5, 0), (1.5, 0)]
    assert not len(closely("-|x|", 0, epsilon=0.99)[1].widened)
    assert rounded(closely("-|x|", 0, epsilon=1.5)[1].widened) == [(-0.5, 0), (0.5, 0)]
    assert np.hypot(*(closely("x", 0, 0)[1].widened - [1, 0]).T) == pytest.approx(0.5, rel=2e-3)
    assert rounded(closely("x", 0, 0, norm="max")[1].widened) == [(0.5, 0), (1, -0.5), (1, 0.5), (1.5, 0)]


def test_normal_cones():
    (fan,) = closely("max(x, y)", 0, 0)[1].cones.frechet
    assert rounded(fan[[0, -1]]) == [(0, 1), (1, 0)]
    inwards = closely("min(x, y)", 0, 0)[1].cones
    assert (inwards.frechet, rounded(inwards.limiting), inwards.is_exact) == ([], [(0, 1), (1, 0)], True)
    (fan,) = closely("max(3x, -x/2)", 0)[1].cones.frechet
    assert fan[[0, -1], 0] / -fan[[0, -1], 1] == pytest.approx([-0.5, 3])
    (ray,) = closely("x^2 + y^2", 0.3, 0.4)[1].cones.frechet
    assert rounded(ray) == [(0.6, 0.8)]


def test_an_epigraph_has_a_limiting_normal_for_each_limiting_subgradient():
    (fan,) = closely("if(x == 0, 0, x + x^2 sin(1/x))", 0)[1].cones.fans
    assert fan[[0, -1], 0] / -fan[[0, -1], 1] == pytest.approx([0, 2], abs=0.01)
    assert not closely("|x|", 0)[1].cones.fans


@pytest.mark.parametrize(("text", "normals"), [("max(0, x^2 - |y|)", {(0, -1), (0, 1)}), ("(y + x^2)^3", {(0, 1)})])
def test_a_tangent_cone_is_closed(text, normals):
    assert set(rounded(closely(text, 0, 0)[1].cones.limiting)) == normals


@pytest.mark.parametrize(
    ("text", "point", "is_kink"), [("max(|x|, |y|) - |x|", [0, 0], True), ("if(x == 0, 0, x^2 sin(1/x))", [0], False)]
)
def test_bagirovs_test_is_said_to_miss_only_a_kink_that_is_there(text, point, is_kink):
    assert ("miss this kink" in entries(*closely(text, *point))[-1].text) is is_kink


def test_the_default_epsilon_leaves_a_set_to_show():
    assert telling_epsilon(closely("-|x|", 0)[0], 0.3, 2) == 1.2
    assert telling_epsilon(closely("|x|", 0)[0], 0.3, 2) == 0.3


@pytest.mark.parametrize("seed", range(4))
def test_on_random_differences_of_maxima(seed):
    planes = [f"{a}x + {b}y" for a, b in np.random.default_rng(seed).integers(-3, 4, (6, 2))]
    text, signs = f"max({', '.join(planes[:3])}) - max({', '.join(planes[3:])})", list(SIGNS)[seed % 4]
    found, look = closely(text, 0, 0, signs=signs)
    f, limits = function_of(text, ["x", "y"]), np.vstack(found.limiting)
    assert look.narrowing.subgradient == pytest.approx(f.subgradient(np.array([1, 1e-3]) * SIGNS[signs]))
    assert rounded(look.difference) == rounded(found.clarke)
    assert holds(found.clarke, limits, 1e-9) and holds(limits, found.clarke, 1e-9)
    for d in found.directions[::4]:  # Fréchet's sets nearby
        near = examine(f, d, 4).frechet
        assert not len(near) or any(holds(piece, near, 1e-8) for piece in found.limiting)
