import io
import unicodedata
from pathlib import Path

import openpyxl
import pytest

from tests.batch.downloads import (
    PICTURE,
    RIGHT,
    UNREADABLE,
    WRONG,
    check,
    handed_out,
    lay_out,
    moodle,
    online,
    results,
    run,
    table,
    to_review,
    verdicts,
    zipped,
)


@pytest.mark.parametrize(
    "name",
    [
        "Zoé Le Roy_12_assignsubmission_file_/x.jff",
        "Zoé Le Roy_12_assignsubmission_file/x.jff",
        "Zoé Le Roy_12_assignsubmission_file_my_answer_2.jff",
        "Zoé Le Roy_12_assignsubmission_file/drafts/x",
        "INF3-TD 1-77/Zoé Le Roy_12_assignsubmission_file/x.jff",
        "Zoé Le Roy_12_assignsubmission_file\\x.jff",
        unicodedata.normalize("NFD", "Zoé Le Roy_12_assignsubmission_file/x.jff"),
    ],
)
def test_moodle_names(name):
    litter = {f"__MACOSX/{name}": b"\0\5\26\7", ".DS_Store": b"\0", moodle("Zoé Le Roy", 12, "._x"): b"\0"}
    assert check({name: RIGHT} | litter).exit_code == 0
    assert table("grades-moodle.csv") == [
        ["Identifier", "Full name", "Grade", "Maximum Grade", "Last modified (grade)"],
        ["Participant 12", "Zoé Le Roy", "4", "4", "-"],
    ]
    assert list(handed_out()) == ["Zoé Le Roy_12_assignsubmission_file_feedback.html"]


@pytest.mark.parametrize("written", ["Zoé".encode("cp437"), "Zoé".encode(), "Zoe\u0301".encode()])
def test_names_in_a_zip_that_does_not_say_their_encoding(written):
    stand_in = "Q" * len(written)
    assert verdicts(zipped({moodle(stand_in, 1): RIGHT}).replace(stand_in.encode(), written)) == {
        "Zoé": "correct"
    }


def test_a_french_moodle_gets_its_own_words():
    text = "Zoé_12_assignsubmission_onlinetext_texteenligne.html"
    check({text: online("<p>a*</p>")}, "--locale", "fr")
    header, row = table("grades-moodle.csv")
    assert {"Identifiant", "Note", "Dernière modification (note)"} <= set(header)
    assert row[:3] == ["Participant12", "Zoé", "4"]


@pytest.mark.parametrize(
    ("name", "student", "number", "late"),
    [
        ("leroyzoé_12_900_x.jff", "leroyzoé", "12", False),
        ("leroyzoé_LATE_12_900_td_1_2_x-1.jff", "leroyzoé", "12", True),
        ("le_roy--zoe_late_12_900_x.jff", "le_roy--zoe", "12", True),
        ("submissions/team2_12_900_text.txt", "team2", "12", False),
        ("LATE_anon_Ab3dE_900_x.jff", "anon_Ab3dE", "anon_Ab3dE", True),
        ("anon_12345_900_x.jff", "anon_12345", "anon_12345", False),
    ],
)
def test_canvas_names(name, student, number, late):
    (result,) = results({name: RIGHT})
    assert [result[key] for key in ("student", "id", "late", "score")] == [student, number, late, 1]


def test_a_canvas_download():
    page = "<html><head><title>TD: Bo</title></head><body>\n<h1>TD: Bo</h1>\n<div>\n  <p>a*</p>\n</div>"
    check({"al_1_90_x.txt": WRONG, "bo_LATE_2_text.html": page, "cy_3_link.html": "<html>a*</html>"})
    assert table("grades-canvas.csv") == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Stars"],
        ["Points Possible", "", "", "", "", "4"],
        ["al", "1", "", "", "", "0"],
        ["bo", "2", "", "", "", "4"],
        ["cy", "3", "", "", "", ""],
    ]
    assert "cy (3): No grade. A web address" in to_review()
    assert list(handed_out()) == ["al_1_90_feedback.html"]


@pytest.mark.parametrize(
    "names", [("td_1_2_al.txt", "td_1_2_bo.txt"), ("al_2026_10_x.txt", "bo_2026_11_x.txt"), ("j.roy", "j.li")]
)
def test_names_that_look_alike_are_not_one_student(names):
    assert list(verdicts(dict.fromkeys(names, RIGHT)).values()) == ["correct", "correct"]


def test_a_plain_folder_graded_twice_from_within():
    lay_out({"al.txt": RIGHT, "bo/answer": WRONG, "=cy@example.org.txt": UNREADABLE, ".gitignore": "x"}, ".")
    for _ in range(2):
        assert run("x.yaml", ".", "-o", "out").exit_code == 1
        assert [[row[0], row[-1]] for row in table("grades-moodle.csv")[1:]] == [
            ["'=cy@example.org", ""],
            ["al", "4"],
            ["bo", "0"],
        ]
    assert table("grades-canvas.csv")[3] == ["al", "", "al", "al", "", "4"]
    assert len(list(Path("out/feedback").iterdir())) == 3


def test_namesakes_stay_apart_and_strays_are_listed():
    found = results({moodle("Al", 1): RIGHT, moodle("Al", 2): WRONG, "notes.txt": RIGHT})
    assert [(result["id"], result["verdict"]) for result in found] == [("1", "correct"), ("2", "incorrect")]
    assert to_review().startswith("notes.txt: ")


@pytest.mark.parametrize("content", [UNREADABLE, "", PICTURE, "a" * (2 << 20)], ids=range(4))
def test_an_unreadable_answer_is_listed_and_is_no_zero(content):
    outcome = check({moodle("Al", 1): content, moodle("Bo", 2): RIGHT})
    assert outcome.exit_code == 1
    assert [row[2] for row in table("grades-moodle.csv")[1:]] == ["", "4"]
    assert "Al (1): No grade." in outcome.stdout
    assert "not a zero" in handed_out()["Al_1_assignsubmission_file_feedback.html"]


@pytest.mark.parametrize(
    ("contents", "verdict", "listed"),
    [
        ([RIGHT, WRONG], "invalid", True),
        ([WRONG, RIGHT], "invalid", True),
        ([WRONG, "bb"], "invalid", True),
        ([RIGHT, "a*"], "correct", False),
        ([PICTURE, WRONG], "incorrect", True),
        ([RIGHT, UNREADABLE], "correct", True),
        ([RIGHT, online("<p><br></p>")], "correct", False),
        ([zipped({"a": RIGHT, "b": WRONG})], "invalid", True),
        ([zipped({"td/a": RIGHT})], "correct", False),
        ([zipped({"inner.zip": zipped({"a": RIGHT})})], "invalid", True),
    ],
    ids=range(10),
)
def test_several_files(contents, verdict, listed):
    (result,) = results({moodle("Al", 1, f"f{index}"): content for index, content in enumerate(contents)})
    assert (result["verdict"], bool(result["remarks"])) == (verdict, listed)


def test_only_picks_the_files_of_one_exercise():
    files = {
        moodle("Al", 1, "ex1.txt"): RIGHT,
        moodle("Al", 1, "Ex2.txt"): WRONG,
        moodle("Bo", 2, "ex1"): RIGHT,
    }
    files[moodle("Cy", 3, "td.zip")] = zipped({"td/ex1": WRONG, "td/ex2": RIGHT})
    assert verdicts(files, "--only", "ex2*") == {"Al": "incorrect", "Bo": "invalid", "Cy": "correct"}


def test_a_workbook_is_one_answer():
    workbook, saved = openpyxl.Workbook(), io.BytesIO()
    workbook.active["A1"] = RIGHT
    workbook.save(saved)
    assert verdicts({moodle("Al", 1, "x.xlsx"): saved.getvalue()}) == {"Al": "correct"}
    for name in ("x.xlsx", "x.zip"):
        Path(name).write_bytes(saved.getvalue())
        assert run("x.yaml", name).stdout == f"✓ Correct  {name}\n"
    assert not Path("x-graded").exists()


def test_a_fault_of_ours_stops_no_one_else(monkeypatch):
    monkeypatch.setattr("grader.batch.marking.typed_text", lambda _: 1 / 0)
    assert verdicts({"al.html": "<p>a*</p>", "bo.txt": RIGHT}) == {"al": "invalid", "bo": "correct"}
