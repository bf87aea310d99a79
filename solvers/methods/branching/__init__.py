"""Branch and bound: split the box, and discard each part that a relaxation shows cannot hold the optimum."""
