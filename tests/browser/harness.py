"""The real server and a real Chromium, for browser tests and benchmarks."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}
PATIENCE = 60_000  # milliseconds
HOW_TO_GET_A_BROWSER = (
    "Browser tests need Chromium. Install it (apt install chromium, brew install --cask chromium, or "
    "`.venv/bin/playwright install chromium`), or set MINORANT_BROWSER to the path of Chrome or Edge."
)
QUIET = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
NOTE_QUESTIONS = """const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
    window.isUnanswered = true;
    this.addEventListener("message", () => (window.isUnanswered = false), { once: true });
    send.call(this, message);
}"""
SETTLED = """(call) => {
    const app = document.querySelector("[data-testid=stApp]")?.dataset;
    const isIdle = !window.isUnanswered && app?.testScriptState === "notRunning"
        && app.testConnectionState === "CONNECTED" && !document.querySelector("[data-testid*=Skeleton], [data-held]")
        && document.querySelector(".keeper[data-waiting='0']") && document.querySelector(".st-key-seen input");
    window.idle = { call, looks: isIdle && window.idle?.call === call ? window.idle.looks + 1 : 0 };
    return window.idle.looks > 4;
}"""


class NoBrowser(Exception):
    pass


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        # The headless shell opens no window for each visit, which nearly halves the time of a short test.
        first = os.environ.get("MINORANT_BROWSER", "chromium-headless-shell")
        names = [first, "chromium", "chromium-browser", "google-chrome"]
        path = next(filter(None, map(shutil.which, [*names, playwright.chromium.executable_path])), None)
        if path is None:
            raise NoBrowser(HOW_TO_GET_A_BROWSER)
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        expect.set_options(timeout=PATIENCE / 3)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def server(*command, cwd=None, port=0):
    """Start a server on a free port of this machine, and give its address. `{port}` in the command is filled in."""
    with socket.create_server(("127.0.0.1", port)) as probe:
        port = probe.getsockname()[1]
    command = command or (sys.executable, "-m", "minorant", "--headless", "--port", "{port}")
    with tempfile.TemporaryFile() as log:
        arguments = [str(part).replace("{port}", str(port)) for part in command]
        process = subprocess.Popen(arguments, stdout=log, stderr=log, cwd=cwd or Path(__file__).parents[2])
        try:
            _wait_for(port, process, log)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
            log.seek(0)
            output = log.read().decode(errors="replace")
            assert "Traceback" not in output, output


def _wait_for(port, process, log):
    deadline = time.monotonic() + PATIENCE / 1000
    while process.poll() is None and time.monotonic() < deadline:
        try:
            socket.create_connection(("127.0.0.1", port), timeout=1).close()
            return
        except OSError:
            time.sleep(0.05)
    log.seek(0)
    raise RuntimeError(f"the server did not start: {log.read()}")


class Visit:
    """One page in the browser, driven as a user would. It notes script errors, and any request to another host."""

    def __init__(self, browser, viewport=LAPTOP, beside=None, **settings):
        """With `beside`, it is another tab of that visit's browser."""
        self.context = beside.context if beside else browser.new_context(viewport=viewport, **settings)
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE)
        self.page.add_init_script(NOTE_QUESTIONS)
        self.player = self.page.get_by_test_id("player")
        self.caption = self.page.get_by_test_id("caption")
        self.alert = self.page.locator(".message[role=alert]")
        self.faults = []
        self.page.on("pageerror", lambda error: self.faults.append(error.stack or str(error)))
        self.page.on("request", self._note_request)

    def _note_request(self, request):
        if not request.url.startswith(("http://127.0.0.1:", "file:", "data:", "blob:")):
            self.faults.append(f"fetched {request.url}")

    def open(self, address):
        self.page.goto(address)
        self.player.wait_for()
        if self.page.get_by_test_id("stApp").count():  # the picture comes before the fields round it
            self.settle()
        return self

    def open_with_clock(self, address):
        """Then time stands still in the page, except as `page.clock` moves it."""
        self.page.clock.install(time=0)
        self.open(address).page.clock.pause_at(3600)
        return self

    def number(self, name):
        return int(self.player.get_attribute(f"data-{name}"))

    @contextmanager
    def redrawing(self):
        """Around an action that must lead to a new picture."""
        loads = self.player.get_attribute("data-loads")
        yield
        expect(self.player).not_to_have_attribute("data-loads", loads)
        expect(self.player).not_to_have_attribute("data-ahead", "")  # the page has caught up

    def field(self, label):
        return self.page.get_by_role("textbox", name=label, exact=True)

    def enter(self, label, text):
        self.field(label).fill(text)
        self.field(label).press("Enter")

    def open_list(self, field):
        """A list closes when its page scrolls, so the scrolling must be over first."""
        field.evaluate("""field => new Promise((done) => {
            field.scrollIntoView({ block: "center" });
            requestAnimationFrame(() => requestAnimationFrame(done));
        })""")
        field.click()

    def choose(self, label, option):
        field = self.page.get_by_role("combobox", name=label)
        self.open_list(field)
        field.fill(option)  # a long list shows only some of its options
        self.page.get_by_role("option", name=option, exact=True).click()

    def press(self, name):
        self.player.get_by_role("button", name=name, exact=True).click()

    def go_to(self, step):
        self.player.get_by_label("Step", exact=True).fill(str(step))

    def tab(self, name):
        self.player.get_by_role("tab", name=name).click()

    def plot(self):
        return self.player.locator(".mn-main .mn-picture:not([hidden])").first

    def rest(self):
        """Wait until the step has been acted out, and the camera has arrived."""
        self.page.evaluate("new Promise(requestAnimationFrame)")
        expect(self.player).not_to_have_attribute("data-moving", "")

    def ranges(self):
        """What the main picture shows, along each axis."""
        self.rest()
        return json.loads(self.plot().get_attribute("data-view"))["ranges"]

    def plot_area(self):
        """The part of the window that is inside the main picture's axes."""
        self.rest()
        area, box = json.loads(self.plot().get_attribute("data-view"))["area"], self.plot().bounding_box()
        zoom = box["width"] / self.plot().evaluate("picture => picture.offsetWidth")
        sizes = {"width": zoom * (area["right"] - area["left"]), "height": zoom * (area["bottom"] - area["top"])}
        return {"x": box["x"] + zoom * area["left"], "y": box["y"] + zoom * area["top"], **sizes}

    def pixel(self, x, y):
        """Where a point of the main picture is in the window."""
        area, ((left, right), (bottom, top)) = self.plot_area(), self.ranges()
        across, down = (x - left) / (right - left), (top - y) / (top - bottom)
        return area["x"] + across * area["width"], area["y"] + down * area["height"]

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=5)
        self.page.mouse.up()

    def download(self, button, folder):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=button).click()
        download.value.save_as(path := folder / download.value.suggested_filename)
        return path

    def upload(self, button, path):
        field = self.page.locator("input[type=file]")
        if not field.count():
            self.page.get_by_role("button", name=button).first.click()
        field.last.set_input_files(path)

    def button(self, name):
        return self.page.get_by_role("button", name=re.compile(rf"^(\w+ )?{re.escape(name)}$"))  # after any icon's name

    def toggle_panel(self, name):
        self.page.get_by_test_id("stPopoverButton").filter(has_text=name).click()
        self.settle()

    def switch(self, label):
        self.page.get_by_test_id("stCheckbox").get_by_text(label, exact=True).click()

    def go(self, title, section=None):
        """To another page, by the menu."""
        if section:
            self.page.get_by_test_id("stTopNavSection").filter(has_text=section).locator("visible=true").click()
        links = self.page.get_by_test_id("stTopNavDropdownLink" if section else "stTopNavLink")
        links.filter(has_text=title).locator("visible=true").first.click()
        expect(self.page).to_have_title("minorant" if title == "Home" else f"{title} · minorant")

    def shows(self, **fields):
        """Once the page has settled. In a label, _ stands for a space."""
        self.settle()
        for label, text in fields.items():
            expect(self.field(label.replace("_", " "))).to_have_value(text)

    def settle(self):
        """Wait until the server has finished the page, and the browser has stored the work."""
        self.page.wait_for_function(SETTLED, arg=time.monotonic(), polling=20)
