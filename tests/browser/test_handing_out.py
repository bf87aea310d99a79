"""Links, files and pages that leave the app."""

import csv
import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect

import minorant

BOWL = {"format": 1, "minimize": "|x - 1| + y^2", "box": [[-3, 3], [-3, 3]], "method": "kelley", "start": [-2, 2]}


def test_share_gives_a_link_to_this_step_the_files_and_python_that_repeats_the_run(visit, base, new_visit, tmp_path):
    result = minorant.run(BOWL).to_dict()
    visit.open(minorant.link(BOWL, base)).go_to(4)
    visit.press("Share")
    expect(visit.page.get_by_role("img", name="QR code of the link")).to_be_visible()
    link, python = (visit.page.get_by_role("dialog").locator("pre code").nth(k).inner_text() for k in (0, -1))
    assert len(link) < 130
    assert new_visit().open(link).number("step") == 4

    assert minorant.load(visit.download("Experiment (JSON)", tmp_path)) == BOWL
    with visit.download("Steps (CSV)", tmp_path).open(encoding="utf-8-sig", newline="") as table:
        assert [float(row["value"]) for row in csv.DictReader(table)] == [step["value"] for step in result["steps"]]
    printed = subprocess.run([sys.executable, "-X", "utf8", "-c", python], capture_output=True, encoding="utf-8")
    assert printed.stdout.strip() == result["message"]
    offline = new_visit(offline=True).open(visit.download("Offline page (HTML)", tmp_path).as_uri())
    assert offline.number("steps") == len(result["steps"])


@pytest.mark.parametrize("kind", ["run", "race", "notebook"])
def test_an_exported_page_plays_to_its_end_with_no_network(new_visit, tmp_path, kind):
    made = (
        minorant.compare(BOWL | {"max_steps": 30}, ["kelley", "subgradient"]) if kind == "race" else minorant.run(BOWL)
    )
    page = tmp_path / "page.html"
    page.write_text(f"<meta charset=utf-8>{made._repr_html_()}" if kind == "notebook" else made.to_html(), "utf-8")
    visit = new_visit(offline=True)
    visit.page.goto(page.as_uri())
    frame = visit.page.frame_locator("iframe") if kind == "notebook" else visit.page
    player = frame.get_by_test_id("player")
    player.get_by_label("Speed").select_option("300")
    player.get_by_role("button", name="Play", exact=True).click()
    expect(player).to_have_attribute("data-step", str(int(player.get_attribute("data-steps")) - 1))
    expect(player).to_contain_text("Converged")
    assert frame.locator("header svg").first.bounding_box()["width"] > 100  # the typeset problem


def test_the_picture_is_saved_as_svg_and_png_with_no_network(new_visit, tmp_path):
    page = tmp_path / "page.html"
    page.write_text(minorant.run(BOWL).to_html(), "utf-8")
    visit = new_visit(offline=True).open(page.as_uri())
    visit.go_to(3)
    visit.press("Download")
    visit.page.get_by_label("Title").check()
    drawing = ElementTree.parse(visit.download("SVG", tmp_path)).getroot()
    assert "best so far" in "".join(drawing.itertext()) and "step 3" in "".join(drawing.itertext())
    assert drawing.findall(".//{*}svg//{*}path")  # the formula
    assert any(path.get("fill") == "#d66a00" for path in drawing.iter("{http://www.w3.org/2000/svg}path"))
    picture = Image.open(visit.download("PNG", tmp_path))
    assert (drawing.get("width"), drawing.get("height")) == ("12cm", "9cm")
    assert [2.54 * side / picture.info["dpi"][0] for side in picture.size] == pytest.approx([12, 9], abs=0.01)


def test_an_upload_opens_on_its_own_page_and_cannot_make_the_server_read_a_file(visit, base, tmp_path):
    table, spy, saved = tmp_path / "table.csv", tmp_path / "spy.json", tmp_path / "saved.json"
    table.write_text("x,y\n1,2\n2,4\n3,6\n")
    spy.write_text(json.dumps({"fit": "a x", "data": str(table)}))
    saved.write_text(json.dumps(BOWL))
    visit.open(f"{base}/lipschitz").settle()
    typed = visit.field("Function").input_value()
    visit.upload("Open a saved experiment", spy)
    expect(visit.alert).to_contain_text("could not be opened")
    expect(visit.field("Function")).to_have_value(typed)
    visit.upload("Open a saved experiment", saved)
    expect(visit.field("Function")).to_have_value(BOWL["minimize"])
    assert "/cutting-planes" in visit.page.url


def test_under_the_hood_is_the_code_that_ran(visit, base):
    visit.open(minorant.link(BOWL, base))
    visit.page.get_by_text("Under the hood").click()
    expect(visit.page.get_by_test_id("stCode")).to_contain_text("def kelley(")
