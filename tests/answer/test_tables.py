"""The answer as tables, and the endings and labels that say where it is."""

import csv
import json
from fractions import Fraction

import numpy as np
import pytest

import minorant
from minorant.command import main
from plots.answer import answer_of, tables_of
from plots.answer.cells import outwards
from plots.answer.steps import steps_table
from plots.delivery.payload import to_json
from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.registry import FAMILIES

WAVE = {"minimize": "sin(u) + sin(10u/3)", "box": [[2.7, 7.5]], "method": "piyavskii", "tolerance": 0.01}
DECAY = {"fit": "a exp(-b t) + c", "data": {"t": [0, 1, 2, 3, 4, 5], "y": [3.1, 2.2, 1.55, 1.3, 1.1, 1.05]}}
RING = {"solve": ["x^2 + y^2 = 25", "x y = 12"], "box": [[-6, 6], [-6, 6]], "method": "all-roots"}


def tables(experiment):
    return {table.title: table for table in tables_of(run_experiment(experiment))}


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_every_example_has_an_answer_even_when_cut_short(family):
    for example in family.examples:
        result = run_experiment({**example.experiment, "max_steps": 2})
        *found, steps = json.loads(answer_of(result))["tables"]
        assert found and len(steps["rows"]) == len(result.steps)
        assert all(len(row) == (len(each["columns"]) or 2) for each in [*found, steps] for row in each["rows"])


def test_a_printed_bound_is_still_a_bound():
    random = np.random.default_rng(0)
    for bound in [0.3, -0.1, 1e22, *(random.normal(size=300) * 10.0 ** random.integers(-20, 20, 300)).tolist()]:
        low, high = (Fraction(outwards(bound, is_lower)) for is_lower in (True, False))
        assert low <= Fraction(bound) <= high <= low + abs(Fraction(bound)) / 10**8


@pytest.mark.parametrize(("goal", "side", "sign"), [("minimize", "lower", 1), ("maximize", "upper", -1)])
def test_the_best_point_is_given_by_name_with_its_value_and_bound(goal, side, sign):
    experiment = WAVE | {"minimize": None, goal: WAVE["minimize"]}
    found, rows = minorant.run(experiment).to_dict(), dict(tables(experiment)["Best point"].rows)
    assert [float(rows["u"]), float(rows["value"])] == pytest.approx([*found["x"], found["value"]], rel=1e-9)
    assert 0 <= sign * (found["bound"] - float(rows[f"{side} bound (proved)"])) < 1e-8
    ending = json.loads(to_json(scene_of(run_experiment(experiment))))["ending"]["message"]
    assert f"{goal[:5]}um found" in ending and f"at u = {found['x'][0]:.6g}" in ending


def test_the_point_as_printed_has_the_value_as_printed():
    formula = "10^9 |x - 1234567.123456789| + 1"
    rows = dict(tables({"minimize": formula, "box": [[1234567, 1234568]], "method": "kelley"})["Best point"].rows)
    assert minorant.parse(formula).value([float(rows["x"])]) == pytest.approx(float(rows["value"]), rel=1e-8)


def test_an_infeasible_point_is_not_passed_off_as_an_answer():
    impossible = {"minimize": "x", "subject_to": ["x^2 + 1 <= 0"], "box": [[-1, 2]], "method": "kelley"}
    assert list(tables(impossible)) == ["Last point"]


def test_roots_are_listed_and_labelled():
    roots = [[round(float(text), 7) for text in row[1:]] for row in tables(RING)["Roots"].rows]
    assert roots == [[-4, -3], [-3, -4], [3, 4], [4, 3]]
    layers = [each for panel in scene_of(run_experiment(RING)).panels for each in panel.layers if each.name == "root"]
    assert {mark.label for mark in layers[0].marks} == {"(−4, −3)", "(−3, −4)", "(3, 4)", "(4, 3)"}
    assert tables(RING | {"box": [[-2, 2], [-2, 2]]})["Roots"].note == "None was found."


def test_complex_and_multiple_roots_are_told_apart():
    found = tables({"solve": ["(x - 1)^2 (x^2 + 4)"], "method": "total-degree"})
    ((_, root, multiplicity),) = found["Real roots"].rows
    assert (float(root), multiplicity) == (pytest.approx(1), "2")
    others = sorted((complex(row[0].replace("i", "j")) for row in found["Complex roots"].rows), key=lambda z: z.imag)
    assert others == pytest.approx([-2j, 2j])


def test_folds_are_listed_under_the_name_of_the_constant():
    curve = {"solve": ["x^3 - x - a"], "vary": {"name": "a", "from": -1, "to": 1}, "method": "arclength"}
    folds = tables(curve)["Folds"]
    assert folds.columns == ["kind", "a", "x"]
    assert [abs(float(row[1])) for row in folds.rows] == pytest.approx([2 / 27**0.5] * 2)


def test_azeotropes_are_listed_by_component():
    table = tables({"mixture": ["methanol", "benzene"]})["Azeotropes"]
    assert table.columns == ["no.", "methanol", "benzene", "T (°C)"]
    assert float(table.rows[0][-1]) == pytest.approx(58, abs=1)


def test_parameters_have_names_and_standard_errors():
    found, rows = minorant.run(DECAY).to_dict(), tables(DECAY)["Parameters"].rows
    assert [row[0] for row in rows] == ["a", "b", "c"]
    assert [float(row[2]) for row in rows] == pytest.approx(found["standard_errors"], rel=1e-3)
    assert "did not converge" in tables(DECAY | {"max_steps": 1})["Parameters"].note


@pytest.mark.parametrize(
    "settings", [{}, {"norm": "l1"}, {"norm": "l1", "fit": "a + b t + c t^2", "method": "subgradient"}]
)
def test_every_caption_of_a_fit_names_the_parameters(settings):
    for step in minorant.run(DECAY | settings | {"max_steps": 5}).to_dict()["steps"]:
        assert all(f"{name} = " in step["caption"] for name in "abc") and "θ = (" not in step["caption"]


def test_the_clustered_table_keeps_every_row_and_its_text_stays_text(tmp_path, capsys):
    data = {"=who": ["=1+1", "@a", 'b,"c"', "-d", "e"], "cluster": list("vwxyz"), "x": [0, -1, None, 9, 10.5]}
    (tmp_path / "in.json").write_text(json.dumps({"cluster": 2, "data": data}))
    assert main(["run", str(tmp_path / "in.json"), "--clusters", str(tmp_path / "out.csv")]) == 0
    head, *rows = csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert head == ["'=who", "cluster", "x", "cluster 2"]
    assert [(row[0], row[2]) for row in rows] == [
        ("'=1+1", "0"),
        ("'@a", "-1"),
        ('b,"c"', ""),
        ("'-d", "9"),
        ("e", "10.5"),
    ]
    centres = {row[0]: float(row[2]) for row in tables({"cluster": 2, "data": data})["Centres"].rows}
    assert [centres.get(row[-1]) for row in rows] == [-0.5, -0.5, None, 9.75, 9.75]
    assert "9.75" in capsys.readouterr().out


def test_a_long_table_of_steps_keeps_both_ends_and_says_so():
    table = steps_table(run_experiment({"minimize": "|x| + 3|y - 1/3|", "method": "subgradient", "max_steps": 500}))
    assert (len(table.rows), table.rows[0][0], table.rows[-1][0]) == (200, "0", "499")
    assert "of 500 steps" in table.note
