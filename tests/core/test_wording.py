"""Printed bounds stay true: rounding never moves one past the optimum."""

import math
import re

import numpy as np
import pytest

import minorant
from solvers.common.wording import SUPERSCRIPTS, Voice

PLAIN = {raised: plain for plain, raised in SUPERSCRIPTS.items()} | {ord("−"): "-"}


def read(text):
    return float(re.sub("^10(?=[⁻⁰¹²³⁴-⁹])", "1e", text).replace("×10", "e").translate(PLAIN))


@pytest.mark.parametrize(
    ("bound", "best", "printed"),
    [
        (-0.554669, -0.554586, ("−0.55467", "−0.55458")),
        (-22.5321, 2.80612, ("−22.54", "2.807")),
        (0.1, 0.3, ("0.1", "0.3")),
        (0.49999999999999994, 0.5000000000000001, ("0.5", "0.5")),
        (2 / 3, 2 / 3, ("0.6666", "0.6667")),
        (1000000.6, 1000000.600001, ("1000000.6", "1000000.600001")),
        (29763.7, 41000.2, ("29763", "41001")),
        (-1.23456e-9, 0.0, ("−1.235×10⁻⁹", "0")),
        (-math.inf, 1.00001, ("−∞", "1.001")),
    ],
)
def test_an_enclosure_is_rounded_outwards(bound, best, printed):
    assert Voice().enclosure(bound, best) == printed


def test_a_closed_gap_is_one_short_number():
    assert Voice().between(1 / 3 - 1e-16, 1 / 3) == "0.3333"
    assert Voice(-1).between(-1.5, -1.2) == "between 1.2 and 1.5"


def test_a_caption_says_in_words_that_the_gap_has_closed():
    run = minorant.run({"minimize": "|x - 1| + 2/3", "box": [[-1, 4]], "method": "kelley"})
    *earlier, last = ["The bound has reached the best value" in step["caption"] for step in run.to_dict()["steps"]]
    assert last
    assert not any(earlier)


@pytest.mark.parametrize("sense", [1, -1])
def test_any_printed_enclosure_holds_the_true_one_and_is_little_wider(sense):
    say, random = Voice(sense), np.random.default_rng(0)
    for _ in range(1000):
        bound = random.normal() * 10 ** random.uniform(-12, 12)
        best = bound + abs(bound) * 10 ** random.uniform(-9, 2)
        low, high = (sense * read(text) for text in say.enclosure(bound, best))
        noise = 1e-12 * abs(bound)
        assert low <= bound + noise
        assert high >= best - noise
        assert high - low <= 1.5 * (best - bound) + noise
        assert sense * read(say.bound(bound)) <= bound + noise


@pytest.mark.parametrize("goal", ["minimize", "maximize"])
@pytest.mark.parametrize("method", ["piyavskii", "cones-l1", "outer-approximation", "kelley", "level"])
def test_every_interval_that_a_run_states_holds_the_optimum(method, goal):
    sense = 1 if goal == "minimize" else -1
    formula = f"{sense} (|x - 0.7| + (x - 0.7)^2 - 0.554586)"
    result = minorant.run({goal: formula, "box": [[-2.5, 3]], "method": method, "tolerance": 1e-4}).to_dict()
    said = " ".join([*(step["caption"] for step in result["steps"]), result["message"]])
    intervals = re.findall(r"between (\S+) and (\S+)[.:] ", said)
    assert intervals
    for low, high in intervals:
        assert read(low) <= sense * -0.554586 <= read(high)
