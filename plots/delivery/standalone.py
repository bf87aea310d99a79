"""A run, a race or a lesson as one HTML page, which plays with no server and no network."""

import html
from collections.abc import Sequence
from functools import partial
from string import Template

from plots.answer import answer_of
from plots.answer.clusters import clustered_csv
from plots.delivery.assets import player_script, player_styles
from plots.delivery.lighter import within
from plots.delivery.payload import pack_text, packed
from plots.scene import Scene, Show
from plots.typeset import lines_of, typeset
from solvers.compare.race import Race
from solvers.core.result import Result

MOST_BYTES = 2_000_000
DETAILED_STEPS = (500,)
PAGE = Template("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>$title · minorant</title>
<link rel="icon" href="data:,">
<style>
:root { color-scheme: light dark; }
body { margin: 8px 12px 0; font-family: system-ui, sans-serif; background: #fff; color: #1f2933; }
body > header { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 24px; margin-bottom: 6px; }
.mn-problem { overflow-x: auto; }
h1 { margin: 0; font-size: 18px; }
body > header p { flex-basis: 100%; margin: 0; font-size: 13px; }
[role="img"] + [role="img"] { margin-left: 24px; }
@media (prefers-color-scheme: dark) { body { background: #0e1117; color: #e8ecf1; } }
$styles
</style>
</head>
<body>
<header><h1>$title</h1><div class="mn-problem">$problem</div>$notices</header>
<main></main>
<footer></footer>
<script>$player</script>
<script>
const player = new minorant.$kind(document.querySelector("main"));
const darkness = matchMedia("(prefers-color-scheme: dark)");
darkness.onchange = () => player.setDark(darkness.matches);
darkness.onchange();
const step = location.hash.match(/^#step=([0-9]+)/);
player.load("$content", Number(step?.[1] ?? 0));
const answer = "$answer";
if (answer) new minorant.Answer(document.querySelector("footer")).load(answer);
</script>
</body>
</html>
""")


def standalone_page(scene: Scene, whole: bool = False) -> str:
    if not whole:
        return within(MOST_BYTES, partial(standalone_page, whole=True), scene, DETAILED_STEPS)
    result = scene.result
    files = {"clusters.csv": clustered_csv(result)} if "cluster" in result.experiment and result.steps else {}
    return _page_of(scene, result.method.title, result, answer_of(result, files))


def race_page(race: Race, show: Show) -> str:
    return _page_of(show, "Race", race.runs[0].result, answer_of(race))


def _page_of(show: Scene | Show, title: str, result: Result, answer: str) -> str:
    pictures = (
        f'<span role="img" aria-label="{html.escape(line)}">{typeset(line)}</span>' for line in lines_of(result.problem)
    )
    return _page("Player", title, packed(show), "".join(pictures), result.notices, pack_text(answer))


def still_page(show: Show) -> str:
    """For a sweep or a profile."""
    return _page("Player", show.title, packed(show))


def lesson_page(title: str, content: str) -> str:
    return _page("Lesson", title, content)


def _page(kind: str, title: str, content: str, problem: str = "", notices: Sequence[str] = (), answer: str = "") -> str:
    return PAGE.substitute(
        title=html.escape(title),
        problem=problem,
        notices="".join(f"<p>{html.escape(notice)}</p>" for notice in notices),
        styles=player_styles(),
        player=player_script(),
        kind=kind,
        content=content,
        answer=answer,
    )
