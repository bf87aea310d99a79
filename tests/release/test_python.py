"""The package: its calls, the stored experiments, every method and option, and the keys of a result."""

import json
from pathlib import Path

import numpy as np
import pytest

import minorant

STORED = Path(__file__).parent / "stored"
RESULTS = json.loads((STORED / "results.json").read_bytes())
METHODS = json.loads((STORED / "methods.json").read_bytes())
STATUSES = {"converged", "budget", "stalled", "diverged", "infeasible", "undefined", "assumption_violated"}
KINK = {"minimize": "|x - 2| + 1", "box": [[0, 5]], "method": "kelley"}


def near(expected):
    return pytest.approx(np.array(expected, dtype=float), abs=5e-3)


def in_order(points):
    return np.array(sorted(points))


@pytest.mark.parametrize("name", RESULTS)
def test_a_stored_experiment_gives_its_answer(name):
    experiment, then = minorant.load(STORED / "experiments" / f"{name}.json"), RESULTS[name]
    now = minorant.run(experiment).to_dict()

    assert json.loads(json.dumps(now, allow_nan=False)) == now
    assert now.keys() >= set(then["keys"])
    assert now["steps"]
    assert all(step.keys() >= set(then["step_keys"]) for step in now["steps"])
    assert now["evaluations"].keys() >= {"value", "gradient", "hessian"}
    assert now["status"] in STATUSES
    assert now["bound_kind"] in ("proved", "assumed", None)
    assert now["message"]
    assert all(note in " ".join(now["notices"]) for note in experiment.get("data_notes", []))
    assert now["method"] == experiment.get("method", now["method"])
    assert now["variables"] == then["variables"]
    if "value" in then:
        sense = -1 if "maximize" in experiment else 1
        assert sense * now["value"] <= sense * then["value"] + 1e-4 * (1 + abs(then["value"]))
    if "x" in then:
        arranged = in_order if "cluster" in experiment else np.array
        assert arranged(now["x"]) == near(arranged(then["x"]))
    for solution in then["solutions"]:
        assert any(np.array(found) == near(solution) for found in now["solutions"])
    for point in then["special_points"]:
        found = [[*each["x"], each["t"]] for each in now["special_points"] if each["kind"] == point["kind"]]
        assert any(np.array(each) == near([*point["x"], point["t"]]) for each in found)


@pytest.mark.parametrize("name", [name for name in RESULTS if not name.startswith("data-in")])
def test_loading_loses_nothing(name):
    path = STORED / "experiments" / f"{name}.json"
    loaded = minorant.load(str(path))
    for key, value in json.loads(path.read_bytes()).items():
        assert key == "format" or loaded[key] == value


@pytest.mark.parametrize("name", METHODS)
def test_a_method_takes_each_of_its_options(name):
    for options in [{}, *METHODS[name]["options"]]:
        result = minorant.run(METHODS[name]["problem"] | {"method": name, "options": options, "max_steps": 2}).to_dict()
        assert result["method"] == name
        assert result["status"] in STATUSES


def test_every_method_is_listed():
    listed = {method.name: method for method in minorant.methods()}
    for name, then in METHODS.items():
        assert listed[name].title
        assert listed[name].family == then["family"]


def test_the_names_of_the_package():
    classes = {"Comparison", "InputError", "MethodInfo", "ParsedFormula", "Run"}
    assert set(minorant.__all__) >= classes | {"compare", "link", "load", "methods", "parse", "run"}
    assert issubclass(minorant.InputError, ValueError)


def test_a_run_is_drawn():
    run = minorant.run(experiment=KINK)
    assert isinstance(run, minorant.Run)
    assert all(figure.to_dict()["data"] for figure in (run.to_figure(), run.to_figure(step=0), run.to_figure(-1)))
    assert "<html" in run.to_html()
    assert "<iframe" in run._repr_html_()


def test_a_bound_is_in_the_users_own_sense():
    result = minorant.run({"maximize": "3 - |x - 2|", "box": [[0, 5]], "method": "kelley"}).to_dict()
    assert (result["status"], result["bound_kind"]) == ("converged", "proved")
    assert [result["value"], result["bound"]] == pytest.approx([3, 3], abs=1e-5)


def test_the_same_experiment_gives_the_same_run():
    experiment = {"minimize": "|x| + |y - 1|", "method": "gradient-sampling", "seed": 7, "max_steps": 5}
    assert minorant.run(experiment).to_dict()["steps"] == minorant.run(experiment).to_dict()["steps"]


def test_data_may_be_arrays_with_gaps():
    data = {"t": np.arange(4), "y": np.array([1, 3, np.nan, 7])}
    result = minorant.run({"fit": "a + b*t", "data": data}).to_dict()
    assert np.array(result["x"]) == near([1, 2])
    assert result["notices"]


def test_a_race():
    own = {"options": {"rule": "geometric"}, "start": [4], "tolerance": 1e-3, "max_steps": 9, "seed": 1}
    race = minorant.compare(experiment=KINK, methods=["kelley", {"method": "subgradient", **own}, "k-means"])
    assert isinstance(race, minorant.Comparison)
    assert [run.to_dict()["method"] for run in race.runs] == ["kelley", "subgradient"]
    assert race.runs[1].to_dict()["steps"][0]["x"] == [4]
    assert len(race.to_dict()["runs"]) == 2
    table = race.to_dict()["table"]
    for row in table:
        assert row.keys() >= {"name", "status", "message", "value", "bound", "steps", "calls", "seconds"}
    assert [row["name"] for row in table] == ["kelley", "subgradient", "k-means"]
    assert table[2]["status"] == "unsuited"
    for view in ({}, {"clock": "calls", "layout": "side-by-side"}, {"clock": "steps", "layout": "overlaid"}):
        assert "<html" in race.to_html(**view)
        assert race.to_figure(**view).to_dict()["data"]
    assert race.to_figure(step=0).to_dict()["data"]


def test_a_parsed_formula():
    f = minorant.parse(text="|x| + 2|y|")
    assert isinstance(f, minorant.ParsedFormula)
    assert (f.variables, f.notices, f.value([1, 2]), f.subgradient([1, -2])) == (["x", "y"], [], 5, [1, -2])
    assert np.all(np.abs(f.subgradient(x=[0, 0])) <= [1, 2])
    assert "x" in f.latex


@pytest.mark.parametrize(
    "call",
    [
        lambda: minorant.run({}),
        lambda: minorant.run(KINK | {"tolerence": 1}),
        lambda: minorant.run(KINK | {"method": "kelly"}),
        lambda: minorant.run(KINK | {"options": {"no_such_option": 1}}),
        lambda: minorant.run(KINK | {"format": 10**6}),
        lambda: minorant.run({"fit": "a + b*Time", "data": str(STORED / "experiments" / "table.csv")}),
        lambda: minorant.compare(KINK, ["k-means"]),
        lambda: minorant.parse("x +* ("),
        lambda: minorant.load(path=STORED / "absent.json"),
    ],
)
def test_bad_input_is_an_input_error(call):
    with pytest.raises(minorant.InputError):
        call()
