"""What an experiment says of its own values. That holds for one problem only."""

import json
import zlib
from collections.abc import Mapping
from typing import Any

CLAIMS = ("optimum", "goal")
SETTINGS = ("format", "method", "options", "start", "prices", "tolerance", "max_steps", "max_seconds", "seed", "drawn")


def problem_print(experiment: Mapping[str, Any]) -> int:
    """It changes with the formula, a constant, the box, the constraints or the data. 0 where nothing is claimed."""
    if not any(key in experiment for key in CLAIMS):
        return 0
    problem = {key: value for key, value in experiment.items() if key not in CLAIMS + SETTINGS}
    if any(isinstance(value, str) for value in problem.get("constants", {}).values()):
        problem["seed"] = experiment.get("seed")  # such constants may be random
    # A whole number may come back from a field as a float.
    return zlib.crc32(json.dumps(json.loads(json.dumps(problem), parse_int=float), sort_keys=True).encode())
