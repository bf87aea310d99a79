"""From an experiment to a problem: formulas compiled, and the box and start matched to the unknowns."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from solvers.problems.afield.reading import FORMS
from solvers.problems.afield.tasks import class_of_form
from solvers.problems.base import Problem
from solvers.problems.clustering import Clustering
from solvers.problems.complementarity import Complementarity
from solvers.problems.constants import TAKE_ARRAYS, has_arrays, numbers_of
from solvers.problems.equations import Equations
from solvers.problems.experiment import Experiment, has_python_function, problem_key
from solvers.problems.inequalities import Inequalities
from solvers.problems.lagrangian.relaxed import RelaxedProgram
from solvers.problems.mixtures.mixture import Mixture
from solvers.problems.networks.tasks import class_of_network
from solvers.problems.optimization import Optimization
from solvers.problems.overdetermined import build_equations
from solvers.problems.python import build_python
from solvers.problems.python_varied import build_varied_python
from solvers.problems.structured import Structured
from solvers.problems.unary import build_fit
from solvers.problems.varied import build_varied

__all__ = ["Equations", "Inequalities", "Optimization", "Problem", "build_problem", "structured_class"]

BUILDERS: dict[str, Callable[[Experiment], Problem]] = {
    "minimize": Optimization.build,
    "maximize": Optimization.build,
    "solve": build_equations,
    "satisfy": Inequalities.build,
    "complementarity": Complementarity.build,
    "mixture": Mixture.build,
    "fit": build_fit,
    "cluster": Clustering.build,
}
# For each kind in `experiment.STRUCTURED`: given the object that states a problem, its class.
CLASSES: dict[str, Callable[[Any], type[Structured]]] = {
    "network": class_of_network,
    **{key: partial(class_of_form, key) for key in FORMS},
}


def structured_class(experiment: Mapping[str, Any]) -> type[Structured] | None:
    """It is known without building the problem."""
    return next((class_of(experiment[key]) for key, class_of in CLASSES.items() if key in experiment), None)


def build_problem(experiment: Experiment) -> Problem:
    if has_python_function(experiment):
        return (build_varied_python if "vary" in experiment else build_python)(experiment)
    if has_arrays(experiment) and problem_key(experiment) not in TAKE_ARRAYS:
        experiment = experiment | {"constants": numbers_of(experiment)}
    if structured := structured_class(experiment):
        return structured.build(experiment)
    if "vary" in experiment:
        return build_varied(experiment)
    if experiment.get("relax"):
        return RelaxedProgram.build(experiment)
    return BUILDERS[problem_key(experiment)](experiment)
