"""Table 1 of the article on azeotropes, with constants that its authors published elsewhere."""

import numpy as np
import pytest

from tests.homotopy.liquids import solved

# Floudas and others, Handbook of Test Problems in Local and Global Optimization (1999), as MINLPLib's ex14_2_2 and
# ex14_2_5 state them. There Λ and τ are constants, so each is turned into an energy at the published temperature.
BENZENE, METHANOL, PROPANOL = [6.87987, 1196.76, 219.161], [8.08097, 1582.271, 239.726], [8.37895, 1788.02, 227.438]


def test_the_authors_wilson_constants_give_their_azeotrope():
    there, back = -1.987 * (58.129 + 273.15) * np.log([0.191987347, 0.315693800])
    methanol = {"name": "methanol", "antoine": METHANOL, "volume": 1, "energy": [0, there]}
    benzene = {"name": "benzene", "antoine": BENZENE, "volume": 1, "energy": [back, 0]}
    assert solved(mixture=[methanol, benzene])[1]["solutions"] == [pytest.approx([0.624, 0.376, 58.129], abs=1e-3)]


def test_the_authors_nrtl_constants_come_near_their_azeotrope():
    G = np.array([0.696880696, 0.888649897])
    tau = np.array([0.868134622, 0.361872517]) / G
    (there, back), alpha = 1.987 * (77.131 + 273.15) * tau, -np.log(G[0]) / tau[0]
    benzene = {"name": "benzene", "antoine": BENZENE, "nrtl": [0, there], "alpha": [0, alpha]}
    propanol = {"name": "n-propanol", "antoine": PROPANOL, "nrtl": [back, 0], "alpha": [alpha, 0]}
    found = solved(mixture=[benzene, propanol], activity="nrtl")[1]
    ((share, _, celsius),) = found["solutions"]
    assert (share, celsius) == (pytest.approx(0.776, abs=0.002), pytest.approx(77.131, abs=0.06))
