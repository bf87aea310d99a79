"""Every way of starting the app, and the package as it is installed outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import bootstrap
from tests.browser.harness import server

CHECKOUT = Path(__file__).parents[2]
STREAMLIT = ("-m", "streamlit", "run", "app.py", "--server.headless", "true", "--server.port")
OURS = {"minorant", "__pycache__"}
STUDENTS_SCRIPT = """
assert all(module.OWNER.startswith("the student") for module in (solvers, plots, pages))
run = minorant.run({"minimize": "|x - 2|", "box": [[0, 5]], "method": "kelley"})
assert run.to_dict()["status"] == "converged" and run.to_figure().data and "<script" in run.to_html()
"""


@pytest.mark.parametrize("arguments", [("app.py", "--headless", "--port"), STREAMLIT], ids=["python", "streamlit"])
def test_app_py_serves_a_deep_link(visit, arguments):
    with server(sys.executable, *arguments, "{port}") as base:
        assert visit.open(f"{base}/homotopy").number("steps") > 1


def test_a_wheel_serves_the_app_and_runs_an_experiment_outside_the_checkout(visit, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)

    def uv(*arguments):
        subprocess.run([bootstrap.find_uv(), "--quiet", *arguments], check=True, cwd=tmp_path)

    if not bootstrap.find_uv():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("It needs uv: run `python3 bootstrap.py test`.")
    uv("build", "--wheel", "--out-dir", ".", CHECKOUT)
    uv("venv", "--python", sys.executable, "place")
    uv("pip", "install", "--python", "place", "--no-deps", *tmp_path.glob("*.whl"))
    # The libraries are borrowed. A folder named like this is searched, but its own link to the checkout is not.
    packages = next((tmp_path / "place").rglob("site-packages"))
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    scripts = tmp_path / "place" / Path(sysconfig.get_path("scripts")).name
    command = shutil.which("minorant", path=scripts)

    assert {path.name for path in packages.glob("*/") if path.is_dir() and "." not in path.name} <= OURS
    for name in ("solvers", "plots", "pages"):
        (tmp_path / f"{name}.py").write_text(f"OWNER = 'the student, {name}'")
    for imports in ("import minorant, solvers, plots, pages", "import solvers, plots, pages, minorant"):
        (tmp_path / "script.py").write_text(f"{imports}\n{STUDENTS_SCRIPT}")
        subprocess.run([shutil.which("python", path=scripts), "script.py"], check=True, cwd=tmp_path)

    (tmp_path / "saved.json").write_text(json.dumps({"minimize": "|x - 2|", "box": [[0, 5]], "method": "kelley"}))
    printed = subprocess.check_output([command, "run", "saved.json", "--json"], cwd=tmp_path)
    assert json.loads(printed)["x"] == pytest.approx([2])
    with server(command, "--headless", "--port", "{port}", cwd=tmp_path) as base:
        assert visit.open(f"{base}/lessons").number("steps") > 1
