import re
from pathlib import Path

import pytest

from tests.batch.downloads import check, handed_out, moodle, online


def page_for(exercise, answer, name="Al"):
    Path("x.yaml").write_text(exercise, encoding="utf-8")
    check({moodle(name, 1): answer})
    (page,) = handed_out().values()
    return page


@pytest.mark.parametrize(
    ("level", "tells_where", "tells_what"),
    [("verdict", False, False), ("hint", True, False), ("full", True, True)],
)
def test_a_page_keeps_to_the_feedback_level(level, tells_where, tells_what):
    exercise = f"kind: first_follow\nask: [first]\ngrammar: S -> a | secret\nfeedback: {level}"
    shown = page_for(exercise, "FIRST(S) = {a}").partition("The exercise")[0]
    assert ("<code>FIRST(S)</code>" in shown, "secret" in shown) == (tells_where, tells_what)


def test_a_page_is_in_the_language_of_the_exercise_and_draws_the_automaton():
    exercise = "kind: dfa\nlocale: fr\npoints: 2.5\nprompt: '**Gras**'\nreference: {regex: (a|a)*}"
    page = page_for(exercise, "état a\n->*0 0")
    assert all(part in page for part in ('lang="fr"', "2,5 / 2,5", "<strong>Gras</strong>", "<svg", "Énoncé"))
    assert "(a|a)" not in page


def test_text_stays_text_and_nothing_is_fetched():
    prompt = "<script>x</script> ![x](x.png)"
    exercise = f"kind: regex\ntitle: <script>\nprompt: '{prompt}'\nreference: {{regex: a}}"
    page = page_for(exercise, online("<p>&lt;script&gt;(</p>"), name="<img src=x>")
    assert "<li>&lt;script&gt;(</li>" in page
    assert not re.search(r"<(script|img|link)", page)


def test_a_drawing_that_fails_is_left_out(monkeypatch):
    monkeypatch.setattr("grader.batch.page.show_svg", lambda _: 1 / 0)
    page = page_for("kind: dfa\nreference: {regex: a*}", "state a\n->*0 0")
    assert ("Correct" in page, "<svg" in page) == (True, False)
