"""The script that Streamlit runs for every message: the menu, the changes to the work, and then the page."""

from pathlib import Path

import streamlit as st

from pages.fields.messages import Attempt, show_error
from pages.menu import menu_styles
from pages.navigation import BLANKS, build_pages, menu_of, show_finder, show_phone_menu
from pages.parts.keeper import open_work
from pages.server.workers import start_timing

start_timing()
st.set_page_config(
    page_icon=Path(__file__).with_name("icon.svg"),
    layout="wide",
    initial_sidebar_state="collapsed" if st.context.is_embedded else 290,
)
st.html(Path(__file__).with_name("app.css"))
pages = build_pages()
page = st.navigation(menu_of(pages), position="top")
st.set_page_config(page_title=f"{page.title} · minorant" if page.url_path else "minorant")
st.html(f"<style>{menu_styles(page.url_path, page.title)}</style>")
keeper = open_work(page.url_path, pages, BLANKS)
with keeper.bar:
    show_phone_menu(pages)
    show_finder()
with Attempt() as drawing:  # whatever goes wrong, Undo is still there
    page.run()
if drawing.error:
    show_error(drawing.error)
keeper.finish()
