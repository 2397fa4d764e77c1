"""Item sets, tables, traces and classes as students write them, right and wrong."""

import random
import re
from pathlib import Path

import pytest

import grader
from grader.kinds.grading import assess

EXAMPLES = Path(__file__).parents[2] / "examples"
NESTED = "S -> a S b | c"
PAIRS = "S -> C C\nC -> c C | d"
SUMS = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id"
ASSIGNMENTS = "S -> L = R | R\nL -> * R | id\nR -> L"
TABLE = """\
state | a  | b  | c  | $   | S
0     | s2 |    | s3 |     | 1
1     |    |    |    | acc |
2     | s2 |    | s3 |     | 4
3     |    | r2 |    | r2  |
4     |    | s5 |    |     |
5     |    | r1 |    | r1  |
"""
TRACE = """\
stack | input | action
0 | a c b $ | s2
0 a 2 | c b $ | s3
0 a 2 c 3 | b $ | r2
0 a 2 S 4 | b $ | s5
0 a 2 S 4 b 5 | $ | r1
0 S 1 | $ | acc
"""
ITEMS = """\
I0 = {S' -> .S, S -> .aSb, S -> .c}
I1 = {S' -> S.}
I2 = {S -> a.Sb, S -> .aSb, S -> .c}
I3 = {S -> c.}
I4 = {S -> aS.b}
I5 = {S -> aSb.}
"""


def load(kind, grammar=NESTED, **fields):
    return grader.load_exercise({"kind": kind, "grammar": grammar, **fields})


def findings(exercise, answer, level="full"):
    return [each.model_dump() for each in assess(exercise, answer).render(level, "en").findings]


def causes(exercise, answer):
    return [each["cause"] for each in findings(exercise, answer) if each["code"] == "misconception"]


@pytest.mark.parametrize(
    "answer",
    [
        ITEMS,
        ITEMS.replace(".", "·").replace("S'", "Z").replace("->", "→"),
        "Grammaire augmentée :\n(0) S' -> S\n(1) S -> a S b\n(2) S -> c\n\n" + ITEMS,
        ITEMS.replace("S' -> .S, ", "").replace("I1 = {S' -> S.}\n", ""),
        ITEMS.replace(".S,", ".S$,").replace("S.}", "S.$}") + "I6 = {S' -> S$.}\ngoto(I1, $) = I6",
        ITEMS.replace(", S -> .aSb, S -> .c", ""),
        ITEMS
        + "goto(I0, S) = I1, goto(I0, a) = I2\nI2 -S-> I4\nI4 --b--> I5\nδ(2, c) = 3\nTransition(I2, a) = I2",
        ITEMS.replace("I1 =", "I1 = goto(I0, S) =").replace("I2 =", "goto(I0, a) = I2 ="),
        ITEMS.replace("I3 = {S -> c.}", "goto(I0, c) = {S -> c.} = I3"),
        ITEMS.replace("I0 =", "I0 = closure({S' -> .S}) ="),
        ITEMS.replace("I4 = {S -> aS.b}", "État 4 :\n  [S -> a S • b]\n  sur b aller à 5"),
        ITEMS.replace("I4 = {S -> aS.b}", "I4 (goto(I2, S)):\n- S -> aS.b"),
        ITEMS.replace("I2 = {S -> a.Sb, S -> .aSb, S -> .c}", "I2: [S -> a.Sb] [S -> .aSb] [S -> .c]"),
        ITEMS.replace("I2 = {S -> a.Sb, S -> .aSb, S -> .c}", "I2:\nS -> a.Sb\nS -> .aSb | .c"),
        ITEMS.replace("I0", "I₀").replace("I1", "I_1").replace(",", " ;"),
        ITEMS.translate(str.maketrans("012345", "ABDFGH", "I")),
        {name: items.strip("{}").split(", ") for name, items in re.findall("(.*) = (.*)", ITEMS)},
    ],
)
def test_forms_of_item_sets(answer):
    assert findings(load("lr_items"), answer) == []


@pytest.mark.parametrize(
    "answer",
    [
        TABLE.replace("s2", "d2").replace("state", "État").replace("acc", "accepter"),
        "      | ACTION | | | | GOTO\n" + TABLE,
        "State | ACTION | | | | GOTO\n" + TABLE.replace("state", "     "),
        "               ACTION        GOTO\n" + TABLE.replace("|", " "),
        "ACTION\n" + re.sub(r"\|[^|\n]*\n", "\n", TABLE) + "\nGOTO\nstate | S\n0 | 1\n2 | 4",
        re.sub(r" *\| *", ";", TABLE),
        re.sub(r" *\| *", "\t", TABLE).replace("state", ""),
        re.sub("(?m)^(.*)$", r"| \1 |", TABLE.strip()),
        TABLE.replace("r2", "r(S -> c)").replace("r1", "réduire par S → aSb").replace("s3", "décaler 3"),
        TABLE.replace("r2", "S -> c")
        .replace("r1", "reduce 1")
        .replace("s3", "shift I3")
        .replace("| 4", "| g4"),
        TABLE.replace("r2", "r3").replace("r1", "r2"),
        TABLE.replace("r1", "r0").replace("r2", "r1"),
        TABLE.replace("acc", "r0"),
        "1. S -> c\n2. S -> a S b\n" + TABLE.replace("r1", "rx").replace("r2", "r1").replace("rx", "r2"),
        TABLE.replace("acc", "s6") + "6 | | | | acc |",
        ITEMS + "FOLLOW(S) = {b, $}\nTable SLR :\n" + TABLE,
        "ACTION[0,a] = ACTION[2,a] = s2; ACTION[0,c] = s3, ACTION[2,c] = s3\nGOTO[0,S] = 1\ngoto(2, S) = 4\n"
        "Action(1, $) = acc\n"
        "ACTION[3,b] = ACTION[3,$] = r2\nACTION[4,b] = s5\nACTION[5,b] = ACTION[5,$] = r1",
    ],
)
def test_forms_of_tables(answer):
    assert findings(load("lr_table"), answer) == []


def test_an_lr0_table_may_have_one_action_a_row():
    answer = "state|action|a|b|c|S\n0|shift|2||3|1\n1|accept\n2|shift|2||3|4\n"
    answer += "3|S -> c\n4|shift||5\n5|reduce S -> aSb"
    assert findings(load("lr_table", method="lr0"), answer) == []


def test_either_start_rule_will_do_for_a_grammar_that_has_one():
    table = TABLE.replace("r2", "S -> c").replace("r1", "S -> aSb")
    for first in ("Z -> S", "S' -> S", "Z -> S $"):
        assert findings(load("lr_table", f"{first}\n{NESTED}"), table) == []
        assert findings(load("lr_table", f"{first}\n{NESTED}"), TABLE) == []
    twice = grader.solve(load("lr_table", f"Z -> S\n{NESTED}"))
    assert findings(load("lr_table", f"Z -> S\n{NESTED}"), twice) == []


@pytest.mark.parametrize(
    "answer",
    [
        TRACE.replace(" ", "").replace("4", "17"),
        TRACE.replace(" ", "").replace("|", " "),
        TRACE.partition("\n")[2],
        re.sub(r"(?m)^0[^|]*", lambda stack: re.sub("[a-zS] ", "", stack[0]), TRACE),
        re.sub(
            r"s\d", "décalage", re.sub(r"(?m)^0[^|]*", lambda stack: "$" + re.sub(r"\d", "", stack[0]), TRACE)
        ),
        TRACE.replace("0 a 2 S 4 |", "0 a 2 S | b $ | goto 4\n0 a 2 S 4 |"),
        TRACE.replace("r2", "reduce by S -> c, goto 4")
        .replace("s5", "shift b")
        .replace("s3", "shift and go to 3"),
        TRACE.replace("r2", "r2 (S -> c)")
        .replace("r1", "r1 : S -> aSb")
        .replace("acc", "s6\n0 S 1 $ 6 | | accept"),
        "Trace de acb\n" + TRACE,
        ITEMS + TABLE + TRACE,
        "  | STACK | SYMBOLS | INPUT | ACTION\n(1) | 0 | | acb$ | shift\n(2) | 0 2 | a | cb$ | shift\n"
        "(3) | 0 2 3 | a c | b$ | reduce by S -> c\n(4) | 0 2 4 | a S | b$ | shift\n"
        "(5) | 0 2 4 5 | a S b | $ | reduce by S -> a S b\n(6) | 0 1 | S | $ | accept",
    ],
)
def test_forms_of_traces(answer):
    assert findings(load("lr_trace", input="acb"), answer) == []


@pytest.mark.parametrize(
    ("old", "new", "step"),
    [
        ("3", "2", 2),
        ("0 a 2 S 4 |", "0 a 2 S 3 |", 4),
        ("r1", "r2", 5),
        ("0 S 1 | $ | acc", "", 6),
        ("r2", "reduce", 3),
    ],
)
def test_the_first_wrong_row_of_a_trace(old, new, step):
    assert findings(load("lr_trace", input="acb"), TRACE.replace(old, new))[-1]["step"] == step


@pytest.mark.parametrize(
    "answer",
    [
        "LL(1): no\nLR(0) : non\nSLR(1) - no, because of a conflict in LR(0)\nLALR(1): yes\nLR(1) ✓",
        "oui : LALR, LR(1)\nnon : LL(1), LR(0), SLR",
        "in: lalr1, lr1; out: ll1, lr0, slr1",
        "La grammaire est LALR(1) et LR(1), mais elle n'est ni LL(1), ni LR(0), ni SLR(1).",
        "It is LALR(1) and LR(1) but not LL(1), not LR(0) and not SLR(1)",
        "class | answer\nLL(1) | no\nLR(0) | no\nSLR(1) | no\nLALR(1) | yes\nLR(1) | yes",
        {"in": ["lalr1", "lr1"], "out": ["ll1", "lr0", "slr1"]},
    ],
)
def test_forms_of_classes(answer):
    assert findings(load("classify", ASSIGNMENTS), answer) == []


def test_a_hint_does_not_say_which_class_is_misplaced():
    exercise, answer = load("classify", ASSIGNMENTS), "in: slr1, lalr1, lr1\nout: ll1, lr0"
    assert "slr" not in str(findings(exercise, answer, "hint")).lower()
    assert "after the prefix `L`, with `=` next" in findings(exercise, answer)[0]["message"]
    assert assess(exercise, "in: ll1, lr0, slr1, lalr1, lr1").score == 0
    assert causes(exercise, "in: slr1\nout: ll1, lr0, lalr1, lr1") == ["inclusion_ignored"]


@pytest.mark.parametrize(
    ("kind", "grammar", "asked", "used", "cause"),
    [
        ("lr_table", SUMS, "slr1", "lr0", "reduce_on_every_terminal"),
        ("lr_table", ASSIGNMENTS, "lalr1", "slr1", "follow_as_lookaheads"),
        ("lr_table", ASSIGNMENTS, "slr1", "lalr1", "lookaheads_too_fine"),
        ("lr_table", PAIRS, "lalr1", "lr1", "cores_not_merged"),
        ("lr_items", PAIRS, "lr1", "lalr1", "cores_merged"),
    ],
)
def test_another_method_is_named(kind, grammar, asked, used, cause):
    assert causes(load(kind, grammar, method=asked), grader.solve(load(kind, grammar, method=used))) == [
        cause
    ]


def test_other_misconceptions():
    assert causes(load("lr_table"), TABLE.replace("acc", "")) == ["accept_forgotten"]
    assert causes(load("lr_table"), TABLE.replace("s5", "")) == []
    assert causes(load("lr_items"), "I0: S' -> .S\nI1: S' -> S.") == ["closure_not_taken"]
    once = "I0: S' -> .S, S -> .A\nI1: S' -> S.\nI2: S -> A."
    assert causes(load("lr_items", "S -> A\nA -> a"), once) == ["closure_taken_once"]
    assert causes(load("lr_trace", input="acb"), TRACE.replace("0 S 1", "0 a 2 S 4 S 1")) == [
        "reduce_pops_one"
    ]


def test_a_state_that_follows_from_a_wrong_one_is_carried():
    exercise = load("lr_items", PAIRS, method="lr1")
    answer = (
        grader.solve(exercise).replace("C -> . d, c/d", "C -> . d, c", 1).partition("goto")[0]
        + "I10: C -> d ., c"
    )
    found = [(each["at"], bool(each.get("carried"))) for each in findings(exercise, answer)]
    assert found == [(["0"], False), (["10"], True)]


def test_a_table_is_checked_against_the_items_above_it():
    exercise = load("lr_table")
    table = TABLE.replace("2     | s2 |", "2     |    |")
    found = findings(exercise, ITEMS.replace("a.Sb, S -> .aSb", "a.Sb") + table)
    assert [(each["code"], bool(each.get("carried"))) for each in found] == [
        ("wrong_state", False),
        ("wrong_cell", True),
    ]
    assert "s2" not in str(findings(exercise, table, "hint"))
    assert findings(exercise, table)[0]["expected"] == ["shift 2"]


def test_a_trace_is_checked_against_the_table_above_it():
    exercise = load("lr_trace", input="acb")
    trace = TRACE.replace("$ | r1\n0 S 1 | $ | acc", "$ | error")
    answer = TABLE.replace("r1 |    | r1 ", "r1 |    |    ") + trace
    assert [bool(each.get("carried")) for each in findings(exercise, answer)] == [False, True]
    assert assess(exercise, answer).score > assess(exercise, trace).score


@pytest.mark.parametrize(
    ("kind", "fields", "cause"),
    [
        ("lr_trace", {"grammar": ASSIGNMENTS, "input": "id"}, "after the prefix `L`"),
        ("lr_table", {"grammar": "S -> a $ | b $"}, "end marker"),
        ("lr_items", {"grammar": "S -> a | B\nB -> B b"}, "No word"),
    ],
)
def test_exercises_that_are_refused(kind, fields, cause):
    with pytest.raises(grader.ExerciseError, match=cause):
        load(kind, **fields)


def test_the_drawing_holds_the_items_as_text():
    exercise = load("lr_items", "S -> < S > | &")
    automaton, svg = exercise.parser.automaton, exercise.drawing()
    assert "S → &lt; • S &gt;" in svg
    assert svg.count('fill="currentColor"></polygon>') == sum(map(len, automaton.moves))


@pytest.mark.parametrize("name", ["items-lr0", "slr-table", "shift-reduce-trace", "classer-une-grammaire"])
def test_damaged_answers_are_graded_or_explained(name):
    exercise, chance = grader.load_exercise(EXAMPLES / f"{name}.yaml"), random.Random(name)
    pieces = [*"\n|.,:={}[]()$0 1\t", "->", "r9", "s", "acc", "I1", "goto", "S", "", "ε", "not"]
    for _ in range(150):
        text = grader.solve(exercise)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(pieces) + text[at + chance.choice([0, 1, 2, 30]) :]
        report = assess(exercise, text)
        assert bool(report.render("hint", "fr").findings) == (report.verdict != "correct"), text
        assert bool(report.render("full", "en").findings) == (report.score < 1), text


def test_one_wrong_number_is_not_another_numbering():
    trace = "0 | c $ | s3\n0 c 3 | $ | r1\n0 S 1 | $ | acc"
    assert findings(load("lr_trace", input="c"), trace)[-1]["step"] == 2
    exercise = load("lr_table", SUMS)
    assert assess(exercise, grader.solve(exercise).replace("r1", "r7")).verdict == "invalid"
