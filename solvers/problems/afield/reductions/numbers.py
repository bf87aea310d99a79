"""Partition to two machines, and 3-partition to one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, Self

from solvers.common.errors import InputError
from solvers.common.readers import read_whole
from solvers.common.wording import counted, number
from solvers.problems.afield.reductions.base import Picks, Shop, Timetable, ToShop
from solvers.problems.afield.rows import check_count, number_in, words_of

MOST_NUMBERS, LARGEST_NUMBER, MOST_TRIPLES = 24, 10**6, 6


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
        odd = " No whole numbers add up to that." * (sum(self.numbers) % 2)
        return f"Each number becomes a job that long, for 2 machines. The deadline is half their sum, {deadline}.{odd}"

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
