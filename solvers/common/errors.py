"""The error that all bad input raises, and help in wording it."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message names the cause, in plain text."""


def nearest_name(name: str, known: Iterable[str]) -> str | None:
    """The known name that a misspelt one most likely stands for."""
    matches = get_close_matches(name.lower(), list(known), n=1, cutoff=0.6)
    return matches[0] if matches else None


def quoted(value: object) -> str:
    """A user's value as a message shows it: cut short, as it may be of any length."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a key, method or option that does not exist."""
    choices = list(known)
    nearest = nearest_name(str(name)[:60], choices)
    if nearest:
        advice = f"Did you mean '{nearest}'?"
    else:
        advice = f"Choose from: {', '.join(choices)}." if choices else "There are none to choose from."
    return InputError(f"Unknown {kind} {quoted(name)}. {advice}")
