import json
import math
from contextlib import suppress

import pytest

import minorant
from plots.delivery.payload import to_json
from plots.teaching.game import game_show
from solvers.problems import build_problem
from solvers.problems.experiment import check_experiment
from solvers.registry import METHODS
from solvers.teaching.game import mystery, play

KINK = {"minimize": "|x - 1| + 2", "box": [[-4, 4]], "method": "kelley"}


def game_of(experiment, picks, calls=3):
    return play(check_experiment(experiment), picks, calls)


def test_until_the_end_the_picture_depends_only_on_the_answers():
    other = KINK | {"minimize": "max(3 - x, x^2 - 50)"}  # the same left of 1
    assert to_json(game_show(game_of(KINK, [[-2], [0]]))) == to_json(game_show(game_of(other, [[-2], [0]])))


def test_slopes_are_told_only_if_the_opponent_asks_for_them():
    assert game_of(KINK, [[3]]).answers[0].slope == [1]
    assert game_of(KINK | {"method": "piyavskii"}, [[3]]).answers[0].slope is None


def test_the_opponent_is_credited_with_the_points_of_a_step_that_it_could_not_finish():
    bowl = {"minimize": "(x - 1)^2 + |y|", "start": [-3, 2], "method": "discrete-gradient"}
    game = game_of(bowl, [[-3, 2.5]] * 4, calls=4)
    assert minorant.run(bowl | {"max_steps": 2}).to_dict()["evaluations"]["value"] > 4
    assert 1 < len(game.rival_answers) <= 4
    assert "You win" not in game_show(game).words["caption"]


@pytest.mark.parametrize("name", METHODS)
def test_the_worst_play_beats_no_method_and_no_method_gets_more_points_than_calls(name):
    for problem in ({"minimize": "(x - 1)^2 + 1"}, {"solve": ["x^3 + x - 1"]}):
        experiment = problem | {"box": [[-4.0, 4.0]], "start": [3.0], "method": name}
        if not METHODS[name].objection(build_problem(experiment)):
            for calls in (2, 6):
                with suppress(minorant.InputError):  # it needs an option
                    game = game_of(experiment, [[-4]] * calls, calls)
                    assert "You win" not in game_show(game).words["caption"]
                    assert len(game.rival_answers) <= calls


def test_practice_has_no_winner():
    caption = game_show(game_of(KINK | {"method": "piyavskii"}, [[1]] * 3), is_practice=True).words["caption"]
    assert "practice" in caption and "You win" not in caption


@pytest.mark.parametrize(
    ("experiment", "picks", "verdict"),
    [
        (KINK, [[-4], [0], [4]], "planes wins. In 3 questions your best value was 3; Kelley's cutting planes found 2."),
        (KINK, [[1]] * 3, "A draw"),
        ({"maximize": "-|x - 1|", "box": [[-4, 4]], "method": "subgradient"}, [[0], [1], [2]], "value was 0;"),
        (KINK | {"subject_to": ["x >= 2"]}, [[1]] * 3, "your best value was nothing"),
        ({"solve": ["x^3 - 8"], "method": "newton-homotopy"}, [[0], [2], [3]], "You win"),
    ],
)
def test_the_score(experiment, picks, verdict):
    assert verdict in game_show(game_of(experiment, picks)).words["caption"]


def test_a_point_with_no_value_costs_a_question_and_breaks_nothing():
    game = game_of({"minimize": "sqrt(x)", "box": [[-1, 9]], "method": "kelley"}, [[-0.5]])
    assert game.your_best == math.inf
    assert "no finite value" in json.loads(to_json(game_show(game)))["caption"]


def test_three_unknowns_cannot_be_clicked():
    with pytest.raises(minorant.InputError, match="one or two unknowns"):
        game_of({"minimize": "|x| + |y| + |z|", "method": "subgradient"}, [])


@pytest.mark.parametrize("size", [1, 2])
@pytest.mark.parametrize("seed", range(4))
def test_a_mystery_is_of_the_kind_that_was_asked_for(size, seed):
    for family in ("cutting-planes", "smooth"):
        result = minorant.run(mystery(family, size, seed) | {"method": "kelley", "tolerance": 1e-3}).to_dict()
        assert (result["status"], result["notices"]) == ("converged", [])
        assert max(map(abs, result["x"])) < 4
    assert minorant.run(mystery("homotopy", size, seed) | {"method": "newton-homotopy"}).to_dict()["steps"]
    assert len(minorant.parse(mystery("lipschitz", size, seed)["minimize"]).variables) == size
