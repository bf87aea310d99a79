"""Long work, done piece by piece under a progress bar."""

import math
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

import streamlit as st

PATIENCE = 0.3  # seconds: quicker work needs no progress bar

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def with_progress(work: Callable[[Item], Answer], items: Sequence[Item], seconds: float = math.inf) -> list[Answer]:
    """The answers for as many items as there is time for."""
    bar, answers = st.empty(), list[Answer]()
    began = shown = time.monotonic()
    for item in items:
        answers.append(work(item))
        if (now := time.monotonic()) - began > seconds:
            break
        if now - shown > PATIENCE:
            bar.progress(len(answers) / len(items), f"{len(answers)} of {len(items)} runs")
            shown = now
    bar.empty()
    return answers
