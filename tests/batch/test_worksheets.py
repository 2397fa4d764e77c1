import csv
import io
import re
from pathlib import Path

import pytest

from grader.batch.layouts import Column, Row, canvas_gradebook
from tests.batch.downloads import RIGHT, UNREADABLE, WRONG, check, handed_out, moodle, run, table, to_review

ENGLISH = (
    "Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,Last modified (grade)"
)
FRENCH = (
    "Identifiant,Nom complet,Adresse de courriel,Statut,Note,Note maximale,La note peut être modifiée,"
    "Dernière modification (note)"
)
SPANISH = "Identificador,Nombre completo,Correo,Estado,Calificación,Calificación máxima,Editable,Modificada"
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),Stars (8),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,10.00,(read only)
"Roy, Al",1,s1,al,TD 1,-1.00,,50
"Li, Bo",2,s2,bo,TD 1,4.00,EX,80
"""
CLASS = {moodle("Zoé dArc", 1): RIGHT, moodle("Bo Li", 2): UNREADABLE, moodle("Cy Roy", 3): WRONG}


def worksheet(header=ENGLISH, word="Participant ", maximum="20.00"):
    people = [("Zoé d'Arc", ""), ("Bo Li", "12"), ("Cy Roy", ""), ("Di Roy", "")]
    return [header.split(",")] + [
        [f"{word}{number}", name, f"s{number}@example.org", "Remis\nen retard", grade, maximum, "Yes", "-"]
        for number, (name, grade) in enumerate(people, 1)
    ]


def fill(files, rows, *options, delimiter=",", encoding="utf-8-sig"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    Path("sheet.csv").write_bytes((rows if isinstance(rows, str) else text.getvalue()).encode(encoding))
    return check(files, "--worksheet", "sheet.csv", *options)


def grades():
    return [row[4] for row in table("grades-moodle.csv")[1:]]


@pytest.mark.parametrize(
    "language", [(), (FRENCH, "Participant", "20,00"), (SPANISH, "Participante", "20,00")], ids=range(3)
)
@pytest.mark.parametrize(("delimiter", "encoding"), [(",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")])
def test_only_the_grades_of_a_worksheet_change(language, delimiter, encoding):
    rows = worksheet(*language)
    fill(CLASS, rows, delimiter=delimiter, encoding=encoding)
    rows[1][4], rows[3][4] = "20", "0"
    assert table("grades-moodle.csv") == rows
    assert "20 / 20" in handed_out()["Zoé d'Arc_1_assignsubmission_file_feedback.html"]


def test_a_partial_score_is_scaled():
    fill({moodle("Cy Roy", 3): "aa*"}, worksheet())
    score = float(table("grades.csv")[1][5])
    assert 0 < score < 1
    assert float(grades()[2]) == pytest.approx(20 * score, abs=1e-3)


def test_a_replaced_grade_is_pointed_out():
    assert fill({moodle("Bo Li", 2): RIGHT}, worksheet()).exit_code == 1
    assert "`12` in the worksheet was replaced by 20" in to_review()


def test_a_number_under_another_name_or_in_no_row_fills_nothing():
    fill({moodle("Team Red", 1): RIGHT, moodle("Ed", 9): RIGHT}, worksheet())
    assert grades() == ["", "12", "", ""]
    assert "belongs to Zoé d'Arc" in to_review()
    assert "Ed (9): The worksheet has no row" in to_review()
    assert not Path("out/feedback.zip").exists()


def test_a_group_is_graded_through_its_members():
    groups = ["Group", "Team 2", "Team 2", "Team 1", "Team 1"]
    fill(
        {moodle("Team 1", 1): RIGHT}, [[*row, group] for row, group in zip(worksheet(), groups, strict=True)]
    )
    assert grades() == ["", "12", "20", "20"]
    assert [name.split("_")[1] for name in handed_out()] == ["3", "4"]


def test_blind_marking():
    fill({moodle("Participant", 3): RIGHT}, [[row[0], *row[3:]] for row in worksheet()])
    assert [row[2] for row in table("grades-moodle.csv")[1:]] == ["", "12", "20", ""]


def test_plain_files_are_matched_by_address_or_whole_name():
    files = [
        "arc_zoe.txt",
        "DARC_Zoe.txt",
        "S3@example.org.txt",
        "roy.txt",
        "di-roy.txt",
        "s4@example.org.txt",
    ]
    fill(dict.fromkeys(files, RIGHT), worksheet())
    assert grades() == ["20", "12", "20", ""]
    assert len(to_review().splitlines()) == 4


@pytest.mark.parametrize("start", "=+-@")
def test_formulas_stay_text(start):
    rows = worksheet()
    rows[1][1] = f"{start}SUM(A1)"
    fill({moodle(f"{start}SUM(A1)", 1): RIGHT}, rows)
    assert table("grades-moodle.csv")[1][1] == table("grades.csv")[1][0] == f"'{start}SUM(A1)"


def test_a_canvas_export_keeps_only_the_one_assignment():
    fill({"royal_1_90_x.txt": RIGHT, "libo_2_91_x.txt": UNREADABLE}, CANVAS)
    assert [row[4:] for row in table("grades-canvas.csv")] == [
        ["Section", "Stars (8)"],
        ["", "Manual Posting"],
        ["", "10.00"],
        ["TD 1", "10"],
        ["TD 1", "EX"],
    ]
    fill({"royal_1_90_x.txt": RIGHT}, CANVAS, "--column", "quiz")
    assert [row[5] for row in table("grades-canvas.csv")] == ["Quiz (7)", "", "5.00", "5", "4.00"]


def test_a_moodle_gradebook_export_is_matched_by_name():
    export = "Prénom,Nom,Adresse de courriel,Devoir : TD (Brut),Total du cours (Brut)\n"
    export += "Zoé,d'Arc,z@example.org,-,-\nCy,Roy,c@example.org,-,-\nCy,Roy,d@example.org,-,-\n"
    fill(CLASS, export)
    assert [row[3:] for row in table("grades-moodle.csv")] == [["Devoir : TD (Brut)"], ["4"], ["-"], ["-"]]
    assert "Cy Roy (3): Several rows" in to_review()


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("a,b\n1,2\n", "neither"),
        ("", "neither"),
        (CANVAS, "come from Moodle"),
        (CANVAS.replace("Stars", "Other"), "`Quiz (7)`, `Other (8)`"),
        (CANVAS + '"Roy, Cy,3\n', "line 6"),
        (CANVAS + "Roy, Cy,3,s3,cy,TD 1,1,1,1\n", "line 6"),
        (worksheet(ENGLISH.replace("Maximum Grade", "Scale")), "scale"),
        (worksheet(maximum="1,000"), "`1,000`"),
        (worksheet(word=""), "identifier `1`"),
    ],
    ids=range(9),
)
def test_a_worksheet_that_cannot_be_used(rows, cause):
    outcome = fill(CLASS, rows)
    assert (outcome.exit_code, Path("out").exists()) == (2, False)
    assert cause in outcome.stderr


def test_a_worksheet_that_is_not_text():
    outcome = fill(CLASS, "%PDF-1.7", encoding="ascii")
    assert outcome.exit_code == 2
    assert "cannot be read as text" in outcome.stderr


def test_columns_with_one_title_are_told_apart():
    header, *_ = canvas_gradebook([Column("TD", 1)] * 3, [Row([1, 0, None])])
    assert header[5:] == ["TD", "TD #2", "TD #3"]


def test_the_command_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs/lms/files.md").read_text(encoding="utf-8")
    (command,) = re.findall(r"^grader check (.*)", manual, re.M)
    fill(CLASS, worksheet())
    for name, documented in zip(
        ("x.yaml", "all.zip", "sheet.csv"), re.findall(r"\w+\.\w+", command), strict=True
    ):
        Path(name).rename(documented)
    assert run(*command.split()).exit_code == 1
    written = [path.name for path in Path("submissions-graded").glob("[!.]*")]
    assert len(written) == 5
    assert [name for name in written if f"`{name}" not in manual] == []
