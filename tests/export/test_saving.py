"""`save`, `--save` and `to_figure`, as far as they need no browser."""

import json

import numpy as np
import pytest

import minorant
from minorant import studio
from minorant.command import main
from minorant.progress import Progress
from minorant.saving import checked_path
from plots.export.beamer import frame_files

BOWL = {"minimize": "|x - 1| + y^2", "box": [[-3, 3], [-3, 3]], "method": "kelley", "max_steps": 6}


@pytest.fixture(scope="module")
def run():
    return minorant.run(BOWL)


def test_pages_and_tables_need_no_extra(run, tmp_path, monkeypatch):
    monkeypatch.setattr(studio, "find_spec", lambda name: None)
    assert run.save(tmp_path / "run.HTML").read_bytes().decode() == run.to_html()
    assert len(run.save(str(tmp_path / "run.csv")).read_text("utf-8").splitlines()) == 1 + len(run.to_dict()["steps"])
    race = minorant.compare(BOWL, ["kelley", "subgradient"])
    assert len(race.save(tmp_path / "race.csv").read_text("utf-8").splitlines()) == 3


@pytest.mark.parametrize(("missing", "name"), [("playwright", "a.pdf"), ("av", "a.mp4")])
def test_a_missing_package_is_named_with_its_command(run, tmp_path, monkeypatch, missing, name):
    monkeypatch.setattr(studio, "find_spec", lambda package: None if package == missing else package)
    with pytest.raises(minorant.InputError, match=rf"{missing}.*pip install .minorant\[figures\]"):
        run.save(tmp_path / name)


def test_a_missing_browser_is_named_with_its_command(run, tmp_path, monkeypatch):
    monkeypatch.setenv("MINORANT_BROWSER", str(tmp_path / "none"))
    with pytest.raises(minorant.InputError, match="playwright install"):
        run.save(tmp_path / "a.svg")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "settings", "cause"),
    [
        ("a.jpg", {}, r"\.pdf \.svg"),
        ("nowhere/a.pdf", {}, "no folder"),
        ("a.pdf", {"step": 99}, "step"),
        ("a.pdf", {"pannel": "main"}, "panel"),
        ("a.pdf", {"size": "12cm"}, "12x9cm"),
        ("a.pdf", {"size": "12cm x 4in"}, "12x9cm"),
        ("a.gif", {"step": 2}, "takes steps"),
        ("a.gif", {"steps": (3, 1)}, "first step and the last"),
        ("a.mp4", {"speed": 0}, "speed"),
        ("a.csv", {"title": True}, "no settings"),
    ],
)
def test_a_bad_setting_is_named(run, tmp_path, name, settings, cause):
    with pytest.raises(minorant.InputError, match=cause):
        run.save(tmp_path / name, **settings)


def test_frames_never_take_the_place_of_a_talk(run, tmp_path):
    (talk := tmp_path / "my-talk.tex").write_text(r"\documentclass{beamer}")
    for name in ("my-talk.tex", "my talk.tex"):
        with pytest.raises(minorant.InputError, match="did not write it"):
            run.save(tmp_path / name)
    talk.write_bytes(frame_files("my-talk", "Race", [])[talk.name])
    assert checked_path(talk) == talk


def test_the_command_saves_several_files_and_checks_them_before_it_runs(tmp_path, capsys):
    (file := tmp_path / "bowl.json").write_text(json.dumps(BOWL))
    assert main(["run", str(file), "--save", str(tmp_path / "a.csv"), "--save", str(tmp_path / "a.html")]) == 0
    assert {path.name for path in tmp_path.iterdir()} == {"bowl.json", "a.csv", "a.html"}
    assert main(["run", str(tmp_path / "absent.json"), "--save", str(tmp_path / "a.gif"), "--step", "0"]) == 2
    assert "--step applies to no file" in capsys.readouterr().err


def test_a_terminal_is_shown_a_bar(capsys, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("minorant.progress.QUIET_SECONDS", 0)
    with Progress() as progress:
        progress.show_bar("a.gif", 0.25)
    assert f"a.gif [{'#' * 6}{'.' * 18}] 25%" in capsys.readouterr().err


def marks(traces):
    drawn = [trace for trace in traces if trace.type == "scatter" and np.isfinite(np.array(trace.y, float)).any()]
    return [(trace.name, str(list(trace.x)), str(list(trace.y))) for trace in drawn if trace.meta != "backdrop"]


@pytest.mark.parametrize("kind", ["run", "race"])
def test_each_frame_of_an_animated_figure_is_the_figure_of_its_step(run, kind):
    made = run if kind == "run" else minorant.compare(BOWL, ["kelley", "subgradient"])
    figure = made.to_figure(animated=True)
    assert [frame.name for frame in figure.frames] == [stop.label for stop in figure.layout.sliders[0].steps]
    assert len(figure.frames) == len(run.to_dict()["steps"])
    for step in (0, 4):
        shown = dict(enumerate(figure.data)) | dict(
            zip(figure.frames[step].traces, figure.frames[step].data, strict=True)
        )
        assert marks(shown.values()) == marks(made.to_figure(step).data)


def test_an_offline_page_is_under_two_megabytes_even_for_a_long_run(run):
    assert len(run.to_html().encode()) < 1_000_000 and "construction. " not in run.to_html()
    long = minorant.run(BOWL | {"method": "subgradient", "max_steps": 8000, "tolerance": 1e-300})
    assert len(long.to_dict()["steps"]) == 8000
    page = long.to_html()
    assert len(page.encode()) < 2_000_000 and "without their construction" in page
