"""Feeds random input to every reader, and on to the run, its captions and its scene.

Anything but an InputError or a finished run is a fault. This prints each kind of fault once, with a small case:

    uv run python -m tests.hall.fuzzing [--seconds 60] [--seed 0] [--method NAME] [KIND ...]
"""

import argparse
import json
import time
import traceback
import warnings
from collections import Counter
from contextlib import suppress
from itertools import count
from pathlib import Path
from random import Random

from pages.server import jobs
from pages.server.pool.stopwatch import Overtime, Stopwatch
from plots.delivery.payload import packed
from plots.delivery.table import steps_as_csv
from plots.pictures import scene_of
from plots.teaching.lesson import packed_lesson
from solvers.common.errors import InputError
from solvers.common.json_text import read_json, squeeze
from solvers.compare.entries import check_entries
from solvers.driver import run_experiment
from solvers.formula import parse_constraint, parse_equation, parse_formula
from solvers.problems.experiment import check_experiment
from solvers.problems.storage import MOST_BYTES, from_token
from solvers.teaching.lesson import check_lesson
from tests.hall import inventions as invent

ROOT = Path(__file__).parents[2]
PATIENCE = 5  # seconds, for a case whose run is allowed half of one


def try_formula(text):
    for parse in (parse_equation, parse_constraint):
        with suppress(InputError):
            parse(text)
    names = parse_formula(text).names or ("x",)
    experiment = {"minimize": text, "variables": list(names), "box": [[-2, 3]] * len(names), "max_steps": 2}
    jobs.typeset_problem(check_experiment(experiment))
    try_experiment(experiment)


def try_experiment(given):
    result = run_experiment(given)
    json.dumps(plain := result.to_dict(), allow_nan=False)
    steps_as_csv(plain)
    packed(scene_of(result))


def try_link(token):
    try_experiment(jobs.capped(from_token(token), 0.5))


def try_file(text):
    try_experiment(jobs.capped(check_experiment(read_json(text.encode(), "file", MOST_BYTES)), 0.5))


def try_race(case):
    jobs.playable(check_experiment(case["experiment"]), jobs.RaceView(check_entries(case["entries"]), *case["view"]))


def try_sweep(case):
    sweep, _ = jobs.planned_sweep(check_experiment(case["experiment"]), case["plan"])
    jobs.sweep_scene(sweep, [jobs.outcome(sweep.experiment_at(each), 0.1) for each in sweep.settings[:9]])


def try_game(case):
    experiment = check_experiment(case["experiment"])
    size = len(experiment.get("start", experiment.get("box", "x")))
    jobs.game_scene(experiment, [[x] * size for x in case["picks"]] if "variables" in experiment else [], 3)


def try_lesson(given):
    lesson, pictures = check_lesson(given), []
    for slide in lesson["slides"]:
        scene = jobs.playable(slide["experiment"], jobs.RaceView(slide["race"]) if "race" in slide else None).scene
        pictures.append({"scene": scene, "problem": jobs.typeset_problem(slide["experiment"])})
    packed_lesson(lesson, pictures)


def case_of(kind, random, method=None):
    def sometimes(spoil, value, share=0.3):
        return spoil(random, value) if random.random() < share else value

    made = invent.experiment(random, method)
    view = [random.choice(["steps", "calls"]), random.choice(["overlaid", "side-by-side"])]
    return {
        "formula": lambda: sometimes(invent.mangled, invent.formula(random, depth=random.randint(1, 3)), 0.8),
        "experiment": lambda: made,
        "link": lambda: sometimes(invent.mangled, squeeze(invent.broken(random, made)), 0.2),
        "file": lambda: sometimes(invent.mangled, json.dumps(invent.broken(random, made))),
        "race": lambda: {
            "experiment": made,
            "entries": sometimes(invent.broken, invent.entries(random, made)),
            "view": view,
        },
        "sweep": lambda: {"experiment": made, "plan": sometimes(invent.broken, invent.sweep(random, made))},
        "game": lambda: {"experiment": made, "picks": random.choices(invent.SIZES[:10], k=random.randint(0, 3))},
        "lesson": lambda: sometimes(invent.broken, invent.lesson(random), 0.7),
    }[kind]()


TRIALS = {name.removeprefix("try_"): trial for name, trial in dict(globals()).items() if name.startswith("try_")}


def verdict(kind, case):
    """ "ran", "refused", or the fault and the last line of the project that it passed."""
    try:
        with warnings.catch_warnings(), Stopwatch().until(PATIENCE):
            warnings.simplefilter("error", RuntimeWarning)
            TRIALS[kind](case)
    except InputError as error:
        return "refused" if str(error).strip() else "an InputError without a message"
    except (Exception, Overtime) as error:
        own = [ROOT / name for name in ("pages", "plots", "solvers", "tests")]
        frames = traceback.extract_tb(error.__traceback__)
        lines = [
            f"{Path(frame.filename).relative_to(ROOT).as_posix()}:{frame.lineno}"
            for frame in frames
            if any(map(Path(frame.filename).is_relative_to, own)) and frame.name != "interrupt"
        ]
        return f"{type(error).__name__} at {' < '.join(lines[:-4:-1])}\n    {str(error)[:200]}"
    return "ran"


def smaller(case):
    if isinstance(case, dict):
        for key, part in case.items():
            if key not in ("method", "max_seconds", "max_steps", "experiment", "view", "entries", "plan", "picks"):
                yield {other: kept for other, kept in case.items() if other != key}
            yield from (case | {key: each} for each in smaller(part))


def shrunk(kind, case, fault):
    while not fault.startswith("Overtime"):
        if (less := next((each for each in smaller(case) if verdict(kind, each) == fault), None)) is None:
            break
        case = less
    return case


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(TRIALS))
    parser.add_argument("--seconds", type=float, default=60, help="of processor time")
    parser.add_argument("--seed", type=int, default=0, help="the first")
    parser.add_argument("--method")
    asked, tally = parser.parse_args(), Counter()
    kinds, end = asked.kinds or list(TRIALS), time.process_time() + asked.seconds
    for seed in count(asked.seed):
        if time.process_time() > end:
            break
        kind = kinds[seed % len(kinds)]
        found = verdict(kind, case := case_of(kind, Random(seed), asked.method))
        place = found.split("\n")[0].split(" < ")[0]
        tally[place] += 1
        if found not in ("ran", "refused") and tally[place] == 1:
            print(f"{found}\n    {kind} {seed}: {json.dumps(shrunk(kind, case, found))}", flush=True)
    print(f"{tally.total()} cases:", ", ".join(f"{number} {place}" for place, number in tally.most_common()))


if __name__ == "__main__":
    main()
