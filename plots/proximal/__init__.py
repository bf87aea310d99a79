"""Pictures of the proximal and accelerated methods."""

from plots.proximal.admm import draw_admm
from plots.proximal.gradient_steps import draw_gradient_steps
from plots.proximal.touching import draw_proximal_point
from plots.proximal.vertices import draw_frank_wolfe

PICTURES = dict.fromkeys(("proximal-gradient", "nesterov", "heavy-ball"), draw_gradient_steps)
PICTURES |= {"proximal-point": draw_proximal_point, "admm": draw_admm, "frank-wolfe": draw_frank_wolfe}
