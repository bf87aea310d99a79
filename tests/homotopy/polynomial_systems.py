"""Seeded random polynomial systems whose roots are known exactly."""

import numpy as np
import sympy

x, y = sympy.symbols("x y")
KINDS = ("spread", "multiple", "curved", "sparse")


def random_system(kind, seed):
    """The equations as text, and each finite root as often as it counts."""
    random = np.random.default_rng(seed)
    equations, roots = _sparse(random) if kind == "sparse" else _planted(kind, random)
    texts = [str(sympy.expand(each) * sympy.Integer(10) ** int(random.integers(-8, 9))) for each in equations]
    return [text.replace("**", "^") for text in texts], np.array(roots, dtype=complex).reshape(-1, 2)


def _planted(kind, random):
    """p(u) = 0 and v = q(u), with u and v a mixture of x and y. Every power of q sends paths to infinity."""

    def number(decades):
        return int(random.choice([-7, -3, -2, -1, 1, 2, 5])) * sympy.Integer(10) ** int(
            random.integers(-decades, decades + 1)
        )

    places = [number(6 if kind == "spread" else 2) for _ in range(random.integers(1, 4))]
    if kind == "multiple":
        places += [places[0]] * int(random.integers(1, 3)) + [places[0] * (1 + sympy.Rational(1, 10**6))][
            : random.integers(2)
        ]
    if random.random() < 0.3:
        imaginary = sympy.I * number(3)
        places += [places[0] + imaginary, places[0] - imaginary]
    factor, power, shear = number(2), int(random.integers(1, 4)), int(random.integers(-2, 3)) * (kind == "curved")
    u = x + shear * y
    equations = [sympy.prod(u - place for place in places), y - factor * u**power]
    return equations, [(place - shear * factor * place**power, factor * place**power) for place in places]


def _sparse(random):
    """A few random terms, solved by a resultant in x + y/π, which takes a different value at each root."""
    w, slant = sympy.Symbol("w"), sympy.Rational(113, 355)

    def polynomial():
        powers = random.integers(0, 3, (3, 2))
        sizes = [int(random.integers(1, 10)) * (-sympy.Integer(10)) ** int(random.integers(-3, 4)) for _ in range(4)]
        return sum(size * x ** int(i) * y ** int(j) for size, (i, j) in zip(sizes, powers, strict=False)) + sizes[3]

    while True:
        equations = [polynomial(), polynomial()]
        if not all(each.has(x) and each.has(y) for each in equations):
            continue
        basis = sympy.groebner([each.subs(x, w - slant * y) for each in equations], y, w, order="lex").exprs
        if len(basis) == 2 and sympy.degree(basis[0], y) == 1:
            height = sympy.solve(basis[0], y)[0]
            _, factors = sympy.Poly(basis[1], w).sqf_list()
            places = [root for factor, count in factors for root in factor.nroots(n=120, maxsteps=2000) * count]
            heights = [sympy.expand(height.subs(w, place)) for place in places]
            return equations, [(place - slant * each, each) for place, each in zip(places, heights, strict=True)]


def mismatch(result, roots):
    """What is wrong with the roots of a result, if anything."""
    found = [
        np.add(each["x"], 1j * np.array(each["x_imag"]))
        for each in result["roots"]
        for _ in range(each["multiplicity"])
    ]
    for root in roots:
        matches = [k for k, z in enumerate(found) if np.all(abs(z - root) <= 1e-10 * abs(root) + 1e-60)]
        if not matches:
            return f"{root} is missing"
        found.pop(matches[0])
    real = {tuple(root.real) for root in roots if np.all(abs(root.imag) <= 1e-60)}
    if len(real) != len(result["solutions"]):
        return f"there are {len(real)} real roots"
    return f"{found[0]} is no root" if found else None
