"""Examples of force laws with jumps, and of rigid obstacles."""

from typing import Any

from solvers.core.method import Example

SUPPORT = "u + if(u < 0, 0, if(u < 1, 2u, 0)) = p"


def glued_string(nodes: int, **load: float) -> dict[str, Any]:
    """Of length 1, tied down before its first node, and lifted by its last. D takes the differences of neighbours."""
    constants = {"n": nodes, "D": "eye(n) - diag(ones(n - 1), -1)", "K": "n D'D"}
    return {
        "solve": ["K u + if(u < 1, 12u, 0)/n = p l"],
        "constants": constants | {"l": "linspace(1, n, n) > n - 1"} | load,
        "start": [0] * nodes,
    }


LAWS = (
    Example(
        "A support that breaks",
        "A spring, and a support that breaks at u = 1. At p = 3 the path turns down the filled jump, and at p = 1 it "
        "turns up again. In between there are three equilibria.",
        {"solve": [SUPPORT], "vary": {"name": "p", "from": 0, "to": 4}, "start": [0], "method": "arclength"}
        | {"options": {"jumps": "fill", "step": 0.1}},
    ),
    Example(
        "A glued string peels off",
        "Each time a node's glue breaks, the load must fall before the next node takes it up. The law is the term "
        "with if, and n is the number of nodes: change either.",
        glued_string(5)
        | {"vary": {"name": "p", "from": 0, "to": 6}}
        | {"method": "arclength", "options": {"jumps": "fill", "step": 0.2}},
    ),
    Example(
        "Three equilibria, one a peak",
        "The line of the spring meets the law three times. The one on the filled jump is a peak of the energy, which "
        "no descent would find.",
        {"solve": [SUPPORT], "constants": {"p": 2}, "method": "every-equilibrium"},
    ),
    Example(
        "Every way to bear one load",
        "Under this load the string can rest with more or less of it peeled off, and between each two such shapes is "
        "one with a node on the point of breaking.",
        glued_string(4, p=3) | {"method": "every-equilibrium"},
    ),
    Example(
        "One break leads to the next",
        "The force that a broken node has lost is put back as a load, and that breaks its neighbour. The energy falls "
        "at every step.",
        glued_string(8, p=4.5) | {"method": "difference-of-convex"},
    ),
    Example(
        "A string settles on a hump",
        "The string is tied just beyond both ends, and sags under its weight p. Each node that meets the obstacle "
        "stays on it. In the chart Law, its dot then leaves the level line and goes down an upright ray.",
        {
            "solve": ["K u = -p/n"],
            "subject_to": ["u >= g"],
            "constants": {
                "n": 9,
                "K": "(n + 1) (2 eye(n) - diag(ones(n - 1), 1) - diag(ones(n - 1), -1))",
                "g": "-0.3 - 4 (linspace(1, n, n)/(n + 1) - 0.42)^2",
            },
            "vary": {"name": "p", "from": 0, "to": 9},
            "method": "arclength",
            "options": {"jumps": "fill", "step": 0.2},
        },
    ),
    Example(
        "A stop catches the break",
        "When the support has broken, the spring would go on to u = 2, but a rigid stop is at 1.6. The stop is an "
        "upright ray of the law, and the third equilibrium is on it.",
        {"solve": [SUPPORT], "subject_to": ["u <= 1.6"], "constants": {"p": 2}, "method": "every-equilibrium"},
    ),
)
