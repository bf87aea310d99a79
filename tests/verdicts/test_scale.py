import math

import numpy as np
import pytest

from solvers.problems.scale import Scale


@pytest.mark.parametrize(("size", "factor"), [(3e-7, 1e-6), (0.5, 1), (40, 1), (1.5e308, 1), (math.inf, 1)])
def test_only_a_small_problem_shrinks_a_tolerance_and_a_huge_one_does_not_overflow(size, factor):
    scale = Scale(np.array([size]), size, size, (size,))
    assert [scale.shrinkage(each) for each in ("value", "slope", "length", "residual")] == pytest.approx([factor] * 4)
