"""From drawings to files, with no browser."""

import base64
import io
import json

import av
import numpy as np
import pypdfium2
import pytest
from PIL import Image, ImageSequence

from minorant import InputError
from pages.server.encoding_jobs import encoded
from plots.export.beamer import frame_files
from plots.export.gif import gif_part
from plots.export.mp4 import mp4_of
from plots.export.pdf import pdf_of
from plots.typeset import title_lines, typeset
from solvers.problems import build_problem

ORANGE = (214, 106, 0)
WORDS = "‖xₖ − x*‖ ≤ 10⁻⁶, ∇f ∈ ∂f, λ"


def svg(inside, size='width="2in" height="96px"'):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 200 100">{inside}</svg>'


def png(left, size=(64, 48)):
    picture = Image.new("RGB", size, "white")
    picture.paste(ORANGE, (left, 16, left + 16, 32))
    picture.save(file := io.BytesIO(), "png")
    return file.getvalue()


def test_a_pdf_has_the_size_of_its_drawing_and_keeps_mathematical_text():
    inside = f'<text y="20" font-family="DejaVu Sans">{WORDS}</text>' + typeset(r"\frac{\sqrt{x}}{\|y\|}")
    page = (document := pypdfium2.PdfDocument(pdf_of(svg(inside))))[0]
    assert document.get_version() == 15  # the latest that pdfLaTeX takes with no warning
    assert page.get_size() == (144, 72)
    assert page.get_textpage().get_text_range() == WORDS


def test_a_title_says_when_the_formula_is_maximised():
    titles = [title_lines(build_problem({sense: "x^2", "box": [[0, 1]]}))[0] for sense in ("minimize", "maximize")]
    assert ["maximise" in title for title in titles] == [False, True]


def test_a_drawing_cannot_make_the_converter_open_a_file(tmp_path):
    (private := tmp_path / "private.png").write_bytes(png(0))
    for drawing in (
        svg(f'<image href="{private}"/>'),
        svg(f'<image xmlns:l="http://www.w3.org/1999/xlink" l:href="{private}"/>'),
        svg(f'<filter><feImage href="{private}"/></filter>'),
        f'<!DOCTYPE svg [<!ENTITY e SYSTEM "{private.as_uri()}">]>' + svg("<text>&e;</text>"),
        svg("", 'width="100%"'),
        "<svg",
    ):
        with pytest.raises(InputError, match="no drawing of minorant's"):
            pdf_of(drawing)


def test_the_parts_of_a_gif_join_into_the_frames_that_were_given():
    frames = [(png(0), 1000), (png(8), 40), (png(8), 80), (png(40), 2400)]
    whole = gif_part(frames[:2], ends=False) + gif_part(frames[2:], before=frames[1][0])
    assert whole == gif_part(frames)
    clip = Image.open(io.BytesIO(whole))
    assert clip.info["loop"] == 0
    shown = [(each.convert("RGB").tobytes(), each.info["duration"]) for each in ImageSequence.Iterator(clip)]
    assert shown == [(Image.open(io.BytesIO(file)).tobytes(), milliseconds) for file, milliseconds in frames]


def test_a_gif_keeps_white_paper_and_the_hue_of_a_rare_colour():
    pixels = np.full((80, 80, 3), 255, np.uint8)
    pixels[:40] = np.random.default_rng(0).integers(200, 240, (40, 80, 3))
    pixels[70, 70] = ORANGE
    Image.fromarray(pixels).save(file := io.BytesIO(), "png")
    shown = np.asarray(Image.open(io.BytesIO(gif_part([(file.getvalue(), 40)]))).convert("RGB"), dtype=int)
    assert (shown[40:70] == 255).all()
    assert np.abs(shown - pixels).max() < 12


def test_an_mp4_holds_each_frame_for_its_time_and_in_its_colours():
    with av.open(io.BytesIO(mp4_of([(png(0), 200), (png(40), 120)]))) as video:
        frames = [frame.to_ndarray(format="rgb24").astype(int) for frame in video.decode(video=0)]
    assert [bool(np.abs(frame[24, 8] - ORANGE).max() < 6) for frame in frames] == [True] * 5 + [False] * 3


def test_names_and_titles_stay_text_in_latex():
    files = frame_files("../my talk%", "ε-step \\input{x} 5% & LINES\n\n日", [([3, 1], b"a"), ([3, 2], b"b")])
    assert list(files) == ["my-talk.tex", "my-talk-003-1.pdf", "my-talk-003-2.pdf"]
    lines = files["my-talk.tex"].decode()
    assert r"\begin{frame}{$\varepsilon$-step \textbackslash{}input\{x\} 5\% \& LINES ?}" in lines
    assert r"<1|handout:0>{my-talk-003-1.pdf}" in lines and r"<2|handout:1>{my-talk-003-2.pdf}" in lines


def gif_request(*files):
    frames = [{"png": base64.b64encode(file).decode(), "milliseconds": 40} for file in files]
    return {"frames": frames, "before": "", "ends": True}


@pytest.mark.parametrize(
    ("job", "asked", "cause"),
    [
        ("pdf", {"svg": 3}, "must be text"),
        ("gif", gif_request(b"no picture"), "must be a PNG"),
        ("gif", gif_request(png(0, (2000, 1200))), "at most 1920"),
        ("gif", gif_request(png(0), png(0, (80, 48))), "of one size"),
        ("gif", gif_request(*[png(0)] * 21), "20"),
        ("frames", {"name": "a", "title": "b", "frames": [{"place": [1], "pdf": "é"}]}, "base 64"),
        ("typeset", {"lines": ["\\frac{"]}, "could not be typeset"),
    ],
)
def test_the_server_names_what_is_wrong_with_a_request(job, asked, cause):
    with pytest.raises(InputError, match=cause):
        encoded(job, json.dumps(asked).encode())
