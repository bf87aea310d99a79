"""A copy of a workbook without its looks. openpyxl refuses many a sound file over a fill, a font or a view."""

import io
import re
import zipfile

_NAMESPACE = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_LOOKS = re.compile(
    rb"<((?:\w+:)?(?:rPr|phoneticPr|bookViews|definedNames|calcPr|pivotCaches|externalReferences|workbookProtection"
    rb"|fileVersion|customWorkbookViews|extLst))\b(?:[^>]*/>|.*?</\1>)",
    re.DOTALL,
)
_SHEET = re.compile(rb"(.*?<(?:\w+:)?worksheet\b[^>]*>).*?(<(?:\w+:)?sheetData\b.*</(?:\w+:)?sheetData>)", re.DOTALL)


def unstyled(content: bytes) -> bytes:
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            if name.endswith((".xml", ".rels")) and not name.startswith("docProps/"):
                part = old.read(name)
                new.writestr(name, _number_formats(part) if name.endswith("styles.xml") else _contents(part))
    return copy.getvalue()


def _contents(part: bytes) -> bytes:
    if sheet := _SHEET.match(part):
        part = sheet[1] + sheet[2] + part[part.rindex(b"</") :]
    return _LOOKS.sub(b"", part)


def _number_formats(styles: bytes) -> bytes:
    """They are kept, as only they tell a date from a number."""
    formats = b""
    for tag in re.findall(rb'<(?:\w+:)?numFmt\b(?:[^>"]|"[^"]*")*>', _section(styles, b"numFmts")):
        code = re.search(rb'formatCode="[^"]*"', tag)
        formats += b"<numFmt %s %s/>" % (_format_id(tag), code[0]) if code else b""
    cells = b"".join(
        b"<xf %s/>" % _format_id(tag) for tag in re.findall(rb"<(?:\w+:)?xf\b[^>]*>", _section(styles, b"cellXfs"))
    )
    layout = b'<styleSheet xmlns="%s"><numFmts>%s</numFmts><cellXfs>%s</cellXfs></styleSheet>'
    return layout % (_NAMESPACE, formats, cells)


def _section(styles: bytes, name: bytes) -> bytes:
    match = re.search(rb"<(?:\w+:)?%s\b.*</(?:\w+:)?%s>" % (name, name), styles, re.DOTALL)
    return match[0] if match else b""


def _format_id(tag: bytes) -> bytes:
    match = re.search(rb'numFmtId="[0-9]+"', tag)
    return match[0] if match else b'numFmtId="0"'
