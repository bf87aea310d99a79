"""Made-up mixtures, and their models as textbooks print them for the tests' own solvers."""

import numpy as np

from solvers.driver import run_experiment


def made_up(volatilities, **tables):
    """Each component has benzene's vapour pressure, times its volatility."""
    return [
        {"name": "ABCDE"[i], "antoine": [6.86033 + np.log10(volatility), 1184.24, 217.572]}
        | {key: np.array(table, dtype=float)[i].tolist() for key, table in tables.items()}
        for i, volatility in enumerate(volatilities)
    ]


def pressures(mixture, celsius):
    a, b, c = mixture.antoine.T
    return 10 ** (a - b / (celsius + c)) / 760


def nrtl_gamma(mixture, x, celsius):
    tau = mixture.liquid["nrtl"] / (1.987 * (celsius + 273.15))
    G, every = np.exp(-mixture.liquid["alpha"] * tau), range(len(x))
    S = [sum(G[k, j] * x[k] for k in every) for j in every]
    C = [sum(tau[k, j] * G[k, j] * x[k] for k in every) for j in every]
    return np.exp([C[i] / S[i] + sum(x[j] * G[i, j] / S[j] * (tau[i, j] - C[j] / S[j]) for j in every) for i in every])


def solved(**experiment):
    result = run_experiment(experiment)
    assert result.ending.status == "converged", result.ending.message
    return result, result.summary()
