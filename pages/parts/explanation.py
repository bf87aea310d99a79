"""Below the player: what the method is, and the code that has just run."""

import ast
import inspect
from functools import partial
from pathlib import Path
from textwrap import dedent

import streamlit as st

from solvers.core.method import Method


def show_explanation(method: Method) -> None:
    idea, guarantee, failure, reference = method.explanation
    st.subheader(method.title, anchor=False)
    parts = {"The idea": idea, "The guarantee": guarantee, "When it fails": failure}
    for column, (title, text) in zip(st.columns(3, gap="medium"), parts.items(), strict=True):
        column.markdown(f"**{title}.** {text}")
    st.caption(reference)
    hood = st.expander("Under the hood: the code that runs", key="hood", on_change="rerun")
    if hood.open:
        sources = sources_of(method)
        name = hood.pills("Code", sources, default=next(iter(sources)), required=True, key=f"code-{method.name}")
        hood.code(sources[name], line_numbers=True)


def sources_of(method: Method) -> dict[str, str]:
    """The method's loop; then its whole file; then the files of the parts and the numerics that the loop names."""
    solve = inspect.unwrap(method.solve)
    solve = inspect.unwrap(solve.func) if isinstance(solve, partial) else solve
    loop, own = inspect.getsource(solve), Path(inspect.getfile(solve))
    named = (solve.__globals__.get(node.id) for node in ast.walk(ast.parse(dedent(loop))) if isinstance(node, ast.Name))
    files = (Path(getattr(inspect.getmodule(each), "__file__", "")) for each in named)
    parts = [file for file in files if file.parent.name in ("parts", "numerics") or file.parent == own.parent]
    return {"The loop": loop} | {f"{file.parent.name}/{file.name}": file.read_text("utf-8") for file in [own, *parts]}
