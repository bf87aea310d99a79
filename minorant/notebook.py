"""A page as the output of a notebook's cell."""

import html

from plots.delivery.lighter import within
from plots.delivery.payload import pack_text
from plots.delivery.standalone import standalone_page
from plots.scene import Scene

# The picture's height follows the cell's width, the frame's height the page, and the colours the notebook.
# Where a notebook walls its frames off, the frame keeps its first height, and scrolls.
FITTING = """<style>
body { display: flow-root; margin: 2px 4px 0; }
body:not(:has(:fullscreen)) .mn-player { --mn-room: clamp(440px, 62vw, 620px) !important; }
[data-layout="narrow"] .mn-stage { height: min(96vw, 420px); }
body > details { margin: 4px 0 8px; font-size: 14px; }
body > details > summary { cursor: pointer; }
body > details h2 { display: none; }
</style>
<script>
if (answer) {
  const fold = document.body.appendChild(document.createElement("details"));
  fold.innerHTML = "<summary>Result</summary>";
  fold.append(document.querySelector("footer"));
}
if (window.frameElement) {
  const fit = () => document.body.offsetHeight && (frameElement.style.height = `${document.body.offsetHeight + 4}px`);
  new ResizeObserver(fit).observe(document.body);
  document.documentElement.style.overflowY = "hidden";
  darkness.onchange = () => {
    const ink = parent.getComputedStyle(frameElement).color.match(/[0-9.]+/g).slice(0, 3);
    const isDark = ink.reduce((sum, part) => sum + Number(part), 0) > 384;
    document.body.style.cssText = isDark ? "background: #0e1117; color: #e8ecf1" : "background: #fff; color: #1f2933";
    document.documentElement.style.colorScheme = isDark ? "dark" : "light";
    player.setDark(isDark);
  };
  darkness.onchange();
  const themes = new MutationObserver(() => window.frameElement && darkness.onchange());
  themes.observe(parent.document.body, { attributes: true });
}
</script>
"""
LOADER = """<!DOCTYPE html><meta charset="utf-8"><script>
const bytes = Uint8Array.from(atob("PAGE"), (character) => character.charCodeAt(0));
new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).text().then((page) => {
  document.open();
  document.write(page);
  document.close();
});
</script>"""
MOST_CHARACTERS = 480_000  # of a cell's output, so that twenty stay under 10 MB
DETAILED_STEPS = (200, 50, 10)


def in_a_frame(page: str) -> str:
    """A frame keeps the player's scripts and styles apart from the notebook's own. The page in it is compressed."""
    before, end, after = page.rpartition("</body>")
    loader = html.escape(LOADER.replace("PAGE", pack_text(before + FITTING + end + after)))
    look = "display: block; width: 100%; height: 680px; border: 0"
    return f'<iframe title="minorant" srcdoc="{loader}" style="{look}" allow="fullscreen"></iframe>'


def run_in_a_frame(scene: Scene) -> str:
    return within(MOST_CHARACTERS, lambda drawn: in_a_frame(standalone_page(drawn, whole=True)), scene, DETAILED_STEPS)
