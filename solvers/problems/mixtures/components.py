"""The components that a mixture may name, and their constants.

Wilson's and NRTL's constants are from ChemSep's tables, by H. Kooijman and R. Taylor (2008, Artistic License 2.0),
which cite the DECHEMA Chemistry Data Series. Of two NRTL entries for a pair, the first is taken. Antoine's constants
are those of B. E. Poling, J. M. Prausnitz and J. P. O'Connell, The Properties of Gases and Liquids, 5th edition, turned
to mmHg and °C. The volumes are the liquids' at 25 °C, from the density equations of the VDI Heat Atlas, 2nd edition.
All are as the `thermo` and `chemicals` packages reprint them.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

CREDIT = (
    "Constants: energies from ChemSep (Kooijman and Taylor), vapour pressures from Poling, Prausnitz and O'Connell, "
    "volumes from the VDI Heat Atlas."
)


class Model(NamedTuple):
    title: str
    keys: tuple[str, ...]  # of the constants that it needs of each component, beside Antoine's
    can_split: bool = False  # into two liquids


ACTIVITIES = {
    "wilson": Model("Wilson", ("volume", "energy")),
    "nrtl": Model("NRTL", ("nrtl", "alpha"), can_split=True),
    "margules": Model("Margules", ("margules",), can_split=True),
    "ideal": Model("Ideal", ()),
}


class Component(NamedTuple):
    antoine: tuple[float, float, float]
    volume: float  # cm³/mol


COMPONENTS = {
    "acetone": Component((7.09350, 1197.010, 228.060), 73.94),
    "benzene": Component((6.86033, 1184.240, 217.572), 89.54),
    "chloroform": Component((6.83798, 1106.904, 218.552), 80.48),
    "ethanol": Component((8.21185, 1648.220, 230.918), 58.61),
    "ethyl acetate": Component((7.00871, 1195.130, 212.470), 98.54),
    "i-propanol": Component((8.11778, 1580.920, 219.610), 76.88),
    "methanol": Component((8.07787, 1580.080, 239.500), 40.70),
    "n-butanol": Component((7.52440, 1395.140, 182.739), 91.99),
    "n-propanol": Component((7.87501, 1512.940, 205.807), 75.14),
    "water": Component((7.99074, 1687.537, 230.170), 18.07),
}

# In cal/mol: the first with the second, then the second with the first. Wilson's equation cannot describe liquids
# that do not mix, so water has no entry with benzene, chloroform, ethyl acetate or n-butanol.
_WILSON = {
    ("acetone", "benzene"): (543.9352, -182.5230),
    ("acetone", "chloroform"): (28.8819, -484.3856),
    ("acetone", "ethanol"): (201.6284, 251.5554),
    ("acetone", "methanol"): (-161.8813, 583.1054),
    ("acetone", "water"): (439.64, 1405.49),
    ("chloroform", "benzene"): (-161.8065, 49.6010),
    ("chloroform", "ethanol"): (-268.7696, 1270.3897),
    ("chloroform", "methanol"): (-351.1964, 1760.6741),
    ("ethanol", "benzene"): (1399.9279, 207.3433),
    ("ethanol", "water"): (382.30, 955.45),
    ("methanol", "benzene"): (1734.4181, 183.0383),
    ("methanol", "ethanol"): (-65.7022, 143.6658),
    ("methanol", "water"): (205.30, 482.16),
    ("benzene", "n-propanol"): (312.1615, 996.2753),
    ("ethanol", "i-propanol"): (-258.9690, 477.1468),
    ("ethyl acetate", "ethanol"): (1.9964, 671.5589),
    ("i-propanol", "n-propanol"): (-181.7135, 181.9669),
    ("i-propanol", "water"): (437.9789, 1238.9966),
    ("methanol", "ethyl acetate"): (1010.9043, -185.8564),
    ("methanol", "n-butanol"): (198.6954, 99.0138),
    ("methanol", "n-propanol"): (150.2057, -33.8819),
    ("n-propanol", "water"): (775.4823, 1351.8979),
}
# Likewise, and then α.
_NRTL = {
    ("acetone", "benzene"): (-396.4935, 886.5703, 0.2971),
    ("acetone", "chloroform"): (-651.1909, 301.8389, 0.3054),
    ("acetone", "ethanol"): (36.2965, 434.8228, 0.2987),
    ("acetone", "methanol"): (184.2662, 226.5580, 0.3009),
    ("benzene", "chloroform"): (-227.3671, -86.1025, 0.3062),
    ("benzene", "n-propanol"): (874.2419, 285.7774, 0.2899),
    ("chloroform", "ethanol"): (1438.3602, -327.5518, 0.3023),
    ("chloroform", "methanol"): (1414.2712, -141.8030, 0.2949),
    ("ethanol", "benzene"): (516.1410, 1065.9086, 0.4774),
    ("ethanol", "i-propanol"): (690.1392, -529.3472, 0.3125),
    ("ethanol", "water"): (-57.9601, 1241.7396, 0.2937),
    ("ethyl acetate", "ethanol"): (305.6041, 330.5105, 0.2988),
    ("ethyl acetate", "water"): (1285.9880, 1606.0820, 0.4393),
    ("i-propanol", "n-propanol"): (167.2501, -175.2928, 0.3057),
    ("methanol", "benzene"): (721.6136, 1158.5131, 0.4694),
    ("methanol", "ethanol"): (-327.9991, 376.2667, 0.3057),
    ("methanol", "ethyl acetate"): (345.5416, 420.7355, 0.2962),
    ("methanol", "n-butanol"): (793.8173, -486.3299, 0.2483),
    ("methanol", "n-propanol"): (24.9003, 9.5349, 0.3011),
    ("methanol", "water"): (-189.0469, 792.8020, 0.2999),
    ("water", "acetone"): (1324.9767, 814.1435, 0.5663),
    ("water", "n-butanol"): (2633.6951, 504.0381, 0.4447),
}


def _both_ways(table: Mapping[tuple[str, str], Sequence[float]], there: int, back: int) -> dict[tuple[str, str], float]:
    return {pair: row[there] for pair, row in table.items()} | {(b, a): row[back] for (a, b), row in table.items()}


# The constants of pairs. A component lists one with each component, and 0 with itself.
PAIRS = {
    "energy": _both_ways(_WILSON, 0, 1),
    "nrtl": _both_ways(_NRTL, 0, 1),
    "alpha": _both_ways(_NRTL, 2, 2),
    "margules": {},
}


def spelt_out(names: Sequence[str], activity: str = "wilson") -> list[dict[str, Any]]:
    """The components as an experiment gives them in full, with None for a constant that is not known here."""

    def known(name: str, key: str) -> Any:
        if key in PAIRS:
            return [0.0 if other == name else PAIRS[key].get((name, other)) for other in names]
        if key == "volume":
            return COMPONENTS[name].volume if name in COMPONENTS else None
        return list(COMPONENTS[name].antoine) if name in COMPONENTS else [None] * 3

    keys = ("antoine", *ACTIVITIES[activity].keys)
    return [{"name": name} | {key: known(name, key) for key in keys} for name in names]
