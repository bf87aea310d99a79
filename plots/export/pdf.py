"""The player's SVG as a PDF of the same size, with its text as text."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, tostring

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from solvers.common.errors import InputError

POINTS_IN = {"pt": 1.0, "px": 0.75, "in": 72.0, "cm": 72 / 2.54, "mm": 72 / 25.4}
LENGTH = re.compile(rf"(\d{{1,5}}(?:\.\d*)?)({'|'.join(POINTS_IN)})")
SVG = "{http://www.w3.org/2000/svg}"
TAGS = {SVG + tag for tag in ("svg", "g", "path", "rect", "ellipse", "text", "image", "clipPath", "title")}
FOREIGN = "This is no drawing of minorant's."


def pdf_of(svg: str) -> bytes:
    import vl_convert  # for its converter of SVG, which needs no browser and no system library

    _register_fonts()
    root = _checked(svg)
    for side in ("width", "height"):  # the converter takes a bare number for points
        if not (length := LENGTH.fullmatch(root.get(side, ""))):
            raise InputError(FOREIGN)
        root.set(side, f"{float(length[1]) * POINTS_IN[length[2]]:.3f}")
    try:
        pdf = vl_convert.svg_to_pdf(tostring(root, encoding="unicode"))
    except ValueError:
        raise InputError("The drawing could not be turned into PDF. Save it as SVG or PNG.") from None
    return pdf.replace(b"%PDF-1.7", b"%PDF-1.5", 1)  # these drawings need no more, and pdfLaTeX warns of a later one


def _checked(svg: str) -> Element:
    """A visitor's browser sends it, and the converter would open any file or address that it named."""
    try:
        root = fromstring(svg, forbid_dtd=True)
    except (ParseError, DefusedXmlException, UnicodeError):
        raise InputError(FOREIGN) from None
    for part in root.iter():
        links = [value for name, value in part.items() if name.endswith("href")]
        if part.tag not in TAGS or not all(re.fullmatch(r"data:image/png;base64,[\w+/=]+", each) for each in links):
            raise InputError(FOREIGN)
    return root


@cache
def _register_fonts() -> None:
    """DejaVu Sans and STIX Two Math come with the typesetter, so a PDF needs no font from the machine."""
    import vl_convert

    for package in ("ziafont", "ziamath"):
        spec = find_spec(package)
        assert spec and spec.origin
        vl_convert.register_font_directory(str(Path(spec.origin).with_name("fonts")))
