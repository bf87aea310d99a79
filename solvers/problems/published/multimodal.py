"""Published problems with many local minima.

The first twenty are those of P. Hansen, B. Jaumard and S.-H. Lu, Mathematical Programming 55 (1992), negated so that
they are minimised. The other three are classical. The optima were computed afresh, and agree with those listed in
public copies of the problems, such as SciPy's benchmarks.
"""

from solvers.problems.published import Published

_ONE_VARIABLE = (
    ("x^6/6 - 52/25 x^5 + 39/80 x^4 + 71/10 x^3 - 79/20 x^2 - x + 1/10", -1.5, 11, -29763.2333333333),
    ("sin x + sin(10x/3)", 2.7, 7.5, -1.89959934915),
    ("-sum(k sin((k+1)x + k), k, 1, 5)", -10, 10, -12.0312494422),
    ("-(16x^2 - 24x + 5) e^-x", 1.9, 3.9, -3.8504507088),
    ("(3x - 1.4) sin 18x", 0, 1.2, -1.48907253869),
    ("-(x + sin x) exp(-x^2)", -10, 10, -0.824239398476),
    ("sin x + sin(10x/3) + ln x - 0.84x + 3", 2.7, 7.5, -1.60130754649),
    ("-sum(k cos((k+1)x + k), k, 1, 5)", -10, 10, -14.5080079272),
    ("sin x + sin(2x/3)", 3.1, 20.4, -1.90596111872),
    ("-x sin x", 0, 10, -7.91672737159),
    ("2cos x + cos 2x", -1.57, 6.28, -1.5),
    ("sin^3 x + cos^3 x", 0, 6.28, -1),
    ("-x^(2/3) - (1 - x^2)^(1/3)", 0.001, 0.99, -1.58740105197),
    ("-exp(-x) sin(2pi x)", 0, 4, -0.788685387409),
    ("(x^2 - 5x + 6)/(x^2 + 1)", -5, 5, -0.0355339059327),
    ("2(x - 3)^2 + exp(x^2/2)", -3, 3, 7.51592415308),
    ("x^6 - 15x^4 + 27x^2 + 250", -4, 4, 7),
    ("if(x <= 3, (x-2)^2, 2log(x-2) + 1)", 0, 6, 0),
    ("-x + sin 3x - 1", 0, 6.5, -7.81567454298),
    ("-(x - sin x) exp(-x^2)", -10, 10, -0.0634905289364),
)
HANSEN_JAUMARD_LU = tuple(
    Published(f"Hansen-Jaumard-Lu {number}", {"minimize": formula, "box": [[low, high]]}, optimum)
    for number, (formula, low, high, optimum) in enumerate(_ONE_VARIABLE, start=1)
)
TWO_VARIABLES = (
    Published(
        "Branin",
        {
            "minimize": "(y - 5.1/(4pi^2) x^2 + (5/pi) x - 6)^2 + 10(1 - 1/(8pi)) cos(x) + 10",
            "box": [[-5, 10], [0, 15]],
        },
        0.39788735773,
    ),
    Published(
        "Six-hump camel",
        {"minimize": "(4 - 2.1x^2 + x^4/3) x^2 + x y + (4y^2 - 4) y^2", "box": [[-3, 3], [-2, 2]]},
        -1.03162845349,
    ),
    Published(
        "Goldstein-Price",
        {
            "minimize": "(1 + (x + y + 1)^2 (19 - 14x + 3x^2 - 14y + 6x y + 3y^2))"
            " * (30 + (2x - 3y)^2 (18 - 32x + 12x^2 + 48y - 36x y + 27y^2))",
            "box": [[-2, 2], [-2, 2]],
        },
        3,
    ),
)
PROBLEMS = HANSEN_JAUMARD_LU + TWO_VARIABLES
