"""Closures, subsets, minimization and Thompson's construction, against plain simulation."""

from dataclasses import replace
from itertools import combinations, permutations
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import grader
from grader.automata.letter_graph import LetterGraph, isomorphic
from grader.feedback.worked import show_worked
from grader.kinds.grading import assess, worked_solution
from grader.limits import Budget
from tests.oracles.automata import Machine, differences, machines
from tests.oracles.regexes import regexes, text
from tests.oracles.results import codes, graded

AB = ("a", "b")
quick = settings(max_examples=60)


def load(kind, automaton, **options):
    table = automaton if isinstance(automaton, str) else automaton.table()
    exercise = grader.load_exercise({"kind": kind, "automaton": table, **options})
    for locale in ("en", "fr"):
        assert show_worked(worked_solution(exercise), locale)
    return exercise


def shown(states):
    return "{" + ",".join(f"q{state}" for state in sorted(states)) + "}"


def numbers(names):
    return [int(name[1:]) for name in names]


def replay_path(machine, proof):
    states = numbers(proof["states"])
    assert set(zip(states[:-1], proof["labels"], states[1:], strict=True)) <= machine.edges
    return states


def causes(result):
    return [finding.cause for finding in result.findings if finding.cause]


def assert_hint_keeps_secrets(exercise, answer):
    for finding in assess(exercise, answer).render("hint", "en").findings:
        assert finding.expected is None
        assert finding.proof is None
        assert finding.symbol is None or finding.code == "extra_symbol"


@quick
@given(machines(AB, deterministic=False), st.data())
def test_closures(machine, data):
    exercise = load("epsilon_closure", machine)
    states = range(machine.size)
    flips = data.draw(st.sets(st.tuples(st.sampled_from(states), st.sampled_from(states)), max_size=2))
    answer = "\n".join(
        f"closure(q{p}) = {shown(machine.closure({p}) ^ {q for of, q in flips if of == p})}" for p in states
    )
    result = graded(exercise, answer)
    assert (result.verdict == "correct") == (not flips)
    mistakes = [finding for finding in result.findings if finding.symbol]
    assert {tuple(numbers([finding.at[1], finding.symbol])) for finding in mistakes} == flips
    for finding in mistakes:
        if finding.code == "missing_symbol":
            path = replay_path(machine, finding.proof)
            assert [path[0], path[-1]] == numbers([finding.at[1], finding.symbol])
            assert set(finding.proof["labels"]) <= {"ε"}
    assert_hint_keeps_secrets(exercise, answer)


def subset_table(machine, start=None, step=None, accepts=None):
    step = step or machine.step
    sets = [start or machine.closure({0})]
    lines = []
    for states in sets:
        targets = [frozenset(step(states, symbol)) for symbol in machine.alphabet]
        sets += [target for target in dict.fromkeys(targets) if target and target not in sets]
        marks = "->" * (states == sets[0]) + "*" * bool((accepts or machine.accepting.intersection)(states))
        lines.append(" ".join([marks + shown(states), *map(shown, targets)]))
    return ["state " + " ".join(machine.alphabet), *lines], sets


@quick
@given(machines(AB, deterministic=False), st.randoms(use_true_random=True))
def test_a_slip_in_the_subsets_is_one_mistake(machine, random):
    exercise = load("determinize", machine)
    (header, *rows), sets = subset_table(machine)
    random.shuffle(rows)
    assert graded(exercise, "\n".join([header, *rows])).verdict == "correct"
    slip, flipped = (random.choice(sets), random.choice(AB)), {random.randrange(machine.size)}

    def step(states, symbol):
        return machine.step(states, symbol) ^ (flipped if (states, symbol) == slip else set())

    header, *rows = subset_table(machine, step=step)[0]
    answer = "\n".join([header, *rows])
    result = graded(exercise, answer)
    mistakes = [
        f for f in result.findings if not f.carried and f.code not in ("misconception", "wrong_construction")
    ]
    assert [(finding.code, finding.at) for finding in mistakes] == [("wrong_cell", [shown(slip[0]), slip[1]])]
    if proof := mistakes[0].proof:
        path = replay_path(machine, proof)
        assert (path[0] in slip[0], {path[-1]}, proof["labels"][0]) == (True, flipped, slip[1])
    again = graded(exercise, "\n".join([header, *reversed(rows)]))
    assert (again.score, again.fingerprint) == (result.score, result.fingerprint)
    assert_hint_keeps_secrets(exercise, answer)


def machine_of(edges, accepting):
    edges = frozenset((int(p), symbol, int(q)) for p, symbol, q in edges.split())
    return Machine(AB, 1 + max(max(p, q) for p, _, q in edges), frozenset(accepting), edges)


CHAIN = machine_of("0ε1 1ε2 0a0 1b3 2a4 3ε1 4b5 5a3 3b4", {4})


@pytest.mark.parametrize(
    ("cause", "close"),
    [
        ("no_epsilon_closure", lambda q: {q}),
        ("closure_one_hop", lambda q: {q} | CHAIN.targets({q}, "ε")),
        ("closure_without_itself", lambda q: CHAIN.closure({q}) - {q}),
        ("closure_is_epsilon_column", lambda q: CHAIN.targets({q}, "ε")),
        ("closure_backwards", lambda q: {p for p in range(6) if q in CHAIN.closure({p})}),
        ("closure_reads_symbols", CHAIN.reachable),
    ],
)
def test_closure_misconceptions(cause, close):
    result = graded(load("epsilon_closure", CHAIN), "\n".join(f"q{q}: {shown(close(q))}" for q in range(6)))
    assert causes(result) == [cause]
    assert result.score <= (0.1 if cause in ("no_epsilon_closure", "closure_is_epsilon_column") else 0.7)


def one_hop(states):
    return frozenset(states) | CHAIN.targets(states, "ε")


ALONE = frozenset({0})


@pytest.mark.parametrize(
    ("cause", "method"),
    [
        ("no_epsilon_closure", {"start": ALONE, "step": CHAIN.targets}),
        ("closure_one_hop", {"start": one_hop({0}), "step": lambda s, x: one_hop(CHAIN.targets(s, x))}),
        ("start_not_closed", {"start": ALONE, "step": lambda s, x: CHAIN.step(CHAIN.closure(s), x)}),
        ("start_ignores_epsilon", {"start": ALONE}),
        ("closure_only_at_start", {"step": CHAIN.targets}),
        ("closure_before_move", {"start": ALONE, "step": lambda s, x: CHAIN.targets(CHAIN.closure(s), x)}),
        ("accepting_not_marked", {"accepts": lambda s: False}),
        ("accepting_needs_all", {"accepts": lambda s: s <= CHAIN.accepting}),
    ],
)
def test_subset_misconceptions(cause, method):
    assert causes(graded(load("determinize", CHAIN), "\n".join(subset_table(CHAIN, **method)[0]))) == [cause]


def test_rows_that_follow_from_a_slip_cost_nothing_more():
    exercise = load("determinize", CHAIN)
    start = CHAIN.closure({0})
    lines, sets = subset_table(
        CHAIN, step=lambda s, x: CHAIN.step(s, x) | ({5} if (s, x) == (start, "a") else set())
    )
    result = graded(exercise, "\n".join(lines))
    cells = sum(bool(CHAIN.step(states, symbol)) for states in sets for symbol in AB)
    assert any(finding.carried for finding in result.findings)
    assert result.score == round(1 - 1 / cells, 3)


def test_a_set_with_no_row_is_a_mistake_and_trivial_tables_earn_little():
    exercise = load("determinize", CHAIN)
    lines, sets = subset_table(CHAIN)
    result = graded(exercise, "\n".join(lines[:-1]))
    assert [(finding.code, finding.at) for finding in result.findings] == [
        ("missing_state", [shown(sets[-1])])
    ]
    every = shown(range(6))
    for answer in (
        CHAIN.table(),
        "state a b\n->q0 - -",
        f"state a b\n->q0 {every} {every}\n*{every} {every} {every}",
    ):
        assert graded(exercise, answer).score <= 0.1, answer


def equivalent(machine, p, q):
    return differences(machine, machine, (p, q)) == (None, None)


@quick
@given(machines(AB, deterministic=True, most=6), st.randoms(use_true_random=True))
def test_classes(machine, random):
    exercise = load("minimize", machine, ask="classes")
    states = sorted(machine.reachable() | {q for q in range(machine.size) if random.random() < 0.5})
    label = {q: min(p for p in states if equivalent(machine, p, q)) for q in states}
    if random.random() < 0.7:
        label[random.choice(states)] = random.choice([*states, -1])
    result = graded(
        exercise, " ".join(shown(q for q in states if label[q] == n) for n in sorted(set(label.values())))
    )
    is_right = all((label[p] == label[q]) == equivalent(machine, p, q) for p, q in combinations(states, 2))
    assert (result.verdict == "correct") == is_right
    for finding in result.findings:
        if finding.code == "not_minimal":
            p, q = numbers(finding.at)
            assert equivalent(machine, p, q)
            assert label[p] != label[q]
        elif finding.code == "wrongly_merged":
            assert len({label[state] for state in numbers(finding.at)}) == 1
            replay_distinction(machine, finding)


def replay_distinction(machine, finding):
    accepted, rejected = (numbers(finding.proof[run]) for run in ("accepted", "rejected"))
    assert {accepted[0], rejected[0]} == set(numbers(finding.at))
    for run in (accepted, rejected):
        assert set(zip(run, finding.word, run[1:], strict=False)) <= machine.edges
    assert (len(accepted), accepted[-1] in machine.accepting) == (len(finding.word) + 1, True)
    if len(rejected) == len(accepted):
        assert rejected[-1] not in machine.accepting
    else:
        assert not machine.targets({rejected[-1]}, finding.word[len(rejected) - 1])


@quick
@given(
    machines(AB, deterministic=True) | machines(AB, deterministic=False, most=3),
    machines(AB, deterministic=True, most=3),
)
def test_minimal_automata(machine, other):
    exercise = load("minimize", machine, dead_state="keep")
    for answer in (machine, other):
        result = graded(exercise, answer.table())
        is_minimal = (
            answer.is_deterministic() and answer.is_complete() and answer.size == machine.minimal_size()
        )
        assert (result.verdict == "correct") == (is_minimal and differences(machine, answer) == (None, None))
        assert answer is other or result.verdict == "correct" or result.score <= 0.1
        for finding in result.findings:
            if finding.code == "wrongly_merged":
                replay_distinction(machine, finding)


ABB = "state a b\n->0 1 2\n1 1 3\n2 1 0\n3 1 4\n*4 1 2\n*5 5 5\n"


@pytest.mark.parametrize(
    ("cause", "ask", "automaton", "answer"),
    [
        ("refinement_stopped_early", "classes", ABB, "{0,1,2} {3} {4}"),
        ("refinement_stopped_early", "automaton", ABB, "state a b\n->A A B\nB A C\n*C A A"),
        ("unreachable_states_kept", "automaton", ABB, "state a b\n->A B A\nB B C\nC B D\n*D B A\n*U U U"),
        ("identical_rows_only", "classes", "state a\n->0 1\n*1 2\n*2 3\n*3 2", "{0} {1,3} {2}"),
        ("refinement_on_one_symbol", "classes", "state a b\n->0 1 2\n1 3 3\n2 3 0\n*3 3 3", "{0} {1,2} {3}"),
    ],
)
def test_minimization_misconceptions(cause, ask, automaton, answer):
    assert causes(graded(load("minimize", automaton, ask=ask), answer)) == [cause]


def test_each_part_counts_for_half_and_trivial_classes_earn_nothing():
    exercise = load("minimize", ABB, ask=["classes", "automaton"])
    result = graded(exercise, "{0,2} {1} {3} {4}")
    assert (result.score, codes(result)) == (0.5, {"missing_part"})
    for answer in ("{0} {1} {2} {3} {4}", "{0,1,2,3} {4}", "{0,1,2,3,4,5}", ABB):
        assert graded(exercise, answer).score == 0


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"kind": "minimize", "automaton": CHAIN.table(), "ask": "classes"}, "automaton"),
        ({"kind": "minimize", "automaton": ABB, "ask": []}, "ask"),
        ({"kind": "epsilon_closure", "automaton": ABB, "sets": [[1, 9]]}, "sets"),
        ({"kind": "determinize"}, "automaton"),
        ({"kind": "thompson", "regex": "~a"}, "regex"),
        ({"kind": "thompson", "regex": "a", "automaton": ABB}, "automaton"),
    ],
)
def test_bad_exercises(fields, field):
    with pytest.raises(grader.ExerciseError) as refusal:
        grader.load_exercise(fields)
    assert refusal.value.field == field


def constructed(tree, random):
    """Another course's construction: parts share their ends, and ε-moves are added at random."""
    edges, states = set(), [0, 1]

    def fresh():
        states.append(len(states))
        return states[-1]

    def build(tree, p, q):
        if tree[0] in ("symbol", "ε", "Σ", "class") or random.random() < 0.3:
            edges.add((p, "ε", p := fresh()))
        match tree:
            case ("symbol" | "class", symbols):
                edges.update((p, symbol, q) for symbol in symbols)
            case ("Σ" | "ε" as sign,):
                edges.update((p, symbol, q) for symbol in (AB if sign == "Σ" else "ε"))
            case ("|" | "." as operator, left, right):
                middle = fresh() if operator == "." else None
                build(left, p, middle or q)
                build(right, middle or p, q)
            case (operator, body):
                enter, leave = fresh(), fresh()
                build(body, enter, leave)
                links = [
                    (p, enter),
                    (leave, q),
                    *[(p, q)] * (operator != "+"),
                    *[(leave, enter)] * (operator != "?"),
                ]
                edges.update((source, "ε", target) for source, target in links)

    build(tree, 0, 1)
    return Machine(AB, len(states), frozenset({1}), frozenset(edges))


@quick
@given(regexes(AB).filter(lambda tree: "count" not in str(tree)), st.randoms(use_true_random=True))
def test_any_construction_is_right(tree, random):
    exercise = grader.load_exercise({"kind": "thompson", "regex": text(tree), "alphabet": AB})
    assert show_worked(worked_solution(exercise), "fr")
    machine = constructed(tree, random)
    assert graded(exercise, machine.table(random)).verdict == "correct"
    other = replace(machine, edges=machine.edges | {(1, "ε", 0)})
    if differences(machine, other) != (None, None):
        assert "extra_word" in codes(graded(exercise, other.table()))


@pytest.mark.parametrize(
    ("regex", "edges", "accepting", "expected"),
    [
        ("a+b", "0a1 1ε2 2a2 2b3", {3}, set()),
        ("(a*b*)*", "0a0 0b0", {0}, set()),
        ("a*a*", "0a1 1a1", {0, 1}, {"wrong_construction"}),
        ("ab|ab", "0a1 0a2 1ε3 2ε3 3b4 3b5", {4, 5}, {"wrong_construction"}),
        ("a*b", "0a1 1ε0 1b2", {2}, {"star_without_skip"}),
        ("a*b", "0a1 0ε1 1b2", {2}, {"star_without_loop"}),
        ("a+b", "0a0 0b1", {1}, {"plus_with_skip"}),
        ("a?b", "0a0 0b1", {1}, {"option_with_loop"}),
    ],
)
def test_thompson(regex, edges, accepting, expected):
    exercise = grader.load_exercise({"kind": "thompson", "regex": regex, "alphabet": AB})
    result = graded(exercise, machine_of(edges, accepting).table())
    assert {*causes(result), *codes(result) & {"wrong_construction"}} == expected
    assert (result.verdict == "correct") == (not expected)


def test_isomorphism_against_every_permutation():
    random = Random(7)
    outcomes = set()
    for _ in range(150):  # unions of cycles, which colours alone cannot tell apart
        left, right = ([frozenset({to}) for to in random.sample(range(5), 5)] for _ in range(2))
        same = any(
            all({image[to] for to in left[node]} == right[image[node]] for node in range(5))
            for image in permutations(range(5))
        )
        assert isomorphic(LetterGraph([0] * 5, left), LetterGraph([0] * 5, right), Budget()) == same
        outcomes.add(same)
    assert outcomes == {True, False}
