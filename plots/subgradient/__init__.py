"""Pictures of the subgradient methods."""

from plots.subgradient.mirror import draw_mirror
from plots.subgradient.relaxation import draw_relaxation
from plots.subgradient.steps import draw_steps
from plots.subgradient.stochastic import draw_stochastic

PICTURES = {
    "subgradient": draw_steps,
    "path-level": draw_steps,
    "deflected-subgradient": draw_steps,
    "r-algorithm": draw_steps,
    "mirror-descent": draw_mirror,
    "stochastic-subgradient": draw_stochastic,
    "relaxation": draw_relaxation,
}
