"""The route by which the download dialog has its drawings turned into PDF, GIF and ZIP.

A clip comes a few frames at a time. All visitors' files share one worker, so that they never slow a hall.
"""

import asyncio

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response

from pages.server.encoding_jobs import KINDS, MOST_BYTES, encoded
from pages.server.live import body_of
from pages.server.pool.dispatch import POOL
from pages.server.pool.limits import OverLimit
from pages.server.pool.messages import request_for
from solvers.common.errors import InputError

ADDRESS = "minorant-encode"
LONGEST_WAIT = 5.0  # seconds; then the browser asks again
MOST_WAITING = 8  # requests, each of which is held in memory
TOO_MUCH = "This is more than a page can encode. Choose a smaller size or fewer steps, or use minorant run --save."

_turn, _room = asyncio.Lock(), asyncio.Semaphore(MOST_WAITING)


async def encode(request: Request) -> Response:
    if (job := request.path_params["job"]) not in KINDS:
        return Response(status_code=404)
    # Another site's page can send a form here, but not JSON.
    if request.headers.get("content-type") != "application/json":
        return PlainTextResponse("The request must be JSON.", 415)
    try:
        await asyncio.wait_for(_room.acquire(), LONGEST_WAIT)
        try:
            body = await asyncio.wait_for(body_of(request, MOST_BYTES), 12 * LONGEST_WAIT)
            async with _turn:
                return await run_in_threadpool(_answer, job, body)
        finally:
            _room.release()
    except (TimeoutError, ClientDisconnect):
        return PlainTextResponse("The server is busy. Try again in a minute.", 429)


def _answer(job: str, body: bytes) -> Response:
    if len(body) > MOST_BYTES:
        return PlainTextResponse(TOO_MUCH, 422)
    try:
        file = POOL.ask(request_for(encoded, (job, body), {})._replace(is_kept=False)).opened()
    except InputError as error:
        return PlainTextResponse(TOO_MUCH if isinstance(error, OverLimit) else str(error).encode(errors="replace"), 422)
    return Response(file, media_type=KINDS[job])
