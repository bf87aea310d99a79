"""Liquids that are alike, whose azeotropes form a continuum."""

import numpy as np
import pytest

from pages.server.azeotrope_table import azeotrope_table
from plots.answer.roots import root_tables
from plots.pictures import scene_of
from solvers.driver import run_experiment
from tests.homotopy.liquids import made_up, solved

METHODS = ["azeotrope-homotopy", "all-roots", "convex-underestimators", "heterogeneous-azeotropes"]
THIRD = [[0, 0, 1.5], [0, 0, 1.5], [1.5, 1.5, 0]]


@pytest.mark.parametrize(("method", "volatility"), [*zip(METHODS, [1, 1 + 1e-9, 1, 1 + 1e-12], strict=True)])
def test_every_blend_of_twins_is_said_to_be_an_azeotrope(method, volatility):
    result = run_experiment({"mixture": made_up([1, volatility]), "activity": "ideal", "method": method})
    assert result.ending.status == "stalled"
    assert result.ending.message.startswith("Every blend of A and B boils unchanged at 80.01 °C.")
    assert len(result.steps) < 50
    assert root_tables(result, result.summary())[0].note.startswith("Every blend")
    assert any(layer.name == "all boil unchanged" for panel in scene_of(result).panels for layer in panel.layers)


def test_the_table_of_the_page_does_not_say_that_twins_have_none():
    assert azeotrope_table(made_up([1, 1]), {"activity": "ideal"})[1].startswith("Every blend")


def test_twins_with_a_third_have_a_line_of_azeotropes_and_the_search_goes_on():
    result = run_experiment({"mixture": made_up([1, 1, 1], margules=THIRD), "activity": "margules"})
    line = result.ending.continua[-1].points
    assert line[:, 2] == pytest.approx(0.5)
    assert sorted(line[[0, -1], 0]) == pytest.approx([0, 0.5])
    assert np.array(result.summary()["solutions"])[:, 2] == pytest.approx([0.5, 0.5])


def test_twins_may_react():
    stated = {"activity": "ideal", "reaction": "A + B = C", "equilibrium": 2}
    result = run_experiment({"mixture": made_up([2, 2, 1]), **stated})
    assert result.ending.message.startswith("Without the reaction, every blend of A and B")
    ((a, b, c, _),) = result.summary()["solutions"]
    assert [a, c / (a * b)] == pytest.approx([b, 2])


def test_a_double_root_is_no_continuum():
    """ln(K₁/K₂) = ln α + 0.5 − 3x₁x₂ touches 0 at x₁ = ½."""
    mixture = made_up([np.exp(0.25), 1], margules=[[0, 0.5], [-0.5, 0]])
    result = run_experiment({"mixture": mixture, "activity": "margules", "method": "all-roots", "tolerance": 1e-4})
    assert "multiple root" in result.ending.message


def test_near_twins_are_solved_by_default_and_the_boxes_warn_of_them():
    stated = {"mixture": made_up([1, 1 + 2e-5, 1.5], margules=THIRD), "activity": "margules"}
    assert len(solved(**stated)[1]["solutions"]) == 2
    (notice,) = run_experiment(stated | {"method": "all-roots", "max_steps": 2}).notices
    assert notice.startswith("A and B are nearly the same liquid")
