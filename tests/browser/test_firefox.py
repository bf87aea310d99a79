"""A smoke test in Firefox: each main view draws, steps, takes a new problem and answers it; a lesson can be given."""

import os
from contextlib import ExitStack

import pytest

from tests.browser.firefox import CONTROL, END, ENTER, PAGE_DOWN, RIGHT, firefox
from tests.browser.harness import NoBrowser

PLAYER = "$('[data-testid=player]')"
# A hash of the main picture's pixels, and 0 if it is blank.
PICTURE = """[...document.querySelectorAll('.mn-main canvas')].filter((each) => each.width && each.height)
    .map((each) => each.getContext('2d').getImageData(0, 0, each.width, each.height))
    .flatMap((image) => [...new Uint32Array(image.data.buffer)])
    .reduce((hash, pixel) => (hash * 31 + pixel) % 1000000007, 0)"""
VIEWS = {  # a problem to type, and its answer
    "lipschitz": ("|x - 4| + 7", 7),
    "cutting-planes": ("|x - 1/2| + 7", 7),
    "subgradient": ("max(|x| + |y|, 1) + 6", 7),
    "homotopy": ("x + x^3/8 = 9/8", 1),
}


@pytest.fixture(scope="module")
def window(tmp_path_factory):
    with ExitStack() as stack:
        try:
            yield stack.enter_context(firefox(tmp_path_factory.mktemp("firefox")))
        except NoBrowser as missing:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(missing))


@pytest.fixture
def tab(window):
    window.faults.clear()
    yield window
    assert not window.value("Boolean($('[data-testid=stException]'))")
    assert not window.faults


@pytest.mark.parametrize("view", VIEWS)
def test_a_main_view(tab, base, view):
    tab.open(f"{base}/{view}")
    tab.until(f"{PLAYER}?.dataset.steps && $('[data-test-script-state=notRunning] .st-key-seen input')?.value")
    first = tab.until(PICTURE)
    tab.value(f"{PLAYER}.focus()")
    opening = int(tab.value(f"{PLAYER}.dataset.step"))
    tab.type(RIGHT)
    tab.until(f"{PLAYER}?.dataset.step === '{opening + 1}' && !{PLAYER}.hasAttribute('data-moving')")
    assert tab.value(PICTURE) not in (0, first)

    text, answer = VIEWS[view]
    tab.click(field := "input:is([aria-label=Function], [aria-label^=Equation])")
    tab.until(f"document.activeElement === $({field!r})")
    tab.type("a", holding=CONTROL)
    tab.type(text + ENTER)
    assert tab.value(f"$({field!r}).value") == text
    name = "x" if view == "homotopy" else "value"
    row = f"[...document.querySelectorAll('.mn-answer tr')].find((row) => row.firstChild.textContent === '{name}')"
    tab.until(f"Math.abs({row}?.lastChild.textContent - {answer}) < 0.5 && {PLAYER}?.dataset.loads > 1")
    tab.value(f"{PLAYER}.focus()")
    tab.type(END)
    tab.until("$('.mn-ending')?.textContent")


def test_a_lesson(tab, base):
    slide = "$('[data-testid=slide]')"
    tab.open(f"{base}/lessons?lesson=lipschitz")
    tab.until(f"{slide}?.dataset.slide === '0'")
    assert tab.until(PICTURE)
    tab.click(".mn-onward")
    tab.until(f"{slide}.dataset.stage === 'asking'")
    tab.click(".mn-question button")
    tab.until("$('.mn-why')?.textContent")
    tab.type(PAGE_DOWN)
    tab.until(f"{slide}.dataset.slide === '1'")
