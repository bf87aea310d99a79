"""A race or a sweep that was saved from a page is repeated from Python, and from the command."""

import json

import pytest

import minorant
from minorant.command import main

BOWL = {"minimize": "x^2 + 3y^2", "start": [2, 1], "method": "subgradient", "max_steps": 5}
RACE = {"experiment": BOWL, "race": [{"method": "bfgs"}, {"method": "subgradient"}], "clock": "calls"}


def saved(tmp_path, content):
    (path := tmp_path / "saved.json").write_text(json.dumps(content))
    return path


def test_a_saved_race(tmp_path, capsys):
    race = minorant.load(path := saved(tmp_path, RACE))
    assert [row["name"] for row in minorant.compare(race).to_dict()["table"]] == ["bfgs", "subgradient"]
    assert len(minorant.compare(race, ["bfgs"]).runs) == 1
    assert minorant.run(race).to_dict()["method"] == "bfgs"
    assert main(["compare", str(path), "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)["table"]) == 2


def test_a_saved_sweep(tmp_path):
    sweep = minorant.load(saved(tmp_path, {"experiment": BOWL, "sweep": {"over": "step", "from": 0.5, "to": 2}}))
    settings = [row["setting"] for row in minorant.sweep(sweep).to_dict()["table"]]
    assert (settings[0], settings[-1]) == pytest.approx((0.5, 2))


def test_what_is_missing_or_misspelt_is_named(tmp_path):
    with pytest.raises(minorant.InputError, match="Name the methods"):
        minorant.compare(BOWL)
    with pytest.raises(minorant.InputError, match="rase"):
        minorant.load(saved(tmp_path, {"experiment": BOWL, "rase": []}))
