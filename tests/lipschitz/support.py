"""Short cuts that the tests of the Lipschitz methods share."""

import numpy as np

from solvers.driver import run_experiment

CONES = ("piyavskii", "piyavskii-epsilon", "outer-approximation", "outer-approximation-dropping", "cones-l1")
BOUNDING = (*CONES, "parabolas")
EVERY_METHOD = (*BOUNDING, "outer-approximation-local", "direct", "nested-partitions", "basin-hopping")
TWO_SINES = ("sin(x) + sin(10x/3)", [[2.7, 7.5]])
WELL = ("sin(x) + x^2/20 - 2.5exp(-60(x - 2.4)^2)", [[-4, 4]])
EGG_BOX = ("sin(2x) + sin(2y) + (x^2 + y^2)/8", [[-3, 3], [-3, 3]])


def run(method, formula, box, **settings):
    """Settings that are no keys of an experiment are options."""
    keys = ("tolerance", "max_steps", "start", "subject_to", "seed")
    options = {name: value for name, value in settings.items() if name not in keys}
    given = {key: value for key, value in settings.items() if key in keys}
    names = ["x", "y", "z", "w"][: len(box)] if len(box) <= 4 else None
    return run_experiment(
        {"minimize": formula, "box": box, "method": method, "variables": names, "options": options, **given}
    )


def sample(result, count=4001):
    """Points of the box, with the values of f there."""
    box = result.problem.bounds
    points = np.vstack([box.sample(count), box.low, box.high])
    return points, result.problem.objective.values(*points.T)


def envelope(steps, constant, points):
    """The maximum of the steps' cones in the ∞-norm, straight from its definition."""
    centres, values = np.array([step.x for step in steps]), np.array([step.value for step in steps])
    return (values - constant * abs(np.atleast_2d(points)[:, None] - centres).max(axis=2)).max(axis=1)
