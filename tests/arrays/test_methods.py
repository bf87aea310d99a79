"""Every method takes an array problem and draws it, or declines with a reason."""

import numpy as np
import pytest
from scipy.optimize import linprog

import minorant
from plots.delivery.payload import to_json
from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.registry import METHODS
from tests.arrays.data import problem_of


def drawn(rows, columns):
    return {"constants": {"A": f"randn({rows}, {columns})", "b": f"randn({rows})", "c": f"randn({columns})"}}


BOX = {"box": [[-3, 3]]}
PLANES = {"minimize": "max(A x + b)", **BOX}
PROBLEMS = {
    "two unknowns": PLANES | drawn(8, 2),
    "too long to write out": PLANES | drawn(300, 21),
    "constraints": {"maximize": "c'x", "subject_to": ["A x <= 1 + b^2", "x'x <= 9"], **BOX, **drawn(12, 4)},
    "inequalities": {"satisfy": ["A x <= 1 + b^2"], "start": [3], **drawn(12, 4)},
    "equations": {"solve": ["A'A u + u^3 = c"], **BOX, **drawn(5, 3)},
    "complementarity": {"complementarity": ["A'A u + c"], **drawn(9, 4)},
    "a branch": {"solve": ["A'A u = t exp(u)"], "vary": {"name": "t", "from": 0, "to": 1}, **drawn(9, 5)},
    "an optimum's path": {
        "minimize": "norm(A x - b)^2 + t x'x",
        "vary": {"name": "t", "from": 1, "to": 2},
        **drawn(9, 3),
    },
}
BUILT = {name: problem_of(**experiment) for name, experiment in PROBLEMS.items()}


@pytest.mark.parametrize(
    ("kind", "name"), [(kind, name) for kind in PROBLEMS for name in METHODS if METHODS[name].is_for(BUILT[kind])]
)
def test_it_runs_and_is_drawn_or_declines(kind, name):
    if objection := METHODS[name].objection(BUILT[kind]):
        with pytest.raises(minorant.InputError) as caught:
            run_experiment(PROBLEMS[kind] | {"method": name})
        assert objection in str(caught.value)
        return
    try:
        result = run_experiment(PROBLEMS[kind] | {"method": name, "max_steps": 4})
    except minorant.InputError as error:  # it needs an option, such as recorded points
        assert any(option.name in str(error) for option in METHODS[name].options)
        return
    assert result.to_dict()["message"] and to_json(scene_of(result))


def test_a_method_that_reads_the_pieces_names_the_limit():
    with pytest.raises(minorant.InputError, match=r"entry by entry.*12,000"):
        minorant.run(PROBLEMS["too long to write out"] | {"method": "minimax-newton"})


@pytest.mark.parametrize("method", ["kelley", "proximal-bundle", "minimax-newton"])
@pytest.mark.parametrize("unit", [1e-9, 1, 1e7])
def test_the_optimum_is_reached_in_any_units_and_no_proved_bound_passes_it(method, unit):
    stream = np.random.RandomState(0)
    matrix, offsets = stream.randn(20, 4), stream.randn(20)
    least = linprog([0, 0, 0, 0, 1], np.column_stack([matrix, -np.ones(20)]), -offsets, bounds=(-3, 3)).fun
    tolerance = {"tolerance": 1e-6 * unit} if unit > 1 else {}
    found = minorant.run({"minimize": f"{unit} max(A x + b)", "method": method, **BOX, **drawn(20, 4), **tolerance})
    found = found.to_dict()
    assert (found["status"], found["value"] / unit) == ("converged", pytest.approx(least, abs=1e-5))
    assert method == "minimax-newton" or (found["bound_kind"], found["bound"] / unit <= least + 1e-13) == (
        "proved",
        True,
    )


def test_the_check_of_endings_sees_a_saddle():
    saddle = {"minimize": "sum(d .* x^2) + sum(x^4)", "constants": {"d": [1, 2, -1, 3]}, "start": [1, 1, 0, 1]}
    assert minorant.run(saddle | {"method": "bfgs"}).to_dict()["status"] == "stalled"


def panels_of(experiment):
    scene = scene_of(run_experiment(experiment))
    return scene, {panel.title: panel for panel in scene.panels}


def test_the_bars_are_the_entries_and_one_more_piece_than_unknowns_ends_active():
    scene, panels = panels_of(PLANES | drawn(40, 6) | {"method": "kelley"})
    (bars,) = next(each for each in panels["Entries of x"].layers if each.name == "x now").at(scene.last_frame)
    assert bars.points[1::4, 1] == pytest.approx(scene.result.steps[-1].x)
    (active,) = panels["Pieces"].layers[-1].at(scene.last_frame)
    assert len(active.points) >= 7 and active.points[:, 1].max() == pytest.approx(scene.result.steps[-1].value)


def test_a_path_that_lies_in_a_plane_is_drawn_at_its_true_lengths():
    flat = {"minimize": "norm(B x - [1, 2])^2", "constants": {"B": "randn(2, 7)"}, "method": "gradient-descent"}
    scene, panels = panels_of(flat | {"max_steps": 6})
    plane = panels["Plane of the path"]
    shadows = np.vstack([mark.points for mark in next(each for each in plane.layers if "path" in each.name).marks])
    points = np.array([step.x for step in scene.result.steps])
    assert "100%" in plane.axes[0].title
    assert np.linalg.norm(shadows - shadows[0], axis=1) == pytest.approx(np.linalg.norm(points - points[0], axis=1))


def test_a_long_run_keeps_its_scene_small_and_says_which_step_a_picture_is_of():
    _, panels = panels_of(PLANES | drawn(300, 50) | {"method": "subgradient", "max_steps": 1500})
    marks = next(each for each in panels["Entries of x"].layers if each.name == "x now").marks
    assert len(marks) < 200 and marks[-2].label.startswith("as at step") and not marks[-1].label


def test_a_branch_is_drawn_by_the_chosen_quantity():
    scene, panels = panels_of(
        PROBLEMS["a branch"] | {"quantity": "u1 - mean(u)", "method": "arclength", "max_steps": 9}
    )
    (head,) = next(each for each in panels["Diagram of u1 - mean(u)"].layers if each.name == "now").at(scene.last_frame)
    last = scene.result.steps[-1]
    assert head.points[0] == pytest.approx([last.t, last.x[0] - last.x.mean()])
