"""The game. Until it is over, the picture holds nothing but the oracle's answers: the rest never leaves the server."""

import math

import numpy as np

from plots import style
from plots.compare.backdrop import backdrop_for
from plots.ranges import padded
from plots.scene import Axis, Panel, Show
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.common.wording import call, counted, number, numbers_apart, vector
from solvers.problems import Optimization
from solvers.teaching.game import Answer, Game

YOURS = Style("dots", "ask", size=10)
SLOPE = Style("line", "model", width=1.5)
DOWNHILL = Style("arrow", "model", width=1.75)
RIVALS = Style("dots", "next", symbol="diamond", size=10, hollow=True)
BEST = Style("dots", "best", symbol="star", size=16)


def game_show(game: Game, is_practice: bool = False) -> Show:
    """It `is_practice` if the student has been told more about f than this game shows."""
    with np.errstate(all="ignore"):
        backdrop = backdrop_for([game.rival], game.region) if game.is_over else None
        panel = backdrop[0] if backdrop else _blank(game)
        _mark_answers(game, panel)
    if game.is_over:
        panel.click = "the game is over"
        theirs = panel.layer(f"the points of {game.rival.method.title}", RIVALS)
        for answer in game.rival_answers:
            theirs.add(_place(answer.x, answer.value))
    excuse = _why_unscored(game, is_practice)
    caption = _verdict(game, excuse) if game.is_over else f"{_prompt(game)} {excuse}".strip()
    return Show("still", "The game", [panel], {"caption": caption})


def _place(x: Vector, value: float) -> Vector:
    return np.array([x[0], value]) if len(x) == 1 else x


def _name(game: Game) -> str:
    return "f" if isinstance(game.problem, Optimization) else "F" if game.problem.size == 1 else "‖F‖"


def _blank(game: Game) -> Panel:
    region, problem = game.region, game.problem
    sides = zip(problem.variables, region.low, region.high, strict=True)
    axes = [Axis(name, *padded(low, high, 0.02, 0.02), unknown=i) for i, (name, low, high) in enumerate(sides)]
    if problem.size == 1:
        values = [answer.value for answer in game.answers if math.isfinite(answer.value)]
        values += [0.0] * (not values or not isinstance(problem, Optimization))
        axes.append(Axis(_name(game), *padded(min(values), max(values), 0.4, 0.2), sign=problem.sense))
    panel = Panel(f"{_name(game)} is hidden", "main", tuple(axes), true_angles=problem.size == 2, click="click to ask")
    if problem.size == 1 and not isinstance(problem, Optimization):
        panel.layer("F = 0", style.THRESHOLD).add([(x, 0) for x in axes[0].beyond])
    return panel


def _mark_answers(game: Game, panel: Panel) -> None:
    is_graph, reach = game.problem.size == 1, 0.09 * game.region.widths.min()
    slopes = panel.layer("slope there", SLOPE) if is_graph else panel.layer(game.problem.voice["downhill"], DOWNHILL)
    yours, best = panel.layer("your points", YOURS), panel.layer("your best", BEST)
    for answer in reversed(game.answers):  # where labels would collide, the newest wins
        point = _place(answer.x, answer.value)
        yours.add(point, label=game.problem.voice.value(answer.value))
        if answer.merit == game.your_best < math.inf:
            best.add(point)
        if answer.slope is not None and is_graph:
            slopes.add([point + side * reach * np.array([1, answer.slope[0]]) for side in (-1, 1)])
        elif answer.slope is not None and answer.slope.any():
            slopes.add([point, point - reach * answer.slope / np.linalg.norm(answer.slope)])


def _told(game: Game, answer: Answer) -> str:
    say = game.problem.voice
    if not math.isfinite(answer.value):
        return f"{_name(game)} has no finite value at {vector(answer.x)}."
    slope = "" if answer.slope is None else f", with slope {say.slope(answer.slope)}"
    allowed = "" if answer.merit < math.inf else " That point breaks a constraint, so it does not count."
    return f"{call(_name(game), answer.x)} = {say.value(answer.value)}{slope}.{allowed}"


def _prompt(game: Game) -> str:
    left = counted(game.calls - len(game.answers), "question")
    if game.answers:
        return f"{_told(game, game.answers[-1])} You have {left} left."
    is_optimization = isinstance(game.problem, Optimization)
    goal = f"the {game.problem.voice['lowest']} value" if is_optimization else "a point where F is 0"
    return f"Find {goal} with {left}: click a point, and the oracle answers. {game.rival.method.title} has as many."


def _why_unscored(game: Game, is_practice: bool) -> str:
    if not game.is_contest:
        cause = f"{game.rival.method.title} cannot try a point of its own in {counted(game.calls, 'question')}"
        return f"No contest: {cause}. Allow more, or choose another opponent."
    return "This is practice, with no winner: you have already asked about this function." if is_practice else ""


def _verdict(game: Game, excuse: str) -> str:
    name, sense = game.rival.method.title, game.problem.sense
    scores = (game.your_best, game.rival_best)
    texts = numbers_apart(*(sense * score for score in scores))
    yours, theirs = (text if score < math.inf else "nothing" for text, score in zip(texts, scores, strict=True))
    winner = "A draw" if yours == theirs else "You win" if scores[0] < scores[1] else f"{name} wins"
    measure = "value" if isinstance(game.problem, Optimization) else "residual"
    score = f"In {number(game.calls)} questions your best {measure} was {yours}; {name} found {theirs}."
    return f"{excuse} {score}" if excuse else f"{winner}. {score}"
