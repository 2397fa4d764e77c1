from itertools import pairwise
from random import Random

import pytest

import grader
from grader.kinds.grading import assess, worked_solution
from grader.messages import LOCALES
from grader.notation.grammar import read_grammar
from tests.oracles.results import codes, counterexamples, graded

SUMS = "E -> E + T | T; T -> ( E ) | id"
TERMS = "; T -> ( E ) | id"
RIGHT = "E -> T R; R -> + T R | ε" + TERMS
NESTED = "S -> a S b | ε"


def lines(text):
    return text.replace("; ", "\n")


def shown(text, *require, **fields):
    return grader.load_exercise({"kind": "grammar", "grammar": lines(text), "require": require, **fields})


def secret(text, **fields):
    return grader.load_exercise({"kind": "grammar", "reference": {"grammar": lines(text)}, **fields})


def jflap(*rules):
    sides = (rule.split(">") for rule in rules)
    body = "".join(f"<production><left>{a}</left><right>{b}</right></production>" for a, b in sides)
    return f"<structure><type>grammar</type>{body}</structure>"


@pytest.mark.parametrize(
    "answer",
    [
        "E→TE’\nE’→+TE’|λ\nT→(E)|id",
        "<sum> ::= <term> <the rest>\n<the rest> ::= '+' <term> <the rest> |\n<term> ::= ( <sum> ) | id",
        "E = T R;\nR = + T R | ε;\nT = ( E ) | id;",
        "E -> T R ; R -> + T R | eps ; T -> ( E ) | id",
        "Grammaire :\nE : T R\nR : + T R | ε\nT : ( E ) | id",
        "sum\n  : term more\n  ;\nmore\n  :\n  | '+' term more\n  ;\nterm\n  : '(' sum ')'\n  | id\n  ;",
        jflap("E>TR", "R>+TR", "R>", "T>(E)", "T>id"),
    ],
)
def test_a_right_answer_is_proved_however_it_is_written(answer):
    result = graded(shown(SUMS, "ll1"), answer)
    assert (result.verdict, result.exact) == ("correct", True)


def test_a_semicolon_that_is_a_terminal_stays():
    exercise = secret("S -> a ;\nS -> S a ;")
    assert graded(exercise, "S -> a ; S | a ;").verdict == "correct"
    assert graded(exercise, "S : a ';' S | a ';' ;").verdict == "correct"


@pytest.mark.parametrize(
    ("answer", "name", "column"), [("E -> T E'", "E'", 8), ("E->TX", "X", 5), ("E -> T Rest", "Rest", 8)]
)
def test_a_nonterminal_with_no_rule_is_named(answer, name, column):
    (finding,) = graded(shown(SUMS), lines(answer + TERMS)).findings
    assert (finding.code, finding.line, finding.column) == ("unknown_symbol", 1, column)
    assert f"`{name}` has no rule" in finding.message


def test_a_jflap_capital_with_no_rule_is_no_left_recursion():
    exercise = secret(NESTED, require="no_left_recursion")
    assert graded(exercise, jflap("S>aSb", "S>", "S>aX")).verdict == "correct"
    assert codes(graded(exercise, jflap("S>aXb", "S>"))) == {"missing_word", "undefined"}
    assert "`a`, `b`" in secret(jflap("S>aSb", "S>")).warnings()[0].render()


def test_an_unproved_answer_states_its_bound():
    result = graded(secret("S -> a S b S | b S a S | ε"), "S -> S S | a S b | b S a | ε")
    (finding,) = result.findings
    assert (result.verdict, result.exact, finding.code) == ("correct", False, "compared_up_to")
    assert finding.length >= 20
    assert str(finding.length) in finding.message


def test_the_outcome_of_our_own_transformations_is_proved():
    exercise = shown("S -> S S | ( S ) | ε", "no_left_recursion")
    assert graded(exercise, grader.solve(exercise)).exact


def test_a_regular_language_is_compared_exactly():
    exercise = grader.load_exercise({"kind": "grammar", "regex": "a{0,80}", "require": "ll1"})
    assert counterexamples(graded(exercise, "S -> a S | ε")) == (None, ("a",) * 81)


def test_a_dollar_may_be_a_terminal():
    exercise = grader.load_exercise({"kind": "grammar", "regex": "$*", "require": "ll1"})
    assert graded(exercise, "S -> $ S | ε").verdict == "correct"
    assert codes(graded(exercise, "S -> $ S | A | ε\nA -> ε")) == {"not_ll1"}


@pytest.mark.parametrize(
    ("given", "answer", "cause"),
    [
        (SUMS, "E -> T R; R -> + T R" + TERMS, "epsilon_rule_forgotten"),
        (SUMS, "E -> T R; R -> + T | ε" + TERMS, "repetition_lost"),
        (SUMS, "E -> + T R; R -> T R | ε" + TERMS, "alpha_beta_swapped"),
        (SUMS, "E -> T R; R -> R + T | ε" + TERMS, "tail_left_recursive"),
        (SUMS, "T -> ( E ) | id; E -> T R; R -> + T R | ε", "wrong_start"),
        ("S -> S a | b | c", "S -> b | c R; R -> a R | ε", "tail_on_one_alternative"),
        ("S -> A a | b; A -> A c | S d", "S -> A a | b; A -> S d R; R -> c R | ε", "only_immediate_removed"),
        ("S -> a | a b S", "S -> a R; R -> b S", "empty_remainder_forgotten"),
        (NESTED, "S -> a S b | a b", "only_empty_word_wrong"),
        (NESTED, "S -> a S b | a a b b", None),
    ],
)
def test_a_faulty_method_is_named_only_if_it_gives_the_answer(given, answer, cause):
    result = graded(shown(given, "no_left_recursion", "left_factored"), lines(answer))
    assert [finding.cause for finding in result.findings if finding.cause] == [cause] * bool(cause)


def test_proofs_are_derivations_in_the_students_grammar():
    random, exercise, replayed = Random(1), secret("S -> a S | b", require="no_left_recursion"), set()
    for _ in range(80):
        sides = [[" ".join(random.choices("abSAB", k=random.randint(0, 3))) for _ in range(2)] for _ in "SAB"]
        text = "\n".join(f"{name} -> {side}" for name, own in zip("SAB", sides, strict=True) for side in own)
        rules = read_grammar(text, ["a", "b"]).grammar.rules
        for finding in graded(exercise, text).findings:
            if finding.code not in ("extra_word", "left_recursive"):
                continue
            replayed.add(finding.code)
            forms = finding.proof["forms"]
            for old, new in pairwise(forms):
                assert new in [
                    [*old[:i], *r, *old[i + 1 :]] for i, x in enumerate(old) for a, r in rules if a == x
                ]
            if finding.code == "extra_word":
                assert (forms[0], forms[-1]) == (["S"], finding.word)
            else:
                assert len(forms) > 1
                assert forms[0] == forms[-1][:1] == finding.at
    assert len(replayed) == 2


@pytest.mark.parametrize(
    ("answer", "least", "most"),
    [
        (SUMS, 0, 0),
        ("A -> B | A + B; B -> id | ( A )", 0, 0),
        ("Z -> E; " + SUMS, 0, 0.1),
        ("E -> id E | + E | ( E | ) E | ε", 0, 0),
        ("E -> id R | ( id ); R -> + id | ε", 0, 0),
        ("E -> T + E | T" + TERMS, 0.5, 0.5),
        ("E -> T R; R -> + T | ε" + TERMS, 0.3, 0.8),
    ],
)
def test_scores(answer, least, most):
    assert least <= graded(shown(SUMS, "ll1"), lines(answer)).score <= most


def test_equal_languages_share_their_fingerprint_and_score():
    answers = [
        "S -> a S | S b | ε",
        "S -> a S b | a S | S b | ε",
        "S -> A B; A -> A a | ε; B -> b B | ε",
        "S -> a S | ε",
    ]
    *same, other = (graded(secret(NESTED), lines(answer)) for answer in answers)
    assert len({(result.fingerprint, result.score) for result in same}) == 1
    assert other.fingerprint != same[0].fingerprint


def test_a_secret_grammar_stays_secret():
    exercise = secret("Hidden -> a Hidden b | ε", require="ll1", start="Hidden")
    assert "Hidden" not in str(exercise.public())
    assert "Hidden" not in assess(exercise, "S -> S a | b").render("hint", "en").model_dump_json()


def test_an_exercise_that_we_cannot_solve_needs_a_right_model_answer():
    given = "S -> ( S ) S | S ( S ) | ε"
    with pytest.raises(grader.ExerciseError, match=r"require.*reference\.grammar"):
        shown(given, "ll1")
    with pytest.raises(grader.ExerciseError, match=r"reference\.grammar.*does not derive"):
        shown(given, "ll1", reference={"grammar": "S -> ( S ) | ε"})
    assert grader.solve(shown(given, "ll1", reference={"grammar": "S → (S)S | ε"})) == "S -> ( S ) S | ε\n"


def test_the_option_start_holds_for_an_answer_in_the_same_order():
    exercise = shown("T -> ( E ) | id; E -> E + T | T", "ll1", start="E")
    for answer in (RIGHT, "T -> ( E ) | id; E -> T R; R -> + T R | ε"):
        assert graded(exercise, lines(answer)).verdict == "correct"


def test_an_author_is_told_when_there_is_nothing_to_do():
    assert "already meets" in shown(RIGHT, "ll1").warnings()[0].render()
    assert not shown(SUMS, "ll1").warnings()


@pytest.mark.parametrize(
    ("given", "require", "method"),
    [
        ("S -> A S a | b; A -> c | ε", "no_left_recursion", "epsilon_rules"),
        ("S -> A | a; A -> S | S b | B; B -> B | c", "no_left_recursion", "immediate"),
        ("E -> E + E | ( E ) | i", "ll1", "operands"),
        ("S -> A | a b | ( S ); A -> a c", "ll1", "substitute"),
        ("S -> A a | ( S ); A -> a | ε", "ll1", "factor"),
        ("S -> A a b; A -> a A | b A | ε", "ll1", "right_linear"),
    ],
)
def test_the_worked_solution_names_its_methods(given, require, method):
    steps = worked_solution(shown(given, require))
    assert f"written_grammar.step_{method}" in [step.says.key for step in steps]
    assert all(step.says.render(locale) for step in steps for locale in LOCALES)


def test_no_text_breaks_the_reader():
    random, exercise = Random(2), secret("S -> a S | b")
    pieces = [*"SSAab|;:='\n\n <>(ε", "->", " -> ", "S -> ", "S : ", "';'", "\nA\n", "Titre :"]
    verdicts = {
        graded(exercise, "".join(random.choices(pieces, k=random.randint(1, 8)))).verdict for _ in range(1500)
    }
    assert verdicts >= {"invalid", "incorrect"}
