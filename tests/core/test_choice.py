"""With no method named, the one that is chosen must solve the problem."""

import pytest

import minorant

SQUARE = [[-3, 3], [-3, 3]]


@pytest.mark.parametrize(
    ("experiment", "method", "value"),
    [
        ({"minimize": "|x - 1| + 2|y| + 3"}, "proximal-bundle", 3),
        ({"maximize": "x + y", "subject_to": ["x^2 + y^2 <= 2"], "box": SQUARE}, "proximal-bundle", 2),
        ({"minimize": "x - log(x)", "start": [5]}, "bfgs", 1),
        ({"minimize": "100(y - x^2)^2 + (1 - x)^2", "start": [-1.2, 1]}, "bfgs", 0),
        ({"minimize": "sin(x) + sin(10x/3)", "box": [[2.7, 7.5]]}, "parabolas", -1.8995993),
        ({"minimize": "|x - 1| + |sin(3x - 3)|", "box": [[-2, 3]]}, "piyavskii", 0),
        ({"minimize": "min(|x - 1| + |y|, |x + 2| + |y - 1| + 1)", "box": SQUARE}, "basin-hopping", 0),
        ({"minimize": "(x^2 + y^2)/4000 - cos(x - 1)cos(y)", "box": [[-90, 70]] * 2}, "basin-hopping", -0.99975),
        ({"minimize": "sin(2x) + sin(2y) + (x^2 + y^2)/8", "box": SQUARE}, "parabolas", -1.8549),
        ({"minimize": "max(cos(x) + y, cos(x) - y)", "start": [2, 1]}, "minimax-newton", -1),
        ({"minimize": "||x| - 1| + |y|", "start": [2, 1]}, "gradient-sampling", 0),
        ({"solve": ["x^3 = 8"]}, "newton-homotopy", 0),
        ({"solve": ["|x| + 2x = 6"]}, "smoothing-newton", 0),
        ({"satisfy": ["x + y >= 4", "y <= 1"]}, "relaxation", 0),
    ],
)
def test_the_chosen_method_suits_the_formula(experiment, method, value):
    result = minorant.run(experiment).to_dict()
    assert (result["method"], result["status"]) == (method, "converged")
    assert result["value"] == pytest.approx(value, abs=1e-3)


def test_a_refusal_names_a_relative_that_can_take_the_formula():
    with pytest.raises(minorant.InputError, match=r"one unknown.*\. (basin-hopping|outer-approximation) can take it"):
        minorant.run({"minimize": "x^2 + |y|", "box": SQUARE, "method": "piyavskii"})


def test_a_method_that_takes_only_short_tables_says_so():
    data = {"t": list(range(3000)), "y": [k % 7 for k in range(3000)]}
    with pytest.raises(minorant.InputError, match="table is too long"):
        minorant.run({"fit": "a + b t", "data": data, "method": "bfgs"})
