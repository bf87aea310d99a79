import pytest

from pages.server.array_jobs import arrays_that_fit
from solvers.common.errors import InputError
from solvers.problems.tables.matrix import read_array


@pytest.mark.parametrize(
    "text",
    [
        "1.5 -2\n3 4e1",
        "1.5\t−2\r\n3\t40\r\n",
        "1.5,-2\n3,40",
        "1.5 -2; 3 40",
        "A = [1.5, -2; 3, 40];",
        "[1.5 -2\n 3 40]",
        "array([[ 1.5, -2. ],\n       [ 3. , 40. ]])",
        "[[ 1.5\n  -2. ]\n [ 3.  40. ]]",
        "p;q\n1,5;-2\n3;40",
        "1,5\t-2\n3\t40",
        b"\xef\xbb\xbfp,q\n1.5,-2\n3,40\n",
    ],
)
def test_a_matrix_is_read_as_each_program_writes_it(text):
    assert read_array(text, "A") == [[1.5, -2], [3, 40]]


@pytest.mark.parametrize("text", ["1 2 3", "1\n2\n3", "[1, 2, 3]", "1, 2, 3", "[1; 2; 3]"])
def test_one_row_or_column_is_a_vector(text):
    assert read_array(text, "b") == [1, 2, 3]


@pytest.mark.parametrize(
    ("text", "words"), [("1 2\n3", "row 2"), ("1,,2\n3,4,5\n6,7,8", "Row 1"), ("1 nan\n2 3", "finite")]
)
def test_a_gap_is_placed(text, words):
    with pytest.raises(InputError, match=words):
        read_array(text, "A")


@pytest.mark.parametrize(
    ("statement", "constants"),
    [
        ({"minimize": "norm(A*x - b)^2 + lam*norm(x, 1)"}, {"A": "randn(40, 10)", "b": "randn(40)"}),
        ({"minimize": "x'Q x"}, {"Q": "randn(10, 10)"}),
        ({"minimize": "sum(x^2)"}, {}),
        ({"solve": ["A x = b"]}, {"A": "randn(10, 10)", "b": "randn(10)"}),
        (
            {"minimize": "c^T x", "subject_to": ["A x <= b"]},
            {"A": "randn(40, 10)", "b": "1 + rand(40)", "c": "randn(10)"},
        ),
    ],
)
def test_arrays_are_found_that_fit_the_formulas(statement, constants):
    assert arrays_that_fit(statement)["constants"] == constants
