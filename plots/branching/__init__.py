"""The pictures of branch and bound on formulas."""

from plots.branching.boxes import draw_boxes

PICTURES = {"branch-and-bound": draw_boxes}
