"""The usual slips. Each says where it would have led; the first that leads to the student's point is named."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from solvers.common.wording import number
from solvers.core.options import Choice, Flag
from solvers.problems import Optimization
from solvers.teaching.checking.method_slips import BY_METHOD
from solvers.teaching.checking.mistake import Guess, Mistake
from solvers.teaching.checking.ties import cuts_before

FEW = 6  # unknowns, in which a slip in each one is tried


def slip_in(mistake: Mistake) -> tuple[str | None, str]:
    """Its name and its description; failing those, what can be said of the point."""
    own = BY_METHOD.get(mistake.lane.result.method.name)
    with np.errstate(all="ignore"):
        for guesses in filter(None, (own, _of_a_step_along_g, _of_any_step, _of_the_options, _of_the_length)):
            for name, z, description in guesses(mistake):
                is_far_fetched = name == "option" and (abs(z - mistake.x) > mistake.allowance).any()
                if mistake.fits(z) and not is_far_fetched:
                    return name, description
        return None, _remark(mistake)


def _of_a_step_along_g(m: Mistake) -> Iterator[Guess]:
    g, t, result = m.quantity("g", m.k - 1), m.quantity("step_size", m.k - 1), m.lane.result
    if g is None or t is None or not g.any():
        return
    length, way = float(np.linalg.norm(g)), result.problem.voice["−g"]
    is_normalised = result.method.name == "subgradient" and result.settings.get("normalize", True)
    move = -t * (g / length if is_normalised else g)
    if not np.allclose(m.projected(m.origin + move), m.expected, rtol=1e-9, atol=1e-9 * abs(move).max()):
        return
    guesses = [("sign", -move, f"The sign is wrong: the step goes along {way}, and yours goes the other way.")]
    if is_normalised:
        told = f"The step was not normalised: g must be divided by ‖g‖ = {number(length)}."
        guesses += [("not normalised", move * length, told)]
        guesses += [("norm", move / length, "g was divided by ‖g‖², not by ‖g‖.")]
        guesses += [("norm", move * length / abs(g).sum(), "g was divided by the sum of its entries' sizes, not ‖g‖.")]
    else:
        guesses += [("normalised", move / length, "The step was normalised, but here g is not divided by ‖g‖.")]
    for other, which in ((m.k, "next"), (m.k - 2, "previous")):
        if result.settings.get("rule") in ("divergent", "geometric") and (size := m.quantity("step_size", other)):
            told = f"k is off by one: t is {number(float(t))}, and {number(float(size))} is the {which} step's."
            guesses += [("k off by one", move * size / t, told)]
    if m.k > 1 and (old := m.quantity("g", m.k - 2)) is not None:
        stale = -t * (old / np.linalg.norm(old) if is_normalised else old)
        guesses += [("old slope", stale, "g is that of the point before. It must be worked out afresh.")]
    yield "not projected", m.origin + move, "The step leaves the feasible set, and was not projected back on it."
    for name, wrong, description in guesses:
        yield name, m.origin + wrong, description
        yield name, m.projected(m.origin + wrong), description


def _of_any_step(m: Mistake) -> Iterator[Guess]:
    move, names, size = m.expected - m.origin, m.lane.result.problem.variables, len(m.x)
    yield "sign", m.origin - move, "The sign is wrong: your step goes the opposite way."
    for i in range(size if size == len(names) <= FEW else 0):
        flip = 1 - 2 * np.eye(size)[i]
        yield "sign", m.origin + flip * move, f"The step in {names[i]} has the wrong sign."
        yield "sign", flip * m.expected, f"The sign of {names[i]} is wrong."
    for i, j in combinations(range(size if size == len(names) <= FEW else 0), 2):
        order = [j if place == i else i if place == j else place for place in range(size)]
        yield "swapped", m.expected[order], f"{names[i]} and {names[j]} have changed places."
    yield "repeated", m.origin, "It is the point before, again."
    if len(m.lane.steps) > m.k + 1:
        yield "skipped", m.lane.point(m.k + 1), f"It is the point of step {m.k + 1}: one step is missing."


def _of_the_options(m: Mistake) -> Iterator[Guess]:
    settings = m.lane.result.settings
    for option in m.lane.result.method.options:
        if option.only_with and settings[option.only_with[0]] not in option.only_with[1]:
            continue
        if isinstance(option, Flag):
            state = "off" if settings[option.name] else "on"
            told = f"It would be right with the option “{option.label}” {state}."
            yield "option", m.with_options(**{option.name: not settings[option.name]}), told
        for choice, title in option.choices.items() if isinstance(option, Choice) else ():
            told = f"It would be right if the option “{option.label}” were “{title}”."
            yield "option", m.with_options(**{option.name: choice}), told


def _of_the_length(m: Mistake) -> Iterator[Guess]:
    """On a line every point is in the right direction or the opposite one, so that would say little."""
    move = m.expected - m.origin
    if len(move) > 1 and (ratio := float((m.x - m.origin) @ move / (move @ move))) > 0 and abs(ratio - 1) > 0.01:
        told = f"The direction is right, but the step is {number(ratio, 3)} times as long as it should be."
        yield "length", m.origin + ratio * move, told


def _remark(m: Mistake) -> str:
    problem, say = m.lane.result.problem, m.lane.result.problem.voice
    if (abs(m.x - m.expected) <= np.minimum(6 * m.allowance, 0.05 * abs(m.expected - m.origin).max())).all():
        return "It is close, so perhaps numbers were rounded on the way. Keep more digits."
    if isinstance(problem, Optimization) and m.x.size == problem.size and not problem.is_in_box(m.x):
        return "It lies outside the box."
    if m.lane.result.method.name == "kelley" and not m.lane.result.settings.get("exact"):
        cuts = cuts_before(m.lane, m.k)
        if (yours := cuts.model(m.x)) > (least := cuts.model(m.expected)):
            heights = say.values(yours, least)
            return f"There the model's height is {heights[0]}, but at its {say['lowest']} it is {heights[1]}."
        return "A constraint, or the cut of one, rules it out."
    return ""
