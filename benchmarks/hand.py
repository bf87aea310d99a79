"""How the pictures answer the hand: redraws during a drag, frames in motion, and a crowd of drags at once."""

import json
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import minorant
from pages.server.live import ADDRESS
from solvers.registry import MAIN_VIEWS
from tests.browser.harness import Visit, chromium, server

SECONDS = 2
CROWD = 30
EVERY = 5  # of the examples, as each takes several seconds

# Both count by the browser's own clock.
COUNT_LOADS = "player => [Number(player.dataset.loads), performance.now() / 1000]"
FRAMES_IN_MOTION = """async (player) => {
    const began = performance.now();
    let frames = 0;
    for (let step = 0; step < 2; step += 1) {
        player.querySelector("[aria-label='Next step']").click();
        for (; player.hasAttribute("data-moving"); frames += 1) await new Promise(requestAnimationFrame);
    }
    return (1000 * frames) / (performance.now() - began);
}"""


def redraws_a_second(visit: Visit) -> float | None:
    """The start goes to places that no cache has seen. None if the method has no start to drag."""
    handle, area, mouse = visit.page.get_by_test_id("start-handle"), visit.plot_area(), visit.page.mouse
    if not handle.count():
        return None
    handle.hover()
    mouse.down()
    loads, began = visit.player.evaluate(COUNT_LOADS)
    end = time.monotonic() + SECONDS
    while time.monotonic() < end:
        across, down = random.uniform(0.25, 0.75), random.uniform(0.25, 0.75)
        mouse.move(area["x"] + across * area["width"], area["y"] + down * area["height"])
    later, ended = visit.player.evaluate(COUNT_LOADS)
    mouse.up()
    return (later - loads) / (ended - began)


def crowd_of_drags(visit: Visit, base: str) -> str:
    """While they drag, one more visitor types."""
    experiment = {"minimize": "|x| + 3|y|", "method": "subgradient", "max_steps": 60}
    visit.open(minorant.link(experiment, base))
    end = time.monotonic() + 10 * SECONDS

    def drag(_: int) -> float:
        redraws = 0
        while time.monotonic() < end:
            body = json.dumps({"experiment": experiment | {"start": [random.uniform(1, 4), 1]}}).encode()
            try:
                urlopen(Request(f"{base}/{ADDRESS}", body, {"Content-Type": "application/json"})).read()
                redraws += 1
            except HTTPError:
                time.sleep(0.25)  # as the player does
        return redraws / (10 * SECONDS)

    with ThreadPoolExecutor(CROWD) as crowd:
        rates, waits = crowd.map(drag, range(CROWD)), []
        while (began := time.monotonic()) < end:
            with visit.redrawing():
                visit.enter("Function", f"|x| + {len(waits) + 4}|y|")
            waits.append(time.monotonic() - began)
        rate = statistics.median(rates)
    return (
        f"With {CROWD} drags at once, each has {rate:.1f} redraws a second; a typist waits at most {max(waits):.2f} s."
    )


if __name__ == "__main__":
    with server() as base, chromium() as browser:
        visit, every = Visit(browser), {}
        for family in MAIN_VIEWS:
            for example in family.examples[::EVERY]:
                visit.open(minorant.link(example.experiment, base)).settle()
                frames = visit.player.evaluate(FRAMES_IN_MOTION)
                visit.go_to(0)
                every.setdefault(family.title, []).append((redraws_a_second(visit), frames))
        every["All four"] = [each for measures in every.values() for each in measures]
        print(
            "| Every fifth example, median | Redraws a second in a drag | Frames a second in motion |\n|---|---:|---:|"
        )
        for title, measures in every.items():
            redraws, frames = (statistics.median(filter(None, column)) for column in zip(*measures, strict=True))
            print(f"| {title} | {redraws:.0f} | {frames:.0f} |")
        print(f"\n{crowd_of_drags(visit, base)}")
