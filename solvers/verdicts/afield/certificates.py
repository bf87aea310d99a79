"""A yes is checked in the image, by the image's own rules. A no is checked in the instance, by enumeration."""

from itertools import combinations

import numpy as np

from solvers.common.records import Status
from solvers.core.result import Result
from solvers.problems.afield.reductions.base import Picks, Reduction, Shop, Timetable, ToShop
from solvers.problems.afield.reductions.clauses import Satisfiability
from solvers.problems.afield.reductions.clique import Clique
from solvers.problems.afield.reductions.numbers import Partition, ThreePartition
from solvers.verdicts.objection import Objection, overruled


def check_reduction(result: Result, problem: Reduction) -> Objection | None:
    if result.ending.status is Status.INFEASIBLE and has_certificate(problem):
        return Objection(overruled("enumeration finds a certificate."))
    if result.ending.status is Status.CONVERGED and not holds_in_image(problem, result.steps[-1].picks):
        return Objection(overruled("the image of the certificate breaks a rule."))
    return None


def holds_in_image(problem: Reduction, picks: Picks) -> bool:
    if isinstance(problem, ToShop):
        return is_on_time(problem.shop, problem.timetable(picks))
    assert isinstance(problem, Satisfiability)
    is_path = len(picks) == len(problem.layers) and all(map(list.__contains__, problem.layers, sorted(picks)))
    return is_path and not any(i in picks and j in picks for i, j in problem.forbidden)


def is_on_time(shop: Shop, timetable: Timetable) -> bool:
    if len(timetable) != len(shop.names):
        return False
    machines, starts = np.array([timetable[k] for k in range(len(timetable))]).T
    ends = starts + shop.durations
    overlaps = (machines[:, None] == machines) & (starts[:, None] < ends) & (starts < ends[:, None])
    return bool(
        overlaps.sum() == len(starts)  # each job with itself
        and 0 <= machines.min() <= machines.max() < shop.machines
        and 0 <= starts.min() <= ends.max() <= shop.deadline
        and all(starts[k] == start for k, start in shop.pinned.items())
        and all(ends[first] <= starts[second] for first, second in shop.arcs)
    )


def has_certificate(problem: Reduction) -> bool:
    if isinstance(problem, Partition):
        sums = 1  # a bit for each
        for each in problem.numbers:
            sums |= sums << each
        return sum(problem.numbers) % 2 == 0 and bool(sums >> sum(problem.numbers) // 2 & 1)
    if isinstance(problem, ThreePartition):
        return _has_triples(problem.numbers, problem.total)
    if isinstance(problem, Clique):
        inner = problem.wanted * (problem.wanted - 1) // 2
        return any(
            len(problem.edges_within(each)) == inner for each in combinations(range(problem.size), problem.wanted)
        )
    assert isinstance(problem, Satisfiability)
    names = sorted({each.lstrip("¬") for each in problem.variables})
    cases = np.arange(2 ** len(names))
    truths = [(cases >> names.index(each.lstrip("¬")) & 1) != (each[0] == "¬") for each in problem.variables]
    return bool(np.all([np.any([truths[k] for k in layer], axis=0) for layer in problem.layers], axis=0).any())


def _has_triples(numbers: list[int], total: int) -> bool:
    rests = {tuple(numbers)}
    for _ in range(len(numbers) // 3):
        rests = {
            rest[1:i] + rest[i + 1 : j] + rest[j + 1 :]
            for rest in rests
            for i, j in combinations(range(1, len(rest)), 2)
            if rest[0] + rest[i] + rest[j] == total
        }
    return bool(rests)
