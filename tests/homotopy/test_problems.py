"""The experiments of this family: what is accepted, and that each refusal names its cause."""

import pytest

from pages.state.draft import Draft
from pages.state.mixtures import choose_components
from pages.state.stating import restate
from solvers.common.errors import InputError
from solvers.problems import build_problem
from solvers.problems.experiment import check_experiment
from solvers.problems.mixtures.components import COMPONENTS, spelt_out

VARY = {"name": "a", "from": 0, "to": 1}
METHANOL, BENZENE = spelt_out(["methanol", "benzene"])


def problem_of(experiment):
    return build_problem(check_experiment(experiment))


@pytest.mark.parametrize(
    ("experiment", "cause"),
    [
        ({"solve": ["x + y"]}, "1 equation cannot determine 2 unknowns"),
        ({"solve": ["x", "x - a"], "vary": VARY}, "2 equations cannot determine 1 unknown"),
        ({"solve": []}, "no equation"),
        ({"complementarity": ["x + y"]}, "1 function cannot determine 2 unknowns"),
        ({"complementarity": ["x >= 1"]}, "a function is needed"),
        ({"complementarity": ["x"], "subject_to": ["x <= y"]}, "which has no function F"),
        ({"solve": ["x - a - y"], "vary": VARY}, "1 equation cannot determine 2 unknowns"),
        ({"solve": ["x - 1"], "vary": VARY}, "'a', is in no formula"),
        ({"solve": ["x - a"], "vary": VARY, "constants": {"a": 2}}, "outside the range"),
        ({"solve": ["x - a"], "vary": VARY | {"to": 0}}, "both 0"),
        ({"solve": ["x - a"], "vary": {"name": "a", "from": 0}}, "'to' is missing"),
        ({"solve": ["x - a"], "vary": VARY | {"form": 0}}, "Did you mean 'from'"),
        ({"solve": ["x - a"], "vary": "a"}, "must be an object"),
        ({"satisfy": ["x <= a"], "vary": VARY}, "vary goes with"),
        ({"mixture": ["methanol"]}, "from 2 to 8 components"),
        ({"mixture": ["methanol", "benzine"]}, "Did you mean 'benzene'"),
        ({"mixture": ["methanol", "Methanol"]}, "twice"),
        ({"mixture": ["water", "benzene"]}, "no Wilson energies here for water with benzene"),
        ({"mixture": ["methanol", BENZENE]}, "every one with its constants"),
        ({"mixture": ["methanol", "benzene"], "start": [1, 0, 60]}, "start does not go with mixture"),
        ({"mixture": [METHANOL, BENZENE | {"energy": [1]}]}, "each of the 2 components"),
        ({"mixture": [METHANOL, BENZENE | {"energy": [1, 2]}]}, "with itself must be 0"),
        ({"mixture": [METHANOL, BENZENE | {"antoine": [1, 2]}]}, r"\[A, B, C\]"),
        ({"mixture": [METHANOL, BENZENE | {"antoine": [1, 1000, 200]}]}, "does not boil"),
        ({"mixture": [METHANOL, BENZENE | {"volume": 0}]}, "'volume' in component 2 must be above 0"),
    ],
)
def test_a_refusal_names_its_cause(experiment, cause):
    with pytest.raises(InputError, match=cause):
        problem_of(experiment)


@pytest.mark.parametrize(
    ("name", "celsius"),
    {"acetone": 56.08, "benzene": 80.08, "chloroform": 61.2, "ethanol": 78.24, "methanol": 64.5, "water": 100}.items(),
)
def test_each_component_boils_where_it_should(name, celsius):
    assert name in COMPONENTS
    problem = problem_of({"mixture": [name, "acetone" if name == "ethanol" else "ethanol"]})
    assert problem.boiling_points[0] == pytest.approx(celsius, abs=0.15)


def test_only_our_own_constants_are_credited():
    assert "ChemSep" in problem_of({"mixture": ["methanol", "benzene"]}).notices[0]
    assert problem_of({"mixture": [METHANOL, BENZENE]}).notices == []


def opened(experiment):
    draft = Draft({})
    draft.open(experiment)
    return draft


def test_a_varied_name_stays_out_of_the_unknowns_and_the_sliders_while_the_formula_is_edited():
    draft = opened({"solve": ["x^2 - a"], "vary": VARY})
    assert draft.unknowns == ["x"]
    restate(draft, "solve", ["b x^3 - a"])
    assert (draft.unknowns, draft.constants, draft.experiment["vary"]) == (["x"], {"b": 1}, VARY)
    restate(draft, "solve", ["x^3 - r"])
    assert (draft.unknowns, draft.constants, draft.experiment["vary"]["name"]) == (["x"], {}, "r")


def test_typed_constants_stay_with_their_pair_when_a_component_is_added():
    draft = opened({"mixture": [METHANOL | {"energy": [0, 1000]}, BENZENE]})
    choose_components(draft, ["ethanol", "methanol", "benzene", "mine"])
    _, methanol, _, mine = draft.experiment["mixture"]
    assert methanol["energy"] == [-65.7022, 0, 1000, None]
    assert mine["volume"] is None
