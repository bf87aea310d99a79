"""A mixture's azeotropes beside the published ones. Nothing here knows of Streamlit."""

import html
from collections.abc import Mapping
from typing import Any

import numpy as np

from pages.server.pacing import capped
from solvers.common.records import Status
from solvers.driver import run_experiment
from solvers.methods.homotopy.parts.mixtures.continuum import Endless
from solvers.methods.homotopy.parts.mixtures.measured import MEASURERS, published_for
from solvers.problems.mixtures.mixture import Mixture

LEFT = 'style="text-align: left; padding-top: 5px"'


def azeotrope_table(mixture: list[Any], stated: Mapping[str, Any] | None = None) -> tuple[str, str]:
    """The table, as HTML, and its sources, as text. `stated` holds the model and the reaction."""
    given = {key: value for key, value in (stated or {}).items() if value is not None}
    result = run_experiment(capped({"mixture": mixture, **given}))
    problem, found = result.problem, result.summary()
    assert isinstance(problem, Mixture)
    names, published = problem.names, [] if problem.reaction else published_for(problem.names, problem.activity)
    rows, liquids = [], {tuple(each["x"]): each.get("liquids", ()) for each in found.get("azeotropes", ())}
    for x in found["solutions"]:
        rows += [("here", np.array(x)), *(("its liquid", np.append(each, x[-1])) for each in liquids.get(tuple(x), ()))]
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
    finder = f"“{result.method.title}”"
    sources = f"As {finder} finds them, at 760 mmHg."
    if authors := "; ".join(dict.fromkeys(f"{entry.authors}, by {entry.model}" for entry in published)):
        sources += f" Published, from other constants: {authors}. Measured: {MEASURERS}."
    if result.ending.status is not Status.CONVERGED:
        doubt = "The search did not converge, so there may be azeotropes that are not listed."
        if isinstance(result.ending, Endless) and not problem.reaction:
            doubt = result.ending.continua[0].told
        return (table, f"{sources} {doubt}") if groups else ("<p></p>", doubt)
    return (table, sources) if groups else ("<p></p>", f"{finder} finds none at 760 mmHg.")
