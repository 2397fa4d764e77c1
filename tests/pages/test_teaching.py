"""An instructor's work, in Chromium."""

import csv
import re

import httpx
import pytest
import yaml
from playwright.sync_api import expect

from tests.pages.visitors import key_of, send, signed_in
from tests.service.harness import RIGHT, SUFFIX, WRONG, connect

HOSTILE = '=<img src=x class="injected">\'"</textarea></title>'
WRONG_RENAMED = "state a b\n->p q p\nq q r\nr q s\n*s q s"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def downloaded(page, name):
    with page.expect_download() as download:
        follow(page, name)
    return download.value.path().read_text(encoding="utf-8-sig")


def upload(page, label, name, text):
    page.get_by_label(label).set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    )


@pytest.fixture
def instructor(admin, course):
    return signed_in(admin, key_of(course, "instructor")["key"])


def test_authoring(admin, course, enter, new_page, axe):
    page = enter(course, "instructor", page=new_page(timezone_id="Europe/Paris"))
    follow(page, "New exercise")
    axe(page)
    page.get_by_role("link", name="Build a DFA").click()
    page.get_by_label("Title").fill("Pairs répétées")
    regex = page.locator('[name="reference.regex"]')
    regex.fill("(ab")
    expect(regex).to_have_accessible_description(re.compile("column 1"))
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("not saved")
    expect(regex).to_have_value("(ab")
    regex.fill("(ab)*")
    page.get_by_label("Prompt").fill("Any number of **pairs**.")
    page.get_by_label("Due").fill("2031-07-01T18:00")
    expect(page.locator("#preview strong")).to_have_text("pairs")
    expect(page.locator("#model pre")).to_contain_text("->*")
    page.get_by_label("Answer", exact=True).fill("state a b\n->0 1 -\n1 - 2\n*2 1 -")
    press(page, "Grade it")
    expect(page.locator("#trial-result")).to_contain_text("empty word")
    axe(page)
    press(page, "Save")
    expect(page.get_by_text("The exercise is saved")).to_be_visible()
    path = f"{course.path}/exercises/pairs-repetees"
    stored = admin.get(path).json()
    assert (stored["reference"], stored["due"]) == ({"regex": "(ab)*"}, "2031-07-01T16:00:00Z")

    follow(page, "Edit")
    expect(page.get_by_label("Due")).to_have_value("2031-07-01T18:00")
    press(page, "Save")
    follow(page, "Edit")
    assert admin.get(path).json()["version"] == 1
    text = downloaded(page, "Download as YAML")
    assert yaml.safe_load(text)["title"] == "Pairs répétées"
    upload(page, "YAML or JSON file", "pairs.yaml", text + "pionts: 3\n")
    press(page, "Open the file")
    expect(page.get_by_label("YAML or JSON file")).to_have_accessible_description(
        re.compile("pionts.*points")
    )
    upload(page, "YAML or JSON file", "pairs.yaml", text + "points: 3\n")
    press(page, "Open the file")
    expect(page.get_by_label("Points")).to_have_value("3")
    press(page, "Save")
    expect(page.get_by_text("version 2")).to_be_visible()


def test_saving_replaces_nobodys_work_unasked(admin, course, instructor):
    fields, here = {"kind": "dfa", "regex": "a"}, f"/courses/{course.id}"
    assert "already in use" in send(instructor, f"{here}/new", _id="x", **fields).text
    course.put(title="By a colleague")
    assert "someone changed" in send(instructor, f"{here}/exercises/x/edit", _version="1", **fields).text
    assert admin.get(course.x).json()["title"] == "By a colleague"


def test_grouping_overriding_regrading_and_exporting(course, enter, axe):
    course.put(points=10)
    for student, answer in (("ada", WRONG), ("bob", WRONG_RENAMED), ("cy", RIGHT)):
        course.graded(answer, student)
    page = enter(course, "instructor")
    follow(page, "x")
    follow(page, "Mistakes")
    headline = "2 students gave this same language, which wrongly includes abbb"
    expect(page.get_by_role("heading", name=headline)).to_be_visible()
    page.get_by_text("Comment or score for this group").click()
    page.get_by_label("Comment").fill("One b too many.")
    page.get_by_label("Score (%)").fill("140")
    press(page, "Apply to 2 students")
    expect(page.get_by_label("Score (%)")).to_have_accessible_description(re.compile("from 0 to 100"))
    page.get_by_label("Score (%)").fill("40")
    press(page, "Apply to 2 students")
    expect(page.locator(".marking summary")).to_contain_text("One b too many.")

    follow(page, "Gradebook")
    page.get_by_role("row", name="bob").get_by_role("link", name="4").click()
    page.get_by_label("Score (%)").fill("72,5")
    page.get_by_label("Reason").fill("Mended at the board")
    press(page, "Set the score")
    follow(page, "Gradebook")
    rows = csv.DictReader(downloaded(page, "Export as CSV").splitlines())
    assert {row["student"]: float(row["x"]) for row in rows} == {"ada": 4, "bob": 7.25, "cy": 10}

    course.put(points=10, reference={"automaton": WRONG})
    page.goto(f"/courses/{course.id}/exercises/x")
    follow(page, "Regrade all answers")
    press(page, "Regrade all answers")
    expect(page.get_by_text("3 of 3 regraded; 2 grades changed.")).to_be_visible()
    expect(page.get_by_role("rowheader")).to_have_text(["ada", "cy"])
    axe(page)
    assert course.grade("bob")["points"] == 7.25
    follow(page, "Record")
    changes = page.locator(".record strong").all_inner_texts()
    assert changes[:4] == ["Regrade started", "Exercise changed", "Manual score set", "Group marked"]


def test_one_score_for_a_misconception_and_its_removal(course, instructor):
    complement = "state a b\n->*0 1 0\n*1 1 2\n*2 1 3\n3 1 0"
    earned = course.graded(complement)["result"]["score"]
    course.graded(WRONG, "bob")
    here = f"/courses/{course.id}/exercises/x"
    path = f"{here}/mistakes?by=misconception"
    assert send(instructor, path, label="complement").status_code == 422
    assert send(instructor, path, label="complement", score="33").status_code == 303
    assert course.grade()["score"] == 0.33 != course.grade("bob")["score"]
    members = instructor.get(f"{here}/submissions?misconception=complement").text
    assert (">ada<" in members, ">bob<" in members) == (True, False)
    (mark,) = re.findall(r'name="remove" value="(\w+)"', instructor.get(path).text)
    send(instructor, path, remove=mark)
    assert course.grade()["score"] == earned


def test_an_extension_brings_in_a_late_answer(course, instructor):
    course.put(due="2020-01-01", max_attempts=1)
    course.graded(RIGHT)
    path = f"/courses/{course.id}/exercises/x/extension?student=ada"
    for fields in ({}, {"due": "2019-01-01T00:00Z"}, {"due": "soon"}, {"extra_attempts": "1.5"}):
        assert send(instructor, path, **fields).status_code == 422
    assert course.grade()["score"] is None
    assert send(instructor, path, due="2999-01-01T00:00Z", extra_attempts="1").status_code == 303
    assert course.grade()["score"] == 1
    assert "Extension granted" in instructor.get(f"/courses/{course.id}/record").text
    send(instructor, path, remove="yes")
    assert course.grade()["score"] is None


def test_the_heat_map_has_the_shape_of_the_table(admin, course, instructor):
    admin.put(course.x, json={"kind": "ll1_table", "grammar": "S -> a S | b"}).raise_for_status()
    for student in ("ada", "bob"):
        course.graded("M[S, a] = S -> a S", student)
    page = instructor.get(f"/courses/{course.id}/exercises/x").text
    assert "2 students gave this same table, which is wrong at <code>[S, b]</code>" in page
    assert re.findall(r'class="shade-(\d)">(\d*)<', page) == [("0", ""), ("5", "2"), ("0", "")]


def test_a_roster_gives_links_once_that_can_be_revoked(admin, course, enter, axe):
    page = enter(course, "instructor")
    follow(page, "People")
    upload(page, "CSV file", "class.csv", "id;name\na/1;=Zoé\nb2;Noé\n")
    press(page, "Import and make links")
    rows = list(csv.DictReader(downloaded(page, "Download as CSV").splitlines()))
    assert [(row["student"], row["name"]) for row in rows] == [("a/1", "'=Zoé"), ("b2", "Noé")]
    axe(page)
    student = connect(admin.base_url, None)
    assert "a/1" in student.get(rows[0]["link"], follow_redirects=True).text
    follow(page, "Back to the list")
    assert "/enter/" not in page.content()
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("row", name="Zoé").get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("The link no longer works")).to_be_visible()
    assert student.get(f"/courses/{course.id}/learn").status_code == 401
    follow(page, "=Zoé")
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Remove from the course")
    expect(page.get_by_role("rowheader")).to_have_text([re.compile("Noé")])


def test_every_page_keeps_hostile_text_as_text_and_suits_a_phone(
    admin, course, instructor, enter, new_page, axe
):
    here = f"/courses/{course.id}"
    admin.put(course.path, json={"title": HOSTILE}).raise_for_status()
    admin.put(course.x, json=SUFFIX | {"title": HOSTILE, "prompt": HOSTILE, "due": "2999-01-01"})
    unread = course.graded(HOSTILE, HOSTILE)
    wrong = course.graded("state a b\n->*</text><img> </text><img> -", HOSTILE)
    label = wrong["result"]["fingerprint"]
    assert send(instructor, f"{here}/exercises/x/mistakes", label=label, comment=HOSTILE).status_code == 303
    who = httpx.QueryParams(student=HOSTILE)
    assert (
        send(instructor, f"{here}/exercises/x/override?{who}", score="5", reason=HOSTILE).status_code == 303
    )
    page = enter(course, "instructor", page=new_page(viewport={"width": 390, "height": 800}, locale="fr-FR"))
    exercise = [
        f"/exercises/x{part}" for part in ("", "/mistakes", "/submissions", "/edit", f"/student?{who}")
    ]
    sent = [f"/submissions/{each['id']}" for each in (unread, wrong)]
    for path in ("", "/gradebook", "/roster", "/record", f"/student?{who}", *exercise, *sent):
        assert page.goto(here + path).status == 200
        if path.endswith("/edit"):
            expect(page.locator("#preview")).to_contain_text(HOSTILE)
        assert HOSTILE in page.locator("main").inner_text()
        assert page.locator("main img, .injected").count() == 0, path
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path
        axe(page)
