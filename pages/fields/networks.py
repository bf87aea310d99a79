"""The fields of a network."""

import streamlit as st

from pages.state.draft import Draft
from solvers.problems.networks.reading import task_of


def show_network_statement(draft: Draft) -> None:
    st.markdown(f"Task: {task_of(draft.experiment['network'])}", width="content")
