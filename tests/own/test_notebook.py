"""The notebook and the guide run, and what a cell shows is light."""

import ast
import json
import re
from pathlib import Path

import minorant

DOCS = Path(__file__).parents[2] / "docs"


def test_the_notebook_runs_and_finds_the_rate():
    names, frames = {}, []
    for cell in json.loads((DOCS / "own-method.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            *body, last = ast.parse("".join(cell["source"])).body
            exec(compile(ast.Module(body, []), cell["id"], "exec"), names)
            shown = eval(compile(ast.Expression(last.value), cell["id"], "eval"), names)
            frames += [shown._repr_html_()] if hasattr(shown, "_repr_html_") else []
    assert names["solved"]["bound_kind"] == "proved"
    assert names["rates"]["averaged"] < names["rates"]["subgradient"] < 0
    assert len(frames) == 3


def test_the_guides_example_runs():
    names = {}
    exec(re.search(r"```python\n(.*?)```", (DOCS / "python.md").read_text("utf-8"), re.DOTALL)[1], names)
    assert [row["status"] for row in names["race"].to_dict()["table"]] == ["converged"] * 3
    assert all(row["solved"] for row in names["study"].to_dict()["table"])


def test_twenty_runs_are_under_ten_megabytes():
    run = minorant.run({"minimize": "|x| + 3|y|", "start": [4, 1], "method": "subgradient"})
    assert len(run.to_dict()["steps"]) == 1000
    assert len(json.dumps(20 * [run._repr_html_()])) < 10**7
    assert "To keep the notebook small" not in run.to_html()
