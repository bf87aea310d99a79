"""One page's part of the visitor's work."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, ClassVar


@dataclass
class Sheet:
    """Each field is kept by the browser and restored by Undo, so it must hold JSON, or a dataclass that does.

    A field declared with `compare=False` is left out: it is for what can be worked out again.
    """

    LINK_KEYS: ClassVar[tuple[str, ...]] = ()  # of the address
    IS_ONE_FOR_ALL_TABS: ClassVar[bool] = False  # does it follow another tab's changes even while it is on show?

    def parameters(self) -> dict[str, str]:
        """The address. It raises InputError if there can be none."""
        return {}

    def follow(self, parameters: Mapping[str, str]) -> str | None:
        """Open a link; or else return the page whose link it is."""
        return None

    def tidy(self) -> None:
        """Called after each change, and part of it."""

    def bookmark(self) -> str | None:
        """What Back comes back to, by `revisit`. With None, it is the whole sheet as it is now."""
        return None

    def revisit(self, bookmark: str) -> bool:
        return False


def saved(record: Any) -> dict[str, Any]:
    values = {each.name: getattr(record, each.name) for each in fields(record) if each.compare}
    return {name: saved(value) if is_dataclass(value) else value for name, value in values.items()}


def restore(record: Any, values: Mapping[str, Any]) -> None:
    """In place, since the fields on the screen still refer to the record and to its lists."""
    for name in saved(record).keys() & values.keys():
        if is_dataclass(present := getattr(record, name)):
            restore(present, values[name])
        elif isinstance(present, list):
            present[:] = values[name]
        else:
            setattr(record, name, values[name])
