import csv
import io
import json
from functools import partial

import numpy as np
import pytest

import minorant
from minorant.command import main
from plots.delivery.table import steps_as_csv
from tests.teaching import students
from tests.teaching.students import BOWL, CIRCLE, VALLEY, WAVE, worked

HANDS = {
    "subgradient": (VALLEY, students.subgradient, [4, 1], 8),
    "piyavskii": (WAVE, partial(students.piyavskii, side=-1), [2.7], 9),
    "kelley": (BOWL | {"method": "kelley"}, students.kelley, [-1, -1], 6),
    "newton": (CIRCLE, students.newton, [3, -0.5], 5),
    "heavy ball": (
        BOWL | {"method": "heavy-ball", "options": {"step": 0.1, "momentum": 0.5}},
        partial(students.with_momentum, looks_ahead=False),
        [-1, -1],
        8,
    ),
    "nesterov": (
        BOWL | {"method": "nesterov", "options": {"step": 0.1}},
        partial(students.with_momentum, looks_ahead=True),
        [-1, -1],
        8,
    ),
    "prox": (
        BOWL | {"minimize": BOWL["minimize"] + " + |x| + |y|", "method": "proximal-gradient", "options": {"step": 0.1}},
        students.soft_threshold,
        [-1, -1],
        8,
    ),
    "frank-wolfe": (BOWL | {"method": "frank-wolfe"}, students.frank_wolfe, [-1, -1], 5),
    "exact search": (BOWL | {"method": "gradient-descent"}, students.exact_search, [-1, -1], 3),
}


def points_of(experiment, count):
    return np.array([step["x"] for step in minorant.run(experiment | {"max_steps": count}).to_dict()["steps"]])


@pytest.mark.parametrize("name", HANDS)
@pytest.mark.parametrize(("decimals", "carries"), [(2, True), (3, False), (15, True)])
def test_right_work_passes_and_a_wrong_step_is_found(name, decimals, carries):
    experiment, step, start, count = HANDS[name]
    points = worked(step, start, count, decimals, carries)
    verdict = minorant.check(experiment, points)
    assert (verdict["first_wrong_step"], verdict["right"]) == (None, count + 1), verdict["message"]
    right, points[3, 0] = points[3].copy(), points[3, 0] + 0.25
    verdict = minorant.check(experiment, points)
    assert verdict["first_wrong_step"] == 3
    assert name in ("piyavskii", "exact search") or verdict["expected"] == pytest.approx(right, abs=0.02)


@pytest.mark.parametrize(
    ("name", "slipping", "slip"),
    [
        ("subgradient", partial(students.subgradient, size=lambda k: -1.8 / k), "sign"),
        ("subgradient", partial(students.subgradient, power=0), "not normalised"),
        ("subgradient", partial(students.subgradient, size=lambda k: 1.8 / (k + 1)), "k off by one"),
        ("subgradient", partial(students.subgradient, size=lambda k: 1.8 / k**0.5), "option"),
        ("nesterov", partial(students.with_momentum, looks_ahead=True, shift=1), "k off by one"),
        ("prox", partial(students.soft_threshold, threshold=0), "no prox"),
        ("frank-wolfe", partial(students.frank_wolfe, shift=1), "k off by one"),
        ("newton", partial(students.newton, turn=np.transpose), "transposed"),
    ],
)
def test_the_usual_slips_are_named(name, slipping, slip):
    experiment, step, start, _ = HANDS[name]
    points = worked(lambda points: (slipping if len(points) == 2 else step)(points), start, 3, 3)
    verdict = minorant.check(experiment, points)
    assert (verdict["first_wrong_step"], verdict["slip"]) == (2, slip)


@pytest.mark.parametrize(("share", "wrong"), [(0, None), (-1, None), (0.37, None), (1.5, 1)])
def test_any_subgradient_will_do_at_a_kink_but_nothing_else(share, wrong):
    points = worked(partial(students.subgradient, at_kink=share), [4, 0], 4, 4)
    assert minorant.check(VALLEY | {"start": [4, 0]}, points)["first_wrong_step"] == wrong


@pytest.mark.parametrize(("second", "wrong"), [([-2, 0.7], None), ([-2, -2], None), ([-1.5, 0.7], 1), ([-2, 2.5], 1)])
def test_any_solution_of_a_linear_program_will_do(second, wrong):
    experiment = {"minimize": "x^2 + y^2", "box": [[-2, 2], [-2, 2]], "start": [1, 0], "method": "kelley"}
    for method in ("kelley", "frank-wolfe"):
        assert minorant.check(experiment | {"method": method}, [[1, 0], second])["first_wrong_step"] == wrong


def test_a_cut_at_a_kink_may_have_any_slope():
    experiment = {"minimize": "|x| + (x - 1)^2/8", "box": [[-2, 2]], "start": [0], "method": "kelley"}
    meeting = (3.125 - 3.5 - 0.125) / (0.5 + 1.75)  # of the cuts at 0, with slope 0.5, and at −2
    assert minorant.check(experiment, [0, -2, round(meeting, 3)])["first_wrong_step"] is None
    assert minorant.check(experiment, [0, -2, -1])["first_wrong_step"] == 2


@pytest.mark.parametrize("method", ["ellipsoid", "bfgs", "level", "direct", "r-algorithm"])
def test_other_methods_are_followed_too(method):
    experiment = BOWL | {"method": method}
    points = points_of(experiment, 5).round(4)
    assert minorant.check(experiment, points)["first_wrong_step"] is None
    points[2] += [0.2, -0.1]
    assert minorant.check(experiment, points)["first_wrong_step"] == 2


@pytest.mark.parametrize(
    "text",
    [
        "4 1\n3.43 -0.71\n3.15 0.15",
        "x0 = (4, 1), x1 = (3.43, −0.71), x2 = (3.15, 0.15)",
        "x_1 = (343/100, -0.71)\nx_2 = (3.15, 3/20)",
        "k;x;y\n0;4;1\n1;3,43;-0,71\n2;3,15;0,15",
        "array([[ 4.  ,  1.  ],\n       [ 3.43, -0.71],\n       [ 3.15,  0.15]])",
        "iter 0: x = 4, y = 1, f = 7\niter 1: x = 3.43, y = -0.71, f = 5.56\niter 2: y = 0.15, x = 3.15, f = 3.6",
        "1) 4, 1\n2) 3.43, -0.71\n3) 3.15, 0.15",
        "(4; 1)\n(3,43; −0,71)\n(3,15 | 0,15)",
        r"$x_0 = (4, 1)$, $x_1 = \begin{pmatrix} 3.43 \\ -0.71 \end{pmatrix}$, $x_2 = (3.15, \frac{3}{20})$",
        "x =\n\n   4\n   1\n\nx =\n\n   3.43\n  -0.71\n\nx =\n\n   3.15\n   0.15\n",
        "(4, 1)\n(4 - 1.8/sqrt(10), 1 - 5.4/√10)\n(3.146..., 0.146...)",
        "x0 = (4, 1), g0 = (1, 3)\nx1 = (3.43, -0.71), g1 = (1, -3), f(3.43, -0.71) = 5.56\nx2 = (3.15, 0.15)",
        "x1 = x0 - t g = (4, 1) - 0.57(1, 3) = (3.43, -0.71)\nx2 = (3.43, -0.71) - 0.28(1, -3) = (3.15, 0.15)",
    ],
)
def test_layouts(text):
    verdict = minorant.check(VALLEY, text)
    assert (verdict["first_wrong_step"], verdict["right"]) == (None, 3)


def test_working_in_one_unknown_is_read_and_no_point_is_passed_over():
    root = {"solve": ["x^2 = 2"], "start": [1], "method": "newton"}
    assert minorant.check(root, "x1 = 1 - (-1)/2 = 1,5\nx2 = 1.5 - 0.25/3 = 1.41666...")["right"] == 3
    for experiment, text in ((root, "x0 = 1\nx1 = 1.5 -0.25"), (VALLEY, "(4, 1)\n(3.43, -o.71)")):
        with pytest.raises(minorant.InputError, match="In the points"):
            minorant.check(experiment, text)


def test_another_order_of_a_tree_is_not_called_simply_wrong():
    whole = {"maximize": "7x + 9y", "subject_to": ["3y - x <= 6", "7x + y <= 35"], "integer": ["x", "y"]}
    verdict = minorant.check(whole | {"box": [[0, 7], [0, 7]]}, "4.5 3.5\n4 10/3")
    assert "only this order is checked" in verdict["message"]


def test_the_digits_that_were_typed_are_held_to():
    assert minorant.check(VALLEY, "4, 1\n3.4, -0.7")["first_wrong_step"] is None
    assert minorant.check(VALLEY, "4, 1\n3.400, -0.700")["first_wrong_step"] == 1
    assert minorant.check(VALLEY, [[4, 1], [3, -1]])["first_wrong_step"] == 1
    assert minorant.check(VALLEY, [[1, 4], [3.4, -0.7]])["first_wrong_step"] == 0


@pytest.mark.parametrize(
    "points",
    ["", [], [[4, 1], [3]], [[4, 1, 2, 7]] * 3, [[4, "a"]], "k,x\n0,4\n1,3.4\n2,3.1", "words", None, "4 1\nnan 2"],
)
def test_bad_points_are_refused(points):
    with pytest.raises(minorant.InputError):
        minorant.check(VALLEY, points)


def test_the_command_checks_a_file(tmp_path, capsys):
    (experiment := tmp_path / "e.json").write_text(json.dumps(VALLEY))
    (points := tmp_path / "points.txt").write_text("4 1\n2.2 -4.4\n")
    assert main(["check", str(experiment), str(points), "--html", str(tmp_path / "out.html")]) == 0
    assert "Step 1 is wrong" in (printed := capsys.readouterr().out) and "not normalised" in printed


def test_the_inner_quantities_redo_a_step():
    first, second = minorant.run(VALLEY | {"max_steps": 2}).to_dict()["steps"]
    assert second["x"] == pytest.approx(first["x"] - first["step_size"] * np.array(first["g"]) / np.hypot(*first["g"]))
    result = minorant.run(
        {"maximize": "-x^2 - 2y^2 + x", "box": [[-2, 3], [-2, 3]], "method": "ellipsoid", "start": [1, 1]}
    ).to_dict()
    first = result["steps"][0]
    assert first["g"] == pytest.approx([-1, -4]) and first["cut_offset"] == pytest.approx(3)
    row = next(csv.DictReader(io.StringIO(steps_as_csv(result))))
    assert [float(row[name]) for name in ("g 2", "matrix 1 1", "matrix 1 2")] == pytest.approx([-4, 18, 0])


def test_a_slip_in_the_saw_is_named():
    experiment = WAVE | {"minimize": "x^2", "box": [[-1, 2]], "options": {"lipschitz": 4}}
    slips = [minorant.check(experiment, [2, -1, third])["slip"] for third in (0.125, 0.5, 0.875, -0.25)]
    assert slips == [None, "midpoint", "sign", "factor"]


def test_rounding_is_carried_forward_where_newton_magnifies_it():
    cubic = {"solve": ["x^3 - 2x + 2 = 0"], "start": [1.3], "method": "newton"}
    points = worked(lambda xs: xs[-1] - (xs[-1] ** 3 - 2 * xs[-1] + 2) / (3 * xs[-1] ** 2 - 2), [1.3], 4, 3)
    assert abs(points - points_of(cubic, 5)).max() > 0.02
    assert minorant.check(cubic, points)["first_wrong_step"] is None


def test_one_number_s_digits_say_little_of_the_others():
    plain = VALLEY | {"start": [1, 1.5], "options": {"rule": "constant", "step": 0.5, "normalize": False}}
    assert minorant.check(plain, [[1, 1.5], [0.5, 0], [0, 2]])["first_wrong_step"] == 2
    points = worked(students.subgradient, [4, 1], 8, 3)
    points[6, 0] += 0.123456789
    assert minorant.check(VALLEY, points)["first_wrong_step"] == 6
    quartic = {"minimize": "x^4 + x", "start": [1], "method": "newton"}
    assert minorant.check(quartic, "x0 = 1\nx1 = 7/12\nx2 = 0.144")["first_wrong_step"] is None


def test_points_beyond_the_method_s_end():
    cubic = {"solve": ["x^3 - 2x + 2 = 0"], "start": [0], "method": "newton"}
    assert [minorant.check(cubic, [0, 1, 0, 1, last])["first_wrong_step"] for last in (0, 1)] == [None, 4]
    line = cubic | {"solve": ["2x = 3"]}
    assert [minorant.check(line, [0, 1.5, 1.5, last])["first_wrong_step"] for last in (1.5, 2.5)] == [None, 3]


def test_mirror_descent_goes_on_from_rounded_points():
    simplex = {"minimize": "x^2 + 2y^2 + 3z^2", "subject_to": ["x + y + z = 1", "x >= 0", "y >= 0", "z >= 0"]}
    options = {"step": 1.5, "rule": "divergent", "decay": "1/k"}
    experiment = simplex | {"start": [0.1, 0.2, 0.7], "method": "mirror-descent", "options": options}

    def step(points, shift=0):
        weights = points[-1] * np.exp(-1.5 / (len(points) + shift) * points[-1] * [2, 4, 6])
        return weights / weights.sum()

    points = worked(step, [0.1, 0.2, 0.7], 6, 3)
    assert minorant.check(experiment, points)["first_wrong_step"] is None
    points[2] = step(points[:2], shift=1).round(3)
    assert minorant.check(experiment, points)["slip"] == "k off by one"
