"""The command: its flags, its exit statuses and the tables that it writes."""

import csv
import json
import subprocess
import sys
from pathlib import Path
from urllib.request import urlopen

import pytest

from tests.browser.harness import server

STORED = Path(__file__).parent / "stored"
FILE = STORED / "experiments" / "minimize.json"
COMMAND = (sys.executable, "-m", "minorant")


def command(*arguments, given=b"", status=0):
    done = subprocess.run([*COMMAND, *map(str, arguments)], input=given, capture_output=True)
    assert done.returncode == status, done.stderr
    assert b"Traceback" not in done.stderr
    return (done.stderr if status else done.stdout).decode(errors="replace")


def table(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_run(tmp_path):
    result = json.loads(command("run", FILE, "--json", "--html", tmp_path / "a.html", "--csv", tmp_path / "a.csv"))
    assert result["value"] == pytest.approx(3, abs=1e-5)
    assert "<html" in (tmp_path / "a.html").read_text("utf-8")
    rows = table(tmp_path / "a.csv")
    assert list(rows[0])[:5] == ["step", "v", "u", "value", "bound"]
    assert [row["step"] for row in rows] == [str(k) for k in range(len(result["steps"]))]
    assert rows[0]["caption"]


def test_a_run_from_standard_input_that_does_not_converge_is_no_error():
    experiment = json.loads(FILE.read_bytes()) | {"max_steps": 1}
    assert "budget" in command("run", "-", given=json.dumps(experiment).encode())


def test_compare(tmp_path):
    rival = '{"method": "subgradient", "options": {"rule": "geometric"}, "max_steps": 9}'
    outputs = ("--json", "--html", tmp_path / "a.html", "--csv", tmp_path / "a.csv")
    result = json.loads(command("compare", FILE, "kelley", rival, *outputs))
    assert "<html" in (tmp_path / "a.html").read_text("utf-8")
    for rows in (result["table"], table(tmp_path / "a.csv")):
        assert [row["name"] for row in rows] == ["kelley", "subgradient"]
        assert rows[0].keys() >= {"name", "status", "message", "value", "bound", "steps", "calls", "seconds"}


def test_methods():
    assert set(command("methods").split()) >= json.loads((STORED / "methods.json").read_bytes()).keys()


@pytest.mark.parametrize("arguments", [("run", "-"), ("run", FILE, "--no-such-flag")])
def test_bad_input_ends_with_status_2(arguments):
    assert command(*arguments, given=b'{"minimize": "x +* ("}', status=2)


def test_serving_under_a_prefix():
    flags = ("--headless", "--address", "127.0.0.1", "--port", "{port}", "--prefix", "/minorant")
    with server(*COMMAND, *flags) as address, urlopen(f"{address}/minorant/_stcore/health") as answer:
        assert answer.read() == b"ok"
