"""Points as they are written on paper, in LaTeX or in a log, rewritten as a program would print them."""

import math
import re
from collections.abc import Sequence

from solvers.common.errors import InputError, quoted
from solvers.formula import parse_formula

LONGEST_FORMULA = 80
MOST_FORMULAS = 400
NUMBER = r"[-+−]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
FRACTION = re.compile(r"(?<![\w./^])([0-9]{1,15})/([1-9][0-9]{0,14})(?![\w./^])")
LABEL = re.compile(r"(?im)(?:\b(?:x|step|iter(?:ation)?|k)[ _^=]*[({\[]*[0-9]+[)}\]]*|x[₀-₉]+)[ \t]*[=:≈][ \t]*")
COLUMN = re.compile(r"\\begin\{[pb]matrix\}(.{1,500}?)\\end\{[pb]matrix\}", re.S)
ECHO = re.compile(rf"(?m)^[A-Za-z]\w* =\s*\n((?:[ \t]+{NUMBER}[ \t\r]*(?:\n|\Z))+)")  # MATLAB's, of a column
POINT = re.compile(r"(?<![\w)^])\(((?:[^()\n]|\((?:[^(),\n]|\([^(),\n]*\))*\))*)\)")
LEFT_OUT = (
    r"\$|\\left\b|\\right\b",
    r"(?m)^[ \t]*[0-9]+\)[ \t]+",  # the numbers of a list
    r"(?<=\.[0-9]{2})(?:\.\.\.|…)|(?<=[0-9]{3})(?:\.\.\.|…)",  # 1.4166…
)
# A slope or a value beside the point, whose brackets would pass for one more point.
ASIDE = re.compile(
    r"(?m)(^|[,;\]\t]|,[^(),\n]*\)) *"
    r"(?:(?:g|d|grad|gradient|∇f)[0-9₀-₉_{}]*(?:\([^()\n]*\))? ?[=≈] ?(?:array\()?[(\[][^()\[\]\n]*[)\]]+"
    rf"|f\([^()\n]*\) ?[=≈] ?{NUMBER})"
)


def as_table(text: str, names: Sequence[str]) -> str:
    for pattern in LEFT_OUT:
        text = re.sub(pattern, "", text)
    text = COLUMN.sub(lambda found: "(" + ", ".join(re.split(r"\s*(?:\\\\|&)\s*", found[1].strip(" \n\\"))) + ")", text)
    if len(echoes := ECHO.findall(text)) > 1 and not ECHO.sub("", text).strip():
        return "\n".join(f"[{' '.join(echo.split())}]" for echo in echoes)
    if LABEL.search(text) or re.search(r"\bx ?=", text):
        text = ASIDE.sub(r"\1", ASIDE.sub(r"\1", text))  # the second may follow the first with no comma
    reader = _Reader(len(names))
    text = FRACTION.sub(lambda found: repr(int(found[1]) / int(found[2])), POINT.sub(reader.point, text))
    if rows := _by_name(text, names):
        return "\n".join(f"[{' '.join(row)}]" for row in rows)
    bare, labels = LABEL.subn("\n", text)
    if not labels:
        return text
    lines = [_result_of(line) for each in bare.splitlines() if (line := each.strip(" \t\r,;"))]
    return "\n".join(reader.lone_numbers(lines) if len(names) == 1 else lines)


def _by_name(text: str, names: Sequence[str]) -> list[list[str]]:
    """If each line with a digit says x = 1, y = 2."""
    patterns = [rf"(?<!\w){re.escape(name)} *[=:≈] *({NUMBER})(?=[,;)]?\s*$|[,;)]?\s*[A-Za-z|])" for name in names]
    rows = []
    for line in filter(re.compile("[0-9]").search, text.splitlines()):
        found = [re.findall(pattern, line) for pattern in patterns]
        if any(len(each) != 1 for each in found):
            return []
        rows.append([each[0] for each in found])
    return rows


def _result_of(line: str) -> str:
    """Of working such as 1.5 − 0.25/3 = 1.417, or x0 − t g = (3, 1)."""
    *working, result = re.split("[=≈]", line)
    is_arithmetic = not re.search(r"[^\W\d]", "".join(working).replace("sqrt", ""))
    return result.strip() if is_arithmetic or re.match(r"x[\w{}^()]* *[-−+]", working[0]) else line


class _Reader:
    """Works out entries such as 4 − 1/√10."""

    def __init__(self, size: int) -> None:
        self.size, self.formulas = size, 0

    def point(self, found: re.Match[str]) -> str:
        has_decimal_commas = bool(re.search("[;|]", found[1]))
        entries = re.split("[;|]", found[1].replace(",", ".")) if has_decimal_commas else found[1].split(",")
        if self.size == 1 or len(entries) != self.size or re.search("float|(?i:nan|inf)", found[1]):
            return found[0]
        numbers = [number for entry in entries if (number := self._number(entry.strip()))]
        if len(numbers) == self.size:
            return f"({', '.join(numbers)})"
        if numbers:
            raise InputError(f"In the points, {quoted(found[0])} has an entry that is no number.")
        return found[0]

    def lone_numbers(self, lines: list[str]) -> list[str]:
        numbers = [self._number(re.sub(r"^([-−]?[0-9]+),([0-9]+)$", r"\1.\2", line)) for line in lines]
        for line, number in zip(lines, numbers, strict=True):
            if not number and re.match(NUMBER, line) and any(numbers):  # it would be passed over as a remark
                raise InputError(f"In the points, {quoted(line)} is not one number.")
        return [f"[{number}]" if number else line for line, number in zip(lines, numbers, strict=True)]

    def _number(self, entry: str) -> str | None:
        if re.fullmatch(NUMBER, entry):
            return entry
        if fraction := FRACTION.fullmatch(entry.lstrip("-−")):
            return "-" * (entry[0] in "-−") + repr(int(fraction[1]) / int(fraction[2]))
        if len(entry) > LONGEST_FORMULA or re.search(r"[0-9.]\s+[-+−]?[0-9.]", entry):
            return None
        self.formulas += 1
        if self.formulas > MOST_FORMULAS:
            raise InputError(f"More than {MOST_FORMULAS} entries of the points are no plain numbers. Give decimals.")
        try:
            formula = parse_formula(entry)
        except InputError:
            return None
        value = math.nan if formula.names else formula.bind((), {}).value(())
        return repr(float(value)) if math.isfinite(value) else None
