"""The route that redraws a run while its start or a slider is dragged, with no rerun of the page.

It asks the page's own job of the page's own workers, so the limits are the same, and the rerun that follows the
release finds its answer waiting. Drags share only some of the workers, so that they never crowd out other visitors.
"""

import asyncio
import json
from collections.abc import Callable, Mapping
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response

from pages.server import jobs
from pages.server.pool.dispatch import POOL
from pages.server.pool.messages import request_for
from pages.server.titles import titled
from solvers.common.errors import InputError
from solvers.common.json_text import read_json
from solvers.compare.entries import check_entries
from solvers.compare.race import read_view
from solvers.problems.experiment import Experiment, check_experiment
from solvers.problems.tables.columns import row_count

ADDRESS = "minorant-live"  # relative, so that it holds under a path prefix
MOST_BYTES = 1_000_000  # of a request, which is sent many times a second
MOST_CELLS = 20_000
LONGEST_WAIT = 1.0  # seconds; by then the hand has moved on, and the player asks again with its newest value
SPARED_WORKERS = 2

Reader = Callable[[Mapping[str, Any]], Experiment]

_turns = asyncio.Semaphore(max(1, POOL.size - SPARED_WORKERS))


def request_text(experiment: Mapping[str, Any], race: jobs.RaceView | None) -> str | None:
    """What the player is to send, with its changes made in `experiment`. None if that is too much to send."""
    data = experiment.get("data", {})
    if row_count(data) * len(data) > MOST_CELLS:
        return None
    text = json.dumps({"experiment": experiment, "race": race and race._asdict()})
    return text if len(text) < MOST_BYTES / 2 else None


def _as_given(given: Mapping[str, Any]) -> Experiment:
    return check_experiment(given.get("experiment"))


async def redraw(request: Request, experiment_of: Reader = _as_given) -> Response:
    # Another site's page can send a form here, but not JSON.
    if request.headers.get("content-type") != "application/json":
        return PlainTextResponse("The request must be JSON.", 415)
    try:
        body = await body_of(request, MOST_BYTES)
        await asyncio.wait_for(_turns.acquire(), LONGEST_WAIT)
    except (TimeoutError, ClientDisconnect):
        return PlainTextResponse("The server is busy.", 429)
    try:
        return await run_in_threadpool(_answer, body, experiment_of)
    finally:
        _turns.release()


async def body_of(request: Request, most_bytes: int) -> bytes:
    """No more than is needed to tell that it is too long."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most_bytes:
            break
    return bytes(body)


def _answer(body: bytes, experiment_of: Reader) -> Response:
    method = None
    try:
        given = read_json(body, "request", MOST_BYTES)
        if not isinstance(given, dict):
            raise InputError('The request must be an object with the key "experiment".')
        experiment = experiment_of(given)
        method = experiment.get("method")
        race = _race_of(given["race"], experiment) if given.get("race") else None
        return PlainTextResponse(POOL.ask(request_for(jobs.playable, (experiment, race), {})).opened().scene)
    except InputError as error:
        return PlainTextResponse(titled(str(error), method).encode(errors="replace"), 422)


def _race_of(given: object, experiment: Mapping[str, Any]) -> jobs.RaceView:
    """The first entry is the experiment's own method, whose options the sliders change."""
    if not isinstance(given, dict):
        raise InputError('A race must be an object with the key "entries".')
    own = {"method": experiment.get("method"), "options": experiment.get("options", {})}
    entries = check_entries([own, *check_entries(given.get("entries"))[1:]])
    return jobs.RaceView(entries, read_view(given.get("clock"), "clock"), read_view(given.get("layout"), "layout"))
