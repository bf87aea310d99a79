"""Branch switching: the ways out of the branch points found so far, each to be taken once."""

from collections import deque
from collections.abc import Iterator

from solvers.methods.homotopy.parts.continuation.branch_points import RADIUS, SpecialPoint
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.continuation.events import Segment
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.parametric.diagram import Diagram

SAME_PLACE = 1e-6


def ways_from(curve: Curve, special: SpecialPoint) -> Iterator[tuple[PathPoint, float]]:
    """Each with the size of its first step: the narrower the fork, the sooner a long one would miss its prong."""
    for way in special.ways:
        angle = min(curve.length(way.tangent - sign * special.point.tangent) for sign in (1, -1))
        yield way, RADIUS * min(1.0, max(3 * angle, 0.01))


class BranchQueue:
    def __init__(self, diagram: Diagram, first_step: float) -> None:
        self.diagram = diagram
        self.waiting = deque((way, first_step) for way in diagram.ways_out())  # each with the size of its first step

    def note(self, path: Tracker) -> tuple[Segment, str]:
        """Queue the branches that crossed the last step. It returns what is new in the step, and any news to tell."""
        segment, curve, new = path.segment, path.segment.advance.curve, []
        for special in segment.specials:
            if self._is_new(curve, special):
                new.append(special)
            elif special.ways and not self._passes_through(curve, special.point):
                path.is_over, place = True, self.diagram.place(special.point)
                news = f"The branch is back at the branch point {place}, beyond which it is drawn: it has closed."
                return segment._replace(specials=tuple(new), end=special.point), news
        if segment.is_closed:
            self._remove(curve, path.start.reversed())
        return segment._replace(specials=tuple(new)), ""

    def _is_new(self, curve: Curve, special: SpecialPoint) -> bool:
        """Is it new? If so, the other ways out of it join the queue."""
        if any(curve.length(known.point.u - special.point.u) < SAME_PLACE for known in self.diagram.found):
            return False
        self.diagram.found.append(special)
        self.waiting.extend(ways_from(curve, special))
        return True

    def _passes_through(self, curve: Curve, point: PathPoint) -> bool:
        """A branch has come to a known branch point. Is the way straight on still untaken?"""
        self._remove(curve, point.reversed())
        return self._remove(curve, point)

    def _remove(self, curve: Curve, way: PathPoint) -> bool:
        """Take this way out off the queue, if it is there."""
        way = curve.measured(way)
        for place, other in enumerate(curve.measured(waiting) for waiting, _ in self.waiting):
            is_here = curve.length(other.u - way.u) < SAME_PLACE
            if is_here and curve.length(other.tangent - way.tangent) < 0.1:
                del self.waiting[place]
                return True
        return False
