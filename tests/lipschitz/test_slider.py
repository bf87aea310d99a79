"""The sliders are centred on what a run would use."""

import pytest

from pages.server.option_scales import scale_of
from solvers.driver import run_experiment

PROBLEM = {"minimize": "sin(3x) + x^2/4", "box": [[-2, 3]], "max_steps": 1}


@pytest.mark.parametrize(
    ("experiment", "option"),
    [
        (PROBLEM | {"method": "piyavskii"}, "lipschitz"),
        (PROBLEM | {"method": "piyavskii-epsilon", "options": {"epsilon": 0.002}}, "lipschitz"),
        (PROBLEM | {"method": "parabolas"}, "curvature"),
        (PROBLEM | {"method": "cones-l1", "minimize": "sin(3x) + y", "box": [[-2, 3]] * 2}, "lipschitz"),
    ],
)
def test_the_mark_is_at_the_proved_constant(experiment, option):
    stops = scale_of(experiment, option).stops
    assert stops[len(stops) // 2] == run_experiment(experiment).steps[0].report()[option]
    assert list(stops) == sorted(set(stops))


def test_every_stop_for_epsilon_can_be_run():
    experiment = PROBLEM | {"method": "piyavskii-epsilon", "tolerance": 0.3}
    stops = scale_of(experiment, "epsilon").stops
    assert 0 < stops[0] < stops[len(stops) // 2] == run_experiment(experiment).steps[0].epsilon < stops[-1] < 0.3


@pytest.mark.parametrize("change", [{"minimize": "1/x"}, {"minimize": "x +"}, {"box": None}])
def test_there_is_no_slider_without_a_proved_constant(change):
    assert scale_of(PROBLEM | {"method": "piyavskii"} | change, "lipschitz") is None
