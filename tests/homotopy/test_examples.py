"""What the examples' texts say is what happens."""

import numpy as np
import pytest

from solvers.driver import run_experiment
from solvers.methods.homotopy.examples import EXAMPLES
from tests.homotopy.support import specials


def run(title, **changes):
    example = next(each for each in EXAMPLES if each.title == title)
    return run_experiment({**example.experiment, **changes})


def test_the_cubic_slides_up_and_its_root_moves_left():
    result = run("Round two folds")
    assert "slides up" in EXAMPLES[0].lesson
    assert result.problem.residual(result.problem.start) > 0  # ∂H/∂t
    assert np.all(np.diff([step.x[0] for step in result.steps]) < 0)


def test_the_paths_fold_as_they_are_said_to():
    assert specials(run("A long way round"), "fold")[0] < -0.5
    assert len(specials(run("Failure: the path escapes"), "fold")) == 1
    assert [len(specials(run("A loop on a line"), kind)) for kind in ("fold", "branch")] == [2, 2]


def test_one_step_goes_round_the_web():
    edges = [step.edge for step in run("Round the singularity").steps if step.edge]
    assert sum(edge.origin.ring == edge.goal.ring for edge in edges) == 1


def test_three_of_the_seven_roots_are_real():
    assert len(run("Seven roots at once").summary()["solutions"]) == 3


def test_the_optimum_leaves_one_edge_jumps_and_meets_the_other():
    points = run("An optimum jumps").summary()["special_points"]
    assert [point["kind"] for point in points] == ["kink", "jump", "kink"]
    assert [point["t"] for point in points] == pytest.approx([-2.112, 0, 2.112], abs=1e-4)
    assert points[1]["x_before"] + points[1]["x"] == pytest.approx([-1, 1], abs=1e-4)


def test_the_azeotropes_are_born_where_they_are_said_to_be():
    firsts = [step for step in run("Four azeotropes").steps if step.advance is None]
    assert sorted(len(step.present) for step in firsts) == [1, 1, 1, 2, 2, 2, 3]
    result = run("Methanol and benzene")
    (birth,), (azeotrope,) = result.summary()["special_points"], result.summary()["solutions"]
    assert birth["x"][:2] == pytest.approx([1, 0]) and azeotrope[-1] < result.problem.boiling_points.min()


@pytest.mark.parametrize("title", ["A kink sharpens", "Newton across kinks"])
def test_the_digits_double_at_the_end(title):
    *_, before, last = (step.value for step in run(title).steps)
    assert last < 20 * before**2 + 1e-15
