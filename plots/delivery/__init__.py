"""A scene on its way out: to the player, to a page that plays offline, to Plotly, or to a table."""
