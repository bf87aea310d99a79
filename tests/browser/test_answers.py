"""The answer below the player, and scores and verdicts that must be earned."""

import csv
import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

import minorant
from solvers.common.json_text import squeeze

WAVE = {"minimize": "sin(x) + sin(10x/3)", "box": [[2.7, 7.5]], "method": "piyavskii", "tolerance": 0.05}
VALLEY = {"minimize": "|x| + 3|y|", "box": [[-2, 5], [-2, 2]], "start": [4, 1], "method": "subgradient"}
MARKUP = "=<img src=x onerror=alert(1)>"
ROWS = {"cluster": 2, "data": {"name": ["=1+1", "b", "c", "d"], MARKUP: [0, 1, 9, 10]}}
HIDDEN = {"minimize": "|x - 1.25| + 777", "box": [[-4, 4]], "method": "piyavskii"}


def copied(visit, title):
    visit.context.grant_permissions(["clipboard-read"])
    visit.page.get_by_role("button", name=f"Copy: {title}").click()
    return visit.page.evaluate("navigator.clipboard.readText()")


def test_the_result_can_be_read_and_copied_and_follows_an_edit(visit, base):
    found = minorant.run(WAVE).to_dict()
    answer = visit.open(minorant.link(WAVE, base)).page.get_by_test_id("answer")
    lines = dict(line.split(" = ") for line in copied(visit, "Best point").splitlines())
    assert float(lines["x"]) == pytest.approx(found["x"][0], rel=1e-9)
    assert float(lines["lower bound (proved)"]) <= found["bound"]
    answer.get_by_text("Steps", exact=True).click()
    expect(answer.get_by_role("table", name="Steps").locator("tbody tr")).to_have_count(len(found["steps"]))
    visit.enter("Function", "|x - 4| + 70")
    expect(answer.get_by_role("table", name="Best point")).to_contain_text(re.compile(r"value=70"))
    expect(answer.get_by_role("table", name="Steps")).to_be_visible()


def test_the_clustered_table_comes_from_the_page_and_from_the_offline_page(visit, base, new_visit, tmp_path):
    visit.open(minorant.link(ROWS, base)).settle()
    assert copied(visit, "Centres").startswith(f"cluster\trows\t'{MARKUP}\n")
    saved = visit.download("with its clusters", tmp_path).read_text("utf-8-sig")
    _, *rows = csv.reader(saved.splitlines())
    assert rows[0][0] == "'=1+1" and rows[0][2] == rows[1][2] != rows[2][2] == rows[3][2]
    (page := tmp_path / "run.html").write_text(minorant.run(ROWS).to_html(), encoding="utf-8")
    offline = new_visit(offline=True).open(page.as_uri()).page
    expect(offline.get_by_role("table", name="Centres")).to_contain_text(MARKUP)
    with offline.expect_download() as download:
        offline.get_by_role("link", name="clusters.csv").click()
    assert download.value.path().read_text("utf-8-sig") == saved


def test_a_race_names_its_winner_at_the_end_by_its_title(visit, base):
    rivals = squeeze(["accpm", "piyavskii"])
    visit.open(f"{minorant.link(VALLEY | {'max_steps': 60}, base)}&race={rivals}")
    expect(outcome := visit.page.get_by_test_id("outcome")).to_be_hidden()
    visit.go_to(visit.number("steps") - 1)
    title = next(method.title for method in minorant.methods() if method.name == "accpm")
    expect(outcome).to_be_visible()
    expect(outcome).to_contain_text(f"{title} wins")
    expect(visit.page.get_by_test_id("answer")).to_contain_text(f"{title}: best point")
    assert not re.search("accpm|piyavskii", visit.page.get_by_test_id("stMain").inner_text())


def test_a_known_optimum_outlives_a_new_start_but_not_an_edit_of_the_problem(visit, base):
    visit.open(minorant.link(VALLEY | {"optimum": 0, "max_steps": 20}, base))
    optimum = visit.field("Known optimum")
    for label, text, left in [("x start", "3", "0"), ("x from", "1", ""), ("Function", "|x| + |y| + 1", "")]:
        with visit.redrawing():
            visit.enter(label, text)
        expect(optimum).to_have_value(left)
        if not left:
            with visit.redrawing():
                visit.enter("Known optimum", "1")


def test_a_run_that_solved_its_problem_in_a_profile_says_so(visit, base):
    visit.open(f"{base}/profiles?{urlencode({'suite': 'smooth', 'methods': squeeze(['bfgs']), 'accuracy': '1e-2'})}")
    cell = visit.page.locator(".results .fewest a").first
    calls = cell.inner_text()
    visit.open(f"{base}/{cell.get_attribute('href')}")
    expect(visit.caption).to_contain_text(re.compile(f"Goal reached.*after {calls} oracle calls"))


def test_one_spot_clicked_throughout_scores_little_and_true_guesses_score(visit, tmp_path):
    run = minorant.run(VALLEY | {"options": {"rule": "geometric", "step": 1.5, "ratio": 0.9}, "max_steps": 25})
    (page := tmp_path / "run.html").write_text(run.to_html(), encoding="utf-8")
    visit.page.emulate_media(reduced_motion="reduce")
    scores = []
    for guesses in ([(0, 0)] * 24, [step["x"] for step in run.to_dict()["steps"][1:]]):
        visit.open(page.as_uri()).press("Your move")
        for guess in guesses:
            visit.page.mouse.click(*visit.pixel(*guess))
            visit.page.keyboard.press("ArrowRight")
        scores.append(tuple(map(int, re.search(r"score: (\d+) of (\d+)", visit.caption.inner_text()).groups())))
    (lazy, asked), (right, judged) = scores
    assert asked > 15 and lazy <= asked / 4 and right == judged > 15


def test_a_move_that_was_shown_is_not_scored_again(visit, tmp_path):
    run = minorant.run(WAVE)
    (page := tmp_path / "run.html").write_text(run.to_html(), encoding="utf-8")
    steps = run.to_dict()["steps"]
    visit.open(page.as_uri()).press("Your move")
    for _ in range(5):
        visit.page.keyboard.press("ArrowRight")  # the answer, then the next question
    assert visit.number("step") == 3
    expect(visit.caption).not_to_contain_text(f"{steps[4]['x'][0]:.4g}")
    for _ in range(2):
        visit.go_to(2)
        visit.go_to(3)
        visit.page.mouse.click(*visit.pixel(steps[4]["x"][0], 0))
        expect(visit.caption).to_contain_text(re.compile("Spot on.*1 of 1"))
    expect(visit.caption).to_contain_text("Not scored")


def test_a_double_click_spends_one_question_and_a_revealed_function_cannot_be_won(visit, base):
    visit.open(f"{base}/game?e={squeeze(HIDDEN)}&questions=2")
    with visit.redrawing():
        visit.page.mouse.dblclick(*visit.pixel(-2, 0))
    visit.settle()
    expect(visit.caption).to_contain_text("1 question left")
    visit.enter("Ask at", "-3")
    expect(visit.caption).to_contain_text("saw-tooth wins")
    visit.page.get_by_role("button", name="Undo").click()
    expect(visit.caption).to_contain_text(re.compile("1 question left.*practice"))
    visit.enter("Ask at", "1.25")
    expect(visit.caption).to_contain_text(re.compile("no winner.*your best value was 777"))


def test_new_terms_after_a_game_bring_a_new_function(visit, base):
    visit.open(f"{base}/game")
    visit.page.get_by_role("slider", name="Questions").press("Home")
    expect(visit.caption).to_contain_text("with 2 questions")
    for point in ("1", "2"):
        with visit.redrawing():
            visit.enter("Ask at", point)
    expect(visit.caption).to_contain_text("your best value")
    visit.page.get_by_role("slider", name="Questions").press("ArrowRight")
    expect(visit.caption).to_contain_text("with 3 questions")
    expect(visit.caption).not_to_contain_text("practice")
