"""See how nonsmooth and global optimisation methods think.

>>> import minorant
>>> run = minorant.run({"minimize": "|x - 2| + 1", "box": [[0, 5]], "method": "kelley"})
>>> run.to_dict()["value"]
1.0

The names in `__all__` are the whole of the promised interface.
"""

from solvers.common.garbage import without_collections

with without_collections():
    from minorant.api import MethodInfo, Run, link, load, methods, run
    from minorant.comparing import Comparison, compare
    from minorant.marking import check, grade
    from minorant.parsing import ParsedFormula, parse
    from minorant.studies import Profile, Sweep, profile, sweep
    from solvers.common.errors import InputError

__all__ = [
    "Comparison",
    "InputError",
    "MethodInfo",
    "ParsedFormula",
    "Profile",
    "Run",
    "Sweep",
    "check",
    "compare",
    "grade",
    "link",
    "load",
    "methods",
    "parse",
    "profile",
    "run",
    "sweep",
]
