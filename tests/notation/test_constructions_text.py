"""The ways to write closures, subset tables and classes."""

from random import Random

import pytest

import grader
from grader.kinds.grading import assess
from tests.oracles.results import graded

NFA = "state a b\n->0 0,1 0\n1 - 2\n*2 - -"
SUBSETS = grader.load_exercise({"kind": "determinize", "automaton": NFA})
NAMED = "state a b\n->A B A\nB B C\n*C B A\n"
LEGEND = "A = {0}\nB = {0,1}\nC = {0,2}\n"
MOVES = ["0 a 1", "0 b 0", "1 a 1", "1 b 2", "2 a 1", "2 b 0"]


def jflap(*states):
    marks = ["<initial/>", "", "<final/>"]
    body = [
        f'<state id="{n}" name="{name}"><label>{label}</label>{marks[n]}</state>'
        for n, (name, label) in enumerate(states)
    ]
    body += [
        "<transition><from>{}</from><read>{}</read><to>{}</to></transition>".format(*m.split()) for m in MOVES
    ]
    return f"<structure><type>fa</type><automaton>{''.join(body)}</automaton></structure>"


def dot(*labels):
    edges = "".join("{0} -> {2} [label={1}];".format(*move.split()) for move in MOVES)
    nodes = "".join(f'{n} [label="{label}"];' for n, label in enumerate(labels))
    return f"digraph {{ s [shape=point]; {nodes} 2 [shape=doublecircle]; s -> 0; {edges} }}"


TABLES = [
    "state a b\n->0 0,1 0\n0,1 0,1 0,2\n*0,2 0,1 0",
    "state a b\n->0 01 0\n01 10 02\n*02 01 0",
    "a b\n→ [0] [0, 1] [0]\n[0, 1] [0, 1] [0, 2]\n* [0, 2] [0, 1] [0]",
    "state a b\n->(0) (0,1) (0)\n(0,1) (0,1) (0,2)\n*(0,2) (0,1) (0)",
    "state,a,b\n->{0},{0,1},{0}\n{0,1},{0,1},{0,2}\n*{0,2},{0,1},{0}",
    'état;a;b\n->0;"0,1";0\n0,1;0,1;0,2\n*0,2;0,1;0',
    "state a b\n->{0} {0;1} {0}\n{0;1} {0;1} {0;2}\n*{0;2} {0;1} {0}",
    "state a b\n->{0} {0,1} {0}\n{0,1} {0,1} {0,2}\n*{0,2} {0,1} {0}\n∅ ∅ ∅",
    "state a b\n->{0} {0,1} {0}\n{0,1} {0,1} {0,2}\n*{0,2} {0,1} {0}\n{1} {} {2}\n*{2} P P\nP P P",
    "state a b\n{0} {0,1} {0}\n{0,1} {0,1} {0,2}\n{0,2} {0,1} {0}\ne0 = {0} et T = {{0,2}}",
    "state a b\n{0} {0,1} {0}\n{0,1} {0,1} {0,2}\n{0,2} {0,1} {0}\nétat initial : {0}\nF = {0,2}",
    "state a b\n0 01 0\n01 01 02\n02 01 0\nstart state: 0\nF = {02}",
    "state ->{0} {0,1} *{0,2}\na {0,1} {0,1} {0,1}\nb {0} {0,2} {0}",
    "name set a b\n->A {0} B A\nB {0,1} B C\n*C {0,2} B A",
    "set state a b\n->{0} A B A\n{0,1} B {0,1} C\n{0,2} *C B A",
    "Table sur a b\nétat nom a b\n->{0} A B A\n{0,1} B B C\n*{0,2} C B A",
    "NFA states  DFA state  a  b\n{0} ->A B A\n{0,1} B B C\n{0,2} *C B A",
    "state a b\n->A {0} B A\nB {0,1} B C\n*C {0,2} B A",
    "a b\n->A {0} B A\nB {0,1} B C\n*C {0,2} B A",
    "état a b nom\n->0 01 0 A\n01 01 02 B\n*02 01 0 C",
    "| | nom | ensemble | a | b |\n|-|-|-|-|-|\n"
    "| → | A | 0 | B | A |\n| | B | 0, 1 | B | C |\n| * | C | 0, 2 | B | A |",
    "\t\ta\tb\n->0\t{0}\t1\t0\n1\t{0,1}\t1\t2\n*2\t{0,2}\t1\t0",
    "n set a b\n->1 {0} 2 1\n2 {0,1} 2 3\n*3 {0,2} 2 1",
    "nom set a b final\n->A {0} B A non\nB {0,1} B C non\nC {0,2} B A oui",
    "state a b\n->A = {0} B A\nB = {0,1} B C\n*C = {0,2} B A",
    "state a b\n->A={0} B={0,1} A={0}\nB={0,1} B={0,1} C={0,2}\n*C={0,2} B={0,1} A={0}",
    "state a b\n->{0} = A  {0,1} = B  A\nB  B  {0,2} = C\n*C B A",
    "state | a | b\n->A {0} | B | A\nB ({0,1}) | B | C\n*{0,2} (C) | B | A",
    "state a b\n->D = {0} {0,1} {0}\nE = {0,1} {0,1} {0,2}\n*F = {0,2} {0,1} {0}",
    LEGEND + NAMED,
    NAMED + LEGEND,
    NAMED + "Légende :\n" + LEGEND.replace(" =", ":"),
    NAMED + LEGEND.replace("=", "→"),
    NAMED + LEGEND.replace("=", ""),
    NAMED + "avec A = {0}, B = {0,1} et C = {0,2}.",
    NAMED + "A={0} B={0,1} C={0,2}",
    NAMED + "A = 0\nB = 0, 1\nC = 02",
    NAMED + "{0} = A ; {0,1} = B ; {0,2} = C",
    "->A = {0}\nB = {0,1}\n*C = {0,2}\nstate a b\nA B A\nB B C\nC B A",
    "D = {0}\nE = {0,1}\nF = {0,2}\nstate a b\nD E D\nE E F\nF E D\nstart: D\nF = {F}",
    "q0 = {0}\nq1 = {0,1}\nq2 = {0,2}\nstate a b\n->q0 q1 q0\nq1 q1 q2\n*q2 q1 q0",
    "0 = {0}, 1 = {0,1}, 2 = {0,2}\nstate a b\n0 1 0\n1 1 2\n2 1 0\ne0 = 0 et T = {2}",
    "start: {0}\nfinal: {0,2}\nδ({0}, a) = {0,1}\n{0} -b-> {0}\n{0,1}, a -> {0,1}\n{0,1} -b-> {0,2}\n"
    "{0,2} -> {0,1} : a\n{0,2}, b = {0}",
    "A = closure(0) = {0}\nδ(A, a) = closure({0,1}) = {0,1} = B\nδ(A, b) = A\nδ(B, a) = B\n"
    "δ(B, b) = C = {0,2}\nδ(C, a) = B\nδ(C, b) = {0} = A\nstart: A\nfinal: C",
    r"\begin{tabular}{c|cc} & a & b \\ $\to\{0\}$ & $\{0,1\}$ & $\{0\}$ \\"
    r"$\{0,1\}$ & $\{0,1\}$ & $\{0,2\}$ \\"
    r"$*\{0,2\}$ & $\{0,1\}$ & $\{0\}$ \end{tabular}",
    jflap(("q0", "0"), ("q1", "0,1"), ("q2", "0,2")),
    jflap(("{0}", ""), ("{0,1}", "vu a"), ("02", "")),
    dot("{0}", "{0, 1}", "{0, 2}"),
    dot("A\\n{0}", "B = {0,1}", "C: 0,2"),
]


@pytest.mark.parametrize("answer", TABLES)
def test_subset_tables(answer):
    result = graded(SUBSETS, answer)
    assert result.verdict == "correct", result.findings
    assert graded(SUBSETS, result.read_as).verdict == "correct"


@pytest.mark.parametrize(
    "sets", ["q0 q0q1 q0q2", "{q_0} {q₀,q₁} {q2,q0}", "0 01 02", "q0 q01 q02", "q0 q0-q1 q0_q2"]
)
def test_states_with_a_stem(sets):
    given = "state a b\n->q0 q0,q1 q0\nq1 - q2\n*q2 - -"
    exercise = grader.load_exercise({"kind": "determinize", "automaton": given})
    answer = "state a b\n->{0} {1} {0}\n{1} {1} {2}\n*{2} {1} {0}".format(*sets.split())
    assert graded(exercise, answer).verdict == "correct"


@pytest.mark.parametrize(
    "answer",
    [
        "state 0 1\n->0 0,1 0\n0,1 0,1 0,2\n*0,2 0,1 0",
        "name set 0 1\n->A {0} B A\nB {0,1} B C\n*C {0,2} B A",
        "0 1\n->0 {0} 1 0\n1 {0,1} 1 2\n*2 {0,2} 1 0",
        "0 = {0}\n1 = {0,1}\n2 = {0,2}\nstate 0 1\n->0 1 0\n1 1 2\n*2 1 0",
    ],
)
def test_symbols_that_are_also_states(answer):
    exercise = grader.load_exercise({"kind": "determinize", "automaton": NFA.replace("a b", "0 1")})
    assert graded(exercise, answer).verdict == "correct"


CLOSURES = grader.load_exercise({"kind": "epsilon_closure", "automaton": "state a ε\n->0 - 1\n1 2 0\n*2 - -"})
CLOSURE_FORMS = [
    "Exercice 1\nε-fermeture({0}) = {0, 1}\nε-clôture(1) = {1; 0}\nECLOSE(2) = {2}.",
    "ε-closure(0) = ε-closure(1) = {0, 1}, ε-closure(2) = {2}",
    "epsilon closure of 0: 0, 1\nfermeture de 1 : 01\nε*(2) = 2",
    "ε - fermeture(0) = 01; E(1) = 0, 1, E(2) = 2",
    "0 = 0,1; 1 = 0,1; 2 = 2",
    "0: {0,1}\n1 -> [0,1]\n2 = {2}",
    "E(0) = {0} ∪ {1}\n= {0, 1}\nE(1) = {1} ∪ E(0)\nE(2) = {2}\nE(0, 2) = {0, 1, 2}",
    "état  ε-fermeture\n->0  {0, 1}\n1  {0, 1}\n*2  {2}",
    "| q | E(q) |\n|---|---|\n| 0 | 0, 1 |\n| 1 | 0 1 |\n| 2 | 2 |",
    'state,closure\n0,"0,1"\n1,"0,1"\n2,2',
    "état;fermeture\n0;{0,1}\n1;{0,1}\n2;{2}",
    "state,closure\n0,{0,1}\n1,{0,1}\n2,{2}",
    "état\t0\t1\t2\nε-fermeture\t0,1\t0,1\t2",
    r"$\varepsilon\text{-closure}(0) = \{0, 1\}$ \\ $E(1) = \{0,1\}$ \\ $E(2) = \{2\}$",
    '{"0": [0, 1], "1": ["0", "1"], "2": "2"}',
]


@pytest.mark.parametrize("answer", [*CLOSURE_FORMS, {"closure": {"0": [0, 1], "1": "{0, 1}", "2": [2]}}])
def test_closures(answer):
    result = graded(CLOSURES, answer)
    assert result.verdict == "correct", result.findings


DFA = "state a b\n->0 1 2\n1 3 -\n2 3 -\n*3 - -\n4 3 -"  # partial, and 4 is unreachable
CLASSES, BOTH, AUTOMATON = (
    grader.load_exercise({"kind": "minimize", "automaton": DFA, "ask": ask})
    for ask in ("classes", ["classes", "automaton"], "automaton")
)
MINIMAL = "state a b\n->A B B\nB C -\n*C - -\n"
BY_SETS = "state a b\n->{0} {1,2} {1,2}\n{1,2} {3} -\n*{3} - -\n"
BRACKETED = [
    "{0} {1, 2} {3}",
    "{0}, {4, 1, 2}, {3}, {∅}",
    "{{0}, {1,2}, {3}, {puits}}",
    "Classes d’équivalence : [0] [1 2] [3] [5]",
    "(0)(12)(3)",
    "A = {0}\nB = {1, 2}\nC = {3}",
    "A = {0}, B = {1, 2}, C = {3}",
    "D = {0}\nE = {1, 2}\nF = {3}",
    "états inaccessibles : {4}\nP0 = {0,1,2} {3}\nP1 = {0} {1,2} {3}\nP2 = P1",
    "Étape 0 : {0,1,2,4} {3}\nÉtape 1 : {0} {1,2,4} {3}\nÉtape 2 : {0} {1,2} {3} (stable)",
    "≡0 {0,1,2} {3}\n≡1 {0} {1,2} {3}",
    "classes: 0 | 1, 2 | 3",
    "Classes :\n0 | 12 | 3",
    "Les classes sont {0}, {1,2} et {3}",
    "1. {0,1,2} {3}\n2. {0} {1,2} {3} (partition finale)",
]


@pytest.mark.parametrize(
    "answer", [*BRACKETED, "0\n1, 2\n3", "0 1,2 3", "0, 12, 3", "0; 1 2; 3", "1 ≡ 2", BY_SETS]
)
def test_classes(answer):
    result = graded(CLASSES, answer)
    assert result.verdict == "correct", result.findings


@pytest.mark.parametrize("classes", BRACKETED)
@pytest.mark.parametrize("automaton", [MINIMAL, BY_SETS, "0 -a,b-> 1\n1 -a-> 2\ne0 = 0\nT = {2}\n"])
def test_classes_beside_an_automaton(classes, automaton):
    for answer in (f"{classes}\n{automaton}", f"{automaton}{classes}"):
        for exercise in (BOTH, CLASSES, AUTOMATON):
            result = graded(exercise, answer)
            assert result.verdict == "correct", (answer, exercise.ask, result.findings)


@pytest.mark.parametrize(
    "answer",
    [
        BY_SETS,
        "state a b\n{0} {1,2} {1,2}\n{1,2} {3} {∅}\n{3} {∅} {∅}\n{∅} {∅} {∅}\nstart: {0}\nF = {3}",
        "state a b\n->A={0} B B\nB={1,2} C -\n*C={3} - -",
        "name class a b\n->A {0} B B\nB {1,2} C -\n*C {3} - -",
        {"classes": [[0], [1, 2], [3]], "automaton": MINIMAL},
        '{"classes": "{0} {1,2} {3}", "automaton": "A -a,b-> B\\nB -a-> C\\nstart: A\\nfinal: C"}',
    ],
)
def test_both_parts(answer):
    for exercise in (BOTH, CLASSES, AUTOMATON):
        result = graded(exercise, answer)
        assert result.verdict == "correct", result.findings


@pytest.mark.parametrize(
    ("exercise", "answer", "line", "column"),
    [
        (SUBSETS, NAMED, 2, 3),
        (SUBSETS, "state a b\n->{0} {0,7} {0}", 2, 10),
        (SUBSETS, LEGEND + "B = {1}\n" + NAMED, 4, 1),
        (SUBSETS, "state a b\n->{0} {0} {0}\n0 0 0", 3, 1),
        (SUBSETS, "n set a b\n->1 0 0,1 1\n2 0,1 0,1 0,2\n*3 0,2 2 1", 2, 11),
        (CLOSURES, "closure(0) = {0, 1}\nclosure(7) = {7}", 2, 9),
        (CLOSURES, "closure(0) = {0, 1\n", 1, 14),
        (CLOSURES, "closure(0) = {0}\nclosure(0) = {0, 1}", 2, 14),
        (CLASSES, "{0, 1} {1, 2} {3}", 1, 9),
        (CLASSES, "{0, 1}\n{3}\n{1, 2}", 3, 2),
        (CLASSES, "0, 1, 2, 3", 1, 1),
        (CLOSURES, "0: 0 1, 1: 0 1", 1, 1),
        (CLASSES, "{0} {1, 7} {3}", 1, 9),
    ],
)
def test_errors_have_a_place(exercise, answer, line, column):
    result = graded(exercise, answer)
    assert (result.verdict, result.findings[0].line, result.findings[0].column) == ("invalid", line, column)


def test_a_run_of_names_with_two_readings_is_refused():
    given = "0 -ε-> 1\n1 -ε-> 2\n2 -a-> 12\nstart: 0"
    exercise = grader.load_exercise({"kind": "epsilon_closure", "automaton": given, "sets": "0"})
    assert graded(exercise, "{0, 1, 2}").verdict == "correct"
    assert "`{0,1,2}`" in graded(exercise, "closure(0) = 012").findings[0].message


@pytest.mark.parametrize(
    ("exercise", "samples"),
    [
        (SUBSETS, TABLES),
        (CLOSURES, CLOSURE_FORMS),
        (CLASSES, BRACKETED),
        (BOTH, [f"{classes}\n{table}" for classes in BRACKETED for table in (MINIMAL, BY_SETS)]),
    ],
)
def test_damaged_answers_never_raise(exercise, samples):
    random = Random(4)
    for _ in range(500):
        text = random.choice(samples)
        for _ in range(random.randint(1, 4)):
            at = random.randrange(len(text) + 1)
            added = random.choice(["", "", *"{}[](),;:=|*-\n\t 012AFab∅ε≡∪", "->", text[at // 2 : at]])
            text = text[:at] + added + text[at + random.randint(0, 2) :]
        result = assess(exercise, text).render("full", "fr")
        assert (result.score == 1) == (result.verdict == "correct"), text
        assert result.findings or result.verdict == "correct", text
