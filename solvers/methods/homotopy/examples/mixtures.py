"""Examples of azeotropes."""

from solvers.core.method import Example

TERNARY = {"mixture": ["acetone", "chloroform", "methanol"]}
# Made-up liquids. Each has benzene's vapour pressure, times a number.
A_AND_B = [
    {"name": "A", "antoine": [7.16136, 1184.24, 217.572], "margules": [0, 3]},
    {"name": "B", "antoine": [6.86033, 1184.24, 217.572], "margules": [3, 0]},
]
A_B_AND_C = [
    {"name": name, "antoine": [a, 1184.24, 217.572]} for name, a in [("A", 7.46239), ("B", 7.16136), ("C", 6.86033)]
]
MIXTURES = (
    Example(
        "Four azeotropes",
        "Three branches leave the pure components along the edges. One of them gives birth to a fourth, which moves "
        "inside the triangle.",
        TERNARY | {"method": "azeotrope-homotopy"},
    ),
    Example(
        "Methanol and benzene",
        "As the liquid turns real its boiling curve sags. The azeotrope enters at pure methanol, and ends colder than "
        "either component.",
        {"mixture": ["methanol", "benzene"], "method": "azeotrope-homotopy"},
    ),
    Example(
        "No azeotrope is missed",
        "Each edge is searched, then the inside, at every temperature that could boil. It proves that there are just "
        "the four that the homotopy finds.",
        TERNARY | {"method": "all-roots"},
    ),
    Example(
        "Benzene with two alcohols",
        "By NRTL, benzene forms an azeotrope with each alcohol, and there is no other. The table has the measurements. "
        "The published NRTL figure for methanol is far off, as its authors say.",
        {"mixture": ["methanol", "benzene", "n-propanol"], "activity": "nrtl", "method": "azeotrope-homotopy"},
    ),
    Example(
        "Underestimators close in",
        "A box is discarded when even the convex functions under ±ln K cannot all reach 0 in it. They sag less as the "
        "boxes shrink, until only the azeotrope's box is left.",
        {"mixture": ["benzene", "n-propanol"], "method": "convex-underestimators"},
    ),
    Example(
        "A double tangent",
        "Two made-up liquids dislike each other. Their blend seems to be an azeotrope, but its Gibbs energy dips "
        "below the tangent. It splits in two, and the true azeotrope is on their tie line.",
        {"mixture": A_AND_B, "activity": "margules", "method": "heterogeneous-azeotropes"},
    ),
    Example(
        "Water and butanol",
        "Together the two liquids boil colder than either alone, and their vapour is their own blend. Condensed, it "
        "splits again, so a decanter can do what distilling cannot.",
        {"mixture": ["water", "n-butanol"], "activity": "nrtl", "method": "heterogeneous-azeotropes"},
    ),
    Example(
        "A reaction makes an azeotrope",
        "These made-up liquids are ideal, so they have no azeotrope. But with A + B ⇌ C, one blend boils unchanged: "
        "the reaction replaces just what the vapour takes.",
        {
            "mixture": A_B_AND_C,
            "activity": "ideal",
            "reaction": "A + B = C",
            "equilibrium": 8,
            "method": "reactive-azeotropes",
        },
    ),
)
