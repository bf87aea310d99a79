"""What the check has against an ending."""

from typing import NamedTuple

from solvers.common.records import Ending, Evidence, Status


class Objection(NamedTuple):
    ending: Ending  # the one to give, unless the method can do better
    shortfall: float | None = None  # how far the point is from good, if going on with a tighter tolerance may help


def overruled(finding: str, evidence: Evidence | None = None) -> Ending:
    message = f"The method's own test passed, but the check of its point disagrees: {finding}"
    return Ending(Status.STALLED, message, evidence=evidence)
