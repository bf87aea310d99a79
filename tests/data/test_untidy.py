"""Tables as people really keep them: whatever is no data is left out, and the notes say so."""

import datetime
import io
import json
import pickle
import re
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import minorant
from solvers.common.errors import InputError
from solvers.problems.tables.numerals import AmbiguousDecimal
from solvers.problems.tables.reading import read_pasted, read_table
from tests.data.test_reading import workbook

T, Y = [0, 1, 2, 3], [1, 3.5, 5, 8]
ROWS = "0 1\n1 3.5\n2 5\n3 8\n"
CSV = ROWS.replace(" ", ",")
NAMED = "a,0,1\nb,1,3.5\nc,2,5\nd,3,8\n"


def with_line(text, line):
    first, second, *rest = text.splitlines(keepends=True)
    return "".join([first, second, f"{line}\n", *rest])


UNTIDY = {
    "a row commented out": ("# t y\n" + with_line(ROWS, "# 9 70"), "Comments were left out: line 4"),
    "the same without a space": ("t,y\n" + with_line(CSV, "#9,70"), "line 4"),
    "the first row commented out": (f"# t y\n# 9 70\n{ROWS}", "line 2"),
    "MATLAB's comments": ("% Run 7, 3 May 2020\n% t y\n" + with_line(ROWS, "% 9 70"), "lines 1 and 5"),
    "other comments": (
        "// made by hand\n! twice\nt;y\n" + with_line(CSV.replace(",", ";"), "  // 9;70"),
        "lines 1, 2 and 6",
    ),
    "a comment with a quote": ("t,y\n" + with_line(CSV, '# the 3" pipe, "new'), "line 4"),
    "a header among comments": (f"# Flight 7\n# Columns: t, y\n#\n{CSV}", "named by the comment on line 2"),
    "a header and units in comments": (f"# t y\n# s m\n{ROWS}", "Line 2 gives units"),
    "a comment over the header": (f"# raw data\nt y\n{ROWS}", "Comments were left out: line 1"),
    "a comment at a line's end": ("t y\n" + ROWS.replace("3.5", "3.5 # was 4 or 5"), "end of line 3"),
    "the same with commas": ("t,y\n" + CSV.replace("3.5", "3.5 # was 4, 5"), "end of line 3"),
    "the same in a cell": ("t,y\n" + CSV.replace("3.5", "3.5,# checked"), "end of line 3"),
    "the same on every line": ("t y ! names\n" + ROWS.replace("\n", " % run 2\n"), "end of lines 1, 2, 3, 4 and 5"),
    "mean and SD": (f"id,t,y\n{NAMED}Mean,1.5,4.4\nSD,1.29,2.93\n", "Lines 6 and 7 sum up"),
    "SD alone": (f"id,t,y\n{NAMED}SD,1.29,2.93\n", "Line 6 sums up"),
    "many statistics": (
        f"id,t,y\n{NAMED}\nn,4,4\nMin,0,1\nMax,3,8\nStd. Dev.,1.3,2.9\nCV (%),86,67\nMean (n=4),1.5,4.4",
        "6 lines",
    ),
    "statistics on top": (f"id,t,y\nAverage,1.5,4.4\nSEM,0.6,1.5\n{NAMED}", "Lines 2 and 3"),
    "subtotals": ("id,t,y\n" + with_line(NAMED, "Subtotal,1,4.5") + "Subtotal,5,13\nGrand total,6,17.5", "4, 7 and 8"),
    "means of groups": ("id,t,y\n" + with_line(NAMED, "Mean A,0.5,2.25") + "Mean B,2.5,6.5", "Lines 4 and 7"),
    "a total without a label": (f"id,t,y\n{NAMED},6,17.5", "Line 6"),
    "a total after an empty line": (f"t,y\n{CSV}\n6,17.5", "Line 7"),
    "a label to the right": (f"t,y,\n{CSV}1.5,4.375,mean", "Line 6 sums up"),
    "in German": (f"id,t,y\n{NAMED}Mittelwert,1.5,4.4\nStabw,1.3,2.9".replace(",", ";").replace(".", ","), "6 and 7"),
    "a footnote": (f"t,y\n{CSV}\nSource: Kim, Lee, and Park, 2020\nAll rights reserved", "lines 7 and 8"),
    "a footnote split at spaces": (f"t y\n{ROWS}Measured 3 times in May", "line 6"),
    "a remark among the rows": ("t y\n" + with_line(ROWS, "gain was changed"), "line 4"),
    "the header again": ("t,y\n" + with_line(CSV, "t,y"), "line 4"),
    "results below": (f"id,t,y\n{NAMED}\nslope,2.25,0.2\nintercept,1,0.4", "Lines 7 and 8"),
    "notes beside": ("t,y,,,\n0,1,,slope,2.25\n1,3.5,,R2,0.98\n2,5,,,\n3,8,,,", "such as 'slope'"),
    "notes beside every row": ("t,y,,\n" + CSV.replace("\n", ",,7\n"), "beside"),
    "notes beside the header": ("t,y,,slope,2.25\n0,1,,Mean,4.4\n1,3.5\n2,5\n3,8", "lines 1 and 2"),
    "a small table beside": ("t,y,,name,value\n0,1,,slope,2.25\n1,3.5,,,\n2,5,,,\n3,8,,,", "such as 'name'"),
    "notes to the left": ("rate,100,,t,y\n,,,0,1\n,,,1,3.5\n,,,2,5\n,,,3,8", "such as 'rate'"),
    "a word after a row": ("t\ty\n" + ROWS.replace(" ", "\t").replace("3.5", "3.5\tdoubtful"), "such as 'doubtful'"),
    "a result under a name": ("t,y,slope\n0,1,2.25\n1,3.5,\n2,5,\n3,8,", "such as 'slope'"),
    "pandas' description": (
        f"id,t,y\n{NAMED}count,4,4\nmean,1.5,4.4\n25%,0.75,2.9\n50%,1.5,4.25\nmax,3,8",
        "10 sum up",
    ),
    "mean and SD in one": (f"id,t,y\n{NAMED}Mean ± SD,1.5 ± 1.3,4.4 ± 2.9", "line 6"),
    "a comment that touches": ("t,y\n" + CSV.replace("3.5", "3.5#ok"), "end of line 3"),
    "units with a word": (f"t,y\nµM,% inhibition\n{CSV}", "Line 2 gives units"),
    "units": (f"t,y\nrpm,Nm\n{CSV}", "Line 2 gives units"),
    "units, one unknown": (f"t,y\nkg/m³,NTU\n{CSV}", "Line 2 gives units"),
    "units in words": (f"t,y\nseconds,Volts\n{CSV}", "Line 2 gives units"),
    "units, one of them 1": (f"t,y\nms,1\n{CSV}", "Line 2 gives units"),
    "a logger's three rows": (f"t,y\nsec,degC\nSmp,Avg\n{CSV}", "Line 2 gives units"),
    "a title as wide as the header": (f"Run,Alpha\nt,y\n{CSV}", "1 line above"),
}


@pytest.mark.parametrize("way", UNTIDY)
def test_what_is_no_data_is_left_out_with_a_note(way):
    text, said = UNTIDY[way]
    reading = read_pasted(text)
    assert {name: cells for name, cells in reading.columns.items() if name != "id"} == {"t": T, "y": Y}
    assert said.lower() in " ".join(reading.notes).lower()
    assert reading.empty_rows == 0


@pytest.mark.parametrize(
    "labels",
    [
        ["Ann", "Bob", "Min", "Max"],
        ["NC", "NE", "SC", "SD"],
        ["good", "average", "poor", "average"],
        ["#1", "#2", "#3", "#4"],
        ["Shell", "BP", "Eni", "Total Energies"],
        ["C", "H", "S", "N"],
    ],
)
def test_rows_that_only_look_like_summaries_or_comments_stay(labels):
    reading = read_pasted("id,t,y\n" + "".join(f"{a},{b},{c}\n" for a, b, c in zip(labels, T, Y, strict=True)))
    assert reading == ({"id": labels, "t": T, "y": Y}, [], 0)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("#,t\n1,5\n2,6", {"#": [1, 2], "t": [5, 6]}),
        ("% water,t\n1,5\n2,6", {"water": [1, 2], "t": [5, 6]}),
        ("t,y\n#N/A,1\n2,3\n4,5", {"t": [None, 2, 4], "y": [1, 3, 5]}),
        ("t,colour,y\n1,#ff0000,2\n3,#00ff00,4", {"t": [1, 3], "colour": ["#ff0000", "#00ff00"], "y": [2, 4]}),
        ("t,,y\n1,,2\n3,,4", {"t": [1, 3], "y": [2, 4]}),
        ("t,y,z\n1,2,\n3,4,0\n5,6,\n7,8,9", {"t": [1, 3, 5, 7], "y": [2, 4, 6, 8], "z": [None, 0, None, 9]}),
        ("at y\n12:00:01 1\n12:30:00 2", {"at": ["12:00:01", "12:30:00"], "y": [1, 2]}),
        ("t y\n0 25 %\n1 50 %\n\n2 75 %", {"t": [0, 1, 2], "y": [0.25, 0.5, 0.75]}),
        ("# x = time, y = height\n0 1\n1 3", {"x": [0, 1], "y": [1, 3]}),
        ("name,y\nAnn,1\nBob,2\nDi,", {"name": ["Ann", "Bob", "Di"], "y": [1, 2, None]}),
        ("seat,y\n1D2,1\n2D3,2", {"seat": ["1D2", "2D3"], "y": [1, 2]}),
        ("x y\n1.5D+03 -2.d0\n0.25d-1 0.1234-100", {"x": [1500, 0.025], "y": [-2, 0.1234e-100]}),
        ("x\ty\n1.5×10³\t2 x 10^-2\n2.5 × 10⁻¹\t3*^2", {"x": [1500, 0.25], "y": [0.02, 300]}),
        ("x\n1.069\n1.664", {"x": [1.069, 1.664]}),
    ],
)
def test_what_is_data_is_read(text, columns):
    assert read_pasted(text).columns == columns


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("t\ty\n0\t1.200\n1\t1.350", "'1.200' on line 2 is read as 1.2"),
        ("t;y\n0;1,200\n1;1,350", "'1,200' on line 2 is read as 1.2"),
        ("t;y\n0,5;1.200\n1;1.350", "'1.200' on line 2 is read as 1200"),
        ("t,y\n0,12%\n1,15%", "'12%' is 0.12"),
        ("t,y\n0,<0.1\n1,2\n2,3", "'<0.1' on line 2 is no number"),
    ],
)
def test_a_guess_is_told(text, said):
    (note,) = read_pasted(text).notes
    assert said in note


def test_a_decimal_mark_in_doubt_is_asked_for(tmp_path):
    text = "t;y\n0;1.200\n1;1.350"
    with pytest.raises(AmbiguousDecimal) as caught:
        read_pasted(text)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.cell, error.readings, str(error)) == ("1.200", {".": 1.2, ",": 1200}, str(caught.value))
    assert read_pasted(text, ".").columns["y"] == [1.2, 1.35]
    assert read_table(text.encode(), decimal=",").columns["y"] == [1200, 1350]

    def load(**more):
        (tmp_path / "a.csv").write_text(text)
        (tmp_path / "a.json").write_text(json.dumps({"fit": "a + b t", "data": "a.csv", **more}))
        return minorant.load(tmp_path / "a.json")

    assert load(decimal=",")["data"]["y"] == [1200, 1350]
    for more in ({}, {"decimal": "comma"}):
        with pytest.raises(InputError, match="decimal"):
            load(**more)


@pytest.mark.parametrize("times", [["12:00", "12:30", "13:00"], ["2024-01-02", "2024-01-03", "2024-01-04"]])
def test_a_column_of_times_is_not_passed_over_in_silence(times):
    data = {"when": times, "t": [0, 1, 2], "y": [1, 3, 5]}
    for problem in ({"fit": "a + b t"}, {"cluster": 2}):
        assert "'when'" in " ".join(minorant.run(problem | {"data": data}).to_dict()["notices"])
    with pytest.raises(InputError, match="since the start"):
        minorant.run({"fit": "a + b*when", "data": data})


@pytest.mark.parametrize("model", ["y ~ a + b t", r"{\displaystyle {\hat {y}}=a+b\,t}", r"y\sim a+b\cdot t"])
def test_a_pasted_model_names_its_target(model):
    result = minorant.run({"fit": model, "data": {"t": [0, 1, 2], "y": [1, 3, 5], "z": [9, 9, 9]}}).to_dict()
    assert result["x"] == pytest.approx([1, 2])


def test_a_constant_called_e_is_not_ignored_in_silence():
    assert "another name" in minorant.run({"minimize": "(x - e)^2", "constants": {"e": 3}}).to_dict()["notices"][0]


def test_notes_in_a_workbook_are_left_out():
    rows = [["t", "y"], [0, 1, 2.25], [1, 3.5], [2, 5, None, "Mean", 4.4], [3, 8], [], ["Total", 17.5]]
    reading = read_table(workbook(rows))
    assert reading.columns == {"t": T, "y": Y}
    assert len(reading.notes) == 2


ODD = {
    "an empty fill": ("xl/styles.xml", rb"</fills>", rb"<fill/></fills>"),
    "a font's family": ("xl/styles.xml", rb'<family val="2"', rb'<family val="34"'),
    "a colour": ("xl/styles.xml", rb'<color theme="1"', rb'<color rgb="red"'),
    "an attribute": ("xl/styles.xml", rb"<cellStyle ", rb'<cellStyle xxid="1" '),
    "a missing style": ("xl/styles.xml", rb"<cellStyleXfs.*</cellStyleXfs>", b""),
    "a view": ("xl/worksheets/sheet1.xml", rb"<sheetView ", rb'<sheetView synchVertical="1" '),
    "a margin": ("xl/worksheets/sheet1.xml", rb'left="0.75"', rb'left=""'),
    "a window": ("xl/workbook.xml", rb"<workbookView ", rb'<workbookView WindowWidth="9" '),
    "a date of making": ("docProps/core.xml", rb">20[0-9-]+T", rb">some day "),
}


@pytest.mark.parametrize("oddity", ODD)
def test_a_workbooks_looks_do_not_matter(oddity):
    day = datetime.date(2024, 1, 2)
    part, pattern, replacement = ODD[oddity]
    plain, odd = workbook([["day", "t", "y"], *([day, *row] for row in zip(T, Y, strict=True))]), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(plain)) as old, zipfile.ZipFile(odd, "w") as new:
        assert re.search(pattern, old.read(part))
        for name in old.namelist():
            new.writestr(name, re.sub(pattern, replacement, old.read(name)) if name == part else old.read(name))
    assert read_table(odd.getvalue()) == read_table(plain)


@settings(max_examples=500, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([line for text, _ in UNTIDY.values() for line in text.split("\n")]), max_size=9))
def test_any_jumble_of_such_lines_gives_even_columns_or_a_message(lines):
    try:
        columns = read_pasted("\n".join(lines)).columns
    except InputError as error:
        assert str(error)
    else:
        assert len(set(map(len, columns.values()))) == 1
