"""A lasso's parameters against the weight of its penalty: the exact path, with the present weight marked."""

import numpy as np

from plots import style
from plots.fitting.film import Film
from plots.ranges import padded
from plots.scene import Axis, Panel
from plots.style import Style
from solvers.numerics.penalty_path import penalty_path

LINES = Style("line", "model", width=2, named=False)
KNOTS = Style("dots", "best", size=6, symbol="diamond", named=False)
MOST_LABELS = 10


def draw_penalty_path(film: Film) -> None:
    problem, scene = film.problem, film.scene
    if problem.objective.penalty is None or problem.box or problem.constraints:
        return
    if (path := penalty_path(problem.objective)) is None:
        return
    (lasso, centres, start), shown = path, np.flatnonzero(path.weights)
    knots = [start, *lasso.path(start, 0.0)]
    if not all(lasso.is_optimal(knot.x, knot.t) for knot in knots):
        return
    unit, title = (path.weight, "weight of the penalty") if path.weight else (1.0, "multiple of the penalty")
    along, entries = unit * np.array([knot.t for knot in knots]), (centres + [knot.x for knot in knots])[:, shown]
    least = along[along > 0].min(initial=unit) / 8
    ticks = np.union1d(np.geomspace(least, along[0], 120), [unit, *along[along > 0]])  # the axis is logarithmic
    up = Axis("parameters that are penalised", *padded(entries.min(), entries.max(), 0.1, 0.1))
    panel = scene.add(Panel("Path", "beside", (Axis(title, least / 1.6, 1.2 * along[0], log=True), up)))
    panel.layer("this weight", style.THRESHOLD).add([(unit, end) for end in up.beyond])
    lines = panel.layer("best fit at each weight", LINES)
    for place, column in zip(shown, entries.T, strict=True):
        label = problem.variables[place] * (len(shown) <= MOST_LABELS)
        lines.add(np.column_stack([ticks, np.interp(ticks, along[::-1], column[::-1])]), label=label)
    changes = [(unit * knot.t, centres[knot.entry]) for knot in knots if knot.entry is not None]
    panel.layer("one leaves or joins", KNOTS).add(changes)
    here = panel.layer("this step", style.HERE)
    places = {scene.frame(k): step.report().get("multiple", 1.0) * unit for k, step in enumerate(scene.result.steps)}
    for x, since, until in film.poses:
        here.add([(places.get(since, unit), entry) for entry in x[shown]], since, until)
