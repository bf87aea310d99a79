"""The jobs behind lessons, homework and the checking of a student's steps."""

from pages.server.jobs import Playable, playable
from pages.server.pacing import RUN_ENDS, capped
from plots.checking import checked_show
from plots.payload import packed
from plots.prose import Part, not_typeset, parts_of
from solvers.problems.experiment import Experiment
from solvers.teaching.checking.check import check_steps


def checked_steps(experiment: Experiment, points: str) -> Playable:
    """Until there are points, only the start is shown."""
    if not points.strip():
        start = playable(experiment | {"max_steps": 1})
        return Playable(experiment, start.scene, start.latex, [*start.notices, "Paste your points in the sidebar."])
    checked = check_steps(capped(experiment, RUN_ENDS / 2), points, RUN_ENDS)
    return Playable(experiment, packed(checked_show(checked)), checked.result.problem.latex, checked.notices)


def typeset_words(texts: list[str], format: int) -> dict[str, list[Part]]:
    """Of those texts that are more than plain text."""
    return {text: parts for text in texts if (parts := parts_of(text, format)) != [text]}


def shown_as_typed(texts: list[str]) -> list[str]:
    return [formula for text in texts for formula in not_typeset(text)]
