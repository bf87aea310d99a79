"""The methods that divide the box: cones on rectangles, DIRECT and nested partitions."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from solvers.common.records import Status
from solvers.problems.published.multimodal import PROBLEMS, TWO_VARIABLES
from tests.lipschitz.support import EGG_BOX, run, sample


@pytest.mark.parametrize("problem", [EGG_BOX, ("sin(3x) y + |z - x|", [[-1, 2], [0, 1], [-1, 1]])])
def test_each_rectangle_has_the_bound_of_its_linear_program_and_the_least_is_halved(problem):
    result = run("cones-l1", *problem, max_steps=25)
    function, living = result.problem.objective, {}
    for step in result.steps:
        if step.parent:
            assert living.pop(step.parent.serial).bound <= min((each.bound for each in living.values()), default=np.inf)
        for made in step.made:
            living[made.serial], box = made, made.box
            corners = np.array(list(product(*zip(box.low, box.high, strict=True))))
            slopes = step.constant * np.sign(corners - box.centre)
            rows = np.column_stack([slopes, -np.ones(len(corners))])
            limits = (slopes * corners).sum(axis=1) - function.values(*corners.T)
            sides = [*zip(box.low, box.high, strict=True), (None, None)]
            least = linprog(np.eye(len(sides))[-1], rows, limits, bounds=sides).fun
            assert made.bound == pytest.approx(max(least, step.parent.bound if step.parent else -np.inf), abs=1e-8)
            assert made.bound <= function.values(*box.sample(200).T).min()
        assert sum(each.box.widths.prod() for each in living.values()) == pytest.approx(
            result.problem.bounds.widths.prod()
        )
    asked = np.vstack([step.points for step in result.steps])
    assert len(np.unique(asked, axis=0)) == len(asked) == result.evaluations["value"]


def test_direct_divides_exactly_the_rectangles_that_are_best_for_some_constant():
    result = run("direct", *TWO_VARIABLES[0].experiment.values(), max_steps=14, tolerance=1e-3)
    living, best = {}, np.inf
    for step in result.steps:
        wanted = set()
        for cell in living.values():
            chords = [(other, (other.value - cell.value) / (other.size - cell.size)) for other in living.values()
                      if sum(other.depths) != sum(cell.depths)]  # fmt: skip
            least = max([(cell.value - best + 1e-3) / cell.size, *(k for other, k in chords if other.size < cell.size)])
            most = min((k for other, k in chords if other.size > cell.size), default=np.inf)
            if least <= most and cell == min(each for each in living.values() if sum(each.depths) == sum(cell.depths)):
                wanted.add(cell.serial)
        assert {cell.serial for cell in step.chosen} == wanted
        living = {cell.serial: cell for cell in [*living.values(), *step.made] if cell.serial not in wanted}
        assert sum(3.0 ** -sum(cell.depths) for cell in living.values()) == pytest.approx(1)
        best = step.best
    assert len(living) == result.evaluations["value"]


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.name)
def test_direct_finds_published_optima(problem):
    answer = run("direct", *problem.experiment.values(), patience=30).summary()
    assert (answer["status"], answer["bound"]) == ("converged", None)
    assert answer["value"] == pytest.approx(problem.optimum, abs=1e-3)


def test_nested_partitions_samples_every_part_and_follows_the_best_point():
    result = run("nested-partitions", *EGG_BOX, samples=2, seed=22)
    best, region = result.steps[0], result.problem.bounds
    for step in result.steps:
        assert step.region is region
        inside, outside = np.split(step.points, [len(step.points) - step.outside])
        assert [sum(map(part.holds, inside)) for part in step.parts] == [2, 2, 2, 2]
        assert not any(map(region.holds, outside)) and (len(outside) > 0) == (region is not result.problem.bounds)
        best = min(best, step, key=lambda each: each.value)
        assert step.chosen.holds(best.x) and (step.move == "up") == (not region.holds(best.x))
        region = step.chosen
    assert {step.move for step in result.steps} == {"up", "down", "stay"}


@pytest.mark.parametrize("problem", TWO_VARIABLES[:2], ids=lambda problem: problem.name)
def test_nested_partitions_finds_published_optima_with_any_seed(problem):
    values = [run("nested-partitions", *problem.experiment.values(), seed=seed).steps[-1].best for seed in range(5)]
    assert values == pytest.approx([problem.optimum] * 5, abs=0.01) and len(set(values)) == 5


@pytest.mark.parametrize(("method", "within"), [("direct", 0.3), ("nested-partitions", 1)])
def test_ten_unknowns(method, within):
    result = run(method, " + ".join(f"|x{i} - {i}/20|" for i in range(1, 11)), [[-1, 2]] * 10, max_steps=120)
    assert result.summary()["value"] < within < sample(result, result.evaluations["value"])[1][1:].min()


@pytest.mark.parametrize("method", ["direct", "nested-partitions"])
def test_giving_up_is_not_called_converging_if_a_plain_sample_does_better(method):
    ending = run(method, "x^2/100 - exp(-3000(x - 3.217)^2)", [[-5, 5]], patience=2).ending
    assert ending.status is Status.STALLED and ending.evidence.points[0] == pytest.approx(3.217, abs=0.01)
