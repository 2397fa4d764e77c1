import io
import zipfile
from datetime import date

import pytest

import grader
from grader import limits

TABLE = [["état", "a", "b"], ["->0", "0,1", 0.0], [1, None, 2], ["*2"]]
SHEET = "xl/worksheets/sheet1.xml"


def edited(data, change):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file := io.BytesIO(), "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == SHEET else old.read(name))
    return file.getvalue()


def test_a_table_anywhere_on_the_sheet(judge, workbook):
    rows = [["Mon automate"], [], *([None, *row] for row in TABLE)]
    assert judge(workbook(rows, lambda sheet: sheet.merge_cells("A1:D1"))).verdict == "correct"


def test_a_merged_cell_counts_in_each_column(judge, workbook):
    data = workbook([TABLE[0], ["->*0", 0]], lambda sheet: sheet.merge_cells("B2:C2"))
    assert judge(data, "(a|b)*").verdict == "correct"


def test_other_kinds_take_a_sheet(workbook):
    exercise = grader.load_exercise({"kind": "ll1_table", "grammar": "S -> a | a S"})
    assert (
        grader.grade(exercise, workbook([[None, "a", "$"], ["S", "S -> a\nS -> a S"]])).verdict == "correct"
    )


@pytest.mark.parametrize(
    ("value", "words"),
    [(0.1, "number `0.1`"), (date(2030, 1, 2), "a date"), ("=1+1", "formula"), ("#NAME?", "formula")],
)
def test_what_the_spreadsheet_changed_is_refused(judge, workbook, value, words):
    (finding,) = judge(workbook([TABLE[0], ["->0", 0, value]])).model_dump()["findings"]
    assert (finding["line"], finding["column"]) == (2, 3)
    assert "C2" in finding["message"]
    assert words in finding["message"]


def test_a_formula_gives_its_saved_value(judge, workbook):
    data = edited(workbook(TABLE), lambda sheet: sheet.replace(b"<v>2</v>", b"<f>1+1</f><v>2.0</v>"))
    assert judge(data).verdict == "correct"


def test_only_an_empty_sheet_is_skipped(judge, workbook):
    assert judge(workbook(TABLE, lambda sheet: sheet.parent.create_sheet("Vide", 0))).verdict == "correct"
    data = workbook(TABLE, lambda sheet: sheet.parent.create_sheet("Suite").append([3]))
    assert "`Suite`" in judge(data).findings[0].message


@pytest.mark.parametrize(
    ("padding", "count", "limit"), [(b" ", limits.UNPACKED_BYTES, "unpacked_size"), (b"<c/>", 10**6, "steps")]
)
def test_size_is_bounded(judge, workbook, padding, count, limit):
    data = edited(workbook(TABLE), lambda sheet: sheet.replace(b"</row>", padding * count + b"</row>", 1))
    assert judge(data).model_dump()["findings"][0]["limit"] == limit


def test_other_archives(judge, workbook):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("word/document.xml", "<w/>")
    for data in (file.getvalue(), workbook(TABLE)[:900]):
        assert judge(data).findings[0].code == "unsupported_format"
