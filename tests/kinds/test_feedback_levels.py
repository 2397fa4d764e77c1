import pytest

from grader import load_exercise
from grader.kinds.grading import assess
from grader.messages import LOCALES

GRAMMAR = "S -> a T\nT -> secret | ε"
TRACE = {"kind": "ll1_trace", "grammar": "S -> a Secret\nSecret -> ε", "input": "a"}
WRONG = [
    ({"kind": "first_follow", "grammar": GRAMMAR}, "FIRST(S) = {a}\nFIRST(T) = {a}"),
    ({"kind": "first_follow", "grammar": GRAMMAR}, "FIRST(S) = {a}"),
    ({"kind": "ll1_table", "grammar": "S -> a Secret\nSecret -> Secret"}, "M[S, $] = S -> a"),
    (
        {"kind": "ll1_table", "grammar": "S -> a Secret | a\nSecret -> Secret"},
        "M[S, a] = S -> a",
    ),
    (TRACE, "stack | input | action\n$ S | a $ | error"),
    (TRACE, "stack | input | action\n$ S | a $ | S -> a"),
]


@pytest.mark.parametrize("locale", LOCALES)
@pytest.mark.parametrize(("fields", "answer"), WRONG)
def test_only_full_feedback_shows_a_right_value(fields, answer, locale):
    report = assess(load_exercise(fields), answer)
    verdict, hint, full = (report.render(level, locale) for level in ("verdict", "hint", "full"))
    assert full.verdict == "incorrect"
    assert "secret" in full.model_dump_json().lower()
    assert "secret" not in (hint.model_dump_json() + verdict.model_dump_json()).lower()
    assert hint.findings
    assert (verdict.findings, verdict.score_account, verdict.score) == ([], None, full.score)


def test_hints_do_not_count_the_missing_symbols():
    exercise = load_exercise({"kind": "first_follow", "ask": "first", "grammar": "S -> a | b | c"})
    assert len(assess(exercise, "FIRST(S) = {a}").render("hint", "en").findings) == 1


def test_a_reading_error_is_shown_at_every_level():
    report = assess(load_exercise({"kind": "regex", "regex": "ab"}), "a z")
    (finding,) = report.render("verdict", "en").findings
    assert (finding.code, finding.line, finding.column) == ("unknown_symbol", 1, 3)


def test_all_or_nothing_gives_no_partial_score():
    fields = {"kind": "regex", "regex": "(a|b)*abb"}
    assert assess(load_exercise(fields), "(a|b)*bb").score > 0
    assert assess(load_exercise(fields | {"scoring": "all_or_nothing"}), "(a|b)*bb").score == 0
