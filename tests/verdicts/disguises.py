"""Seeded problems of ordinary size, disguised: scaled by 10^±8, shifted, in other units, and with unknowns swapped.

A formula here is also Python, so NumPy and mpmath can evaluate it with nothing of minorant's.
"""

from dataclasses import dataclass, field
from functools import reduce

import mpmath
import numpy as np

NUMPY = {"sin": np.sin, "exp": np.exp, "abs": abs, "max": lambda *terms: reduce(np.maximum, terms)}
MPMATH = {"sin": mpmath.sin, "exp": mpmath.exp, "abs": abs, "max": max}
SIDE = 2.0  # the plain unknowns lie in [−SIDE, SIDE]


def evaluate(text, names, point, library=NUMPY):
    return eval(text, {"__builtins__": {}, **library}, dict(zip(names, point, strict=True)))


@dataclass
class Disguised:
    """`plain` formulas are in u0, u1, u2; the experiment's are in the disguised x = shift + unit·u."""

    random: np.random.Generator
    size: int
    plain: dict = field(default_factory=dict)
    experiment: dict = field(default_factory=dict)
    factor: float = 1.0  # of the objective

    def __post_init__(self):
        self.names = [f"u{i}" for i in range(self.size)]
        self.typed = self.random.permutation(list("xyz")[: self.size]).tolist()
        self.unit = float(self.random.choice([1, 1, 1, 1, 1e-4, 1e4]))
        self.shift = self.unit * self.random.choice([0, 0, 0, 37.5, -1e3, 1e6]) * self.random.integers(0, 2, self.size)
        self.order = np.argsort(self.typed)

    def number(self, low=-1.0, high=1.0):
        return f"({self.random.uniform(low, high):.3f})"

    def affine(self):
        return "(" + " + ".join(f"{self.number(-2, 2)}*{name}" for name in self.names) + f" + {self.number()})"

    def squares(self, centre=None):
        centre = centre or [self.number() for _ in self.names]
        return " + ".join(f"{self.number(0.3, 3)}*({u} - {c})**2" for u, c in zip(self.names, centre, strict=True))

    def any_factor(self):
        return float(self.random.choice([1, 1e-8, 1e8]))

    def disguise(self, text, factor):
        for name, typed, shift in zip(self.names, self.typed, self.shift.tolist(), strict=True):
            moved = f"({typed} - ({shift!r}))" if shift else typed
            text = text.replace(name, moved if self.unit == 1 else f"({moved}/{self.unit!r})")
        return f"{factor!r}*({text})"

    def to_x(self, u):
        return (self.shift + self.unit * np.asarray(u))[self.order]

    def to_u(self, x):
        return (np.asarray(x)[np.argsort(self.order)] - self.shift) / self.unit

    def at(self, text, u):
        return evaluate(text, self.names, u)

    def place(self, has_box):
        self.experiment |= {"variables": sorted(self.typed), "max_steps": 400, "max_seconds": 20}
        self.experiment["start"] = self.to_x(self.random.uniform(-1.8, 1.8, self.size).round(2)).tolist()
        if has_box:
            self.experiment["box"] = np.column_stack(
                [self.to_x(end * np.ones(self.size)) for end in (-SIDE, SIDE)]
            ).tolist()
        return self


def optimization(random):
    p = Disguised(random, int(random.choice([1, 2, 2, 2, 3])))
    shape = random.choice(["maximum", "sizes", "quadratic", "waves", "saddle", "kinked"])
    f = {
        "maximum": lambda: f"max({', '.join(p.affine() for _ in range(4))}) + 0.2*({p.squares()})",
        "sizes": lambda: " + ".join(f"abs{p.affine()}" for _ in range(p.size + 1)) + f" + 0.05*({p.squares()})",
        "quadratic": lambda: f"{p.squares()} + {p.affine()}**2 + exp(0.3*{p.affine()})",
        "waves": lambda: f"0.3*({p.squares()}) + sin(2*{p.affine()}) + 0.5*sin(3*{p.affine()})",
        "saddle": lambda: f"(u0**2 - 1)**2 + {p.affine()}**2*{p.size - 1} + 0.1*({p.squares()})",
        "kinked": lambda: f"max({p.squares()}, 2 - {p.affine()}**2, sin{p.affine()} + 1)",
    }[shape]()
    p.factor, inside = p.any_factor(), [p.number() for _ in p.names]
    kind = random.choice(["none", "none", "none", "plane", "ellipse", "outside", "rim" if p.size == 2 else "plane"])
    c = {
        "none": None,
        "plane": " + ".join(f"{p.number(0.3, 2)}*({u} - {c})" for u, c in zip(p.names, inside, strict=True)),
        "ellipse": f"{p.squares(inside)} - 0.25",
        "outside": f"0.25 - ({p.squares(inside)})",
        "rim": f"(u0 - {inside[0]})**2 + (u1 - {inside[-1]})**2 - 0.64",
    }[kind]
    is_convex = shape in ("maximum", "sizes", "quadratic") and kind in ("none", "plane", "ellipse")
    p.plain = {
        "f": f,
        "c": c,
        "is_convex": is_convex,
        "rim": [eval(each) for each in inside] if kind == "rim" else None,
    }
    sense = int(random.choice([1, 1, -1]))
    p.experiment["minimize" if sense > 0 else "maximize"] = p.disguise(f, sense * p.factor)
    p.factor *= sense
    if c:
        p.experiment["subject_to"] = [f"{p.disguise(c, p.any_factor())} {'=' if kind == 'rim' else '<='} 0"]
    return p.place(random.random() < 0.75)


def _with_root(p, curved):
    """Functions that are 0 at a known point."""
    p.plain["root"] = p.random.uniform(-1.5, 1.5, p.size).round(2)
    offsets = [f"({name} - ({at}))" for name, at in zip(p.names, p.plain["root"].tolist(), strict=True)]
    return [
        " + ".join(f"{p.number(2, 3) if i == j else p.number()}*{each}" for j, each in enumerate(offsets))
        + f" + {curved(offsets[i], offsets[-1 - i])}"
        for i in range(p.size)
    ]


def equations(random):
    p = Disguised(random, int(random.choice([1, 2, 2])))
    shape = random.choice(["polynomial", "polynomial", "waves", "kinked", "none"])
    curved = {
        "polynomial": lambda a, b: f"{p.number(-2, 2)}*{a}*{b} + {p.number()}*{a}**3",
        "waves": lambda a, b: f"{p.number(-2, 2)}*sin(2*{b})",
    }.get(shape, lambda a, b: f"{p.number()}*abs{b}")
    functions = _with_root(p, curved)
    if shape == "none":
        functions[0] = random.choice([f"{p.squares()} + 0.1", "exp(u0)", "1/(u0**2 + 1)"])
        del p.plain["root"]
    p.plain["F"] = functions
    p.experiment["solve"] = [p.disguise(each, p.any_factor()) for each in functions]
    return p.place(random.random() < 0.6)


def complementarity(random):
    p = Disguised(random, 2)
    p.plain["F"] = _with_root(p, lambda a, b: f"{p.number(0, 1)}*{a}**3 + {p.number(-6, 6)}")
    p.experiment["complementarity"] = [p.disguise(p.plain["F"][i], p.any_factor()) for i in p.order]
    return p.place(True)


def inequalities(random):
    p = Disguised(random, int(random.choice([2, 3])))
    p.plain["F"] = [f"{each} - 0.05" for each in _with_root(p, lambda a, b: f"{p.number(0, 1)}*{a}**2")]
    p.experiment["satisfy"] = [f"{p.disguise(each, p.any_factor())} <= 0" for each in p.plain["F"]]
    return p.place(random.random() < 0.5)


def varied(random):
    p = Disguised(random, 1)
    if random.random() < 0.25:
        p.plain["f"] = f"(u0 - a)**2 + {p.number(0, 1)}*abs(u0)"
        p.experiment["minimize"] = p.disguise(p.plain["f"], p.any_factor())
    else:
        p.plain["F"] = [f"u0**3 + {p.number(-1.5, 1)}*u0 - a"]
        p.experiment["solve"] = [p.disguise(p.plain["F"][0], p.any_factor())]
    p.experiment["vary"] = {"name": "a", "from": -1.5, "to": 1.5}
    p.place(True).experiment["start"] = p.to_x([-1.3]).tolist()
    return p


def fit(random):
    p = Disguised(random, 1)
    u, degree = np.linspace(-2, 2, 9), int(random.integers(1, 3))
    y = (np.polyval(random.uniform(-2, 2, degree + 1), u) + random.normal(0, 0.3, len(u))).round(2)
    norm, p.factor = str(random.choice(["l2", "l2", "l1", "max"])), p.any_factor()
    p.plain = {"design": np.vander(u, degree + 1), "y": y, "norm": norm}
    data = {"t": (p.shift + p.unit * u).tolist(), "y": (p.factor * y).tolist()}
    p.experiment = {"fit": "a + b*t" + " + c*t^2" * (degree - 1), "data": data, "norm": norm, "max_steps": 400}
    if norm == "l2" and random.random() < 0.3:
        y = np.exp(random.uniform(-1, 1) * u) + random.normal(0, 0.03, len(u))
        p.plain |= {"y": y, "design": None, "u": u}
        p.experiment |= {"fit": "a*exp(b*t)", "data": data | {"y": (p.factor * y).tolist()}}
    return p


def cluster(random):
    p = Disguised(random, 2)
    rows = (random.normal(0, 0.3, (12, 2)) + np.repeat(random.uniform(-2, 2, (3, 2)), 4, axis=0)).round(2)
    p.plain["rows"], columns = rows, np.array([p.to_x(row) for row in rows]).T
    p.experiment = {"cluster": int(random.integers(2, 4)), "data": dict(zip("xy", columns.tolist(), strict=True))}
    return p


KINDS = (*[optimization] * 8, *[equations] * 3, complementarity, inequalities, varied, fit, cluster)
