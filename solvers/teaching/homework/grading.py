"""A class's files of answers, marked against a lesson's key."""

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from solvers.common.errors import InputError
from solvers.teaching.homework.answers import Answers, Given, read_answers
from solvers.teaching.homework.handout import has_key, without_key
from solvers.teaching.homework.keys import Key, key_of, worked_out
from solvers.teaching.lesson import Lesson
from solvers.teaching.questions import is_marked, question_of
from solvers.teaching.variants import plain_name, slides_in, variant_for, variants_of

LONGEST_FORMULA = 80  # characters, in an answer that the student's page could not read as numbers

File = tuple[str, bytes | InputError]  # its name, and its content or why it could not be read


def grade_files(lesson: Lesson, files: Iterable[File]) -> dict[str, Any]:
    """The keys are `students`, by name; `questions`, with the most missed first; and `skipped`."""
    _check_gradable(lesson)
    latest, skipped = _latest_of_each(files, lesson)
    variants, keys = variants_of(lesson), dict[int, dict[int, Key]]()
    students = []
    for _, (file, answers) in sorted(latest.items()):
        own = variant_for(answers.name, len(variants))
        if own not in keys:
            keys[own] = _keys(lesson, own)
        marks = {
            place: _mark(question, keys[own].get(place), answers.by_slide.get(place))
            for place, question in _questions(lesson).items()
        }
        students.append(
            {
                "name": printable(answers.name),
                "variant": own + 1,
                "score": sum(mark["right"] is True for mark in marks.values()),
                "out_of": sum(mark["right"] is not None for mark in marks.values()),
                "answers": [{"slide": place, **mark} for place, mark in marks.items()],
                "file": file,
                "note": _note(answers, own + 1, marks),
            }
        )
    return {
        "lesson": lesson["lesson"],
        "students": students,
        "questions": _missed(lesson, students),
        "skipped": skipped,
    }


def _note(answers: Answers, variant: int, marks: Mapping[int, Mapping[str, Any]]) -> str:
    is_moved = answers.variant not in (None, variant)
    notes = [f"The file says variant {answers.variant}, but the name gives {variant}."] * is_moved
    notes += [
        f"Slide {place} was answered in another wording, and is marked by this key." for place in answers.reworded
    ]
    others = (place for place, mark in marks.items() if mark.get("is_other"))
    return " ".join(notes + [f"Slide {place} is right by another choice at a tie or a kink." for place in others])


def printable(text: str) -> str:
    """On one line, and with nothing that a terminal would obey."""
    return "".join(each if each.isprintable() or each in "\u200c\u200d" else "�" for each in " ".join(text.split()))


def _check_gradable(lesson: Lesson) -> None:
    if not lesson.get("homework"):
        raise InputError('This lesson is not homework. Switch on Homework in its editor, or add "homework": true.')
    if missing := without_key(lesson):
        if not has_key(lesson):
            raise InputError("This lesson has no key, so it may be the handout. Grade with the one that Save gave.")
        raise InputError(f"Slide {missing[0]}: the question has no answer to grade by.")


def _questions(lesson: Lesson) -> dict[int, dict[str, Any]]:
    return {place: each for place, each in enumerate(map(question_of, lesson["slides"]), start=1) if each}


def _latest_of_each(
    files: Iterable[File], lesson: Lesson
) -> tuple[dict[str, tuple[str, Answers]], list[dict[str, str]]]:
    read, skipped = [], []
    for file, content in files:
        try:
            if isinstance(content, InputError):
                raise content
            read.append((printable(file), read_answers(content, lesson)))
        except InputError as error:
            skipped.append({"file": printable(file), "reason": printable(str(error))})
    latest: dict[str, tuple[str, Answers]] = {}
    for file, answers in sorted(read, key=lambda each: each[1].saved, reverse=True):
        if (name := plain_name(answers.name)) in latest:
            reason = f"{latest[name][0]} is also from {printable(answers.name)}, and is no older. That one is graded."
            skipped.append({"file": file, "reason": reason})
        else:
            latest[name] = file, answers
    return latest, skipped


def _keys(lesson: Lesson, number: int) -> dict[int, Key]:
    keys, variant = {}, variants_of(lesson)[number]
    for place, slide in enumerate(slides_in(lesson, variant), start=1):
        try:
            if "expects" in question_of(slide):
                keys[place] = key_of(slide, variant)
        except InputError as error:
            raise InputError(f"Slide {place}, variant {number + 1}: {error}") from None
    return keys


def _mark(question: Mapping[str, Any], key: Key | None, given: Given | None) -> dict[str, Any]:
    if not is_marked(question):
        return {"given": given, "expected": None, "right": None}
    if key is None:
        return {"given": given, "expected": question["answer"], "right": given == question["answer"]}
    numbers = given if isinstance(given, list) else [given] if isinstance(given, float) else []
    if isinstance(given, str) and len(given) <= LONGEST_FORMULA:
        with suppress(InputError):
            numbers = worked_out(given, {})
    is_right = key.accepts(numbers)
    other = {"is_other": True} if is_right and not key.is_near(numbers, key.numbers) else {}
    return {"given": given, "expected": key.numbers, "right": is_right} | other


def _missed(lesson: Lesson, students: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A blank counts as wrong."""
    rows = []
    for column, (place, question) in enumerate(_questions(lesson).items()):
        wrong = [each["answers"][column]["given"] for each in students if each["answers"][column]["right"] is False]
        chosen = Counter(each for each in wrong if each in range(1, len(question.get("choices", ())) + 1))
        if is_marked(question):
            row = {"slide": place, "ask": question["ask"], "wrong": len(wrong), "blank": wrong.count(None)}
            favourites = [question["choices"][int(choice) - 1] for choice, _ in chosen.most_common(1)]
            rows.append(row | {"commonest_wrong_choice": next(iter(favourites), None)})
    return sorted(rows, key=lambda row: -row["wrong"])
