"""Derivations, trees and ambiguity, against brute force."""

import random
from itertools import pairwise, product
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import grader
from grader.feedback.worked import show_worked
from grader.grammars.earley import Chart
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.trees import leftmost_forms, tree_of_leftmost
from grader.kinds.grading import assess, worked_solution
from grader.limits import Budget
from grader.notation.trees import show_outline, show_tree
from tests.oracles.grammars import derived_words, grammar_text, grammars
from tests.oracles.results import codes, graded
from tests.oracles.trees import count_trees, is_step, is_tree_of

EXAMPLES = Path(__file__).parents[2] / "examples"
NAMES = ["leftmost-derivation", "arbre-de-derivation", "expression-ast", "dangling-else", "mots-du-langage"]
EXPRESSIONS = "E -> E + T | E - T | T\nT -> T * F | F\nF -> ( E ) | i"
NESTED = "S -> a T b | c\nT -> c S S | S"


def load(kind, grammar, **more):
    return grader.load_exercise({"kind": kind, "grammar": grammar, **more})


def causes(result):
    return [finding.cause for finding in result.findings if finding.cause]


def over(rules):
    lefts = {left for left, _ in rules}
    return {"terminals": sorted({s for _, right in rules for s in right} - lefts)}


def some_word(rules, data):
    words = sorted(derived_words(rules, 4))
    assume(words)
    return data.draw(st.sampled_from(words)) + ("$",) * (rules[0][0] == "Z")


@settings(max_examples=60)
@given(grammars(["a", "b"]))
def test_the_parser_counts_trees_as_brute_force_does(rules):
    grammar = Grammar(tuple(Rule(*rule) for rule in rules), rules[0][0])
    for word in (w + ("$",) * (rules[0][0] == "Z") for n in range(4) for w in product("ab", repeat=n)):
        trees = Chart(grammar, word, Budget()).trees()
        assert len(set(trees)) == count_trees(rules, word)
        for tree in trees:
            assert is_tree_of(rules, show_tree(tree), word)
            assert tree_of_leftmost(grammar, tree.rules()) == tree
            assert all(is_step(rules, *pair, "leftmost") for pair in pairwise(leftmost_forms(tree)))


@settings(max_examples=60)
@given(grammars(), st.sampled_from(["leftmost", "rightmost", "any"]), st.data())
def test_a_derivation_is_right_exactly_when_each_step_is(rules, order, data):
    word = some_word(rules, data)
    task = load("derivation", grammar_text(rules), input=list(word), order=order, **over(rules))
    for taken in ("leftmost", "rightmost"):
        model = task.model_copy(update={"order": taken}).solve().replace("⇒", "=>")
        forms = [tuple(s for s in form.split() if s != "ε") for form in model.split("=>")]
        for dropped in (None, data.draw(st.integers(0, len(forms) - 1))):
            kept = [form for index, form in enumerate(forms) if index != dropped]
            wrong = [n for n, pair in enumerate(pairwise(kept), 1) if not is_step(rules, *pair, order)]
            starts = kept[0] == (rules[0][0],)
            result = graded(task, " ⇒ ".join(" ".join(form) or "ε" for form in kept))
            assert (result.verdict == "correct") == (starts and kept[-1] == word and not wrong)
            if starts and wrong:
                assert result.findings[0].step == wrong[0]


@settings(max_examples=60)
@given(grammars(), st.data())
def test_trees_are_read_back_whatever_the_terminals(rules, data):
    task = load("parse_tree", grammar_text(rules), input=list(some_word(rules, data)), **over(rules))
    for tree in task.trees:
        for answer in (show_tree(tree), show_outline(tree)):
            result = graded(task, answer)
            assert (result.verdict, result.read_as) == ("correct", show_tree(tree))


@settings(max_examples=30)
@given(grammars(["a", "b"]))
def test_ambiguous_words_and_their_proofs(rules):
    marker = ("$",) * (rules[0][0] == "Z")
    counts = {w: count_trees(rules, w + marker) for n in range(4) for w in product("ab", repeat=n)}
    assume(2 in counts.values())
    task = load("ambiguity", grammar_text(rules), terminals=["a", "b", *marker])
    for word, count in counts.items():
        if set(word) <= set(task.public()["alphabet"]):
            result = graded(task, "".join(word) or "ε")
            assert (result.verdict == "correct") == (count == 2)
            for finding in (finding for finding in result.findings if finding.proof):
                trees = set(finding.proof["trees"])
                assert len(trees) == (2 if finding.code == "ambiguous" else 1)
                assert all(is_tree_of(rules, tree, tuple(finding.word)) for tree in trees)


@pytest.mark.parametrize(
    ("answer", "steps", "cause", "score"),
    [
        (
            "S => aTb => acSSb => acSaTbb => acSaSbb => acSacbb => accacbb",
            [3],
            "rightmost_for_leftmost",
            0.45,
        ),
        ("S => aTb => acSSb => accSb => accaTbb => accacbb", [5], "several_rewritings", 0.667),
        ("S => accacbb", [1], "several_rewritings", 0),
        ("S => aTb => aSb => acb", [2], None, 0.167),
        ("S => aTb => aSb => abb", [2, 3], None, 0.167),
        ("S => aTb => acSSb", [3], None, 0.333),
        ("accacbb", [1], None, 0),
    ],
)
def test_wrong_derivations(answer, steps, cause, score):
    result = graded(load("derivation", NESTED, input="accacbb"), answer)
    assert [finding.step for finding in result.findings if finding.step] == steps
    assert (causes(result), result.score) == ([cause] * bool(cause), score)


def test_going_round_a_cycle_earns_nothing():
    assert graded(load("derivation", "S -> S | a S | b", input="aab"), " => ".join("S" * 30)).score == 0


@pytest.mark.parametrize(
    ("grammar", "word", "answer", "cause"),
    [
        (EXPRESSIONS, "i+i", "[E [E i] + [T i]]", "skipped_unit_rule"),
        (EXPRESSIONS, "i+i", "[+ i i]", "ast_for_parse_tree"),
        ("S -> a S b | ε", "ab", "[S a b]", "skipped_empty_node"),
        ("S -> a S b | ε", "ab", "[S a S b]", None),
        (EXPRESSIONS, "i+i", "[E [T [F i]]]", None),
        (EXPRESSIONS, "i", "[T [F i]]", None),
    ],
)
def test_wrong_parse_trees(grammar, word, answer, cause):
    result = graded(load("parse_tree", grammar, input=word), answer)
    assert (result.verdict, causes(result)) == ("incorrect", [cause] * bool(cause))


@pytest.mark.parametrize(
    ("word", "tree", "answer", "cause"),
    [
        ("i-i+i", "[+ [- i i] i]", "[- i [+ i i]]", "wrong_associativity"),
        ("i+i*i", "[+ i [* i i]]", "[* [+ i i] i]", "wrong_precedence"),
        ("i+i*i", "[+ i [* i i]]", "[+ [* i i] i]", "operands_swapped"),
        ("i*(i+i)", "[* i [+ i i]]", "[* i [() [+ i i]]]", "parentheses_kept"),
        ("i*(i+i)", "[* i [+ i i]]", "[* i ( [+ i i] )]", "parentheses_kept"),
        ("i+i", "[+ i i]", "[E [E [T [F i]]] + [T [F i]]]", "parse_tree_for_ast"),
        ("i+i", "[+ i i]", "[- i i]", None),
    ],
)
def test_wrong_abstract_trees(word, tree, answer, cause):
    result = graded(load("ast", EXPRESSIONS, input=word, reference={"tree": tree}), answer)
    assert (result.verdict, causes(result)) == ("incorrect", [cause] * bool(cause))


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ("sub(nb, nb)", "correct"),
        ("(Sub (nb 7) (nb 2))", "correct"),
        ("AST\nSub\n├── nb 7\n└── nb(2)", "correct"),
        ("Sub\n- 7\n- 2", "correct"),
        ("[Sub 2 7]", "incorrect"),
        ("[Sub nb 7]", "incorrect"),
    ],
)
def test_the_labels_of_an_abstract_tree(answer, verdict):
    more = {"input": "7-2", "tokens": {"nb": "[0-9]+"}, "reference": {"tree": "[Sub 7 2]"}}
    task = load("ast", "E -> E - nb | nb", **more)
    assert graded(task, answer).verdict == verdict
    assert [warning.key for warning in task.warnings()] == ["trees.unheard_labels"]


LEFT, RIGHT = "[E [E [E i] + [E i]] + [E i]]", "[E [E i] + [E [E i] + [E i]]]"


@pytest.mark.parametrize(
    ("answer", "score", "code"),
    [
        (f"i+i+i\n{LEFT}\n{RIGHT}", 1, None),
        (f"Mot ambigu : i + i + i\nArbre 1 : {LEFT}\nArbre 2 :\n{RIGHT}", 1, None),
        (f"{LEFT} and {RIGHT}", 1, None),
        (f"word: i+i+i\ntrees:\n- {LEFT}\n- {RIGHT}", 1, None),
        ({"word": "i+i+i", "trees": [LEFT, RIGHT]}, 1, None),
        (f"i+i+i\n{LEFT}\n{LEFT}", 0.65, "missing_tree"),
        (f"i+i+i\n{LEFT}\n[E i + i + i]", 0.65, "wrong_node"),
        (f"i+i+i+i\n{LEFT}\n{RIGHT}", 0.4, "wrong_leaves"),
        ("i+i+i", 0.4, "missing_tree"),
        ("i+i\n[E [E i] + [E i]]", 0, "not_ambiguous"),
    ],
)
def test_two_trees(answer, score, code):
    result = graded(load("ambiguity", "E -> E + E | i", ask=["word", "trees"]), answer)
    assert result.score == score
    assert code in codes(result) if code else not result.findings


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ("w = aa", "correct"),
        ('The word "aba" has two readings.', "correct"),
        ("Le mot aba est ambigu", "correct"),
        ("Exercice 3\na^2\nThe middle letter reads either one.", "correct"),
        ({"word": ["a", "a"]}, "correct"),
        ("ab", "incorrect"),
        ("ε", "incorrect"),
        ("ab\naa", "invalid"),
        ("Le mot aba est ambigu,\ncar il se lit de deux façons.", "correct"),
        ("An ambiguous word is aa.", "correct"),
    ],
)
def test_an_ambiguous_word_of_a_regex(answer, verdict):
    task = grader.load_exercise({"kind": "ambiguity", "regex": "(a|b)*a(a|b)*"})
    assert graded(task, answer).verdict == verdict


def test_the_search_finds_an_ambiguity_behind_many_short_words():
    grammar = (
        "P -> S P | S\nS -> id = E ; | { P } | while ( E ) S | if ( E ) S | if ( E ) S else S | skip ;\n"
        "E -> E + T | E - T | T\nT -> T * F | F\nF -> ( E ) | id | nb | - F"
    )
    assert "else" in grader.solve(load("ambiguity", grammar))


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"kind": "derivation", "grammar": NESTED, "input": "abc"}, "input", "begins with `a b`"),
        ({"kind": "parse_tree", "grammar": NESTED, "input": "ac"}, "input", "not in the language"),
        (
            {"kind": "ast", "grammar": NESTED, "input": "c", "reference": {"tree": "[c"}},
            "reference.tree",
            "closed",
        ),
        ({"kind": "ambiguity", "grammar": "S -> a S b | ε"}, "grammar", "LL(1)"),
        ({"kind": "ambiguity", "grammar": "S -> a | a b"}, "grammar", "reference.word"),
        (
            {"kind": "ambiguity", "grammar": "S -> S S | a", "reference": {"word": "aa"}},
            "reference.word",
            "only one",
        ),
        ({"kind": "ambiguity", "regex": "a*b"}, "regex", "not ambiguous"),
        ({"kind": "ambiguity", "regex": "a*a*", "ask": "trees"}, "ask", "grammar only"),
        ({"kind": "ambiguity"}, "grammar", "either"),
    ],
)
def test_refusals(fields, field, words):
    with pytest.raises(grader.ExerciseError) as refusal:
        grader.load_exercise(fields)
    assert refusal.value.field == field
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "answer", "secret"),
    [
        ("leftmost-derivation", "E => E + T", "`E -> T`"),
        ("arbre-de-derivation", "[S x]", "[L "),
        ("expression-ast", "[* 8 2]", "`-`"),
        ("dangling-else", "x", "else"),
        ("dangling-else", "if c then if c then x else x", "[S "),
    ],
)
def test_a_hint_gives_no_right_value(name, answer, secret):
    report = assess(grader.load_exercise(EXAMPLES / f"{name}.yaml"), answer)
    assert secret in report.render("full", "en").model_dump_json()
    assert secret not in report.render("hint", "en").model_dump_json(exclude={"read_as"})


def test_a_deep_tree():
    task = load("parse_tree", "S -> a S | ε", input="a" * 10_000)
    assert {task.tree} == {tree_of_leftmost(task.cfg, task.tree.rules())}
    assert repr(task.tree).count("'a'") == show_outline(task.tree).count("a") == 10_000
    assert graded(task, grader.solve(task).replace("ε", "a")).verdict == "incorrect"


@pytest.mark.parametrize("name", NAMES)
def test_worked_solutions_and_damaged_answers(name):
    task = grader.load_exercise(EXAMPLES / f"{name}.yaml")
    steps = worked_solution(task)
    assert len(steps) > 2
    assert show_worked(steps, "en") != show_worked(steps, "fr")
    models = [grader.solve(task), *(step.shows for step in steps if step.shows)]
    signs = [*"[](){},;:'\"|\n\t -.^$\\ε⇒→├1", "=>", "\\Tree", "^{2}", "in:", "  (2)", "S", "E"]
    chance = random.Random(name)
    for _ in range(250):
        text = chance.choice(models)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(["", *signs]) + text[at + chance.choice([0, 0, 1, 3, 99]) :]
        result = graded(task, text)
        if result.verdict == "invalid" and not text.lstrip().startswith("{"):
            assert result.findings[0].line, text
