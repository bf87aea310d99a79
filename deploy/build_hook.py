"""Builds the wheel with one importable name: `solvers`, `plots` and `pages` are installed inside `minorant`.

At the top level those names would hide a user's own `plots.py`, or be hidden by it. See docs/architecture.md.
"""

import ast
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

INNER = ("solvers", "plots", "pages")


def nested(source: str) -> str:
    """The same module, with `from solvers.x import y` turned into `from minorant.solvers.x import y`."""
    lines = source.split("\n")
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and (node.module or "").partition(".")[0] in INNER:
            lines[node.lineno - 1] = lines[node.lineno - 1].replace("from ", "from minorant.", 1)
        elif isinstance(node, ast.Import) and any(each.name.partition(".")[0] in INNER for each in node.names):
            raise ValueError(f"Write this as 'from … import …': {lines[node.lineno - 1].strip()}")
    return "\n".join(lines)


class NestPackages(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._copies = TemporaryDirectory()
        if version == "editable":  # a clone is imported as it stands
            return
        for package in ("minorant", *INNER):
            for path in Path(self.root, package).rglob("*"):
                if path.is_file() and not {"__pycache__", "node_modules"} & set(path.parts):
                    place = Path("minorant" if package in INNER else "", path.relative_to(self.root))
                    build_data["force_include"][str(self._copy(path, place))] = place.as_posix()

    def _copy(self, path: Path, place: Path) -> Path:
        if path.suffix != ".py":
            return path
        copy = Path(self._copies.name, place)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(nested(path.read_text(encoding="utf-8")), encoding="utf-8")
        return copy

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._copies.cleanup()
