"""The model among the data: as a curve over its one input, or as its predictions against what was measured."""

from dataclasses import replace

import numpy as np

from plots.fitting.film import Film
from plots.geometry import joined
from plots.ranges import WILD, padded
from plots.scene import Axis, Panel
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.problems.regression.distances import Distances
from solvers.problems.regression.guess import ordinary_fit

DATA = Style("dots", "ink", size=7.5)
CROWD = Style("dots", "ink", size=3, opacity=0.3)
CURVE = Style("line", "model", width=2.75)
EARLIER = Style("line", "model", width=1, opacity=0.25)
TRIAL = Style("line", "next", width=2, dash="dash")
BEST = Style("line", "best", width=1.5)
RESIDUALS = Style("line", "ask", width=1.5)
PIECES = Style("line", "model", width=1, dash="dot", opacity=0.8)
BAND = Style("line", "best", width=1.5, dash="dot")
ORDINARY = Style("line", "muted", width=1.75, dash="dot", named=True)
CURVE_POINTS = 240
MOST_STICKS = 80
MOST_EARLIER = 12
MOST_MOVING_DOTS = 300


class Sheet:
    """The plane of the one input and the target. A model without an input is drawn against the row's number."""

    def __init__(self, film: Film, title: str) -> None:
        misfit = film.misfit
        self.film, self.has_input = film, bool(misfit.inputs.size)
        self.along = misfit.inputs[:, 0] if self.has_input else np.arange(1.0, len(misfit.targets) + 1)
        if self.has_input:
            across = film.axis(0, self.along, takes_clicks=True)
        else:
            across = Axis("row", *padded(1, len(self.along)), whole=True)
        axes = across, film.axis(-1, _heights(film), 0.14, takes_clicks=self.has_input)
        self.panel = film.scene.add(Panel(title, "main", axes))
        # With the rows among its points, the curve meets the ends of the residuals.
        even = np.linspace(across.low, across.high, CURVE_POINTS)
        self.ticks = np.union1d(even, self.along) if len(self.along) <= MOST_STICKS else even

    def dots(self) -> None:
        look = DATA if len(self.along) <= MOST_STICKS else replace(DATA, size=5) if len(self.along) < 400 else CROWD
        self.panel.layer(self.film.counting("data"), look).add(np.column_stack([self.along, self.film.misfit.targets]))

    def curve(self, x: Vector, lift: float = 0) -> Matrix:
        inputs = self.ticks[:, None] if self.has_input else np.empty((len(self.ticks), 0))
        return self.line(self.film.misfit.model.values(x, inputs) + lift)

    def line(self, heights: Vector) -> Matrix:
        """Broken at a pole, where it leaves by one edge and returns by the other; with two points if it is straight."""
        axis, points = self.panel.axes[1], np.column_stack([self.ticks, heights])
        straight = np.interp(self.ticks, self.ticks[[0, -1]], heights[[0, -1]])
        if np.all(abs(heights - straight) < 1e-9 * (axis.high - axis.low)):
            return points[[0, -1]]
        sides = np.sign(heights - np.clip(heights, axis.low, axis.high))
        return np.insert(points, np.flatnonzero(sides[:-1] * sides[1:] < 0) + 1, np.nan, axis=0)


def draw_curve(film: Film) -> None:
    sheet, misfit = Sheet(film, "Curve"), film.misfit
    panel = sheet.panel
    if isinstance(misfit, Distances):
        _show_distances(sheet)
        if len(sheet.along) <= MOST_STICKS:  # so that the best curve meets its residuals, even at its very end
            feet = misfit.feet(film.best)[:, 0]
            sheet.ticks = np.union1d(sheet.ticks, feet[np.isfinite(feet)])
    earlier, pieces = panel.layer("earlier", EARLIER), panel.layer("its pieces", PIECES)
    band = panel.layer("± the largest error", BAND)
    sticks = panel.layer("residuals", RESIDUALS, line="ask" * film.has_trials)
    curve, trial = panel.layer("model", CURVE), panel.layer("after the step", TRIAL, line="judge")
    if not film.has_trials:  # the last step of such a method need not be its best
        panel.layer("best", BEST).add(sheet.curve(film.best), film.scene.last_frame)
    sheet.dots()
    for count, (x, since, until) in enumerate(film.poses):
        curve.add(sheet.curve(x), since, until)
        if count < MOST_EARLIER and film.has_trials:
            earlier.add(sheet.curve(x), until)
        if len(sheet.along) <= MOST_STICKS and isinstance(misfit, Distances):
            ends = np.stack([np.column_stack([sheet.along, misfit.targets]), misfit.feet(x)], axis=1)
            sticks.add(joined(list(ends)), since, until)
        elif len(sheet.along) <= MOST_STICKS:
            sticks.add(_sticks(sheet.along, misfit.targets, misfit.fitted(x)), since, until)
        if sheet.has_input and (parts := film.pieces(x, sheet.ticks)):
            pieces.add(joined([sheet.line(part) for part in parts]), since, until)
        if misfit.norm == "max":
            error = film.problem.objective.value(x)
            band.add(joined([sheet.curve(x, error), sheet.curve(x, -error)]), since, until)
    for x, since, until in film.trials:
        trial.add(sheet.curve(x), since, until)


def _show_distances(sheet: Sheet) -> None:
    """The residuals meet the curve at right angles, which can be seen only if both axes have one unit."""
    across, up = (axis.high - axis.low for axis in sheet.panel.axes)
    sheet.panel.true_angles = 1 / 4 <= across / up <= 4
    if not sheet.panel.true_angles:
        sheet.panel.note = "The axes have unequal units, so the residuals do not look at right angles to the curve."
    if (ordinary := sheet.film.problem.objective.in_norm("l2")).is_linear:
        x = ordinary_fit(ordinary, sheet.film.best, None)
        sheet.panel.layer("ordinary least squares", ORDINARY).add(sheet.curve(x))


def draw_predictions(film: Film) -> None:
    """With several inputs there is no curve to draw, but each row's prediction can be seen to near its target."""
    misfit = film.misfit.on_rows(film.misfit.sample(MOST_MOVING_DOTS))
    measured, film = misfit.targets, replace(film, misfit=misfit)
    across = film.axis(-1, measured)
    reached = np.concatenate([measured, misfit.fitted(film.best)])
    reached = reached[abs(reached) < WILD]
    axes = replace(across, title=f"{across.title}, in the data"), replace(film.axis(-1, reached, 0.3), title="model")
    panel = film.scene.add(Panel("Predictions", "main", axes))
    if isinstance(misfit, Distances):
        panel.note = "With several inputs the distances cannot be drawn. These are the errors in the target alone."
    panel.layer("a perfect fit", replace(CURVE, tone="ink", width=1.5)).add([(end, end) for end in across.beyond])
    sticks = panel.layer("residuals", RESIDUALS, line="ask" * film.has_trials)
    dots = panel.layer(film.counting("rows"), replace(DATA, tone="model"))
    trial = panel.layer("after the step", replace(DATA, tone="next", symbol="diamond", hollow=True))
    for x, since, until in film.poses:
        dots.add(np.column_stack([measured, misfit.fitted(x)]), since, until)
        if len(measured) <= MOST_STICKS:
            sticks.add(_sticks(measured, measured, misfit.fitted(x)), since, until)
    for x, since, until in film.trials:
        trial.add(np.column_stack([measured, misfit.fitted(x)]), since, until)


def _heights(film: Film) -> Vector:
    """Those of the data, and of the first curves unless they are so far off that the data would look flat."""
    targets = film.misfit.targets
    fitted = np.concatenate(
        [film.misfit.fitted(pose.x) for pose in film.poses[: MOST_EARLIER if film.has_trials else 1]]
    )
    is_near = abs(fitted - np.clip(fitted, targets.min(), targets.max())) <= np.ptp(targets)
    return np.concatenate([targets, fitted[is_near]])


def _sticks(along: Vector, targets: Vector, fitted: Vector) -> Matrix:
    gap = np.full(len(along), np.nan)
    return np.column_stack([along, targets, along, fitted, gap, gap]).reshape(-1, 2)
