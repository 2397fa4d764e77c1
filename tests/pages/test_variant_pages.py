"""Variants, as a student and an instructor meet them."""

import re

import grader
from tests.pages.learner import Learner, expect, put_example


def solution(course, **query):
    view = course.admin.get(course.x, params={"student": "ada"} | query).json()
    return grader.solve(grader.load_exercise({"kind": view["kind"], "automaton": view["automaton"]}))


def test_a_student_practises_and_comes_back(admin, course, enter, axe):
    put_example(course, "variants/determiniser-son-automate")
    ada = Learner(enter(course, "student", "ada"), course).open()
    page, given = ada.page, ada.page.locator(".given details pre")
    own = given.text_content()
    ada.write(solution(course))
    ada.send("check", "correct")
    axe(page)

    ada.press("Practise on another variant")
    expect(page.locator(".variant")).to_contain_text("does not count")
    page.wait_for_selector(".editor.is-ready")
    assert given.text_content() != own
    expect(page.locator("[data-do=submit]")).to_have_count(0)
    ada.tab("text")
    expect(ada.text).not_to_have_value(solution(course))
    ada.write(solution(course, variant=1))
    ada.tab("grids")
    ada.send("check", "correct")

    page.get_by_role("link", name="Back to my graded variant").click()
    expect(page.locator(".variant")).to_contain_text("yours alone")
    page.wait_for_selector(".editor.is-ready")
    assert given.text_content() == own
    ada.send("submit", "correct")  # from the draft


def test_an_instructor_writes_one_and_follows_the_class(course, enter):
    page, here = enter(course, "instructor"), f"/courses/{course.id}"
    page.goto(f"{here}/new?kind=first_follow")
    page.fill("[name=_id]", "sets")
    page.fill("[name=grammar]", "")
    page.get_by_text("A variant for each student").click()
    page.fill("[name=generate]", "nullable: 9")
    expect(page.locator("[data-error-of=generate]")).to_contain_text("cannot be met")
    page.fill("[name=generate]", "nullable: 2\ntraps: [nullable_prefix]")
    expect(page.locator("#preview")).to_contain_text("This is a sample")
    expect(page.locator("#preview .given-rules")).to_be_visible()
    page.click(".save-bar button")
    page.wait_for_url("**/exercises/sets?*")

    course.x = f"{course.path}/exercises/sets"
    for student in ("ada", "bob"):
        model = course.admin.get(f"{course.x}/solution", params={"student": student}).json()["model_answer"]
        course.graded(re.sub(r", \$|\$, |\$", "", model), student)
    page.reload()
    expect(page.locator(".commonest")).to_contain_text("2 students")
    page.goto(f"{here}/exercises/sets/mistakes")
    page.get_by_role("link", name="The student’s variant").first.click()
    grammar = course.admin.get(course.x, params={"student": "ada"}).json()["grammar"]
    rights = [right for line in grammar.splitlines() for right in line.partition(" -> ")[2].split(" | ")]
    expect(page.locator(".given-rules td:last-child")).to_have_text(rights)

    page.goto(f"{here}/exercises/sets/edit")
    page.fill("[name=generate]", "")
    page.fill("[name=grammar]", "S -> a")
    page.click(".save-bar button")
    expect(page.locator(".notice.bad").first).to_be_visible()
    assert course.admin.get(course.x).json()["version"] == 1
