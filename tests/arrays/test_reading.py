import pickle
import tracemalloc

import numpy as np
import pytest

import minorant
from plots.typeset import typeset
from solvers.common.errors import InputError
from solvers.compare.entries import entered
from solvers.formula import FormulaError
from solvers.problems.storage import TooLargeForLink, from_token, to_token
from tests.arrays.data import A, Q, b, c, function_of, problem_of, y

x = np.array([0.3, -1.2, 0.7])
r = A @ x - b
SPELLINGS = [
    (r @ r, r"norm(A x - b)^2 ; ||Ax - b||^2 ; ‖Ax − b‖₂² ; \|Ax - b\|_2^2 ; \|Ax-b\|^2_2 ; (A*x - b)'*(A*x - b)"),
    (r @ r, r"\left\lVert \mathbf{A}\mathbf{x} - \mathbf{b} \right\rVert_{2}^{2} ; np.sum((A @ x - b)**2)"),
    (r @ r, r"((A.dot(x) - b)**2).sum() ; sum((A*x-b).^2) ; \sum_i (a_i^T x - b_i)^2 ; x'A'A x - 2b'A x + b'b"),
    (r @ r, r"\sum_{i=1}^{m} (a_i^\top x - b_i)^2 ; lambda x: np.linalg.norm(np.dot(A, x) - b)**2"),
    (abs(r).sum(), r"norm(A*x - b, 1) ; \|Ax - b\|_1 ; sum(|Ax - b|) ; np.abs(A@x - b).sum() ; norm(A@x-b, ord=1)"),
    (abs(r).max(), r"norm(A*x - b, inf) ; \|Ax - b\|_\infty ; max(abs(A x - b)) ; \max_i |(Ax - b)_i|"),
    ((abs(r) ** 3).sum() ** (1 / 3), "norm(A x - b, 3)"),
    (c @ x, r"c'x ; c'*x ; c^T x ; c^{T}x ; c^\top x ; c.T @ x ; c @ x ; cᵀx ; x'c ; dot(c, x) ; \langle c, x\rangle"),
    (c @ x, r"c·x ; sum(c .* x) ; sum(c*x) ; c^{\mathsf{T}} x ; c.'*x ; c1 x1 + c_2 x_2 + c(3) x(3)"),
    (x @ Q @ x / 2, r"0.5 x'Q x ; x^TQx/2 ; x @ Q @ x / 2 ; \frac12 x^\top Q x ; x'(Q/2)x ; x'(A'A + eye(3))x/2"),
    (np.maximum(0, 1 - y * (A @ x)).mean(), r"mean(max(0, 1 - y .* (A*x))) ; np.maximum(0, 1 - y*(A@x)).mean()"),
    (np.maximum(0, 1 - y * (A @ x)).sum(), r"\sum_i \max(0, 1 - y_i a_i^T x) ; sum(relu(1 - diag(y) A x))"),
    (r.min() + x.sum(), r"min(A x - b) + \mathbf{1}^T x ; min(Ax-b) + ones(1, 3)*x ; min(Ax-b) + [1 1 1]*x"),
    (abs(np.diff(x)).sum(), "norm(diff(x), 1) ; sum(abs(x[1:] - x[:-1])) ; sum(abs(x(2:end) - x(1:end-1)))"),
    (x[0] * x[2] + x[1], "x[0]*x[-1] + x[1] ; x[1]*x[3] + x(2) ; x1*x(end) + x_2"),
    (np.log(np.exp(r).sum()), "logsumexp(A x - b) ; log(sum(e^(A x - b)))"),
    (np.cumsum(x).max() + x.prod(), "max(cumsum(x)) + prod(x)"),
    (x[0] - x[1] + 2 * x[2], r"sum([1 0 2;0 -1 0] x) ; sum(np.array([[1,0,2],[0,-1,0]]) @ x) ; [1, -1, 2]'x"),
    (x[0] - x[1] + 2 * x[2], r"sum(\begin{bmatrix} 1 & 0 & 2 \\ 0 & -1 & 0 \end{bmatrix} x)"),
    (abs(np.diff([0, *x, 0])).sum(), "norm(diff([0;x;0]), 1) ; norm(diff([0, x, 0]), 1)"),
]


@pytest.mark.parametrize(("text", "value"), [(text, value) for value, all in SPELLINGS for text in all.split(" ; ")])
def test_each_spelling_has_the_value_that_numpy_gives_and_can_be_typeset(text, value):
    problem = problem_of(minimize=text, shapes={"x": 3})
    assert problem.objective.value(x) == pytest.approx(value, rel=1e-12)
    assert typeset(problem.latex[0]).startswith("<svg")


def test_arrays_are_typeset_as_such():
    assert problem_of(minimize="norm(A*x - b)^2 + lam c @ x + max(y .* (A x))").latex == [
        r"f(\mathbf{x}) = \left\Vert \mathbf{A} \mathbf{x} - \mathbf{b}\right\Vert^{2} + "
        r"\left(\mathit{lam} \cdot \mathbf{c}\right)^{\top} \mathbf{x} + "
        r"\max_i \left(\mathbf{y} \odot \left(\mathbf{A} \mathbf{x}\right)\right)_i",
        r"\mathbf{x} \in \mathbb{R}^{3},\; \mathbf{A} \in \mathbb{R}^{5 \times 3},\; \mathbf{b} \in \mathbb{R}^{5},\; "
        r"\mathbf{c} \in \mathbb{R}^{3},\; \mathbf{y} \in \mathbb{R}^{5}",
    ]


@pytest.mark.parametrize(
    ("experiment", "variables"),
    [
        ({"minimize": "t", "subject_to": ["-t <= A x - b <= t"]}, "t x1 x2 x3"),
        ({"minimize": "sum(s)", "subject_to": ["A x - b <= s", "s >= 0"]}, "s1 s2 s3 s4 s5 x1 x2 x3"),
        ({"minimize": "sum(max(0, 1 - y .* (A w + d))) + w'w"}, "d w1 w2 w3"),
        ({"minimize": "norm(x - c)"}, "x1 x2 x3"),
        ({"minimize": "norm(p - c)"}, "p1 p2 p3"),
        ({"minimize": "sum(abs(p - c))", "shapes": {"p": 1}}, "p"),
        ({"minimize": "sum((p*b + q - y)^2)"}, "p q"),
        ({"minimize": "x2 + sum(x[1:]) + c'x"}, "x1 x2 x3"),
        ({"minimize": "norm(z, 1)", "subject_to": ["A x - b = z"]}, "x1 x2 x3 z1 z2 z3 z4 z5"),
        ({"minimize": "norm(A (t x))"}, "t x1 x2 x3"),
        ({"minimize": "t + c'x", "variables": ["x", "t"]}, "x1 x2 x3 t"),
        ({"solve": ["(Q - k eye(3)) v = 0", "v'v = 1"]}, "k v1 v2 v3"),
    ],
)
def test_an_unknown_is_a_vector_when_its_use_says_so(experiment, variables):
    assert problem_of(**experiment).variables == tuple(variables.split())


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("1 + sum(A x - c)", "A x - c", "'A x' is a vector of 5 entries, but 'c' is a vector of 3 entries"),
        ("sum(A b) + c'x", "A b", "5 × 3 matrix, but 'b' is a vector of 5"),
        ("sum(y * A x)", "y * A", "before a matrix"),
        ("x4 + c'x", "x4", "x1 to x3"),
        ("sum(A) + c'x", "sum(A)", "a vector is needed"),
        ("x'Q^2 x", "Q^2", "A*A"),
        ("sum(x[5:]) + c'x", "x[5:]", "no part"),
        ("sum(u^2)", "sum(u^2)", '"shapes": {"u": 20}'),
        ("sum((Q + t) x)", "(Q + t) x", "eye"),
        ("norm(x - randn(3))", "randn(3)", "constant"),
        ("A x", "A x", "must be one number"),
    ],
)
def test_shapes_that_do_not_fit_are_named_with_their_place(text, place, words):
    with pytest.raises(FormulaError) as caught:
        problem_of(minimize=text)
    assert text[caught.value.start : caught.value.end] == place
    assert words in caught.value.reason


def test_random_constants_come_from_one_stream_in_the_order_written():
    constants = {"n": 3, "z": "rand(2)", "A": "2 randn(4, n)", "b": "A ones(n) + 0.1 np.random.randn(4)"}
    arrays = problem_of(minimize="norm(A x - b)", constants=constants, seed=7).scope.arrays
    stream = np.random.RandomState(7)
    z, matrix = stream.rand(2), 2 * stream.randn(4, 3)
    assert np.array_equal(arrays["z"], z) and np.array_equal(arrays["A"], matrix)
    assert arrays["b"] == pytest.approx(matrix.sum(axis=1) + 0.1 * stream.randn(4))


def test_the_seed_of_an_entrant_moves_only_its_method():
    experiment = {"minimize": "norm(x - c)", "constants": {"c": "randn(3)"}, "seed": 4}
    own = entered(experiment, {"method": "gradient-sampling", "seed": 9})
    assert own["seed"] == 9
    assert np.array_equal(problem_of(**own).scope.arrays["c"], np.random.RandomState(4).randn(3))


def test_a_constant_may_be_a_formula_without_arrays():
    assert minorant.run({"minimize": "(x - b)^2", "constants": {"a": 2, "b": "a pi"}}).to_dict()["x"] == pytest.approx(
        [2 * np.pi]
    )


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"constants": {"A": "randn(100000, 100000)"}}, "limit is 5,000,000"),
        ({"constants": {"A": "diag(ones(100000))"}}, "limit is 5,000,000"),
        ({"constants": {"v": "ones(100000)", "A": "v v'"}}, "limit is 5,000,000"),
        ({"constants": {"B": "ones(50000, 2)", "A": "B B'"}}, "limit is 5,000,000"),
        ({"constants": {"A": np.broadcast_to(1.0, (10**6, 10**6))}}, "limit is 5,000,000"),
        ({"constants": {"A": [[0.0] * 10**4] * 10**4}}, "limit is 5,000,000"),
        ({"constants": {"A": "ones(2, 3000)"}}, "2,000 unknowns"),
        ({"shapes": {"x": 10**9}}, "2,000"),
        ({"constants": {"A": [[1, 2], [3]]}}, "row 2"),
        ({"constants": {"A": [[1, 2], [3, True]]}}, "row 2, entry 2"),
        ({"constants": {"A": []}}, "empty"),
        ({"constants": {"A": "B", "B": [1, 2]}}, "defined before"),
        ({"constants": {"A": "log(-ones(2, 2))"}}, "no finite value"),
        ({"constants": {"A": "randn(2.5, 2)"}}, "whole"),
    ],
)
def test_bad_and_huge_arrays_are_refused_before_they_are_made(more, words):
    tracemalloc.start()
    with pytest.raises(InputError, match=words):
        problem_of(minimize="norm(A x)", **more)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


def test_one_side_and_one_number_serve_a_lone_vector():
    problem = problem_of(minimize="c'x", box=[[-1, 2]], start=[0.5])
    assert (problem.box.high.tolist(), problem.start.tolist()) == ([2, 2, 2], [0.5] * 3)
    with pytest.raises(InputError, match=r"4 unknowns \(t, x1 … x3\)"):
        problem_of(minimize="c'x + t", box=[[-1, 2]])


@pytest.mark.parametrize("text", ["norm(A*x - b)", "||Ax - b||^2", "c^T x"])
def test_array_notation_that_is_read_as_numbers_gets_a_notice(text):
    assert any("No array is defined" in notice for notice in minorant.parse(text).notices)


@pytest.mark.parametrize("text", ["norm([x, y])", "||x| - 1|", "e^T"])
def test_other_formulas_do_not(text):
    assert not minorant.parse(text).notices


def test_a_drawn_matrix_fits_a_link_and_a_long_list_says_that_it_does_not():
    drawn = {"format": 1, "minimize": "max(A x)", "constants": {"A": "randn(1000, 200)"}}
    assert from_token(to_token(drawn)) == drawn
    with pytest.raises(TooLargeForLink):
        to_token(drawn | {"constants": {"A": np.random.default_rng(0).normal(size=(100, 20)).tolist()}})


def test_a_formula_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(function_of("norm(A x - b)"))).value(x) == pytest.approx(np.linalg.norm(r))
