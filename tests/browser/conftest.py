import pytest

from tests.browser.harness import Visit


@pytest.fixture
def new_visit(browser):
    """Makes visits, and fails the test if one met a script error, a traceback or another host."""
    visits = []

    def make(**settings):
        visits.append(Visit(browser, **settings))
        return visits[-1]

    yield make
    for visit in visits:
        visit.faults += visit.page.get_by_test_id("stException").all_inner_texts()
    for visit in visits:
        visit.context.close()
    assert not [fault for visit in visits for fault in visit.faults]


@pytest.fixture
def visit(new_visit):
    return new_visit()
