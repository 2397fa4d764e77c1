"""The canvas, the grids, text and files, and the draft that holds them."""

import json

import pytest

import grader
from grader.kinds import sheets
from tests.pages.learner import Learner, expect, put_example
from tests.service.harness import RIGHT, WRONG
from tests.test_cases import CASES


@pytest.fixture
def ada(course, enter):
    return Learner(enter(course, "student", "ada"), course)


def lit(page, within=".canvas"):
    return page.locator(f"{within} .state.is-lit text")


def test_a_wrong_dfa_is_drawn_stepped_through_mended_and_submitted(ada, axe):
    page = ada.open().page
    ada.draw_wrong_dfa()
    expect(ada.cell("Row 4, b")).to_have_value("q3")
    ada.send("check", "incorrect")
    expect(ada.result).to_contain_text("abbb")
    expect(page.locator(".canvas .tape li")).to_have_text(list("abbb"))
    expect(lit(page)).to_have_text(["q0"])
    for state in ("q1", "q2", "q3", "q3"):
        ada.press("Next")
        expect(lit(page)).to_have_text([state])
    expect(page.locator(".canvas .edge.is-lit")).to_have_attribute("data-source", "3")
    expect(page.locator(".stepper-status")).to_contain_text("it is accepted")
    axe(page)

    ada.arrow("q3", "b", "q3")
    ada.arrow("q3", "b", "q0")
    expect(page.locator(".canvas .stepper")).to_have_count(0)
    expect(page.locator(".feedback-stale")).to_be_visible()
    ada.send("submit", "correct")
    expect(page.locator("#standing")).to_contain_text("1 / 1")
    assert [each["result"]["verdict"] for each in ada.submitted()] == ["correct"]


def test_the_table_and_the_drawing_follow_each_other(ada):
    put_example(ada.course, "third-from-the-end")
    page = ada.open().page
    names = page.locator(".canvas .state text")
    ada.cell("Row 1, State").focus()
    for row in (["->p", "p, r", "p", ""], ["*r", "", "", "p"]):
        for typed, key in zip(row, ["Tab", "Tab", "Tab", "Enter"], strict=True):
            page.keyboard.type(typed)
            page.keyboard.press(key)
    expect(names).to_have_text(["p", "r"])
    expect(page.locator(".canvas .edge text")).to_have_text(["a, b", "a", "ε"])
    expect(ada.cell("Row 1, Start")).to_be_checked()

    ada.cell("Row 2, State").fill("end")
    page.keyboard.press("Tab")
    expect(ada.cell("Row 1, a")).to_have_value("p, end")
    page.mouse.click(*ada.state("p"))
    name = page.locator(".inspector input")
    name.fill("end")
    expect(page.locator(".inspector")).to_contain_text("Another state has this name")
    name.fill("s")
    expect(ada.cell("Row 1, a")).to_have_value("s, end")

    page.mouse.click(*ada.state("end"))
    page.keyboard.press("Delete")
    expect(ada.cell("Row 1, a")).to_have_value("s")
    page.keyboard.press("Control+z")
    expect(names).to_have_text(["s", "end"])
    ada.tab("text")
    expect(ada.text).to_have_value("state | a      | b | ε\n->s   | s, end | s | -\n*end  | -      | - | s")


def test_a_finger_draws_on_a_phone(course, enter, new_page):
    phone = new_page(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    ada = Learner(enter(course, "student", "ada", page=phone), course).open()
    for x in (70, 240):
        phone.touchscreen.tap(*ada.point(x, 120))
    screen = phone.context.new_cdp_session(phone)

    def swipe(start, end):
        middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        for sort, points in (("Start", [start]), ("Move", [middle]), ("Move", [end]), ("End", [])):
            touches = [{"x": x, "y": y} for x, y in points]
            screen.send("Input.dispatchTouchEvent", {"type": f"touch{sort}", "touchPoints": touches})

    swipe(ada.state("q0"), ada.state("q1"))
    phone.locator(".inspector").get_by_role("button", name="b", exact=True).tap()
    expect(ada.cell("Row 1, b")).to_have_value("q1")
    phone.get_by_role("button", name="Move", exact=True).tap()
    x, y = ada.state("q1")
    swipe((x, y), (x, y + 70))
    assert ada.state("q1")[1] - ada.state("q0")[1] == pytest.approx(70, abs=3)
    assert phone.evaluate("document.documentElement.scrollWidth") == 390


def test_an_ll1_table_is_filled_by_keyboard_alone(ada, axe):
    put_example(ada.course, "expression-table")
    page = ada.open().page
    keys = page.keyboard

    def tab_to(selector):
        for _ in range(60):
            keys.press("Tab")
            if page.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to(".cells input")
    # Under + * ( ) nb $: a whole rule, a right side or a number. One is wrong: T' under +.
    rows = ["..1.1.", "2..3.3", "..4.4.", "55.6.6", "..7.8."]
    spelled = {"1": "E -> T E'", "2": "+TE'", "3": "eps"}
    for row in rows:
        for column, rule in enumerate(row):
            keys.type(spelled.get(rule, rule.strip(".")))
            keys.press("ArrowRight" if column < 5 else "ArrowDown")
        for _ in range(5):
            keys.press("ArrowLeft")
    tab_to("[data-do=check]")
    keys.press("Enter")
    expect(page.locator(".cells [aria-invalid]")).to_have_attribute("aria-label", "T', +")
    axe(page)

    tab_to(".finding button")
    keys.press("Enter")
    expect(ada.cell("T', +")).to_be_focused()
    keys.type("6")
    expect(page.locator(".cells [aria-invalid]")).to_have_count(0)
    tab_to("[data-do=submit]")
    keys.press("Enter")
    expect(ada.result).to_have_attribute("data-verdict", "correct")


def test_an_analysis_is_pasted_and_its_carried_mistakes_are_told_apart(ada):
    ada.course.admin.put(
        ada.course.x, json={"kind": "ll1_analysis", "grammar": "S -> a S b | ε", "input": "a b"}
    )
    page = ada.open().page
    ada.paste("S, FIRST", "a, ε\t$\r\n")
    ada.paste("S, a", "\t$\ta\r\nS\tε\ta S b\r\n")
    ada.paste(
        "Row 1, Stack", "Stack\tInput\tAction\n$ S\ta b $\t1\n\t\t\n$ b S a\ta b $\tmatch\n$ b\ta $\t2\n"
    )
    expect(ada.cell("S, $")).to_have_value("ε")
    ada.send("check", "incorrect")
    marked = page.locator(".is-wrong input, .is-carried input")
    assert marked.evaluate_all("all => all.map(cell => [cell.ariaLabel, cell.parentNode.className])") == [
        ["S, FOLLOW", "cell is-wrong"],
        ["S, b", "cell is-carried"],
        ["Row 4, Stack", "cell is-wrong"],
    ]
    ada.paste("S, FOLLOW", "b\tone\ttwo")
    expect(page.locator(".editor-notice")).to_contain_text("no place in the grid (2)")


def test_subsets_may_be_named_and_a_wrong_cell_is_marked(ada):
    put_example(ada.course, "determiniser")
    ada.open().paste("Row 1, Set", "->0\tA\tB\tA\n1,0\tB\tB\tC\n*0,2,3\tC\tD\tA\n*{0,1,3}\tD\tD\tB")
    ada.send("check", "incorrect")
    expect(ada.page.locator(".cells [aria-invalid]")).to_have_attribute("aria-label", "Row 4, b")
    ada.cell("Row 4, b").fill("C")
    ada.send("check", "correct")


def test_a_reading_error_points_at_its_place(ada):
    put_example(ada.course, "sans-aa")
    page = ada.open().page
    field = page.get_by_label("Your regular expression")
    field.fill("(b|ac)*(a|")
    ada.press("ε")
    ada.press(")")
    expect(field).to_have_value("(b|ac)*(a|ε)")
    ada.send("check", "invalid")
    expect(field).to_have_attribute("aria-invalid", "true")
    ada.write("x = b | ab\nx* c?")
    ada.send("check", "invalid")
    expect(page.locator(".excerpt mark")).to_have_text("c")
    ada.press("Show where")
    page.keyboard.type("a")
    ada.send("check", "correct")


def test_switching_modes_loses_nothing(ada):
    page = ada.open().page
    ada.write(WRONG)
    ada.tab("grids")
    expect(ada.cell("Row 4, b")).to_have_value("3")
    ada.tab("text")
    expect(ada.text).to_have_value(WRONG)

    half_done = f"{WRONG}\n4 ??"
    ada.text.fill(half_done)
    ada.tab("grids")
    expect(page.locator(".editor-notice")).to_contain_text("kept under Text. Line 6")
    ada.cell("Row 4, b").fill("0")
    ada.tab("text")
    expect(ada.text).to_have_value(half_done)
    ada.press("Replace with the editor’s")
    ada.send("check", "correct")
    ada.press("Undo")
    expect(ada.text).to_have_value(half_done)


def test_a_draft_survives_a_reload_and_a_change_of_exercise_but_is_its_author_s(ada, enter):
    page = ada.open().page
    page.mouse.click(*ada.point(200, 220))
    ada.arrow("q0", "a", "q0")
    place = ada.state("q0")
    ada.open()
    expect(ada.cell("Row 1, a")).to_have_value("q0")
    assert ada.state("q0") == place

    ada.course.put(alphabet=["a", "b", "c"])
    expect(ada.open().text).to_have_value("state | a  | b\n->q0  | q0 | -")
    Learner(enter(ada.course, "student", "bob"), ada.course).open()
    expect(page.locator(".canvas .state")).to_have_count(0)
    expect(ada.text).to_have_value("")


def test_the_page_works_with_storage_blocked(ada):
    ada.page.add_init_script("""for (const name of ["localStorage", "sessionStorage"])
        Object.defineProperty(window, name, {get() { throw new DOMException("", "SecurityError"); }});""")
    ada.open().write(RIGHT)
    expect(ada.page.locator(".draft-state")).to_contain_text("not keeping your draft")
    ada.send("submit", "correct")


def test_an_uploaded_automaton_is_drawn_stepped_through_and_opened(ada):
    page = ada.open().page
    dot = 'digraph { s [shape=none]; "the end" [shape=doublecircle]; s -> p; p -> "the end" [label=b] }'
    ada.tab("file")
    page.set_input_files(
        "input[type=file]", {"name": "mine.dot", "mimeType": "text/plain", "buffer": dot.encode()}
    )
    expect(page.locator(".chosen-name")).to_have_text("mine.dot")
    ada.open().send("submit", "incorrect")
    sent = ada.course.admin.get(f"/v1/submissions/{ada.submitted()[0]['id']}/answer")
    assert sent.content == dot.encode()
    extra = page.locator(".finding", has_text="accepts the word b")
    extra.get_by_text("Step through the word").click()
    extra.get_by_role("button", name="Next").click()
    expect(extra.locator(".state.is-lit text")).to_have_text(["the_end"])
    ada.press("Open in the editor")
    expect(ada.cell("Row 2, b")).to_have_value("the_end")

    drop = """size => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["x".repeat(size)], `${size}.txt`));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
    }"""
    page.evaluate(drop, 2**20 + 1)
    expect(page.locator(".editor-notice")).to_contain_text("larger than")
    page.evaluate(drop, 3)
    expect(page.locator(".chosen-name")).to_have_text("3.txt")
    expect(page.locator("#panel-file")).to_be_visible()


def awkward_answers():
    """Symbols and names that the notation also uses as punctuation or as words."""
    alphabets = ["0 1", "| a", ", ;", "- *", "# $", "\" '", "( )", "{ }", "> =", "e %", "state nom", "/ +"]
    for symbols in map(str.split, alphabets):
        for first, second, third in (("q0", "q1", "q2"), ("0", "1", "e"), ("initial", "final", "puits")):
            moves = {first: dict.fromkeys(symbols, second), second: {symbols[0]: first}, third: {}}
            given = {"transitions": moves, "initial_state": first, "final_states": [second]}
            for kind in ("nfa",) if "{" in symbols else ("nfa", "determinize"):
                exercise = grader.load_exercise({"kind": kind, "automaton": given, "alphabet": symbols})
                yield exercise, given if kind == "nfa" else grader.solve(exercise)
    for kind in ("first_follow", "ll1_table", "ll1_analysis"):
        fields = {"kind": kind, "grammar": "S -> '|' S | , S | { S } | ; | ε"}
        exercise = grader.load_exercise(fields | ({"input": "'|' , { ; }"} if kind == "ll1_analysis" else {}))
        yield exercise, grader.solve(exercise)


def test_an_answer_means_the_same_once_the_grids_have_written_it(ada):
    cases = (each.values[0] for each in CASES)
    answers = [
        (grader.load_exercise(case["exercise"]), case["answer"])
        for case in cases
        if "answer" in case and case["expect"].get("verdict") in ("correct", "incorrect")
    ]
    trials = []
    for number, (exercise, answer) in enumerate([*answers, *awkward_answers()]):
        public, locale = json.dumps(exercise.public()), ("en", "fr")[number // 2 % 2]
        if rows := sheets.transcribe(public, answer, locale).get("rows"):
            trials.append((exercise, answer, [sheets.describe(public, locale)["grids"], rows]))
    write_all = """async filled => {
        const main = document.querySelector("script[src$='main.js']").src;
        const { write, blankRows } = await import(new URL("writing.js", main));
        const blank = grids => Object.fromEntries(grids.map(grid => [grid.name, blankRows(grid)]));
        return JSON.parse(filled).map(([grids, rows]) => write(grids, { ...blank(grids), ...rows }).text);
    }"""
    texts = ada.open().page.evaluate(write_all, json.dumps([filled for *_, filled in trials]))
    assert len(texts) > 150
    changed = []
    for (exercise, answer, _), text in zip(trials, texts, strict=True):
        before, after = grader.grade(exercise, answer), grader.grade(exercise, text)
        if (before.verdict, before.score) != (after.verdict, after.score):
            changed.append(f"{text}\n{before.verdict}, then {[each.message for each in after.findings[:1]]}")
    assert not changed, "\n\n".join(changed)
