"""Test problems of L. Lukšan and J. Vlček, Test problems for nonsmooth unconstrained and linearly constrained
optimization, report V-798 (2000), with their starts; and the best cubic for t⁴, whose error is Chebyshev's T₄/8."""

from solvers.problems.published import Published, convex

_CONVEX_MINIMAX = ("CB2", "CB3", "DEM", "QL", "LQ", "Mifflin 1", "Rosen-Suzuki")


def _problem(name: str, formula: str, start: list[float], optimum: float) -> Published:
    return Published(name, {"minimize": formula, "start": start}, optimum)


PROBLEMS = (
    _problem("Crescent", "max(x^2 + (y - 1)^2 + y - 1, -x^2 - (y - 1)^2 + y + 1)", [-1.5, 2], 0),
    _problem("Mifflin 2", "-x + 2(x^2 + y^2 - 1) + 1.75|x^2 + y^2 - 1|", [-1, -1], -1),
    *(
        _problem(name, experiment["minimize"], experiment["start"], optimum)
        for name, experiment, optimum in convex.PROBLEMS
        if name in _CONVEX_MINIMAX
    ),
    _problem("Chebyshev", "max_over(|t^4 - a - b t - c t^2 - d t^3|, t, -1, 1)", [0, 0, 0, 0], 0.125),
)
