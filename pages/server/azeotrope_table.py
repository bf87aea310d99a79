"""A mixture's azeotropes beside the published ones. Nothing here knows of Streamlit."""

import html
from typing import Any

import numpy as np

from pages.server.pacing import capped
from solvers.driver import run_experiment
from solvers.methods.homotopy.parts.mixtures.measured import MEASURERS, published_for

LEFT = 'style="text-align: left; padding-top: 5px"'


def azeotrope_table(mixture: list[Any]) -> tuple[str, str]:
    """The table, as HTML, and its sources, as text."""
    result = run_experiment(capped({"mixture": mixture, "method": "azeotrope-homotopy"}))
    names, published = result.problem.variables[:-1], published_for(result.problem.variables[:-1])
    rows = [("here", np.array(x)) for x in result.summary()["solutions"]]
    rows += [row for entry in published for row in (("published", entry.computed), ("measured", entry.measured))]
    groups: dict[str, list[str]] = {}
    for source, x in rows:
        present = np.flatnonzero(x[:-1])
        shares = " / ".join(f"{100 * x[i]:.1f}" for i in present)
        cells = f'<tr><td>{source}</td><td>{shares}</td><td style="text-align: right">{x[-1]:.2f}</td></tr>'
        groups.setdefault(html.escape(" / ".join(names[i] for i in present)), []).append(cells)
    body = "".join(f'<tr><th colspan="3" {LEFT}>{title}</th></tr>{"".join(cells)}' for title, cells in groups.items())
    head = '<tr><td></td><td>mole %</td><td style="text-align: right">°C</td></tr>'
    table = (
        f'<table aria-label="Azeotropes" style="width: 100%; font-size: 13px; line-height: 1.3">{head}{body}</table>'
    )
    sources = "The homotopy's azeotropes at 760 mmHg."
    if authors := "; ".join(dict.fromkeys(entry.authors for entry in published)):
        sources += f" Published, from other constants: {authors}. Measured: {MEASURERS}."
    return (table, sources) if groups else ("<p></p>", "The homotopy finds no azeotrope at 760 mmHg.")
