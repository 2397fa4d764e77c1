from itertools import pairwise

import pytest

import grader
from tests.oracles.results import graded

NESTED = ("S -> a T b | c\nT -> S S | ε", "acabb")
SUMS = ("E -> E + T | T\nT -> ( E ) | id", "(id)+id")
PLAIN = ["S", "aTb", "aSSb", "acSb", "acaTbb", "acabb"]
RULES = ["S -> aTb", "T -> SS", "S -> c", "S -> aTb", "T -> ε"]


def exercise(grammar, word, **more):
    return grader.load_exercise({"kind": "derivation", "grammar": grammar, "input": word, **more})


def beside(layout):
    return "S\n" + "\n".join(layout.format(form, rule) for form, rule in zip(PLAIN[1:], RULES, strict=True))


ARROWS = [
    "=>",
    " ==> ",
    "⇒",
    " ⟹ ",
    "→",
    " -> ",
    " --> ",
    "\n",
    "\r\n⇒ ",
    " =>\n",
    " =>lm ",
    " ⇒_g ",
    " ⇒₂ ",
    " ⇒² ",
    " =>(1) ",
    " =2=> ",
    " ⇒* ",
    r" \Rightarrow_{lm} ",
    r" \Rightarrow_{\text{lm}} ",
    r" \underset{lm}{\Rightarrow} ",
    r" \overset{1}{\underset{lm}{\Rightarrow}} ",
    r" \xRightarrow[lm]{} ",
    r" \xrightarrow{2} ",
    r" \to ",
]


@pytest.mark.parametrize(
    "answer",
    [
        *(arrow.join(PLAIN) for arrow in ARROWS),
        "Dérivation à gauche du mot acabb :\n" + " => ".join(PLAIN) + ".\nDonc le mot est dans le langage.",
        "Leftmost derivation: " + " => ".join(PLAIN),
        "1) " + " => ".join(PLAIN),
        "$" + " => ".join(map(" ".join, PLAIN)) + "$",
        "\\begin{align*}\nS &\\Rightarrow " + " \\\\\n&\\Rightarrow ".join(PLAIN[1:]) + "\n\\end{align*}",
        "\n".join(f"{n}. {form}" for n, form in enumerate(PLAIN, 1)),
        "\n".join(f"Step {n}: {form}" for n, form in enumerate(PLAIN)),
        "\n".join(f"S => {form}" for form in PLAIN[1:]),
        "\n".join(f"S -> {form}" for form in PLAIN[1:]),
        "\n".join(f"{a} => {b}" for a, b in pairwise(PLAIN)),
        "=> " + " => ".join(PLAIN[1:]),
        *map(
            beside, ["=> {} ({})", "=> {}   [{}]", "-> {} ({})", "{}\t{}", "{} | {}", "=> {} par la règle {}"]
        ),
        *map(beside, ["=> {}  (2)", "=> {} by rule 3", "=> {} // {}", "=> {}, {}", "-> {}     {}"]),
        "S => aTb => aSSb => acSb => acaTbb => acaεbb => acabb",
        "S => aTb => aSSb => acSb => acaTbb => acaεbb = acabb",
        r"\underline{S} \Rightarrow a\underline{T}b \Rightarrow aSSb => acSb => acaTbb => acabb",
        {"forms": PLAIN},
    ],
)
def test_spellings(answer):
    result = graded(exercise(*NESTED), answer)
    assert (result.verdict, result.read_as) == ("correct", " => ".join(map(" ".join, PLAIN)))


@pytest.mark.parametrize(
    ("grammar", "word", "answer"),
    [
        (*SUMS, "E -> E+T -> T+T -> (E)+T -> (T)+T -> (id)+T -> (id)+id"),
        (*SUMS, "E => E+T => T+T (E -> T) => (E)+T (T -> (E)) => (T)+T => (id)+T => (id)+id"),
        ("S -> ( S ) | x", "((x))", "S -> (S) -> ((S)) -> ((x))"),
        ("L -> x , L | x", "x,x,x", "L -> x , L -> x , x , L -> x , x , x"),
        ("S -> x = > S | y", "x=>y", "S => x=>S => x=>y"),
        ("S -> x = S | >", "x=>", "S ⇒ x=S ⇒ x=>"),
        ("S -> x => S | y", "x => y", "S ⇒ x => S ⇒ x => y"),
        ("S -> x => S | y", "x => y", "S -> x => S -> x => y"),
        ("S -> x '->' S | y", "x -> y", "S => x -> S => x → y"),
        ("S -> * S | x", "*x", "S =>* S =>* x"),
        ("S -> 0 S | 1", "01", "S =>0 S =>0 1"),
        ("S -> 0 S | 1", "01", "S\n0 S\n0 1"),
        ("S -> S | A\nA -> ε", "", "S => S => A => ε"),
        ("S -> A\nA -> a", "a", "S -> A\nA -> a"),
        ("Z -> S $\nS -> a", "a", "Z => S $ => a $"),
        ("S -> # S | a", "#a", "S\n# S\n# a"),
        ("<a b> ::= x <a b> | y", "x y", "<a b> => x <a b> => x y"),
    ],
)
def test_the_grammar_s_symbols_win(grammar, word, answer):
    task = exercise(grammar, word)
    result = graded(task, answer)
    assert result.verdict == "correct", result
    assert graded(task, result.read_as).fingerprint == result.fingerprint


@pytest.mark.parametrize(
    "answer",
    [
        "Sum => Sum+T => T+T => e+T => e+12",
        "Sum => Sum + T => T + T => id + T => id + nb",
        "A derivation\nSum => Sum+T => T+T => id+T => e+12",
    ],
)
def test_lexemes(answer):
    tokens = {"id": "[A-Za-z]+", "nb": "[0-9]+"}
    assert (
        graded(exercise("Sum -> Sum + T | T\nT -> id | nb", "e+12", tokens=tokens), answer).verdict
        == "correct"
    )


@pytest.mark.parametrize(
    ("answer", "place", "words"),
    [
        ("S => aTb\n  => aXb", (2, 7), "not a symbol"),
        ("S => => aTb", (1, 6), "no form"),
        ("S => aTb => aS\nSb => acSb", (2, 1), "No arrow"),
        ("\n".join(RULES), (1, 1), "list of rules"),
        ("S = aTb", (1, 1), "not the same form"),
    ],
)
def test_errors(answer, place, words):
    (finding,) = graded(exercise(*NESTED), answer).findings
    assert (finding.line, finding.column) == place
    assert words in finding.message
