"""Below the player: what the method is, and the code that has just run."""

import inspect
from functools import cache, partial
from types import ModuleType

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
        name = hood.pills("File", sources, default=next(iter(sources)), required=True, key=f"file-{method.name}")
        hood.code(sources[name], line_numbers=True)


def sources_of(method: Method) -> dict[str, str]:
    """The method's own file, then those of its family that it uses."""
    solve = method.solve.func if isinstance(method.solve, partial) else method.solve
    own = inspect.getmodule(inspect.unwrap(solve))
    assert own is not None
    family = ".".join(own.__name__.split(".")[:2]) + "."
    modules = [own]
    for module in modules:  # it grows as it is read
        used = dict.fromkeys(map(inspect.getmodule, vars(module).values()))
        modules += [each for each in used if each and each.__name__.startswith(family) and each not in modules]
    return {module.__name__.removeprefix("solvers.").replace(".", "/") + ".py": _source(module) for module in modules}


@cache
def _source(module: ModuleType) -> str:
    return inspect.getsource(module)
