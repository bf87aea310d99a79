"""The user's choices as text, and what a click does to them."""

from collections.abc import Iterator
from contextlib import suppress

from solvers.common.errors import InputError, quoted
from solvers.common.wording import listed
from solvers.problems.afield.reductions.base import Picks, Reduction
from solvers.problems.afield.reductions.clauses import literal_in
from solvers.problems.afield.rows import cells_of


def picks_in(problem: Reduction, text: str) -> Iterator[Picks]:
    """The picks so far, after each word."""
    picks: Picks = ()
    for word in cells_of(text.replace(";", "," if "," in text else " ")):
        named = _named(problem, picks)
        if (pick := named.get(word, named.get(literal_in(word)))) is None:
            offered = list(dict.fromkeys(problem.variables[k] for k in problem.offered(picks)))
            advice = f"On offer there: {listed(offered)}." if offered else "There is nothing left to choose."
            raise InputError(f"Choice {len(picks) + 1} cannot be {quoted(word)}. {advice}")
        yield (picks := (*picks, pick))


def _named(problem: Reduction, picks: Picks) -> dict[str, int]:
    free = [k for k in range(problem.size)[::-1] if set(problem.rivals(k)).isdisjoint(picks)]
    return {problem.full_name(k): k for k in free} | {problem.variables[k]: k for k in problem.offered(picks)[::-1]}


def text_of(problem: Reduction, picks: Picks) -> str:
    words = [
        name if _named(problem, picks[:count]).get(name := problem.variables[k]) == k else problem.full_name(k)
        for count, k in enumerate(picks)
    ]
    return "".join(f"{word}, " for word in words).strip() if " " in "".join(words) else " ".join(words)


def still_on_offer(problem: Reduction, text: str) -> str:
    """The choices up to the first that this instance lacks."""
    picks: Picks = ()
    with suppress(InputError):
        for picks in picks_in(problem, text):  # noqa: B007
            pass
        return text
    return text_of(problem, picks)


def after_click(problem: Reduction, text: str, item: int) -> str:
    """A chosen item is taken back. Any other is added, in place of its rival and of a choice that breaks a rule."""
    picks: Picks = ()
    with suppress(InputError):  # the rest was typed for another instance
        for picks in picks_in(problem, text):
            if problem.conflict(picks):
                break
    kept = tuple(k for k in picks if k not in problem.rivals(item))
    if item in picks:
        return text_of(problem, kept)
    return text_of(problem, (*(kept[:-1] if kept and problem.conflict(kept) else kept), item))
