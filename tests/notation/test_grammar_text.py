import pytest

from grader.errors import ReadError
from grader.notation.grammar import read_grammar, show_grammar
from tests.notation.forms import EXPRESSIONS, exercise

BALANCED = "S -> a S b | ε\n"


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (EXPRESSIONS, EXPRESSIONS),
        ("E→TE’\nE’→+TE’|λ\nT→(E)|id", EXPRESSIONS),
        ("E –> TE′\nE′ –> +TE′ ∣ Ɛ\nT –> (E) ∣ id", EXPRESSIONS),
        ("E -> T E'\nE' -> + TE' | eps\nT -> (E) | id", EXPRESSIONS),
        ("E ::= T E'\nE' ::= '+' T E' |\nT ::= \"(\" E ')' | 'id'", EXPRESSIONS),
        ("1. E -> T E'\n2. E' -> + T E'\n(3) E' ->\n4) T -> ( E )\n5 T -> id", EXPRESSIONS),
        ("E -> T E'   (1)\nE' -> + T E'   (2)\n  | epsilon   (3)\nT -> ( E ) |\n  id", EXPRESSIONS),
        ("Grammaire G :\n\nE → TE'\n// suite\nE' → +TE'\n   → ε\nT → (E)\n  / id", EXPRESSIONS),
        ("E → TE'\nE' → +TE' / ε\nT → (E) / id", EXPRESSIONS),
        (
            "\\begin{aligned} E &\\to T E^{\\prime} \\\\ E' &\\to + T\\,E' \\mid \\epsilon \\\\\n"
            "T &\\to (E) \\mid \\mathbf{id} \\end{aligned}",
            EXPRESSIONS,
        ),
        ("$E \\to TE'$\n$E' \\to +TE' \\mid \\varepsilon$\n$T \\to (E) \\mid id$", EXPRESSIONS),
        ("\\begin{array}{lcl} S & \\to & aSb \\\\ & \\mid & \\epsilon \\end{array}", BALANCED),
        ("S->aSb/ε", BALANCED),
        ("S -> aSb | ab", "S -> a S b | a b\n"),
        ("S -> 0S1 | 01", "S -> 0 S 1 | 0 1\n"),
        ("S -> (S)S | ()", "S -> ( S ) S | ( )\n"),
        (
            "S → aSb | cd | SAe\nA → aAdB | ε\nB → bb",
            "S -> a S b | c d | S A e\nA -> a A d B | ε\nB -> b b\n",
        ),
        ("S → ABCe\nA → a\nB → b\nC → de | da | dA", "S -> A B C e\nA -> a\nB -> b\nC -> d e | d a | d A\n"),
        ("S → iEtSS' | a\nS' → eS | ε\nE → b", "S -> i E t S S' | a\nS' -> e S | ε\nE -> b\n"),
        ("S → (L) | a\nL → L,S | S", "S -> ( L ) | a\nL -> L , S | S\n"),
        ("S→id:=E\nE→E+nb|-E|val", "S -> id := E\nE -> E + nb | - E | val\n"),
        ("T → T*F / T/F / F\nF → nb", "T -> T * F | T / F | F\nF -> nb\n"),
        ("T -> T / F\nT -> F\nF -> nb", "T -> T / F | F\nF -> nb\n"),
        ("S_1 -> aS_1 | S_2\nS_2 -> b", "S_1 -> a S_1 | S_2\nS_2 -> b\n"),
        ("S₁ → aS₁ | S₂0\nS₂ → b", "S1 -> a S1 | S2 0\nS2 -> b\n"),
        (
            "<liste instr> ::= <instr> ; <liste instr> | ε\n<instr> ::= id",
            "liste_instr -> instr ; liste_instr | ε\ninstr -> id\n",
        ),
        ("<e> ::= <e>+<t>|<t>\n<t> ::= x", "e -> e + t | t\nt -> x\n"),
        (
            "expr -> (expr) | expr+term\nterm -> expression",
            "expr -> ( expr ) | expr + term\nterm -> expression\n",
        ),
        (
            "S -> si E alors S | ID\nE -> TRUE | Else\nI -> EOF",
            "S -> si E alors S | ID\nE -> TRUE | Else\nI -> EOF\n",
        ),
        (
            "E -> E || T | E '|' T | T\nT -> lambda id . E",
            "E -> E '||' T | E '|' T | T\nT -> 'lambda' id . E\n",
        ),
    ],
)
def test_every_form_is_read(typed, plain):
    assert show_grammar(read_grammar(typed).grammar) == plain


@pytest.mark.parametrize(
    "plain",
    [
        "S -> E $\nE -> a\n",
        "S -> $ E $ | # E\nE -> a\n",
        "S -> a , b | { S } | ' S ' | // S\n",
        "S -> a S b | cd\n",
        "S -> A | t1 | //\nA -> kw\n",
        "S -> A B\nA -> foo | cd\nB -> x1 | 42 | end-if | <= | int_lit\n",
        "S -> if c S else S | if c S | x\n",
        "Expr -> Term Rest\nRest -> Plus Term Rest | ε\nTerm -> Num | ( Expr )\n",
        "S -> A B\nA -> LPAREN S RPAREN | AND\nB -> Begin S End\nE -> SEMI\n",
        "S -> A T1 | T_PLUS\nA -> Sep | intSeq\nT -> a\n",
        "S -> a < b > c | A\nA -> < A > | x\n",
        "T -> / T | e\n",
    ],
)
def test_plain_notation_is_taken_as_it_stands(plain):
    assert show_grammar(read_grammar(plain).grammar) == plain


def test_known_terminals_settle_the_reading():
    assert show_grammar(read_grammar("S -> idS | X/Y\nX -> nb\nY -> ε", ["i", "d", "nb"]).grammar).startswith(
        "S -> i d S | X | Y\n"
    )


def test_an_author_is_shown_a_guess():
    (warning,) = exercise("ll1_table", grammar="S → aSb | cd").warnings()
    assert "`a`, `b`, `c`, `d`" in warning.render()
    assert not exercise("ll1_table", grammar=EXPRESSIONS).warnings()


@pytest.mark.parametrize(
    ("typed", "line", "column", "says"),
    [
        ("S -> a S\nb S", 2, 1, "not a rule"),
        ("S -> a A\nA = b", 2, 1, "not a rule"),
        ("S -> a A, A -> b", 1, 13, "second rule"),
        ("S -> 'S' a", 1, 6, "quoted like a terminal"),
        ("Ma grammaire", 1, 1, "No rule"),
    ],
)
def test_what_is_not_understood_is_refused_at_its_place(typed, line, column, says):
    with pytest.raises(ReadError) as raised:
        read_grammar(typed)
    assert (raised.value.line, raised.value.column) == (line, column)
    assert says in raised.value.message.render()
