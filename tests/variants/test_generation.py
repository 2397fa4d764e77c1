import json
import os
import subprocess
import sys

import pytest

import grader
from grader.automata.elimination import eliminate_states
from grader.limits import Budget
from grader.notation.automaton import read_automaton
from grader.variants.recipes import RECIPES
from tests.variants.measures import measures

TRAPS = {
    "determinize": ["epsilon_chain", "empty_set"],
    "epsilon_closure": ["epsilon_cycle"],
    "minimize": ["unreachable_state"],
    "arden": ["cycle"],
    "regex": ["several_accepting"],
    "first_follow": ["nullable_prefix"],
    "ll1_check": ["first_first_conflict"],
    "ll1_trace": ["epsilon_step"],
    "lr_table": ["left_recursion"],
}
OPTIONS_FOR = {"lalr1_not_slr1": {"method": "lalr1"}, "lr1_not_lalr1": {"method": "lr1"}}


def check(variant, bounds, traps):
    exercise = grader.load_exercise(variant)
    solution = grader.solve(exercise)
    assert grader.grade(exercise, solution).verdict == "correct"
    found = measures(variant, solution)
    if "regex_letters" in bounds:
        regex = eliminate_states(read_automaton(variant["automaton"], None).nfa, Budget())
        found["regex_letters"] = sum(bin(node).count("1") for node in regex if node > 0)
    assert [name for name, (least, most) in bounds.items() if not least <= found[name] <= most] == [], variant
    assert [trap for trap in traps if not found[trap]] == [], variant
    if "grammar" in variant:
        assert (found["is_reduced"], found["is_recursive"], found["longest_rule"] <= 4) == (True, True, True)
    else:
        assert found["unreachable_state"] == ("unreachable_state" in traps)
        assert variant["kind"] == "minimize" or not found["dead_state"]
        assert variant["kind"] != "determinize" or not found["is_deterministic"]


@pytest.mark.parametrize("kind", RECIPES)
def test_two_hundred_variants(kind):
    traps = TRAPS.get(kind, [])
    exercise = grader.load_exercise({"kind": kind, "generate": {"traps": traps}})
    variants = [exercise.variant(f"student {n}") for n in range(200)]
    for variant in variants:
        check(variant, RECIPES[kind].usual(traps), traps)
    assert len({variant.get("grammar") or variant["automaton"] for variant in variants}) >= 190


def first_kinds():
    """Each trap with one kind that has it."""
    kinds = [kind for kind in RECIPES if kind != "lr_items"]
    by_trap = {(trap, RECIPES[kind].family): kind for kind in kinds[::-1] for trap in RECIPES[kind].traps}
    return [(kind, trap) for (trap, _), kind in by_trap.items()]


@pytest.mark.parametrize(("kind", "trap"), first_kinds())
def test_every_trap_can_be_set(kind, trap):
    options = {"classes": ["ll1", "ll2"]} if kind == "classify" else OPTIONS_FOR.get(trap, {})
    exercise = grader.load_exercise({"kind": kind, "generate": {"traps": trap}, **options})
    for seed in "abc":
        check(exercise.variant(seed), {}, [trap])


@pytest.mark.parametrize(
    ("fields", "bounds"),
    [
        ({"kind": "determinize", "alphabet": ["0", "1", "2"]}, {"subsets": (9, 10), "transitions": (8, 12)}),
        ({"kind": "minimize", "ask": ["classes", "automaton"]}, {"states": (9, 9), "merged_states": (4, 4)}),
        ({"kind": "ll1_trace"}, {"trace_length": (20, 22), "nonterminals": (3, 3)}),
        ({"kind": "lr_items", "method": "lr1"}, {"items": (20, 30)}),
        ({"kind": "lr_table", "method": "lr0"}, {"table_entries": (30, 40)}),
        ({"kind": "classify"}, {"member_of": (2, 3)}),
    ],
)
def test_the_authors_bounds_win_over_the_usual_ones(fields, bounds):
    exercise = grader.load_exercise(
        fields | {"generate": {name: list(pair) for name, pair in bounds.items()}}
    )
    for seed in "abcde":
        check(exercise.variant(seed), bounds, [])


def test_the_work_stays_even_when_only_the_input_is_bounded():
    exercise = grader.load_exercise({"kind": "determinize", "generate": {"states": 10, "epsilon_moves": 0}})
    sizes = [measures(exercise.variant(str(n)), "")["subsets"] for n in range(40)]
    assert max(sizes) <= 1.5 * min(sizes)


@pytest.mark.parametrize("bound", [5, "5", [5], [5, 5], "5-5", "5..5", "5 à 5", {"min": 5, "max": "5"}])
def test_ways_to_write_a_bound(bound):
    exercise = grader.load_exercise({"kind": "determinize", "generate": {"subsets": bound}})
    check(exercise.variant(""), {"subsets": (5, 5)}, [])


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"generate": {"states": 3, "subsets": 9}}, "generate.subsets", "`subsets: 9`"),
        ({"generate": {"epsilon_moves": 1, "traps": ["epsilon_cycle"]}}, "generate.traps", "`epsilon_cycle`"),
        ({"kind": "arden", "generate": {"states": 2}}, "generate", "Too few different"),
        ({"kind": "ll1_trace", "generate": {"conflicts": 1}}, "generate.conflicts", "from 0 to 0"),
        ({"generate": {"states": 1000}}, "generate.states", "from 2 to 10"),
        ({"generate": {"states": "6-4"}}, "generate.states", "smallest first"),
        ({"generate": {"states": [[4]]}}, "generate.states", "whole number"),
        ({"generate": {"subset": 4}}, "generate.subset", "Did you mean `subsets`"),
        ({"generate": {"traps": ["empty_sets"]}}, "generate.traps", "Did you mean `empty_set`"),
        ({"generate": {"traps": {"a": 1}}}, "generate.traps", "list"),
        ({"generate": ["states"]}, "generate", "mapping"),
        ({"generate": {}, "automaton": "state a\n->0 0"}, "automaton", "does not go with `generate`"),
        ({"generate": {}, "points": "many"}, "points", "number"),
        ({"generate": {}, "alphabet": "abcde"}, "alphabet", "from 1 to 4"),
        ({"generate": {}, "alphabett": "ab"}, "alphabett", "Did you mean `alphabet`"),
        ({"kind": "lr_table", "generate": {}, "method": "lr2"}, "method", "`slr1`"),
        ({"kind": "ll1_table", "generate": {}, "end_marker": "b"}, "end_marker", "this letter"),
        ({"kind": "first_follow", "generate": {}, "ask": []}, "ask", ""),
        ({"kind": "thompson", "generate": {}}, "generate", "`thompson`"),
    ],
)
def test_refusals_name_the_field(fields, field, words):
    with pytest.raises(grader.ExerciseError) as refusal:
        grader.load_exercise({"kind": "determinize"} | fields)
    assert refusal.value.field == field
    assert words in str(refusal.value)


def test_the_exercise_itself_stands_for_a_sample():
    fields = {"kind": "first_follow", "title": "T", "ask": ["first"], "generate": {"traps": ["follow_chain"]}}
    exercise = grader.load_exercise(fields)
    assert exercise.definition() == fields
    assert "generate" not in exercise.public()
    assert "FOLLOW" not in grader.solve(exercise)
    assert grader.grade(grader.load_exercise(fields), grader.solve(exercise)).verdict == "correct"
    assert grader.grade(exercise, "FIRST(S) = {}").verdict == "incorrect"


def test_variants_do_not_depend_on_hash_order():
    kinds = ["determinize", "minimize", "arden", "ll1_analysis", "lr_trace"]
    code = (
        "import json; from grader import load_exercise as load;"
        f"print(json.dumps([load(dict(kind=k, generate={{}})).variant('s') for k in {kinds}]))"
    )
    here = [grader.load_exercise({"kind": kind, "generate": {}}).variant("s") for kind in kinds]
    there = subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": "7"})
    assert json.loads(there) == here
