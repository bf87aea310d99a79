"""Every bound of branch and bound, at every step, against samples, enumeration, SciPy's milp and exact arithmetic."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from solvers.common.box import Box
from solvers.common.records import Status
from solvers.common.region import Region
from solvers.common.search_tree import Fate
from solvers.driver import run_experiment
from solvers.formula.intervals import Interval
from solvers.numerics.proved_program import ProvedProgram, Rows
from solvers.numerics.underestimators import gershgorin
from solvers.problems.published.constrained import NOT_CONVEX, WHOLE_AND_LINEAR

RELAXATIONS = ["mccormick", "alpha-bb", "intervals"]
TERMS = [
    "x y", "x^2", "(x - y)^3", "sin(2x + y)", "cos(3y)", "exp(x/2)", "|x - y/2|", "max(x, y^2, 0.5)", "min(x y, 1 - x)",
    "sqrt(x + 1)", "log(y + 2.5)", "x/(y + 3)", "1/(x + 2.5)", "2^y", "tanh(x y)", "x^(1/3)", "atan(x - y)", "x^2 y",
    "if(x < y, x, y^2)", "floor(x)", "(x + 3)^y", "|y|^0.6", "erf(x)", "x (x - y)",
]  # fmt: skip


def solve(relaxation="mccormick", order="best", **experiment):
    options = {"relaxation": relaxation, "order": order}
    return run_experiment({"method": "branch-and-bound", "options": options, **experiment})


def formula(random, count):
    return " + ".join(f"({random.normal():.2f}) * {term}" for term in random.choice(TERMS, count))


def assert_invariants(result, points):
    """`points` are feasible, and each has a value."""
    values = np.array([result.problem.objective.value(x) for x in points])
    slack, bounds = 1e-13 * (1 + abs(values).max(initial=0)), []
    for step in result.steps:
        inside = values[((step.box.low <= points) & (points <= step.box.high)).all(axis=1)]
        assert step.own_bound <= inside.min(initial=math.inf) + slack
        assert not (step.fate is Fate.INFEASIBLE and inside.size)
        if step.split:  # its parts lose no point
            parts = [((box.low <= points) & (points <= box.high)).all(axis=1) for _, box in step.split.parts(step.box)]
            assert np.any(parts, axis=0).sum() == inside.size
        if step.best < math.inf:
            assert result.problem.is_feasible(step.x) and step.value == result.problem.objective.value(step.x)
        if step.bound is not None:
            assert step.proved and step.bound <= min(values.min(initial=math.inf) + slack, step.best)
            bounds.append(min(step.bound, result.steps[-1].best))
    assert bounds == sorted(bounds)
    assert result.ending.status is not Status.ASSUMPTION_VIOLATED
    return values


@pytest.mark.parametrize("relaxation", RELAXATIONS)
@pytest.mark.parametrize("seed", range(6))
def test_no_bound_passes_a_feasible_point_of_its_box(relaxation, seed):
    random = np.random.default_rng([seed, len(relaxation)])
    limits = [f"{formula(random, 2)} <= 0.3" for _ in range(seed % 3)]
    stated = {"minimize" if seed % 2 else "maximize": formula(random, 4), "variables": ["x", "y"]}
    result = solve(relaxation, **stated, subject_to=limits, box=[[-2, 2], [-2, 1.5]], max_steps=16)
    problem = result.problem
    points = np.vstack([problem.box.sample(1500), *(step.box.sample(10) for step in result.steps)])
    is_kept = np.isfinite(problem.objective.values(*points.T))
    for function, _ in problem.constraints:
        is_kept &= function.values(*points.T) <= 0
    assert_invariants(result, points[is_kept])


@pytest.mark.parametrize("seed", range(4))
def test_shrinking_loses_no_point_that_is_better_than_the_best(seed):
    random = np.random.default_rng(seed)
    f, limit = f"x y z + {formula(random, 3)}", f"z^2 - x z + {formula(random, 1)} <= 0.5"
    options = {"options": {"local_search": False}, "max_steps": 12, "method": "branch-and-bound"}
    result = run_experiment({"minimize": f, "subject_to": [limit], "box": [[-0.9, 2]] * 3, **options})
    problem = result.problem
    for step in result.steps:
        points = step.box.sample(2000).T
        is_better = (problem.objective.values(*points) < step.best) & (
            problem.constraints[0].function.values(*points) <= 0
        )
        assert all(map(step.kept.holds, points.T[is_better]))
    assert any((step.kept.widths < 0.9 * step.box.widths).any() for step in result.steps)


@pytest.mark.parametrize("term", TERMS)
def test_each_envelope_is_convex_and_under_its_term(term):
    for sign, box in (("-", [[-1, 1.7], [-2, 1.2]]), ("+", [[-0.9, 1.3], [-1.1, 0.2]])):
        result = solve(minimize=f"{sign}({term}) + x/9", variables=["x", "y"], box=box, max_steps=1)
        ends = result.problem.box.sample(16).reshape(2, 8, 2)
        points = np.vstack([*ends, ends.mean(axis=0)])
        heights = result.steps[0].relaxed.underestimator.heights(points)
        assert (heights <= result.problem.objective.values(*points.T) + 1e-8).all()
        assert (heights >= result.steps[0].own_bound - 1e-8).all()
        assert (heights[16:] <= (heights[:8] + heights[8:16]) / 2 + 1e-8).all()


@pytest.mark.parametrize("seed", range(12))
def test_whole_unknowns_against_enumeration(seed):
    random = np.random.default_rng(seed)
    relation = "<= 0.3" if seed % 4 else ">= 3"
    problem = {"minimize": formula(random, 3), "subject_to": [f"{formula(random, 2)} {relation}"]}
    whole = {"variables": ["x", "y"], "integer": ["x", "y"], "box": [[-2.2, 4], [-2, 3.5]]}
    result = solve(RELAXATIONS[seed % 3], ("best", "depth")[seed % 2], **problem, **whole)
    lattice = np.array(list(itertools.product(range(-2, 5), range(-2, 4))), dtype=float)
    is_kept = [result.problem.is_feasible(x) and math.isfinite(result.problem.objective.value(x)) for x in lattice]
    values = assert_invariants(result, lattice[is_kept])
    assert result.ending.status is (Status.CONVERGED if values.size else Status.INFEASIBLE)
    assert not values.size or result.summary()["value"] == pytest.approx(values.min(), abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_linear_programs_against_milp(seed):
    random, size = np.random.default_rng(seed), 5
    a, c = random.integers(-4, 9, (3, size)), random.integers(-9, 9, size)
    b, is_whole = random.uniform(-3, 20, 3).round(1), np.arange(size) < (3, 5)[seed % 2]
    result = solve(
        order=("best", "depth")[seed % 3 == 0],
        minimize="c' x",
        subject_to=["A x <= b", "sum(x) = 5"],
        constants={"A": a.tolist(), "b": b.tolist(), "c": c.tolist()},
        box=[[-1, 4]],
        integer=[f"x{j + 1}" for j in np.flatnonzero(is_whole)],
    )
    rows = [LinearConstraint(a, ub=b), LinearConstraint(np.ones(size), 5, 5)]
    reference = milp(c, constraints=rows, integrality=is_whole, bounds=Bounds(-1, 4), options={"mip_rel_gap": 0})
    assert result.ending.status is (Status.CONVERGED if reference.success else Status.INFEASIBLE)
    if reference.success:
        assert result.summary()["value"] == pytest.approx(reference.fun, abs=1e-5)
        assert all(step.bound <= reference.fun + 1e-5 for step in result.steps)


@pytest.mark.parametrize("published", [*NOT_CONVEX, *WHOLE_AND_LINEAR], ids=lambda each: each.name)
def test_published_optima(published):
    result = solve(**published.experiment, tolerance=1e-3).summary()
    sense = -1 if "maximize" in published.experiment else 1
    assert (result["status"], result["bound_kind"]) == ("converged", "proved")
    assert sense * result["bound"] - 1e-6 <= sense * published.optimum <= sense * result["value"] + 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_of_a_linear_program_holds_in_exact_arithmetic(seed):
    """Two rows that meet at a narrow angle, far from 0. The cost makes their crossing the optimum."""
    random = np.random.default_rng(seed)
    first, far = random.normal(size=2), 10 ** random.uniform(0, 8) * random.normal(size=2)
    matrix = np.array([first, -first + 10 ** random.uniform(-5, 0) * first[::-1] * (1, -1)])
    limits, cost = matrix @ far, -matrix.sum(axis=0) - matrix[0] * 1e-7
    program = ProvedProgram(cost, 0.1, Box(far - 3, far + 5))
    program.add(Rows(matrix, limits))
    (a, b), (c, d), (p, q), (u, v) = ([Fraction(each) for each in row] for row in (*matrix, limits, cost))
    at_crossing = (u * (p * d - b * q) + v * (a * q - p * c)) / (a * d - b * c) + Fraction(0.1)
    assert at_crossing - Fraction(1e-12) * (1 + abs(far).max()) * 100 <= Fraction(program.solve().bound) <= at_crossing


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_of_a_region_holds_in_exact_arithmetic(seed):
    """Many unknowns far from 0, equalities whose multipliers have either sign, and costs that they all but cancel."""
    random, exact = np.random.default_rng(seed), np.vectorize(Fraction)
    rows, y = random.normal(size=(6, 40)), random.normal(size=6) * 10 ** random.uniform(-3, 3, 6)
    low = 10 ** random.uniform(0, 8) * random.normal(size=40)
    limits, costs = rows @ low, -y @ rows
    region = Region(rows, limits, np.ones(6, dtype=bool), low, low + 1, np.zeros(40, dtype=bool))
    slope = exact(costs) + exact(y) @ exact(rows)
    least = np.minimum(slope * exact(low), slope * exact(low + 1)).sum() - exact(y) @ exact(limits)
    assert least - Fraction(1e-13 * abs(y) @ abs(rows) @ (abs(low) + 1)) <= region.proved_bound(costs, y) <= least


def test_gershgorins_alpha_makes_every_matrix_of_the_interval_semidefinite():
    random = np.random.default_rng(0)
    for _ in range(50):
        low, spread, share = (each + each.T for each in random.uniform((-3, 0, 0), (3, 1, 0.5), (3, 3, 3)).T)
        alpha = gershgorin(Interval(low, low + spread), random.uniform(0.1, 5, 3))
        assert np.linalg.eigvalsh(low + share * spread + 2 * np.diag(alpha)).min() >= 0


@pytest.mark.parametrize(("relaxation", "order"), [("mccormick", 2), ("alpha-bb", 2), ("intervals", 1)])
def test_the_error_of_a_bound_falls_with_the_width_as_promised(relaxation, order):
    def error(width):  # f is concave, so it is least at the ends, where it is −width²
        result = solve(relaxation, minimize="x^2 - 2x (x - 1) - 1", box=[[1 - width, 1 + width]], max_steps=1)
        under = result.steps[0].relaxed.underestimator
        return 0 - under.heights(np.array([[1.0]]))[0]

    assert math.log10(error(0.01) / error(0.001)) == pytest.approx(order, abs=0.05)
