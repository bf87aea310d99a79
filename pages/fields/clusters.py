"""The fields of a clustering: how many clusters, in which columns, the pair to draw, and a terrain."""

from functools import partial

import streamlit as st

from pages.fields.binding import bound, bound_text
from pages.fields.widgets import as_markdown, number_field
from pages.state.choosing import choose_method
from pages.state.draft import Draft
from solvers.common.readers import MOST_ITEMS
from solvers.problems.dissimilarities import DISSIMILARITIES
from solvers.problems.tables.columns import holds_numbers

GIVEN = {"start": "Start from the given centres", "box": "Keep to the given site"}


def show_cluster_statement(draft: Draft) -> None:
    def set_count(count: int) -> None:
        draft.put("cluster", count)
        draft.put("start", None)

    count, terrain = draft.experiment["cluster"], draft.experiment.get("terrain", "")
    st.markdown("Access points" if terrain else "Clusters", width="content")
    field = bound("cluster", int(count), set_count)
    st.number_input("Clusters", 1, max(MOST_ITEMS, int(count)), label_visibility="collapsed", width=125, **field)
    if terrain or len(_clustered(draft)) == 2:
        st.text_input(
            "Terrain",
            placeholder="terrain, if any",
            label_visibility="collapsed",
            autocomplete="off",
            **bound_text("terrain", terrain, partial(_set_terrain, draft)),
        )


def show_cluster_settings(draft: Draft) -> None:
    offered, chosen = _offered(draft), _clustered(draft)
    if "terrain" not in draft.experiment or "dissimilarity" in draft.experiment:
        name = draft.experiment.get("dissimilarity", "squared")
        field = bound("dissimilarity", name if name in DISSIMILARITIES else None, partial(_set_dissimilarity, draft))
        st.selectbox("A row costs", DISSIMILARITIES, format_func=lambda name: DISSIMILARITIES[name].title, **field)
    if len(offered) > 1 or "variables" in draft.experiment:
        field = bound("clustered", chosen, partial(_set_columns, draft), offered)
        st.pills("Columns to cluster", offered, selection_mode="multi", format_func=as_markdown, **field)
    if len(chosen) > 2 or (len(chosen) == 2 and "drawn" in draft.experiment):
        for side, (label, name) in enumerate(zip(("Drawn across", "Drawn up"), _drawn(draft), strict=True)):
            st.selectbox(label, chosen, **bound(f"drawn-{side}", name, partial(_set_drawn, draft, side), chosen))
    if {"terrain", "mast"} & draft.experiment.keys():
        number_field(
            "Height of the masts",
            "mast",
            draft.experiment.get("mast"),
            partial(draft.put, "mast"),
            placeholder="2% of the site's diagonal",
        )
    for key in filter(draft.experiment.__contains__, GIVEN):  # these come from a file or a link
        st.toggle(GIVEN[key], **bound(f"given-{key}", True, partial(_drop, draft, key)))


def _offered(draft: Draft) -> list[str]:
    return [name for name, cells in draft.experiment.get("data", {}).items() if holds_numbers(cells)]


def _clustered(draft: Draft) -> list[str]:
    offered = _offered(draft)
    return [name for name in dict.fromkeys(draft.experiment.get("variables", offered)) if name in offered]


def _drawn(draft: Draft) -> list[str]:
    chosen = _clustered(draft)
    return [name for name in dict.fromkeys([*draft.experiment.get("drawn", []), *chosen]) if name in chosen][:2]


def _drop(draft: Draft, key: str, _: object) -> None:
    draft.put(key, None)


def _set_dissimilarity(draft: Draft, name: str) -> None:
    """Means suit only squared distances, so any other brings the method that needs none."""
    draft.put("dissimilarity", None if name == "squared" else name)
    if name != "squared":
        draft.put("start", None)
        choose_method(draft, "nonsmooth-clustering")


def _set_terrain(draft: Draft, text: str) -> None:
    """Only one method can place access points, so a terrain brings it along."""
    draft.put("terrain", text.strip())
    for key in ("start", "dissimilarity") if text.strip() else ("mast", "box"):
        draft.put(key, None)
    if text.strip():
        choose_method(draft, "nonsmooth-clustering")


def _set_columns(draft: Draft, chosen: list[str]) -> None:
    if not chosen:
        return
    offered = _offered(draft)
    draft.put("variables", None if len(chosen) == len(offered) else [name for name in offered if name in chosen])
    draft.put("start", None)
    if not set(draft.experiment.get("drawn", [])) <= set(chosen) or len(chosen) <= 2:
        draft.put("drawn", None)


def _set_drawn(draft: Draft, side: int, name: str) -> None:
    """To choose the other axis's column swaps the two."""
    pair = _drawn(draft)
    if pair[1 - side] == name:
        pair.reverse()
    pair[side] = name
    draft.put("drawn", pair)
