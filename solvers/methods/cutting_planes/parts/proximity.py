"""How far the bundle method trusts its model. After K. C. Kiwiel, Mathematical Programming 46 (1990)."""

from dataclasses import dataclass

GOOD = 0.5  # of the predicted decrease
MOST_CHANGE = 10.0
STREAK = 3


@dataclass
class Proximity:
    alpha: float
    serious_steps: int = 0  # in a row
    null_steps: int = 0

    def after_serious_step(self, ratio: float) -> None:
        """`ratio` is the true decrease over the predicted one. A good step, or a streak of fair ones, raises α."""
        self.serious_steps, self.null_steps = self.serious_steps + 1, 0
        factor = _to_the_parabola(ratio) if ratio >= GOOD else 1.0
        if self.serious_steps >= STREAK:
            factor, self.serious_steps = max(factor, 2), 0
        self.alpha *= factor

    def after_null_step(self, ratio: float, error: float) -> None:
        """`error` is the new cut's depth below f at the centre, over the predicted decrease.

        A deep cut says little about f near the centre, so the step was too long.
        """
        self.serious_steps, self.null_steps = 0, self.null_steps + 1
        if error > (10 if self.null_steps >= STREAK else 1000):
            self.alpha, self.null_steps = self.alpha * _to_the_parabola(ratio), 0


def _to_the_parabola(ratio: float) -> float:
    """The factor that takes the step to the bottom of a parabola fitted along it."""
    return max(1 / MOST_CHANGE, 1 / max(2 * (1 - ratio), 1 / MOST_CHANGE))
