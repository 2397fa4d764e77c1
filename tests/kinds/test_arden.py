"""Arden's method, against sets of words worked out from the definitions."""

import random
import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import grader
from grader.kinds.grading import assess, worked_solution
from tests.oracles.automata import machines
from tests.oracles.regexes import words
from tests.oracles.results import codes, graded

TABLE = "state a b\n->0 1 0\n1 1 2\n*2 - 0\n"
SYSTEM = "L0 = a L1 | b L0\nL1 = a L1 | b L2\nL2 = b L0 | ε\n"
SOLVING = "L1 = a L1 | bb L0 | b\nL1 = a*(bb L0 | b)\nL0 = (b|aa*bb) L0 | aa*b\n"
RESULT = "(b|aa*bb)*aa*b"
END = f"L0 = {RESULT}\n"
WHOLE = SYSTEM + SOLVING + END


def arden(automaton=TABLE, **options):
    return grader.load_exercise({"kind": "arden", "automaton": automaton, **options})


EXERCISE = arden()


def renamed(spelling):
    return re.sub(r"L(\d)", lambda match: spelling.replace("#", match[1]), WHOLE)


def numbered(label):
    return "".join(label.format(n, line) + "\n" for n, line in enumerate(WHOLE.splitlines(), 1))


FORMS = [
    *map(renamed, ["L_#", "L_{q#}", "Lq#", "X#", "L(#)", "L(q#)", "q#", "#", "L_{q_{#}}", "L #", "L_{#}"]),
    WHOLE.translate(str.maketrans("012|*", "₀₁₂∪∗")),
    WHOLE.replace(" ", ""),
    WHOLE.replace(" L", ".L"),
    WHOLE.replace("\n", " ; "),
    *map(numbered, ["({}) {}", "{}. {}", "{}) {}", "{} {}", "{1} ({0})", "- {1}", "{1}.", "{1},", "{{ {1}"]),
    *(
        SYSTEM + before + END
        for before in [
            "⇒ ",
            "=> ",
            "<=> ",
            "donc ",
            "d’où ",
            "On a ",
            "on a donc ",
            "Par Arden : ",
            "(1), (2) ⇒ ",
        ]
    ),
    *(
        SYSTEM + END.strip() + behind
        for behind in [
            " (Arden)",
            " [lemme d'Arden sur L0]",
            " // fini",
            " par Arden",
            ", d'après (2)",
            " (ε ∉ A)",
        ]
    ),
    "Exercice 3\nSystème :\n"
    + SYSTEM
    + "On remplace L2 dans L1, puis on applique Arden à L1.\n"
    + SOLVING
    + END,
    "Lemme d'Arden : X = AX | B ⇒ X = A*B\n" + WHOLE,
    SYSTEM + f"Arden avec A = b|aa*bb et B = aa*b : {END}",
    SYSTEM + f"L0 = (b|aa*bb) L0 | aa*b = {RESULT}",
    SYSTEM + f"L0 = (b|aa*bb) L0 | aa*b\n   = {RESULT}",
    SYSTEM + f"L0 = (b|aa*bb) L0\n   | aa*b donc L0 =\n {RESULT}",
    SYSTEM + f"L(A) = L0 = {RESULT}",
    SYSTEM + f"{RESULT} = L0",
    SYSTEM + RESULT,
    SYSTEM + f"L'expression régulière est donc : {RESULT}",
    SYSTEM + f"R = {RESULT}",
    SYSTEM + f"e = {RESULT} CQFD",
    "On note Li = les mots acceptés depuis i\n" + SYSTEM.lower() + END.strip() + " - par Arden",
    SYSTEM + "Posons A = b|aa*bb\nB = aa*b\nL0 = A L0 | B\nL0 = A*B",
    WHOLE + f"L2 = ε | b{RESULT}\nL = L0\nMerci de votre lecture !",
    r"""\[\begin{cases} L_0 &= a L_1 \cup b L_0 \\ L_1 &= a\cdot L_1 \mid bL_2 \\
    L_2 &= b L_0 \cup \{\varepsilon\} \end{cases}\]
    $\Rightarrow L_0 = (b \mid aa^*bb)^{*} a^{+} b \quad \text{(Arden)}$""",
    r"""\left\{\begin{array}{lcl} L_0 & = & aL_1 | bL_0 \\ L_1 & = & aL_1|bL_2 \\ L_2 & = & bL_0|\epsilon
    \end{array}\right.
    \iff L_0 = (b|aa^*bb)^*aa^*b""",
]


@pytest.mark.parametrize("answer", FORMS)
def test_every_form_is_read(answer):
    result = graded(EXERCISE, answer)
    assert result.verdict == "correct", result.findings
    assert result.fingerprint == graded(EXERCISE, result.read_as).fingerprint


@pytest.mark.parametrize(
    ("line", "column"),
    [
        ("L1 = a L7", 8),
        ("L1 = a L12", 10),
        ("L1 = a L1, b L2", 10),
        ("L1 = a L1 ou b L2", 11),
        ("L1 = a L1 | bd", 14),
        ("L1 -> a L1", 1),
        ("L9 = a", 1),
        ("Lx = a", 1),
        ("a L1 | b L2", 1),
    ],
)
def test_nothing_is_dropped_unread(line, column):
    result = graded(EXERCISE, f"{SYSTEM}{line}\n{END}")
    assert (result.verdict, result.findings[0].line, result.findings[0].column) == ("invalid", 4, column)


@pytest.mark.parametrize(
    ("table", "answer"),
    [
        ("state 0 1\n->0 0 1\n*1 - 0", "L0 = 0L0|1L1 (1)\nL1 = 1L0|ε (2)\n3 L0 = (0|11)*1"),
        ("state a b\n->A B -\n*B - A", "A = aB\nB = bA|ε\nA = (ab)*a"),
        ("state a b\n->p q r\n*q q r\nr r r", "Lp = a Lq\nLq = a Lq | ε\nLp = a+"),
        ("state a b\n->*0 0 -\n->*1 - 1", "L0 = aL0|ε\nL1 = bL1|ε\nL0 | L1 = a*|b*"),
        ("state a b\n->*0 0 -\n->*1 - 1", "L0 = aL0|ε = a*\nL1 = bL1|ε = b*"),
        ("state a ε\n->0 - 1\n1 2 -\n*2 - 0", "L0 = a L2\nL2 = L0 | ε\nL0 = a+"),
        ("state a ε\n->0 - 1\n*1 1 -", "L0 = L1 = a L1 | ε = a*"),
        ("state if id\n->0 1 -\n*1 - 1", "L0 = if L1\nL1 = id L1 | eps\nL0 = if id*"),
        ("state a b\n->{0} {0,1} -\n*{0,1} - {0}", "L{0} = a L({0, 1})\n{0,1} = b{0}|ε\nL = (ab)*a"),
        ("state = , ;\n->0 1 0 -\n*1 - - 1", 'L0 = \\= L1 | , L0\nL1 = ; L1 | ε\nL0 = ,* "=" ;*'),
    ],
)
def test_other_automata_and_other_right_workings(table, answer):
    assert graded(arden(table), answer).verdict == "correct"


@pytest.mark.parametrize(
    ("answer", "code", "most"),
    [
        (END, "missing_equation", 0.3),
        ("L0 = L0\nL1 = L1\nL2 = L2", "missing_equation", 0),
        ("L0 = L0 | a L1\n" + WHOLE.partition("\n")[2], "missing_equation", 0.7),
        (SYSTEM.replace("L2 = b L0 | ε\n", "") + END, "missing_equation", 0.7),
        (SYSTEM, "unfinished", 0.4),
        (SYSTEM.replace(" | ε", "") + "L0 = ∅", "misconception", 0.4),
        (SYSTEM + SOLVING, "unfinished", 0.7),
        (SYSTEM + "L0 = a\nL0 = a|a", "wrong_step", 0.4),
        ("L0 = ε\nL1 = ε\nL2 = ε\nL0 = ε|ε", "wrong_step", 0.1),
        ("L0 = L1\nL1 = L2\nL2 = ε\nL1 = ε\nL0 = ε", "wrong_step", 0.1),
        ("".join(f"L{n} = Σ(L0|L1|L2) | ε\n" for n in range(3)) + "L0 = Σ*", "wrong_step", 0.1),
        (WHOLE.replace("|", "+"), "plus_dialect", 0.5),
    ],
)
def test_what_is_lacking_is_named_and_earns_little(answer, code, most):
    result = graded(EXERCISE, answer)
    assert result.verdict == "incorrect"
    assert code in codes(result)
    assert result.score <= most


@pytest.mark.parametrize(
    ("slipped", "carried"),
    [
        (SYSTEM + "L1 = a*bb L0 | b\nL0 = (b|aa*bb) L0 | ab\nL0 = (b|aa*bb)*ab", [5, 6]),
        (SYSTEM.replace("b L0 | ε", "a L0 | ε") + "L1 = a*(ba L0 | b)\nL0 = (b|aa*ba)*aa*b", [4, 5]),
        (SYSTEM + "L1 = b L2 a*\nL0 = ab L2 a* | b L0", [5]),
    ],
)
def test_a_slip_is_carried_and_a_second_one_costs_more(slipped, carried):
    once, twice = graded(EXERCISE, slipped), graded(EXERCISE, slipped + "bb")
    assert [finding.step for finding in once.findings if finding.carried] == carried
    assert [finding.step for finding in twice.findings if finding.carried] == carried[:-1]
    assert twice.score <= once.score
    assert twice.score < once.score or "unfinished" in codes(once)


LOOPS = "L0 = (b|aa*bb) L0 | aa*b\n"


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (SYSTEM.replace(" | ε", ""), "epsilon_forgotten"),
        ("L0 = aL1|bL0|ε\nL1 = aL1|bL2\nL2 = bL0", "epsilon_at_start"),
        ("L0 = L1 a|L0 b\nL1 = L1 a|L2 b\nL2 = L0 b|ε", "unknown_before_symbol"),
        ("L0 = L0 b|L2 b|ε\nL1 = L0 a|L1 a\nL2 = L1 b", "incoming_moves"),
        (SYSTEM + LOOPS + "L0 = aa*b(b|aa*bb)*", "star_on_wrong_side"),
        (SYSTEM + "L1 = aa*b L2", "plus_for_star"),
        (SYSTEM + "L1 = a* | b L2", "union_for_concatenation"),
        (SYSTEM + "L1 = a L1 | bb L0 | b\nL1 = a*bb L0 | b", "missing_brackets"),
        (SYSTEM + LOOPS + "L0 = b*(aa*bb)*aa*b", "star_distributed"),
        (SYSTEM + "L1 = a*", "rest_dropped"),
        (SYSTEM + "L1 = a*bb", None),
    ],
)
def test_misconceptions(answer, cause):
    assert [finding.cause for finding in graded(EXERCISE, answer).findings if finding.cause] == [
        cause
    ] * bool(cause)


def test_a_hint_gives_no_equation_away():
    report = assess(EXERCISE, "L0 = a L1\nL1 = a L1 | b L2")
    for locale in ("en", "fr"):
        assert "b L0" not in report.render("hint", locale).model_dump_json()
        assert "L0 = a L1 | b L0" in report.render("full", locale).model_dump_json()


def accepts_from(machine, state, word):
    states = machine.closure({state})
    for symbol in word:
        states = machine.step(states, symbol)
    return bool(states & machine.accepting)


def side_language(machine, text, longest):
    """By `re`, with each unknown written out as its short words."""
    short = ["".join(word) for word in words("ab", longest)]

    def listed(match):
        return f"(?:{'|'.join([w for w in short if accepts_from(machine, int(match[1]), w)] or ['(?!)'])})"

    pattern = re.sub(r"Lq(\d)", listed, text.replace(" ", "").replace("ε", "()").replace("∅", "(?!)"))
    return {word for word in short if re.fullmatch(pattern, word)}


@settings(max_examples=60)
@given(st.booleans().flatmap(lambda dfa: machines(("a", "b"), deterministic=dfa, most=4)), st.randoms())
def test_the_first_false_line_is_found_and_its_word_shows_it(machine, chance):
    exercise = arden(machine.table())
    lines = "\n".join(step.shows for step in worked_solution(exercise)[:-1]).splitlines()
    assert graded(exercise, "\n".join(lines)).verdict == "correct"
    index = chance.randrange(len(lines))
    other = f"Lq{chance.randrange(machine.size)}"
    left, right = lines[index].split(" = ")
    right = chance.choice(
        [f"{right} | b {other}", f"({right}) {other}", f"{other} a | {right}", f"({other} a)* b"]
    )
    lines[index] = f"{left} = {right}"
    wrong = [
        finding for finding in graded(exercise, "\n".join(lines)).findings if finding.code == "wrong_step"
    ]
    longest = max([3, *(len(finding.word) for finding in wrong)])
    sides = {"left": side_language(machine, left, longest), "right": side_language(machine, right, longest)}
    disputed = sorted(sides["left"] ^ sides["right"], key=lambda word: (len(word), word))
    assert [(finding.step, "".join(finding.word)) for finding in wrong] == [
        (index + 1, w) for w in disputed[:1]
    ]
    for finding in wrong:
        assert disputed[0] in sides[finding.side]
        states = machine.closure({int(left[2:])})
        for names, symbol in zip(finding.proof["states"], [*finding.word, None], strict=True):
            assert set(names) == {f"q{state}" for state in states}
            states = machine.step(states, symbol)


@settings(max_examples=40)
@given(machines(("a", "b"), deterministic=True, most=4), st.data())
def test_solving_a_wrong_system_rightly_is_all_carried(machine, data):
    flipped = replace(machine, accepting=machine.accepting ^ {data.draw(st.integers(0, machine.size - 1))})
    result = graded(arden(machine.table()), grader.solve(arden(flipped.table())))
    assert all(f.carried for f in result.findings if f.code == "wrong_step" and f.step > machine.size)


def test_several_starts_and_odd_names_are_solvable():
    assert "L = L0 | L1" in grader.solve(arden("state a ε\n->0 1 1\n->*1 - 0"))
    assert grader.solve(arden("state L 0\n->*0 0 -")).startswith("L_0 = L L_0")
    assert arden("state a\n->0 0\n*1 1").warnings()


def test_damaged_answers_never_raise():
    chance = random.Random(4)
    pieces = [*"=|()[]{}\\\"'*+.,;:&$# \n\tL0ab^_", "⇒", "donc ", "L1", "(Arden)", "ε", "\U000f0000", "A = "]
    for _ in range(400):
        text = chance.choice(FORMS)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(pieces) + text[at + chance.choice([0, 1, 1, 9, 60]) :]
        report = assess(EXERCISE, text)
        result = report.render("full", "fr")
        if result.verdict == "invalid":
            assert result.findings[0].line, text
        else:
            assert assess(EXERCISE, result.read_as).verdict == result.verdict, text
