"""The versions of one sheet. Each is JSON text, named by its hash; a table is a text of its own, so it is held once."""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Self

MOST_UNDONE = 100
FEWEST_UNDONE = 3  # however large they are
MOST_CHARACTERS = 4_000_000  # of the versions before those
MOST_OTHER_TABS = 8
DAMAGE = (KeyError, IndexError, TypeError, ValueError, AttributeError, RecursionError)


def name_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _sound(texts: Mapping[str, Any]) -> dict[str, str]:
    return {name: text for name, text in texts.items() if isinstance(text, str) and name_of(text) == name}


@dataclass
class History:
    now: str = ""
    past: list[str] = field(default_factory=list)
    future: list[str] = field(default_factory=list)
    elsewhere: dict[str, str] = field(default_factory=dict)  # what other tabs show, which their reload will ask for
    texts: dict[str, str] = field(default_factory=dict)
    _tables_of: dict[str, list[str]] = field(default_factory=dict)  # by version
    _in_use: list[tuple[Any, str]] = field(default_factory=list)  # a table is replaced, never changed, so it is known

    def write(self, values: Mapping[str, Any]) -> bool:
        """Returns whether this is a new version."""
        known, self._in_use = self._in_use, []

        def without_tables(value: Any, key: str = "") -> Any:
            if key == "data" and isinstance(value, dict):
                name = next((name for table, name in known if table is value), None) or self._hold(value)
                self._in_use.append((value, name))
                return {"table": name}
            if isinstance(value, dict):
                return {key: without_tables(each, key) for key, each in value.items()}
            return list(map(without_tables, value)) if isinstance(value, list) else value

        content = without_tables(values)
        if (version := self._hold([[name for _, name in self._in_use], content])) == self.now:
            return False
        self.past += filter(None, [self.now])
        self.now, self.future = version, []
        self._forget_the_oldest()
        return True

    def read(self, version: str) -> dict[str, Any]:
        tables = {name: table for table, name in self._in_use}

        def with_tables(value: dict[str, Any]) -> dict[str, Any]:
            if isinstance(value.get("data"), dict):
                if (name := value["data"]["table"]) not in tables:
                    tables[name] = json.loads(self.texts[name])
                    self._in_use.append((tables[name], name))
                value["data"] = tables[name]
            return value

        return json.loads(self.texts[version], object_hook=with_tables)[1]

    def turn(self, back: bool) -> None:
        """Undo, or redo."""
        source, target = (self.past, self.future) if back else (self.future, self.past)
        if source:
            target.append(self.now)
            self.now = source.pop()

    def forget(self, version: str) -> None:
        """Undo will pass over the last time that this version was left."""
        if version in self.past:
            del self.past[-1 - self.past[::-1].index(version)]
        if self.past[-1:] == [self.now]:
            self.past.pop()

    def note(self, tab: str, theirs: "History") -> None:
        """Hold on to the version that another tab shows."""
        self.elsewhere.pop(tab, None)
        self.elsewhere = dict([*self.elsewhere.items(), (tab, theirs.now)][-MOST_OTHER_TABS:])
        self.texts |= {name: theirs.texts[name] for name in theirs._needs(theirs.now)}

    @property
    def versions(self) -> list[str]:
        return [self.now, *self.elsewhere.values(), *self.future, *self.past]

    def record(self) -> dict[str, Any]:
        """As the browser keeps it, beside the texts."""
        return {"now": self.now, "past": self.past, "future": self.future, "elsewhere": self.elsewhere}

    @classmethod
    def of(cls, record: Mapping[str, Any], texts: Mapping[str, str]) -> Self:
        """From the browser. What is damaged raises one of DAMAGE."""
        sound = _sound(texts)
        history = cls(record["now"], list(record["past"]), list(record["future"]), dict(record["elsewhere"]), sound)
        history._drop_unused()
        return history

    @classmethod
    def salvaged(cls, kept: Any) -> Self:
        """The versions that are still whole, up to the present one. With none, an empty sheet."""
        history = cls()
        with suppress(*DAMAGE):
            history.texts = _sound(kept["texts"])
            for version in [*kept["record"]["past"], kept["record"]["now"]]:
                with suppress(*DAMAGE):
                    history.read(version)
                    history.past.append(version)
        history.now = history.past.pop() if history.past else history._hold([[], {}])
        history._drop_unused()
        return history

    def _hold(self, value: object) -> str:
        text = json.dumps(value, separators=(",", ":"))
        self.texts[name := name_of(text)] = text
        return name

    def _needs(self, version: str) -> list[str]:
        if version not in self._tables_of:
            self._tables_of[version] = json.loads(self.texts[version])[0]
        return [version, *self._tables_of[version]]

    def _forget_the_oldest(self) -> None:
        counted, room = set(self._needs(self.now)), MOST_CHARACTERS
        for count, version in enumerate(reversed(self.past)):
            room -= sum(len(self.texts[name]) for name in set(self._needs(version)) - counted)
            counted.update(self._needs(version))
            if count >= MOST_UNDONE or (count >= FEWEST_UNDONE and room < 0):
                del self.past[:-count]
                break
        for tab, version in list(self.elsewhere.items())[:-FEWEST_UNDONE]:  # most of them were closed long ago
            if sum(len(self.texts[name]) for name in self._needs(version)) > MOST_CHARACTERS / MOST_OTHER_TABS:
                del self.elsewhere[tab]
        self._drop_unused()

    def _drop_unused(self) -> None:
        self.texts = {name: self.texts[name] for version in self.versions for name in self._needs(version)}
        self._tables_of = {version: self._tables_of[version] for version in self.versions}
