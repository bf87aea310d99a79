"""A page as the output of a notebook's cell."""

import html

# The picture's height follows the cell's width, the frame's height the page, and the colours the notebook.
# Where a notebook walls its frames off, the frame keeps its first height, and scrolls.
FITTING = """<style>
body { display: flow-root; margin: 2px 4px 0; }
body:not(:has(:fullscreen)) .mn-player { --mn-room: clamp(440px, 52vw, 600px) !important; }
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


def in_a_frame(page: str) -> str:
    """A frame keeps the player's scripts and styles apart from the notebook's own."""
    before, end, after = page.rpartition("</body>")
    # Within single quotes, the page's many double quotes need no escaping.
    quoted = html.escape(before + FITTING + end + after, quote=False).replace("'", "&#39;")
    look = "display: block; width: 100%; height: 680px; border: 0"
    return f"""<iframe title="minorant" srcdoc='{quoted}' style="{look}" allow="fullscreen"></iframe>"""
