"""Messages as a page words them. The API names methods and settings by their keys; a page shows titles and labels."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from solvers.compare.entries import names_of
from solvers.compare.race import Race, Runner
from solvers.core.options import Choice
from solvers.registry import METHODS, method_named

LABELS = {
    "tolerance": "Tolerance",
    "max_steps": "Most steps",
    "seed": "Seed",
    "mast": "Height of the masts",
    "optimum": "Known optimum",
    "goal": "Stop at",
    "prices": "First prices",
    "highest_price": "Highest price",
}
QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*"|“[^”]*”)"""  # the user's own text
SENTENCE = r"(?:^|(?<=[.:] ))"
WORDS = re.compile(
    rf"""(?P<example>, such as "box": [^.]*)|{QUOTED}"""
    r"|(?P<options>\b[Tt]he options? [a-z_]+(?: and [a-z_]+(?= do ))?)"
    rf"|{SENTENCE}(?P<key>{'|'.join(LABELS)})(?= must )"
    rf"|(?P<method>{SENTENCE}[a-z]+(?= (?!must ))(?! is in )|(?<![\w-])(?<!'s )[a-z]+(?:-[a-z0-9]+)+)"
)


def title_of(method: str) -> str:
    return METHODS[method].title if method in METHODS else method


def titled(message: str, *methods: str | None) -> str:
    """`methods` are those whose options it may speak of."""
    options = {
        each.name: each.label
        for name in methods[::-1]
        if isinstance(name, str) and name in METHODS
        for each in METHODS[name].options
    }

    def said(found: re.Match[str]) -> str:
        if found["options"] and (words := found[0].split())[2] in options:
            return " ".join(f"“{options[word]}”" if word in options else word for word in words[2:])
        if found["method"] in METHODS:
            return METHODS[found[0]].title
        return "" if found["example"] else f"“{LABELS[found[0]]}”" if found["key"] else found[0]

    return WORDS.sub(said, message)


def titles_of(entries: Sequence[Mapping[str, Any]]) -> list[str]:
    """Each method's title, and the settings that set it apart from a twin."""
    titles = []
    for entry, name in zip(entries, names_of(list(map(dict, entries))), strict=True):
        method = method_named(entry["method"])
        settings = name.removeprefix(method.name)
        for option in method.options:
            for key, text in option.choices.items() if isinstance(option, Choice) else ():
                settings = re.sub(rf", {option.name} {re.escape(key)}(?=,| \(|$)", f", {text}", settings)
        for key, label in (LABELS | {option.name: option.label for option in method.options}).items():
            settings = settings.replace(f", {key} ", f", {label} ")
        titles.append(method.title + settings)
    return titles


def with_titles(race: Race) -> Race:
    runners = []
    for runner, title in zip(race.runners, titles_of(race.entries), strict=True):
        if run := runner.run:
            ending = replace(run.result.ending, message=titled(run.result.ending.message, runner.method))
            run = run._replace(result=replace(run.result, ending=ending))
        runners.append(Runner(title, runner.method, run, titled(runner.refusal, runner.method)))
    return replace(race, runners=runners)
