import json
from itertools import permutations, product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader import ExerciseError, load_exercise
from grader.feedback.worked import show_worked
from grader.kinds.grading import assess, worked_solution
from tests.oracles.grammars import Analysis, derived_words, grammar_text, grammars, ll1_part, trace_text
from tests.oracles.lookaheads import parsed, run_table, table_text
from tests.oracles.results import graded

RULES = parsed("E -> T E'; E' -> + T E' | ε; T -> ( E ) | id")
WORD = ["id", "+", "id"]
EXERCISE = load_exercise({"kind": "ll1_analysis", "grammar": grammar_text(RULES), "input": WORD})


def sets_text(naive):
    return "".join(
        f"{sort}({name}) = {{{', '.join(sorted(members))}}}\n"
        for sort, sets in (("FIRST", naive.first), ("FOLLOW", naive.follow))
        for name, members in sets.items()
    )


def parts(naive, word=WORD, table=None):
    table = naive.table if table is None else table
    rows, _ = run_table(table, naive.start, word, naive.has_end)
    return {"sets": sets_text(naive), "table": table_text(table) or "M[S, $] = -", "trace": trace_text(rows)}


RIGHT = parts(Analysis(RULES))
HEADLESS = RIGHT["trace"].partition("\n")[2]
SETS = [
    RIGHT["sets"],
    "1. Ensembles PREMIER et SUIVANT\n\tPremier\tSuivant\nE\t( id\t) $\nE'\t+ ε\t) $\nT\t( id\t+ ) $",
    "FIRST:\nE: ( id\nE': + eps\nT: ( id\nFOLLOW:\nE: ) $\nE': ) $\nT: + ) $",
    "|        | E | E' | T |\n|--|--|--|--|\n| FIRST | ( id | + ε | ( id |\n| FOLLOW | ) $ | ) $ | + ) $ |",
]
TABLES = [
    RIGHT["table"],
    "b) Table d’analyse LL(1) :\nM;id;+;(;);$\nE;1;;1;;\nE';;2;;3;3\nT;5;;4;;",
    "| | id | + | ( | ) | $ |\n|-|-|-|-|-|-|\n| E | TE' | | TE' | | |\n| E' | | +TE' | | eps | eps |\n"
    "| T | id | | (E) | | |",
    "    id      +         (       )      $\nE   E→TE'   -         E→TE'   -      -\n"
    "E'  -       E'→+TE'   -       E'→ε   E'→ε\nT   T→id    -         T→(E)   -      -",
]
TRACES = [
    RIGHT["trace"],
    HEADLESS,
    "## Analyse de w = id+id$\nPile\tEntrée\tSortie\n" + HEADLESS.replace(" | ", "\t").replace("$", "#"),
    "".join(
        f"{n}.  {row.replace(' ', '').replace('|', '   ')}\n"
        for n, row in enumerate(HEADLESS.splitlines(), 1)
    ).replace("match", "pop "),
]


def test_one_text_holds_the_parts_in_any_form():
    fingerprint = graded(EXERCISE, RIGHT).fingerprint
    forms = [*product(SETS, TABLES, TRACES), *permutations([SETS[1], TABLES[2], TRACES[0]])]
    for form in forms:
        report = assess(EXERCISE, "\n".join(form))
        assert (report.verdict, report.fingerprint) == ("correct", fingerprint), (form, report.notes)


@pytest.mark.parametrize(
    "answer",
    [
        json.dumps(RIGHT),
        {"Ensembles": SETS[1], "Table": TABLES[1], "Trace": TRACES[2]},
        {name: text.splitlines() for name, text in RIGHT.items()},
        "".join(
            f"{name}: |\n" + "".join(f"  {line}\n" for line in text.splitlines())
            for name, text in RIGHT.items()
        ),
        RIGHT | {"table": {"E": {"(": 1, "id": 1}, "E'": {"+": 2, ")": 3, "$": 3}, "T": {"(": 4, "id": 5}}},
    ],
)
def test_mappings(answer):
    assert graded(EXERCISE, answer).verdict == "correct"


@settings(max_examples=50)
@given(grammars().map(ll1_part), st.booleans())
def test_the_textbook_s_answer_is_right(rules, is_mapping):
    word = max(sorted(derived_words(rules, 4)), key=len, default=())
    exercise = load_exercise({"kind": "ll1_analysis", "grammar": grammar_text(rules), "input": list(word)})
    answer = parts(Analysis(rules), word)
    assert assess(exercise, answer if is_mapping else "\n".join(answer.values())).verdict == "correct"


@pytest.mark.parametrize("part", RIGHT)
def test_a_missing_part_earns_nothing_and_the_rest_is_graded(part):
    rest = [text for name, text in RIGHT.items() if name != part]
    for answer in (RIGHT | {part: ""}, "My answer\n" + "".join(rest)):
        result = graded(EXERCISE, answer)
        assert (result.score, [(f.code, f.at) for f in result.findings]) == (
            0.667,
            [("missing_part", [part])],
        )


@pytest.mark.parametrize("line", [2, 9, 17])
def test_an_error_is_placed_in_the_text_as_typed(line):
    lines = "".join(RIGHT.values()).replace("'", "’").replace("->", "\\to").splitlines()
    lines[line - 1] = lines[line - 1].replace("+", "z", 1)
    (found,) = graded(EXERCISE, "\r\n".join(lines)).findings
    assert (found.code, found.line, found.column) == ("unknown_symbol", line, lines[line - 1].index("z") + 1)


@pytest.mark.parametrize("answer", [{"tabel": "x"}, {"sets": ""}, RIGHT | {"table": 3}, "Some words"])
def test_what_is_no_answer_is_invalid(answer):
    assert graded(EXERCISE, answer).verdict == "invalid"


def with_slip(sort, name, symbol):
    """All that follows from one slip."""
    naive = Analysis(RULES)
    getattr(naive, sort)[name] ^= {symbol}
    if sort == "first":
        naive.follow = {"E": {"$"}, "E'": set(), "T": set()}
        for left, right in RULES * 3:
            for index, used in enumerate(right):
                if used in naive.follow:
                    naive.follow[used] |= naive.predict((left, right[index + 1 :]))
    table = {}
    for rule in RULES:
        for lookahead in sorted(naive.predict(rule)):
            table.setdefault((rule[0], lookahead), []).append(rule)
    return parts(naive, table=table)


SLIPS = [
    *product(["first"], ["E", "E'", "T"], ["+", "(", ")", "id", "ε"]),
    *product(["follow"], ["E", "E'", "T"], ["+", ")", "id", "$"]),
]


@pytest.mark.parametrize(("sort", "name", "symbol"), SLIPS)
def test_one_slip_costs_once(sort, name, symbol):
    answer = with_slip(sort, name, symbol)
    result = assess(EXERCISE, answer).render("hint", "en")
    assert [f.at for f in result.findings if not f.carried and not f.cause] == [[sort.upper(), name]]
    assert result.score > (0.94 if "->" in answer["trace"] else 0.6)


def test_a_trace_may_stop_or_choose_at_its_own_conflict():
    table = Analysis(RULES).table
    both = table | {("E'", "+"): [("E'", ()), *table["E'", "+"]]}
    stopped = run_table(both, "E", WORD)[0]
    chosen = run_table(table | {("E'", "+"): [("E'", ())]}, "E", WORD)[0]
    for rows in (stopped, stopped[:-1], chosen):
        result = graded(EXERCISE, RIGHT | {"table": table_text(both), "trace": trace_text(rows)})
        assert [(f.code, f.carried) for f in result.findings] == [("wrong_cell", None), ("wrong_step", True)]
        assert result.score == 0.952


@pytest.mark.parametrize("right", [("E'",), ("E'", "T")])
@pytest.mark.parametrize("count", [5, 6, 12])
def test_a_trace_may_stop_in_its_own_loop(right, count):
    table = Analysis(RULES).table | {("E'", "+"): [("E'", right)]}
    rows = run_table(table, "E", WORD)[0][:count]
    assert graded(EXERCISE, RIGHT | {"table": table_text(table), "trace": trace_text(rows)}).score == 0.952


def test_a_second_slip_in_the_trace_is_not_carried():
    table = Analysis(RULES).table | {("T", "id"): [("T", ("id", "+"))]}
    rows = run_table(table, "E", WORD)[0]
    answer = RIGHT | {
        "table": table_text(table),
        "trace": trace_text([*rows[:-1], (*rows[-1][:2], "accept")]),
    }
    steps = [(f.step, f.carried) for f in graded(EXERCISE, answer).findings if f.step]
    assert steps == [(len(rows), None), (2, True)]


@pytest.mark.parametrize("members", [set(), {"+", "(", ")", "id", "$", "ε"}])
def test_trivial_work_earns_nothing_by_being_consistent(members):
    naive = Analysis(RULES)
    naive.first = naive.follow = dict.fromkeys(naive.first, members)
    table = {}
    for rule in RULES:
        for lookahead in sorted(naive.predict(rule) - {"ε"}):
            table.setdefault((rule[0], lookahead), []).append(rule)
    answer = parts(naive, table=table)
    result = graded(EXERCISE, answer)
    assert not any(found.carried for found in result.findings if found.code != "wrong_step")
    apart = sum(graded(EXERCISE, {part: text}).score for part, text in answer.items())
    assert result.score == pytest.approx(apart, abs=0.002)
    assert graded(EXERCISE, parts(naive, table={}) | {"table": "M[E, $] = error"}).score == 0


def test_nullable_is_asked_where_first_holds_no_epsilon():
    exercise = load_exercise(EXERCISE.definition() | {"epsilon_in_first": False})
    sets = RIGHT["sets"].replace(", ε", "")
    assert graded(exercise, RIGHT | {"sets": sets + "NULLABLE = {E'}"}).verdict == "correct"
    assert [found.at for found in graded(exercise, RIGHT | {"sets": sets}).findings] == [["NULLABLE"]]


def test_the_grammar_must_be_ll1():
    with pytest.raises(ExerciseError, match=r"M\[S, a\]"):
        load_exercise({"kind": "ll1_analysis", "grammar": "S -> a | a b", "input": "a"})


def test_the_worked_solution_speaks_french():
    method = show_worked(worked_solution(EXERCISE)[:-1], "fr")
    assert "SUIVANT(T) reçoit {$, +}, par E -> T E'" in method
    assert "FIRST" not in method
    assert method.split("arbre :")[1].split() == ["E", "T", "id", "E'", "+", "T", "id", "E'", "ε"]


def test_no_mangled_answer_raises():
    random = Random(1)
    for _ in range(400):
        lines = "\n".join(map(random.choice, (SETS, TABLES, TRACES))).splitlines()
        for _ in range(2):
            index, other = random.randrange(len(lines)), random.choice(lines)
            cut = random.randrange(len(lines[index]) + 1)
            lines[index] = random.choice(["", other, lines[index][:cut] + other[cut:], lines[index][cut:]])
        assert assess(EXERCISE, "\n".join(lines)).verdict in ("correct", "incorrect", "invalid")
