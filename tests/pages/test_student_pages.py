"""Handing in, standings, and what a student's pages hold."""

import pytest

import grader
from tests.pages.learner import EXAMPLES, Learner, expect, put_example
from tests.service.harness import RIGHT, UNREADABLE, WRONG, Gate

HOSTILE = "<img/src=x/onerror=alert(1)>"


@pytest.fixture
def ada(course, enter):
    return Learner(enter(course, "student", "ada"), course)


def test_every_example_accepts_its_model_answer_through_its_editor(ada):
    page = ada.page
    for path in sorted(EXAMPLES.glob("*.yaml")):
        exercise = grader.load_exercise(path)
        put_example(ada.course, path.stem, path.stem)
        ada.open(path.stem, f"?lang={exercise.locale}")
        assert page.inner_text("h1") == exercise.title
        ada.write(grader.solve(exercise))
        if page.locator("#tab-grids").count():
            ada.tab("grids")
            assert page.inner_text(".editor-notice") == ""
        ada.send("check" if exercise.allows_practice else "submit", "correct")


def test_an_answer_that_waits_to_be_graded_is_followed(ada, tmp_path):
    gate = Gate(tmp_path)
    ada.course.send(gate.answer())
    try:
        expect(ada.open().page.locator(".feedback")).to_contain_text("stored and waiting")
    finally:
        gate.open()
    expect(ada.result).to_have_attribute("data-verdict", "correct")
    expect(ada.page.locator("#standing")).to_contain_text("1 / 1")


def test_attempts_are_counted_confirmed_and_reopened(ada, axe):
    ada.course.put(max_attempts=2, due="2999-01-01T12:00:00Z")
    page, standing = ada.open().page, ada.page.locator("#standing")
    expect(page.locator("[data-do=check]")).to_have_count(0)
    expect(standing).to_contain_text("1 Jan 2999")
    ada.press("Submit")
    expect(ada.status).to_contain_text("no answer to send")
    ada.write(UNREADABLE)
    ada.send("submit", "invalid")
    expect(standing).to_contain_text("2 of 2 left")
    ada.write(WRONG)
    ada.send("submit", "incorrect")
    ada.send("submit", "incorrect")
    expect(ada.status).to_contain_text("already submitted")
    expect(standing).to_contain_text("1 of 2 left")

    ada.write(RIGHT)
    ada.press("Submit")
    axe(page)
    ada.press("Keep working")
    assert len(ada.submitted()) == 2
    ada.press("Submit")
    ada.press("Submit my last attempt")
    expect(standing).to_contain_text("You have no attempts left")

    page.get_by_role("button", name="Reopen").nth(1).click()
    expect(ada.cell("Row 4, b")).to_have_value("3")
    expect(page.locator(".canvas .tape li")).to_have_text(list("abbb"))
    ada.press("Undo")
    expect(ada.text).to_have_value(RIGHT)


def test_a_lost_reply_costs_neither_the_answer_nor_a_second_attempt(ada):
    ada.course.put(max_attempts=3)
    ada.open().write(WRONG)
    ada.page.evaluate("""() => {
        const send = fetch;
        window.fetch = async (...request) => { await send(...request); throw new TypeError("Lost"); };
    }""")
    ada.press("Submit")
    expect(ada.status).to_contain_text("submit it again")
    expect(ada.open().text).to_have_value(WRONG)
    ada.send("submit", "incorrect")
    assert len(ada.submitted()) == 1


def test_the_course_page_gives_each_standing_and_the_exercise_its_comments(ada, axe):
    course, page = ada.course, ada.page
    course.put(title="Suffix", points=4, max_attempts=3)
    put_example(course, "sans-aa", "late", "due: 2001-02-03\n")
    course.graded(WRONG)
    manual = {"score": 0.75, "reason": "Nearly there."}
    course.admin.put(f"{course.x}/overrides/ada", json=manual).raise_for_status()
    page.goto(f"/courses/{course.id}/learn")
    rows = page.locator(".standings > li")
    expect(rows).to_contain_text(["Past due", "Suffix"])
    for fact in ("3 / 4", "2 of 3 left", "In progress"):
        expect(rows.last).to_contain_text(fact)
    axe(page)
    page.get_by_role("link", name="Suffix").click()
    expect(page.locator("#standing")).to_contain_text("Nearly there.")
    # With no draft on this device, the latest attempt is taken up.
    expect(ada.cell("Row 4, b")).to_have_value("3")
    expect(ada.result).to_contain_text("abbb")


def test_trees_are_drawn_and_derivations_set_out(ada, axe):
    put_example(ada.course, "arbre-de-derivation", more="feedback: full\n")
    page = ada.open(query="?lang=fr").page
    ada.write("[S ( [L x] )]")
    ada.send("check", "incorrect")
    expect(page.locator(".read-as svg text")).to_have_text(["S", "(", "L", "x", ")"])
    expect(page.locator(".read-as svg .marked + text")).to_have_text("L")
    expect(page.locator(".finding .picture-tree")).to_have_count(1)
    axe(page)

    put_example(ada.course, "more-a-than-b", "grammar")
    ada.open("grammar").write("S -> a S b | a S | ε")
    ada.send("check", "incorrect")
    expect(page.locator(".forms li")).to_have_text(["S", "⇒ ε"])


def test_hostile_names_and_answers_stay_text(course, enter):
    course.admin.put(course.path, json={"title": HOSTILE})
    shown = {"title": HOSTILE, "prompt": f"{HOSTILE} [x](javascript:alert(1))"}
    automaton = {
        "transitions": {HOSTILE: {"a": HOSTILE}},
        "initial_state": HOSTILE,
        "final_states": [HOSTILE],
    }
    course.put(**shown, reference=None, automaton=automaton)
    tree = {"kind": "ast", "grammar": "S -> x", "input": HOSTILE, "tokens": {"x": f'"{HOSTILE}"'}}
    tree["reference"] = {"tree": "[f x]"}
    course.admin.put(f"{course.path}/exercises/tree", json=tree).raise_for_status()
    student = Learner(enter(course, "student", HOSTILE), course)
    page = student.page

    def holds_it_as_text(*selectors):
        for selector in selectors:
            expect(page.locator(selector).first).to_contain_text(HOSTILE[:8])
        assert page.locator("main img, main script, main a[href^=javascript]").count() == 0

    page.goto(f"/courses/{course.id}/learn")
    holds_it_as_text("h1", ".standings")
    student.open().cell("Row 1, State").fill(HOSTILE)
    student.cell("Row 1, a").fill(f"</textarea>{HOSTILE}")
    student.send("submit", "invalid")
    student.open()
    holds_it_as_text("h1", ".prompt", ".given svg", ".canvas .state", ".excerpt")
    student.open("tree").write(f"[f '{HOSTILE}']")
    student.send("submit", "correct")
    holds_it_as_text(".given-rows:not(.given-rules)", ".given pre", ".read-as svg")


@pytest.mark.parametrize("feedback", ["verdict", "hint"])
def test_nothing_sent_to_a_student_holds_the_reference(ada, feedback):
    secret = "(a|b)*a(b)b(ε|ε|ε)"
    ada.course.put(reference={"regex": secret}, feedback=feedback)
    responses = []
    ada.page.on("response", lambda response: responses.append(response))
    ada.open().write(WRONG)
    ada.tab("grids")
    ada.send("check", "incorrect")
    ada.send("submit", "incorrect")
    # The icon of the page before may come late, and then has no body.
    sent = "".join(each.text() for each in responses if not each.url.endswith("/icon.svg"))
    assert "class Canvas" in sent
    assert "a(b)b" not in sent
    assert ("abbb" in sent) == (feedback == "hint")
    mend = grader.grade(grader.load_exercise(EXAMPLES / "ends-with-abb.yaml"), WRONG).findings[-1]
    assert mend.code == "repair"
    assert mend.message.replace("`", "") not in ada.result.inner_text()


def test_another_student_s_attempt_and_closed_practice_are_refused(ada):
    ada.course.put(practice=False)
    theirs, page = ada.course.graded(RIGHT, "bob")["id"], ada.open().page
    for route in ("attempt", "answer"):
        assert page.request.get(f"{page.url}/{route}?id={theirs}").status == 404
    token = {"X-CSRF-Token": page.get_attribute("meta[name=csrf-token]", "content")}
    assert page.request.post(f"{page.url}/check", data={"answer": RIGHT}, headers=token).status == 403
    assert page.request.post(f"{page.url}/transcribe", data={"answer": RIGHT}, headers=token).status == 200


def test_an_instructor_may_try_the_page_but_not_submit(course, enter):
    course.put(practice=False)
    teacher = Learner(enter(course, "instructor"), course)
    teacher.page.goto(f"/courses/{course.id}/learn")
    expect(teacher.page.locator(".standings > li")).to_have_count(1)
    teacher.open().write(RIGHT)
    teacher.send("check", "correct")
    expect(teacher.page.locator("[data-do=submit]")).to_have_count(0)
