import pytest

from grader.notation.automaton import read_automaton
from grader.notation.automaton_text import show_automaton
from tests.notation.forms import assert_correct, assert_refused, exercise, outcome

ENDS_IN_AB = exercise("nfa", regex="(a|b)*ab")
PLAIN = "state a b\n->0 0,1 0\n1 - 2\n*2 - -\n"

FORMS = [
    PLAIN,
    "a b\n->0 0,1 0\n1 - 2\n*2 - -",
    "      a     b\n→ 0   0, 1  0\n  1   ∅     2\n* 2   {}    Ø",
    "δ b a\n*2 — —\n→0 {0} {0, 1}\n1 {2} –",
    "état\ta\tb\n→0\t0,1\t0\n1\t\t2\n←2\t\t",
    "\ta\tb\n→0\t0,1\t0\n1\t\t2\n*2",
    "a\tb\n→0\t0 1\t0\n1\t\t2\n2*",
    "\t\ta\tb\n→\t0\t0,1\t0\n\t1\t\t2\n*\t2\t\t",
    "a\tb\tétat\n0,1\t0\t→0\n\t2\t1\n\t\t*2",
    'state,a,b\n->0,"0,1",0\n1,,2\n*2,,',
    '"state","a","b"\r\n"->0","0,1","0"\r\n"1","","2"\r\n"*2","",""\r\n',
    "sep=;\nAutomate de l'exercice 2;;\n;;\nétat;a;b\n->0;0,1;0\n1;;2\n;;\n*2;;",
    "| state | a | b |\n|---|:-:|---|\n| →0 | 0, 1 | 0 |\n| 1 | | 2 |\n| \\*2 | | |",
    "| | a | b |\n|--|--|--|\n| **→0** | {0,1} | {0} |\n| **1** | ∅ | {2} |\n| `*2` | ∅ | ∅ |",
    "état | a b\n-----+----\n→0 | 0,1 0\n1 | - 2\n*2 | - -",
    "┌────┬─────┬───┐\n│    │ a   │ b │\n├────┼─────┼───┤\n│ →0 │ 0,1 │ 0 │\n│ 1  │     │ 2 │\n"
    "│ *2 │     │   │\n└────┴─────┴───┘",
    "état \\ symbole  a  b\n→0  0,1  0\n1  -  2\n2→  -  -",
    "Q\\Σ a b\n0 → 0,1 0\n1 - 2\n2 * - -",
    "state  a    b\n->0    0,1  0\n1           2\n*2",
    "Exercice 1\nAFN pour L = (a|b)*ab\n\n# la table\n" + PLAIN + "\nVoilà ma réponse",
    "Transition table\n" + PLAIN,
    "Table des transitions\nÉtats et transitions\n" + PLAIN,
    "1)\n```\n" + PLAIN + "```",
    "state a b ε\n->s - - 0\n0 0,1 0 -\n1 - 2 -\n*2 - - -",
    "state a b λ\n->s - - 0\n0 0,1 0 -\n1 - 2 -\n*2 - - -",
    "state eps a b\n->s 0 - -\n0 - 0,1 0\n1 - - 2\n*2 - - -",
    "state a b\n→q₀ q₀,q₁ q0\nq_1 - q2\n*q₂ - -",
    "état\ta\tb\n0\t0,1\t0\n1\t-\t2\n2\t-\t-\n\ne0 = 0 et T = {2}",
    "état;a;b\n0;0,1;0\n1;-;2\n2;-;-\ne0 = 0 et T = {2};;",
    "État initial : 0\nÉtats finaux : {2}\nétat a b\n0 0,1 0\n1 - 2",
    "état\ta\tb\tinitial\tfinal\n0\t0,1\t0\toui\tnon\n1\t\t2\t\t\n2\t\t\t\tx",
    "δ →0 1 *2\na 0,1 - -\nb 0 2 -",
    "start: q0\nfinal: q2\nq0 -a-> q0\nq0 --b--> q0\nq0 -a→ q1\nq1 - b -> q2",
    "initial q0\naccepting q2\nq0 -a,b-> q0\nq0 -a-> q1\nq1 -b-> q2",
    "start = q0\naccept = {q2}\nq0, a -> q0, q1\nq0, b -> q0\nq1, b → q2",
    "Q = {q0, q1, q2}, Σ = {a, b}, q0 = q0, F = {q2}\nδ(q0, a) = {q0, q1}\n"
    "δ(q0,b)={q0}; δ(q1, b) = {q2}\nδ(q1, a) = ∅",
    "I = {0}\nF = {2}\n(0, a, 0), (0, b, 0)\n(0, a, 1)\n(1, b, 2)",
    "start: p\nfinal: r\nfrom,symbol,to\np,a,p\np,b,p\np a q\nq b r",
    "A = (Q, Σ, δ, q0, F)\nétat a b\n0 0,1 0\n1 - 2\n2 - -\nL'état initial est 0, et l'état final est 2.",
    "état initial p\np -a,b-> p\np -a-> q\nq -b-> r\nr est final",
    "→ 0\n* 2\n0 -> 0 : a, b\n0 -> 1 : a\n1 -> 2 : b",
    "->p -Σ-> p\np -a-> q\nq -b-> *r",
    "start: p\nfinal: r\np -[a-b]-> p\np -ab-> r",
    "start: p\nfinal: r\n$\\delta(p, a) = \\{p, q\\}$ \\\\ $\\delta(p,b) = \\{p\\}$ \\\\\n"
    "$q \\xrightarrow{b} r$",
    "\\begin{tabular}{c|cc}\n & $a$ & $b$ \\\\ \\hline\n$\\to q_0$ & $\\{q_0,q_1\\}$ & $\\{q_0\\}$ \\\\\n"
    "$q_{1}$ & $\\emptyset$ & $\\{q_2\\}$ \\\\\n$*q_2$ & & \\\\\n\\end{tabular}",
    "state a b\n->{0} {0,1} {0}\n{0, 1} {1,0} {0,2}\n*{0,2} {0,1} {0}",
    "state a b\n->0 0,1 0\n0,1 0,1 0,2\n*0,2 0,1 0",
    "state a b\n->(p,0) (p,1) (p, 0)\n(p,1) (p,1) (q,0)\n*(q,0) (p,1) (p,0)",
    "state a b\n->debut vuA debut\nvuA vuA fini\n*fini vuA debut",
    "state a b\n->start seen start\nseen seen final\n*final seen start",
    "state a b\n->a b a\nb b c\n*c b a",
    "\ufeffstate\u00a0a\u200b b\r->0 0,1 0\r1 - 2\r∗2 - -",
]


@pytest.mark.parametrize("answer", FORMS)
def test_every_form_is_read(answer):
    assert_correct(ENDS_IN_AB, answer)


@pytest.mark.parametrize(
    "given", [form for form in FORMS if not any(s in form for s in ("Σ->", "-ab->", "p a q"))]
)
def test_an_instructor_may_use_the_same_forms_with_no_alphabet(given):
    assert_correct(exercise("nfa", automaton=given), PLAIN)


@pytest.mark.parametrize(
    "answer",
    [
        "0 1\n->0 0 1\n*1 0 1",
        "state 1 0\n*1 1 0\n->0 1 0",
        "Question 1\nq 0 1\n0 0 1\n1 0 1\nstart: 0\nfinal: 1",
        "0,1\n->A,A,B\n*B,A,B",
    ],
)
def test_digits_as_both_states_and_symbols(answer):
    assert_correct(exercise("dfa", regex="(0|1)*1"), answer)


@pytest.mark.parametrize(
    "symbol", [",", ";", "|", "e", "#", "$", "-", "(", "*", "=", "/", "λ", "eps", "//", "{", "'"]
)
def test_the_exercise_s_own_symbols_win(symbol):
    task = exercise(
        "dfa", alphabet=("a", symbol), automaton=f"start: p\nfinal: q\nδ(p, a) = q\nδ(q, {symbol}) = p"
    )
    assert_correct(task, f"state a {symbol}\n->0 1 -\n*1 - 0")
    assert_correct(task, f"state\t{symbol}\ta\n->0\t\t1\n*1\t0\t")


@pytest.mark.parametrize(
    ("answer", "line", "column", "says"),
    [
        ("state a b\n->q0 q0,q1 q0\nq1 - q22\n*q2 - -", 3, 6, "Did you mean `q2`?"),
        ("state a b\n->0 0,1 0\n1 2\n*2 - -", 3, 1, "2 cells where the table has 3"),
        ("state a b\n->0 0,1 0 1\n1 - 2\n*2 - -", 2, 11, "under no column"),
        ("state a c\n->0 0 0", 1, 9, "`c` is not a symbol"),
        ("state a a\n->0 0 0", 1, 9, "two columns"),
        (PLAIN + "1 1 1", 5, 1, "two rows"),
        ("->0 0,1 0\n1 - 2\n*2 - -", 1, 1, "Expected the header"),
        ("state a b\n0 0 0", 1, 1, "No state is marked as the start"),
        ("start: q0\nfinal: q5\nq0 -a-> q1", 2, 8, "No move enters or leaves"),
        ("start: q0\nq0 -a b-> q1", 2, 5, "the choice `a, b` or the word `ab`"),
        ("start: q0\nq0 -a-> q1\nq1 b", 3, 1, "has no rows"),
        ("États non finaux : 0, 1\n" + PLAIN, 1, 1, "not understood"),
        ("start: 0\n0 -a-> 0\nevery state is accepting", 3, 1, "not understood"),
        ("\ufeffstate a b\r\n→q₀ q₀ $\\emptyset$\r\n∗q₁ $q_{0}$ \u200bq₇", 3, 14, "`q7` has no row"),
    ],
)
def test_what_is_not_understood_is_refused_at_its_place(answer, line, column, says):
    assert_refused(ENDS_IN_AB, answer, line, column, says)


def test_a_row_that_nothing_leads_to_is_not_taken_for_a_remark():
    result = outcome(exercise("dfa", regex="a*", minimal=True), "state a\n->*loop loop\norphan loop")
    assert [finding.code for finding in result.findings] == ["not_minimal"]


def test_the_result_says_how_the_answer_was_read():
    result = outcome(ENDS_IN_AB, "start: p\nfinal: r\np -a,b-> p\np -a-> r")
    assert result.read_as == "state  a    b\n->p    p,r  p\n*r     -    -\n"
    assert show_automaton(read_automaton(result.read_as, None).nfa) == result.read_as
