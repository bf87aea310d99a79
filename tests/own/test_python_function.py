"""A Python function gets every method or a reason, fair counts, no proof, and few calls beyond the method's own."""

import json
import traceback

import numpy as np
import pytest

import minorant
from solvers.problems import Equations, Optimization
from solvers.problems.storage import read_experiment
from solvers.registry import METHODS


class Counted:
    def __init__(self, function):
        self.function, self.calls = function, 0

    def __call__(self, *arguments):
        self.calls += 1
        return self.function(*arguments)


def bowl(x):
    return (x[0] - 1) ** 2 + 4 * (x[1] + 0.5) ** 2


def bowl_gradient(x):
    return [2 * (x[0] - 1), 8 * (x[1] + 0.5)]


def circle(x):
    return [x[0] ** 2 + x[1] ** 2 - 2, x[0] - x[1]]


SQUARE = {"box": [[-2, 3], [-2, 2]], "start": [2, 1.5]}
KINDS = {
    Optimization: [{"minimize": bowl, **SQUARE}, {"maximize": lambda x: -abs(x[0] - 0.3), "box": [[-1, 2]]}],
    Equations: [{"solve": circle, **SQUARE}],
}


def takes(method):
    return [kind for kind in (method.takes if isinstance(method.takes, tuple) else [method.takes]) if kind in KINDS]


@pytest.mark.parametrize("name", [name for name, method in METHODS.items() if takes(method) and name != "replay"])
def test_every_method_takes_it_or_says_why_not(name):
    for stated in (each for kind in takes(METHODS[name]) for each in KINDS[kind]):
        key = next(iter(stated))
        f = Counted(stated[key])
        try:
            run = minorant.run(stated | {key: f, "method": name, "max_steps": 6})
        except minorant.InputError as error:
            assert str(error).startswith(name) or "Python function" in str(error)
            continue
        result, before = run.to_dict(), f.calls
        assert result["bound_kind"] != "proved"
        assert result["evaluations"]["gradient"] == 0
        assert before <= result["evaluations"]["value"] + 650
        assert "player.load" in run.to_html()
        assert f.calls - before <= 605


def test_differences_are_said_and_counted_as_the_values_that_they_are():
    settings = {"start": [2, 1.5], "method": "subgradient", "max_steps": 10}
    given = minorant.run({"minimize": bowl, "gradient": bowl_gradient, **settings}).to_dict()
    taken = minorant.run({"minimize": bowl, **settings}).to_dict()
    typed = minorant.run({"minimize": "(x - 1)^2 + 4(y + 0.5)^2", **settings}).to_dict()
    assert given["evaluations"] == typed["evaluations"] == {"value": 10, "gradient": 10, "hessian": 0}
    assert taken["evaluations"] == {"value": 50, "gradient": 0, "hessian": 0}
    assert given["notices"] == [] and "differences" in taken["notices"][0]
    for result in (given, taken):
        np.testing.assert_allclose([s["x"] for s in result["steps"]], [s["x"] for s in typed["steps"]], atol=1e-6)


def test_differences_stay_in_the_box():
    def root(x):
        assert 0 <= x[0] <= 4
        return x[0] ** 1.5 + x[0]

    assert minorant.run({"minimize": root, "box": [[0, 4]], "method": "sqp"}).to_dict()["x"] == pytest.approx([0])


@pytest.mark.parametrize(
    ("experiment", "x"),
    [
        ({"minimize": bowl, "start": [0, 0]}, [1, -0.5]),
        ({"maximize": lambda x: -1e-9 * bowl(x), "start": [0, 0]}, [1, -0.5]),
        ({"minimize": bowl, "start": [0, 0], "variables": ["u", "v"], "subject_to": ["v >= 0"]}, [1, 0]),
        ({"minimize": bowl, "start": [0, 0], "subject_to": ["x >= 0"], "method": "gradient-sampling"}, [1, 0]),
        ({"minimize": lambda x: np.sum((x - 2) ** 2), "start": np.zeros(30)}, [2] * 30),
        ({"solve": circle, "start": [2, 1]}, [1, 1]),
        ({"solve": circle, "jacobian": lambda x: [2 * x, [1, -1]], "start": [2, 1], "method": "newton"}, [1, 1]),
    ],
)
def test_it_is_solved(experiment, x):
    result = minorant.run(experiment).to_dict()
    assert result["status"] == "converged"
    assert result["x"] == pytest.approx(x, abs=2e-3)
    json.dumps(result, allow_nan=False)


def test_the_check_refutes_a_saddle_and_a_false_root():
    saddle = {"minimize": lambda x: x[0] ** 2 - x[1] ** 2 + x[1] ** 4, "start": [1, 0], "method": "bfgs"}
    assert minorant.run(saddle).to_dict()["status"] == "stalled"
    assert (
        minorant.run({"solve": lambda x: np.exp(-x), "start": [1], "method": "newton"}).to_dict()["status"]
        != "converged"
    )


def test_drawing_and_the_check_can_be_switched_off():
    f = Counted(bowl)
    run = minorant.run({"minimize": f, **SQUARE, "method": "level", "draw_calls": 0, "check_calls": 0})
    run.to_html(), run.to_figure()
    assert f.calls <= run.to_dict()["evaluations"]["value"]
    assert "was not checked" in run.to_dict()["message"]
    unchecked = {"minimize": bowl, **SQUARE, "method": "replay", "options": {"points": [[0, 0]]}, "check_calls": 0}
    assert minorant.run(unchecked).to_dict()["status"] == "stalled"


def test_a_sketched_map_is_true_and_a_race_shares_one_budget():
    f = Counted(bowl)
    race = minorant.compare({"minimize": f, **SQUARE, "max_steps": 5}, ["subgradient", "kelley", "level", "direct"])
    before = f.calls
    race.to_html(layout="side-by-side")
    assert f.calls - before <= 605
    panel = race.runs[0]._scene.panels[0]
    assert "sketched" in panel.title
    field = panel.backdrop
    np.testing.assert_allclose(field.z, bowl([field.x, field.y[:, None]]), atol=1e-8)


@pytest.mark.parametrize("kind", [ZeroDivisionError, np.linalg.LinAlgError, StopIteration, minorant.InputError])
@pytest.mark.parametrize("after", [0, 32])
def test_the_users_exception_reaches_them_with_its_traceback(kind, after):
    def broken(x):
        if f.calls > after:
            raise kind("mine")
        return bowl(x)

    f = Counted(broken)
    with pytest.raises(kind, match="mine") as caught:
        minorant.compare({"minimize": f, **SQUARE}, ["subgradient", "bfgs"])
    assert traceback.extract_tb(caught.value.__traceback__)[-1].name == "broken"
    assert caught.value.__context__ is None


@pytest.mark.parametrize(
    ("experiment", "reason"),
    [
        ({"minimize": bowl}, "needs a start or a box"),
        ({"minimize": circle, **SQUARE}, "circle, must return one number"),
        ({"minimize": lambda x: None, **SQUARE}, "returned None"),
        ({"minimize": bowl, "gradient": bowl, **SQUARE}, "must return 2 numbers"),
        ({"minimize": bowl, "jacobian": bowl, **SQUARE}, "whose derivative is gradient"),
        ({"minimize": "x^2", "gradient": bowl}, "goes with a Python function"),
        ({"minimize": bowl, "start": [1, 1], "subject_to": ["y >= 0"]}, "y"),
    ],
)
def test_a_mistake_is_named(experiment, reason):
    with pytest.raises(minorant.InputError, match=reason):
        minorant.run(experiment)


def test_a_wrong_gradient_is_pointed_out():
    wrong = {
        "minimize": bowl,
        "gradient": lambda x: [2 * (x[0] - 1), 4 * (x[1] + 0.5)],
        "start": [2, 1],
        "max_steps": 2,
    }
    assert "seems wrong" in minorant.run(wrong).to_dict()["notices"][0]


def test_it_has_no_link_and_text_never_becomes_one():
    with pytest.raises(minorant.InputError, match="no link"):
        minorant.link({"minimize": bowl, **SQUARE})
    with pytest.raises(minorant.InputError, match="must be a Python function"):
        read_experiment(b'{"minimize": "x^2", "gradient": "lambda x: 2*x"}')


@pytest.mark.parametrize("size", [3, 6])
@pytest.mark.parametrize("method", ["subgradient", "bfgs", "proximal-bundle", "gradient-sampling", "update-rule"])
def test_many_unknowns_get_a_whole_map_within_the_budget(size, method):
    f = Counted(lambda x: np.arange(1, size + 1) @ (x - 1) ** 2)
    run = minorant.run({"minimize": f, "start": np.zeros(size), "method": method, "max_steps": 8})
    before = f.calls
    run._repr_html_()
    assert f.calls - before <= 605
    maps = [panel.backdrop for panel in run._scene.panels if panel.backdrop]
    assert maps and np.isfinite(maps[0].z).all()


def panel_of(run, title):
    return next(panel for panel in run._scene.panels if panel.title.startswith(title))


def points_of(panel, name):
    points = np.vstack([[[np.nan] * 2], *(m.points for each in panel.layers if name in each.name for m in each.marks)])
    return points[np.isfinite(points).all(axis=1)]


@pytest.mark.parametrize("given", [{}, {"jacobian": lambda x, a: 3 * x**2 - 3}])
def test_a_branch_is_followed_round_its_folds(given):
    f = Counted(lambda x, a: x**3 - 3 * x - a)
    run = minorant.run({"solve": f, "start": [-2], "vary": {"name": "a", "from": -3, "to": 3}} | given)
    assert [each["t"] for each in run.to_dict()["special_points"]] == pytest.approx([2, -2])
    before, (a, x) = f.calls, points_of(panel_of(run, "Diagram"), "all solutions").T
    assert x**3 - 3 * x == pytest.approx(a, abs=0.02) and f.calls - before <= 600
    assert len(points_of(panel_of(run, "Graph"), "F at this a")) > 10 * len(run.to_dict()["steps"])
    with pytest.raises(minorant.InputError, match=r"circle\(x, a\)"):
        minorant.run({"solve": circle, "start": [1, 1], "vary": {"name": "a", "from": 0, "to": 1}})


def test_an_optimum_is_followed_over_its_jump():
    experiment = {"minimize": lambda x, a: (x[0] ** 2 - 1) ** 2 + (a - 0.4) * x[0] / 3, "box": [[-2, 2]]}
    result = minorant.run(experiment | {"vary": {"name": "a", "from": -1, "to": 1.3}}).to_dict()
    assert [(each["kind"], each["t"]) for each in result["special_points"]] == [("jump", pytest.approx(0.4, abs=1e-4))]


def test_kinks_are_drawn_where_they_are_and_nowhere_on_a_smooth_function():
    def kinks_of(f):
        run = minorant.run({"minimize": f, **SQUARE, "method": "gradient-sampling", "max_steps": 2})
        return points_of(panel_of(run, "Map"), "kinks").T

    x, y = kinks_of(lambda x: 2 * abs(x[1] - x[0] / 3 - 0.1) + x[0] ** 2)
    assert len(x) > 15 and y == pytest.approx(x / 3 + 0.1, abs=0.01)
    assert not kinks_of(lambda x: np.exp(x[0]) + np.sin(4 * x[1]) + x[0] ** 4).size


def test_basins_are_true_or_the_picture_says_what_they_need():
    experiment = {"solve": (f := Counted(lambda x: x**3 - x)), "start": [2], "box": [[-2, 2]], "method": "newton"}
    assert "draw_calls to 4,000" in panel_of(minorant.run(experiment), "Graph").note
    run = minorant.run(experiment | {"draw_calls": 4000})
    before, panel = f.calls, panel_of(run, "Graph")
    assert points_of(panel, "roots")[:, 0] == pytest.approx([-1, 0, 1], abs=1e-5)
    assert not panel.note and f.calls - before <= 4000


def test_the_minimiser_is_found_within_the_budget_and_a_missing_map_is_explained():
    experiment = {"minimize": (f := Counted(bowl)), **SQUARE, "method": "subgradient", "max_steps": 5}
    run = minorant.run(experiment)
    before, panel = f.calls, panel_of(run, "Map")
    assert points_of(panel, "found separately")[0] == pytest.approx([1, -0.5], abs=0.02) and f.calls - before <= 605
    assert "draw_calls, 0" in panel_of(minorant.run(experiment | {"draw_calls": 0}), "Map").note
