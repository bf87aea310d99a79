"""Examples of the barrier method."""

from typing import Any

from solvers.core.method import Example

POLYGON: dict[str, Any] = {
    "maximize": "x + 2y",
    "subject_to": ["x + y <= 4", "y - x <= 1.5", "x - y <= 2.5"],
    "box": [[0, 4], [0, 3.2]],
    "method": "barrier",
}
CENTRAL_PATHS = (
    Example(
        "The central path",
        "For a small t the contours echo the polygon. As t grows they are pressed into the best corner, and a few "
        "Newton steps lead from each centre to the next.",
        POLYGON | {"start": [0.4, 0.3], "options": {"t": 0.1}, "tolerance": 1e-3},
    ),
    Example(
        "Phase I finds a way in",
        "The start is outside the lens, where the barrier has no value. Phase I loosens the constraints, and tightens "
        "them again until its point is inside.",
        {
            "minimize": "(x - 2)^2 + (y - 2)^2",
            "subject_to": ["x^2 + y^2 <= 2", "(x - 1.5)^2 + (y + 0.8)^2 <= 1"],
            "box": [[-2, 2.5], [-2, 2.5]],
            "start": [-1.7, 1.9],
            "method": "barrier",
            "tolerance": 1e-3,
        },
    ),
    Example(
        "A wall that sharpens",
        "The barrier lifts the graph to infinity at both ends. Divided by a growing t, it hugs f ever more closely, "
        "and its lowest point slides to the edge.",
        {"minimize": "(x - 3)^2/4", "box": [[0, 2]], "start": [0.5], "method": "barrier", "tolerance": 1e-3}
        | {"options": {"t": 1, "growth": 4}},
    ),
)
