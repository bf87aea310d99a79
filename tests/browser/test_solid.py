"""Pictures in three dimensions, read back from their pixels."""

import base64
import io

import numpy as np
import pytest
from PIL import Image, ImageColor
from playwright.sync_api import expect
from scipy.ndimage import binary_opening

import minorant
from plots.style import PALETTES

VALLEY = {"minimize": "|x - 1| + y^2/2", "box": [[-3, 3], [-3, 3]], "start": [2.5, 2], "method": "subgradient"}
WAVES = {"minimize": "sin(2x) + sin(2y)", "box": [[-3, 3], [-3, 3]], "method": "outer-approximation", "max_steps": 40}
PAINTED = """async (canvas) => {
    for (const _ of [0, 1]) await new Promise(requestAnimationFrame);
    return canvas.toDataURL().split(",")[1];
}"""


def open_surface(visit, base, experiment):
    visit.open(minorant.link(experiment, base)).tab("Surface")
    return visit


def pixels(visit):
    visit.rest()
    png = base64.b64decode(visit.player.locator(".mn-solid canvas").evaluate(PAINTED))
    return np.array(Image.open(io.BytesIO(png)), dtype=int)


def where(picture, tone):
    """The columns and rows of the pixels in this tone, less those of thin strokes, such as a name's."""
    in_tone = (picture == (*ImageColor.getrgb(PALETTES["light"][tone]), 255)).all(axis=2)
    return np.argwhere(binary_opening(in_tone, np.ones((4, 4))))[:, ::-1]


def middle(visit):
    place = visit.player.locator(".mn-solid").bounding_box()
    return np.array([place["x"] + place["width"] / 2, place["y"] + place["height"] / 2])


def test_points_are_projected_with_f_upright_and_no_mirroring(visit, base):
    open_surface(visit, base, VALLEY)
    for name in ("Legend", "best so far", "Legend"):  # its star would cover the point
        visit.player.locator(".mn-main").get_by_role("button", name=name).click()
    points, seen = [], []
    for k, step in enumerate(minorant.run(VALLEY).to_dict()["steps"][:9]):
        visit.go_to(k)
        points.append([*step["x"], step["value"], 1])
        seen.append(where(pixels(visit), "ask").mean(axis=0))
    projection = np.linalg.lstsq(np.array(points), np.array(seen))[0]
    assert points @ projection == pytest.approx(np.array(seen), abs=1)
    along_x, along_y, along_f, _ = projection
    assert along_f[1] < -10 * abs(along_f[0])
    assert np.linalg.det([along_x, along_y]) < 0  # anticlockwise from above, on a screen whose rows count downwards


def test_a_step_looks_the_same_however_it_was_reached(visit, base):
    open_surface(visit, base, WAVES)
    visit.go_to(12)
    jumped = pixels(visit)
    for route in ([3, 4, 11, 12], [30, 12]):
        for step in route:
            visit.go_to(step)
            assert np.array_equal(pixels(visit), jumped) == (step == 12)


def test_the_camera_survives_stepping_until_it_is_reset(visit, base):
    first = pixels(open_surface(visit, base, VALLEY))
    visit.drag(middle(visit), middle(visit) + np.array([130, 20]))
    turned = pixels(visit)
    assert np.linalg.norm(where(turned, "best").mean(axis=0) - where(first, "best").mean(axis=0)) > 30
    visit.go_to(3)
    visit.go_to(0)
    assert np.array_equal(pixels(visit), turned)
    visit.press("Reset view")
    assert np.array_equal(pixels(visit), first)


def test_keys_turn_it_and_the_wheel_zooms(visit, base):
    first = pixels(open_surface(visit, base, VALLEY))
    visit.player.press("Shift+ArrowRight")
    turned = pixels(visit)
    assert visit.number("step") == 0
    assert not np.array_equal(turned, first)
    visit.page.mouse.move(*middle(visit))
    visit.page.mouse.wheel(0, -300)
    visit.page.wait_for_timeout(300)
    assert np.count_nonzero(pixels(visit)[..., 3]) > 1.3 * np.count_nonzero(turned[..., 3])


def test_a_point_below_the_floor_is_flagged(visit, base):
    open_surface(visit, base, WAVES)
    expect(visit.player.locator(".mn-solid")).to_have_attribute("data-flags", "1")


def test_it_is_saved_with_its_surface_and_its_numbers(visit, base, tmp_path):
    open_surface(visit, base, WAVES).press("Download")
    drawing = visit.download("SVG", tmp_path).read_text(encoding="utf-8")
    assert '<image href="data:image/png' in drawing
    assert "outside the view" in drawing
    assert len(where(np.array(Image.open(visit.download("PNG", tmp_path)).convert("RGBA")), "best")) > 50


def test_pyramids_over_a_maximum_are_seen_from_below(visit, base):
    """Maximising −f is the same run upside down, so it covers the mirror image."""
    covered = []
    for problem in ({}, {"minimize": None, "maximize": f"-({WAVES['minimize']})"}):
        open_surface(visit, base, WAVES | problem).go_to(12)
        bar = round(visit.player.locator(".mn-main .mn-bar").bounding_box()["height"])
        covered.append(pixels(visit)[bar:, :, 3] == 255)
    upright, inverted = covered
    assert np.count_nonzero(upright != inverted[::-1]) < 0.05 * np.count_nonzero(upright)
