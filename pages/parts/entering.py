"""The route that draws a formula as soon as Enter is pressed, ahead of the page's rerun, which takes twice as long.

It makes the page's own change to a copy of the draft, so the rerun that follows finds its answer waiting.
"""

from collections.abc import Mapping
from typing import Any

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from pages.fields.statement import retype
from pages.server import live
from pages.state.draft import Draft
from pages.state.history import DAMAGE
from pages.state.sheet import restore, saved
from solvers.common.errors import InputError
from solvers.problems.experiment import Experiment

ADDRESS = "minorant-enter"
NOT_NEEDED = ("set_aside", "earlier")  # by a change of formula


def draft_to_send(draft: Draft) -> dict[str, Any] | None:
    """None where the formula goes with a table, or is no plain field's."""
    if draft.kind not in ("minimize", "maximize", "solve", "satisfy"):
        return None
    return {name: value for name, value in saved(draft).items() if name not in NOT_NEEDED}


def _retyped(given: Mapping[str, Any]) -> Experiment:
    """It comes from the browser, so it may be anything."""
    draft = Draft({})
    try:
        restore(draft, given["draft"])
        retype(draft, given["field"], given["text"])
        draft.drop_stale_claims()
        return draft.checked()
    except InputError:
        raise
    except (*DAMAGE, StopIteration):  # the last, if it states no problem
        raise InputError('The request must have a page\'s "draft", one of its "field"s, and its "text".') from None


async def _enter(request: Request) -> Response:
    return await live.redraw(request, _retyped)


ROUTE = Route("/{prefix:path}" + ADDRESS, _enter, methods=["POST"])
