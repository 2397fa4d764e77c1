"""`tokenize` and `lexer`, against a scanner that tries every prefix with Python's `re`."""

import random
import re
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import grader
from grader.automata.lexer import scan
from grader.kinds.grading import assess, worked_solution
from grader.limits import Budget
from tests.oracles.results import codes, graded

TOKENS = {
    "IF": '"if"',
    "ID": "[a-z]+",
    "INT": "{d}+",
    "REAL": r"{d}+\.{d}+",
    "OP": r"[(),<>=|:]|<=",
    "STR": r'\"[^"]*\"',
    "WS": r"[ \n]+",
}


def tokenize(text, tokens=TOKENS, **options):
    fields = {"kind": "tokenize", "tokens": tokens, "definitions": {"d": "[0-9]"}, "input": text}
    return grader.load_exercise(fields | {"skip": [name for name in tokens if name == "WS"]} | options)


def lexer(tokens, **more):
    return grader.load_exercise({"kind": "lexer", "reference": {"tokens": tokens, **more}})


SCAN = tokenize('if (x<=12,"a b")|id')
PAIRS = [
    *[("IF", "if"), ("OP", "("), ("ID", "x"), ("OP", "<="), ("INT", "12"), ("OP", ",")],
    *[("STR", '"a b"'), ("OP", ")"), ("OP", "|"), ("ID", "id")],
]


def listed(form, joint="\n"):
    return joint.join(form.format(*pair, n) for n, pair in enumerate(PAIRS, 1))


PLAIN = listed("{} {}")
LISTS = [
    *map(listed, ["{} {}", "<{}, {}>", "({}, '{}')", "{}({})", "{}: {}", "{} -> {}", "{}\t{}", "{},{}"]),
    *map(listed, ["{2}. {0} {1}", "- {} « {} »", "⟨{}, {}⟩", "{1} {0}", "{1} : {0}", '{} "{}"', "[{}; {}]"]),
    *(listed(form, joint) for form in ("<{}, {}>", "{}({})", "{} {}", "({}, '{}')") for joint in (" ", ", ")),
    "[" + listed("({}, '{}')", ", ") + "]",
    "| Token | Lexeme |\n|---|---|\n" + listed("| {} | `{}` |"),
    "Exercice 2\nlexème\tunité lexicale\n" + listed("{1}\t{0}"),
    "n\ttoken\tlexeme\n" + listed("{2}\t{0}\t{1}"),
    "Voici les unités :\n" + PLAIN.lower() + "\nEOF",
    PLAIN.replace('"a b"', "“a b”"),
    PLAIN.replace("IF if", "<IF>").replace("ID x", "ID x (identificateur)"),
    *(
        PLAIN.replace("IF if", f"IF if\n{blank}")
        for blank in ["WS", 'WS " "', "WS ␣", "<WS, >", "WS (ignoré)"]
    ),
]


@pytest.mark.parametrize("answer", LISTS)
def test_every_form_of_tokens_is_read(answer):
    result = graded(SCAN, answer)
    assert result.verdict == "correct", result.findings
    assert result.fingerprint == graded(SCAN, result.read_as).fingerprint


@pytest.mark.parametrize("line", ["IDENT x", "ID", "x", "ID x y z", "<NAME, x>"])
def test_a_line_that_is_no_token_is_refused(line):
    result = graded(SCAN, PLAIN.replace("ID x", line))
    assert (result.verdict, result.findings[0].line) == ("invalid", 3)


@pytest.mark.parametrize(
    ("wrong", "right", "step"),
    [("ID if", "IF if", 1), ("OP <\nOP =", "OP <=", 4), ("STR a b", 'STR "a b"', 7), ("WS\nID x", "ID x", 3)],
)
def test_the_first_wrong_token_is_named_and_a_hint_keeps_the_right_one(wrong, right, step):
    report = assess(SCAN, PLAIN.replace(right, wrong))
    hint, full = (report.render(level, "en").findings[0] for level in ("hint", "full"))
    assert (hint.step, hint.expected, full.expected) == (step, None, right)
    assert right not in hint.message
    assert 0.8 <= report.score < 1


@pytest.mark.parametrize(
    ("on_error", "answer", "verdict"),
    [
        ("stop", "ID a\nErreur lexicale : ?", "correct"),
        ("stop", "ID a\nERROR", "correct"),
        ("stop", "ID a\nERROR ?! b", "correct"),
        ("stop", "ID a\nERROR !", "incorrect"),
        ("stop", "ID a", "incorrect"),
        ("skip", "ID a\nERROR ?!\nID b", "correct"),
        ("skip", "ID a\nERROR ?\nID b", "incorrect"),
        ("skip", "ID a\nERROR ?! b", "incorrect"),
    ],
)
def test_errors(on_error, answer, verdict):
    assert graded(tokenize("a ?! b", on_error=on_error), answer).verdict == verdict


@pytest.mark.parametrize(
    ("text", "options", "answer", "cause"),
    [
        ("iffy", {}, "IF if\nID fy", "first_match"),
        ("ab 12", {}, "ID a\nID b\nINT 1\nINT 2", "shortest_match"),
        ("if x", {}, "ID if\nID x", "priority_reversed"),
        ("1.x", {}, "ERROR 1.", "no_backing_up"),
        ("1.x", {}, "ERROR x", "no_backing_up"),
        ("a?b", {}, "ID a\nERROR ?\nID b", "goes_on_after_error"),
        ("a?b", {"on_error": "skip"}, "ID a\nERROR ?", "stops_at_error"),
        ("iffy", {}, "ID i\nID ffy", None),
    ],
)
def test_scanning_misconceptions(text, options, answer, cause):
    result = graded(tokenize(text, **options), answer)
    assert [finding.cause for finding in result.findings if finding.cause] == [cause] * bool(cause)


@pytest.mark.parametrize("answer", ["type: string\nID x", "token lexeme\nTYPE string\nID x"])
def test_a_token_is_not_taken_for_a_header(answer):
    exercise = tokenize("string x", {"TYPE": "int|string", "ID": "[a-z]+", "WS": " "})
    assert graded(exercise, answer).verdict == "correct"


def test_backing_up_stays_linear():
    task = tokenize("a" * 3000, {"A": "a", "AB": "a*b"}).task
    assert len(scan(task.named.lexer.longest_match(task.codes, Budget(30 * 3000)), 3000, stops=True)) == 3000


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"tokens": {"A": "a", "B": "(b"}}, "tokens.B"),
        ({"tokens": {"ERROR": "a"}}, "tokens.ERROR"),
        ({"tokens": {}}, "tokens"),
        ({"definitions": {"d": "{e}", "e": "{d}"}}, "definitions.d"),
        ({"skip": ["W"]}, "skip"),
        ({"input": ""}, "input"),
    ],
)
def test_a_bad_exercise_is_refused(fields, field):
    with pytest.raises(grader.ExerciseError) as refusal:
        tokenize("a", **fields)
    assert refusal.value.field == field


def test_warnings():
    exercise = tokenize("a b", {"ID": "[a-z]*", "IF": "if"})
    assert [warning.key for warning in exercise.warnings()] == [
        f"tokens.{name}" for name in ("never_wins", "matches_empty", "blank_is_error")
    ]


def oracle_scan(rules, text, *, stops=True):
    tokens = []
    while text:
        matches = (
            (name, text[:end])
            for end in range(len(text), 0, -1)
            for name, pattern in rules
            if re.fullmatch(pattern, text[:end])
        )
        tokens.append(next(matches, ("ERROR", text[0])))
        text = "" if stops and tokens[-1][0] == "ERROR" else text[len(tokens[-1][1]) :]
    return tokens


ATOMS = st.sampled_from(["a", "b", "c", "ab", "[ab]", "[^a]", ".", "(a|bc)"])
FACTORS = st.builds("{}{}".format, ATOMS, st.sampled_from(["", "", "*", "+", "?", "{2}"]))
PATTERNS = st.lists(FACTORS, min_size=1, max_size=3).map("".join)
RULES = st.lists(PATTERNS, min_size=1, max_size=3).map(lambda found: list(zip("TUV", found, strict=False)))


@given(RULES, st.text("aabbc \"'\\\n(,T_ε", min_size=1, max_size=10).filter(str.strip), st.booleans())
def test_the_scan_is_the_oracles_whatever_the_lexemes_hold(rules, text, stops):
    exercise = tokenize(text + "a", dict(rules), on_error="stop" if stops else "skip")
    tokens = oracle_scan(rules, text + "a", stops=stops)
    assert [tuple(exercise.task.written(token)) for token in exercise.scanned] == tokens
    assert len(worked_solution(exercise)) == len(tokens) + 2
    lines = grader.solve(exercise).splitlines()
    assert graded(exercise, "\n".join([*lines, "T a"])).findings[0].step == len(tokens) + 1


@settings(max_examples=80)
@given(RULES, st.data())
def test_two_lexers_differ_just_when_some_text_shows_it(rules, data):
    changed = [*rules[:-1], (rules[-1][0], data.draw(PATTERNS))]
    others = data.draw(st.permutations(data.draw(st.sampled_from([rules, changed]))))
    exercise = lexer(dict(rules))
    result = graded(exercise, "".join(f"{name} = {pattern}\n" for name, pattern in others))
    texts = ("".join(text) for length in range(1, 4) for text in product(" abc\n", repeat=length))
    first = next((text for text in texts if oracle_scan(rules, text) != oracle_scan(others, text)), None)
    assert (result.fingerprint == graded(exercise, grader.solve(exercise)).fingerprint) == (result.score == 1)
    shown = [finding for finding in result.findings if finding.code == "wrong_token"]
    assert ["".join(finding.word) for finding in shown[:1] if len(finding.word) < 4] == [first] * bool(first)
    for finding in shown:
        text = "".join(finding.word)
        assert [*map(tuple, finding.proof["tokens"])] == oracle_scan(others, text) != oracle_scan(rules, text)


LEXER = lexer(
    {"IF": '"if"', "ID": "[a-z][a-z0-9]*", "NUM": r"{d}+(\.{d}+)?", "PLUS": "+"}, definitions={"d": "[0-9]"}
)
LINES = 'IF = if\nID = [a-z][a-z0-9]*\nNUM = [0-9]+(\\.[0-9]+)?\nPLUS = "+"\n'
RULE_LISTS = [
    *(LINES.replace(" = ", sign) for sign in [" = ", "=", ": ", " -> ", " ::= ", " → ", "\t", " "]),
    *(
        LINES.replace("= if", f"= {word}")
        for word in ["“if”", "«\u00a0if\u00a0»", "'if'", "‘if’", "i f // mot-clé"]
    ),
    LINES.replace("-", "–").replace("*", "∗").replace(" ", "\u00a0"),
    LINES.replace("[0-9]", r"\d").replace("(", "(?:").replace('"+"', r"\x2b"),
    LINES.replace("[a-z0-9]", "['a'-'z' '0'-'9']"),
    LINES.replace("\n", " ;\n"),
    "Exercice 4\nMes unités lexicales :\n" + LINES.lower(),
    "digit = [0-9]\n" + LINES.replace("[0-9]", "{digit}"),
    LINES.replace("[0-9]", "digit") + "digit = [0-9]",
    LINES + "NUM = 0\nID = if",
    "| Token | Pattern |\n|--|--|\n" + re.sub("(.*) = (.*)", r"| \1 | `\2` |", LINES),
    "D [0-9]\nunused x\n%%\n"
    + re.sub("(.*) = (.*)", r"\2  { return \1; }", LINES.replace("[0-9]", "{D}"))
    + "%%",
    dict(line.split(" = ") for line in LINES.splitlines()),
]


@pytest.mark.parametrize("answer", RULE_LISTS)
def test_every_form_of_rules_is_read(answer):
    result = graded(LEXER, answer)
    assert result.verdict == "correct", result.findings
    assert result.fingerprint == graded(LEXER, LINES).fingerprint


@pytest.mark.parametrize(
    "line", ["ID = [a-z", "ID = {letter}", "ID = ^[a-z]$", r"ID = \p", "ID =", "[a-z]+", "ID ==a"]
)
def test_a_bad_rule_is_placed(line):
    result = graded(LEXER, f"IF = if\n{line}")
    assert (result.verdict, result.findings[0].line) == ("invalid", 2)


@pytest.mark.parametrize(
    ("ours", "theirs", "word"),
    [
        ("[à-ÿ]", "[àÿ]", "á"),
        ("[^a]", r"[\x00-`b-\x7f]", "\x80"),
        ("_{d}", "_[0-8]", "_9"),
        ("'.'", "'a'", "' '"),
    ],
)
def test_the_comparison_covers_every_character(ours, theirs, word):
    result = graded(lexer({"T": ours}, definitions={"d": "[0-9]"}), f"T = {theirs}")
    assert result.findings[0].word == list(word)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (LINES.replace("IF = if\n", "") + "IF = if", "keyword_after_identifier"),
        (LINES.replace("\\.", "."), "unescaped_dot"),
        (LINES.replace("\\.", ","), None),
    ],
)
def test_lexer_misconceptions(answer, cause):
    result = graded(LEXER, answer)
    assert [finding.cause for finding in result.findings if finding.cause] == [cause] * bool(cause)
    assert 0.7 <= result.score < 1


def test_a_lexer_hint_names_no_right_token_and_trivial_lists_earn_nothing():
    report = assess(LEXER, "ID = .+")
    assert report.score == 0
    assert not re.search("IF|NUM|PLUS", report.render("hint", "fr").model_dump_json())
    assert "unknown_token" in codes(graded(LEXER, LINES.replace("ID", "NAME")))


@pytest.mark.parametrize(
    ("exercise", "forms"), [(SCAN, LISTS), (LEXER, RULE_LISTS[:-1])], ids=["tokenize", "lexer"]
)
def test_damaged_answers_never_raise(exercise, forms):
    chance = random.Random(4)
    pieces = [*"=|()[]{}<>\\\"'*+.,;:$% \n\t«é\ud800", "ID", "ERROR", "%%\n", "\\u00", "{d}", "ε"]
    for _ in range(300):
        text = chance.choice(forms)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(pieces) + text[at + chance.choice([0, 1, 1, 9, 60]) :]
        result = assess(exercise, text).render("full", "fr")
        assert result.verdict != "invalid" or result.findings[0].line, text


def test_a_bracketed_remark_is_not_taken_for_part_of_a_pattern():
    exercise = grader.load_exercise({"kind": "lexer", "reference": {"tokens": {"ID": "[a-z]+"}}})
    result = graded(exercise, "ID = [a-z]+  (identificateurs)")
    assert (result.verdict, result.findings[0].column) == ("invalid", 14)
