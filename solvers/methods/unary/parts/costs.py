"""The multiplications that solving for a step takes, as Deng, Wang and Zhang count them, and their best cycle."""

from typing import NamedTuple


def newton_cost(n: int) -> float:
    """Q_N: Cholesky's factorisation, and the solve."""
    return n**3 / 6 + 3 * n**2 / 2 - 2 * n / 3


def conjugate_gradient_cost(n: int) -> float:
    """Q_CG: one preconditioned step."""
    return 2 * n**2 + 6 * n + 2


def update_cost(n: int) -> float:
    """One rank-one update of the factors, or one solve with them."""
    return n**2


class Cycle(NamedTuple):
    p: float
    inner_steps: int  # l
    share: float  # a bound on the mean cost of a step, over Q_N


def best_cycle(n: int) -> Cycle:
    """One factorisation, and then i steps of 2ⁱ + 1 conjugate gradients each. It pays from 31 unknowns."""
    if n <= 30:
        return Cycle(0.5, 1, 1.0) if n < 20 else Cycle(1.5, 2, 1.0)
    q_n, q_cg = newton_cost(n), conjugate_gradient_cost(n)
    cost, i = min(((q_n + i * (2**i + 1) * q_cg) / (1 + i), i) for i in range(1, n.bit_length()))
    return Cycle(2**i + 0.5, 2**i + 1, cost / q_n)
