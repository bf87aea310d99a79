import base64
import csv
import gzip
import io
import json
import re
from collections import Counter
from pathlib import Path

import pytest

import minorant
from minorant.command import main
from pages.server import lesson_jobs
from pages.state.shelf import Shelf
from plots.teaching.grades import grades_as_csv, remarks
from plots.teaching.lesson import packed_lesson
from solvers.common.json_text import unsqueeze
from solvers.teaching.homework.grading import grade_files
from solvers.teaching.homework.handout import asked_in, fingerprint, handout
from solvers.teaching.homework.keys import key_of, worked_out
from solvers.teaching.lesson import check_lesson
from solvers.teaching.questions import question_of
from solvers.teaching.shipped import PROBLEM_SETS, shipped_lessons
from solvers.teaching.variants import slides_in, variant_for

RUN = {
    "minimize": "|x| + a|y|",
    "constants": {"a": 1},
    "start": [4, 1],
    "method": "subgradient",
    "options": {"step": 1, "rule": "constant"},
}
QUESTIONS = [
    {"ask": "Where next?", "expects": "point", "answer": {"of": "x", "step": 1}, "why": "SECRET $x$"},
    {"ask": "What is 4 + [[a]]?", "expects": "number", "answer": "4 + a", "within": 0.01},
    {"ask": "Which?", "choices": ["This", "That"], "answer": 2},
    {"ask": "Why?"},
]
SHEET = check_lesson(
    {
        "format": 2,
        "lesson": "Sheet 1",
        "homework": True,
        "variants": "a = 0.75\na = 2.4",
        "slides": [{"experiment": RUN, "step": 0, "question": question} for question in QUESTIONS],
    }
)
RIGHT = [{"1": [3.2, 0.4], "2": 4.75, "3": 2}, {"1": [4 - 5 / 13, 1 / 13], "2": "32/5", "3": 2}]


def file_of(name, answers=None, **changes):
    answers = RIGHT[variant_for(name, 2)] if answers is None else answers
    return json.dumps({"answers_to": fingerprint(SHEET), "name": name, "answers": answers} | changes).encode()


def test_each_student_is_graded_on_their_own_variant():
    names = ["Ada", "Grace", "Emmy", "Sofya", "Maryam"]
    assert {variant_for(name, 2) for name in names} == {0, 1}
    files = [(name, file_of(name)) for name in names]
    files += [("copied", file_of("Copier", RIGHT[1 - variant_for("Copier", 2)])), ("idle", file_of("Idle", {"3": 1}))]
    grades = grade_files(SHEET, files)
    scores = {each["name"]: (each["score"], each["out_of"]) for each in grades["students"]}
    assert scores == dict.fromkeys(names, (3, 3)) | {"Copier": (1, 3), "Idle": (0, 3)}
    missed = [(row["slide"], row["wrong"], row["blank"], row["commonest_wrong_choice"]) for row in grades["questions"]]
    assert missed == [(1, 2, 1, None), (2, 2, 1, None), (3, 1, 0, "This")]


def test_a_name_gives_the_same_variant_however_it_is_typed_and_names_spread_evenly():
    assert (
        variant_for("  JOSÉ   Núñez", 24) == variant_for("jose\u0301 nu\u0301n\u0303ez", 24) == 2
    )  # as in tests/player/homework.test.js
    assert min(Counter(variant_for(f"Student {k}", 8) for k in range(800)).values()) > 70


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "empty"),
        (file_of("Bo")[:-9], "cut short"),
        (b"%PDF-1.4 \xff\xfe", "not UTF-8"),
        (json.dumps(SHEET).encode(), "It is a lesson"),
        (b"[1]", "not a file of answers"),
        (file_of("Bo", answers_to="0", lesson="Sheet 2"), "another lesson.*Sheet 2"),
        (file_of("Bo", format=2), "format 2"),
        (file_of(" "), "name"),
        (file_of("Bo", {"1": [float("nan"), 1]}), "finite"),
        (file_of("Bo", {"1": {"a": 1}}), "must be a number"),
        (file_of("Bo", {"3": True}), "must be a number"),
        (file_of("Bo", {"first": 1}), "slide's number"),
        (b" " * 600_000, "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_and_skipped(content, reason):
    grades = grade_files(SHEET, [("bad.json", content), ("good.json", file_of("Ada"))])
    assert [each["name"] for each in grades["students"]] == ["Ada"]
    ((file, said),) = [tuple(each.values()) for each in grades["skipped"]]
    assert file == "bad.json" and re.search(reason, said)


def test_of_two_files_from_one_student_the_later_counts():
    files = [("new", file_of("ada", saved="2026-02-01")), ("old", file_of("Ada ", {}, saved="2026-01-01"))]
    for order in (files, files[::-1]):
        grades = grade_files(SHEET, order)
        assert ([each["score"] for each in grades["students"]], grades["skipped"][0]["file"]) == ([3], "old")


def test_names_and_words_stay_text():
    names = ["=1+1", "007", "@a", "a;=1", "-2", "\x1b[2Jb", 'Zoë, "Z"']
    grades = grade_files(SHEET, [("=f", file_of(name, {"4": "=A1", "2": -1.5})) for name in names])
    rows = list(csv.DictReader(io.StringIO(grades_as_csv(grades).lstrip("\ufeff"))))
    assert {row["name"] for row in rows} == {"'=1+1", "'007", "'@a", "a;'=1", "'-2", "�[2Jb", 'Zoë, "Z"'}
    assert {(row["slide 4 given"], row["slide 2 given"], row["file"]) for row in rows} == {("'=A1", "-1.5", "'=f")}


def unpacked(text):
    return json.loads(gzip.decompress(base64.b64decode(text)))


def test_no_key_is_handed_out_and_the_address_leads_back_to_it():
    shelf = Shelf()
    shelf.receive(SHEET)
    master, link = shelf.chosen, shelf.parameters()
    picture = {"scene": "", "problem": [], "words": {"SECRET $x$": ["SECRET"]}, "key": {"numbers": [4.75]}}
    for given in (handout(SHEET), unsqueeze(link["l"]), unpacked(packed_lesson(SHEET, [picture] * 8))):
        assert not any(word in json.dumps(given) for word in ("SECRET", '"answer"', "4.75"))
    assert fingerprint(check_lesson(unsqueeze(link["l"]))) == fingerprint(SHEET)
    shelf.follow(link)
    assert (shelf.chosen, len(shelf.own)) == (master, 1)
    with pytest.raises(minorant.InputError, match="handout"):
        grade_files(handout(SHEET), [])


def test_a_question_s_picture_does_not_foretell_the_answer():
    experiment = slides_in(SHEET, {"a": 0.75})[0]["experiment"]
    scene = unpacked(lesson_jobs.held_back_scene(experiment, 0))
    assert (
        "3.2" not in json.dumps(scene["story"]) and "3.2" in minorant.run(experiment).to_dict()["steps"][0]["caption"]
    )
    layers = [layer for panel in scene["panels"] for layer in panel["layers"]]
    assert layers and not any(layer["style"]["tone"] == "next" for layer in layers)


def test_the_fingerprint_is_of_the_question_and_not_its_key():
    def changed(**changes):
        return fingerprint(with_choice(**changes))

    assert changed(answer=1, why="So.", ask=" which") == fingerprint(SHEET) != changed(choices=["That", "This"])


def with_choice(**changes):
    slides = SHEET["slides"]
    return SHEET | {"slides": [*slides[:2], slides[2] | {"question": QUESTIONS[2] | changes}, slides[3]]}


def test_a_reworded_question_is_still_graded_with_a_note():
    files = [(name, file_of(name, asked=asked_in(SHEET), lesson="Sheet 1")) for name in "ABCDEFG"]
    grades = grade_files(with_choice(ask="Which one?", choices=["This", "That one"]) | {"lesson": "Week 1"}, files)
    assert [each["score"] for each in grades["students"]] == [3] * 7
    assert remarks(grades) == ["7 students: Slide 3 was answered in another wording, and is marked by this key."]


def test_other_problems_moved_choices_and_another_sheet_on_the_same_problems_are_not_graded():
    others = [slide | {"question": slide["question"] | {"ask": "And now?"}} for slide in SHEET["slides"]]
    for lesson, asked, reason in (
        (with_choice(choices=["That", "This"]), asked_in(SHEET), "slide 3 with its choices in another order"),
        (with_choice(choices=["This", "That", "None"]), asked_in(SHEET), "other problems"),
        (SHEET | {"variants": [{"a": 1}, {"a": 2}]}, asked_in(SHEET), "other problems"),
        (SHEET | {"lesson": "Sheet 2", "slides": others}, asked_in(SHEET), "other questions"),
        (with_choice(ask="?"), asked_in(SHEET) | {"words": {"3": 1}}, "another lesson"),
    ):
        (skipped,) = grade_files(lesson, [("a", file_of("Ada", asked=asked, lesson="Sheet 1"))])["skipped"]
        assert reason in skipped["reason"]


SAW = {"minimize": "x^2", "box": [[-1, 2]], "method": "piyavskii", "options": {"lipschitz": 4}}
FACE = {"minimize": "x^2 + y^2", "box": [[-2, 2], [-2, 2]], "start": [1, 0], "method": "kelley"}
KINK = RUN | {"constants": {"a": 2}, "start": [4, 0]}
TIPS = [-7 / 16 + (1 - 1 / 64) / 8, 17 / 16 + (1 / 64 - 4) / 8]  # on each side of x₂ = 1/8


@pytest.mark.parametrize(
    ("experiment", "quantity", "step", "right", "wrong"),
    [
        (SAW, "x", 3, [[z] for z in TIPS], [0.3]),
        (SAW, "tip", 2, [[z] for z in TIPS], [0.3]),
        (SAW, "value", 3, [[z**2] for z in TIPS], [0.2]),
        (FACE, "x", 1, [[-2, -2], [-2, 2], [-2, 0.7]], [-1.5, 0.7]),
        (KINK, "x", 1, [[3, 0], [3.2, 0.6], [3.553, -0.894]], [3.72, 0.96]),
        (KINK, "x", 2, [[2, 0], [3.106, 0], [2.2, -0.6]], [1, 1]),
        (KINK, "g", 0, [[1, 0], [1, -0.7]], [1, 2.5]),
        (RUN | {"minimize": None, "maximize": "-|x| - 2|y|", "start": [4, 0]}, "g", 0, [[-1, 0.7]], [1, 0.7]),
    ],
)
def test_any_choice_at_a_tie_or_a_kink_is_marked_right(experiment, quantity, step, right, wrong):
    question = {"ask": "?", "expects": "point", "answer": {"of": quantity, "step": step}}
    slide = {"experiment": {key: each for key, each in experiment.items() if each}, "question": question}
    lesson = check_lesson({"lesson": "Ties", "homework": True, "slides": [slide]})
    files = [("f", file_of(str(k), {"1": x}, answers_to=fingerprint(lesson))) for k, x in enumerate([*right, wrong])]
    students = grade_files(lesson, files)["students"]
    assert [each["score"] for each in students] == [1] * len(right) + [0]
    assert any("another choice" in each["note"] for each in students)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"variants": [{"b": 1}]}, "no slide has that constant"),
        ({"variants": "a = 1\na = 2, b = 1"}, "Variant 2 sets a, b"),
        ({"variants": "a = one"}, "is written as"),
        ({"variants": [{"a": 1}] * 25}, "the limit is 24"),
        ({"homework": "yes"}, "true or false"),
        ({"slides": [{"experiment": RUN, "question": {"ask": "", "expects": "vector"}}]}, "kind of answer"),
        ({"homework": None, "slides": handout(SHEET)["slides"]}, "needs its answer"),
    ],
)
def test_bad_homework_is_refused_with_its_cause(changes, cause):
    with pytest.raises(minorant.InputError, match=cause):
        check_lesson(SHEET | changes)


def test_formulas_of_an_answer_are_parted_at_the_right_commas():
    texts = ["(1, max(a, 3))", "max(a, 3), 1", "(1 + a)/(1 - a)", "(a), (1)"]
    assert [worked_out(text, {"a": 2}) for text in texts] == [[1, 3], [3, 1], [-3], [2, 1]]


def test_the_command_grades_a_folder(tmp_path, capsys):
    (lesson := tmp_path / "lesson.json").write_text(json.dumps(SHEET))
    (folder := tmp_path / "class" / "Ada_12").mkdir(parents=True)
    (folder / "a.json").write_bytes(file_of("Ada", {"3": 2}))
    assert main(["grade", str(lesson), str(folder.parent), "missing.json", "--csv", str(tmp_path / "out.csv")]) == 0
    printed = capsys.readouterr().out
    assert "1 of 3" in printed and "Skipped missing.json" in printed and "Where next?" in printed
    assert "Ada," in (tmp_path / "out.csv").read_text(encoding="utf-8")


def by_hand(a):
    """For each problem set, the answers that its slides take from a run."""
    f, g = (lambda x: abs(x**2 - a) + x / 2), (lambda x: (x - a) ** 2 + abs(x))
    tip = 0.5 + (f(-2) - f(3)) / 16

    def crossing(p, q):
        slopes = [2 * (x - a) + (1 if x > 0 else -1) for x in (p, q)]
        z = (g(q) - g(p) + slopes[0] * p - slopes[1] * q) / (slopes[0] - slopes[1])
        return z, g(p) + slopes[0] * (z - p)

    x2, size = crossing(-2, 4)[0], (1 + a**2) ** 0.5
    third = (5, -2)
    for k in (1, 2, 3):
        third = (third[0] - 2 / k / size, third[1] - 2 / k * a / size * (1 if third[1] > 0 else -1))
    return {
        "lipschitz": [[0.5 + (f(-2) - f(3)) / 14], [(f(-2) + f(tip)) / 2 - 4 * (tip + 2)]],
        "cutting-planes": [
            [crossing(-1, 4)[0]],
            [crossing(-2 if 2 * (x2 - a) + 1 > 0 else 4, x2)[1]],
            [entry * (2 / (a**2 + 4)) ** 0.5 for entry in (a, -2)],
        ],
        "subgradient": [[4 - 2 / size, 1 - 2 * a / size], list(third)],
        "homotopy": [[-2 + (2 + a) / 9], [2 + (a - 4) / 3, 1 - (a - 1) / 6]],
    }


@pytest.mark.parametrize("name", PROBLEM_SETS)
def test_the_keys_of_a_problem_set_agree_with_work_by_hand(name):
    lesson = shipped_lessons()[name]
    for variant in lesson["variants"]:
        slides = [slide for slide in slides_in(lesson, variant) if "expects" in question_of(slide)]
        keys = [(key_of(slide, variant).numbers, slide["question"]["answer"]) for slide in slides]
        expected = by_hand(variant["a"])[name.removesuffix("-problems")]
        assert [numbers for numbers, given in keys if isinstance(given, dict)] == list(map(pytest.approx, expected))


def test_the_homework_in_the_guide_opens_and_has_a_key():
    text = (Path(__file__).parents[2] / "docs" / "homework.md").read_text(encoding="utf-8")
    lesson = check_lesson(json.loads(text.split("```json")[1].split("```")[0]))
    (slide,) = slides_in(lesson, {"a": 3})
    assert key_of(slide, {}).accepts([3.68, 0.05]) and "a = 3" in slide["question"]["ask"]
