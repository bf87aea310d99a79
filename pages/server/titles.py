"""Messages as a page words them. The API names methods and settings by their keys; a page shows titles and labels."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from solvers.compare.entries import differences, numbered, said
from solvers.compare.race import Race, Runner
from solvers.core.options import Choice, Flag, Option, settle
from solvers.registry import METHODS, method_named, namesakes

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
SETTINGS = {"start": "from {}", "tolerance": "tolerance {}", "max_steps": "at most {} steps", "seed": "seed {}"}
SYMBOL = re.compile(r"(?:^|(?<!First)(?<! of) )([A-Za-zα-ω])$")  # with which a label ends
PROPER_NAME = re.compile(r"[\w-]+('s|–|,? (and )?[A-Z][a-z])|.[A-Z]|[Α-Ω]|(Newton|Goldstein|Polyak|Wolfe)\b")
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
        for method in namesakes(name)[::-1]
        for each in method.options
    }

    def worded(found: re.Match[str]) -> str:
        if found["options"] and (words := found[0].split())[2] in options:
            return " ".join(f"“{options[word]}”" if word in options else word for word in words[2:])
        if found["method"] in METHODS:
            return METHODS[found[0]].title
        return "" if found["example"] else f"“{LABELS[found[0]]}”" if found["key"] else found[0]

    return WORDS.sub(worded, message)


def titles_of(entries: Sequence[Mapping[str, Any]], kind: type | None = None) -> list[str]:
    """Each method's title, and in brackets the settings that set it apart from a twin."""
    titles = []
    for entry, (name, settings) in zip(entries, variants_of(entries, kind), strict=True):
        title = name or method_named(entry["method"], kind).title
        titles.append(f"{title} ({', '.join(settings)})".replace(") (", ", ", 1) if settings else title)
    return numbered(titles)


def variants_of(entries: Sequence[Mapping[str, Any]], kind: type | None = None) -> list[tuple[str, list[str]]]:
    """For each entry: the name that it goes by, if not its method's title; and its settings as one would say them."""
    variants, listed = [], list(map(dict, entries))
    for entry in listed:
        options = {option.name: option for option in method_named(entry["method"], kind).options}
        settled = settle(list(options.values()), entry.get("options", {}))
        names = {
            key: each.titles[settled[key]] for key, each in options.items() if isinstance(each, Flag) and each.titles
        }
        settings = [
            _setting(options[key], value) if key in options else SETTINGS[key].format(said(value))
            for key, value in differences(entry, listed, kind).items()
            if key not in names
        ]
        variants.append((" ".join(names.values()), list(filter(None, settings))))
    return variants


def _setting(option: Option, value: Any) -> str:
    label = _within_a_sentence(option.label)
    if isinstance(option, Flag):
        return (option.words or (f"without {label}", f"with {label}"))[value]
    if isinstance(option, Choice):
        words = _within_a_sentence(option.choices[value].removeprefix(f"{value}: ").partition(": ")[0])
        return f"{words} {label}" if " " not in words and words.islower() else words  # "deep" says too little
    if symbol := SYMBOL.search(option.label):
        return f"{symbol[1]} = {said(value)}"
    return f"{label} {said(value)}"


def _within_a_sentence(words: str) -> str:
    return words if PROPER_NAME.match(words) else words[:1].lower() + words[1:]


def with_titles(race: Race) -> Race:
    runners = []
    for runner, title in zip(race.runners, titles_of(race.entries, type(race.problem)), strict=True):
        if run := runner.run:
            ending = replace(run.result.ending, message=titled(run.result.ending.message, runner.method))
            run = run._replace(result=replace(run.result, ending=ending))
        runners.append(Runner(title, runner.method, run, titled(runner.refusal, runner.method)))
    return replace(race, runners=runners)
