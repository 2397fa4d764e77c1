import pytest

from grader import limits
from tests.notation.forms import EXPRESSIONS, assert_correct, exercise, outcome

REGEX = exercise("regex", regex="(a|b)*abb")
DFA = exercise("dfa", regex="(a|b)*abb")
DOUBLING = "x0 = ab\n" + "".join(f"x{n + 1} = x{n} x{n}\n" for n in range(60)) + "x60"


@pytest.mark.parametrize(
    ("task", "answer", "limit"),
    [
        (REGEX, "a" * (limits.ANSWER_BYTES + 1), "answer_size"),
        (REGEX, "ε" * (limits.ANSWER_BYTES // 2 + 1), "answer_size"),
        (DFA, b" " * (limits.ANSWER_BYTES + 1), "answer_size"),
        (DFA, {"states": ["q" * limits.ANSWER_BYTES]}, "answer_size"),
        (REGEX, "(" * (limits.NESTING + 1) + "a" + ")" * (limits.NESTING + 1), "nesting"),
        (REGEX, "a{1000}{1000}", "regex_size"),
        (REGEX, "a^" + "9" * 5000, "regex_size"),
        (REGEX, DOUBLING, "regex_size"),
        (REGEX, "".join(f"x{n} = a\n" for n in range(limits.SYMBOLS + 1)) + "x0", "symbols"),
        (DFA, "start: 0\n0 -a-> " + ",".join(map(str, range(limits.STATES + 1))), "states"),
        (exercise("first_follow", grammar=EXPRESSIONS), "FIRST(E) = id\n" * (limits.LINES + 1), "lines"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_an_answer_past_a_limit_is_refused_by_its_name(task, answer, limit):
    result = outcome(task, answer)
    assert (result.verdict, result.findings[0].code, result.findings[0].limit) == (
        "too_large",
        "limit_exceeded",
        limit,
    )


def test_a_mapping_that_holds_itself_is_refused():
    answer = {}
    answer["states"] = answer
    assert outcome(DFA, answer).verdict == "too_large"


@pytest.mark.parametrize(
    "answer",
    [
        "(" * limits.NESTING + "a|b" + ")" * limits.NESTING + "*abb",
        "(a|b)" + "*" * 5000 + "abb",
        "abb|" * 5000 + "Σ*abb",
    ],
    ids=["brackets", "stars", "alternatives"],
)
def test_depth_within_the_limits_is_graded(answer):
    assert_correct(REGEX, answer)
