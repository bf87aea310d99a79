"""A table gives the same columns however it was saved, or is refused with the cause."""

import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.common.errors import InputError
from solvers.problems.tables.reading import read_pasted, read_table

CLEAN = "t,Höhe\n0.5,1234.5\n1.5,-3.25\n2.5,0.001\n"
COLUMNS = {"t": [0.5, 1.5, 2.5], "Höhe": [1234.5, -3.25, 0.001]}
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED_AS = {
    "a byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows": GERMAN.replace("\n", "\r\n").encode("cp1252"),
    "an old Mac": CLEAN.replace("\n", "\r").encode(),
    "separate accents": CLEAN.replace("ö", "o\u0308").encode(),
}
TYPED_AS = {
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas and spaces": GERMAN.replace(";", "  "),
    "quoted decimal commas": 't,Höhe\n"0,5","1234,5"\n"1,5","-3,25"\n"2,5","0,001"',
    "thousands points": GERMAN.replace("1234", "1.234"),
    "thousands spaces": GERMAN.replace("1234", "1\u202f234"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
    "spaces around": " t , Höhe \n 0.5 , 1234.5\n1.5,\t-3.25\n2.5 , 1e-3",
    "a title": f"Flight 7, second try; raw\n\n{CLEAN}",
    "a title and semicolons": f"Messung, Tag 3;\n;\n{GERMAN}",
    "details of the export": "Operator,Kim\nRate,100\nt,Höhe,\n0.5,1234.5,\n1.5,-3.25,\n2.5,0.001,\n",
    "units": CLEAN.replace("Höhe\n", "Höhe\ns,m\n"),
    "units in brackets": CLEAN.replace("Höhe\n", "Höhe\n[furlongs],(ft)\n"),
    "units in the cells": "t\tHöhe\n0.5 s\t1234.5\n1.5 s\t-3.25\n2.5 s\t0.001",
    "a declared separator": f"sep=;\n{GERMAN}",
    "empty rows": CLEAN.replace("\n1.5", "\n\n,\n1.5") + ",\n\n",
    "an accountant's minus": CLEAN.replace("-3.25", "(3.25)"),
    "a typographer's minus": CLEAN.replace("-", "−"),
    "row numbers": ",t,Höhe\n0,0.5,1234.5\n1,1.5,-3.25\n2,2.5,0.001",
    "a total": f"{CLEAN}Total,1231.251\n",
    "NumPy's savetxt": "# t Höhe\n5.0e-01 1.2345e+03\n1.5e+00 -3.25e+00\n2.5e+00 1.0e-03",
    "Markdown": "```\n| t | Höhe |\n|---|---:|\n| 0.5 | 1234.5 |\n| 1.5 | -3.25 |\n| 2.5 | 0.001 |\n```",
}


def workbook(*sheets):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for count, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Run {count + 1}")
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("way", SAVED_AS)
def test_the_encoding_makes_no_difference(way):
    assert read_table(SAVED_AS[way]).columns == COLUMNS


@pytest.mark.parametrize("way", TYPED_AS)
def test_the_layout_makes_no_difference(way):
    assert read_pasted(TYPED_AS[way]).columns == COLUMNS


@pytest.mark.parametrize("encoding", ["cp1251", "shift_jis"])
def test_another_script_keeps_its_numbers_and_the_guess_is_told(encoding):
    names = {"cp1251": "время;температура", "shift_jis": "じかん;温度の測定値"}[encoding]
    reading = read_table(f"{names}\n1;2,5\n2;3,5\n".encode(encoding))
    assert list(reading.columns.values()) == [[1, 2], [2.5, 3.5]]
    assert "not UTF-8" in reading.notes[0]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("1,2\n3,4", {"x": [1, 3], "y": [2, 4]}),
        ("1 2 3\n4 5 6", {"x1": [1, 4], "x2": [2, 5], "y": [3, 6]}),
        ("mass\n1,5\n2,25", {"mass": [1.5, 2.25]}),
        ("x\ty\n1\t1.069\n2\t1.664", {"x": [1, 2], "y": [1.069, 1.664]}),
        ("x\ty\n1\t1.069\n2\t1.664", {"x": [1, 2], "y": [1.069, 1.664]}),
        ("x;y\n0,5;950\n1,5;1.200", {"x": [0.5, 1.5], "y": [950, 1200]}),
        ("dose,10,20\n1,2,3\n4,5,6", {"dose": [1, 4], "10": [2, 5], "20": [3, 6]}),
        ("x,y\nabout 1,2\n3,n/a\n5,#DIV/0!\n7\n9,10", {"x": [None, 3, 5, 7, 9], "y": [2, None, None, None, 10]}),
        ("x\ty\nabout 10\t1500\n20\t950\n30\t1", {"x": [None, 20, 30], "y": [1500, 950, 1]}),
        ("x,y\n1,10²\n2,inf\n3,4\n4,5", {"x": [1, 2, 3, 4], "y": [None, None, 4, 5]}),
        ('site,y\n"Bern; old\ntown",50%\nWien,$2', {"site": ["Bern; old\ntown", "Wien"], "y": [0.5, 2]}),
        ("x,y\n1,5 mm\n2,3 cm", {"x": [1, 2], "y": ["5 mm", "3 cm"]}),
    ],
)
def test_what_is_read(text, columns):
    assert read_pasted(text).columns == columns


def test_whatever_is_left_out_is_counted():
    reading = read_pasted("Report\nby Kim\n\nname,x,y\na,1,2\n\n\nb,3,4\nc,5,6\nTotal,9,12\n")
    assert reading.columns["x"] == [1, 3, 5]
    assert reading.empty_rows == 2
    assert reading.notes == [
        "2 lines above the table left out.",
        "Line 10 sums up the rows above it, and was left out.",
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"x,y\n", "no rows"),
        (b"x,y\na,b\n", "line 2 holds only text"),
        (b"x\ty\n1\t1,500\n2\t950", "'1,500' on line 2 is ambiguous: it could be 1.5 or 1500"),
        (b"x;y\n1;950\n2;1.200", "'1.200' on line 3 is ambiguous"),
        (b"x\ty\n1\t950\n2\t1.200", "'1.200' on line 3 is ambiguous"),
        (b"x;y\n1;2.5\n2;3,5", "mixes decimal points and commas: '2.5' on line 2 and '3,5' on line 3"),
        (b"x,y\n1,2\n2,3,5\n3,4", "Line 3 has 3 cells"),
        (b"x,y\n1,5,2,5\n2,5,3,5", "Line 2 has 4 cells"),
        (b"x,x\n1,2", "Two columns are called 'x'"),
        (b'x,y,z\n1,2,"a\n3,4,b\n5,6,c', "Line 2 opens a quote"),
        (b"x,y\n1,2\n3,4\n\nu,v\n5,6", "Line 5 looks like the header of a second table"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "xls"),
        (b"PK\x03\x04 and no more", "damaged"),
        (bytes(range(256)), "not a table"),
    ],
)
def test_what_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read_table(content)


def test_the_limit_is_100_000_rows():
    assert len(read_pasted("x\n" + "1\n" * 100_000).columns["x"]) == 100_000
    with pytest.raises(InputError, match="more than 100,000 rows"):
        read_pasted("x\n" + "1\n" * 100_001)


def test_a_workbook_is_read_past_its_notes_and_margins():
    day = datetime.date(2024, 1, 2)
    table = [["Flight"], [], [None, "t", "day", "Höhe"], [None, 0.5, day, 1234.5], [None, 1.5, day, "-3,25"]]
    reading = read_table(workbook([["Notes"], ["version", 2]], [*table, [], [None, 2.5, day, 0.001]]))
    assert {name: reading.columns[name] for name in COLUMNS} == COLUMNS
    assert reading.columns["day"][0].startswith("2024-01-02")
    assert reading.empty_rows == 1


def test_a_workbooks_own_numbers_say_nothing_of_the_marks_in_its_text():
    assert read_table(workbook([["x", "y"], ["0,5", 3], ["1,5", "1.200"]])).columns["y"] == [3, 1200]


def test_the_choice_among_sheets_is_told():
    rows = [["x", "y"], [1, 2], [3, 4], [5, 6]]
    assert read_table(workbook(rows, rows)).notes == ["2 sheets hold numbers; the first of them, 'Run 1', was read."]


def test_a_workbook_with_too_many_rows_is_refused_unparsed():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "<row><c><v>1</v></c></row>" * 101_000)
    with pytest.raises(InputError, match="more than 100,000 rows"):
        read_table(file.getvalue())


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(*[st.floats(-1e9, 1e9)] * 2), min_size=1, max_size=6),
    st.sampled_from([(",", "."), (";", "."), (";", ","), ("\t", "."), ("\t", ","), (" ", "."), ("|", ".")]),
)
def test_numbers_come_back_exactly_or_are_called_ambiguous(rows, marks):
    separator, mark = marks
    lines = [separator.join(repr(cell).replace(".", mark) for cell in row) for row in rows]
    try:
        columns = read_pasted("\n".join([f"u{separator}v", *lines])).columns
    except InputError as error:
        assert "ambiguous" in str(error)
    else:
        assert list(zip(columns["u"], columns["v"], strict=True)) == rows


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*'1270,,;.\t\n\n\n "-xy#%(|e', "sep=", "Total", "m", "\0", "ö"]), max_size=30))
def test_any_text_gives_even_columns_or_a_message(parts):
    try:
        columns = read_table("".join(parts).encode("cp1252")).columns
    except InputError as error:
        assert str(error)
    else:
        assert len(set(map(len, columns.values()))) == 1
