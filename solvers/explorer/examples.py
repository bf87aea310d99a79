"""Points at which the subdifferentials differ."""

from solvers.core.method import Example


def _at(formula: str, *point: float) -> dict[str, object]:
    return {"minimize": formula, "box": [[-2.0, 2.0]] * len(point), "start": list(map(float, point))}


EXAMPLES = (
    Example(
        "A saddle: |x| − |y|",
        "Clarke's set is a square around 0, yet f falls along y, and Fréchet's set is empty. The pair keeps the two "
        "bends apart. Drag along each axis.",
        _at("|x| - |y|", 0, 0),
    ),
    Example(
        "A peak: −|x|",
        "Clarke's set is [−1, 1], just as for |x|, so his test cannot tell this maximum from a minimum. Fréchet's can.",
        _at("-|x|", 0),
    ),
    Example(
        "Three planes meet",
        "For a maximum of smooth pieces the sets agree: each is the hull of the active gradients. Steepest descent "
        "leads away from the hull's nearest point.",
        _at("max(2x + y, -2x + y, 3y)", 0, 0),
    ),
    Example(
        "Bagirov's test misses",
        "Both of its staircases stay where f is 0, so they agree. Different gradients show a kink; equal ones do not "
        "rule one out.",
        _at("max(|x|, |y|) - |x|", 0, 0),
    ),
    Example(
        "Fréchet's set is smaller",
        "Two kinks bend up and one down. Only some of Clarke's slopes belong to planes that touch f from below.",
        _at("2|x| + 2|y| - |x + y|", 0, 0),
    ),
    Example("The tip of a cone", "Gradients arrive from every side, and fill a disc.", _at("hypot(x, y) + x/2", 0, 0)),
    Example(
        "A piece in a cusp",
        "f′ is 0 in every direction, as its hills lie in cusps between two parabolas. Clarke's set sees them.",
        _at("max(0, x^2 - |y|)", 0, 0),
    ),
    Example(
        "Differentiable, but not smooth",
        "The derivative at 0 is 0, so Fréchet's set is {0}. Slopes nearby swing between −1 and 1, and fill Clarke's.",
        _at("if(x == 0, 0, x^2 sin(1/x))", 0),
    ),
    Example(
        "Slope 1, yet weakly stationary",
        "Kruger's example. From 0 f falls at the rate 1, but ever nearer to 0 there are points where it is level. Open "
        "Rates: the neighbours' curve lies on 0.",
        _at("if(x == 0, 0, x + x^2 sin(1/x))", 0) | {"box": [[-0.4, 0.4]]},
    ),
    Example(
        "Rates that depend on the norm",
        "Rubinov's example; open Rates. In the Euclidean norm f rises at the rate 1, but falls only at 0.71. Set Norm "
        "to Max, and both rates are 1, though it has a kink.",
        _at("max(x, y)", 0, 0),
    ),
    Example(
        "A corner that points inwards",
        "Open Cones. The set f ≤ 0 is three quarters of the plane, so its only Fréchet normal is 0. The limiting "
        "normals are those of its two sides.",
        _at("min(x, y)", 0, 0),
    ),
)
