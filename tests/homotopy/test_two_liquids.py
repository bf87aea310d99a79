"""Azeotropes of two liquids, and of a reacting one, against hand results and SciPy's solver."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import fsolve

from plots.answer.roots import root_tables
from plots.homotopy.two_liquid_region import Boiling, region_of_two
from plots.pictures import scene_of
from solvers.verdicts import check_ending
from tests.homotopy.liquids import made_up, nrtl_gamma, pressures, solved

DISLIKE = {"activity": "margules", "mixture": made_up([2, 1], margules=[[0, 3], [3, 0]])}
IDEAL = {"activity": "ideal", "mixture": made_up([4, 2, 1]), "reaction": "A + B = C", "equilibrium": 8}
ALPHA = 0.3 * (1 - np.eye(3))
ENTRAINER = made_up([1.05, 1, 0.5], nrtl=[[0, 250, -60], [1050, 0, 2300], [1240, 3000, 0]], alpha=ALPHA)


@pytest.mark.parametrize("volatility", [2, 1])
def test_the_symmetric_margules_liquid(volatility):
    result, found = solved(activity="margules", mixture=made_up([volatility, 1], margules=[[0, 3], [3, 0]]))
    ((share, _, celsius),), (azeotrope,) = found["solutions"], found["azeotropes"]
    assert sorted(x[0] for x in azeotrope["liquids"]) == pytest.approx([0.07072, 0.92928], abs=5e-6)
    assert 0.94333 * pressures(result.problem, celsius).sum() == pytest.approx(1, abs=1e-5)
    assert share == pytest.approx(volatility / (volatility + 1))
    assert [table.title for table in root_tables(result, found)] == ["Azeotropes", "Two liquids", "Rejected"]
    region = region_of_two(result.problem, Boiling.of(result.problem), 30)
    assert [*np.nanmin(region, axis=0), np.nanmax(region[:, 1])] == pytest.approx([0.0707, 30, celsius], rel=0.03)


@pytest.mark.parametrize("method", ["azeotrope-homotopy", "all-roots", "convex-underestimators"])
def test_a_liquid_that_splits_is_never_reported(method):
    result, found = solved(**DISLIKE, method=method)
    assert found["solutions"] == [] and found["x"] is None and len(found["rejected"]) == 1
    assert result.ending.instead == "heterogeneous-azeotropes"
    assert any(layer.marks for panel in scene_of(result).panels for layer in panel.layers if "false" in layer.name)


@pytest.mark.parametrize(("A", "liquids"), [(1.99, 1), (2.01, 2)])
def test_the_liquid_splits_just_beyond_the_critical_point(A, liquids):
    _, found = solved(activity="margules", mixture=made_up([1, 1], margules=[[0, A], [A, 0]]))
    assert len(found["solutions"]) == 1 and len(found.get("azeotropes", [])) == liquids - 1


@pytest.mark.parametrize(
    ("activity", "tables"),
    [
        ("margules", {"margules": [[0, 12], [12, 0]]}),
        ("nrtl", {"nrtl": [[0, 7000], [7000, 0]], "alpha": ALPHA[1:, 1:] / 6}),
    ],
)
def test_liquids_that_hardly_mix_boil_where_their_pressures_add_up(activity, tables):
    result, found = solved(activity=activity, mixture=made_up([2, 1], **tables))
    ((*_, celsius),) = found["solutions"]
    assert pressures(result.problem, celsius).sum() == pytest.approx(1, abs=1e-4)


def test_a_vapour_beyond_the_gap_leaves_one_liquid_or_no_azeotrope():
    _, found = solved(activity="margules", mixture=made_up([15, 1], margules=[[0, 3], [3, 0]]))
    assert "azeotropes" not in found and found["solutions"][0][0] > 0.92928  # one liquid, just outside the gap
    _, found = solved(activity="margules", mixture=made_up([25, 1], margules=[[0, 3], [3, 0]]))
    assert found["solutions"] == []


@pytest.mark.parametrize("mixture", [["water", "n-butanol"], ENTRAINER], ids=["two", "three"])
def test_scipy_agrees_on_the_two_liquids(mixture):
    result, found = solved(activity="nrtl", mixture=mixture)
    (azeotrope,) = (each for each in found["azeotropes"] if min(each["x"]) > 0)

    def equations(u):
        (first, second), psi, celsius = u[:-2].reshape(2, -1), u[-2], u[-1]
        y = psi * first + (1 - psi) * second
        gaps = [
            x * nrtl_gamma(result.problem, x, celsius) * pressures(result.problem, celsius) - y for x in (first, second)
        ]
        return [*gaps[0], *gaps[1], first.sum() - 1, second.sum() - 1]

    ours = np.array([*np.ravel(azeotrope["liquids"]), azeotrope["shares"][0], azeotrope["x"][-1]])
    assert fsolve(equations, ours * 1.02) == pytest.approx(ours, abs=1e-6)
    assert scene_of(result).panels[1].title == "Gibbs energy"


def test_the_check_refutes_a_liquid_that_would_split_and_a_reaction_that_would_run():
    result, _ = solved(**DISLIKE, method="azeotrope-homotopy")
    credulous = [replace(step, solutions=step.rejected) for step in result.steps]
    assert "would split" in check_ending(replace(result, steps=credulous)).ending.message
    result, _ = solved(**IDEAL)
    other = replace(result.problem, reaction=replace(result.problem.reaction, constant=8.1))
    assert "would still react" in check_ending(replace(result, problem=other)).ending.message


def test_the_ideal_reactive_azeotrope():
    result, found = solved(**IDEAL)
    (azeotrope,), reaction = found["azeotropes"], result.problem.reaction
    assert azeotrope["x"][:3] == pytest.approx([0.09151, 0.52452, 0.38397], abs=5e-6)
    assert azeotrope["vapour"] == pytest.approx([0.20346, 0.58311, 0.21343], abs=5e-6)
    for step in result.steps:
        assert reaction.transformed(step.x[:-1]) == pytest.approx(reaction.transformed(step.vapour), abs=1e-9)


def by_many_starts(mixture, gamma):
    """The article's equations, for liquids that hold every component."""
    nu, k, random, roots = mixture.reaction.nu, mixture.reaction.reference, np.random.default_rng(0), {}

    def equations(u):
        x, celsius = np.exp(u[:-1]), u[-1]
        activities = x * gamma(mixture, x, celsius)
        y = activities * pressures(mixture, celsius)
        X, Y = ((nu[k] * each - nu * each[k]) / (nu[k] - nu.sum() * each[k]) for each in (x, y))
        rest = nu @ np.log(activities) - np.log(mixture.reaction.constant)
        return [*np.delete((X - Y) / x, k)[1:], rest, x.sum() - 1, y.sum() - 1]

    for x in random.dirichlet(np.ones(len(nu)), 12):
        with np.errstate(all="ignore"):
            u, *_ = fsolve(equations, [*np.log(x), x @ mixture.boiling_points], full_output=True)
            if abs(np.array(equations(u))).max() < 1e-8 and u[:-1].min() > -10:
                roots[tuple(np.round(u, 3))] = np.append(np.exp(u[:-1]), u[-1])
    return sorted(map(list, roots.values()))


@pytest.mark.parametrize(
    ("changes", "count"),
    [
        ({"equilibrium": 1}, 0),
        ({"equilibrium": 1e4}, 1),
        ({"mixture": made_up([5, 3, 1]), "reaction": "2 B = A + C", "equilibrium": 0.5}, 0),
        ({"mixture": made_up([1.7, 3.9, 1, 4.2]), "reaction": "A + B = C + D", "equilibrium": 1}, None),
        ({"mixture": made_up([4, 2, 1, 1.7])}, 1),
        ({"mixture": ["acetone", "methanol", "chloroform"], "activity": "nrtl", "reaction": "acetone = chloroform"}, 1),
    ],
    ids=["small K", "large K", "two products", "four", "an inert", "real liquids"],
)
def test_scipy_finds_the_same_reactive_azeotropes(changes, count):
    result, found = solved(**IDEAL | changes)
    gamma = nrtl_gamma if "activity" in changes else lambda *_: 1
    inner, expected = [x for x in found["solutions"] if min(x) > 0], by_many_starts(result.problem, gamma)
    assert np.array(inner) == pytest.approx(np.array(expected), abs=1e-6)
    assert count in (None, len(inner)) and scene_of(result).panels
