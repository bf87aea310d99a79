"""The explorer's pictures of sets in gradient space, of normal cones, and of weak stationarity."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.geometry import joined
from plots.nonconvex.gradient_space import ORIGIN
from plots.scene import Axis, Panel
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.wording import number
from solvers.explorer.closer_look import CloserLook
from solvers.explorer.findings import Findings
from solvers.explorer.normal_cones import Cones
from solvers.explorer.stationarity import Rates
from solvers.problems import Optimization

CLARKE = Style("area", "model", width=2, fill=0.14)
FRECHET = Style("area", "best", width=4.5, fill=0.35, opacity=0.75)
LIMITING = Style("area", "next", width=3, dash="dash", fill=0)
WIDENED = Style("area", "ask", width=3, fill=0.1)
LOWER = Style("area", "model", width=3, fill=0.14)
UPPER = Style("area", "ask", width=3, dash="dash", fill=0.14)
TOTAL = Style("area", "muted", width=1.5, dash="dot", fill=0.08, named=False)
TESTED = Style("dots", "ask", symbol="triangle-up", size=11, hollow=True)
FACE = Style("line", "next", width=7, opacity=0.5, named=False)
VERTEX = Style("dots", "next", size=11, named=False)
TANGENT = Style("area", "muted", width=2, fill=0.22)
RATE = Style("line", "ink", width=2.5)
NEIGHBOURS_RATE = Style("line", "next", width=2.5, dash="dash")
NO_PAIR = "The formula gives no pair at this point."


def gradient_space(title: str, problem: Optimization, reach: float) -> Panel:
    axes = [Axis(f"slope in {name}", -reach, reach) for name in problem.variables]
    line = Axis("", -0.5, 0.5, whole=True)
    panel = Panel(title, "beside", (*axes, line)[:2], true_angles=problem.size == 2)
    panel.layer("0", ORIGIN).add((0, 0))
    return panel


def mark_set(panel: Panel, name: str, look: Style, corners: Matrix | None, is_exact: bool, lift: float) -> None:
    """In one unknown, sets are lifted apart so that they do not hide one another."""
    if corners is None or not len(corners):
        return
    name, corners = name + " (sampled)" * (not is_exact), corners + np.array([0, lift * (not panel.true_angles)])
    if len(corners) == 1:
        is_ring = look.tone == "model"
        look = Style(
            "dots", look.tone, symbol="circle" if is_ring else "square", size=18 if is_ring else 8, hollow=is_ring
        )
    elif len(corners) == 2:  # an area with no inside would get no name
        look = replace(look, shape="line", fill=0)
    if not panel.true_angles:  # each set has a line to itself
        look = replace(look, named=True)
    panel.layer(name, look).add(corners)


def sets_panel(problem: Optimization, found: Findings, reach: float) -> Panel:
    panel = gradient_space("Sets", problem, reach)
    mark_set(panel, "Clarke", CLARKE, found.clarke, found.is_clarke_exact, 0.2)
    mark_set(panel, "Fréchet", FRECHET, found.frechet, found.is_exact, -0.1)
    if found.clarke is None:
        panel.note = "Not drawn: f is not Lipschitz here."
    name, lift = "limiting" + " (sampled)" * (not found.is_limiting_exact), [0, 0.1 * (problem.size == 1)]
    pieces = [each + lift for each in found.limiting or ()]
    if len(pieces) == 1 and len(pieces[0]) == 1 and problem.size == 2:  # as at every smooth point
        pieces = []
    on_a_line = replace(LIMITING, shape="line", named=True)
    panel.layer(name, LIMITING if problem.size == 2 else on_a_line).add(
        joined([each for each in pieces if len(each) > 1])
    )
    lone = [each[0] for each in pieces if len(each) == 1]
    dots = Style("dots", "next", symbol="diamond", size=10 if len(lone) < 12 else 4)
    panel.layer(name if len(lone) == len(pieces) else f"{name}: lone points", dots).add(np.reshape(lone, (-1, 2)))
    if found.test and found.clarke is not None:
        tested = panel.layer("Bagirov's test", TESTED)
        for gradient in found.test[:2]:
            tested.add([*gradient, 0.33][:2])
    return panel


def widened_panel(problem: Optimization, found: Findings, look: CloserLook, reach: float) -> Panel:
    reach = max(reach, 1.1 * float(abs(look.widened).max(initial=0))) if look.widened is not None else reach
    panel, name = gradient_space("ε", problem, reach), f"ε = {number(look.epsilon)}: Fréchet's ε-subdifferential"
    mark_set(panel, name, WIDENED, look.widened, found.is_exact and problem.size == 1, 0.1)
    mark_set(panel, "Fréchet", FRECHET, found.frechet, found.is_exact, -0.1)
    if look.widened is None:
        panel.note = "Not drawn: f has no finite slope in some direction."
    if look.widened is not None and not len(look.widened):
        panel.note = f"With ε = {number(look.epsilon)} the set is still empty: f bends down by more. Raise ε."
    return panel


def pair_panel(problem: Optimization, found: Findings, look: CloserLook, reach: float) -> Panel:
    panel = gradient_space("Pair", problem, reach)
    if not found.pair or not look.narrowing:
        panel.note = NO_PAIR
        return panel
    mark_set(panel, "A: f′ = max of v·d over A", LOWER, found.pair.lower, found.is_exact, 0.1)
    mark_set(panel, "B: … + min of w·d over B", UPPER, found.pair.upper, found.is_exact, -0.1)
    faces, vertices = panel.layer("the face that e₁ picks", FACE), panel.layer("the vertex that e picks", VERTEX)
    for sets, lift in zip(look.narrowing, (0.1, -0.1), strict=True):
        if len(sets[1]) > 1:
            faces.add(sets[1])
        vertices.add(sets[-1][0] + [0, lift * (problem.size == 1)])
    panel.layer("their sum: a subgradient", replace(style.BEST_POINT, size=15)).add(look.narrowing.subgradient)
    return panel


def difference_panel(problem: Optimization, found: Findings, look: CloserLook, reach: float) -> Panel:
    reach = reach if look.total is None else max(reach, 1.1 * float(abs(look.total).max()))
    panel = gradient_space("Difference", problem, reach)
    panel.note = "" if found.pair else NO_PAIR
    mark_set(panel, "A + B: every sum", TOTAL, look.total, found.is_exact, -0.1)
    mark_set(panel, "difference of A and −B", CLARKE, look.difference, found.is_exact, 0.1)
    return panel


def cones_panel(problem: Optimization, cones: Cones | None) -> Panel:
    names = [*problem.variables, "f"][:2]
    panel = Panel("Cones", "beside", tuple(Axis(f"along {name}", -1.25, 1.25) for name in names), true_angles=True)
    if cones is None:
        panel.note = "Not drawn: f has no slope in some direction."
        return panel
    sampled = " (sampled)" * (not cones.is_exact)
    panel.note = "The set is the epigraph: all that is above f." if problem.size == 1 else "The set is where f ≤ f(x)."
    if any(len(run) > 1 for run in cones.frechet):
        panel.note += " Fréchet's normals are limiting ones too."
    for name, look, runs in (
        ("tangent cone", TANGENT, cones.tangent),
        ("Fréchet's normal cone", FRECHET, cones.frechet),
    ):
        fans = [run if len(run) > 1 and (run[0] == run[-1]).all() else np.vstack([(0, 0), run]) for run in runs]
        panel.layer(name + sampled, replace(look, width=2.5)).add(joined(fans))
    swinging = [np.vstack([(0, 0), fan]) for fan in cones.fans]
    panel.layer("more limiting normals", Style("area", "next", width=0, fill=0.2, named=False)).add(joined(swinging))
    limits = panel.layer("limiting normals" + sampled, Style("arrow", "next", width=2))
    for normal in cones.limiting[:24]:
        limits.add([(0, 0), 1.15 * normal])
    panel.layer("the point", replace(style.NEW_POINT, size=9, flagged=False, named=False)).add((0, 0))
    return panel


def rates_panel(rates: Rates, reach: float) -> Panel:
    radius = Axis("radius", float(rates.radii[0]) / 1.3, float(rates.radii[-1]) * 1.3, log=True)
    panel = Panel("Rates", "beside", (radius, Axis("change/radius", -reach, reach)))
    panel.note = "Above 0, the most that f rises within the radius; below, that it falls (sampled)."
    panel.layer("0", replace(style.THRESHOLD, named=False)).add([(radius.low, 0), (radius.high, 0)])
    for name, look, curves in (
        ("at x", RATE, (rates.fall, rates.rise)),
        ("at its most level neighbour", NEIGHBOURS_RATE, (rates.least_fall, rates.least_rise)),
    ):
        panel.layer(name, look).add(
            joined([np.column_stack([rates.radii, each.clip(-9 * reach, 9 * reach)]) for each in curves])
        )
    return panel
