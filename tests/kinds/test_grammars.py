"""first_follow, ll1_table and ll1_trace exercises."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grader import load_exercise, solve
from tests.oracles.grammars import (
    AWKWARD,
    Analysis,
    derived_words,
    grammar_text,
    grammars,
    ll1_part,
    rule_text,
    trace_text,
)
from tests.oracles.results import graded

randoms = st.randoms(use_true_random=True)


def exercise_for(kind, rules, **options):
    return load_exercise({"kind": kind, "grammar": grammar_text(rules), **options})


def mistakes(result):
    return [found for found in result.findings if found.code != "misconception"]


def shuffled(items, random):
    return random.sample(sorted(items), len(items))


def sets_text(sets, random):
    lines = []
    for at in shuffled(sets, random):
        name = f"{at[0]}({at[1]})" if at[1:] else at[0]
        lines.append(f"{name} = {{{', '.join(shuffled(sets[at], random))}}}")
    return "\n".join(lines)


@given(grammars(), st.booleans(), randoms)
def test_sets_are_diffed_symbol_by_symbol(rules, with_epsilon, random):
    naive = Analysis(rules)
    sets = {("NULLABLE",): set(naive.nullable)}
    for name in naive.first:
        sets["FIRST", name] = naive.first[name] - (set() if with_epsilon else {"ε"})
        sets["FOLLOW", name] = set(naive.follow[name])
    sets |= {("PREDICT", rule_text(rule)): naive.predict(rule) for rule in rules}
    ask = ["nullable", "first", "follow", "predict"]
    exercise = exercise_for("first_follow", rules, ask=ask, epsilon_in_first=with_epsilon)
    right = graded(exercise, sets_text(sets, random))
    assert right.verdict == "correct", right.findings
    assert right.fingerprint == graded(exercise, solve(exercise)).fingerprint
    expected = set()
    for at in random.sample(sorted(sets), 3):
        symbol = random.choice([*naive.terminals, "$", "ε"] if at[1:] else list(naive.first))
        expected.add(("missing_symbol" if symbol in sets[at] else "extra_symbol", at, symbol))
        sets[at] ^= {symbol}
    wrong, again = (graded(exercise, sets_text(sets, random)) for _ in range(2))
    assert {(found.code, tuple(found.at or ()), found.symbol) for found in mistakes(wrong)} == expected
    assert wrong.fingerprint != right.fingerprint
    assert wrong == again


def cells_text(entries, random):
    return "".join(f"M[{row}, {column}] = {rule}\n" for (row, column), rule in shuffled(entries, random))


@given(grammars(), randoms)
def test_tables_are_diffed_cell_by_cell(rules, random):
    naive, exercise = Analysis(rules), exercise_for("ll1_table", rules)
    entries = {(cell, rule_text(rule)) for cell, held in naive.table.items() for rule in held}
    right = graded(exercise, cells_text(entries, random) or "M[S, $] = error")
    assert right.verdict == "correct", right.findings
    changes = {
        ((rule[0], random.choice([*naive.terminals, "$"])), rule_text(rule))
        for rule in random.choices(rules, k=2)
    }
    changed = entries ^ changes
    wrong, again = (graded(exercise, cells_text(changed, random) or "M[S, $] = error") for _ in range(2))
    assert {tuple(found.at or ()) for found in mistakes(wrong)} == {cell for cell, _ in changes}
    for found in mistakes(wrong):
        assert set(found.expected) == {rule for cell, rule in entries if list(cell) == found.at}
        assert set(found.got) == {rule for cell, rule in changed if list(cell) == found.at}
    assert wrong.fingerprint != right.fingerprint
    assert wrong == again


def traced(rules, random):
    """An exercise on a word of the language or on any word, and its trace."""
    naive = Analysis(rules)
    any_word = random.choices(naive.terminals, k=random.randrange(4)) if naive.terminals else ()
    word = random.choice([any_word, *sorted(derived_words(rules, 4), key=lambda w: (len(w), w))[-2:]])
    return exercise_for("ll1_trace", rules, input=" ".join(word)), naive.trace(word)


def conventions(rows):
    """Matches named, left out or blank; then each action beside its outcome."""
    actions = ["", *(row[2] for row in rows)]
    return [
        rows,
        [row for row in rows if not row[2].startswith("match")],
        [(stack, rest, "" if action.startswith("match") else action) for stack, rest, action in rows],
        [(*row[:2], action) for row, action in zip([*rows, rows[-1]], actions, strict=True)],
    ]


@given(grammars().map(ll1_part), randoms)
def test_a_trace_is_right_in_every_convention(rules, random):
    exercise, rows = traced(rules, random)
    right = graded(exercise, solve(exercise))
    for convention in conventions(rows):
        result = graded(exercise, trace_text(convention))
        assert (result.verdict, result.fingerprint) == ("correct", right.fingerprint), result.findings


@given(grammars().map(ll1_part), randoms)
def test_a_trace_is_replayed_to_its_first_wrong_row(rules, random):
    exercise, rows = traced(rules, random)
    index = random.randrange(len(rows))
    stack, rest, action = rows[index]
    other = random.choice([text for text in ("accept", "error", *map(rule_text, rules)) if text != action])
    changed = [(stack, rest, other), (f"{stack} S", rest, action)]
    changed += [(stack, f"{symbol} {rest}", action) for symbol in Analysis(rules).terminals[:1]]
    answers = [([*rows[:index], row, *rows[index + 1 :]], index + 1) for row in changed]
    if index:
        answers.append((rows[:index], index + 1))
    for answer, step in answers:
        result = graded(exercise, trace_text(answer))
        assert [(found.code, found.step) for found in mistakes(result)] == [("wrong_step", step)], answer


@given(grammars().map(ll1_part), randoms)
def test_a_wrong_or_skipped_rule_is_found_in_every_convention(rules, random):
    exercise, rows = traced(rules, random)
    for convention in conventions(rows):
        for index, (stack, rest, action) in enumerate(convention):
            if "->" in action:
                before, after = convention[:index], convention[index + 1 :]
                wrong = graded(exercise, trace_text([*before, (stack, rest, "S -> S S S S"), *after]))
                assert [found.step for found in mistakes(wrong)] == [index + 1]
                assert graded(exercise, trace_text(before + after)).verdict == "incorrect"


@pytest.mark.parametrize("kind", ["first_follow", "ll1_table", "ll1_trace"])
@pytest.mark.parametrize("sign", AWKWARD)
def test_a_terminal_is_never_punctuation(kind, sign):
    rules = [("S", ("a", sign, "S")), ("S", (sign,))]
    naive, word = Analysis(rules), ["a", sign, sign]
    cells = (f"M[S, {column}] = {rule_text(rule)}" for (_, column), (rule,) in naive.table.items())
    options, answer = {
        "first_follow": ({}, f"FIRST(S) = {{{sign}, a}}\nFOLLOW(S) = {{$}}"),
        "ll1_table": ({}, "\n".join(cells)),
        "ll1_trace": ({"input": " ".join(word)}, trace_text(naive.trace(word))),
    }[kind]
    assert graded(exercise_for(kind, rules, **options), answer).verdict == "correct"
