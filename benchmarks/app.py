"""How quick the app feels, measured in Chromium against the real server."""

import statistics
import time

from playwright.sync_api import Browser

import minorant
from solvers.registry import MAIN_VIEWS
from tests.browser.harness import Visit, chromium, server

THOUSAND_STEPS = {
    "Saw-tooth": {"minimize": "sin(x) + sin(10x/3)", "box": [[2.7, 7.5]], "method": "piyavskii", "tolerance": 1e-9},
    "Subgradient path": {"minimize": "|x| + 3|y|", "box": [[-2, 5], [-2, 2]], "start": [4, 1], "method": "subgradient"},
    "Squares of the outer approximation": {
        "minimize": "sin(2x) + sin(2y) + (x^2 + y^2)/8",
        "box": [[-3, 3], [-3, 3]],
        "method": "outer-approximation",
        "tolerance": 1e-6,
    },
}

# From the key press until the frame after the new picture is drawn, by the browser's own clock.
ARM_STOPWATCH = """() => {
    const player = document.querySelector("[data-testid=player]");
    window.stopwatch = new Promise((resolve) => {
        let pressed;
        addEventListener("keydown", (event) => (pressed = event.timeStamp), { capture: true, once: true });
        const done = () => requestAnimationFrame(() => resolve((performance.now() - pressed) / 1000));
        new MutationObserver(done).observe(player, { attributeFilter: ["data-loads"] });
        setTimeout(() => resolve(null), 15000);
    });
}"""

# The same from the start of the visit.
AWAIT_FIRST_PICTURE = """window.stopwatch = new Promise((resolve) => {
    const done = () => requestAnimationFrame(() => resolve(performance.now() / 1000));
    new MutationObserver(done).observe(document, { subtree: true, attributeFilter: ["data-loads"] });
});"""

# One step for each frame that the browser really draws.
STEP_THROUGH = """async (player, { from, seconds }) => {
    const next = player.querySelector("[aria-label='Next step']");
    const began = performance.now();
    let steps = 0;
    while (performance.now() - began < 1000 * seconds && from + steps < player.dataset.steps - 1) {
        next.click();
        await new Promise(requestAnimationFrame);
        steps += 1;
    }
    return (1000 * steps) / (performance.now() - began);
}"""


def first_picture(browser: Browser, base: str) -> float:
    """A browser with an empty cache."""
    visit = Visit(browser)
    visit.page.add_init_script(AWAIT_FIRST_PICTURE)
    visit.page.goto(f"{base}/cutting-planes")
    seconds = visit.page.evaluate("window.stopwatch")
    visit.context.close()
    return seconds


def enter_to_picture(visit: Visit, base: str) -> dict[str, list[float]]:
    """Every fifth example's formula with "+ 0" added, which no cache has seen."""
    times: dict[str, list[float]] = {}
    for family in MAIN_VIEWS:
        visit.open(f"{base}/{family.name}")
        for place, example in enumerate(family.examples[::5]):
            if place:
                with visit.redrawing():
                    visit.choose("Example", example.title)
            visit.settle()
            if {"mixture", "cluster"} & example.experiment.keys():  # they have no formula to type
                continue
            field = visit.page.locator(".st-key-statement").get_by_role("textbox").first
            field.fill(field.input_value() + " + 0")
            visit.page.evaluate(ARM_STOPWATCH)  # Enter follows before the pause that would redraw
            field.press("Enter")
            seconds = visit.page.evaluate("window.stopwatch")
            assert seconds is not None, example.title
            times.setdefault(family.title, []).append(seconds)
            visit.settle()
    return times


def steps_a_second(visit: Visit, start: int) -> float:
    visit.go_to(start)
    visit.page.wait_for_timeout(1500)
    return visit.player.evaluate(STEP_THROUGH, {"from": start, "seconds": 3})


def main() -> None:
    with chromium() as browser:
        began = time.perf_counter()
        with server() as base:
            started = time.perf_counter() - began
            first, *later = (first_picture(browser, base) for _ in range(6))
            print("| First picture, with an empty browser cache | Seconds |\n|---|---:|")
            print(f"| The server starts | {started:.1f} |\n| Its very first visitor, at once | {first:.1f} |")
            print(f"| Later visitors, median of 5 | {statistics.median(later):.1f} |\n")

            visit = Visit(browser)
            times = enter_to_picture(visit, base)
            times["The four main views"] = [each for family in MAIN_VIEWS for each in times[family.title]]
            print("| Enter to picture | Examples | Median, s | Slowest, s |\n|---|---:|---:|---:|")
            for title, each in times.items():
                print(f"| {title} | {len(each)} | {statistics.median(each):.2f} | {max(each):.2f} |")

            print("\n| Steps a second, from step 800 of 1,000 | Flat | 3-D |\n|---|---:|---:|")
            for title, experiment in THOUSAND_STEPS.items():
                visit.open(minorant.link({**experiment, "max_steps": 1000}, base))
                flat, solid = f"{steps_a_second(visit, 800):.0f}", ""
                if visit.player.get_by_role("tab", name="Surface").count():
                    visit.tab("Surface")
                    solid = f"{steps_a_second(visit, 800):.0f}"
                print(f"| {title} | {flat} | {solid} |")


if __name__ == "__main__":
    main()
