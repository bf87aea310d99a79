"""Joins ES modules into one script, so that the player takes one request, fits in one page, and needs no build.

It knows `import { a, b } from "./file.js";`, `export` before a declaration, and `export default function`.
"""

import posixpath
import re
from graphlib import TopologicalSorter
from pathlib import Path

IMPORT = re.compile(r'^import (\{ \w+(?:, \w+)* \}) from "(\.[^"]+)";$', re.MULTILINE)
EXPORT = re.compile(r"^export ((?:async )?(?:function\*?|class|const) (\w+))", re.MULTILINE)
DEFAULT = re.compile(r"^export default function \(", re.MULTILINE)
UNKNOWN_FORM = re.compile(r"^(import|export)\b.*", re.MULTILINE)


def link(folder: Path, entry: str) -> str:
    """A plain script, which runs the entry."""
    return f'(() => {{\n"use strict";\n{_joined(folder, entry)}}})();\n'


def link_module(folder: Path, entry: str) -> str:
    """One module with no imports, and with the entry's default export."""
    return f'{_joined(folder, entry)}export default modules["{entry}"].defaultExport;\n'


def _joined(folder: Path, entry: str) -> str:
    """Each module keeps its own scope, and runs after those that it imports. A circle of imports is a `CycleError`."""
    scripts: dict[str, str] = {}
    imports: dict[str, list[str]] = {}
    waiting = [entry]
    while waiting:
        if (name := waiting.pop()) not in scripts:
            scripts[name], imports[name] = _as_script(name, (folder / name).read_text(encoding="utf-8"))
            waiting += imports[name]
    body = "".join(scripts[name] for name in TopologicalSorter(imports).static_order())
    return f"const modules = {{}};\n{body}"


def _as_script(name: str, source: str) -> tuple[str, list[str]]:
    """The module as a statement, and the modules that it imports."""
    imported = []

    def taken(match: re.Match[str]) -> str:
        imported.append(posixpath.normpath(posixpath.join(posixpath.dirname(name), match[2])))
        return f'const {match[1]} = modules["{imported[-1]}"];'

    source = DEFAULT.sub("export function defaultExport(", source)
    exported = ", ".join(match[2] for match in EXPORT.finditer(source))
    body = EXPORT.sub(r"\1", IMPORT.sub(taken, source))
    if unknown := UNKNOWN_FORM.search(body):
        raise ValueError(f"{name}: the linker does not know the form of `{unknown[0]}`")
    return f'modules["{name}"] = (() => {{\n{body}return {{ {exported} }};\n}})();\n', imported
