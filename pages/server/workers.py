"""Where a page's computing is done: in a worker process, and once for all visitors."""

import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.server.pool.dispatch import POOL
from pages.server.pool.limits import MOST_SECONDS, OverLimit
from pages.server.pool.messages import Request, request_for

PATIENCE = 0.4  # seconds: quicker work needs no spinner
MOST_SPENT = 2.5  # seconds: however long a formula took to read, its run gets a chance
SPINNER = Path(__file__).with_name("spinner.css")

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_this_run = threading.local()  # a visitor's script has a thread to itself


def start_timing() -> None:
    """Each drawing of a page has the whole of the page's time."""
    vars(_this_run).clear()


def compute(job: Callable[Arguments, Answer], *arguments: Arguments.args, **named: Arguments.kwargs) -> Answer:
    """The answer of a job, or its error. A job is a function whose module does not import Streamlit.

    One that passes a limit raises InputError. If the visitor changes something meanwhile, the job is given up.
    """
    return _answer(request_for(job, arguments, named), may_give_up=True)


def compute_whole(job: Callable[Arguments, Answer], *arguments: Arguments.args, **named: Arguments.kwargs) -> Answer:
    """The same, but never given up: for the middle of a change that must not be left half made."""
    return _answer(request_for(job, arguments, named), may_give_up=False)


def compute_in_time_left(job: Callable[..., Answer], *arguments: object) -> Answer:
    """As `compute`, for a job that is told, as `spent`, how long the page has already waited for others.

    That is no part of what is asked, so it does not keep visitors from sharing an answer.
    """
    request, spent = request_for(job, arguments, {}), min(_waited(), MOST_SPENT)
    if spent > PATIENCE:
        request = request._replace(call=request_for(job, arguments, {"spent": spent}).call)
    return _answer(request, may_give_up=True)


def _waited() -> float:
    return getattr(_this_run, "waited", 0.0)


def _answer(request: Request, may_give_up: bool) -> Any:
    if (page := get_script_run_ctx(suppress_warning=True)) is None:  # a download, which no page waits for
        return POOL.ask(request).opened()
    if hasattr(_this_run, "refusal") and not POOL.knows(request):  # the page has had its time
        raise OverLimit(_this_run.refusal)
    began, waited_before, is_spinning = time.monotonic(), _waited(), False

    def meanwhile() -> None:
        nonlocal is_spinning
        if may_give_up:
            st.session_state.get("anything")  # here Streamlit ends this run, if there is a newer one or no visitor
        if not is_spinning and time.monotonic() > began + PATIENCE:
            st.html(SPINNER)  # being only a style, it takes no room on the page
            is_spinning = True

    try:
        return POOL.ask(request, page.session_id, meanwhile).opened()
    except OverLimit as refusal:
        if waited_before + time.monotonic() - began > MOST_SECONDS / 2:
            _this_run.refusal = str(refusal)
        raise
    finally:
        _this_run.waited = waited_before + time.monotonic() - began
