"""Formulas whose tables teach something."""

from solvers.core.method import Example

EXAMPLES = (
    Example(
        "The article's table",
        "Five rows give x + log(xy) and its nine derivatives to order 3. No formula for a derivative is ever written.",
        {"formula": "x + log(x y)", "point": {"x": 2.0, "y": 3.0}, "order": 3},
    ),
    Example(
        "A shared part is worked out once",
        "sin(x) is used three times, but has one row. Written out, the fourth derivative would fill a page.",
        {"formula": "sin(x) exp(sin(x))/(2 + sin(x))", "point": {"x": 1.0}, "order": 4},
    ),
    Example(
        "Differences cannot win",
        "A long step has truncation error, and a short one rounding error. For the fifth derivative no step gives "
        "more than a few digits. The table needs no step.",
        {"formula": "exp(x)", "point": {"x": 1.0}, "order": 5},
    ),
    Example(
        "Failure: a kink",
        "At x = y two pieces of the maximum meet, so the rules give no derivative. Move x a little, and they do.",
        {"formula": "max(x, y)^2", "point": {"x": 1.0, "y": 1.0}, "order": 2},
    ),
)
