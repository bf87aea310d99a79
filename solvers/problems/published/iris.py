"""Fisher's Iris data in 2 to 10 clusters, with their sums of squares.

They are the best known (Aloise, Hansen and Liberti, Mathematical Programming 131, 2012), and many starts of k-means
reach each of them.
"""

from solvers.problems.published import Published
from solvers.problems.tables.sets import SETS

LEAST_SUMS = (152.347952, 78.851441, 57.228473, 46.446182, 39.039987, 34.298230, 29.988944, 27.786092, 25.834055)

PROBLEMS = tuple(
    Published(f"Iris, {count} clusters", {"cluster": count, "data": SETS["iris"].numbers}, least)
    for count, least in enumerate(LEAST_SUMS, start=2)
)
