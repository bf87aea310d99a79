"""Recorded points are read as any language prints them, and judged by the check alone."""

import numpy as np
import pytest

import minorant

POINTS = [[3, 3], [2, -0.5], [1.25, 0.001]]
PROBLEM = {"minimize": "(x - 1)^2 + |y|", "method": "replay"}


def replayed(points, **more):
    return minorant.run(PROBLEM | {"options": {"points": points}} | more).to_dict()


LAYOUTS = {
    "a list": POINTS,
    "an array": np.array(POINTS),
    "a list of arrays": list(np.array(POINTS)),
    "JSON": str(POINTS),
    "NumPy's print": str(np.array(POINTS)),
    "NumPy's repr": repr(list(np.array(POINTS))),
    "NumPy's scalars": repr([tuple(row) for row in np.array(POINTS)]),
    "savetxt": "3.0e+00 3.0e+00\n2.0e+00 -5.0e-01\n1.25e+00 1.0e-03\n",
    "MATLAB": "X = [3 3; 2 -0.5; 1.25 1e-3];",
    "MATLAB's display": "X =\n\n    3.0000    3.0000\n    2.0000   -0.5000\n    1.2500    0.0010\n",
    "MATLAB's factor": "X =\n\n   1.0e-03 *\n\n  3000.0  3000.0\n  2000.0  -500.0\n  1250.0  1.0\n",
    "Julia": "3×2 Matrix{Float64}:\n 3.0   3.0\n 2.0  -0.5\n 1.25  0.001",
    "R": "     [,1]   [,2]\n[1,] 3.00  3.000\n[2,] 2.00 -0.500\n[3,] 1.25  0.001",
    "Mathematica": "{{3, 3}, {2., -0.5}, {1.25`, 1.*^-3}}",
    "pandas": ",x,y\n0,3,3\n1,2,-0.5\n2,1.25,0.001",
    "columns out of order": "y;f;x\n3;7;3\n-0,5;1,5;2\n0,001;0,06;1,25",
    "entries from 0": "iter\tx[0]\tx[1]\n1\t3\t3\n2\t2\t-0.5\n3\t1.25\t0.001",
    "a counter and values": "0 3 3 7\n1 2 -0.5 1.5\n2 1.25 0.001 0.0635",
    "values first": "7 3 3\n1.5 2 -0.5\n0.0635 1.25 0.001",
    "an accountant's minus": "x,y\n3,3\n2,(0.5)\n1.25,0.001",
    "a log": "iter 0: x = [3, 3], f = 7\niter 1: x = [2, -0.5], f = 1.5\niter 2: x = [1.25, 0.001], f = 0.06",
    "a column each": "3 2 1.25\n3 -0.5 0.001",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_usual_layout_gives_the_same_points(layout):
    result = replayed(LAYOUTS[layout])
    np.testing.assert_allclose([step["x"] for step in result["steps"]], POINTS)
    assert result["evaluations"]["value"] == 3


@pytest.mark.parametrize("points", [[3, 2, 1], "3\n2\n1", "3, 2, 1", "[3. 2. 1.]", "k,x\n0,3\n1,2\n2,1"])
def test_one_unknown_needs_no_rows(points):
    assert [step["x"] for step in replayed(points, minimize="(x - 1)^2")["steps"]] == [[3], [2], [1]]


@pytest.mark.parametrize(
    ("points", "reason"),
    [
        (None, "is empty"),
        ([], "must be a list"),
        ([[1, 2], [3]], "Point 2 has 1 number"),
        ([[1, 2, 9]] * 3, "the problem has 2 unknowns"),
        ([[1, "a"]], "must be a number"),
        ("[[1, 2], [3, four], [5, 6]]", "'four'"),
        ("[[1. 2.]\n ...\n [3. 4.]]", "cut short"),
        ("x,y\n1,2\n3,\n5,6", "Point 2"),
    ],
)
def test_points_that_cannot_be_told_are_refused(points, reason):
    with pytest.raises(minorant.InputError, match=reason):
        replayed(points)


def test_only_the_check_calls_a_record_converged():
    assert replayed([*POINTS, [1, 0]])["status"] == "converged"
    short = replayed(POINTS)
    assert short["status"] == "stalled"
    assert "still falls" in short["message"]
    assert replayed("[[1, 1], [inf, 2]]")["status"] == "diverged"


@pytest.mark.parametrize(("last", "status"), [(2**0.5, "converged"), (1.3, "stalled")])
def test_a_record_of_a_root_is_checked_as_a_root(last, status):
    result = replayed([1, last], minimize=None, solve=["x^2 = 2"])
    assert result["status"] == status
    assert "own test" not in result["message"]


def test_a_record_races_and_is_never_chosen_for_the_user():
    race = minorant.compare(
        PROBLEM, ["subgradient", *({"method": "replay", "options": {"points": POINTS[:k]}} for k in (2, 3))]
    )
    assert [row["calls"] for row in race.to_dict()["table"]][1:] == [2, 3]
    assert "Race" in race.to_html(clock="calls")


@pytest.mark.parametrize("cell", ["about 3.5", "Infinity"])
def test_a_faulty_first_point_is_not_taken_for_a_header(cell):
    points = f"{cell},-2.25\n1.5,0.75\n0.5,-0.125\n"
    with pytest.raises(minorant.InputError, match=f"first row.*{cell}"):
        minorant.run({"minimize": "x^2 + y^2", "method": "replay", "options": {"points": points}})
