"""Sets for any k, and the proofs about sets and cells, each replayed."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader import ExerciseError, load_exercise, solve
from grader.feedback.worked import show_worked
from grader.kinds.grading import assess, worked_solution
from tests.oracles.grammars import Analysis, derived_words, grammar_text, grammars, rule_text
from tests.oracles.lookaheads import KAnalysis, check_derivation, parsed, run_table, table_text
from tests.oracles.results import graded

randoms = st.randoms(use_true_random=True)
EVERYTHING = ["nullable", "first", "follow", "predict"]


def exercise_for(kind, rules, **options):
    return load_exercise({"kind": kind, "grammar": grammar_text(rules), **options})


def k_sets(rules, k):
    naive = KAnalysis(rules, k)
    sets = {("NULLABLE",): {(name,) for name, words in naive.first.items() if () in words}}
    sets |= {("FIRST", name): words for name, words in naive.first.items()}
    sets["FIRST", "S S"] = naive.starts(("S", "S"))
    sets |= {("FOLLOW", name): words - {()} for name, words in naive.follow.items()}
    return sets | {("PREDICT", rule_text(r)): naive.starts(r[1], naive.follow[r[0]]) - {()} for r in rules}


def word_text(word):
    return " ".join(word) or "ε"


def sets_text(sets):
    return "\n".join(
        f"{at[0]}{f'({at[1]})' if at[1:] else ''} = {{{', '.join(map(word_text, sorted(words)))}}}"
        for at, words in sets.items()
    )


@settings(max_examples=70)
@given(grammars(), st.integers(1, 3), randoms)
def test_a_missing_word_comes_with_its_derivation(rules, k, random):
    sets = k_sets(rules, k)
    exercise = exercise_for("first_follow", rules, k=k, ask=EVERYTHING, strings=["S S"])
    assert assess(exercise, sets_text(sets)).verdict == "correct"
    removed = {at: random.choice(sorted(words)) for at, words in sets.items() if words}
    report = assess(exercise, sets_text({at: words - {removed.get(at)} for at, words in sets.items()}))
    findings = [found for found in report.render("full", "en").findings if found.code != "misconception"]
    assert {tuple(f.at): f.symbol for f in findings} == {at: " ".join(w) or "ε" for at, w in removed.items()}
    for found in findings:
        check_derivation(rules, found.at, removed[tuple(found.at)], found.proof, k)
    assert not any(found.symbol or found.proof for found in report.render("hint", "fr").findings)


@settings(max_examples=30)
@given(grammars(["a", "b"]), st.integers(2, 3))
def test_first_k_holds_the_start_of_every_word(rules, k):
    rules = [rule for rule in rules if rule[0] != "Z"]
    first = exercise_for("first_follow", rules, k=k).expected["FIRST", ("S",)]
    assert {word[:k] for word in derived_words(rules, 5)} <= first
    assert {word for word in first if len(word) < k} == derived_words(rules, k - 1)


@settings(max_examples=25)
@given(grammars(["a", "b"]), st.integers(1, 3))
def test_the_rounds_of_a_worked_solution_reach_the_sets(rules, k):
    exercise = exercise_for("first_follow", rules, k=k, ask=EVERYTHING, strings=["S S"])
    method = show_worked(worked_solution(exercise)[:-1], "en")
    assert [line for line in solve(exercise).splitlines() if f"    {line}\n" not in method] == []


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ("PREMIER_2(S) = {ε, aa, ab}\nSUIVANT₂(S) = {#, b#, bb}", "correct"),
        ("FIRST(S) = {aa ab ε}\nFOLLOW(S) = {$$ b$ bb}", "correct"),
        ("FIRST2(S) = a.a; a.b; eps\nFOLLOW2(S) = $ $; b·$; b b", "correct"),
        ("  | FIRST | FOLLOW\nS | ε, a a, a b | $, b $, b b", "correct"),
        ("FIRST(S) = {ε, a a, a b, a a b}\nFOLLOW(S) = {$, b $, b b}", "incorrect"),
        ("FIRST_3(S) = {ε}", "invalid"),
    ],
)
def test_words_as_people_write_them(answer, verdict):
    assert graded(exercise_for("first_follow", parsed("S -> a S b | ε"), k=2), answer).verdict == verdict


def test_k_is_at_most_three():
    with pytest.raises(ExerciseError, match="k"):
        exercise_for("first_follow", parsed("S -> a"), k=4)


@pytest.mark.parametrize("k", [1, 2])
def test_every_symbol_in_every_set_earns_nothing(k):
    rules = parsed("S -> A B; A -> a A | ε; B -> b | c S")
    words = [(), *((x,) for x in "abc$"), *((x, y) for x in "abc" for y in "abc$")]
    sets = {(sort, n): {w for w in words if len(w) <= k} for sort in ("FIRST", "FOLLOW") for n in "SAB"}
    assert graded(exercise_for("first_follow", rules, k=k), sets_text(sets)).score == 0


@settings(max_examples=80)
@given(grammars(["a", "b", "c"]), randoms)
def test_the_proof_for_a_cell_is_replayed(rules, random):
    naive, exercise = Analysis(rules), exercise_for("ll1_table", rules)
    table = dict(naive.table)
    for cell in random.sample(sorted(table), min(2, len(table))):
        foreign = (cell[0], (cell[1],) if cell[1] != "$" else ())
        table[cell] = random.choice([[], [foreign], [random.choice(rules)], [*table[cell], foreign]])
    table.setdefault(
        ("S", naive.terminals[0] if naive.terminals else "$"), [("S", tuple(naive.terminals[:1]))]
    )
    table = {cell: list(dict.fromkeys(held)) for cell, held in table.items()}
    for found in assess(exercise, table_text(table) or "M[S, $] = -").render("full", "en").findings:
        proof = found.proof or {}
        if proof.get("type") == "input":
            word = tuple(proof["word"])
            assert run_table(table, naive.start, word, naive.has_end)[1] == proof["outcome"]
            if len(word) < 7:
                assert (word in derived_words(rules, len(word))) == (proof["outcome"] != "accept")
        elif proof:
            assert proof["rule"] in set(found.expected) - set(found.got)
            check_derivation(rules, ["PREDICT", proof["rule"]], found.at[1:], proof)


@pytest.mark.parametrize(
    ("changed", "outcome"),
    [
        ({("S", "b"): []}, "error"),
        ({("S", "b"): [("S", ("S",))]}, "loop"),
        ({("S", "b"): [("S", ()), ("S", ("a", "S", "b"))]}, "conflict"),
        ({("S", "c"): [("S", ("c",))]}, "accept"),
    ],
)
def test_a_wrong_cell_comes_with_an_input_even_in_a_hint(changed, outcome):
    rules = parsed("S -> a S b | d c | ε")
    report = assess(exercise_for("ll1_table", rules), table_text(Analysis(rules).table | changed))
    assert report.render("hint", "en").findings[-1].proof["outcome"] == outcome


def test_a_thousand_rules_are_explained():
    rules = [rule for n in range(500) for rule in [(f"N{n}", ("go", f"N{n + 1}", "up")), (f"N{n}", ())]]
    rules.append(("N500", ("go",)))
    for k in (1, 3):
        exercise = exercise_for("first_follow", rules, k=k)
        (found,) = assess(exercise, solve(exercise).replace(", ε}", "}", 1)).render("full", "en").findings
        assert found.proof["forms"] == [["N0"], []]
