"""The models of a liquid. Each gives ln γᵢ, the logarithm of how much keener than ideal each component is to leave.

x has a row for each point, and `coldness`, which is 1/RT, one column. Matrices have i down and j across.
"""

from collections.abc import Callable, Mapping

from solvers.common.arrays import Matrix
from solvers.methods.homotopy.parts.mixtures.jets import Numbers, exp, log, total

Constants = Mapping[str, Matrix]


def wilson(x: Numbers, coldness: Numbers, constants: Constants) -> Numbers:
    """1 − ln Sᵢ − Σⱼ xⱼΛⱼᵢ/Sⱼ, where Sᵢ = Σⱼ Λᵢⱼxⱼ."""
    volumes = constants["volume"]
    weights = exp(coldness[..., None] * -constants["energy"]) * (volumes / volumes[:, None])  # Λ
    S = total(weights * x[..., None, :], -1)
    return -log(S) - total(weights * (x * (1 / S))[..., None], -2) + 1


def nrtl(x: Numbers, coldness: Numbers, constants: Constants) -> Numbers:
    """εᵢ + Σⱼ xⱼGᵢⱼ(τᵢⱼ − εⱼ)/Sⱼ, where Sⱼ = Σᵢ xᵢGᵢⱼ, and εⱼ = Σᵢ xᵢGᵢⱼτᵢⱼ/Sⱼ."""
    tau = coldness[..., None] * constants["nrtl"]
    G = exp(tau * -constants["alpha"])
    neighbours = G * x[..., None]
    over_S = 1 / total(neighbours, -2)
    epsilon = total(neighbours * tau, -2) * over_S
    return epsilon + total(G * (tau - epsilon[..., None, :]) * (x * over_S)[..., None, :], -1)


def margules(x: Numbers, coldness: Numbers, constants: Constants) -> Numbers:
    """From the excess Gibbs energy Σᵢⱼ xᵢxⱼ(Mᵢⱼ/2 + Dᵢⱼxᵢ), where M = (Aᵀ + A)/2 and D = (Aᵀ − A)/2.

    For two components, ln γ₁ = x₂²·(A₁₂ + 2(A₂₁ − A₁₂)x₁).
    """
    A = constants["margules"]
    M, D = (A.T + A) / 2, (A.T - A) / 2
    even, odd = total(x[..., None, :] * M, -1), x * total(x[..., None, :] * D, -1) * 2
    return even + odd + total((x * x)[..., None] * D, -2) - total(x * (even * 0.5 + odd), -1)[..., None]


def ideal(x: Numbers, coldness: Numbers, constants: Constants) -> Numbers:
    return x * 0.0


MODELS: dict[str, Callable[[Numbers, Numbers, Constants], Numbers]] = {
    "wilson": wilson,
    "nrtl": nrtl,
    "margules": margules,
    "ideal": ideal,
}
