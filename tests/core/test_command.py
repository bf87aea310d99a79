"""The command, called in this process."""

import csv
import io
import json
import socket
import sys

import pytest

import minorant
from minorant.command import main
from plots.delivery.table import rows_as_csv, steps_as_csv

KINK = {"minimize": "|x - 2| + 1", "box": [[0, 5]], "method": "kelley"}


@pytest.fixture
def saved(tmp_path):
    (path := tmp_path / "saved.json").write_text(json.dumps(KINK))
    return str(path)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


def test_run_prints_the_result_and_saves_the_page_and_the_steps(saved, tmp_path, capsys):
    page, table = tmp_path / "run.html", tmp_path / "run.csv"
    assert main(["run", saved, "--json", "--html", str(page), "--csv", str(table)]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result == minorant.run(KINK).to_dict()
    assert page.read_bytes().decode() == minorant.run(KINK).to_html()
    assert [row["caption"] for row in rows_of(table.read_text("utf-8"))] == [s["caption"] for s in result["steps"]]


def test_a_run_that_fails_is_still_a_run(monkeypatch, capsys):
    pole = {"minimize": "sqrt(x)", "box": [[-1, 1]], "start": [-0.5], "method": "kelley"}
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(json.dumps(pole).encode())))
    assert main(["run", "-"]) == 0
    assert "undefined" in capsys.readouterr().out


def test_compare_takes_names_and_json(saved, capsys):
    geometric = json.dumps({"method": "subgradient", "options": {"rule": "geometric"}})
    assert main(["compare", saved, "kelley", geometric, "newton-homotopy"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[1].split()[:3] == ["kelley", "converged", "1"]
    assert lines[3].split()[:2] == ["newton-homotopy", "unsuited"]
    assert "another kind of problem" in lines[-1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "no-such-file.json"], "Cannot read"),
        (["run", "{saved}", "--csv", "{saved}/steps.csv"], "Cannot write"),
        (["compare", "{saved}", "kely"], "Did you mean 'kelley'"),
        (["compare", "{saved}", '{"method": '], "cut short"),
        (["--port", "70000"], "from 1 to 65535"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(saved, capsys, arguments, cause):
    assert main([argument.replace("{saved}", saved) for argument in arguments]) == 2
    printed = capsys.readouterr()
    assert cause in printed.err and printed.err.count("\n") == 1 and not printed.out


def test_a_port_in_use_is_reported(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--headless", "--port", str(taken.getsockname()[1])]) == 2
    assert "Cannot serve" in capsys.readouterr().err


def test_methods_lists_them_all(capsys):
    assert main(["methods"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == [m.name for m in minorant.methods()]


def test_names_in_a_table_stay_text_and_numbers_stay_numbers():
    step = {"x": [-1.5], "value": -2.0, "caption": "@SUM(A1)"}
    assert rows_of(steps_as_csv({"variables": ["=1+1"], "steps": [step]})) == [
        {"step": "0", "'=1+1": "-1.5", "value": "-2.0", "caption": "'@SUM(A1)"}
    ]
    assert rows_of(rows_as_csv([{"name": " +cmd"}])) == [{"name": "' +cmd"}]


def test_centres_that_grow_in_number_fill_columns_of_their_own():
    steps = [{"x": [[1, 2]], "caption": "a"}, {"x": [[1, 2], [3, 4]], "caption": "b"}]
    first, second = rows_of(steps_as_csv({"variables": ["u", "v"], "steps": steps}))
    assert (first["v 1"], first["u 2"], second["u 2"], second["caption"]) == ("2", "", "3", "b")
