"""Motion, the camera, the pointer and the layout, in pages that need no server."""

import base64
import io
import json

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import minorant
from plots.delivery.assets import PLAYER
from plots.delivery.linker import link
from plots.delivery.payload import packed
from plots.pictures import scene_of
from plots.program import OPERATIONS, Program
from solvers.driver import run_experiment
from solvers.formula import parse_formula
from tests.browser.harness import LAPTOP, PHONE

WAVE = {"minimize": "sin(x) + sin(10x/3)", "box": [[2.7, 7.5]], "method": "piyavskii"}
BOWL = {"minimize": "|x - 1| + y^2 + (x + y)^2/3", "box": [[-3, 3], [-3, 3]], "method": "ellipsoid", "start": [-2, 2]}
FUNCTIONS = "abs floor exp ln log2 log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
FORMULAS = [
    *("x + 2y - x y/(x - 1)", "x^y", "x^(1/3) + y^2", "max(x, y, 1) - min(x, -y, 0)", "{x < y: 1, x = y: 2, 3}"),
    *(f"{name}(x + y)" for name in FUNCTIONS.split()),
]


@pytest.fixture
def page_of(tmp_path):
    def address(made, **view):
        (page := tmp_path / "page.html").write_text(made.to_html(**view), "utf-8")
        return page.as_uri()

    return address


def marks_of(visit):
    painted = visit.plot().locator("canvas").last.evaluate("canvas => canvas.toDataURL().split(',')[1]")
    return np.array(Image.open(io.BytesIO(base64.b64decode(painted))))


def names_of(visit):
    return json.loads(visit.plot().get_attribute("data-names"))


def test_a_step_that_is_asked_for_while_the_scene_is_unpacked_is_the_one_shown(visit, page_of):
    page = visit.open_with_clock(page_of(minorant.run(WAVE))).page
    in_haste = """async (scene) => {
      const player = new minorant.Player(document.body);
      await Promise.all([player.load(scene, 2), player.load(scene, 5)]);
      return player.step;
    }"""
    assert page.evaluate(in_haste, packed(scene_of(run_experiment(WAVE)))) == 5


def test_a_step_changes_at_once_and_is_acted_out_in_the_order_of_its_lines(visit, page_of):
    visit.open_with_clock(page_of(minorant.run(WAVE))).go_to(5)
    visit.player.press("ArrowRight")
    assert visit.number("step") == 6
    lit, pictures = [], set()
    while visit.player.get_attribute("data-moving") is not None:
        lit.append(visit.player.locator(".mn-lit").get_attribute("data-line"))
        pictures.add(marks_of(visit).tobytes())
        assert "new cone" not in names_of(visit) or lit[-1] != "ask"
        visit.page.clock.fast_forward(150)
    assert list(dict.fromkeys(lit)) == ["ask", "cone", "tip"]
    assert len(pictures) >= 6
    assert {"point just asked", "new cone"} <= set(names_of(visit))


def test_a_verdict_waits_for_its_picture_and_marks_on_their_way_give_no_numbers(visit, page_of):
    visit.open_with_clock(page_of(minorant.run(WAVE | {"tolerance": 1})))
    visit.go_to(visit.number("steps") - 2)
    visit.page.clock.run_for(2000)
    visit.player.press("ArrowRight")
    box = visit.plot().bounding_box()
    visit.page.mouse.move(box["x"] + 200, box["y"] + box["height"] - 60)
    verdict, tip = visit.caption.locator(".mn-ending"), visit.player.locator(".mn-main [role=tooltip]")
    expect(verdict).to_have_css("opacity", "0")
    expect(tip).to_be_hidden()
    visit.page.clock.run_for(3000)
    expect(verdict).to_have_css("opacity", "1")
    expect(tip).to_be_visible()


def test_fast_play_and_a_wish_for_stillness_skip_the_motion(new_visit, page_of):
    address = page_of(minorant.run(WAVE))
    still = new_visit(reduced_motion="reduce").open_with_clock(address)
    for key in ("ArrowRight", "End"):
        still.player.press(key)
        assert still.player.get_attribute("data-moving") is None
    fast = new_visit().open_with_clock(f"{address}#step=5")  # where the camera has come to rest
    first = fast.number("step")
    fast.player.get_by_label("Speed").select_option("10")
    fast.player.press("Space")
    fast.page.clock.run_for(350)
    assert fast.number("step") >= first + 3
    assert fast.player.get_attribute("data-moving") is None


def test_the_camera_follows_the_run_and_one_click_stops_it(visit, page_of):
    run = minorant.run(BOWL)
    whole = visit.open(page_of(run)).ranges()
    visit.player.press("End")
    close, x = visit.ranges(), run.to_dict()["steps"][-1]["x"]
    assert np.ptp(close[0]) < np.ptp(whole[0]) / 10
    assert all(low < each < high for each, (low, high) in zip(x, close, strict=True))
    assert visit.plot().get_attribute("data-flags") == "0"
    visit.press("Follow")
    assert visit.ranges() == whole
    visit.press("Previous step")
    assert visit.ranges() == whole


def test_a_curve_is_exact_however_far_one_zooms(new_visit, page_of):
    visit = new_visit(reduced_motion="reduce")
    visit.open(page_of(minorant.run({"minimize": "x + sin(20000x)/20000", "box": [[-1, 1]], "method": "direct"})))
    visit.go_to(0)
    for _ in range(6):
        before = visit.plot().get_attribute("data-view")
        visit.page.mouse.move(*visit.pixel(0.3, 0.3))
        visit.page.mouse.wheel(0, -600)
        expect(visit.plot()).not_to_have_attribute("data-view", before)
    (left, right), corner = visit.ranges()[0], visit.plot().bounding_box()
    assert right - left < 2 / 1200  # less than between two of the scene's samples
    painted = marks_of(visit)
    scale = painted.shape[1] / corner["width"]  # the canvas has whole pixels, and its box may not
    for x in np.linspace(left, right, 9)[2:6]:
        across, down = visit.pixel(x, x + np.sin(20000 * x) / 20000)
        red, green, blue, alpha = painted[int(scale * (down - corner["y"])), int(scale * (across - corner["x"]))]
        assert alpha > 200 and max(red, green, blue) < 90


def test_two_fingers_zoom(new_visit, page_of):
    visit = new_visit(viewport=PHONE, has_touch=True, is_mobile=True).open(page_of(minorant.run(BOWL)))
    whole, (x, y) = visit.ranges(), visit.pixel(0, 0)
    fingers = visit.context.new_cdp_session(visit.page)
    for kind, apart in [("Start", 20), ("Move", 40), ("Move", 60), ("Move", 80), ("End", 0)]:
        points = [{"x": x + side * apart, "y": y} for side in (-1, 1) if apart]
        fingers.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    assert np.ptp(visit.ranges()[0]) == pytest.approx(np.ptp(whole[0]) / 4, rel=0.05)


def test_the_pointer_gets_names_and_numbers_on_a_map_and_in_space(visit, page_of):
    visit.open(page_of(minorant.run(BOWL | {"method": "kelley"})))
    tip = visit.player.locator(".mn-main [role=tooltip]")
    visit.page.mouse.move(*visit.pixel(-2, 2))
    expect(tip).to_have_text("point just askedx = −2, y = 2")
    visit.page.mouse.move(*visit.pixel(-2.5, 2.7))
    said = tip.inner_text().replace("−", "-")
    assert said.startswith("cut away")
    x, y, value = (float(part.split()[0].strip(",")) for part in said.split("= ")[1:])
    assert value == pytest.approx(abs(x - 1) + y**2 + (x + y) ** 2 / 3)

    visit.tab("Surface")
    visit.rest()
    rows, columns = np.nonzero((abs(marks_of(visit).astype(int) - [0xD6, 0x6A, 0, 255]) < 4).all(axis=2))
    corner, told = visit.plot().bounding_box(), set()
    for k in range(0, len(rows), max(1, len(rows) // 12)):  # some of these pixels are of its name
        visit.page.mouse.move(corner["x"] + int(columns[k]), corner["y"] + int(rows[k]))
        told.add(tip.text_content())
    assert "point just askedx = −2, y = 2, f = 7" in told


def test_any_panel_can_be_enlarged(visit, page_of):
    visit.open(page_of(minorant.run(BOWL)))
    chart = visit.player.locator(".mn-chart")
    small = chart.bounding_box()
    chart.get_by_role("button", name="Enlarge").click()
    assert chart.bounding_box()["width"] > 0.9 * LAPTOP["width"]
    expect(visit.caption).to_be_in_viewport(ratio=1)
    chart.get_by_role("button", name="Enlarge").click()
    assert chart.bounding_box() == small


def test_six_lanes_are_legible_on_a_small_projector(new_visit, page_of):
    methods = ["kelley", "level", "ellipsoid", "accpm", "subgradient", "proximal-bundle"]
    race = minorant.compare(BOWL | {"max_steps": 8}, methods)
    visit = new_visit(viewport={"width": 1024, "height": 768}).open(page_of(race, layout="side-by-side"))
    views = [
        json.loads(each.get_attribute("data-view"))["area"] for each in visit.player.locator(".mn-lane .mn-flat").all()
    ]
    assert len(views) == 6
    assert all(area["right"] - area["left"] > 170 and area["bottom"] - area["top"] > 135 for area in views)


def test_the_player_works_out_every_operation_as_python_does(visit, tmp_path):
    (tmp_path / "formula.js").write_text((PLAYER / "scene" / "formula.js").read_text("utf-8"), "utf-8")
    (tmp_path / "main.js").write_text('import { evaluate } from "./formula.js";\nwindow.evaluate = evaluate;\n')
    visit.page.add_script_tag(content=link(tmp_path, "main.js"))
    x, y = (each.ravel() for each in np.meshgrid(*[[-2, -1, -0.5, 0, 0.25, 1, 1.5, 3]] * 2))
    used = set()
    for text in FORMULAS:
        function = parse_formula(text).bind(["x", "y"], {})
        steps = Program.of(function).steps
        used |= {step[0] for step in steps if isinstance(step, tuple)}
        found = visit.page.evaluate("given => [...evaluate(...given)]", [steps, x.tolist(), y.tolist()])
        np.testing.assert_allclose(found, function.values(x, y), rtol=1e-12, atol=1e-15, err_msg=text)
    assert used == OPERATIONS
