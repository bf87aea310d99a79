"""Links and lessons, opened in a browser.

The address bar holds the whole state, so a link was opened whole if the address still says all that the link said.
"""

import base64
import json
import re
import zlib
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

import minorant

STORED = Path(__file__).parent / "stored"
LINKS = json.loads((STORED / "links.json").read_bytes())
PACKED = ("e", "race", "sweep", "methods", "l", "check")
PATIENCE = 60_000  # milliseconds


def state_of(address):
    def unpacked(token):
        unpacker = zlib.decompressobj(zdict=(STORED / "link-dictionary.bin").read_bytes())
        return json.loads(unpacker.decompress(base64.urlsafe_b64decode(token + "===")))

    return {key: unpacked(text) if key in PACKED else text for key, text in parse_qsl(urlsplit(address).query)}


def assert_holds(now, then):
    """All that was there still is; there may be more keys."""
    if isinstance(then, dict):
        for key in then.keys() - {"format"}:
            assert then[key] == {} or key in now, f"{key} is lost"
            assert_holds(now.get(key), then[key])
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == ({"method": then} if isinstance(now, dict) else then)


@pytest.fixture(scope="module")
def context(browser):
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(PATIENCE)
        yield context


@pytest.fixture
def page(context):
    with context.new_page() as page:
        yield page


def wait_for_player(page, condition=""):
    page.locator(f'[data-testid="player"][data-steps][data-step]{condition}').first.wait_for()


def wait_for_text(page, text):
    page.get_by_text(text).locator("visible=true").first.wait_for()


@pytest.mark.parametrize("kind", LINKS)
def test_a_stored_link_opens_whole(kind, base, page):
    link = LINKS[kind]
    page.goto(base + link["address"])
    wait_for_player(page, f'[data-step="{link["step"]}"]' if "step" in link else "")
    for text in link.get("text", []):
        wait_for_text(page, text)
    for label, value in link.get("fields", {}).items():
        written = re.compile("^" + re.escape(str(value)).replace(r"\-", "[-−]") + "$")
        expect(page.get_by_label(label, exact=True).first).to_have_value(written, timeout=PATIENCE)
    assert_holds(state_of(page.url), state_of(link["address"]))


@pytest.mark.parametrize("path", sorted((STORED / "lessons").iterdir()), ids=lambda path: path.stem)
def test_a_stored_lesson_opens_whole(path, base, page):
    lesson = json.loads(path.read_bytes())
    page.goto(base + "/lessons")
    wait_for_player(page)
    if not page.locator("input[type=file]").count():
        page.get_by_role("button", name="Open a file").first.click()
    page.locator("input[type=file]").last.set_input_files(path)
    page.wait_for_url(lambda address: state_of(address).get("l", {}).get("lesson") == lesson["lesson"])
    wait_for_player(page)
    assert_holds(state_of(page.url)["l"], lesson)


@pytest.mark.parametrize("kind", ["run", "subgradient", "homotopy", "nonconvex", "smooth", "fitting", "clustering"])
def test_a_new_link_has_the_documented_form(kind):
    then = LINKS[kind]["address"]
    experiment = state_of(then)["e"]
    now = minorant.link(experiment, base="https://example.org/class")
    assert now.startswith(f"https://example.org/class{urlsplit(then).path}?")
    assert_holds(state_of(now), state_of(then))
    assert minorant.link(experiment).startswith("http://localhost:8501/")
