"""The suites of published problems over which methods are profiled."""

from typing import NamedTuple

from solvers.problems.published import Published, convex, multimodal, nonconvex, smooth, systems
from solvers.problems.published import nist as fits


class Suite(NamedTuple):
    title: str
    source: str
    family: str  # whose methods are offered first
    problems: tuple[Published, ...]
    least_scale: float = 1.0  # accuracy is relative to the optimum, or to this if it is larger


SUITES = {
    "global": Suite("Global, one unknown", "Hansen, Jaumard and Lu (1992).", "lipschitz", multimodal.HANSEN_JAUMARD_LU),
    "convex": Suite("Convex, with kinks", "Lukšan and Vlček (2000).", "cutting-planes", convex.PROBLEMS),
    "equations": Suite("Equations", "Moré, Garbow and Hillstrom (1981), and others.", "homotopy", systems.PROBLEMS),
    "nonconvex": Suite("Minimax and nonconvex", "Lukšan and Vlček (2000).", "nonconvex", nonconvex.PROBLEMS),
    "smooth": Suite("Smooth", "Moré, Garbow and Hillstrom (1981); Andrei (2008).", "smooth", smooth.PROBLEMS),
    "fits": Suite("Least squares", "NIST's Statistical Reference Datasets.", "fitting", fits.PROBLEMS, 1e-12),
}
