"""The `minorant` command."""

import argparse
import io
import json
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import minorant
from minorant.printing import aligned, report_of, standings
from minorant.saving import write
from minorant.saving_options import add_saving, files_asked, save_files
from pages.server.pool.dispatch import POOL
from pages.server.reading_jobs import points_text
from plots.delivery.standalone import still_page
from plots.delivery.table import rows_as_csv, steps_as_csv
from plots.teaching.checking import checked_show
from plots.teaching.grades import grades_as_csv
from solvers.common.garbage import without_collections
from solvers.common.json_text import read_json
from solvers.compare.saved import check_saved
from solvers.problems.storage import MOST_BYTES, content_of, read_experiment
from solvers.teaching.checking.check import check_steps

BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> int:
    asked = _parser().parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack − or ‖
    try:
        asked.action(asked)
    except minorant.InputError as error:
        print(f"minorant: {error}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:  # whoever was reading has seen enough
        sys.stdout = io.StringIO()
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="minorant", description="With no command, serve the app and open a browser.")
    parser.add_argument("--port", type=int, metavar="N", help="default: 8501, or the next that is free")
    parser.add_argument("--address", default="127.0.0.1", metavar="A", help="default: this machine only")
    parser.add_argument("--prefix", default="", metavar="PATH", help="serve under this path, as behind a proxy")
    parser.add_argument("--headless", action="store_true", help="do not open a browser")
    parser.set_defaults(action=_serve)
    commands = parser.add_subparsers(title="commands")
    run = commands.add_parser("run", help="run a saved experiment")
    compare = commands.add_parser("compare", help="race up to six methods on a saved experiment")
    for command, action, table in ((run, _run, "steps"), (compare, _compare, "results")):
        command.add_argument("file", metavar="FILE", help="the experiment, as JSON; - is standard input")
        command.add_argument("--json", action="store_true", help="print the whole result as JSON")
        command.add_argument("--html", type=Path, metavar="OUT", help="save a page that plays it")
        command.add_argument("--csv", type=Path, metavar="OUT", help=f"save the {table} as a table")
        command.add_argument("--c", dest="csv", type=Path, help=argparse.SUPPRESS)  # a released abbreviation
        add_saving(command, is_race=command is compare)
        command.set_defaults(action=action)
    run.add_argument("--clusters", type=Path, metavar="OUT", help="save the data, with each row's cluster")
    example = '{"method": "subgradient", "options": {"rule": "geometric"}}'
    named = f"a name, or JSON such as '{example}'; a saved race needs none"
    # With nargs="*", methods that follow a flag would be refused.
    compare.add_argument("methods", nargs="+", default=[], metavar="METHOD", help=named).required = False
    check = commands.add_parser("check", help="find the first wrong one among a student's steps")
    check.add_argument("file", metavar="FILE", help="the experiment, as JSON")
    check.add_argument("points", metavar="POINTS", help="a file of points, from the start on; - is standard input")
    check.add_argument("--json", action="store_true", help="print the verdict as JSON")
    check.add_argument("--html", type=Path, metavar="OUT", help="save a page that shows it")
    check.set_defaults(action=_check)
    grade = commands.add_parser("grade", help="grade a class's answers to a lesson")
    grade.add_argument("lesson", metavar="LESSON", help="its file, with the key; or the name of a shipped one")
    grade.add_argument("files", nargs="+", metavar="ANSWERS", help="the students' files, or folders of them")
    grade.add_argument("--json", action="store_true", help="print the grades as JSON")
    grade.add_argument("--csv", type=Path, metavar="OUT", help="save the grades as a table")
    grade.set_defaults(action=_grade)
    commands.add_parser("methods", help="list the methods").set_defaults(action=_list_methods)
    return parser


def _serve(asked: argparse.Namespace) -> None:
    POOL.start()  # the first worker gets ready while the server does
    with without_collections():
        from pages.launch import serve  # Streamlit is slow to import, and the other commands do without it

    serve(asked.address, asked.port, asked.prefix, open_browser=not asked.headless)


def _list_methods(asked: argparse.Namespace) -> None:
    print(aligned([(method.name, method.family, method.title) for method in minorant.methods()]))


def _experiment(file: str) -> Mapping[str, Any]:
    if file == "-":
        return read_experiment(sys.stdin.buffer.read(MOST_BYTES + 1), Path(), check_saved)
    return minorant.load(file)


def _run(asked: argparse.Namespace) -> None:
    files = files_asked(asked)
    run = minorant.run(_experiment(asked.file))
    result = run.to_dict()
    if asked.html:
        _save(asked.html, run.to_html())
    if asked.csv:
        _save(asked.csv, steps_as_csv(result))
    if asked.clusters:
        _save(asked.clusters, run.to_clustered_csv())
    save_files(run, files)
    print(json.dumps(result, allow_nan=False) if asked.json else run.to_text())


def _compare(asked: argparse.Namespace) -> None:
    methods = [
        read_json(os.fsencode(text), "method", MOST_BYTES) if text.lstrip().startswith("{") else text
        for text in asked.methods
    ]
    files = files_asked(asked)
    race = minorant.compare(_experiment(asked.file), methods or None)
    result = race.to_dict()
    if asked.html:
        _save(asked.html, race.to_html())
    if asked.csv:
        _save(asked.csv, rows_as_csv(result["table"]))
    save_files(race, files)
    print(json.dumps(result, allow_nan=False) if asked.json else standings(result["table"], result["outcome"]))


def _check(asked: argparse.Namespace) -> None:
    is_piped = asked.points == "-"
    content = sys.stdin.buffer.read(MOST_BYTES) if is_piped else content_of(Path(asked.points), MOST_BYTES)
    checked = check_steps(_experiment(asked.file), points_text(content))
    if asked.html:
        _save(asked.html, still_page(checked_show(checked)))
    print(json.dumps(checked.to_dict()) if asked.json else "\n".join([*checked.notices, checked.message]))


def _grade(asked: argparse.Namespace) -> None:
    grades = minorant.grade(asked.lesson, asked.files)
    if asked.csv:
        _save(asked.csv, grades_as_csv(grades))
    print(json.dumps(grades) if asked.json else report_of(grades))


def _save(path: Path, text: str) -> None:
    write(path, text.encode())
