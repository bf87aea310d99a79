"""Hopfield networks, with their examples. The graphs and the maps are made up."""

from typing import Any

from solvers.core.method import Example, Family
from solvers.methods.hopfield.annealing import ANNEALING
from solvers.methods.hopfield.flips import FLIPS
from solvers.methods.hopfield.flow import FLOW

TRIANGLES = {"task": "bisect", "edges": "A B\nB C\nA C\nC D\nD E\nE F\nD F"}
RUNGS_AND_RAILS = "AG BH CI DJ EK FL AB BC CD DE EF GH HI IJ JK KL"
LADDER = {"task": "bisect", "edges": "\n".join(map(" ".join, RUNGS_AND_RAILS.split()))}
CITIES = {"task": "tour", "cities": "A 0 3\nB 7 6\nC 4 0\nD 2 6\nE 9 3\nF 1 0.5\nG 5 4.5\nH 8 0"}
CLINIC = {
    "task": "assign",
    "flows": "desk triage 9\ntriage xray 5\ntriage ward 4\nxray theatre 3\ntheatre ward 6\nward lab 2",
    "sites": "1 0 0\n2 2 0\n3 5 0\n4 0 2\n5 2 2\n6 4 3",
    "penalty": 0.8,
}


def example(title: str, lesson: str, stated: dict[str, Any], method: str = ANNEALING.name, **more: Any) -> Example:
    return Example(title, lesson, {"hopfield": stated, "method": method, **more})


HOPFIELD = Family(
    name="hopfield",
    title="Hopfield networks",
    summary="Neurons that settle into a cut, a tour or a layout. Cooling them slowly is a homotopy.",
    methods=(ANNEALING, FLOW, FLIPS),
    examples=(
        example(
            "Two triangles: the pitchfork",
            "S = 0 is stable down to τ = 1 + √3. There the path forks, and the triangles part.",
            TRIANGLES,
        ),
        example(
            "A tour hardens",
            "At the pitchfork the ring chooses its direction of travel, and then snaps open.",
            CITIES,
        ),
        example(
            "Rooms of a clinic",
            "Departments that share much traffic drift to close rooms. It ends at 75; the best layout costs 62.",
            CLINIC,
        ),
        example(
            "The flow cuts a ladder",
            "From faint noise, the pattern that cuts fewest edges grows fastest.",
            LADDER,
            FLOW.name,
        ),
        example(
            "Flips part the triangles",
            "Each flip lowers the energy, here to its least value, −8.",
            TRIANGLES,
            FLIPS.name,
            seed=4,
        ),
        example(
            "A Boltzmann machine cools",
            "Hot, it flips uphill freely. Cooled, it finds the cut of 2, where downhill flips stay at 6.",
            LADDER,
            FLIPS.name,
            options={"rule": "boltzmann"},
        ),
        example(
            "Failure: flips take any tour",
            "Every tour is a local minimum, so the first one stays. Annealing finds a shorter one.",
            CITIES,
            FLIPS.name,
        ),
        example(
            "Failure: a weak penalty",
            "Leaving gaps in the tour saves more than the penalty costs.",
            CITIES | {"penalty": 0.2},
        ),
    ),
)
