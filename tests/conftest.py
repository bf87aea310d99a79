import os
from contextlib import ExitStack

import pytest

# Tests run side by side, and the matrices are small: more threads would only queue.
for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")


@pytest.fixture(scope="session")
def browser():
    from tests.browser.harness import NoBrowser, chromium  # most tests do without Playwright

    with ExitStack() as stack:
        try:
            yield stack.enter_context(chromium())
        except NoBrowser as missing:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(missing))


@pytest.fixture(scope="session")
def base(browser):
    from tests.browser.harness import server

    with server() as address:
        yield address


def pytest_collection_modifyitems(items):
    """The longest test goes first, or the other processes would stand idle while it ran last."""
    items.sort(key=lambda item: item.path.name != "test_walk.py")
