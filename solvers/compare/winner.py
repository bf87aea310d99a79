"""Who won a race, and why. The better answer wins; of equal answers, the one that cost the fewest oracle calls.

Steps are no measure, since one method's step may cost a hundred of another's. Nor is time, which is not repeatable.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from solvers.common.records import GoalReached, Status
from solvers.common.wording import counted, number, numbers_apart
from solvers.compare.merit import best_so_far, is_yes_or_no, seeks_zero
from solvers.compare.race import Race
from solvers.compare.reference import stated_optimum
from solvers.core.result import Result
from solvers.driver import oracle_calls, ran_out_of_time
from solvers.problems import Optimization, Problem

USUAL_MARGIN = 1e-6
ANSWERS = {Status.CONVERGED: "yes", Status.INFEASIBLE: "no"}


class RaceOutcome(NamedTuple):
    winners: list[int]  # places in the race: several for a tie, and none if nobody won
    leaders: list[int]  # the winners, or else those that came closest
    reason: str


class Entrant(NamedTuple):
    place: int
    name: str
    result: Result
    score: float  # less is better

    @property
    def calls(self) -> int:
        return oracle_calls(self.result.evaluations)

    @property
    def has_finished(self) -> bool:
        return self.result.ending.status is Status.CONVERGED or isinstance(self.result.ending, GoalReached)

    @property
    def has_proof(self) -> bool:
        return self.result.ending.status is Status.CONVERGED and self.result.steps[-1].proved


def outcome_of_race(race: Race) -> RaceOutcome:
    runs = [(place, each.name, each.run.result) for place, each in enumerate(race.runners) if each.run]
    field = [Entrant(*run, _score(run[2])) for run in runs]
    if len(field) == 1:
        return RaceOutcome([], [field[0].place], f"Nobody wins: only {field[0].name} ran.")
    is_search = _seeks_roots(race.experiment, race.problem) or "vary" in race.experiment
    if is_yes_or_no(race.experiment):
        winners, leaders, reason = _by_answer(field)
    else:
        winners, leaders, reason = _by_findings(field) if is_search else _by_value(race, field)
    if hurried := [each for each in field if ran_out_of_time(each.result)]:
        reason += f" Time ran out for {_names(hurried)}, so another try may end differently."
    elif not is_search and (stinted := _stinted(field, leaders)):
        reason += f" {_names(stinted)} ran out of steps sooner. Set the most steps, to give all the same budget."
    return RaceOutcome([each.place for each in winners], [each.place for each in leaders], reason)


def _seeks_roots(experiment: Mapping[str, Any], problem: Problem) -> bool:
    """More equations than unknowns are judged as a fit is, by the sum of squares."""
    return seeks_zero(experiment) and not isinstance(problem, Optimization)


def _stinted(field: list[Entrant], leaders: list[Entrant]) -> list[Entrant]:
    """Those that their own default budget stopped before the leaders had ended, in steps and in calls."""
    return [
        each
        for each in field
        if each.result.ending.status is Status.BUDGET
        and len(each.result.steps) == each.result.method.max_steps
        and "max_steps" not in each.result.experiment
        and leaders
        and all(len(each.result.steps) < len(other.result.steps) and each.calls < other.calls for other in leaders)
    ]


def _score(result: Result) -> float:
    if _seeks_roots(result.experiment, result.problem) or "vary" in result.experiment:
        found = result.problem.answer(result.steps, result.ending)
        if "vary" in result.experiment:
            return -len(found.get("special_points", ()))
        is_one = result.ending.status is Status.CONVERGED and "x" in found and "mixture" not in result.experiment
        return -max(len(found.get("roots") or found.get("solutions", ())), int(is_one))
    return float(min(best_so_far(result), default=math.inf))


def _by_findings(field: list[Entrant]) -> tuple[list[Entrant], list[Entrant], str]:
    """For equations, where any root is as good as another, and more of them are better."""
    if not (finished := [each for each in field if each.has_finished]):
        return [], [], "Nobody wins: no method converged."
    most = min(each.score for each in finished)
    level, behind = ([each for each in finished if (each.score == most) == side] for side in (True, False))
    noun = "special point" if "vary" in field[0].result.experiment else "solution"
    if len(level) == 1 and behind:
        second = min(behind, key=lambda each: each.score)
        found = f"{counted(int(-most), noun)}, against {int(-second.score)} for {second.name}"
        return level, level, f"{level[0].name} wins: it found {found}."
    if len(level) == 1:
        return level, level, f"{level[0].name} wins: it alone converged."
    return _by_cost(level, f"found {counted(int(-most), noun)}" if behind else "converged")


def _by_answer(field: list[Entrant]) -> tuple[list[Entrant], list[Entrant], str]:
    """A no settles the question as well as a yes does."""
    if not (level := [each for each in field if each.result.ending.status in ANSWERS]):
        return [], [], "Nobody wins: no method settled the question."
    feat = f"showed that the answer is {ANSWERS[level[0].result.ending.status]}"
    return (level, level, f"{level[0].name} wins: it alone {feat}.") if len(level) == 1 else _by_cost(level, feat)


def _by_value(race: Race, field: list[Entrant]) -> tuple[list[Entrant], list[Entrant], str]:
    say, (first, *others) = race.problem.voice, sorted(field, key=lambda each: each.score)
    if first.score == math.inf:
        return [], [], "Nobody wins: no method found a feasible point with a value."
    margin = max(1e-12 * abs(first.score), *(_margin(each.result) for each in field))
    level = [each for each in field if each.score <= first.score + margin]
    finished, best = [each for each in level if each.has_finished], say.value(first.score, 7)
    if not any(each.has_finished for each in field):
        winners, leaders = [], level
        reason = f"Nobody wins: no method converged. {_names(level)} came closest, with {best}."
    elif not finished:
        winners = leaders = level
        rival = next(each for each in others if each.has_finished)
        best, worse = say.values(first.score, rival.score)
        reason = (
            f"{_win(level)} the {say['lowest']} value, {best}, without converging. {rival.name} stopped at {worse}."
        )
    elif len(level) == 1:
        winners = leaders = level
        best, worse = numbers_apart(say.sense * first.score, say.sense * others[0].score)
        against = f", against {worse} for {others[0].name}" if others[0].score < math.inf else ""
        reason = f"{first.name} wins: it converged, with the {say['lowest']} value, {best}{against}."
    elif len(finished) == 1:
        winners = leaders = finished
        reason = f"{finished[0].name} wins: of the methods that reached {best}, it alone converged."
    else:
        winners, leaders, reason = _by_cost(finished, f"converged to {best}, within {number(margin, 2)}")
        if (provers := [each for each in finished if each.has_proof]) and not any(each.has_proof for each in winners):
            reason += f" But only {_names(provers)} proved that no point is better."
    optimum = stated_optimum(race.experiment, race.problem, first.score)
    if optimum and first.score - optimum.value > margin + optimum.within:
        reason += f" That value is still {number(first.score - optimum.value, 2)} from the known optimum."
    return winners, leaders, reason


def _margin(result: Result) -> float:
    """Values that are this close are equally good, for all that the method was asked."""
    if result.method.tolerance_on == "value":
        return result.tolerance
    return USUAL_MARGIN * result.problem.scale.shrinkage("value")


def _by_cost(level: list[Entrant], feat: str) -> tuple[list[Entrant], list[Entrant], str]:
    fewest = min(each.calls for each in level)
    winners, dearer = ([each for each in level if (each.calls == fewest) == side] for side in (True, False))
    reason = f"{_win(winners)} the fewest oracle calls, {fewest:,}, of the {len(level)} methods that {feat}."
    if dearer:
        second = min(dearer, key=lambda each: each.calls)
        reason += f" {second.name} needed {second.calls:,}."
    quickest = min(level, key=lambda each: len(each.result.steps))
    if len(quickest.result.steps) < min(len(each.result.steps) for each in winners):
        reason += f" {quickest.name} took fewer steps, but dearer ones."
    return winners, winners, reason


def _win(winners: Sequence[Entrant]) -> str:
    return f"{_names(winners)} {'wins' if len(winners) == 1 else 'tie'}, with"


def _names(entrants: Sequence[Entrant]) -> str:
    *others, last = (each.name for each in entrants)
    comma = "; " if any("," in name for name in others) else ", "
    return f"{comma.join(others)} and {last}" if others else last
