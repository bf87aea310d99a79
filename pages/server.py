"""The server: Streamlit's settings, and the routes that serve the player's own files."""

import gc
import gzip
import inspect
import re
import socket
import threading
import time
import webbrowser
import zlib
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import cache
from importlib import import_module
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from streamlit import config

from pages.pool.dispatch import POOL
from plots.assets import player_script, player_styles, plotly_script
from plots.style import PALETTES
from solvers.common.errors import InputError, quoted
from solvers.problems.storage import MOST_BYTES

SHELL = Path(__file__).with_name("shell.py")
USUAL_PORT = 8501
PREFIX = re.compile(r"([\w~-][\w.~-]*(/[\w~-][\w.~-]*)*)?", re.ASCII)
SETTINGS: dict[str, object] = {
    "browser.gatherUsageStats": False,
    "client.showErrorDetails": "none",  # no traceback reaches a page
    "client.showErrorLinks": False,
    "client.toolbarMode": "viewer",
    "logger.hideWelcomeMessage": True,  # it looks up this machine's outside address
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,  # a full collection after every key press costs more than most runs
    "server.fileWatcherType": "none",
    "server.headless": True,
    "server.maxUploadSize": MOST_BYTES // 10**6,
    **{f"theme.{mode}.primaryColor": palette["model"] for mode, palette in PALETTES.items()},
    **{f"theme.{mode}.backgroundColor": palette["paper"] for mode, palette in PALETTES.items()},
    "theme.light.secondaryBackgroundColor": "#f1f3f6",
    "theme.dark.secondaryBackgroundColor": "#1b212b",
}
ASSETS = {
    "plotly.js": (plotly_script, "text/javascript"),
    "player.js": (player_script, "text/javascript"),
    "player.css": (player_styles, "text/css"),
}


@cache
def _compressed(name: str) -> bytes:
    return gzip.compress(ASSETS[name][0]().encode(), compresslevel=5)


@cache
def asset_address(name: str) -> str:
    """Relative, so that it holds under a path prefix; and new with each version, so that it can be cached for good."""
    return f"minorant-assets/{name}?v={zlib.crc32(ASSETS[name][0]().encode()):x}"


def _asset(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in ASSETS:
        return Response(status_code=404)
    read, kind = ASSETS[name]
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return Response(read(), media_type=kind, headers=headers)
    return Response(_compressed(name), media_type=kind, headers=headers | {"Content-Encoding": "gzip"})


ROUTES = [Route("/{prefix:path}minorant-assets/{name}", _asset)]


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

    import_module("pages.navigation")
    inspect.stack()  # Streamlit's first element calls this, and the first call looks up the file of every module
    gc.freeze()  # or each full collection would walk through all of SymPy, while every visitor waits
    for name in ASSETS:
        _compressed(name)
    with suppress(InputError):  # the home page reports it
        previews()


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
