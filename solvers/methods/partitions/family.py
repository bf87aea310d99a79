"""Nested partitions, with its examples. The projects and the first table are made up."""

from typing import Any

import numpy as np

from solvers.core.method import Example, Family
from solvers.methods.partitions.nested_partitions import NESTED_PARTITIONS
from solvers.problems.tables.sets import SETS

HOUSE = {
    "task": "schedule",
    "tasks": "dig 3 uses crew 2\ndrains 4 uses crew 2\nfence 5 uses crew 1\nwalls 5 after dig uses crew 3\n"
    "drive 4 after drains uses crew 2\nroof 3 after walls uses crew 2\nwiring 4 after walls uses crew 1\n"
    "plaster 2 after wiring uses crew 3\ndry 3 after plaster\ngarden 3 after fence uses crew 2",
    "resources": "crew 4",
}
SHOP = {
    "task": "schedule",
    "tasks": "A1 3 uses saw\nA2 2 after A1 uses drill\nA3 2 after A2 uses lathe\nB1 2 uses saw\n"
    "B2 1 after B1 uses lathe\nB3 4 after B2 uses drill\nC1 4 uses drill\nC2 3 after C1 uses lathe\n"
    "C3 2 after C2 uses saw",
    "resources": "saw 1; drill 1; lathe 1",
}


def made_up() -> dict[str, list[float]]:
    """y = 3a − 2b + c + noise. d is a blurred copy of a, and the rest are noise."""
    columns = np.random.RandomState(0).normal(size=(10, 40))  # its stream is frozen
    columns[3] = columns[0] + 0.4 * columns[3]
    columns[9] = 3 * columns[0] - 2 * columns[1] + columns[2] + 0.5 * columns[9]
    return dict(zip("abcdefghiy", columns.round(1).tolist(), strict=True))


def example(title: str, lesson: str, stated: dict[str, Any], **more: Any) -> Example:
    return Example(title, lesson, {"search": stated, "method": NESTED_PARTITIONS.name, **more})


PARTITIONS = Family(
    name="partitions",
    title="Nested partitions",
    summary="Schedules and sets of columns, found by sampling the branches of a tree and backing up from mistakes.",
    methods=(NESTED_PARTITIONS,),
    examples=(
        example(
            "A house, with a crew of four",
            "Each level fixes the next task to place. When a sample from outside wins, the search backs up.",
            HOUSE,
        ),
        example("Three jobs, three machines", "A job shop is a project in which each machine is a resource.", SHOP),
        example(
            "Three columns that matter",
            "y is made from a, b and c. The copy d tells much on its own, but adds nothing to a.",
            {"task": "select", "price": 0.05},
            data=made_up(),
        ),
        example(
            "Which measurements name an iris?",
            "A column of text is predicted from the nearest other row.",
            {"task": "select", "target": "species"},
            data=SETS["iris"].columns,
        ),
        example(
            "Failure: one sample a part",
            "One plan says little about a region. The first example finds a shorter schedule.",
            HOUSE,
            options={"samples": 1, "sampling": "uniform", "patience": 2},
            seed=7,
        ),
    ),
)
