"""The notebook and the guide run, and what a cell shows is light."""

import json
import re
from pathlib import Path

import nbformat
from nbclient import NotebookClient

import minorant

DOCS = Path(__file__).parents[2] / "docs"


def test_the_notebook_runs_in_a_kernel_and_finds_the_rate():
    notebook = nbformat.read(DOCS / "own-method.ipynb", as_version=4)
    claims = 'assert solved["bound_kind"] == "proved" and rates["averaged"] < rates["subgradient"] < 0'
    notebook.cells.append(nbformat.v4.new_code_cell(claims))
    NotebookClient(notebook, kernel_name="python3", resources={"metadata": {"path": DOCS.parent}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("<iframe" in output.get("data", {}).get("text/html", "") for output in outputs) == 3
    assert not [output for output in outputs if output.get("name") == "stderr"]


def test_the_guides_example_runs():
    names = {}
    exec(re.search(r"```python\n(.*?)```", (DOCS / "python.md").read_text("utf-8"), re.DOTALL)[1], names)
    assert [row["status"] for row in names["race"].to_dict()["table"]] == ["converged"] * 3
    assert all(row["solved"] for row in names["study"].to_dict()["table"])


def test_twenty_runs_are_under_ten_megabytes():
    run = minorant.run({"minimize": "|x| + 3|y|", "start": [4, 1], "method": "subgradient"})
    assert len(run.to_dict()["steps"]) == 1000
    assert len(json.dumps(20 * [run._repr_html_()])) < 10**7
    assert "without their construction" not in run.to_html()
