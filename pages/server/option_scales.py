"""The stops of an option's slider. Finding them may take a proof, so this is a job for a worker."""

from collections.abc import Mapping
from typing import Any

from pages.server.pool.limits import allowed
from solvers.choice import choose_method
from solvers.common.errors import InputError
from solvers.core.options import Number, Scale
from solvers.problems import build_problem
from solvers.problems.experiment import check_experiment


@allowed(seconds=1.0)  # the page can do without the slider
def scale_of(given: Mapping[str, Any], name: str) -> Scale | None:
    """None while the experiment cannot be run: the page reports why, above the picture."""
    try:
        experiment = check_experiment(given)
        problem = build_problem(experiment)
        method = choose_method(experiment.get("method"), problem)
        option = next(option for option in method.options if option.name == name)
        assert isinstance(option, Number)
        return method.scale_of(option, problem, experiment)
    except InputError:
        return None
