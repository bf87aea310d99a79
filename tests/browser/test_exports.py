"""Figures, clips, frames and embeds, from the page and from `save`."""

import base64
import json
import re
import zipfile

import numpy as np
import pypdfium2
import pytest
from PIL import Image, ImageSequence
from playwright.sync_api import expect

import minorant
from minorant.command import main
from plots.style import PALETTES

BOWL = {"format": 1, "minimize": "|x - 1| + y^2", "box": [[-3, 3], [-3, 3]], "method": "kelley", "start": [-2, 2]}
CENTIMETRE = 72 / 2.54
PLAY = """async (address) => {
    const video = Object.assign(document.createElement("video"), { src: address, muted: true });
    const canvas = new OffscreenCanvas(60, 40).getContext("2d");
    const look = () => (canvas.drawImage(video, 0, 0, 60, 40), canvas.getImageData(0, 0, 60, 40).data.join());
    await video.play();
    const first = look();
    video.playbackRate = 8;
    await new Promise((ended, failed) => Object.assign(video, { onended: ended, onerror: failed }));
    return { size: [video.videoWidth, video.videoHeight], seconds: video.currentTime, moved: look() !== first };
}"""


def played(page, path):
    return page.evaluate(PLAY, f"data:video/mp4;base64,{base64.b64encode(path.read_bytes()).decode()}")


def numbers_along(page, axis):
    """The row or the column of numbers that is nearest to the page's edge, each with the place of its middle."""
    text, words = page.get_textpage(), []
    for k, sign in enumerate(text.get_text_range()):
        left, bottom, right, top = text.get_charbox(k, loose=True)
        if words and abs(left - words[-1][1][2]) < 0.5 and abs(top - words[-1][1][3]) < 0.5:
            sign, (left, *_) = words[-1][0] + sign.strip(), words.pop()[1]
        words.append((sign, (left, bottom, right, top)))
    found = [
        (float(word.replace("−", "-")), (box[axis] + box[axis + 2]) / 2, box[3 - axis])
        for word, box in words
        if re.fullmatch(r"−?[\d.]+", word)
    ]
    edge = min(across for *_, across in found)
    return np.array([(value, place) for value, place, across in found if across < edge + 2]).T


def middle_of(page, tone, scale=4):
    pixels = np.asarray(page.render(scale=scale).to_pil().convert("RGB"), dtype=int)
    rows, columns = np.nonzero(abs(pixels - list(bytes.fromhex(PALETTES["light"][tone][1:]))).sum(axis=2) < 12)
    return columns.mean() / scale, page.get_height() - rows.mean() / scale


def test_in_a_pdf_a_mark_is_where_the_numbers_on_the_axes_say(browser, tmp_path):
    points = [[-2, 2], [2.25, -1.5], [1, 0]]
    run = minorant.run(BOWL | {"method": "replay", "options": {"points": points}})
    saved = run.save(tmp_path / "figure.pdf", step=1, panel="main", size="10x8cm", legend=False, follow=False)
    page = pypdfium2.PdfDocument(saved)[0]
    assert page.get_size() == pytest.approx((10 * CENTIMETRE, 8 * CENTIMETRE), abs=0.01)
    for axis, place in enumerate(middle_of(page, "best")):
        values, places = numbers_along(page, axis)
        assert len(set(values)) >= 3
        assert np.polyval(np.polyfit(places, values, 1), place) == pytest.approx(points[1][axis], abs=0.04)


def test_the_command_saves_a_race_as_a_clip_that_plays(visit, tmp_path):
    (experiment := tmp_path / "bowl.json").write_text(json.dumps(BOWL | {"max_steps": 12}))
    clip = tmp_path / "race.mp4"
    options = ["--steps", "0-6", "--speed", "10", "--size", "481x320", "--panel", "chart", "--title"]
    assert main(["compare", str(experiment), "kelley", "subgradient", "--save", str(clip), *options]) == 0
    assert played(visit.page, clip) == {"size": [482, 320], "seconds": pytest.approx(3.9, abs=0.1), "moved": True}


def test_a_dark_page_gives_a_white_figure_clips_and_slides_and_embeds_itself(new_visit, base, tmp_path):
    visit = new_visit(color_scheme="dark").open(minorant.link(BOWL, base))
    visit.go_to(7)
    visit.press("Download")
    dialog = visit.page.get_by_role("dialog", name="Download")

    def fill(**fields):
        for label, value in fields.items():
            dialog.get_by_label(label.replace("_", " "), exact=True).fill(str(value))

    dialog.get_by_label("Picture").select_option("Gap")
    dialog.get_by_label("Title").check()
    fill(Width=1)
    expect(dialog.get_by_role("alert")).to_contain_text("at least 4 cm")
    fill(Width=11)
    page = pypdfium2.PdfDocument(visit.download("PDF", tmp_path))[0]
    assert page.get_width() == pytest.approx(11 * CENTIMETRE, abs=0.01)
    assert "cutting planes, step 7" in page.get_textpage().get_text_range()
    assert page.render().to_pil().convert("RGB").getpixel((1, 1)) == (255, 255, 255)

    dialog.get_by_role("tab", name="Slides").click()
    dialog.get_by_label("Picture").select_option("Map")
    fill(First_step=1, Last_step=2)
    with zipfile.ZipFile(visit.download("Beamer", tmp_path)) as slides:
        lines, *frames = slides.namelist()
        assert re.findall(r"\{([\w-]+\.pdf)\}", slides.read(lines).decode()) == frames
        texts = [pypdfium2.PdfDocument(slides.read(name))[0].get_textpage().get_text_range() for name in frames]
        assert [re.search(r"step (\d+)", text)[1] for text in texts] == ["1", "2"]

    dialog.get_by_role("tab", name="Clip").click()
    dialog.get_by_label("Legend").uncheck()
    dialog.get_by_label("Speed of the clip").select_option("1")
    fill(Width=320, Height=240)
    with Image.open(visit.download("GIF", tmp_path)) as clip:
        frames = [(each.convert("RGB").tobytes(), each.info["duration"]) for each in ImageSequence.Iterator(clip)]
    assert len({pixels for pixels, _ in frames}) > 12  # two steps, and the motion between them
    assert sum(milliseconds for _, milliseconds in frames) == pytest.approx(4280, abs=40)
    video = played(visit.page, visit.download("MP4", tmp_path))
    assert video["size"] == [320, 240] and video["moved"] and video["seconds"] > 3
    visit.page.keyboard.press("Escape")
    assert visit.number("step") == 7

    visit.press("Share")
    visit.download("Offline page (HTML)", tmp_path)
    visit.page.get_by_text("Embed in a course page").click()
    snippets = visit.page.locator("pre code").filter(has_text="<iframe")
    expect(snippets).to_have_count(2)
    (course := tmp_path / "course.html").write_text("".join(snippets.all_text_contents()))
    student = new_visit(viewport={"width": 1000, "height": 1600})
    student.page.goto(course.as_uri())
    for k in range(2):
        expect(student.page.frame_locator(f"iframe >> nth={k}").get_by_test_id("player")).to_have_attribute(
            "data-step", "7"
        )
    live = student.page.frame_locator("iframe >> nth=1")
    expect(live.get_by_role("link", name="Home")).to_be_hidden()
    (function := live.get_by_role("textbox", name="Function", exact=True)).fill("|x| + |y| + 77")
    function.press("Enter")
    expect(live.get_by_test_id("caption")).to_contain_text(re.compile(r"= (7[7-9]|8[0-3])\b"))
