"""A real Firefox, driven by WebDriver BiDi: Playwright can drive only a build of its own."""

import json
import os
import shutil
import time
from contextlib import contextmanager
from itertools import count

from websockets.sync.client import connect

from tests.browser.harness import LAPTOP, PATIENCE, NoBrowser, server

HOW_TO_GET_FIREFOX = (
    "This test needs Firefox. Install it (apt install firefox-esr), or set MINORANT_FIREFOX to its path."
)
QUIET = {
    "network.dns.disabled": True,  # so it can reach no other host
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "fission.autostart": False,
    "dom.ipc.processPrelaunch.enabled": False,
}
ENTER, CONTROL, RIGHT, END, PAGE_DOWN = "\ue007", "\ue009", "\ue014", "\ue010", "\ue00f"


@contextmanager
def firefox(profile):
    names = [os.environ.get("MINORANT_FIREFOX", "firefox-esr"), "firefox"]
    if (path := next(filter(None, map(shutil.which, names)), None)) is None:
        raise NoBrowser(HOW_TO_GET_FIREFOX)
    (profile / "user.js").write_text(
        "".join(f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in QUIET.items())
    )
    command = (path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "{port}")
    with server(*command) as address, _connected(address.replace("http", "ws") + "/session") as socket:
        yield Tab(socket)


def _connected(address):
    """The port is open a moment before it takes a session."""
    deadline = time.monotonic() + PATIENCE / 1000
    while True:
        try:
            return connect(address, proxy=None, max_size=None, open_timeout=PATIENCE / 1000)
        except Exception:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.2)


class Tab:
    """It notes script errors in `faults`."""

    def __init__(self, socket):
        self._socket, self._numbers, self.faults = socket, count(1), []
        self.send("session.new", capabilities={})
        self.send("session.subscribe", events=["log.entryAdded"])
        self.context = self.send("browsingContext.create", type="tab")["context"]
        self.send("browsingContext.setViewport", context=self.context, viewport=LAPTOP)

    def send(self, method, **parameters):
        self._socket.send(json.dumps({"id": (number := next(self._numbers)), "method": method, "params": parameters}))
        while (message := json.loads(self._socket.recv(PATIENCE / 1000))).get("id") != number:
            if message.get("params", {}).get("type") == "javascript" and message["params"]["level"] == "error":
                self.faults.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]

    def open(self, address):
        self.send("browsingContext.navigate", context=self.context, url=address, wait="complete")

    def value(self, script):
        """In a script, `$(selector)` is the first such element."""
        expression = f"(($) => JSON.stringify(({script}) ?? null))((selector) => document.querySelector(selector))"
        reply = self.send(
            "script.evaluate", expression=expression, target={"context": self.context}, awaitPromise=False
        )
        assert reply["type"] == "success", reply["exceptionDetails"]["text"]
        return json.loads(reply["result"]["value"])

    def until(self, script):
        deadline = time.monotonic() + PATIENCE / 1000
        while not (value := self.value(script)):
            assert time.monotonic() < deadline, (script, self.faults, self.value("document.body.innerText"))
            time.sleep(0.1)
        return value

    def click(self, selector):
        """Once it has come to rest."""
        box, before = None, {}
        while box != before:
            time.sleep(0.3)
            before, box = box, self.until(f"$({selector!r})?.getBoundingClientRect()")
        move = {
            "type": "pointerMove",
            "x": round(box["x"] + box["width"] / 2),
            "y": round(box["y"] + box["height"] / 2),
        }
        self._perform("pointer", [move, *({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))])

    def type(self, keys, holding=""):
        strokes = [(kind, key) for key in keys for kind in ("keyDown", "keyUp")]
        strokes = [*(("keyDown", key) for key in holding), *strokes, *(("keyUp", key) for key in holding)]
        self._perform("key", [{"type": kind, "value": key} for kind, key in strokes])

    def _perform(self, kind, actions):
        self.send(
            "input.performActions", context=self.context, actions=[{"type": kind, "id": kind, "actions": actions}]
        )
