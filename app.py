"""Serves the app: `python app.py`, or `streamlit run app.py`."""

import sys

import streamlit as st

from pages.launch import ROUTES, SHELL, lifespan

app = st.App(SHELL, routes=ROUTES, lifespan=lifespan)  # `streamlit run` looks for this line

if __name__ == "__main__":
    from minorant.command import main

    sys.exit(main())
