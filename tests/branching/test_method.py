"""Endings, choices and pictures of branch and bound, on problems that a stranger might bring."""

import numpy as np
import pytest

import minorant
from pages.state.draft import Draft
from pages.state.stating import restate
from plots.delivery.payload import to_json
from plots.geometry import area
from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.methods.branching.examples import EXAMPLES
from solvers.teaching.shipped import shipped_lessons

BY_TITLE = {example.title: example.experiment for example in EXAMPLES}
BILINEAR = {"minimize": "-x - y", "subject_to": ["x y <= 4"], "box": [[0, 6], [0, 4]]}


@pytest.mark.parametrize(
    ("f", "box", "rest", "status", "value"),
    [
        ("sqrt(x) - x", [[-1, 4]], {}, "converged", -2),
        ("x log(x)", [[0, 2]], {}, "converged", -1 / np.e),
        ("1e-12((x^2 - 1)^2 - 1)", [[-2, 3]], {}, "converged", -1e-12),
        ("1e12((x^2 - 2)^2 + 1)", [[-2, 3]], {}, "stalled", 1e12),
        ("1/x + x/7", [[0, 9]], {"integer": ["x"]}, "converged", 16 / 21),
        ("(x - 2.4)^2", [[1.5, 2.5]], {"integer": ["x"]}, "converged", 0.16),
        ("-x - y", [[0, 1], [0, 5]], {"integer": ["x", "y"], "subject_to": ["0.1x + 0.2y <= 0.3"]}, "converged", -2),
        ("x + 3y", [[0, 1e9], [0, 1]], {"integer": ["y"], "subject_to": ["0.5 <= x <= 1e9 y"]}, "converged", 3.5),
        ("x + y", [[-2, 2]] * 2, {"subject_to": ["x^2 + y^2 = 2"]}, "converged", -2),
        ("x + y", [[-2, 2]] * 2, {"subject_to": ["x^2 + y^2 <= 1", "x y >= 0.6"]}, "infeasible", None),
        ("sqrt(-1 - x^2)", [[0, 1]], {}, "undefined", None),
        ("-1/x", [[0, 1]], {}, "diverged", None),
        ("log(x)", [[0, 1]], {}, "stalled", None),
    ],
)
def test_endings(f, box, rest, status, value):
    result = run_experiment({"minimize": f, "box": box, "method": "branch-and-bound", **rest})
    summary = result.summary()
    assert summary["status"] == status
    if value is None:
        assert summary["bound"] is None
    else:
        assert summary["value"] == pytest.approx(value, rel=1e-5, abs=0)
    assert to_json(scene_of(result))


def test_the_first_example_is_the_textbooks_tree():
    steps = minorant.run(BY_TITLE["Whole numbers"]).to_dict()["steps"]
    corners = [step["relaxed_x"] for step in steps if step["fate"] != "infeasible"]
    expected = [(2.25, 3.75), (3, 3), (2, 35 / 9), (1.8, 4), (2, 3), (1, 40 / 9), (0, 5)]
    assert np.array(corners) == pytest.approx(np.array(expected))


def test_the_failures_fail_as_their_lessons_say():
    def nodes(experiment, **changes):
        return len(run_experiment({**experiment, **changes}).steps)

    cluster, parity = BY_TITLE["Failure: the cluster effect"], BY_TITLE["Failure: a bound that learns nothing"]
    assert nodes(cluster) > 2.5 * nodes(cluster, tolerance=0.1)
    assert nodes(cluster, options={"relaxation": "alpha-bb"}) == 1
    assert nodes(parity) > 3 * nodes(parity, shapes={"x": 5}, subject_to=["2 sum(x) = 5"])


@pytest.mark.parametrize("experiment", [BILINEAR, {"minimize": "(x - 0.7)^2", "box": [[-3, 3]], "integer": ["x"]}])
def test_it_is_chosen_for_whole_unknowns_and_curved_constraints(experiment):
    result = minorant.run(experiment).to_dict()
    assert (result["method"], result["status"], result["bound_kind"]) == ("branch-and-bound", "converged", "proved")


@pytest.mark.parametrize("method", ["parabolas", "direct", "basin-hopping", "outer-approximation", "cones-l1"])
def test_a_global_method_that_refuses_a_constraint_names_it(method):
    with pytest.raises(minorant.InputError, match="branch-and-bound can take it"):
        minorant.run(BILINEAR | {"method": method})


def test_whole_unknowns_without_a_box_are_told_to_give_one():
    with pytest.raises(minorant.InputError, match="branch-and-bound needs a box"):
        minorant.run({"minimize": "x^2", "integer": ["x"]})


def test_a_whole_start_is_the_first_best_point():
    assert run_experiment({**BY_TITLE["Whole numbers"], "start": [1, 4]}).steps[0].best == -37


def test_the_polygon_on_the_map_is_the_linear_programs():
    scene = scene_of(run_experiment(BY_TITLE["Whole numbers"]))
    polygon = next(layer for layer in scene.panels[0].layers if layer.name == "relaxed feasible set").marks[0].points
    assert area(polygon) == pytest.approx(area(np.array([(0, 0), (6, 0), (2.25, 3.75), (0, 5)])))


def test_a_mistyped_name_does_not_lose_a_whole_unknown():
    draft = Draft({})
    draft.open({"minimize": "x^2 + y^2", "integer": ["y"], "box": [[0, 1]] * 2, "method": "branch-and-bound"})
    restate(draft, "minimize", "f(x) = x^2")
    assert "integer" not in draft.experiment
    restate(draft, "minimize", "f(x, y) = x^2 + y^4")
    assert draft.experiment["integer"] == ["y"]


def test_the_lesson_tells_the_truth():
    runs = [(slide, run_experiment(slide["experiment"])) for slide in shipped_lessons()["branch-and-bound"]["slides"]]
    assert all(slide.get("step", 0) < len(result.steps) for slide, result in runs)
    whole, bowl, cluster = (runs[k][1] for k in (0, 4, 6))
    assert [step.fate for step in whole.steps[1:6]] == ["solved", "split", "split", "pruned", "infeasible"]
    assert (whole.steps[4].own_bound, whole.steps[4].bound) == pytest.approx((-34, -41))
    assert bowl.steps[0].relaxed.underestimator.objective.alpha == pytest.approx([1])
    assert 1 < (len(cluster.steps) / 2) / (2 * np.pi / 0.01**0.5) < 1.5  # halving leaves boxes narrower than need be
