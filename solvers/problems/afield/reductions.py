"""Four reductions. Each builds an instance of another problem, whose answer is yes exactly when this one's is."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, combinations, product
from typing import Any, ClassVar, NamedTuple, Self

from solvers.common.errors import InputError, quoted
from solvers.common.readers import read_whole
from solvers.common.records import Ending, Step
from solvers.common.wording import counted, number
from solvers.problems.afield.base import Typed
from solvers.problems.afield.rows import check_count, graph_in, lines_of, number_in, weights_of, words_of
from solvers.problems.networks.network import Network, listed

MOST_NUMBERS, LARGEST_NUMBER, MOST_TRIPLES = 24, 10**6, 6
MOST_CLAUSES, MOST_VARIABLES, MOST_NODES, MOST_EDGES = 16, 16, 12, 24
Picks = tuple[int, ...]  # places among the variables, in the order of their choice
Timetable = dict[int, tuple[int, float]]  # for some jobs, the machine and the start


class Shop(NamedTuple):
    """Can these jobs all be done by the deadline?"""

    names: Sequence[str]
    durations: Sequence[int]
    machines: int
    deadline: float
    pinned: Mapping[int, int] = {}  # jobs that must start at a given time
    arcs: Sequence[tuple[int, int]] = ()  # the first job must end before the second starts


@dataclass(frozen=True, kw_only=True)
class Reduction(Typed):
    KEY, USUAL_METHOD = "reduce", "reduction"
    QUESTION: ClassVar[str]
    IMAGE: ClassVar[str]

    @property
    def construction(self) -> str:
        raise NotImplementedError

    def offered(self, picks: Picks) -> list[int]:
        """Whatever could be named next."""
        return [k for k in range(self.size) if k not in picks]

    def worth_trying(self, picks: Picks) -> list[int]:
        """If the picks are part of any certificate that a search has not passed, one of these leads to one."""
        raise NotImplementedError

    def conflict(self, picks: Picks) -> str:
        """Why the last pick cannot stand, if it cannot."""
        raise NotImplementedError

    def is_whole(self, picks: Picks) -> bool:
        raise NotImplementedError

    def said(self, picks: Picks) -> tuple[str, str]:
        """The last pick, in this instance and in its image."""
        raise NotImplementedError

    def certificate(self, picks: Picks) -> str:
        raise NotImplementedError

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        picks = getattr(self.best_of(steps), "picks", None)
        return super().answer(steps, ending) | {"certificate": None if picks is None else self.certificate(picks)}

    @property
    def latex(self) -> list[str]:
        return [rf"\text{{{self.QUESTION}}} \;\propto\; \text{{{self.IMAGE}}}"]


@dataclass(frozen=True, kw_only=True)
class ToShop(Reduction):
    """The first jobs are the images of the variables."""

    shop: Shop

    def timetable(self, picks: Picks) -> Timetable:
        raise NotImplementedError


def _numbers(stated: Mapping[str, Any], least: int, most: int) -> list[int]:
    """From the largest down, which makes a search shorter."""
    words = words_of(stated.get("numbers", ""))
    check_count(len(words), least, most, "numbers")
    numbers = (read_whole(number_in(word, "Each entry"), "Each number", 1, LARGEST_NUMBER) for word in words)
    return sorted(numbers, reverse=True)


def _one_of_each(places: Sequence[int], numbers: Sequence[int]) -> list[int]:
    return [k for count, k in enumerate(places) if not count or numbers[k] != numbers[places[count - 1]]]


@dataclass(frozen=True, kw_only=True)
class Partition(ToShop):
    """The picks are one half, and go on the first machine."""

    TASK, QUESTION, IMAGE = "partition", "two halves of equal sum", "two machines, by a deadline"
    numbers: list[int]

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        names = tuple(map(str, numbers := _numbers(experiment[cls.KEY], 2, MOST_NUMBERS)))
        return cls(variables=names, numbers=numbers, shop=Shop(names, numbers, 2, sum(numbers) / 2))

    @property
    def construction(self) -> str:
        deadline = number(self.shop.deadline, 10)
        return f"Each number becomes a job that long, for 2 machines. The deadline is half their sum, {deadline}."

    def _lack(self, picks: Picks) -> float:
        return self.shop.deadline - sum(self.numbers[k] for k in picks)

    def worth_trying(self, picks: Picks) -> list[int]:
        later, lack = range(picks[-1] + 1, self.size) if picks else [0], self._lack(picks)  # some half has the largest
        fitting = [k for k in later if self.numbers[k] <= lack <= sum(self.numbers[k:]) and lack.is_integer()]
        return _one_of_each(fitting, self.numbers)

    def conflict(self, picks: Picks) -> str:
        return f"the sum passes the half, and machine 1 the deadline, by {number(-self._lack(picks), 10)}" * (
            self._lack(picks) < 0
        )

    def is_whole(self, picks: Picks) -> bool:
        return self._lack(picks) == 0

    def said(self, picks: Picks) -> tuple[str, str]:
        total = sum(self.numbers[k] for k in picks)
        return (
            f"Put {self.numbers[picks[-1]]} in the first half, whose sum is then {total}.",
            f"Its job moves to machine 1, which ends at {total}; machine 2 ends at {sum(self.numbers) - total}.",
        )

    def certificate(self, picks: Picks) -> str:
        return " = ".join(" + ".join(self.variables[k] for k in half) for half in (picks, self.offered(picks)))

    def timetable(self, picks: Picks) -> Timetable:
        return {
            k: (machine, start)
            for machine, half in enumerate((picks, self.offered(picks)))
            for k, start in zip(half, accumulate((self.numbers[k] for k in half), initial=0), strict=False)
        }


@dataclass(frozen=True, kw_only=True)
class ThreePartition(ToShop):
    """Each three picks in a row are a triple, and fill a gap between pinned jobs."""

    TASK, QUESTION, IMAGE = "3-partition", "triples of equal sum", "one machine, with pinned jobs"
    numbers: list[int]
    total: int  # of a triple
    shift: int  # added to each duration, if otherwise two or four jobs might fill a gap

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        names = tuple(map(str, numbers := _numbers(experiment[cls.KEY], 3, 3 * MOST_TRIPLES)))
        count, extra = divmod(len(numbers), 3)
        if extra:
            raise InputError(f"The numbers must make triples, but there are {len(numbers)}.")
        total, extra = divmod(sum(numbers), count)
        if extra:
            raise InputError(f"The numbers add up to {sum(numbers)}, which {count} triples cannot share equally.")
        shift = 0 if all(total < 4 * each < 2 * total for each in numbers) else total
        period = total + 3 * shift + 1
        pinned = {len(numbers) + i: (i + 1) * period - 1 for i in range(count)}
        jobs = [*(str(each + shift) for each in numbers), *(f"F{i + 1}" for i in range(count))]
        shop = Shop(jobs, [each + shift for each in numbers] + [1] * count, 1, count * period, pinned)
        return cls(variables=names, numbers=numbers, total=total, shift=shift, shop=shop)

    @property
    def construction(self) -> str:
        longer = f" Each is lengthened by {self.total}, so that only three can fill a gap." * bool(self.shift)
        gaps = f"{counted(self.size // 3, 'gap')} of {self.total + 3 * self.shift}"
        return f"The {self.size} numbers become jobs for 1 machine.{longer} Pinned jobs of length 1 leave {gaps}."

    def _last_triple(self, picks: Picks) -> list[int]:
        return [self.numbers[k] for k in picks[(len(picks) - 1) // 3 * 3 :]]

    def worth_trying(self, picks: Picks) -> list[int]:
        if len(picks) % 3 == 0:  # the largest that is left must be in some triple
            return self.offered(picks)[:1]
        later = [k for k in self.offered(picks) if k > picks[-1] and not self.conflict((*picks, k))]
        return _one_of_each(later, self.numbers)

    def conflict(self, picks: Picks) -> str:
        total = sum(triple := self._last_triple(picks))
        is_wrong = total != self.total if len(triple) == 3 else total >= self.total
        return f"the triple cannot come to {self.total}, nor its jobs fill their gap exactly" * is_wrong

    def is_whole(self, picks: Picks) -> bool:
        return len(picks) == self.size and not self.conflict(picks)

    def said(self, picks: Picks) -> tuple[str, str]:
        triple, place = self._last_triple(picks), (len(picks) + 2) // 3
        used = sum(triple) + len(triple) * self.shift
        return (
            f"Put {triple[-1]} in triple {place}, which then has {sum(triple)} of {self.total}.",
            f"Its job goes in gap {place}, which then has {used} of {self.total + 3 * self.shift} in use.",
        )

    def certificate(self, picks: Picks) -> str:
        return " = ".join(" + ".join(self.variables[k] for k in picks[i : i + 3]) for i in range(0, len(picks), 3))

    def timetable(self, picks: Picks) -> Timetable:
        starts = accumulate((self.shop.durations[k] + (i % 3 == 2) for i, k in enumerate(picks)), initial=0)
        return {k: (0, start) for k, start in [*self.shop.pinned.items(), *zip(picks, starts, strict=False)]}


@dataclass(frozen=True, kw_only=True)
class Clique(ToShop):
    """The jobs are the nodes, the edges, and then three layers of dummies, which leave room for k nodes in period 1."""

    TASK, QUESTION, IMAGE = "clique", "a clique of k nodes", "unit jobs, in three periods"
    network: Network
    wanted: int
    dummies: list[list[int]]

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        network = graph_in((stated := experiment[cls.KEY]).get("edges", ""), MOST_NODES)
        check_count(edges := network.edge_count, 1, MOST_EDGES, "edges")
        ends = list(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
        for j in (j for j in range(edges) if {*ends[j]} in map(set, ends[:j])):
            raise InputError(f"The edge between {network.nodes_said(ends[j])} is listed twice.")
        wanted = read_whole(stated.get("size", 3), "The size of the clique", 2, nodes := network.node_count)
        if (inner := math.comb(wanted, 2)) > edges:
            raise InputError(f"A clique of {wanted} has {inner} edges, and the whole graph has only {edges}.")
        loads, names, dummies = (
            (wanted, inner + nodes - wanted, edges - inner),
            [*network.names, *network.edge_names],
            [],
        )
        machines = max(loads) + 1
        for letter, load in zip("XYZ", loads, strict=True):
            dummies.append(list(range(len(names), len(names) + machines - load)))
            names += [f"{letter}{i + 1}" for i in range(machines - load)]
        arcs = [(end, nodes + j) for j, pair in enumerate(ends) for end in pair]
        arcs += [*product(*dummies[:2]), *product(*dummies[1:])]
        shop = Shop(names, [1] * len(names), machines, 3, arcs=arcs)
        return cls(variables=network.names, network=network, wanted=wanted, dummies=dummies, shop=shop)

    @property
    def construction(self) -> str:
        return (
            f"Each node and each edge becomes a job of length 1, and an edge waits for its ends. "
            f"On {self.shop.machines} machines, chained layers of {listed([str(len(each)) for each in self.dummies])} "
            f"dummies leave room for just {self.wanted} nodes in period 1, and no slot to spare."
        )

    @cached_property
    def _joined(self) -> list[list[bool]]:
        return (weights_of(self.network) > 0).tolist()

    def edges_within(self, picks: Picks) -> list[int]:
        inside = self.network.mask(picks)
        return [
            j for j in range(self.network.edge_count) if inside[self.network.tails[j]] & inside[self.network.heads[j]]
        ]

    def worth_trying(self, picks: Picks) -> list[int]:
        later = [k for k in range(max(picks, default=-1) + 1, self.size) if not self.conflict((*picks, k))]
        return later[: max(0, len(later) + len(picks) + 1 - self.wanted)]

    def conflict(self, picks: Picks) -> str:
        if len(picks) > self.wanted:
            return f"period 1 has room for only {self.wanted} nodes"
        apart = [k for k in picks[:-1] if not self._joined[k][picks[-1]]]
        return (
            f"no edge joins it to {self.network.nodes_said(apart)}, so a slot of period 2 stays idle" if apart else ""
        )

    def is_whole(self, picks: Picks) -> bool:
        return len(picks) == self.wanted and not self.conflict(picks)

    def said(self, picks: Picks) -> tuple[str, str]:
        ready = (
            f"{len(self.edges_within(picks))} of the {counted(math.comb(self.wanted, 2), 'edge')} that period 2 needs"
        )
        return f"Take the node {self.variables[picks[-1]]}.", f"Its job runs in period 1, which frees {ready}."

    def certificate(self, picks: Picks) -> str:
        return f"the clique {', '.join(self.variables[k] for k in picks)}"

    def timetable(self, picks: Picks) -> Timetable:
        """The other nodes and edges are placed only once the clique is whole."""
        inner = [self.size + j for j in self.edges_within(picks[: self.wanted])]
        outer = [k for k in range(self.size, self.size + self.network.edge_count) if k not in inner]
        periods = (
            [picks, inner + self.offered(picks), outer] if self.is_whole(picks) else [picks[: self.wanted], inner, []]
        )
        table: Timetable = {}
        for period, (jobs, dummies) in enumerate(zip(periods, self.dummies, strict=True)):
            table |= {
                k: (i, period) for i, k in [*enumerate(jobs), *enumerate(dummies, self.shop.machines - len(dummies))]
            }
        return table


@dataclass(frozen=True, kw_only=True)
class Satisfiability(Reduction):
    """The variables are the literals as they stand in the clauses, and also the nodes. One is picked in each layer."""

    TASK, QUESTION, IMAGE = "3-sat", "a true literal in every clause", "a path with no forbidden pair"
    layers: list[list[int]]

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        lines = lines_of(re.sub(r"∧|&+|\band\b", ";", experiment[cls.KEY].get("clauses", "")))
        check_count(len(lines), 1, MOST_CLAUSES, "clauses")
        literals: list[str] = []
        layers = []
        for line in lines:
            words = list(map(literal_in, words_of(re.sub(r"[()∨|]|\bor\b", " ", re.sub(r"\bnot\s+", "¬", line)))))
            if not 1 <= len(words) <= 3 or not all(re.fullmatch(r"¬?\w{1,20}", word) for word in words):
                raise InputError(f"A clause is one to three literals, as in a -b c; found {quoted(line)}.")
            layers.append(list(range(len(literals), len(literals) + len(words))))
            literals += words
        check_count(len({each.lstrip("¬") for each in literals}), 1, MOST_VARIABLES, "variables")
        return cls(variables=tuple(literals), layers=layers)

    @cached_property
    def forbidden(self) -> list[tuple[int, int]]:
        pairs = ((i, j) for one, other in combinations(self.layers, 2) for i, j in product(one, other))
        return [(i, j) for i, j in pairs if self.variables[i] == negated(self.variables[j])]

    @property
    def construction(self) -> str:
        return (
            f"Each clause becomes a layer of nodes between s and t, {len(self.layers)} in all. A literal and its "
            f"negation must not both be on the path, which makes {counted(len(self.forbidden), 'forbidden pair')}."
        )

    def offered(self, picks: Picks) -> list[int]:
        return self.layers[len(picks)] if len(picks) < len(self.layers) else []

    def worth_trying(self, picks: Picks) -> list[int]:
        free = [k for k in self.offered(picks) if not self.conflict((*picks, k))]
        return [k for k in free if self.variables[k] in (self.variables[i] for i in picks)][:1] or free

    def conflict(self, picks: Picks) -> str:
        clashes = (self.variables[k] for k in picks if (k, picks[-1]) in self.forbidden)
        return next((f"{literal} is already true, so the path holds a forbidden pair" for literal in clashes), "")

    def is_whole(self, picks: Picks) -> bool:
        return len(picks) == len(self.layers) and not self.conflict(picks)

    def barred(self, picks: Picks) -> list[int]:
        """The literals that the picks make false."""
        return sorted({j for pair in self.forbidden for i, j in (pair, pair[::-1]) if i in picks})

    def said(self, picks: Picks) -> tuple[str, str]:
        literal, ahead = self.variables[picks[-1]], sum(k > picks[-1] for k in self.barred(picks))
        barred = f", and is barred from {counted(ahead, 'node')} ahead" * bool(ahead)
        return (
            f"Satisfy clause {len(picks)} by making {literal} true.",
            f"The path goes through {literal} in layer {len(picks)}{barred}.",
        )

    def certificate(self, picks: Picks) -> str:
        literals = sorted({self.variables[k] for k in picks}, key=lambda each: each.lstrip("¬"))
        return ", ".join(f"{each.lstrip('¬')} {'false' if each[0] == '¬' else 'true'}" for each in literals)


def literal_in(word: str) -> str:
    return re.sub("^[-−~!]", "¬", word)


def negated(literal: str) -> str:
    return literal[1:] if literal[0] == "¬" else f"¬{literal}"
