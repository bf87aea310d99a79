"""What the check has against an ending."""

from dataclasses import replace
from typing import NamedTuple

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Evidence, Status, Untested

OWN_TEST = "The method's own test passed, but the check of its point disagrees: "


class Objection(NamedTuple):
    ending: Ending  # the one to give, unless the method can do better
    shortfall: float | None = None  # how far the point is from good, if going on with a tighter tolerance may help


class Conclusion(NamedTuple):
    """The last word on a checked run, in the terms of the question that was asked."""

    ending: Ending
    better_starts: tuple[Vector, ...] = ()  # if the run missed a solution: where to begin again, in order of preference


def overruled(finding: str, evidence: Evidence | None = None) -> Ending:
    return Ending(Status.STALLED, OWN_TEST + finding, evidence=evidence)


def verdict_on(ending: Untested, objection: Objection | None) -> Ending:
    """The check alone decides."""
    if objection and objection.ending.status is Status.CONVERGED:  # another method would be asked to go on
        return Ending(Status.STALLED, f"{ending.message} A check finds that the point is close, but not yet accurate.")
    if objection is None:
        return Ending(Status.CONVERGED, f"{ending.message} A separate check finds nothing against the returned point.")
    finding = objection.ending.message.replace(OWN_TEST, "A check finds that ").replace(
        "The method's own test passed, but", "But"
    )
    return replace(objection.ending, message=f"{ending.message} {finding}")
