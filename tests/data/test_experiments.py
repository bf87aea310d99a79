"""Data in experiments, files and links."""

import json
import re

import numpy as np
import pytest

import minorant
from minorant import InputError
from solvers.common.json_text import squeeze
from solvers.formula import FormulaError
from solvers.problems.storage import TooLargeForLink, from_token, read_experiment, to_token
from solvers.problems.tables.naming import read_model, text_latex
from solvers.problems.tables.sets import SETS

LINE = {"x": [0, 1, 2, 3], "y": [1, 3, 5, 7]}


def result_of(model, data, **keys):
    return minorant.run({"fit": model, "data": data, **keys}).to_dict()


def test_rows_with_gaps_are_counted_and_only_in_the_columns_that_are_used():
    data = {"spare": [None, 1, 1, 1, 1], "x": [0, 1, None, 3, 4], "y": [1, 3, 5, 7, np.nan]}
    result = result_of("a + b*x", data)
    assert result["x"] == pytest.approx([1, 2])
    assert result["notices"] == ["2 of 5 rows left out, with no number in 'x' or 'y': rows 3 and 5."]


def test_a_column_of_text_is_left_out_of_a_clustering_with_a_notice():
    with_text, without = ({"cluster": 2, "data": data} for data in (SETS["iris"].columns, SETS["iris"].numbers))
    result = minorant.run(with_text | {"method": "k-means"}).to_dict()
    assert result["value"] == minorant.run(without | {"method": "k-means"}).to_dict()["value"]
    assert "'species'" in result["notices"][0]


@pytest.mark.parametrize(
    ("model", "name"),
    [
        ("a + b*Time (s)", "Time (s)"),
        ("a + b*Time", "Time (s)"),
        ("a + b time_s", "Time (s)"),
        ("a + b*sepal length", "sepal length"),
        ("a + b*sepal_length", "sepal length"),
        ("a + b*cost", "cost"),
        ("a + b*e*1e0", "e"),
        ("a + b*max(max, -1)", "max"),
        ("a + b*время", "время"),
        ("a + bx", "x [m]"),
        ("a + b*x", "X"),
        ("a + b*x1", "x_1"),
        ("a + b*column1", "2019"),
        ("f(x) = a + b*x", "x"),
    ],
)
def test_a_model_can_name_any_column(model, name):
    result = result_of(model, {name: LINE["x"], "y": LINE["y"]})
    assert result["variables"] == ["a", "b"]
    assert result["x"] == pytest.approx([1, 2])


def test_the_target_is_the_one_named_or_the_last_that_can_serve():
    data = {"y": LINE["y"], "z": [0, 2, 4, 6], "x": LINE["x"], "site": list("abcd")}
    assert result_of("a + b*x", data, target="Y")["x"] == pytest.approx([1, 2])
    assert result_of("y = a + b*x", data)["x"] == pytest.approx([1, 2])
    unnamed = result_of("a + b*x", data)
    assert unnamed["x"] == pytest.approx([0, 2])
    assert unnamed["notices"] == ["The target is the column 'z'."]


def test_an_error_points_into_the_model_as_it_was_typed():
    text = "a*sepal length + sepal length ? b"
    with pytest.raises(FormulaError) as caught:
        read_model(text.replace("?", "§"), ["sepal length"])
    assert (caught.value.start, caught.value.end) == (text.index("?"), text.index("?") + 1)


def test_a_name_stays_text_in_latex_and_in_a_page():
    name = r"}$ \href{x}{y} <b id=bold>%"
    assert re.fullmatch(r"\\text\{[\w ]+\}", text_latex(name))
    page = minorant.run({"fit": "a + b*x", "data": {"x": LINE["x"], name: LINE["y"]}}).to_html()
    assert "<b id=bold>" not in page and "\\href" not in page


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"data": None}, "no data"),
        ({"data": {"x": [], "y": []}}, "no rows"),
        ({"data": [[1, 2]]}, "must hold columns"),
        ({"data": {"x": [1, 2], "y": [1]}}, "same length"),
        ({"data": {"x": [1, "two"], "y": [1, 2]}}, "Row 2 of the column 'x' holds the text 'two'"),
        ({"data": {"x": ["a", "b"], "y": [1, 2]}}, "'x' holds text such as 'a'"),
        ({"data": {"x": [1, float("inf")], "y": [1, 2]}}, "Row 2 .* finite"),
        ({"data": {"x": [1, 10**400], "y": [1, 2]}}, "Row 2 .* finite"),
        ({"data": {"x": [1, None], "y": [None, 2]}}, "No row is complete"),
        ({"data": {"x": range(100_001), "y": range(100_001)}}, "100,000 rows"),
        ({"data": {"time": [1, 2], "y": [1, 2]}}, "uses no column of the data. Write it in terms of 'time'"),
        ({"fit": "2x"}, "no unknown"),
        ({"fit": "a*x + y"}, "left to be the target"),
        ({"target": "x"}, "cannot be in the model"),
        ({"target": "yy"}, "Did you mean 'y'"),
        ({"norm": "l3"}, "Unknown norm"),
        ({"norm": "hinge"}, "two classes"),
        ({"norm": "l1", "method": "dogleg"}, "needs a sum of squares"),
        ({"constants": {"x": 1}}, "'x' is a column"),
        ({"fit": None, "minimize": "x^2"}, "data goes with fit or cluster"),
    ],
)
def test_bad_input_names_its_cause(keys, cause):
    with pytest.raises(InputError, match=cause):
        minorant.run({"fit": "a + b*x", "data": LINE} | keys)


@pytest.fixture
def saved(tmp_path):
    (tmp_path / "table.csv").write_text("A title\n\nx;y\n0;1\n1;3,0\n2;n/a\n3;7\n")
    (tmp_path / "fit.json").write_text(json.dumps({"fit": "a + b*x", "data": "table.csv"}))
    return tmp_path / "fit.json"


def test_a_file_may_name_a_table_beside_it(saved):
    result = minorant.run(minorant.load(saved)).to_dict()
    assert result["x"] == pytest.approx([1, 2])
    assert [notice[:22] for notice in result["notices"]] == ["About the data: 1 line", "1 of 4 rows left out, "]
    saved.with_name("table.csv").unlink()
    with pytest.raises(InputError, match=r"Cannot read .*table\.csv"):
        minorant.load(saved)


def test_no_link_or_upload_opens_a_file(saved):
    experiment = {"fit": "a + b*x", "data": str(saved.with_name("table.csv"))}
    ways = minorant.run, lambda e: from_token(squeeze(e)), lambda e: read_experiment(json.dumps(e).encode())
    for way in ways:
        with pytest.raises(InputError, match="only in a file"):
            way(experiment)


@pytest.mark.parametrize("name", SETS)
def test_a_built_in_set_has_a_credit_and_fits_in_a_link(name):
    assert re.search(r"\(\d{4}\)|NIST|Made up", SETS[name].credit)
    assert from_token(to_token({"cluster": 2, "data": SETS[name].columns}))["data"] == SETS[name].columns


@pytest.mark.parametrize("rows", [1000, 100_000])
def test_data_too_large_for_a_link_still_travels_in_a_file(rows):
    experiment = {
        "fit": "a*x",
        "data": dict(zip("xy", np.random.default_rng(0).random((2, rows)).tolist(), strict=True)),
    }
    with pytest.raises(TooLargeForLink, match=f"{rows:,} rows"):
        minorant.link(experiment)
    assert read_experiment(json.dumps(experiment, indent=2).encode())["data"] == experiment["data"]


def test_a_target_that_has_a_rival_is_named():
    data = {"t": [0, 1, 2], "y": [1, 3, 5], "sigma": [0.1, 0.1, 0.2]}
    assert minorant.run({"fit": "a + b*t", "data": data}).to_dict()["notices"] == ["The target is the column 'sigma'."]


def test_a_target_of_text_is_named_as_the_cause():
    with pytest.raises(minorant.InputError, match="'y' holds text, such as '900 mV'"):
        minorant.run({"fit": "a + b*t", "data": {"t": [0, 1], "y": ["900 mV", "1.1 V"]}})
