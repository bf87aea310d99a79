"""Random input of every kind: formulas from the grammar, and sound experiments that are bent or broken."""

import copy
from random import Random

from solvers.compare.sweep import START
from solvers.core.options import Choice, Flag, Number
from solvers.formula.reading.vocabulary import ONE_ARGUMENT
from solvers.problems.experiment import READERS, STRUCTURED, problem_key
from solvers.registry import FAMILIES, METHODS

EXAMPLES = [example.experiment for family in FAMILIES for example in family.examples]
NUMERALS = ["0", "1", "2", "3", "0.5", "10", "pi", "1e-9", "1e9", "1e-300", "1e300", "1e16", "(1/3)", "(-1)"]
SHAPES = [
    *["A + B", "A - B", "(A)*(B)", "(A)^2 + (B)^2", "|A| + abs(B)", "max(A, B)"] * 4,
    *["(A)/(B)", "(A)^(B)", "-(A)", "min(A, B, C)", "hypot(A, B)", "atan2(A, B)", "mod(A, B)", "root(A, 3)"],
    *["log(A, B)", "clip(A, B, C)", "norm([A, B], 3)", "if(A < B, C, 0)", "(A > 0)*(B)", "(A)^(1/3)", "(A)^-1"],
    *["sum((A)/k, k, 1, 3)", "prod(k + A, k, 1, 2)", "max_over(A - s^2, s, -1, 1)", "(A if B >= 1 else C)"],
    *[r"\frac{A}{B}", r"\sqrt{A}", "Piecewise((A, B > 0), (C, True))", "np.exp(A)**2", "Sin[A]", "(A)²"],
]
SCRAPS = [
    *"()[]{}|,;:^_!'\"\\$%&#@=<>.*/+- \n\t\0",
    *["√", "²", "₁", "‖", "∞", "π", "λ", "−", "٣", "𝑥", "\u202e", "\u0301", "😀", "½", "∑", "≤", "1e", "9^9^9^9"],
    *[r"\left", r"\right)", r"\frac", r"\sum_{k=1}^", r"\begin{cases}", r"\end{cases}", r"\text{", r"\\", "lambda "],
    *[" if ", " else ", " and ", " not ", " for k in range(3)", "f(x) =", "@(x)", "x[", "sin", "max", "sum(", "True"],
]
SIZES = [0, 1, -1, 2, 0.5, 3, 7, 100, 1e-3, 1e-12, 1e-100, 1e-300, 5e-324, 1e6, 1e16, 1e99, -1e99, 1e300, 1 - 1e-16]
SIDES = [[-5, 5], [0, 1], [-1, 0], [0, 1e-12], [0, 1e-300], [1, 1 + 1e-15], [1e9, 1e9 + 1], [-1e9, 1e9], [-1e99, 1e99]]
JUNK = [None, True, "", " ", "x", "auto", "<b>", [], [[]], [None], ["x", "x"], [[1, 2, 3]], {}, {"": {}}, 10**400]
JUNK += [float("nan"), float("inf"), *SIZES[:5], 1e300]


def formula(random: Random, names="xy", depth=3):
    if depth == 0 or random.random() < 0.15:
        return random.choice(names if random.random() < 0.7 else NUMERALS)
    shape = random.choice(SHAPES) if random.random() < 0.75 else f"{random.choice(sorted(ONE_ARGUMENT))}(A)"
    for hole in "ABC":
        shape = shape.replace(hole, formula(random, names, depth - 1))
    return shape


def mangled(random: Random, text):
    for _ in range(random.randint(1, 3)):
        start = random.randint(0, len(text))
        end = start + random.choice([0, 0, 1, 3])
        text = text[:start] + random.choice(["", text[start:end] * 2, *random.sample(SCRAPS, 4)]) + text[end:]
    return text


def options(random: Random, method):
    def value(option):
        if isinstance(option, Number):
            ends = [option.above + 1e-9, option.below - 1e-9, option.least]
            allowed = [x for x in [*SIZES, *ends] if option.above < x < option.below and x >= option.least]
            return random.choice([*allowed, *option.words])
        if isinstance(option, Choice | Flag):
            return random.choice(list(option.choices) if isinstance(option, Choice) else [False, True])
        return formula(random, [random.choice("xykt")], 1)

    return {option.name: value(option) for option in method.options if random.random() < 0.3}


def experiment(random: Random, method=None):
    """An example of the method, with parts changed for others that are of the right type, but extreme."""
    method = METHODS[method or random.choice(list(METHODS))]
    hosts = [each.experiment for family in FAMILIES if method.name in family.guests for each in family.examples]
    made = copy.deepcopy(dict(random.choice([e for e in EXAMPLES if e["method"] == method.name] + hosts[:1])))
    made["options"] = (made.get("options", {}) if made["method"] == method.name else {}) | options(random, method)
    made |= {"method": method.name, "max_steps": random.choice([1, 2, 5, 12, 40]), "max_seconds": 0.5}
    kind = problem_key(made)
    if "data" in made:
        _bend_data(random, made)
    elif kind not in ("mixture", *STRUCTURED) and random.random() < 0.75:
        _restate(random, made, kind)
    size = len(made.get("start", made.get("box", [])))
    changes = {
        "box": [random.choice(SIDES) for _ in range(size)],
        "start": [random.choice(SIZES[:-2]) for _ in range(size)],
        "tolerance": abs(random.choice(SIZES[1:])),
        "constants": {name: random.choice(SIZES) for name in made.get("constants", {})},
    }
    for key in changes:
        if (luck := random.random()) < 0.2 and changes[key]:
            made[key] = changes[key]
            if key == "box":
                made.pop("start", None)
        elif luck < 0.27 and key != "constants":
            made.pop(key, None)
    return made


def _restate(random, made, kind):
    size = random.choice([1, 2, 3, *[len(made.get("start", made.get("box", "x")))] * 4])
    unknowns = ["x", "y", "z"][: min(size, 3)]
    names = unknowns + ([made["vary"]["name"]] if "vary" in made else [])
    unknowns = [name for name in unknowns if names.count(name) == 1] or ["u"]

    def text():
        return formula(random, names, random.randint(0, 3))

    def relation():
        return f"{text()} {random.choice(['<=', '>=', '<=', '='])} {random.choice(NUMERALS)}"

    if kind in ("minimize", "maximize"):
        del made[kind]
        made[random.choice(["minimize", "minimize", "maximize"])] = text()
        if made.pop("subject_to", None) or random.random() < 0.15:
            made["subject_to"] = [relation() for _ in range(random.randint(1, 2))]
    else:
        made[kind] = [relation() if kind == "satisfy" else text() for _ in unknowns]
    made.pop("constants", None)
    made |= {"variables": unknowns, "box": [SIDES[0]] * len(unknowns), "start": [1, -2, 0][: len(unknowns)]}


def _bend_data(random, made):
    rows = random.choice([1, 2, 3, 5, 30, 30])
    made["data"] = {name: list(cells[:rows]) for name, cells in made["data"].items()}
    for cells in made["data"].values():
        luck, size = random.random(), random.choice(SIZES[:-2])
        if luck < 0.1:
            cells[:] = [size] * len(cells)
        elif luck < 0.2:
            cells[random.randrange(len(cells))] = random.choice([None, size])
        elif luck < 0.35:
            cells[:] = [cell * size if isinstance(cell, int | float) else cell for cell in cells]
    if "cluster" in made:
        made["cluster"] = random.choice([1, 2, 3, rows])
    elif random.random() < 0.5:
        made |= {"fit": formula(random, ["a", "b", next(iter(made["data"]))], 2), "target": list(made["data"])[-1]}
        for key in ("start", "box", "constants", "variables"):
            made.pop(key, None)


def broken(random: Random, value):
    """The same JSON, with one part replaced, dropped, added or mangled."""
    if isinstance(value, dict) and value and random.random() < 0.9:
        key = random.choice(list(value if random.random() < 0.85 else READERS))
        return value | {key: broken(random, value.get(key))}
    if isinstance(value, list) and value and random.random() < 0.7:
        place = random.randrange(len(value))
        parts = random.choice([[], [value[place]] * 2, *[[broken(random, value[place])]] * 3])
        return value[:place] + parts + value[place + 1 :]
    return mangled(random, value) if isinstance(value, str) and random.random() < 0.6 else random.choice(JUNK)


def entries(random: Random, experiment):
    alike = [e["method"] for e in EXAMPLES if problem_key(e) == problem_key(experiment).replace("max", "min")]
    names = [experiment["method"], *random.choices(alike, k=random.randint(0, 3))]
    return [{"method": name, "options": options(random, METHODS[name])} for name in names]


def sweep(random: Random, experiment):
    names = [START, "tolerance", *(option.name for option in METHODS[experiment["method"]].options)]
    ends = {key: random.choice([*SIZES, -1.7e308, 1.7e308]) for key in ("from", "to") if random.random() < 0.4}
    return {"over": random.choice(names), "count": random.choice([2, 3]), **ends}


def lesson(random: Random):
    def slide():
        made, question = experiment(random), {"ask": "Why?", "choices": ["a", "b"], "answer": 2, "why": "So."}
        parts = {"title": mangled(random, "A"), "text": mangled(random, "$x$"), "step": random.choice([0, 3, 999])}
        parts |= {"race": entries(random, made), "question": random.choice(["your move", question])}
        return {"experiment": made} | {key: part for key, part in parts.items() if random.random() < 0.5}

    return {"lesson": mangled(random, "Lesson"), "slides": [slide() for _ in range(random.randint(1, 2))]}
