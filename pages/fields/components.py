"""The page's own scripts, as Streamlit components."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from plots.delivery.linker import link_module


@cache
def _script(beside: str, name: str) -> str:
    return link_module(Path(beside).parent, f"{name}.js")


def mount(beside: str, name: str, data: dict[str, Any], key: str = "", **callbacks: Any) -> Any:
    """Run the script `name`, which lies beside a file. To see whether a list in `data` is a table, Streamlit would
    import pandas, so give tuples."""
    # Declared at each use: a declaration made before the server has started is forgotten.
    component = st.components.v2.component(f"minorant_{name}", js=_script(beside, name), isolate_styles=False)
    return component(key=key or name, data=data, **callbacks)
