"""Draws figures and clips for `save`, with the player's own code, in a browser that has no window and no network."""

import base64
import os
import shutil
from collections.abc import Generator, Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, NamedTuple

from plots.delivery.assets import player_script
from solvers.common.errors import InputError

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Playwright

EXTRA = 'pip install "minorant[figures]"'
NO_BROWSER = (
    "Saving a picture needs Chrome, Edge or Chromium, and none could be started. Install one with: python -m "
    "playwright install --with-deps chromium. Or set MINORANT_BROWSER to the path of one."
)
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


class Print(NamedTuple):
    file: bytes  # SVG or PNG
    place: list[int]  # the step, and then the line if each line has a frame
    milliseconds: int
    done: float


def require(package: str, purpose: str) -> None:
    if find_spec(package) is None:
        raise InputError(f"{purpose} needs the package {package}, which is missing. Install it with: {EXTRA}")


def prints(packed: str, order: Mapping[str, Any], panel: str | None, formulas: list[str]) -> Generator[Print]:
    """See `plots/player/export/prints.js`."""
    with _browser() as browser:
        page = browser.new_page(offline=True)
        page.add_script_tag(content=player_script())
        made = page.evaluate_handle("given => minorant.printsOfScene(...given)", [packed, order, panel, formulas])
        while each := made.evaluate("async made => (await made.next()).value"):
            if "refusal" in each:
                raise InputError(each["refusal"])
            yield Print(base64.b64decode(each["file"]), each["place"], each["milliseconds"], each["done"])


@contextmanager
def _browser() -> Iterator["Browser"]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, _launched(playwright) as browser:
        yield browser


def _launched(playwright: "Playwright") -> "Browser":
    """The one that was named; or else one on the path, Playwright's own, Chrome or Edge."""
    from playwright.sync_api import Error

    ways: list[dict[str, Any]] = [{"executable_path": path} for path in map(shutil.which, BROWSERS) if path]
    ways += [{}, {"channel": "chrome"}, {"channel": "msedge"}]
    if named := os.environ.get("MINORANT_BROWSER"):
        ways = [{"executable_path": shutil.which(named) or named}]
    for way in ways:
        with suppress(Error):
            return playwright.chromium.launch(args=QUIET, **way)
    raise InputError(f"MINORANT_BROWSER is {named}, which could not be started. " * bool(named) + NO_BROWSER)
