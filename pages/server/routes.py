"""The routes that serve the player's own files."""

import gzip
import zlib
from functools import cache

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from pages.server import encoding, live
from plots.delivery.assets import player_script, player_styles

ASSETS = {
    "player.js": (player_script, "text/javascript"),
    "player.css": (player_styles, "text/css"),
}


@cache
def compressed(name: str) -> bytes:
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
    return Response(compressed(name), media_type=kind, headers=headers | {"Content-Encoding": "gzip"})


ROUTES = [
    Route("/{prefix:path}minorant-assets/{name}", _asset),
    Route("/{prefix:path}" + live.ADDRESS, live.redraw, methods=["POST"]),
    Route("/{prefix:path}" + encoding.ADDRESS + "/{job}", encoding.encode, methods=["POST"]),
]
