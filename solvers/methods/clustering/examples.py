"""The examples of the Clustering page."""

from solvers.core.method import Example
from solvers.problems.tables.sets import SETS

CLUMPS = {"cluster": 5, "data": SETS["blobs"].numbers}
RUSPINI = {"data": SETS["ruspini"].numbers}
HILLS = {
    "terrain": "sin(x) sin(0.8y)",
    "data": {"x": [1.2 * (i % 6) for i in range(42)], "y": [1.25 * (i // 6) for i in range(42)]},
}

EXAMPLES = (
    Example(
        "Centres find their clumps",
        "Rows go to the nearest centre, and centres to the mean of their rows. From five rows picked at random, "
        "the two moves in turn find the five clumps.",
        CLUMPS | {"method": "k-means", "options": {"seeding": "random"}, "seed": 2},
    ),
    Example(
        "Failure: a bad start",
        "From other rows, one centre is left with a few strays while another serves two clumps. Neither move can "
        "mend that, so k-means stops at about three times the best sum.",
        CLUMPS | {"method": "k-means", "options": {"seeding": "random"}, "seed": 0},
    ),
    Example(
        "Try every row",
        "Each new centre starts from the row that ends best, so no luck is needed. Many rows lead to the same "
        "answer, and many do not.",
        CLUMPS | {"method": "global-k-means"},
    ),
    Example(
        "Where would a centre gain most?",
        "The auxiliary function says what one more centre would gain at each place, if no other moved. It has "
        "a well wherever rows are badly served.",
        CLUMPS | {"method": "modified-global-k-means"},
    ),
    Example(
        "How many clusters?",
        "The sum always falls as centres are added. It falls steeply up to four and little after that: the elbow "
        "shows that Ruspini's points form four groups.",
        RUSPINI | {"cluster": 8, "method": "modified-global-k-means"},
    ),
    Example(
        "Iris, in four columns",
        "The flowers are clustered by all four measurements, and drawn in two. Clusters that overlap here are "
        "apart in the whole space: choose another pair.",
        {"cluster": 3, "data": SETS["iris"].numbers, "method": "global-k-means"},
    ),
    Example(
        "No means, only values",
        "Discrete gradients know nothing of means. From values of the sum alone, they bring the centres to the "
        "middles of the four groups.",
        RUSPINI | {"cluster": 4, "method": "nonsmooth-clustering"},
    ),
    Example(
        "Access points in the hills",
        "A signal fades with distance, and more behind a hill. No mean says where a mast should stand, but "
        "discrete gradients need only the total loss.",
        HILLS | {"cluster": 3, "method": "nonsmooth-clustering", "tolerance": 1e-3},
    ),
    Example(
        "Failure: unequal units",
        "Waits differ by tens of minutes and eruptions by one or two, so the distance is nearly all waiting. "
        "The borders ignore the eruptions, and slice the data into bands.",
        {"cluster": 3, "data": SETS["faithful"].numbers, "method": "global-k-means"},
    ),
    Example(
        "Let the gain choose k",
        "Centres are added while each lowers the sum by at least ε = 1% of its first value. The seventh does not, so "
        "six are kept. See the chart Gains.",
        {
            "cluster": 10,
            "data": SETS["iris"].numbers,
            "method": "modified-global-k-means",
            "options": {"epsilon": 0.01},
        },
    ),
    Example(
        "Fast global k-means",
        "Each new centre starts at the row that saves most with no centre moved, so k-means runs once for each "
        "centre, not once for each row.",
        CLUMPS | {"method": "global-k-means", "options": {"fast": True}},
    ),
    Example(
        "Clusters in the 1-norm",
        "A row costs its distance along the axes. Borders then run along the axes or diagonally, and each centre "
        "ends at a median of its rows, which a stray row cannot drag.",
        RUSPINI | {"cluster": 3, "dissimilarity": "l1", "method": "nonsmooth-clustering"},
    ),
)
