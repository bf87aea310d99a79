"""The answer, below the player."""

from pages.parts.player import show_tables
from pages.parts.sharing import download
from pages.server import jobs
from pages.server.workers import compute


def show_answer(shown: jobs.Playable, key: str, is_race: bool) -> None:
    """Its tables come with the scene. A file is made only when it is asked for."""
    if not shown.answer:
        return
    show_tables(shown.answer, key)
    if "cluster" in shown.experiment and not is_race:
        download(
            "Your table, with its clusters (CSV)",
            "clusters.csv",
            lambda: compute(jobs.clustered_table, shown.experiment),
        )
