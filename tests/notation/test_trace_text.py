import pytest

import grader
from tests.notation.forms import EXPRESSIONS, assert_correct, assert_refused, exercise, outcome

TRACE = exercise("ll1_trace", grammar=EXPRESSIONS, input="id + id")
ROWS = [
    ("$ E", "id + id $", "E -> T E'"),
    ("$ E' T", "id + id $", "T -> id"),
    ("$ E' id", "id + id $", "match id"),
    ("$ E'", "+ id $", "E' -> + T E'"),
    ("$ E' T +", "+ id $", "match +"),
    ("$ E' T", "id $", "T -> id"),
    ("$ E' id", "id $", "match id"),
    ("$ E'", "$", "E' -> ε"),
    ("$", "$", "accept"),
]
COMPACT = [(stack.replace(" ", ""), word.replace(" ", ""), action) for stack, word, action in ROWS]
AFTER = [(*row[:2], action) for row, action in zip(ROWS, ["", *(row[2] for row in ROWS)], strict=False)]
TOP_FIRST = [(" ".join(reversed(stack.split())), *rest) for stack, *rest in ROWS]


def table(rows, header=("stack", "input", "action"), separator=" | "):
    return "".join(separator.join(row) + "\n" for row in ([header, *rows] if header else rows))


def without_matches(rows):
    return [row for row in rows if not row[2].startswith("match")]


@pytest.mark.parametrize(
    "answer",
    [
        *(table(ROWS, separator=separator) for separator in [" | ", "|", "\t", ";", ",", "    "]),
        *(
            table(ROWS, header)
            for header in [
                ("Pile", "Entrée", "Sortie"),
                ("PILA", "ENTRADA", "ACCIÓN"),
                ("Pilha", "Entrada", "Ação"),
                None,
            ]
        ),
        table(ROWS, ("Contenu de la pile", "Mot à lire", "Règle appliquée")),
        table(COMPACT, separator=" "),
        table(COMPACT, None, "\t"),
        table([row[::-1] for row in ROWS], ("action", "input", "stack")),
        table([(str(n), *row) for n, row in enumerate(ROWS, 1)], ("Étape", "Pile", "Entrée", "Action")),
        table([(f"{n}.", *row) for n, row in enumerate(ROWS, 1)], ("", "Pile", "Entrée", "Action"), "\t"),
        table([(str(n), *row) for n, row in enumerate(COMPACT, 1)], ("#", "Pile", "Entrée", "Action"), " "),
        table([(str(n), *row) for n, row in enumerate(ROWS, 1)], None),
        table([("id", *row) for row in TOP_FIRST], ("Matched", "Stack", "Input", "Action"), "\t"),
        "Analyse du mot id + id\n\n" + table(ROWS) + "\nDonc le mot appartient au langage.",
        table(ROWS) + "Le mot est accepté.",
        table(TOP_FIRST),
        table(TOP_FIRST, separator=" "),
        {"rows": [{"stack": stack.split(), "input": word, "action": action} for stack, word, action in ROWS]},
        table(TOP_FIRST).replace("$", ""),
        table(ROWS).replace("$ ", "").replace(" $", ""),
        table(ROWS).replace("$", "#"),
        table(COMPACT).replace("$", "#"),
        table(COMPACT).replace("$", "⊥"),
        *(table(ROWS).replace("match", verb) for verb in ["pop", "dépiler", "Avancer", "Match:"]),
        table(ROWS).replace("match id", "dépiler id et avancer").replace("match +", "dépiler et avancer"),
        table(ROWS).replace("match id", "match(id)").replace("match +", "match '+'"),
        table(ROWS).replace("match id", "").replace("match +", "-"),
        table(COMPACT, separator=" ").replace("match id", "").replace("match +", ""),
        *(
            table(ROWS).replace("accept", word)
            for word in ["ACCEPTER", "succès", "Accepted!", "", "mot accepté"]
        ),
        table(ROWS).replace("| E ->", "| output E ->").replace("| T ->", "| M[T, id] = T ->"),
        table(ROWS).replace("E -> T E'", "1").replace("T -> id", "règle 5"),
        table([*ROWS[:-1], ("$", "$", "match $"), ("", "", "accept")]),
        table(without_matches(ROWS)),
        table(AFTER),
        table([*AFTER, ROWS[-1]]),
        table([*AFTER, ("", "", "accept")]),
        table(AFTER).replace("match id", "").replace("match +", ""),
        table(without_matches(AFTER)),
        "| Pile | Entrée | Action |\n|---|---|---|\n"
        + "".join(
            f"| ${stack}$ | ${word}$ | {action} |\n"
            for stack, word, action in ((cell.replace("$", "\\$") for cell in row) for row in COMPACT)
        ),
        table(COMPACT).replace("->", "\\to").replace("ε", "\\epsilon"),
    ],
)
def test_every_form_is_read_and_means_the_same(answer):
    assert_correct(TRACE, answer)
    assert outcome(TRACE, answer).fingerprint == outcome(TRACE, table(ROWS)).fingerprint


@pytest.mark.parametrize(
    "word", ["error", "ERREUR", "Erreur : M[E', id] est vide", "error, no rule", "échec", "mot rejeté"]
)
@pytest.mark.parametrize("separator", [" | ", ",", "\t"])
def test_an_error_with_or_without_its_reason(word, separator):
    rows = [
        ("$E", "id id$", "E -> TE'"),
        ("$E'T", "id id$", "T -> id"),
        ("$E'id", "id id$", ""),
        ("$E'", "id$", word),
    ]
    assert_correct(
        exercise("ll1_trace", grammar=EXPRESSIONS, input="id id"), table(rows, separator=separator)
    )


@pytest.mark.parametrize(
    ("rows", "step"),
    [
        (ROWS[:2] + ROWS[3:], 3),  # only some of the matches are left out
        (ROWS[:-1], 9),
        ([*ROWS, ROWS[0]], 10),
        ([("$ E", "id + id $", ""), *ROWS[1:]], 1),
        ([ROWS[0], ("$ T E'", *ROWS[1][1:]), *ROWS[2:]], 2),
        ([*ROWS[:2], (*ROWS[2][:2], "match +"), *ROWS[3:]], 3),
        ([*ROWS[:-1], ("$", "$", "error")], 9),
        ([*AFTER[:4], (*AFTER[4][:2], "E' -> ε"), *AFTER[5:]], 5),
        (AFTER[:-1], 9),
        (without_matches(ROWS)[:3], 4),
    ],
)
def test_the_wrong_row_is_counted_as_the_student_wrote_it(rows, step):
    result = outcome(TRACE, table(rows))
    assert [finding.step for finding in result.findings if finding.code == "wrong_step"] == [step]


def test_lexemes_and_terminals_may_be_mixed():
    task = grader.load_exercise(
        {"kind": "ll1_trace", "grammar": "S -> nb + nb", "input": "3+34", "tokens": {"nb": "[0-9]+"}}
    )
    rows = [
        ("$S", "3+34$", "S→nb+nb"),
        ("$nb+nb", "nb + 34 #", "match 3"),
        ("$nb+", "+nb$", ""),
        ("$nb", "34$", ""),
    ]
    assert_correct(task, table([*rows, ROWS[-1]]))


@pytest.mark.parametrize(
    ("answer", "line", "column", "says"),
    [
        (table(ROWS).replace("match +", "on continue"), 6, 21, "not an action"),
        (table(ROWS).replace("$ E' T +", "$ E' F +"), 6, 6, "`F` is not a symbol"),
        (table(ROWS[:1], None) + table(ROWS[1:]), 1, 1, "above its header"),
        ("stack | input | action", 1, 1, "no rows"),
        ("E -> T E'\nT -> id", 1, 1, "Expected a table"),
    ],
)
def test_what_is_not_understood_is_refused_at_its_place(answer, line, column, says):
    assert_refused(TRACE, answer, line, column, says)
