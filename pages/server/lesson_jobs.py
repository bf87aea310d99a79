"""The jobs behind lessons, homework and the checking of a student's steps."""

from typing import Any

from pages.server.jobs import Playable
from pages.server.pacing import RUN_ENDS, capped, drawn_run
from pages.server.pool.limits import allowed
from plots.delivery.payload import packed
from plots.pictures import scene_of
from plots.teaching.checking import checked_show
from plots.teaching.lesson import held_back
from plots.teaching.prose import Part, not_typeset, parts_of
from solvers.problems.experiment import Experiment
from solvers.teaching.checking.check import check_steps
from solvers.teaching.homework.grading import grade_files
from solvers.teaching.homework.keys import key_of
from solvers.teaching.lesson import Lesson
from solvers.teaching.variants import Variant

GRADING_SECONDS = 60


def checked_steps(experiment: Experiment, points: str) -> Playable:
    """Until there are points, only the start is shown."""
    if not points.strip():
        scene, start = drawn_run(experiment | {"max_steps": 1}, lambda result: packed(held_back(scene_of(result))))
        return Playable(experiment, scene, start.problem.latex, [*start.notices, "Paste your points in the sidebar."])
    checked = check_steps(capped(experiment, RUN_ENDS / 2), points, RUN_ENDS)
    return Playable(experiment, packed(checked_show(checked)), checked.result.problem.latex, checked.notices)


def typeset_words(texts: list[str], format: int) -> dict[str, list[Part]]:
    """Of those texts that are more than plain text."""
    return {text: parts for text in texts if (parts := parts_of(text, format)) != [text]}


def shown_as_typed(texts: list[str]) -> list[str]:
    return [formula for text in texts for formula in not_typeset(text)]


def held_back_scene(experiment: Experiment, step: int) -> str:
    return drawn_run(experiment | {"max_steps": step + 1}, lambda result: packed(held_back(scene_of(result))))[0]


def key(slide: dict[str, Any], variant: Variant) -> dict[str, Any]:
    found = key_of(slide | {"experiment": capped(slide["experiment"], RUN_ENDS)}, variant)
    return {"numbers": found.numbers, "within": found.within, "others": found.others}


@allowed(GRADING_SECONDS)
def grades(lesson: Lesson, files: list[tuple[str, bytes]]) -> dict[str, Any]:
    return grade_files(lesson, files)
