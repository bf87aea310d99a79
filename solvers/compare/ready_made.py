"""Comparisons that are worth seeing, ready to run."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from solvers.compare.entries import Entry


class ReadyRace(NamedTuple):
    title: str
    point: str
    experiment: Mapping[str, Any]
    entries: list[Entry]
    clock: str = "steps"
    layout: str = "overlaid"


class ReadySweep(NamedTuple):
    title: str
    point: str
    experiment: Mapping[str, Any]
    plan: dict[str, Any]


class Study(NamedTuple):
    question: str
    suite: str
    entries: list[Entry]
    accuracy: str = "1e-5"


def each_of(method: str, option: str, *values: Any, **others: Any) -> list[Entry]:
    return [{"method": method, "options": {option: value, **others}} for value in values]


def plain(*methods: str) -> list[Entry]:
    return [{"method": method, "options": {}} for method in methods]


VALLEY = {"minimize": "|x| + 3|y|", "box": [[-2, 5], [-2, 2]], "start": [4, 1], "max_steps": 100, "optimum": 0}
CB2 = {"minimize": "max(x^2 + y^4, (2 - x)^2 + (2 - y)^2, 2exp(y - x))", "box": [[-0.5, 2.5], [-0.5, 2]]}
THREE_VALLEYS = {"minimize": "sin(x) + sin(10x/3)", "box": [[2.7, 7.5]]}

LASSO = {  # its columns differ greatly in size, so that the worst-case rates are seen
    "minimize": "norm(A x - b)^2/2 + lambda norm(x, 1)",
    "constants": {"d": "exp(-linspace(0, 5, 20))", "A": "randn(40, 20) diag(d)", "b": "A ones(20)", "lambda": 0.005},
    "start": [0],
    "max_steps": 300,
    "optimum": 0.0834563038346643,
}
GAME = {  # the best mixed strategy among 200
    "minimize": "max(A x)",
    "subject_to": ["sum(x) = 1"],
    "box": [[0, 1]],
    "constants": {"A": "rand(20, 200)"},
    "start": [0.005],
    "max_steps": 300,
    "optimum": 0.3731534796270144,
}

RACES = (
    ReadyRace(
        "Cones against parabolas",
        "A limit on the curvature is worth far more than a limit on the slope.",
        THREE_VALLEYS | {"tolerance": 1e-4},
        plain("piyavskii", "parabolas"),
        layout="side-by-side",
    ),
    ReadyRace(
        "Where to cut",
        "Four methods get the same kind of answer, and differ only in where they ask.",
        CB2 | {"start": [0, 0], "tolerance": 1e-5},
        plain("kelley", "center-of-gravity", "ellipsoid", "proximal-bundle"),
        layout="side-by-side",
    ),
    ReadyRace(
        "Four step rules",
        "One direction, four rules for the length. A straight line in the chart gains digits at a steady rate.",
        VALLEY,
        [
            *each_of("subgradient", "rule", "constant", step=0.5),
            *each_of("subgradient", "rule", "divergent", step=1.8, decay="1/sqrt(k)"),
            *each_of("subgradient", "rule", "geometric", step=1.5, ratio=0.93),
            *each_of("subgradient", "rule", "polyak", target=0),
        ],
    ),
    ReadyRace(
        "Memory pays",
        "A subgradient step forgets each slope at once. The others keep them: in a metric, or in a model.",
        CB2 | {"start": [0, 0], "max_steps": 100},
        plain("subgradient", "r-algorithm", "level"),
        "calls",
    ),
    ReadyRace(
        "Newton, or a path",
        "From this start Newton's method cycles and one homotopy escapes. The other is sure to arrive.",
        {"solve": ["x^3 - 2x + 2 = 0"], "box": [[-2.3, 2.3]], "start": [0]},
        plain("newton", "newton-homotopy", "fixed-point-homotopy"),
    ),
    ReadyRace(
        "Down a curved valley",
        "Steepest descent is still zigzagging long after conjugate gradients and BFGS have arrived.",
        {"minimize": "10(y - x^2)^2 + (1 - x)^2", "start": [-1.2, 1.0], "max_steps": 300, "optimum": 0},
        plain("gradient-descent", "conjugate-gradient", "bfgs"),
        "calls",
    ),
    ReadyRace(
        "1/√k, 1/k and 1/k²",
        "Subgradient steps, ISTA and FISTA on one lasso, at the same cost a step. The tab Log–log shows their slopes.",
        LASSO,
        [
            *each_of("subgradient", "decay", "1/sqrt(k)", step=0.02, normalize=False),
            *each_of("proximal-gradient", "accelerate", False, True),
        ],
    ),
    ReadyRace(
        "Momentum in a narrow valley",
        "The curvatures are 1 and 100. With its best fixed step, gradient descent needs over five times the steps.",
        {"minimize": "(x^2 + 100y^2)/2", "start": [10, 1], "tolerance": 1e-3, "optimum": 0},
        [*each_of("gradient-descent", "step", 0.0198), *plain("heavy-ball"), *each_of("nesterov", "restart", True)],
    ),
    ReadyRace(
        "Mirror against projected steps",
        "On a simplex of 200 unknowns, entropy beats Euclidean distance, with the theorem's step or a tuned one.",
        GAME,
        [
            *each_of("mirror-descent", "decay", "1/sqrt(k)"),
            *each_of("subgradient", "step", 1.41, 0.3, decay="1/sqrt(k)"),
        ],
    ),
)
SWEEPS = (
    ReadySweep(
        "The price of K",
        "The steps grow in proportion to the constant. Below the true one, the bound is refuted.",
        THREE_VALLEYS | {"method": "piyavskii", "tolerance": 0.01},
        {"over": "lipschitz", "from": 1, "to": 64, "count": 19},
    ),
    ReadySweep(
        "How fast should steps shrink?",
        "Too fast, and the method comes to rest short of the minimum. Too slowly, and it is still bouncing.",
        VALLEY | {"method": "subgradient", "options": {"rule": "geometric", "step": 1.5}},
        {"over": "ratio", "from": 0.75, "to": 0.99},
    ),
    ReadySweep(
        "Which valley?",
        "A local method ends in one of four minima. Which one depends on where it starts.",
        {"minimize": "(x^2 + y - 11)^2 + (x + y^2 - 7)^2", "start": [3.0, 3.0], "method": "bfgs", "optimum": 0},
        {"over": "start"},
    ),
)
STUDIES = {
    "Proving against searching": Study(
        "Only the finding is counted here, not the proof. Does a method that proves its answer find it any later?",
        "global",
        plain("piyavskii", "parabolas", "direct", "nested-partitions"),
        "1e-4",
    ),
    "Ways to use a subgradient": Study(
        "Each method gets a value and a subgradient for each call. Which makes the most of them?",
        "convex",
        plain("proximal-bundle", "level", "kelley", "r-algorithm", "path-level"),
    ),
    "Quick, or sure": Study(
        "Newton's method is cheap where it works. What does a path cost, and what does it buy?",
        "equations",
        [*each_of("newton", "damped", False, True), *plain("newton-homotopy", "fixed-point-homotopy")],
    ),
    "Ways round a kink": Study(
        "What does it cost to know less: the pieces of a maximum, only gradients, or only values?",
        "nonconvex",
        plain("minimax-newton", "hypodifferential", "gradient-sampling", "discrete-gradient"),
        "1e-4",
    ),
    "Three ways downhill": Study(
        "What is it worth to remember earlier gradients?",
        "smooth",
        plain("bfgs", "conjugate-gradient", "gradient-descent"),
    ),
    "Hybrid against classical β": Study(
        "Andrei reports that hybrid rules (hdy, ccomb, ndomb) beat classical ones (prp, hs, dy). Here they run with "
        "his loose line search. Change any rule under its settings.",
        "smooth",
        each_of("conjugate-gradient", "beta", "prp", "hs", "dy", "hdy", "ccomb", "ndomb", curvature=0.9, wolfe="weak"),
    ),
    "Least-squares methods": Study(
        "The same linear model of the residuals, guarded in different ways.",
        "fits",
        plain("levenberg-marquardt", "gauss-newton", "dogleg", "steihaug", "structured-quasi-newton", "fletcher-xu"),
    ),
}
