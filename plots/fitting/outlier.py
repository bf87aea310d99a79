"""How far the row that strays most drags the best fit, in each of the three norms."""

from plots.fitting.curve import Sheet
from plots.fitting.film import Film
from plots.geometry import joined
from plots.style import Style
from solvers.common.wording import number
from solvers.methods.fitting.parts.outliers import influence
from solvers.problems.regression.norms import NORMS

LOOKS = {
    "l2": Style("line", "model", width=2.5),
    "l1": Style("line", "best", width=2.5, dash="dash"),
    "max": Style("line", "next", width=2.5, dash="dot"),
}
WITHOUT = Style("line", "muted", width=1)
OUTLIER = Style("dots", "alarm", size=16, hollow=True)
MOST_ROWS = 100  # it takes a few dozen linear programs, on every redraw


def draw_outlier(film: Film) -> None:
    misfit = film.misfit
    if not film.problem.size + 2 <= len(misfit.targets) <= MOST_ROWS or misfit.model.has_kinks:
        return
    found = influence(film.problem, film.best)
    if found is None:
        return
    sheet = Sheet(film, "Outlier")
    without = sheet.panel.layer("the three fits without it", WITHOUT)
    without.add(joined([sheet.curve(x) for x in found.without_it.values()]))
    for norm, x in found.with_it.items():
        pull = abs(misfit.fitted(x) - misfit.fitted(found.without_it[norm]))[found.row]
        pull = round(pull / (span := sheet.panel.axes[1].high - sheet.panel.axes[1].low), 4) * span
        sheet.panel.layer(f"{NORMS[norm].title.lower()}: pulled {number(pull, 2)}", LOOKS[norm]).add(sheet.curve(x))
    sheet.dots()
    place = sheet.along[found.row], misfit.targets[found.row]
    sheet.panel.layer("the row that strays most", OUTLIER).add(place)
