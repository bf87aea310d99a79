"""A row of units under the names of the columns."""

import re

from solvers.problems.tables.numerals import UNIT
from solvers.problems.tables.rows import Row

_MEASURE = (
    r"[TGMkhdcmµμunp]?(?:m|s|g|[lL]|A|V|W|J|N|K|M|Pa|Hz|[ΩΩ]|[oO]hms?|mol|bar|eV|Wh|Ah|Nm|VA|F|H|T|S|C|Gy|Sv|Bq|cal|B)"
    r"|rpm|RPM|psi[ag]?|atm|[tT]orr|mmHg|ft|in|inch|lbf?|lbs|oz|mph|kph|kn|hp|gal|hrs?|h|min|sec|yrs?|rad|deg ?[CF]?"
    r"|°[CF]?|℃|Å|ppm|ppb|dB[Am]?|a\.u\.|AU|OD|cps|lux|px|USD|EUR|GBP|CHF|JPY|[%‰$€£]|wt ?%|vol ?%"
)
_POWER = r"(?:\^?[-−⁻]?[1-4¹²³])?"
_KNOWN = re.compile(rf"(?:1/)?(?:{_MEASURE}){_POWER}(?:[/·*. -](?:{_MEASURE}){_POWER}){{0,5}}|{UNIT}")
_SPELT_OUT = re.compile(
    r"(?:milli|micro|kilo|centi)?(?:second|minute|hour|met(?:er|re)|gram|lit(?:er|re)|volt|amp(?:ere)?|watt|newton"
    r"|degree|count)s?|kelvin|celsius|percent",
    re.IGNORECASE,
)
_NO_UNIT = re.compile(r"[(\[].*[)\]]|[-–—1]?|units?:?|einheit:?", re.IGNORECASE)
_ALSO_A_NAME = re.compile(r"[^\W\d]\d?|min|days?|years?|in|sec|bar|count|d[mshTHSCFV]|p[HT]|OD")
_LONGEST_UNIT = 8


def are_units(row: Row, above: Row) -> bool:
    """Every cell is a unit; or one is beyond doubt, and the others are as short as units are."""
    is_below = row.line == above.line + 1 and set(row.filled) <= set(above.filled)
    are_names = len({above.at(place) for place in above.filled}) == len(above.filled)
    if not (is_below and are_names):
        return False
    cells = [f"{cell:g}" if isinstance(cell, float) else cell[:40] for cell in row.cells]
    others = [cell for cell in cells if not any(form.fullmatch(cell) for form in (_KNOWN, _SPELT_OUT, _NO_UNIT))]
    if not others:
        are_symbols = all(re.fullmatch(r"[A-Za-z]\d?", cell) for cell in cells)  # T and V are more likely names
        return not are_symbols or all(re.fullmatch(UNIT, cell) for cell in cells)
    are_short = (len(cell) <= _LONGEST_UNIT and not cell[0].isdigit() for cell in others if not _begins_with_unit(cell))
    return any(map(_begins_with_unit, cells)) and all(are_short)


def _begins_with_unit(cell: str) -> bool:
    """Beyond doubt, as "kg/m³" and "EUR million" do."""
    word = cell.partition(" ")[0]
    return bool(_KNOWN.fullmatch(word)) and not _ALSO_A_NAME.fullmatch(word)
