"""Linear programs are solved by HiGHS, which can go on from its last basis when a row is added."""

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
