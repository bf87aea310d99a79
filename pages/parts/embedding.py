"""The lines that put a run into a course page."""

import html

import streamlit as st

OFFLINE_PAGE = "minorant.html"
LOOK = 'width="100%" height="{height}" style="border: 0" allow="fullscreen" loading="lazy"'


def snippet(address: str, height: int) -> str:
    return f'<iframe src="{html.escape(address)}"\n  title="minorant" {LOOK.format(height=height)}></iframe>'


def show_embeds(link: str | None, step: int, has_offline_page: bool) -> None:
    if has_offline_page:
        st.markdown(f"**Offline.** It needs no server. Put the offline page, `{OFFLINE_PAGE}`, beside your own.")
        st.code(snippet(f"{OFFLINE_PAGE}#step={step}", 700), language="html", wrap_lines=True)
    if link:
        st.markdown("**Live.** Students can change the problem. They must be able to reach this server.")
        live = snippet(f"{link}&embed=true", 820)
        st.code(live, language="html", wrap_lines=True, height=120 if len(link) > 400 else "content")
