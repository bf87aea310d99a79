"""Film strips, for a person to read after changing a view. Each is one image, made from the offline page.

    uv run python -m tests.browser.strips OUT subgradient:0 'cutting-planes:2@3~@dark' 'homotopy:0@0,5,e@phone'

A strip is WHAT[@STEPS[@LOOK[@TABS]]]. WHAT is family:example, or an experiment in JSON.
STEPS are numbers, m (the middle) or e (the end); a ~ after one films the motion within it. By default, the whole run.
LOOK is light, dark or phone; TABS are the names of tabs to open.
"""

import base64
import html
import json
import sys
from pathlib import Path

import minorant
from solvers.registry import FAMILIES
from tests.browser.harness import LAPTOP, PHONE, Visit, chromium

FRAMES = 6
WIDTH = 1980
# Time passes only when it is told to, so a frame does not depend on how busy the machine is.
STOPPED_CLOCK = "window.clock = 1; performance.now = () => clock; window.requestAnimationFrame = () => 0"
GO_TO = "step => { player.seek(step); player.gallery.draw(true) }"
STEP_ON = "() => { player.nudge(1); return player.gallery.cue.acting?.milliseconds ?? 0 }"
WAIT = "milliseconds => { clock += milliseconds; player.gallery.draw() }"
SHEET = """<body style="margin: 0; font: 14px system-ui; color-scheme: {scheme}; background: Canvas; color: CanvasText">
<main style="display: grid; grid-template-columns: repeat({columns}, 1fr); gap: 8px; padding: 8px">{cells}</main>"""


def experiment_of(what):
    if what.startswith("{"):
        return json.loads(what)
    name, _, example = what.partition(":")
    return next(family for family in FAMILIES if family.name == name).examples[int(example or 0)].experiment


def step_named(name, last):
    return min(last, int({"m": last // 2, "e": last}.get(name, name)))


def whole_run(first, last):
    """Most of the frames are early, where the steps differ most."""
    steps = (first + max(k, round((last - first) * (k / (FRAMES - 1)) ** 2.2)) for k in range(FRAMES))
    return sorted({min(step, last) for step in steps})


def moments(visit, steps):
    """Bring the player to each moment in turn, and give its caption."""
    page, last = visit.page, max(0, visit.number("steps") - 1)
    for name in steps.split(",") if steps else map(str, whole_run(visit.number("step"), last)):
        step = step_named(name.removesuffix("~"), last)
        page.evaluate(GO_TO, step - name.endswith("~"))
        if not name.endswith("~"):
            yield f"Step {step}. {' '.join(visit.caption.locator('> *').all_text_contents())}"
            continue
        milliseconds = page.evaluate(STEP_ON)
        for frame in range(1, FRAMES + 1):
            page.evaluate(WAIT, milliseconds / (FRAMES - 0.5))
            yield f"Step {step}, frame {frame} of {FRAMES}"


def film(browser, path, what, steps="", look="light", tabs=""):
    scheme = "dark" if look == "dark" else "light"
    source = path.with_suffix(".html")
    source.write_text(minorant.run(experiment_of(what)).to_html(), encoding="utf-8")
    visit = Visit(browser, PHONE if look == "phone" else LAPTOP, color_scheme=scheme)
    visit.open(source.resolve().as_uri())
    for tab in filter(None, tabs.split(",")):
        visit.tab(tab)
    visit.page.evaluate(STOPPED_CLOCK)
    cells = []
    for caption in moments(visit, steps):
        picture = visit.page.screenshot(clip=visit.player.locator(".mn-pictures").bounding_box(), full_page=True)
        address = f"data:image/png;base64,{base64.b64encode(picture).decode()}"
        cells.append(f'<div><img src="{address}" style="width: 100%">{html.escape(caption)}</div>')
    columns = min(len(cells), FRAMES if look == "phone" else 2 if len(cells) == 4 else 3)
    sheet = visit.context.new_page()
    sheet.set_viewport_size({"width": min(WIDTH, columns * (400 if look == "phone" else 950)), "height": 100})
    sheet.set_content(SHEET.format(scheme=scheme, columns=columns, cells="".join(cells)))
    sheet.screenshot(path=path, full_page=True)
    print(path, *(f"FAULT {fault}" for fault in visit.faults))
    visit.context.close()
    source.unlink()


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    with chromium() as browser:
        for index, strip in enumerate(sys.argv[2:]):
            film(browser, folder / f"{index}.png", *strip.split("@"))
