"""Azeotropes: the homotopy, the proof that it missed none, and the published table."""

from functools import partial

import numpy as np
import pytest

from pages.server.azeotrope_table import azeotrope_table
from solvers.driver import run_experiment
from solvers.methods.homotopy.parts.mixtures.equilibrium import boiling_temperatures, k_values, k_with_slopes
from solvers.methods.homotopy.parts.mixtures.measured import published_for
from solvers.problems.mixtures.components import spelt_out
from solvers.problems.mixtures.mixture import Mixture

TERNARY = ["acetone", "chloroform", "methanol"]
MIXTURE = Mixture.build({"mixture": TERNARY})


def k_by_the_book(mixture, x, celsius, t):
    """Wilson's and Antoine's equations, written out apart from the program's own."""
    volumes, energies = mixture.liquid["volume"], mixture.liquid["energy"]
    weights = volumes / volumes[:, None] * np.exp(-energies / (1.987 * (celsius + 273.15)))
    gamma = np.exp(1 - np.log(weights @ x) - weights.T @ (x / (weights @ x)))
    a, b, c = mixture.antoine.T
    return (1 - t + t * gamma) * 10 ** (a - b / (celsius + c)) / 760


def solutions(mixture, method="azeotrope-homotopy"):
    result = run_experiment({"mixture": mixture, "method": method})
    assert result.ending.status == "converged"
    return np.array(result.summary()["solutions"])


def invented(seed):
    random, components = np.random.default_rng(seed), spelt_out(["acetone", "methanol", "benzene"])
    energies = random.uniform(-400, 1200, (3, 3)) * (1 - np.eye(3))
    return [each | {"name": f"c{i}", "energy": energies[i].tolist()} for i, each in enumerate(components)]


@pytest.mark.parametrize(
    "mixture", [TERNARY, [*TERNARY, "ethanol", "benzene"], invented(1)], ids=["3", "5", "invented"]
)
def test_every_point_is_on_its_branch_and_every_birth_where_a_bracket_is_zero(mixture):
    result = run_experiment({"mixture": mixture})
    assert result.method.name == "azeotrope-homotopy"
    for step in result.steps:
        x, brackets = step.x[:-1], k_by_the_book(result.problem, step.x[:-1], step.x[-1], step.t) - 1
        assert x * brackets == pytest.approx(0, abs=1e-11)
        assert x.sum() == pytest.approx(1) and x.min() >= 0 and 0 <= step.t <= 1
    for point in (each for each in result.summary()["special_points"] if each["kind"] == "branch"):
        x = np.array(point["x"][:-1])
        assert abs(k_by_the_book(result.problem, x, point["x"][-1], point["t"]) - 1)[x < 1e-12].min() < 1e-9


@pytest.mark.parametrize("names", [TERNARY, ["benzene", "methanol"]])
def test_the_published_table_is_met_within_what_other_constants_allow(names):
    found, published = solutions(names), published_for(names)
    assert len(found) == len(published)
    for entry in published:
        assert np.all(abs(found - entry.computed) <= [*[0.013] * len(names), 0.5], axis=1).any()


@pytest.mark.parametrize(
    ("mixture", "count"),
    [(TERNARY, 4), (["ethanol", "water"], 1), (["methanol", "water"], 0), (invented(1), None), (invented(2), None)],
)
def test_the_search_for_every_root_confirms_that_none_was_missed(mixture, count):
    found = solutions(mixture)
    assert solutions(mixture, "all-roots") == pytest.approx(found, abs=1e-9)
    assert len(found) == count if count is not None else len(found) > 0


def test_a_branch_that_leaves_the_triangle_ends_on_an_edge_and_is_not_grown_again():
    energies = [[0, 330, -490], [-520, 0, 670], [-380, -350, 0]]
    mixture = [each | {"energy": row} for each, row in zip(spelt_out(TERNARY), energies, strict=True)]
    result = run_experiment({"mixture": mixture})
    inner = [step for step in result.steps if len(step.present) == 3]
    assert len({step.branch for step in inner}) == 1
    assert inner[-1].t < 1 and inner[-1].x.min() == 0
    assert solutions(mixture, "all-roots") == pytest.approx(np.array(result.summary()["solutions"]), abs=1e-9)


def test_components_that_boil_together_are_left_to_the_search():
    twins = [
        spelt_out(["methanol"])[0] | {"name": name, "energy": row} for name, row in [("a", [0, 500]), ("b", [500, 0])]
    ]
    assert run_experiment({"mixture": twins}).ending.instead == "all-roots"
    assert solutions(twins, "all-roots")[:, 0] == pytest.approx([0.5])


def test_the_slopes_match_differences():
    K, u = partial(k_with_slopes, MIXTURE), np.array([0.2, 0.5, 0.3, 58.0, 0.7])
    differences = np.array([(K(*u + h)[0] - K(*u - h)[0]) / 2e-6 for h in 1e-6 * np.eye(5)]).T
    assert K(*u)[1] == pytest.approx(differences, abs=1e-8)


def test_the_drawn_boiling_curve_boils():
    x = np.random.default_rng(0).dirichlet(np.ones(3), 20)
    assert (x * k_values(MIXTURE, x, boiling_temperatures(MIXTURE, x, 0.6), 0.6)).sum(axis=1) == pytest.approx(1)


def test_the_table_sets_ours_beside_the_published_and_keeps_names_as_text():
    table, sources = azeotrope_table(TERNARY)
    assert table.count("here") == table.count("published") == 4
    assert "57.58" in table and "Fidkowski" in sources
    methanol, benzene = spelt_out(["methanol", "benzene"])
    assert "&lt;b&gt;" in azeotrope_table([methanol | {"name": "<b>"}, benzene])[0]
