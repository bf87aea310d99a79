"""The fields of each kind of problem that one object states."""

from collections.abc import Callable
from typing import NamedTuple

from pages.fields.afield import show_form_rows, show_form_settings, show_form_statement
from pages.fields.network_editor import show_editor
from pages.fields.networks import show_network_settings, show_network_statement
from pages.state.draft import Draft
from solvers.problems.afield.reading import FORMS

Show = Callable[[Draft], None]


class Fields(NamedTuple):
    statement: Show  # in the row above the player
    settings: Show = lambda draft: None  # in the sidebar, below the method's options
    beside: Show = lambda draft: None  # to the left of the player


FIELDS = {
    "network": Fields(show_network_statement, show_network_settings, show_editor),
    **dict.fromkeys(FORMS, Fields(show_form_statement, show_form_settings, show_form_rows)),
}
