"""The class of problem that each task makes."""

from collections.abc import Mapping
from typing import Any

from solvers.problems.afield.base import Typed
from solvers.problems.afield.grid import Grid
from solvers.problems.afield.hopfield.bisection import Bisection
from solvers.problems.afield.hopfield.matching import Assignment, Tour
from solvers.problems.afield.reading import task_in
from solvers.problems.afield.reductions.clauses import Satisfiability
from solvers.problems.afield.reductions.clique import Clique
from solvers.problems.afield.reductions.numbers import Partition, ThreePartition
from solvers.problems.afield.schedule import Schedule
from solvers.problems.afield.selection import Selection

NETWORKS = (Bisection, Tour, Assignment)
SEARCHES = (Schedule, Selection)
REDUCTIONS = (Partition, ThreePartition, Satisfiability, Clique)
EVERY: tuple[type[Typed], ...] = (*NETWORKS, Grid, *SEARCHES, *REDUCTIONS)


def class_of_form(key: str, stated: Mapping[str, Any]) -> type[Typed]:
    return next(each for each in EVERY if (key, task_in(key, stated)) == (each.KEY, each.TASK))
