"""Linear programs are solved by HiGHS, which can go on from its last basis when a row is added."""

import math

import highspy


def linear_program(**tolerances: float) -> highspy.Highs:
    """An empty program. `tolerances` are HiGHS's own options."""
    highs = highspy.Highs()
    options = {"output_flag": False, "presolve": "off", "primal_feasibility_tolerance": 1e-9, **tolerances}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    return highs


def solved(highs: highspy.Highs) -> bool:
    """Solve from the last basis, and if that fails, from nothing."""
    for _ in range(2):
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            return True
        highs.clearSolver()
    return False


def power_of_two(size: float) -> float:
    """A unit near this size, by which numbers can be divided exactly. HiGHS's tolerances suit sizes near 1."""
    return math.ldexp(1.0, math.frexp(size)[1]) if 0 < size < math.inf else 1.0
