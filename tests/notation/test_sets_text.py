import pytest

from tests.notation.forms import EXPRESSIONS, assert_correct, assert_refused, exercise, outcome

SETS = exercise("first_follow", grammar=EXPRESSIONS)
FIRST = "FIRST(E) = {(, id}\nFIRST(E') = {+, ε}\nFIRST(T) = {(, id}\n"
FOLLOW = "FOLLOW(E) = {$, )}\nFOLLOW(E') = {$, )}\nFOLLOW(T) = {$, ), +}\n"


@pytest.mark.parametrize(
    "answer",
    [
        *(
            FIRST.replace("FIRST", name) + FOLLOW
            for name in ["Fi", "premiers", "Début", "DEB", "Primero", "Primeiro", "FIRST₁", "First_1"]
        ),
        *(
            FIRST + FOLLOW.replace("FOLLOW", name)
            for name in ["Fo", "SUIVANTS", "Suiv", "Siguiente", "Seque\u0302ncia"]
        ),
        *(FIRST + FOLLOW.replace("$", marker) for marker in ["#", "⊥", "⊣", "EOF", "\\$"]),
        *(
            FIRST.replace("ε", word) + FOLLOW
            for word in ["ϵ", "Ɛ", "λ", "Λ", "eps", "epsilon", "lambda", "e", "\\epsilon"]
        ),
        (FIRST + FOLLOW).replace("{", "[").replace("}", "]"),
        (FIRST + FOLLOW).replace("{", "").replace("}", ""),
        (FIRST + FOLLOW).replace(",", ""),
        (FIRST + FOLLOW).replace(",", " ;"),
        (FIRST + FOLLOW).replace(" ", ""),
        (FIRST + FOLLOW).replace(" =", " :").replace("'", "’"),
        (FIRST + FOLLOW).replace("}\n", "}, "),
        (FIRST + FOLLOW).replace("FIRST", "- FIRST ").replace("}", "}."),
        "Grammaire :\n" + EXPRESSIONS + "\n" + FIRST + FOLLOW,
        FIRST.replace("FIRST(E')", "**FIRST(E')**") + FOLLOW.replace(", ", ",\n  "),
        FIRST.replace("ε}", "ε}  // évident") + FOLLOW.replace("+}", "+}, car FIRST(E') = {+, ε}"),
        "Ensembles PREMIER :\n" + FIRST + "\nEnsembles SUIVANT\n" + FOLLOW + "Fin de la question",
        "FIRST(E) = FIRST(T) = {'(', \"id\"}\nFIRST(E') = {+, ε}\nFIRST(+ T E') = {+}\n" + FOLLOW,
        FIRST + "Suiv(E) = {$, )}\nSuiv(E') = Suiv(E)\n"
        "Suiv(T) = Prem(E') \\ {ε} ∪ Suiv(E) = {+} ∪ {$, )} = {+, $, )}",
        FIRST + "Suiv(E') = Suiv(E) = {$, )}\nSuiv(T) = Prem(E') = {+, $, )}",
        FIRST + "Suiv(E') = Suiv(E) = {$, )}\nSuiv(T) = Prem(E') ∪ Suiv(E)\n  = {+, $, )}",
        "PREMIER\nE : ( id\nE' : + ε\nT : ( id\nSUIVANT :\nE = {$, )}\nE' = {$, )}\nT = {+, $, )}",
        "\tPremier\tSuivant\nE\t( id\t) $\nE'\t+ ε\t) $\nT\t( id\t+ ) $",
        "FOLLOW;FIRST;Symbole;Justification\n) $;( id;E;axiome\n) $;+ ε;E';\n+ ) $;( id;T;",
        "FOLLOW\tFIRST\nE\t) $\t( id\nE'\t) $\t+ ε\nT\t+ ) $\t( id",
        'Non-terminal,FIRST,FOLLOW\nE,"(, id","), $"\nE\',"+, ε","), $"\nT,"(, id","+, ), $"',
        "Titre;;\n;FIRST(X);FOLLOW(X)\nE;(, id;), $\nE';+, ε;), $\nT;(, id;+, ), $",
        "| X | nullable | FIRST | FOLLOW |\n|---|---|---|---|\n| E | no | (, id | ), $ |\n"
        "| E' | yes | +, ε | ), $ |\n| T | no | (, id | +, ), $ |",
        "X FIRST FOLLOW\nE {(, id} {), $}\nE' {+, ε} {), $}\nT {(, id} {+, ), $}",
        "    FIRST   FOLLOW\nE   ( id    ) $\nE'  + ε     ) $\nT   ( id    + ) $",
        "\tFIRST\nE\t( id\nE'\t+ ε\nT\t( id\n\n\tFOLLOW\nE\t) $\nE'\t) $\nT\t+ ) $",
        "\tE\tE'\tT\nFIRST\t( id\t+ ε\t( id\nFOLLOW\t) $\t) $\t+ ) $",
        "$\\text{FIRST}(E) = \\text{FIRST}(T) = \\{(, \\mathtt{id}\\}$ \\\\\n"
        "$\\mathrm{FIRST}_{1}(E') = \\{+, \\varepsilon\\}$ \\\\\n"
        "\\begin{align*} Suiv(E) &= \\{\\$, )\\} \\\\ Suiv(E') &= \\{\\$, )\\} \\\\ "
        "Suiv(T) &= \\{\\$, ), +\\} \\end{align*}",
        FIRST.replace("ε", "$\\epsilon$") + FOLLOW,
        "".join(f'"{line}",,\n' for line in (FIRST + FOLLOW).splitlines()),
        {
            "FIRST": {"E": ["(", "id"], "E'": ["+", "ε"], "T": "(, id"},
            "follow": {"E": ["$", ")"], "E'": ["$", ")"], "T": ["$", ")", "+"]},
        },
    ],
)
def test_every_form_is_read(answer):
    assert_correct(SETS, answer)


@pytest.mark.parametrize(
    "answer",
    [
        "NULLABLE = {E'}",
        "annulables : E'",
        "EPS = [E']",
        "Nullable(G) = {E'}",
        "nullable(E) = false\nnullable(E') = true\nnullable(T) = false",
        "\tannulable\nE\tnon\nE'\toui\nT\t",
    ],
)
def test_nullable(answer):
    assert_correct(exercise("first_follow", grammar=EXPRESSIONS, ask=("nullable",)), answer)


def test_predict_cites_a_rule_whole_or_by_number():
    answer = (
        "DIRECTEUR(E→TE') = {(, id}\nPredict(2) = +\nPREDICT(E' -> ε) = {), $}\n"
        "PREDICT(T -> (E)) = {(}\nPREDICT(5) = id"
    )
    assert_correct(exercise("first_follow", grammar=EXPRESSIONS, ask=("predict",)), answer)


def test_a_rule_that_holds_the_end_of_a_set_s_name():
    task = exercise("first_follow", grammar="S -> ) = a | ε", ask=("predict",))
    assert_correct(task, "PREDICT(S -> ) = a) = {)}\nPREDICT(S -> ) = {$}")


PUNCTUATION = exercise(
    "first_follow", grammar="S -> A | B | ;\nA -> , | a\nB -> { | } | = | [", ask=("first",)
)


@pytest.mark.parametrize(
    "answer",
    [
        "FIRST(S) = {,, a, {, }, =, [, ;}\nFIRST(A) = {a, ,}\nFIRST(B) = {{, }, =, [}",
        "FIRST(S) = {;,,,a,{,},=,[}\nFIRST(A) = {,,a}\nFIRST(B) = {=,[,{,}}",
        "FIRST(S) = { , a { } = [ ; }\nFIRST(A) = , a\nFIRST(B) = = [ { }",
        "FIRST(S) = {',', a, '{', '}', =, [, ';'}\nFIRST(A) = {a; ,}\nFIRST(B) = [=, {, }, []",
    ],
)
def test_punctuation_as_terminals(answer):
    assert_correct(PUNCTUATION, answer)


def test_a_comma_between_blanks_is_settled_by_the_other_sets_or_refused():
    task = exercise("first_follow", grammar="S -> A | c\nA -> a | , | b", ask=("first",))
    assert_correct(task, "FIRST(S) = {a b , c}\nFIRST(A) = {a , b}")
    assert outcome(task, "FIRST(S) = {a, b, ,, c}\nFIRST(A) = {a , b}").read_as.endswith(
        "FIRST(A) = {a, b}\n"
    )
    assert_refused(task, "FIRST(A) = {a , b}", 1, 13, "`{a, b}` or as `{a, ,, b}`")


@pytest.mark.parametrize(
    ("answer", "line", "column", "says"),
    [
        (FIRST + "FOLOW(E) = {$, )}", 4, 1, "Did you mean `FOLLOW`?"),
        (FIRST + "  FOLLOW(X) = {$}", 4, 10, "`X` is not a symbol"),
        (FIRST + "FOLLOW(E) = {$, ids}", 4, 17, "Did you mean `id`?"),
        (FIRST + "FOLLOW(E) = {$, )", 4, 13, "never closed"),
        (FIRST + "FOLLOW(E) {$, )}", 4, 1, "not understood"),
        (FIRST + "FOLLOW(E) contient $", 4, 1, "not understood"),
        ("E -> id\n" + FIRST, 1, 1, "not understood"),
        (FIRST + "E : $ )", 4, 1, "not understood"),
        (FIRST + "FOLLOW(T) = {+} ∪ FOLLOW(E)", 4, 13, "not worked out"),
        (FIRST + "FOLLOW(T) = FOLLOW(E)", 4, 1, "not worked out"),
        (FIRST + "FIRST(E') = FIRST(T) = {+, ε}", 4, 13, "given twice"),
        ("FIRST2(E) = {(, id}", 1, 1, "k = 1"),
        ("Je ne sais pas", 1, 1, "No set was found"),
    ],
)
def test_what_is_not_understood_is_refused_at_its_place(answer, line, column, says):
    assert_refused(SETS, answer, line, column, says)
