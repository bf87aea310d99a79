"""What the second release added: kinds of problem, links, saved comparisons, homework, and the browser's work."""

import csv
import json
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
from playwright.sync_api import expect

import minorant
from minorant.command import main
from pages.navigation import BLANKS
from pages.state.work import Work
from solvers.problems.experiment import READERS
from solvers.registry import family_named
from tests.browser.harness import Visit
from tests.release.test_links import assert_holds, state_of

STORED = Path(__file__).parent / "stored" / "second"
RESULTS, LINKS, METHODS, NAMES, SHEETS, BROWSER, HOMEWORK = (
    json.loads((STORED / f"{name}.json").read_bytes())
    for name in ("results", "links", "methods", "names", "sheets", "browser", "homework")
)
FILL_THE_BROWSER = """([{ database, localStorage: answers }, sheets]) => new Promise((done) => {
    Object.assign(localStorage, answers);
    const request = indexedDB.open(database);
    request.onupgradeneeded = () => {
        const [records, texts] = ["records", "texts"].map((table) => request.result.createObjectStore(table));
        for (const [page, kept] of Object.entries(sheets)) {
            records.put(kept.record, page);
            for (const named of Object.entries(kept.texts)) texts.put(named, [page, named[0]]);
        }
    };
    request.onsuccess = () => done(request.result.close());
})"""
READ_A_RECORD = """([database, page]) => new Promise((done) => {
    indexedDB.open(database).onsuccess = ({ target }) => {
        const records = target.result.transaction("records").objectStore("records");
        records.get(page).onsuccess = (event) => done(event.target.result);
    };
})"""


def state_in(parameters):
    return state_of(f"?{urlencode(parameters)}")


@pytest.mark.parametrize("name", RESULTS)
def test_a_stored_experiment_loads_whole_and_gives_its_answer(name):
    path, then = STORED / "experiments" / f"{name}.json", RESULTS[name]
    assert_holds(experiment := minorant.load(path), json.loads(path.read_bytes()))
    now = minorant.run(experiment).to_dict()
    assert now.keys() >= set(then["keys"])
    assert {key for step in now["steps"] for key in step} >= set(then["step_keys"])
    assert (now["status"], now["variables"]) == (then["status"], then["variables"])
    assert now["value"] == pytest.approx(then["value"], rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("name", LINKS)
def test_a_stored_link_is_read_whole(name, monkeypatch):
    monkeypatch.setattr("pages.game.compute", lambda job, *given: job(*given))
    address = urlsplit(LINKS[name])
    sheet = BLANKS[address.path[1:]]()
    assert sheet.follow(dict(parse_qsl(address.query))) is None
    assert_holds(state_in(sheet.parameters()), state_of(LINKS[name]))


def test_every_method_keeps_its_options_and_their_defaults():
    for place, options in METHODS.items():
        family, name = place.split("/")
        method = next(each for each in family_named(family).methods if each.name == name)
        declared = {option.name: option for option in method.options}
        for key, then in options.items():
            assert declared[key].default == then["default"], f"{name}: {key}"
            assert all(declared[key].check(value) == value for value in then.get("values", ()))


def test_every_key_name_and_page_is_still_there():
    for kind, now in {"keys": READERS, "package": minorant.__all__, "pages": BLANKS}.items():
        assert set(now) >= set(NAMES[kind])


def test_a_saved_race_and_a_saved_sweep_are_repeated():
    race, sweep = (minorant.load(STORED / f"{name}.json") for name in ("race", "sweep"))
    assert (race["clock"], race["layout"]) == ("calls", "side-by-side")
    rows = minorant.compare(race).to_dict()["table"]
    assert [row["method"] for row in rows] == ["subgradient", "kelley", "subgradient"]
    assert [row["setting"] for row in minorant.sweep(sweep).to_dict()["table"]] == pytest.approx([0.5, 1.25, 2])
    assert minorant.run(race).to_dict()["method"] == "subgradient"


def test_stored_answers_get_their_marks(capsys):
    assert main(["grade", str(STORED / "homework.json"), str(STORED / "answers.json"), "--json"]) == 0
    grades = json.loads(capsys.readouterr().out)
    (student,) = grades["students"]
    assert (student["score"], student["out_of"], grades["skipped"]) == (2, 3, [])
    assert student["variant"] == json.loads((STORED / "answers.json").read_bytes())["variant"]
    assert not student["note"]


def test_methods_may_follow_a_flag_or_come_from_a_saved_race(capsys, tmp_path):
    for methods, count in ((["kelley", "level"], 2), ([], 3)):
        assert main(["compare", str(STORED / "race.json"), "--json", "--c", str(tmp_path / "a.csv"), *methods]) == 0
        assert len(json.loads(capsys.readouterr().out)["table"]) == count


def test_the_points_of_a_stored_link_are_checked():
    state = state_of(LINKS["check"])
    verdict = minorant.check(state["e"], state["check"])
    assert (verdict["first_wrong_step"], verdict["right"], verdict["points"]) == (None, 2, 2)


def test_inner_quantities_do_not_move_the_first_releases_columns(tmp_path):
    path = minorant.run({"minimize": "|x|", "box": [[-1, 2]], "method": "kelley"}).save(tmp_path / "steps.csv")
    header = next(csv.reader(path.read_text("utf-8-sig").splitlines()))
    assert (header[:5], header[-1]) == (["step", "x", "value", "bound", "feasible"], "caption")


@pytest.mark.parametrize("page", SHEETS)
def test_a_sheet_that_a_browser_kept_opens_whole(page):
    work = Work(BLANKS)
    work.take_in(page, SHEETS[page])
    assert not work.warning
    assert_holds(state_in(work.sheet(page).parameters()), state_in(BROWSER["addresses"][page]))
    assert work.histories[page].past == SHEETS[page]["record"]["past"]
    if page == "lessons":  # its address has no key
        assert_holds(work.sheet(page).lesson(work.sheet(page).chosen), HOMEWORK)


def test_a_browser_opens_what_it_kept_and_loses_nothing_that_it_cannot_open(browser, base):
    later = {"record": {"format": 10**6, "tab": "later", "time": 1}, "texts": {}}
    damaged = SHEETS["proximal"] | {"texts": {"cut": "short"}}
    visit = Visit(browser)
    with visit.context:
        page = visit.page
        page.goto(f"{base}/_stcore/health")
        page.evaluate(FILL_THE_BROWSER, [BROWSER, SHEETS | {"lipschitz": later, "proximal": damaged}])
        with page.expect_download() as copy:
            visit.open(f"{base}/lessons")
        assert json.loads(Path(copy.value.path()).read_bytes()) == {"proximal": damaged}
        expect(page.get_by_role("alert").filter(has_text="is damaged")).to_be_visible()
        expect(visit.field("Your name")).to_have_value("Student Ä")
        expect(page.locator(".mn-sheet")).to_contain_text("2 of 4 answered")

        visit.open(f"{base}/lipschitz")
        expect(page.get_by_role("alert").filter(has_text="later version")).to_be_visible()
        assert page.evaluate(READ_A_RECORD, [BROWSER["database"], "lipschitz"]) == later["record"]
        assert not visit.faults
