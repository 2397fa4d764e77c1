"""Roster files, and personal links."""

import csv
import io

import pytest

from grader.store.roster_file import MOST_STUDENTS, RosterError, read_roster
from grader.store.students import Student
from tests.service.harness import RIGHT, connect, problem

ZOE = "Zoé Exemple"
MAIL = "zoe@example.org"
MOODLE = f'"First name","Last name","ID number","Email address",Groups\nZoé,Exemple,,{MAIL},"A, B"\n'
CANVAS = (
    "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (12)\n,,,,,Manual Posting\n"
    "    Points Possible,,,,,10.00\n"
    '"Exemple, Zoé",41,0042,zexemple,A,\n"Student, Test",99,,1f0e3dad,A,\n'
)
EXCEL = f"Liste L2;;;\r\n;;;\r\nN° étudiant;NOM;Prénom;Courriel\r\n0042;Exemple;Zoé\xa0;{MAIL}\r\n;;;\r\n"
TWO = b"student,name\nada,Ada A\nbob,=Bob\n"


@pytest.mark.parametrize(
    ("file", "student"),
    [
        (MOODLE.encode("utf-8-sig"), Student(MAIL, ZOE, MAIL)),
        ('Prénom,"Nom de famille","Numéro d’identification"\nZoé,Exemple,7'.encode(), Student("7", ZOE)),
        (f"username,firstname,lastname,email\nz,Zoé,Exemple,{MAIL}".encode(), Student("z", ZOE, MAIL)),
        (CANVAS.encode(), Student("zexemple", "Exemple, Zoé")),
        (EXCEL.encode("cp1252"), Student("0042", ZOE, MAIL)),
        (EXCEL.replace(";", "\t").encode("utf-16"), Student("0042", ZOE, MAIL)),
        ('sep=;\nMatricule;Nom\n="007";Cœur\n="007";Cœur'.encode("cp1252"), Student("007", "Cœur")),
        ("Nom;Prénom\rExemple;Zoe\u0301".encode(), Student(ZOE, ZOE)),
        (f"{MAIL}\n".encode(), Student(MAIL, None, MAIL)),
        ("Matricule;Nom\n21\u202f900\u202f042;A\n21900042,0;A".encode(), Student("21900042", "A")),
        (b"student\nada\n", Student("ada")),
    ],
)
def test_rosters_are_read_as_they_are_exported(file, student):
    assert read_roster(file)[1] == [student]


def test_a_second_import_keeps_to_the_column_of_the_first():
    numbered = MOODLE.replace("Exemple,,", "Exemple,7,").encode()
    assert read_roster(numbered)[0] == "ID number"
    assert read_roster(numbered, known={MAIL})[0] == "Email address"
    assert read_roster(numbered, id_column="last name")[1][0].id == "Exemple"


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (b"", "no student"),
        (b"id,name\n", "no student"),
        (b"%PDF-1.7", "Save it as CSV"),
        (b"Ada;A\nBob;B", "No row names the columns"),
        (b"id,name\n1,Ada\n,Bob", "Line 3 has nothing under `id`"),
        (b"id,name\n1,Ada\n\n1,Bob", "Lines 2 and 4 both have `1`"),
        (b"id,name\n1,Ada\nTotal: 1,", "Line 3 has no name"),
        (b"nom\nAda\nAda", "Lines 2 and 3"),
        (b"id,name\n1,A, Ada", "Line 2 does not fit"),
        (b'id,name\n1,"Ada\n2,Bob', "Line 2 does not fit"),
        (b"id;name\n2,19E+11;Ada", "rounded the identifier"),
        (b"id,name\n1," + b"a" * 256, "Line 2 has a cell"),
        pytest.param(
            b"id\n" + b"".join(b"%d\n" % n for n in range(MOST_STUDENTS + 1)), "too large", id="long"
        ),
    ],
)
def test_a_bad_roster_is_refused_with_its_cause_and_line(file, cause):
    with pytest.raises(RosterError) as refusal:
        read_roster(file)
    assert cause in refusal.value.message.render("en")


def test_an_import_gives_links_once_and_fills_the_gradebook(admin, course):
    path = f"{course.path}/roster"
    planned = admin.post(path, content=TWO, params={"dry_run": True}).json()
    assert (len(planned["added"]), planned["links"]) == (2, [])
    refusal = problem(admin.post(f"{path}?locale=fr", content=TWO + b",Cy"), 422, "bad_value")
    assert "La ligne 4" in refusal["detail"]
    assert admin.get(f"{course.path}/students").json()["items"] == []

    link, _ = admin.post(path, files={"file": TWO}).json()["links"]
    assert link["url"] == str(admin.base_url.join(f"/enter/{link['key']}"))
    course.graded(RIGHT, None, connect(admin.base_url, link["key"]))
    book = admin.get(f"{course.path}/gradebook?format=csv").content.decode("utf-8-sig")
    assert book.splitlines() == ["student,name,x,total", "ada,Ada A,1.0,1.0", "bob,'=Bob,,0.0"]

    admin.delete(f"{course.path}/links/ada").raise_for_status()
    again = admin.post(path, content=b"student,name\nada,Ada B\ncy,Cy").json()
    assert [[each["id"] for each in again[fate]] for fate in ("added", "changed")] == [["cy"], ["ada"]]
    assert (again["absent"], [each["student"] for each in again["links"]]) == (["bob"], ["cy"])
    assert [each["has_link"] for each in admin.get(f"{course.path}/students").json()["items"]] == [
        False,
        True,
        True,
    ]


def test_a_new_link_replaces_the_old(admin, course):
    ada, bob = (course.member("student", name) for name in ("ada", "bob"))
    problem(admin.post(f"{course.path}/links", json={"students": ["ada", "nobody"]}), 404, "not_found")
    assert ada.get(course.x).status_code == 200
    issued = admin.post(f"{course.path}/links?format=csv", json={"students": ["ada"]})
    [row] = csv.DictReader(io.StringIO(issued.content.decode("utf-8-sig")))
    anew = connect(admin.base_url, row["link"].rpartition("/")[2])
    assert [each.get(course.x).status_code for each in (ada, anew, bob)] == [401, 200, 200]


def test_only_a_student_without_work_can_be_removed(admin, course):
    course.graded(RIGHT)
    bob = course.member("student", "bob")
    problem(admin.delete(f"{course.path}/students/ada"), 422, "bad_value")
    assert admin.delete(f"{course.path}/students/bob").status_code == 204
    problem(bob.get(course.x), 401, "unauthorized")
    assert [each["student"] for each in admin.get(f"{course.path}/gradebook").json()["items"]] == ["ada"]
