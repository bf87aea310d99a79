"""What a step reports and tells of the obstacles. Their forces are None if there are none."""

from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.wording import counted, number


def contact_report(forces: Vector | None) -> dict[str, Any]:
    return {} if forces is None else {"contact_forces": forces}


def contact_remark(forces: Vector | None) -> str:
    """To end a sentence."""
    if forces is None or not (count := np.count_nonzero(abs(forces) > 1e-10 * abs(forces).max())):
        return ""
    if len(forces) == 1:
        return f"; the obstacle pushes back with {number(abs(forces[0]), 3)}"
    return f"; an obstacle pushes on {counted(int(count), 'node')}, with {number(abs(forces).sum(), 3)} in all"
