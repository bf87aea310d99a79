"""A student splits a formula of their own, and puts a lasso on a table."""

from playwright.sync_api import expect


def test_a_typed_formula_is_split_or_declined_and_a_table_gets_a_lasso(visit, base):
    visit.open(f"{base}/proximal")
    for text, words in (
        ("(x - 3)^2 + y^2 + 5|y - 1|", "simple part h = 5|y − 1|"),
        ("x^2 + |x - y|", "|x − y| has a kink"),
    ):
        visit.field("Function").fill(text)
        visit.field("Function").press("Enter")
        expect(visit.page.locator(".message").filter(has_text=words)).to_be_visible()
    visit.go("Fitting", "More")
    visit.settle()
    visit.button("Write a lasso").click()
    visit.shows(Penalty="λ*(|a| + |b|)")
    expect(visit.player).to_contain_text("Proximal Newton")
    expect(visit.alert).to_have_count(0)
