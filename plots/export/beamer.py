"""Numbered frames, with the lines that make them one slide of a Beamer talk."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence

SPELLINGS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "<": "$<$", ">": "$>$", "|": "$|$"},
    **{"–": "--", "—": "---", "−": "$-$", "’": "'", "ε": r"$\varepsilon$", "ℓ": r"$\ell$", "∞": r"$\infty$"},
    **{chr(ord("₀") + digit): f"$_{digit}$" for digit in range(10)},
}
LAST_LATIN = "ſ"  # pdfLaTeX stops at most later characters
SIGNATURE = "% Made by minorant."
SLIDE = r""" Put these files beside your talk, and write \input{NAME} where the slide belongs.
% A handout shows only the last frame.
\begin{frame}{TITLE}
  \centering
  \setkeys{Gin}{width=\linewidth,height=0.8\textheight,keepaspectratio}%
LINES\end{frame}
"""


def frame_files(name: str, title: str, frames: Sequence[tuple[Sequence[int], bytes]]) -> dict[str, bytes]:
    """Each frame is a PDF and its place: the step, and then the line if each line has a frame."""
    stem = stem_for(name)
    pictures = {"-".join([stem, f"{place[0]:03}", *map(str, place[1:])]) + ".pdf": pdf for place, pdf in frames}
    lines = (
        f"  \\includegraphics<{count}|handout:{int(count == len(pictures))}>{{{picture}}}%\n"
        for count, picture in enumerate(pictures, start=1)
    )
    parts = {"NAME": stem, "TITLE": as_latex(title), "LINES": "".join(lines)}
    return {f"{stem}.tex": re.sub("|".join(parts), lambda part: parts[part[0]], SIGNATURE + SLIDE).encode(), **pictures}


def stem_for(name: str) -> str:
    """One that every TeX takes in a file's name."""
    return re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")[:60] or "frame"


def as_latex(text: str) -> str:
    signs = " ".join(text.split())
    return "".join(SPELLINGS.get(sign, sign if sign.isprintable() and sign <= LAST_LATIN else "?") for sign in signs)


def zipped(files: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as folder:
        for name, content in files.items():
            folder.writestr(name, content)
    return archive.getvalue()
