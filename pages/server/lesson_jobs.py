"""The jobs behind the page of lessons."""

from plots.prose import Part, not_typeset, parts_of


def typeset_words(texts: list[str], format: int) -> dict[str, list[Part]]:
    """Of those texts that are more than plain text."""
    return {text: parts for text in texts if (parts := parts_of(text, format)) != [text]}


def shown_as_typed(texts: list[str]) -> list[str]:
    return [formula for text in texts for formula in not_typeset(text)]
