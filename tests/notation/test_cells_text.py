import pytest

from tests.notation.forms import EXPRESSIONS, assert_correct, assert_refused, exercise, outcome

TABLE = exercise("ll1_table", grammar=EXPRESSIONS)
LINES = (
    "M[E, (] = E -> T E'\nM[E, id] = E -> T E'\nM[E', +] = E' -> + T E'\nM[E', )] = E' -> ε\n"
    "M[E', $] = E' -> ε\nM[T, (] = T -> ( E )\nM[T, id] = T -> id\n"
)
GRID = "\tid\t+\t(\t)\t$\nE\tE→TE'\t\tE→TE'\t\t\nE'\t\tE'→+TE'\t\tE'→ε\tE'→ε\nT\tT→id\t\tT→(E)\t\t\n"


@pytest.mark.parametrize(
    "answer",
    [
        LINES,
        LINES.replace(" ", ""),
        LINES.replace("[", "(").replace("]", ")"),
        LINES.replace("M[", "Table[").replace(", ", "][").replace(" =", " :"),
        LINES.replace("$", "#").replace("->", "::=").replace("ε", ""),
        "Table d'analyse\n" + LINES + "M[E, +] = erreur\nM[T, $] =\nLes autres cases sont vides.",
        "M[E,(] = M[E,id] = TE'\nM[E',+] = +TE'\nM[E',)] = ε\nM[E',$] = eps\nM[T,(] = (E)\nM[T,id] = id",
        "M[E,(] = 1\nM[E,id] = 1\nM[E',+] = r2\nM[E',)] = (3)\nM[E',$] = règle 3\n"
        "M[T,(] = (4) T -> (E)\nM[T,id] = T -> id (5)",
        GRID,
        GRID.lstrip(),
        EXPRESSIONS + GRID,
        "$,),(,+,id,M,Remarks\n,,1,,1,E,from FIRST\n3,3,,2,,E',\n,,4,,5,T,",
        "Non-terminal" + GRID.replace("\t", ";"),
        "Table LL(1),,,,,\n" + GRID.replace("\t", ","),
        "".join(f"| {' | '.join(row.split(chr(9)))} |\n" for row in GRID.splitlines()),
        "\t$\t)\t(\t+\tid\nT\tsync\tsync\t(E)\tsync\tid\nE'\tε\tε\t-\t+TE'\terror\nE\tErr\t∅\tTE'\t—\tTE'",
        "id + ( ) $\nE 1 - 1 - -\nE' - 2 - 3 3\nT 5 - 4 - -",
        "M id + ( ) $\nE E -> TE' - E -> TE' - -\nE' - E' -> +TE' - E' -> ε E' -> ε\n"
        "T T -> id - T -> (E) - -",
        "     id        +             (           )        $\n"
        "E    E -> T E'               E -> T E'\n"
        "E'             E' -> + T E'              E' -> ε  E' -> ε\n"
        "T    T -> id                 T -> ( E )\n",
        "\\begin{tabular}{|c|c|c|c|c|c|}\\hline\n & id & + & ( & ) & \\$ \\\\ \\hline\n"
        "$E$ & $E \\to TE'$ & & $E \\to TE'$ & & \\\\\n"
        "$E'$ & & $E' \\to +TE'$ & & $E' \\to \\epsilon$ & $E' \\to \\epsilon$ \\\\\n"
        "$T$ & $T \\to id$ & & $T \\to (E)$ & & \\\\\n\\end{tabular}",
        "| | id | + | ( | ) | $ |\n|-|-|-|-|-|-|\n| $E$ | $E \\to TE'$ | | $TE'$ | | |\n"
        "| $E'$ | | $+TE'$ | | $\\epsilon$ | $\\epsilon$ |\n| $T$ | $id$ | | $(E)$ | | |",
        {
            "E": {"(": "E -> T E'", "id": 1},
            "E'": {"+": ["+ T E'"], ")": "ε", "$": "ε", "id": None},
            "T": {"(": 4, "id": "id"},
        },
    ],
)
def test_every_form_is_read(answer):
    assert_correct(TABLE, answer)


@pytest.mark.parametrize(
    "answer",
    [
        "M[S, a] = S -> a, S -> a S",
        "M[S, a] = S -> a | a S",
        "M[S, a] = {S -> a ; S -> aS}",
        "M[S, a] = 1, 2",
        "\ta\t$\nS\tS→a S→aS\t",
        "\ta\t$\nS\t1/2\t",
        "\ta\t$\nS\tS→a\t\n\tS→aS\t",
        ',a,$\nS,"S→a\nS→aS",',
        "| | a | $ |\n|--|--|--|\n| S | S→a<br>S→aS | |",
    ],
)
def test_a_cell_with_two_rules(answer):
    assert_correct(exercise("ll1_table", grammar="S -> a | a S"), answer)


def test_a_number_that_is_also_a_terminal_is_settled_by_the_whole_table():
    task = exercise("ll1_table", grammar="S -> 0 S | 1")
    assert_correct(task, "\t0\t1\nS\t1\t2")
    assert_correct(task, "\t0\t1\nS\t0S\t1")


def test_a_dash_that_is_also_a_right_side():
    task = exercise("ll1_table", grammar="S -> O a\nO -> + | -")
    assert_correct(task, "\t+\t-\ta\nS\tOa\tOa\t\nO\t+\t-\t")
    assert_correct(task, "\t+\t-\ta\nS\tS→Oa\tS→Oa\t-\nO\tO→+\tO→-\t-")
    assert_refused(task, "\t+\t-\ta\nS\tOa\tOa\t-\nO\t+\t-\t-", 3, 5, "an empty cell or the rule")


def test_a_column_for_the_empty_word_is_a_mistake_and_not_a_misreading():
    result = outcome(TABLE, LINES + "M[E', ε] = E' -> ε")
    assert [finding.at for finding in result.findings if finding.code == "wrong_cell"] == [["E'", "ε"]]


@pytest.mark.parametrize(
    ("answer", "line", "column", "says"),
    [
        (LINES + "M[X, id] = T -> id", 8, 3, "`X` is not a symbol"),
        (LINES + "M[T, nb] = T -> id", 8, 6, "`nb` is not a symbol"),
        (LINES + "M[T, +] = T -> nb", 8, 16, "`nb` is not a symbol"),
        (LINES + "M[T, +] = 9", 8, 11, "from 1 to 5"),
        (LINES + "T, + : T -> id", 8, 1, "not understood"),
        (GRID.replace("\tid\t", "\tnb\t", 1), 1, 2, "`nb` is not a symbol"),
        (GRID + "F\tT→id", 5, 1, "`F` is not a symbol"),
        ("id + ( ) $\nE 1 1", 2, 1, "where the table has 6"),
        ("id + ( ) $\nE' + T E' ε ε", 2, 4, "one right side or several cells"),
    ],
)
def test_what_is_not_understood_is_refused_at_its_place(answer, line, column, says):
    assert_refused(TABLE, answer, line, column, says)
