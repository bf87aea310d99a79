"""A film strip of one step, or of a whole run, for a person to read after changing how a view moves.

    uv run python -m tests.browser.strip OUT.png 'cutting-planes:1@3' 'lipschitz:0@run@dark'

A strip is WHAT@STEP[@LOOK[@TAB]], as in screenshots.py; the STEP `run` gives steps from the first to the last.
"""

import io
import json
import sys
import tempfile
from pathlib import Path

from PIL import Image

import minorant
from solvers.registry import FAMILIES
from tests.browser.harness import PHONE, Visit, chromium

SCREEN = {"width": 1076, "height": 700}  # what a laptop has beside the sidebar
SHOTS = 8  # in two rows
WIDTH = 1900


def experiment_of(what):
    if what.startswith("{"):
        return json.loads(what)
    name, _, example = what.partition(":")
    return next(family for family in FAMILIES if family.name == name).examples[int(example)].experiment


def shots(browser, what, step, look="light", tab=""):
    visit = Visit(browser, PHONE if look == "phone" else SCREEN, color_scheme="dark" if look == "dark" else "light")
    with tempfile.TemporaryDirectory() as folder:
        (page := Path(folder, "page.html")).write_text(minorant.run(experiment_of(what)).to_html(), "utf-8")
        visit.open_with_clock(page.as_uri())
    if tab:
        visit.tab(tab)
    if step != "run":
        visit.go_to(int(step) - 1)
        visit.page.clock.run_for(1500)
        visit.player.press("ArrowRight")
    for k in range(SHOTS):
        if step == "run":
            visit.go_to(round((visit.number("steps") - 1) * (k / (SHOTS - 1)) ** 1.5))
        for _ in range(8 if step == "run" else 1):
            visit.page.clock.fast_forward(170)
        yield Image.open(io.BytesIO(visit.page.screenshot(clip=visit.player.locator(".mn-pictures").bounding_box())))
    for fault in visit.faults:
        print("FAULT", fault)
    visit.context.close()


if __name__ == "__main__":
    with chromium() as browser:
        pictures = [picture for strip in sys.argv[2:] for picture in shots(browser, *strip.split("@"))]
    across = SHOTS // 2
    width = WIDTH // across
    height = max(width * picture.height // picture.width for picture in pictures)
    sheet = Image.new("RGB", (WIDTH, height * len(pictures) // across), "grey")
    for k, picture in enumerate(pictures):
        picture.thumbnail((width - 2, height - 2))
        sheet.paste(picture, (k % across * width, k // across * height))
    sheet.save(sys.argv[1])
