"""Vectors and matrices on a page, from typing them to the link."""

from urllib.parse import parse_qs, urlparse

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.optimize import linprog

import minorant
from solvers.compare.reference import Enclosure, reference_of
from solvers.problems import build_problem
from solvers.problems.storage import from_token

PLAIN = {"minimize": "|x|", "box": [[-5, 5]], "method": "subgradient"}


def experiment_on(visit):
    visit.settle()
    return from_token(parse_qs(urlparse(visit.page.url).query)["e"][0])


def enter_all(visit, fields):
    for label, text in fields.items():
        visit.enter(label, text)
        visit.settle()


def test_three_step_sizes_race_on_100_random_planes_against_the_true_optimum(visit, base, new_visit):
    visit.open(minorant.link(PLAIN, base))
    enter_all(visit, {"Function": "max(A x + b)"})
    visit.button("Make arrays of A, b, drawn at random").click()
    visit.shows(A="randn(40, 10)")
    enter_all(
        visit, {"A": "randn(100, 20)", "b": "randn(100)", "x start": "0", "Most steps": "300", "First step size M": "1"}
    )
    assert experiment_on(visit)["box"] == [[-5, 5]] * 20
    visit.page.get_by_role("radio", name="Race").click()
    visit.settle()
    for place, size in enumerate(("0.3", "0.1")):
        visit.choose(f"Method {place + 1} of the list", "Subgradient method")
        visit.settle()
        visit.page.locator(f"[class*=st-key-entry-{place}-settings]").get_by_role("button").first.click()
        field = visit.page.locator(f"[class*=st-key-entry-{place}-option-step]").get_by_role("textbox")
        field.fill(size)
        field.press("Enter")
        visit.settle()
        visit.page.keyboard.press("Escape")

    stream = np.random.RandomState(0)
    matrix, offsets = stream.randn(100, 20), stream.randn(100)
    program = linprog([0] * 20 + [1], np.column_stack([matrix, -np.ones(100)]), -offsets, bounds=(-5, 5))
    other = new_visit().open(visit.page.url)
    other.player.press("End")
    rows = other.page.get_by_test_id("standings").locator("tbody tr")
    expect(rows).to_have_count(3)
    for size in ("0.3", "0.1"):
        expect(rows.filter(has_text=f"M = {size}")).to_have_count(1)
    expect(other.player.get_by_role("tab", name="Error")).to_be_visible()
    experiment = experiment_on(other)
    reference = reference_of(experiment, build_problem(experiment), [Enclosure(-np.inf, np.inf)])
    assert (reference.kind, reference.value) == ("proved", pytest.approx(program.fun, abs=1e-8))


def test_bratus_problem_is_followed_round_its_fold_with_its_profile_beside_it(visit, base, new_visit):
    curve = {"solve": ["x^3 - x - a"], "vary": {"name": "a", "from": 0, "to": 4}, "box": [[-1, 5]], "start": [0]}
    visit.open(minorant.link(curve | {"method": "arclength"}, base))
    visit.toggle_panel("Add an array")
    enter_all(visit, {"A constant": "D = 21^2 (diag(ones(19), 1) - 2 eye(20) + diag(ones(19), -1))"})
    visit.page.keyboard.press("Escape")
    enter_all(visit, {"Function": "D u + a exp(u) = 0", "Quantity to draw": "max(u)"})
    visit.shows(u_from="-1", u_to="5", u_start="0")

    other = new_visit().open(visit.page.url)
    other.player.press("End")
    expect(other.caption).to_contain_text("1 fold")
    expect(other.player.locator(".mn-main")).to_contain_text("Diagram of max(u)")
    expect(other.player.locator(".mn-beside")).to_contain_text("Profile of u")
    (fold,) = minorant.run(experiment_on(other)).to_dict()["special_points"]
    assert fold["t"] == pytest.approx(3.5138, abs=5e-3)  # that of the differential equation


def test_a_matrix_is_offered_pasted_edited_uploaded_and_drawn_again(visit, base, tmp_path):
    visit.open(minorant.link(PLAIN, base))
    enter_all(visit, {"Function": "norm(A*x - b)"})
    expect(visit.page.locator(".message.notice")).to_contain_text("No array is defined")
    visit.button("Make arrays of A, b, drawn at random").click()
    visit.shows(A="randn(40, 10)")
    visit.button("Draw again").click()
    visit.shows(Seed="1")

    visit.page.locator("[class*=st-key-open-A]").get_by_role("button").first.click()
    visit.settle()
    visit.page.get_by_role("tab", name="Paste").click()
    visit.field("Rows, from a spreadsheet, NumPy or MATLAB").fill("1\t2\n3\t4\n5\t7")
    visit.button("Use these rows").click()
    visit.settle()
    expect(visit.alert).to_contain_text("'A*x' is a vector of 3 entries, but 'b' is a vector of 40")
    visit.page.get_by_role("tab", name="Table").click()
    enter_all(visit, {"1, row 1": "9"})
    visit.page.keyboard.press("Escape")
    visit.settle()

    (path := tmp_path / "b.csv").write_text("height\n1\n2\n4\n")
    visit.page.locator("[class*=st-key-open-b]").get_by_role("button").first.click()
    visit.page.get_by_role("tab", name="File").click()
    visit.page.locator("[class*=st-key-file-b] input[type=file]").set_input_files(path)
    visit.settle()
    expect(visit.alert).to_have_count(0)
    experiment = experiment_on(visit)
    assert experiment["constants"] == {"A": [[9, 2], [3, 4], [5, 7]], "b": [1, 2, 4]}
    assert len(experiment["box"]) == 2
