"""A page as the output of a notebook's cell."""

import html


def in_a_frame(page: str) -> str:
    """A frame keeps the player's scripts and styles apart from the notebook's own."""
    look = "width: 100%; height: 680px; border: 0"
    return f'<iframe title="minorant" srcdoc="{html.escape(page)}" style="{look}" allow="fullscreen"></iframe>'
