"""The bottom-up kinds beside second opinions, on grammars of every shape."""

import random

import pytest
from lark.common import ParserConf
from lark.grammar import NonTerminal, Rule, Terminal
from lark.parsers.lalr_analysis import LALR_Analyzer, Shift

import grader
from grader.kinds.grading import assess
from tests.oracles import lr
from tests.oracles.grammars import grammar_text, rule_text

METHODS = ["lr0", "slr1", "lalr1", "lr1"]
CLASSES = ["ll1", "ll2", "ll3", *METHODS]


def random_grammars(
    seed, count, terminals=("a", "b", "c", "id", ",", ".", "/", "0", "1", "(", "[", "]", "}", ";", "-")
):
    """Reduced ones only."""
    chance = random.Random(seed)
    while count:
        names = ["S", "A", "B"][: chance.randint(1, 3)]
        symbols = names + chance.sample(terminals, 3)
        sides = [
            (name, tuple(chance.choices(symbols, k=chance.randint(0, 3)))) for name in names for _ in "12"
        ]
        rules = list(dict.fromkeys(sides))
        cfg = load("first_follow", rules).cfg
        if cfg.reachable == cfg.productive == set(names) and list(cfg.rules) == rules:
            count -= 1
            yield rules, chance


def load(kind, rules, **fields):
    terminals = sorted({x for _, right in rules for x in right} - {left for left, _ in rules}) or None
    return grader.load_exercise(
        {"kind": kind, "grammar": grammar_text(rules), "terminals": terminals, **fields}
    )


def as_lines(rows, chance):
    """Under a numbering of its own."""
    names = chance.sample(range(3 * len(rows)), len(rows))
    lines = [
        f"ACTION[{names[state]}, {x}] = " + (f"s{names[int(action[1:])]}" if action[0] == "s" else action)
        for state, row in enumerate(rows)
        for x in sorted(row)
        for action in sorted(row[x])
    ]
    chance.shuffle(lines)
    return "\n".join(lines)


@pytest.mark.parametrize("method", METHODS)
def test_tables_agree_with_lr1_merged_by_core(method):
    for rules, chance in random_grammars(method, 20):
        exercise, rows = load("lr_table", rules, method=method), lr.table(rules, method)
        for answer in (as_lines(rows, chance), grader.solve(exercise)):
            assert assess(exercise, answer).verdict == "correct", (rules, answer)
        shifts = [(row, x) for row in rows for x in sorted(row) if len(row[x]) == 1 and min(row[x])[0] == "s"]
        row, x = chance.choice(shifts)
        row[x] = {chance.choice([f"s{n}" for n in range(1, len(rows)) if {f"s{n}"} != row[x]] or ["s0"])}
        report = assess(exercise, as_lines(rows, chance))
        assert [note.code for note in report.notes] == ["wrong_cell"], (rules, rows)


@pytest.mark.parametrize("method", METHODS)
def test_item_sets_agree_with_lr1_merged_by_core(method):
    for rules, chance in random_grammars(method + "items", 15):
        exercise = load("lr_items", rules, method=method)
        blocks = []
        for number, (items, _) in enumerate(lr.states(rules, method)):
            lines = {
                f"[{left} → {' '.join([*right[:dot], '•', *right[dot:]])}"
                + f", {ahead}" * (method in METHODS[2:])
                + "]"
                for left, right, dot, ahead in items
            }
            blocks.append([f"État {90 - number}", *sorted(lines)])
        chance.shuffle(blocks)
        for answer in ("\n".join(line for block in blocks for line in block), grader.solve(exercise)):
            assert assess(exercise, answer).verdict == "correct", (rules, answer)
        assert (
            assess(exercise, "\n".join(line for block in blocks[1:] for line in block)).verdict == "incorrect"
        )


def test_lalr_tables_agree_with_lark():
    compared = 0
    for rules, chance in random_grammars("lark", 120, ("a", "b", "c")):
        if load("classify", rules, classes="lalr1").objections["lalr1"]:
            continue
        theirs = [
            Rule(NonTerminal(left), [(NonTerminal if x.isupper() else Terminal)(x) for x in right])
            for left, right in rules
        ]
        analyzer = LALR_Analyzer(ParserConf(theirs, None, ["S"]))
        analyzer.compute_lalr()
        table = analyzer.parse_table
        rows = [
            {
                x.replace("$END", "$"): {f"s{what}" if verb is Shift else f"r{theirs.index(what) + 1}"}
                for x, (verb, what) in table.states[state].items()
            }
            for state in range(len(table.states))
        ]
        rows[table.end_states["S"]]["$"] = {"acc"}
        assert assess(load("lr_table", rules, method="lalr1"), as_lines(rows, chance)).verdict == "correct", (
            rules
        )
        compared += 1
    assert compared > 25


def test_classes_agree_with_their_definitions():
    for rules, _ in random_grammars("classes", 80, ("a", "b", "c")):
        truth = {f"ll{k}": lr.is_ll(rules, k) for k in (1, 2, 3)}
        for method in METHODS:
            truth[method] = all(len(cell) == 1 for row in lr.table(rules, method) for cell in row.values())
        exercise = load("classify", rules, classes=CLASSES, lr0_accept="on_end_marker")
        assert assess(exercise, truth).verdict == "correct", rules


@pytest.mark.parametrize(
    ("grammar", "members"),
    [
        ("S -> ( S ) | a", "ll1 ll2 ll3 lr0 slr1 lalr1 lr1"),
        ("S -> S a | b", "slr1 lalr1 lr1"),
        ("Z -> S $\nS -> S a | b", "lr0 slr1 lalr1 lr1"),
        ("S -> a $ | b $", "ll1 ll2 ll3 lr0 slr1 lalr1 lr1"),
        ("S -> A a A b | B b B a\nA -> ε\nB -> ε", "ll1 ll2 ll3 lalr1 lr1"),
        ("S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c", "ll3 lr1"),
        ("S -> a A a a | b A b a\nA -> b | ε", "ll2 ll3"),  # LL(2), though not strong LL(2)
        ("S -> a a a b | a a a c", "lr0 slr1 lalr1 lr1"),
        ("S -> S | a", ""),
        ("S -> S S | a | ε", ""),
        ("S -> a | B\nB -> B b\nC -> c | c C C", "ll1 ll2 ll3 lr0 slr1 lalr1 lr1"),
    ],
)
def test_grammars_that_separate_the_classes(grammar, members):
    exercise = grader.load_exercise({"kind": "classify", "grammar": grammar, "classes": CLASSES})
    assert [name for name, why in exercise.objections.items() if why is None] == members.split()


def test_traces_agree_with_a_parser_of_their_own():
    traced = 0
    for rules, chance in random_grammars("traces", 120):
        rows = lr.table(rules, "lalr1")
        terminals = sorted({x for _, right in rules for x in right} - {"S", "A", "B"})
        if not terminals or any(len(cell) > 1 for row in rows for cell in row.values()):
            continue
        word = chance.choices(terminals, k=chance.randint(0, 3))
        exercise = load("lr_trace", rules, method="lalr1", input=word)
        stack, rest, lines, action = ["0"], [*word, "$"], [], "s"
        while action[0] in "sr":
            (action,) = rows[int(stack[-1])].get(rest[0], ["error"])
            rule = rules[int(action[1:]) - 1] if action[0] == "r" else None
            lines.append((stack[:], " ".join(rest), f"reduce {rule_text(rule)}" if rule else action))
            if rule:
                del stack[len(stack) - 2 * len(rule[1]) :]
                stack += [rule[0], min(rows[int(stack[-1])][rule[0]])[1:]]
            elif action[0] == "s":
                stack += [rest.pop(0), action[1:]]
        for part in (slice(None), slice(0, None, 2), slice(1, None, 2)):
            answer = "stack\tinput\taction\n" + "".join(
                f"$ {' '.join(s[part])}\t{i}\t{a}\n" for s, i, a in lines
            )
            assert assess(exercise, answer).verdict == "correct", (rules, answer)
        assert assess(exercise, grader.solve(exercise)).verdict == "correct", (rules, word)
        traced += 1
    assert traced > 25
