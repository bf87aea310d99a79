"""A pause in garbage collection, for work that piles up objects with no cycles: importing SymPy, or reading rows.

The collector would walk them again and again. This module imports nothing heavy, since it comes before those imports.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_collections() -> Iterator[None]:
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
