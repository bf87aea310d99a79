"""Screenshots of the real app, for a person to read after changing a view.

    uv run python -m tests.browser.screenshots OUT lipschitz:0 'cutting-planes:1@0,m,e@dark@Surface' home

A shot is WHAT[@STEPS[@LOOK[@TABS]]]. WHAT is family:example, an experiment in JSON, or a page's address such as home.
STEPS are numbers, m (the middle) or e (the end); LOOK is light, dark or phone; TABS are the names of tabs to open.
"""

import sys
from pathlib import Path

import minorant
from tests.browser.harness import LAPTOP, PHONE, Visit, chromium, server
from tests.browser.strips import experiment_of, step_named

SETTLING = 700  # milliseconds, for fonts


def address_of(what, base):
    return minorant.link(experiment_of(what), base) if ":" in what else f"{base}/{what.removeprefix('home')}"


def shoot(browser, base, prefix, what, steps="e", look="light", tabs=""):
    visit = Visit(browser, PHONE if look == "phone" else LAPTOP, color_scheme="dark" if look == "dark" else "light")
    visit.page.goto(address_of(what, base))
    if ":" not in what:
        visit.page.wait_for_timeout(8 * SETTLING)
        visit.page.screenshot(path=f"{prefix}.png")
        print(f"{prefix}.png")
    else:
        visit.player.wait_for()
        for tab in filter(None, tabs.split(",")):
            visit.tab(tab)
        last = max(0, visit.number("steps") - 1)
        if look == "phone":  # Streamlit scrolls inside the window, so a whole page needs a tall one
            visit.page.set_viewport_size(PHONE | {"height": 1500})
        for step in steps.split(","):
            visit.go_to(step_named(step, last))
            visit.page.wait_for_timeout(SETTLING)
            visit.page.screenshot(path=f"{prefix}-{step}.png")
            print(f"{prefix}-{step}.png")
    for fault in visit.faults:
        print("FAULT", fault)
    visit.context.close()


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    with server() as base, chromium() as browser:
        for index, shot in enumerate(sys.argv[2:]):
            shoot(browser, base, folder / str(index), *shot.split("@"))
