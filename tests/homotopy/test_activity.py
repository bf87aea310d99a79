"""The models of a liquid, the article's Table 1, the search by underestimators, and what a user may type."""

import numpy as np
import pytest

from pages.server.azeotrope_table import azeotrope_table
from pages.state.draft import Draft
from pages.state.mixtures import choose_activity, choose_components, set_constant, set_reaction
from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.methods.homotopy.parts.boxes.systems import enclose_ratios
from solvers.methods.homotopy.parts.mixtures.equilibrium import ln_gamma, ln_k
from solvers.methods.homotopy.parts.mixtures.measured import published_for
from solvers.problems.mixtures.components import spelt_out
from solvers.problems.mixtures.mixture import Mixture
from tests.homotopy.liquids import made_up, nrtl_gamma, solved

TABLE_1 = ["methanol", "benzene", "n-propanol"]
MODELS = {
    "wilson": TABLE_1,
    "nrtl": TABLE_1,
    "margules": made_up([2, 1.5, 1], margules=[[0, 1.5, -0.4], [0.7, 0, 1.1], [-0.9, 1.8, 0]]),
}


def test_nrtl_and_margules_are_the_textbooks():
    mixture, x = Mixture.build({"mixture": TABLE_1, "activity": "nrtl"}), np.array([0.2, 0.5, 0.3])
    assert np.exp(ln_gamma(mixture, x[None], np.array([[60.0]])))[0] == pytest.approx(nrtl_gamma(mixture, x, 60))
    mixture = Mixture.build({"mixture": made_up([2, 1], margules=[[0, 1.5], [0.7, 0]]), "activity": "margules"})
    expected = 0.7**2 * (1.5 + 2 * (0.7 - 1.5) * 0.3), 0.3**2 * (0.7 + 2 * (1.5 - 0.7) * 0.7)
    assert ln_gamma(mixture, np.array([[0.3, 0.7]]), np.array([[60.0]]))[0] == pytest.approx(expected)


@pytest.mark.parametrize("activity", MODELS)
def test_the_intervals_hold_every_value_slope_and_curvature(activity):
    mixture = Mixture.build({"mixture": MODELS[activity], "activity": activity})
    low, high, h = np.array([[0.1, 0.3, 50.0]]), np.array([[0.12, 0.33, 53.0]]), np.diag([1e-4, 1e-4, 1e-2])
    points = np.random.default_rng(0).uniform(low, high, (50, 3))

    def F(u):
        return ln_k(mixture, np.column_stack([u[:, :2], 1 - u[:, :2].sum(axis=1)]), u[:, 2:])

    def slopes(f):
        return lambda u: np.array([(f(u + step) - f(u - step)) / (2 * step.sum()) for step in h])

    with np.errstate(all="ignore"):
        over, at = enclose_ratios(mixture, low, high, 2), enclose_ratios(mixture, points, points, 2)
    for name, f in [("value", F), ("slope", slopes(F)), ("curvature", slopes(slopes(F)))]:
        bounds, values = getattr(over, name), f(points)
        assert np.all((bounds.low - 1e-6 <= values) & (values <= bounds.high + 1e-6))
        assert abs(getattr(at, name).low - values).max() < 1e-4


@pytest.mark.parametrize(
    ("activity", "ours"),
    [("wilson", [[0.772, 76.685], [0.385, 58.091]]), ("nrtl", [[0.765, 76.761], [0.389, 58.113]])],
)
def test_table_1_is_as_the_manual_says_and_near_the_measurements(activity, ours):
    for method in ("azeotrope-homotopy", "all-roots"):
        found = np.array(solved(mixture=TABLE_1, activity=activity, method=method)[1]["solutions"])
        assert found[:, [1, 3]] == pytest.approx(np.array(ours), abs=6e-4)
    for entry in published_for(TABLE_1, activity):
        assert np.all(abs(found - entry.measured) <= [0.03, 0.03, 0.03, 0.5], axis=1).any()
    assert ("80.17" in azeotrope_table(TABLE_1, {"activity": activity})[0]) == (activity == "nrtl")


@pytest.mark.parametrize(
    ("mixture", "activity"),
    [(["acetone", "chloroform"], "wilson"), (["ethanol", "water"], "nrtl"), (MODELS["margules"], "margules")],
)
def test_no_bound_is_above_the_slack_and_the_tree_finds_what_intervals_do(mixture, activity):
    result, found = solved(mixture=mixture, activity=activity, method="convex-underestimators")
    by_intervals = solved(mixture=mixture, activity=activity, method="all-roots")[1]["solutions"]
    assert by_intervals and np.array(found["solutions"]) == pytest.approx(np.array(by_intervals))
    random, labels = np.random.default_rng(0), {}
    for step in result.steps:
        (low, high), among = step.examined[0], list(step.system.among)
        points = random.uniform(low, high, (40, len(low)))
        ratios = ln_k(result.problem.of(among), step.system.placed(points)[:, among], points[:, -1:])
        slack, (matrix, limits) = abs(ratios).max(axis=1), step.relaxed.planes
        assert step.relaxed.bound <= slack.min() or not step.relaxed.sags
        assert np.all(np.column_stack([points, slack]) @ matrix.T <= limits)
        if len((label := labels.get(step.nodes[0].number, "")).split()) == 3 and label.startswith(("T ", "x ")):
            name, sign, value = label.split()
            assert float(value) == pytest.approx((high if sign == "≤" else low)[-(name == "T")], rel=1e-3)
        labels |= {node.number: node.branch for node in step.nodes}
    assert sum(step.relaxed.bound > 0 for step in result.steps) > len(result.steps) / 5


A_B = made_up([2, 1], nrtl=[[0, 500], [400, 0]], alpha=[[0, 0.3], [0.3, 0]])


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"activity": "nrlt"}, "Did you mean 'nrtl'"),
        ({"activity": "wilson"}, "'volume' is missing"),
        ({"mixture": ["benzene", "i-propanol"]}, "no NRTL constants here for benzene with i-propanol"),
        ({"mixture": [A_B[0] | {"alpha": [0, 0.2]}, A_B[1]]}, "the same both ways"),
        ({"mixture": [A_B[0] | {"nrtl": [0, None]}, A_B[1]]}, "NRTL energy of 'A' with 'B' is missing"),
        ({"mixture": [A_B[0] | {"ntrl": [0, 1]}, A_B[1]]}, "Did you mean 'nrtl'"),
        ({"reaction": "A = B"}, "needs its equilibrium constant"),
        ({"reaction": "A + = B", "equilibrium": 1}, "on each side"),
        ({"reaction": "A = 2 Z", "equilibrium": 1}, "'Z'"),
        ({"reaction": "A = A + B", "equilibrium": 1}, "both sides"),
        ({"reaction": "0 A = B", "equilibrium": 1}, "above 0"),
        ({"reaction": "A = B", "equilibrium": 1, "method": "all-roots"}, "reactive-azeotropes can take it"),
        ({"method": "reactive-azeotropes"}, "needs a reaction"),
    ],
)
def test_bad_input_is_named(changes, error):
    with pytest.raises(InputError, match=error):
        run_experiment({"mixture": A_B, "activity": "nrtl"} | changes)


def test_typed_constants_outlive_a_change_of_model_and_of_components():
    draft = Draft({})
    draft.open({"mixture": ["methanol", "benzene"], "method": "azeotrope-homotopy"})
    set_constant(draft, "methanol", "energy", "benzene", 1000.0)
    choose_activity(draft, "nrtl")
    set_constant(draft, "methanol", "alpha", "benzene", 0.4)
    choose_activity(draft, "margules")
    choose_components(draft, ["benzene", "ethanol", "methanol"])
    choose_activity(draft, "nrtl")
    benzene, ethanol, methanol = draft.experiment["mixture"]
    assert methanol["energy"][0] == 1000 and benzene["alpha"][2] == methanol["alpha"][0] == 0.4
    assert ethanol["nrtl"] == spelt_out(["benzene", "ethanol", "methanol"], "nrtl")[1]["nrtl"]
    set_reaction(draft, "2 methanol <=> Ethanol")
    assert run_experiment(draft.experiment).problem.reaction.nu.tolist() == [0, 1, -2]
    set_reaction(draft, " ")
    assert run_experiment(draft.experiment).method.name == "azeotrope-homotopy"
