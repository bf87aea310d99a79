"""Pictures of the Lipschitz methods."""

from plots.lipschitz.cones import draw_cones
from plots.lipschitz.direct import draw_direct
from plots.lipschitz.evidence import unless_obstructed
from plots.lipschitz.hops import draw_hops
from plots.lipschitz.nested import draw_nested
from plots.lipschitz.parabolas import draw_parabolas
from plots.lipschitz.rectangles import draw_rectangles

_WITH_CONES = ("piyavskii", "piyavskii-epsilon", "outer-approximation", "outer-approximation-dropping")
PICTURES = {
    **dict.fromkeys((*_WITH_CONES, "outer-approximation-local"), unless_obstructed(draw_cones)),
    "cones-l1": unless_obstructed(draw_rectangles),
    "parabolas": unless_obstructed(draw_parabolas),
    "basin-hopping": draw_hops,
    "direct": draw_direct,
    "nested-partitions": draw_nested,
}
