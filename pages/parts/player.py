"""The player, as a Streamlit component."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from pages.server.routes import ASSETS, asset_address

MOUNT = Path(__file__).with_name("mount.js").read_text(encoding="utf-8")


def _mount(key: str, data: dict[str, Any], **callbacks: Any) -> Any:
    # Declared at each use: a declaration made before the server has started is forgotten.
    component = st.components.v2.component("minorant_player", js=MOUNT, isolate_styles=False)
    assets = tuple(map(asset_address, ASSETS))  # to see whether a list is a table, Streamlit would import pandas
    return component(key=key, data=data | {"assets": assets}, **callbacks)


def show_player(scene: str, key: str, on_pick: Callable[[object], None] | None, shares: bool = False) -> int | None:
    """`on_pick` gets whatever the browser sent for a click, which should be [index of an unknown, value] pairs.

    Returns the step on show if Share has just been pressed.
    """

    def picked() -> None:
        if on_pick:
            on_pick(st.session_state[key].get("pick"))

    data = {"scene": scene, "picks": on_pick is not None, "shares": shares}
    step = _mount(key, data, on_pick_change=picked, on_share_change=lambda: None).get("share")
    return int(step) if isinstance(step, str) and step.isascii() and step.isdigit() and len(step) < 9 else None


def show_preview(scene: str, key: str) -> None:
    _mount(key, {"scene": scene, "preview": True})


def show_lesson(lesson: str, key: str) -> None:
    _mount(key, {"scene": lesson, "lesson": True})
