"""Students who work the methods by the book, rounding each point as they go, with none of the program's code."""

import numpy as np

VALLEY = {"minimize": "|x| + 3|y|", "start": [4, 1], "method": "subgradient", "options": {"step": 1.8}}
WAVE = {"minimize": "sin(x) + sin(10x/3)", "box": [[2.7, 7.5]], "method": "piyavskii", "options": {"lipschitz": 4.5}}
BOWL = {"minimize": "(x - 1)^2 + 2(y - 0.4)^2", "box": [[-2, 3], [-2, 2]], "start": [-1, -1]}
CIRCLE = {"solve": ["x^2 + y^2 = 4", "exp(x) + y = 1"], "start": [3, -0.5], "method": "newton"}


def bowl(p):
    return (p[0] - 1) ** 2 + 2 * (p[1] - 0.4) ** 2, np.array([2 * (p[0] - 1), 4 * (p[1] - 0.4)])


def worked(step, start, count, decimals, carries=True):
    """`step` is given the points so far. Without `carries`, only what is written down is rounded."""
    points = [np.array(start, dtype=float)]
    for _ in range(count):
        x = step(points)
        points.append(x.round(decimals) if carries else x)
    return np.round(points, decimals)


def subgradient(points, size=lambda k: 1.8 / k, at_kink=0.0, power=1):
    g = np.array([1, 3]) * np.where(points[-1] == 0, at_kink, np.sign(points[-1]))
    return points[-1] - size(len(points)) * g / np.linalg.norm(g) ** power


def piyavskii(points, side=0):
    if len(points) == 1:
        return np.array([7.5])
    x = np.sort(np.ravel(points))
    f = np.sin(x) + np.sin(10 * x / 3)
    heights, tips = (f[1:] + f[:-1]) / 2 - 4.5 * np.diff(x) / 2, (x[1:] + x[:-1]) / 2 - np.diff(f) / 9
    return tips[heights <= heights.min() + 1e-9][[side]]


def kelley(points):
    from scipy.optimize import linprog

    cuts = [(x, *bowl(x)) for x in points]
    rows, limits = [[*g, -1] for _, _, g in cuts], [g @ x - f for x, f, g in cuts]
    return linprog([0, 0, 1], rows, limits, bounds=[*BOWL["box"], (None, None)]).x[:2]


def newton(points, turn=lambda matrix: matrix):
    x, y = points[-1]
    jacobian = np.array([[2 * x, 2 * y], [np.exp(x), 1]])
    return points[-1] - np.linalg.solve(turn(jacobian), [x**2 + y**2 - 4, np.exp(x) + y - 1])


def exact_search(points):
    g = bowl(points[-1])[1]
    return points[-1] - g * (g @ g) / (g @ (g * [2, 4]))


def with_momentum(points, looks_ahead, shift=0):
    k, x, last = len(points) + shift, points[-1], points[-1] - points[max(len(points) - 2, 0)]
    beta = (k - 1) / (k + 2) if looks_ahead else 0.5
    return x + beta * last - 0.1 * bowl(x + looks_ahead * beta * last)[1]


def soft_threshold(points, threshold=0.1):
    z = points[-1] - 0.1 * bowl(points[-1])[1]
    return np.sign(z) * np.maximum(abs(z) - threshold, 0)


def frank_wolfe(points, shift=0):
    vertex = np.where(bowl(points[-1])[1] > 0, *np.transpose(BOWL["box"]))
    return points[-1] + 2 / (len(points) + shift + 1) * (vertex - points[-1])
