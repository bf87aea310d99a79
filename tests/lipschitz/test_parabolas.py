"""The proved curvature, the exact envelope of paraboloids, and what they save."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given

from solvers.common.box import Box
from solvers.common.records import Status
from solvers.methods.lipschitz.parts.linear import HalfSpaces
from solvers.methods.lipschitz.parts.paraboloids import Paraboloid, Paraboloids
from solvers.methods.lipschitz.parts.proofs.curvature import prove_curvature
from solvers.problems.published.multimodal import HANSEN_JAUMARD_LU, TWO_VARIABLES
from solvers.registry import METHODS
from tests.formula.support import function_of, generators, quick
from tests.lipschitz.support import EGG_BOX, TWO_SINES, run, sample


@pytest.mark.parametrize(
    ("formula", "size", "expected"),
    [("sin(3x)", 1, 9), ("x^4", 1, 0), ("x y", 2, 1), ("cos(x + 2y)", 2, 5), ("x^2 - 3y^2 + z", 3, 6)],
)
def test_the_curvature_is_true_and_tight(formula, size, expected):
    found = prove_curvature(function_of(formula, "xyz"[:size]), np.full(size, -1.0), np.full(size, 2.0))
    assert found.sharpest_seen <= expected <= found.value <= 1.11 * expected + 1e-12


def lowest_by_trying_every_vertex(paraboloids, box, half_spaces):
    size, curvature = len(box.low), paraboloids[0].curvature
    origin = np.zeros(size)
    rows = [[*(each.slope + curvature * each.point), -1, -each.at(origin)] for each in paraboloids]
    normals, limits = [*np.eye(size), *-np.eye(size), *half_spaces.normals], [*box.high, *-box.low, *half_spaces.limits]
    rows = np.array(rows + [[*normal, 0, limit] for normal, limit in zip(normals, limits, strict=True)])
    systems = rows[np.array(list(combinations(range(len(rows)), size + 1)))]
    systems = systems[abs(np.linalg.det(systems[..., :-1])) > 1e-9]
    x = np.linalg.solve(systems[..., :-1], systems[..., -1:])[:, :-1, 0]
    x = x[(x @ np.transpose(normals) <= np.array(limits) + 1e-9).all(axis=1)]
    return np.max([each.at(x) for each in paraboloids], axis=0).min()


@pytest.mark.parametrize("size", [1, 2, 3, 4])
@quick(8)
@given(generator=generators)
def test_the_lowest_point_is_the_lowest_of_all_vertices(size, generator):
    """Half the draws are on a lattice, so that many faces meet in one vertex."""
    draw = (lambda *shape: generator.integers(-1, 2, shape) + 0.0) if generator.random() < 0.5 else None
    draw = draw or (lambda *shape: generator.uniform(-1, 1, shape))
    box, count, curvature = Box(-np.ones(size), np.ones(size)), generator.integers(3), generator.choice([0.0, 2.0])
    half_spaces = HalfSpaces(draw(count, size), abs(draw(count)))
    paraboloids = [Paraboloid(draw(size), float(draw(1)[0]), draw(size), curvature) for _ in range(8)]
    model = Paraboloids(box, half_spaces)
    for each in paraboloids:
        model.add(each)
    x, height = model.lowest()
    assert height == pytest.approx(lowest_by_trying_every_vertex(paraboloids, box, half_spaces), abs=1e-7)
    assert height == pytest.approx(max(each.at(x) for each in paraboloids), abs=1e-12)


@pytest.mark.parametrize("problem", [TWO_SINES, EGG_BOX])
def test_every_parabola_is_below_f_and_every_step_goes_to_the_lowest_point(problem):
    result = run("parabolas", *problem)
    (points, values), heights = sample(result), -np.inf
    for k, step in enumerate(result.steps):
        heights = np.maximum(heights, step.paraboloid.at(points))
        assert (heights <= values + 1e-12).all() and step.bound <= step.tip.value <= heights.min()
        at_tip = max(each.paraboloid.at(step.tip.x) for each in result.steps[: k + 1])
        assert at_tip == pytest.approx(step.tip.value, abs=1e-12)


def test_published_optima_are_proved_to_six_digits_in_a_median_of_at_most_40_values():
    counts = []
    for problem in HANSEN_JAUMARD_LU:
        answer = run("parabolas", *problem.experiment.values()).summary()
        assert (answer["status"], answer["bound_kind"]) == ("converged", "proved"), problem.name
        assert answer["bound"] - 1e-9 <= problem.optimum <= answer["value"] + 1e-9 <= answer["bound"] + 1.01e-6
        counts.append(answer["evaluations"]["value"])
    assert len(counts) == 20 and np.median(counts) <= 40


@pytest.mark.parametrize(
    ("formula", "box", "constraints", "optimum"),
    [
        *((*each.experiment.values(), [], each.optimum) for each in TWO_VARIABLES[:2]),
        ("x^2 + y^2 + z^2 - cos(2x) - cos(2y) - cos(2z)", [[-1, 2]] * 3, [], -3),
        ("x y", [[-1, 2]] * 2, ["x - y <= 1", "y - x <= 0.5"], -0.25),
        ("x^2 + y^2", [[-1, 2]] * 2, ["0.1x + 0.2y = 0.3", "x + 2y = 3"], 1.8),
        ("if(x <= 1, -x^2, 50x)", [[0, 1]], [], -1),  # the oracle's slope at 1 is that of the piece outside
    ],
)
def test_optima_in_several_unknowns_and_with_constraints(formula, box, constraints, optimum):
    answer = run("parabolas", formula, box, subject_to=constraints, tolerance=1e-4).summary()
    assert (answer["status"], answer["bound_kind"]) == ("converged", "proved")
    assert answer["bound"] <= optimum <= answer["value"] + 1e-9


@pytest.mark.parametrize(
    ("formula", "box", "instead"),
    [
        ("x^2 - 3|x - 0.2|", [[-3, 3]], "piyavskii"),
        ("if(x < 1, x^2, 1.999999x - 0.999999)", [[-3, 3]], "piyavskii"),
        ("-max(x, y)", [[-1, 2]] * 2, "outer-approximation"),
        ("sqrt(|x|)", [[-1, 2]], "piyavskii-epsilon"),
    ],
)
def test_without_a_second_derivative_it_names_a_method_that_works(formula, box, instead):
    ending = run("parabolas", formula, box).ending
    assert (ending.status, ending.instead) == (Status.ASSUMPTION_VIOLATED, instead)
    assert METHODS[instead].title in ending.message
    assert run(instead, formula, box, tolerance=0.1).ending.status is Status.CONVERGED


@pytest.mark.parametrize(
    "switch",
    [
        "if(x <= 1, x^2, 2x - 1)",
        "if(|x - 0.7| < 1/3, (x - 0.7)^2/2, (|x - 0.7| - 1/6)/3)",
        "(x < pi/3) x^2 + (x >= pi/3)(2pi x/3 - pi^2/9)",
        "-max(x, 0)^2",
        "x |x|",
        "-|sin(3x)|^3",
    ],
)
def test_a_switch_with_equal_slopes_is_crossed(switch):
    result = run("parabolas", f"{switch} - sin(5x)", [[-1, 3]])
    (points, values), answer = sample(result), result.summary()
    assert (answer["status"], answer["bound_kind"]) == ("converged", "proved")
    assert answer["bound"] <= values.min() <= answer["value"] + 1e-4
    assert all((step.paraboloid.at(points) <= values + 1e-12).all() for step in result.steps)


def test_a_typed_curvature_is_trusted_until_a_value_or_a_search_refutes_it():
    assert run("parabolas", *TWO_SINES, curvature=12).summary()["bound_kind"] == "assumed"
    crossed = run("parabolas", *TWO_SINES, curvature=2).ending
    assert crossed.paraboloid.at(crossed.witness.x) > crossed.witness.value
    hidden = run("parabolas", "x^2/9 - exp(-400(x - 2.4)^2)", [[-4, 4]], curvature=1.5)
    assert "more than M = 1.5" in hidden.ending.message and hidden.summary()["bound"] is None
