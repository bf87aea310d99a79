"""What has been proved of a problem. A run, its charts and a page's slider all ask, so answers are remembered."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from solvers.methods.lipschitz.parts.proofs.constant import Constant, Obstacle, prove_constant
from solvers.methods.lipschitz.parts.proofs.curvature import Curvature, NotSmooth, prove_curvature
from solvers.methods.lipschitz.parts.proofs.moduli import Moduli, prove_moduli
from solvers.methods.lipschitz.parts.proofs.modulus import Modulus, prove_modulus
from solvers.problems import Optimization


@dataclass(frozen=True)
class _Subject:
    """Two problems are one subject if they have the same objective and box."""

    key: Hashable
    problem: Optimization = field(compare=False)

    @classmethod
    def of(cls, problem: Optimization) -> "_Subject":
        function, box = problem.objective, problem.bounds
        formula = function.expression, function.variables, tuple(function.constants.items())
        return cls((formula, box.low.tobytes(), box.high.tobytes()), problem)


@lru_cache(maxsize=64)
def _proved(prove: Callable[..., Any], subject: _Subject, *details: float) -> Any:
    return prove(subject.problem.objective, subject.problem.bounds.low, subject.problem.bounds.high, *details)


def is_quick_to_prove(problem: Optimization) -> bool:
    """Judged by the formula's length, not by the clock, so that no result depends on the machine."""
    return problem.objective.operations <= 1000


def constant_of(problem: Optimization, norm: float = math.inf) -> Constant | Obstacle:
    return _proved(prove_constant, _Subject.of(problem), norm if problem.size > 1 else math.inf)


def curvature_of(problem: Optimization) -> Curvature | NotSmooth:
    return _proved(prove_curvature, _Subject.of(problem))


def modulus_of(problem: Optimization, epsilon: float) -> Modulus:
    return _proved(prove_modulus, _Subject.of(problem), _decade(epsilon))


def pairs_of(problem: Optimization, epsilon: float, norm: float = math.inf) -> Modulus | Moduli:
    """What gives a K for each ε, in any number of unknowns."""
    if problem.size == 1:
        return modulus_of(problem, epsilon)
    return _proved(prove_moduli, _Subject.of(problem), _decade(epsilon), norm)


def _decade(epsilon: float) -> float:
    return float(10.0 ** math.floor(math.log10(max(epsilon, 1e-300))))


def forget_proofs() -> None:
    """For a benchmark, in which every run must pay for its own."""
    _proved.cache_clear()
