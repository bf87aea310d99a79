"""Starting the server, with Streamlit's settings."""

import gc
import inspect
import re
import socket
import threading
import time
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib import import_module
from pathlib import Path

import psutil
import streamlit as st
from streamlit import config

from pages.parts import entering
from pages.server import routes
from pages.server.pool.dispatch import POOL
from pages.server.routes import ASSETS, compressed
from plots.style import PALETTES
from solvers.common.errors import InputError, quoted
from solvers.problems.storage import MOST_BYTES

SHELL = Path(__file__).with_name("shell.py")
ROUTES = [*routes.ROUTES, entering.ROUTE]
USUAL_PORT = 8501
PREFIX = re.compile(r"([\w~-][\w.~-]*(/[\w~-][\w.~-]*)*)?", re.ASCII)
SETTINGS: dict[str, object] = {
    "browser.gatherUsageStats": False,
    "client.showErrorDetails": "none",  # no traceback reaches a page
    "client.showErrorLinks": False,
    "client.toolbarMode": "viewer",
    "global.disableWidgetStateDuplicationWarning": True,  # `bound_text` gives a field its text in both ways
    "logger.hideWelcomeMessage": True,  # it looks up this machine's outside address
    "runner.fastReruns": False,  # or two drawings could change the work at once, and a press could be lost
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,  # a full collection after every key press costs more than most runs
    "server.fileWatcherType": "none",
    "server.headless": True,
    "server.maxUploadSize": MOST_BYTES // 10**6,
    "server.maxWidgetStateSize": 200,  # megabytes: the browser hands over the work that it has kept
    **{f"theme.{mode}.primaryColor": palette["model"] for mode, palette in PALETTES.items()},
    **{f"theme.{mode}.backgroundColor": palette["paper"] for mode, palette in PALETTES.items()},
    "theme.light.secondaryBackgroundColor": "#f1f3f6",
    "theme.dark.secondaryBackgroundColor": "#1b212b",
}


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    for key, value in SETTINGS.items():  # `streamlit run` has no other way to learn them
        config.set_option(key, value)
    POOL.start()
    threading.Thread(target=_warm_up, daemon=True).start()
    yield


def _warm_up() -> None:
    """Do the first visitor's slow work while the browser is still starting."""
    from pages.home import previews

    import_module(".navigation", __package__)
    inspect.stack()  # Streamlit's first element calls this, and the first call looks up the file of every module
    gc.freeze()  # or each full collection would walk through all of SymPy, while every visitor waits
    gc.set_threshold(20_000)  # a page's drawing makes that many objects, and frees them by itself
    _send_without_delay()
    for name in ASSETS:
        compressed(name)
    with suppress(InputError):  # the home page reports it
        previews()


def _send_without_delay() -> None:
    """Streamlit's socket keeps Nagle's algorithm, which holds back the body of a short answer for 40 ms.

    Connections inherit the option from the socket that listens. Where that cannot be found, drags are only slower.
    """
    with suppress(OSError, ValueError, psutil.Error):
        for each in psutil.Process().net_connections("tcp"):
            if each.status == psutil.CONN_LISTEN:
                with socket.fromfd(each.fd, each.family, each.type) as listening:
                    listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def serve(address: str, port: int | None, prefix: str, open_browser: bool) -> None:
    if not PREFIX.fullmatch(path := prefix.strip("/")):
        raise InputError(f"The prefix must be a path of letters, digits and -_.~, not {quoted(prefix)}.")
    port = _free_port(address, port)
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    url = f"http://{f'[{host}]' if ':' in host else host}:{port}{f'/{path}/' if path else ''}"
    print(f"minorant is at {url} (Ctrl+C stops it)", flush=True)
    if open_browser:
        threading.Thread(target=_open_when_ready, args=(host, port, url), daemon=True).start()
    with suppress(KeyboardInterrupt):
        app = st.App(SHELL, routes=ROUTES, lifespan=lifespan)
        app.run(config=SETTINGS | {"server.address": address, "server.port": port, "server.baseUrlPath": path})


def _free_port(address: str, wanted: int | None) -> int:
    if wanted is not None and not 0 < wanted < 65536:
        raise InputError(f"The port must be from 1 to 65535, not {wanted}.")
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    for port in [wanted] if wanted else range(USUAL_PORT, USUAL_PORT + 100):
        try:
            socket.create_server((address, port), family=family).close()
        except (OSError, TypeError) as error:
            cause = str(getattr(error, "strerror", error)).split(" (")[0]
        else:
            return port
    raise InputError(f"Cannot serve on {address}, port {wanted or USUAL_PORT}: {cause}.")


def _open_when_ready(host: str, port: int, url: str) -> None:
    for _ in range(300):
        with suppress(OSError), socket.create_connection((host, port), timeout=1):
            webbrowser.open(url)
            return
        time.sleep(0.1)
