"""Keeps the page of a long run small. All its points and words stay, but only its first steps their construction."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace

from plots.scene import Layer, Scene


def within(most_bytes: int, page_of: Callable[[Scene], str], scene: Scene, tries: Sequence[int]) -> str:
    """`tries` are falling numbers of steps to keep whole."""
    page = page_of(scene)
    for steps in tries:
        if len(page.encode()) > most_bytes and steps < len(scene.result.steps) - 1:
            page = page_of(_detailed_until(scene, steps))
    return page


def _detailed_until(scene: Scene, step: int) -> Scene:
    first, last, lighter = scene.frame(step), scene.last_frame, copy(scene)

    def thinned(layer: Layer) -> Layer:
        kept = [mark for mark in layer.marks if mark.since < first or mark.until > last]
        return layer if layer.style.flagged or layer.style.symbol == "star" else replace(layer, marks=kept)

    notice = (
        f"To keep this small, steps after {step:,} are drawn without their construction. "
        "In Python, to_html(whole=True) has it all."
    )
    lighter.panels = [replace(panel, layers=list(map(thinned, panel.layers))) for panel in scene.panels]
    lighter.result = replace(scene.result, remarks=[*scene.result.remarks, notice])
    return lighter
