"""Films the real app for the README: `uv run python -m tests.browser.film docs/minorant.gif`."""

import io
import sys

import numpy as np
from PIL import Image

import minorant
from tests.browser.harness import Visit, chromium, server
from tests.browser.strips import experiment_of

SCREEN = {"width": 1366, "height": 680}
FRAME = 110  # milliseconds
REST = 900
# While `clock` is set, time passes only by `tick`, so the film is smooth however busy the machine is.
CLOCK = """
const [now, request, cancel] = [performance.now.bind(performance), requestAnimationFrame, cancelAnimationFrame];
const waiting = new Map();
let [clock, count] = [null, 0];
performance.now = () => clock ?? now();
window.requestAnimationFrame = (act) => (clock === null ? request(act) : (waiting.set(--count, act), count));
window.cancelAnimationFrame = (id) => (id < 0 ? waiting.delete(id) : cancel(id));
window.tick = (milliseconds) => {
  clock = milliseconds === null ? null : performance.now() + milliseconds;
  for (const [id, act] of [...waiting]) if (waiting.delete(id)) act(performance.now());
};
"""
# Screenshots do not show the pointer.
POINTER = """() => {
  const arrow = Object.assign(document.createElement("div"), { textContent: "➤" });
  arrow.style.cssText = "position: fixed; z-index: 9999999; pointer-events: none; font-size: 26px; rotate: -120deg";
  document.body.append(arrow);
  const follow = ({ x, y }) => Object.assign(arrow.style, { left: `${x - 3}px`, top: `${y - 8}px` });
  addEventListener("pointermove", follow, true);
}"""


def picture_of(visit):
    """The page beside the settings."""
    left = visit.player.bounding_box()["x"] - 12
    clip = {"x": left, "y": 0, "width": SCREEN["width"] - left, "height": SCREEN["height"]}
    return Image.open(io.BytesIO(visit.page.screenshot(clip=clip))).convert("RGB")


def stepping(visit, base, example, first, count):
    visit.open(minorant.link(experiment_of(example), base)).settle()
    visit.go_to(first)
    visit.rest()
    visit.page.evaluate("document.activeElement.blur(); tick(0)")
    yield picture_of(visit), REST
    for _ in range(count):
        visit.player.get_by_role("button", name="Next step").dispatch_event("click")
        for _ in range(12):
            visit.page.evaluate("tick(125)")
            if visit.player.get_attribute("data-moving") is None:
                break
            yield picture_of(visit), FRAME
        yield picture_of(visit), REST
    visit.page.evaluate("tick(null)")


def dragging(visit, stops):
    visit.go_to(0)
    first, *rest = (visit.pixel(*stop) for stop in stops)
    visit.page.evaluate(POINTER)
    visit.page.mouse.move(*first)
    visit.page.mouse.down()
    yield picture_of(visit), REST / 2
    for stop in rest:
        with visit.redrawing():
            visit.page.mouse.move(*stop)
        yield picture_of(visit), FRAME
    yield picture_of(visit), 2 * REST
    visit.page.mouse.up()


def frames(visit, base):
    visit.context.add_init_script(f"{{{CLOCK}}}")
    yield from stepping(visit, base, "lipschitz:0", 3, 2)
    yield from stepping(visit, base, "cutting-planes:2", 0, 2)
    yield from stepping(visit, base, "cutting-planes:0", 2, 2)
    yield from stepping(visit, base, "homotopy:0", 4, 2)
    yield from stepping(visit, base, "subgradient:0", 0, 2)
    angles = np.linspace(0, 2.6, 22)
    yield from dragging(
        visit, np.column_stack([3 * np.cos(angles) - angles / 2, np.cos(angles) + 2.2 * np.sin(angles)])
    )


def save(path, pictures, durations):
    """With one palette and no dithering, what stands still is stored only once."""
    sample = Image.fromarray(np.vstack([np.asarray(picture) for picture in pictures[::9]]))
    palette = Image.new("P", (1, 1))
    # The octree keeps the marks' strong colours, and the median cut the backdrop's pale ones.
    strong, pale = (
        sample.quantize(120, way).getpalette() for way in (Image.Quantize.FASTOCTREE, Image.Quantize.MEDIANCUT)
    )
    palette.putpalette(strong[:360] + pale[:360])
    first, *rest = (picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures)
    first.save(path, save_all=True, append_images=rest, duration=list(durations), loop=0, optimize=True)


if __name__ == "__main__":
    with server() as base, chromium() as browser:
        pictures, durations = zip(*frames(Visit(browser, SCREEN), base), strict=True)
    save(sys.argv[1], pictures, durations)
