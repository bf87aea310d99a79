"""The pictures of a race: every method on one map, or each in its own picture under one clock."""

from dataclasses import replace

import numpy as np

from plots.compare.backdrop import backdrop_for
from plots.compare.clock import Clock
from plots.compare.liveries import LIVERIES
from plots.pictures import own_scene
from plots.scene import FOREVER, Layer, Panel, Scene
from solvers.compare.race import Race
from solvers.core.method import a_box


def overlay(race: Race, clock: Clock) -> Panel | None:
    """None for a kind of problem that has no map for all methods to share."""
    backdrop = backdrop_for([run.result for run in race.runs])
    if backdrop is None:
        return None
    panel, place = backdrop
    for runner, livery in zip(race.runners, LIVERIES, strict=False):
        if runner.run is None:
            continue
        result = runner.run.result
        # A method that searches a box leaps about in it, and joining its points would only make a tangle.
        walks = a_box not in result.method.needs and race.problem.size > 1
        look = replace(livery, width=1.5, size=0) if walks else replace(livery, shape="dots", size=6.5, opacity=0.8)
        history = panel.layer(runner.name, look)
        head = panel.layer(
            runner.name,
            replace(livery, shape="dots", size=livery.size + 2, flagged=True, enter="morph" if walks else "grow"),
        )
        for step, tick in zip(result.steps, clock.ticks(runner.run), strict=True):
            history.add(place(step.x), tick)
            head.replace(place(step.x), tick)
    return panel


def lanes(race: Race, clock: Clock) -> list[Panel]:
    panels = []
    for runner in race.runners:
        if runner.run is not None:
            scene = own_scene(runner.run.result)
            own = next(panel for panel in scene.panels if panel.slot == "main" and len(panel.axes) == 2)
            ticks = _tick_of_each_frame(scene, clock.ticks(runner.run))
            layers = [_retimed(layer, ticks) for layer in own.layers]
            panels.append(replace(own, title=runner.name, slot="lane", layers=layers, follow=False))
    return panels


def _tick_of_each_frame(scene: Scene, ticks: list[int]) -> list[int]:
    return np.repeat(ticks, [len(phases) for phases in scene.result.story]).tolist() if ticks else [0]


def _retimed(layer: Layer, ticks: list[int]) -> Layer:
    """A race shows whole steps, so a mark that comes and goes within one is never seen."""

    def tick(frame: int) -> int:
        return ticks[frame] if frame < len(ticks) else FOREVER

    marks = [
        replace(mark, since=0 if mark.until == FOREVER and not mark.since else tick(mark.since), until=tick(mark.until))
        for mark in layer.marks
    ]
    return Layer(layer.name, layer.style, left_to_right=layer.left_to_right, marks=marks)
