"""Closures, subsets, refinement and Thompson's construction, step by step. Each may raise LimitExceeded."""

from collections.abc import Sequence
from itertools import pairwise

from grader.automata.closures import States, layers, move, source_of
from grader.automata.dfa import DFA
from grader.automata.minimize import refine
from grader.automata.nfa import EPSILON, NFA
from grader.automata.partitions import blocks, rounds, totalled
from grader.automata.regex import CONCAT, EMPTY_SET, EMPTY_WORD, OPTION, PLUS, STAR, UNION, Regex
from grader.automata.thompson import pieces
from grader.feedback.subsets import subset_rows
from grader.feedback.worked import WorkedStep
from grader.limits import Budget
from grader.messages import say
from grader.notation.partitions import show_partition
from grader.notation.regex_printer import show_regex
from grader.notation.regex_syntax import Dialect
from grader.notation.state_sets import StateNames
from grader.notation.subset_table import show_subset_table
from grader.notation.tables import show_table

_STEPS = 300_000  # more would be too long to read
_RULES = {
    EMPTY_SET: "empty_set",
    EMPTY_WORD: "empty_word",
    CONCAT: "concatenation",
    UNION: "union",
    STAR: "star",
    PLUS: "plus",
    OPTION: "option",
}


def closure_steps(nfa: NFA, asked: Sequence[States]) -> list[WorkedStep]:
    budget, names = Budget(_STEPS), StateNames(nfa)
    steps = [WorkedStep(say("closures.method"))]
    for states in asked:
        found = list(layers(nfa, states, budget))
        closed = frozenset().union(*found)
        budget.spend(200 + 20 * len(closed))
        lines = [
            f"{names.names[source_of(nfa, before, EPSILON, state)]} -ε-> {names.names[state]}"
            for before, layer in pairwise(found)
            for state in names.ordered(layer)
        ]
        key = "closures.step" if lines else "closures.step_alone"
        steps.append(
            WorkedStep(say(key, of=names.show(states), closure=names.show(closed)), "\n".join(lines))
        )
    return steps


def subset_steps(nfa: NFA) -> list[WorkedStep]:
    """The subset construction, row by row, and then its table."""
    budget, names = Budget(_STEPS), StateNames(nfa)
    rows = subset_rows(nfa, budget)
    start, has_epsilon = rows[0].states, nfa.has_epsilon_moves()
    key = "subsets.method_with_epsilon" if has_epsilon else "subsets.method"
    steps = [WorkedStep(say(key, start=names.show(start)))]
    seen = {start, frozenset()}
    for row in rows:
        lines, new = [], []
        for symbol, read in enumerate(nfa.alphabet):
            (target,) = row.targets(symbol)
            budget.spend(200 + 10 * len(target))
            moved = move(nfa, row.states, symbol, budget)
            closing = f" -ε*-> {names.show(target)}" * (moved != target)
            lines.append(f"{names.show(row.states)} -{read}-> {names.show(moved)}{closing}")
            if target not in seen:
                seen.add(target)
                new.append(names.show(target))
        key = "subsets.step_new" if new else "subsets.step"
        steps.append(
            WorkedStep(say(key, row=names.show(row.states), new=new, count=len(new)), "\n".join(lines))
        )
    key = "subsets.last_step" if nfa.accepting else "subsets.last_step_none"
    says = say(key, states=names.listed(nfa.accepting))
    return [*steps, WorkedStep(says, show_subset_table(rows, nfa.alphabet, names))]


def refinement_steps(nfa: NFA) -> list[WorkedStep]:
    """Moore's refinement, round by round. A nondeterministic automaton is replaced by its subsets."""
    budget = Budget(_STEPS)
    steps = []
    if not nfa.is_deterministic():
        nfa, legend = _numbered_subsets(nfa, budget)
        steps.append(WorkedStep(say("classes.numbered"), legend))
    names, dfa = StateNames(nfa), totalled(nfa, budget)
    states = names.ordered(nfa.reachable())
    if unreachable := names.listed(set(range(nfa.size)).difference(states)):
        steps.append(WorkedStep(say("classes.remove", states=unreachable)))
    if any(len(nfa.moves[state]) < len(nfa.alphabet) for state in states):
        states.append(nfa.size)
        steps.append(WorkedStep(say("classes.complete")))
    for number, class_of in enumerate(rounds(dfa, budget)):
        budget.spend(50 * len(states) * (1 + len(dfa.moves)))
        partition = blocks(class_of, states)
        table = _moves_by_class(dfa, partition, [*names.names, "∅"], nfa.alphabet)
        says = say(
            "classes.round" if number else "classes.first_round",
            number=number,
            classes=show_partition(partition, names),
        )
        steps.append(WorkedStep(says, table))
        if len(blocks(refine(dfa, class_of), states)) == len(partition):
            break
    return [*steps, WorkedStep(say("classes.stable"), show_partition(partition, names))]


def _numbered_subsets(nfa: NFA, budget: Budget) -> tuple[NFA, str]:
    rows, names = subset_rows(nfa, budget), StateNames(nfa)
    number = {row.states: index for index, row in enumerate(rows)}
    moves = [{symbol: [number[cell[0]]] for symbol, cell in row.cells.items()} for row in rows]
    accepting = frozenset(index for index, row in enumerate(rows) if row.accepting)
    renamed = NFA(nfa.alphabet, [f"D{index}" for index in range(len(rows))], (0,), accepting, moves)
    return renamed, "\n".join(f"D{index} = {names.show(states)}" for states, index in number.items())


def _moves_by_class(dfa: DFA, partition: list[list[int]], names: list[str], alphabet: Sequence[str]) -> str:
    label = {state: f"C{index}" for index, members in enumerate(partition, 1) for state in members}
    rows = [["", "", *alphabet]]
    for members in partition:
        for state in members:
            rows.append(
                [label[state] * (state == members[0]), names[state], *(label[to[state]] for to in dfa.moves)]
            )
    return show_table(rows)


def thompson_steps(regex: Regex, dialect: Dialect) -> list[WorkedStep]:
    budget = Budget(_STEPS)
    built = pieces(regex, budget)
    steps = [WorkedStep(say("thompson.method"))]
    labels = dict(enumerate(dialect.alphabet)) | {EPSILON: "ε"}
    for index, (begin, entry, exit_, moves) in enumerate(built):
        budget.spend(200 + 10 * (index - begin))
        says = say(
            "thompson.piece",
            part=show_regex(regex[begin : index + 1], dialect),
            rule=say(f"thompson.{_RULES.get(regex[index], 'letter')}"),
            entry=str(entry),
            exit=str(exit_),
        )
        steps.append(WorkedStep(says, "\n".join(f"{p} -{labels[symbol]}-> {q}" for p, symbol, q in moves)))
    return [*steps, WorkedStep(say("thompson.last_step", exit=str(built[-1].exit)))]
