"""Faulty ways to take ε-closures, to build subsets, to minimize, and to follow Thompson's construction."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from grader.automata.closures import States, closure, move
from grader.automata.determinize import complete
from grader.automata.dfa import DFA
from grader.automata.letter_graph import isomorphic, letter_graph
from grader.automata.minimize import equivalence_classes, numbered
from grader.automata.nfa import EPSILON, NFA
from grader.automata.partitions import blocks, rounds, totalled
from grader.automata.regex import OPTION, PLUS, STAR, Regex
from grader.automata.thompson import pieces, thompson
from grader.feedback.classes import Classes
from grader.feedback.closures import SPARE_STEPS
from grader.feedback.misconceptions import misconception
from grader.feedback.report import Note
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.closures import Closures
from grader.notation.partitions import Partition
from grader.notation.regex_printer import show_regex
from grader.notation.regex_syntax import Dialect
from grader.notation.span import excerpt
from grader.notation.subset_table import SubsetRow

Closing: TypeAlias = Callable[[NFA, States, Budget], States]


def _first(causes: Iterator[str]) -> list[Note]:
    with suppress(LimitExceeded):
        for cause in causes:
            return [misconception(cause, say(f"construction_causes.{cause}"))]
    return []


def _not_at_all(nfa: NFA, states: States, budget: Budget) -> States:
    return states


def _one_hop(nfa: NFA, states: States, budget: Budget) -> States:
    return states | move(nfa, states, EPSILON, budget)


def _without_itself(nfa: NFA, states: States, budget: Budget) -> States:
    return closure(nfa, move(nfa, states, EPSILON, budget), budget)


def _one_hop_without_itself(nfa: NFA, states: States, budget: Budget) -> States:
    return move(nfa, states, EPSILON, budget)


def _backwards(nfa: NFA, states: States, budget: Budget) -> States:
    budget.spend(sum(4 for _ in nfa.edges()) + nfa.size)
    return closure(nfa.reversed(), states, budget)


def _along_every_move(nfa: NFA, states: States, budget: Budget) -> States:
    budget.spend(sum(2 for _ in nfa.edges()) + nfa.size)
    return frozenset(replace(nfa, starts=tuple(states)).reachable())


_CLOSINGS: dict[str, Closing] = {
    "no_epsilon_closure": _not_at_all,
    "closure_one_hop": _one_hop,
    "closure_without_itself": _without_itself,
    "closure_is_epsilon_column": _one_hop_without_itself,
    "closure_backwards": _backwards,
    "closure_reads_symbols": _along_every_move,
}


def closure_misconceptions(nfa: NFA, expected: Closures, given: Closures) -> list[Note]:
    """For a wrong answer."""
    spare = Budget(SPARE_STEPS)
    return _first(
        cause
        for cause, close in _CLOSINGS.items()
        if all(given.get(states) == close(nfa, states, spare) for states in expected)
    )


# How the start is closed, how a set is closed before a move, and how after.
_CONSTRUCTIONS: dict[str, tuple[Closing, Closing, Closing]] = {
    "no_epsilon_closure": (_not_at_all, _not_at_all, _not_at_all),
    "closure_one_hop": (_one_hop, _not_at_all, _one_hop),
    "start_not_closed": (_not_at_all, closure, closure),
    "closure_only_at_start": (closure, _not_at_all, _not_at_all),
    "closure_before_move": (_not_at_all, closure, _not_at_all),
    "start_ignores_epsilon": (_not_at_all, _not_at_all, closure),
}
_MARKINGS: dict[str, Callable[[States, States], bool]] = {
    "accepting_not_marked": lambda states, accepting: False,
    "accepting_needs_all": lambda states, accepting: states <= accepting,
    "accepting_same_set": lambda states, accepting: states == accepting,
}


def subset_misconceptions(nfa: NFA, rows: Sequence[SubsetRow]) -> list[Note]:
    """For a wrong answer."""
    return _first(_subset_causes(nfa, [row for row in rows if row.states], Budget(SPARE_STEPS)))


def _subset_causes(nfa: NFA, rows: Sequence[SubsetRow], spare: Budget) -> Iterator[str]:
    sets = {row.states for row in rows}
    if len(sets) < len(rows) or any(
        to not in sets for row in rows for cell in row.cells.values() for to in cell
    ):
        return

    def follows(start: Closing, before: Closing, after: Closing) -> bool:
        if [row.states for row in rows if row.start] != [start(nfa, frozenset(nfa.starts), spare)]:
            return False
        return all(
            EPSILON not in row.cells
            and row.targets(symbol)
            == [after(nfa, move(nfa, before(nfa, row.states, spare), symbol, spare), spare)]
            for row in rows
            for symbol in range(len(nfa.alphabet))
        )

    def is_marked(close: Closing) -> bool:
        return all(row.accepting == bool(nfa.accepting & close(nfa, row.states, spare)) for row in rows)

    is_marked_right = is_marked(_not_at_all) or is_marked(closure)
    if not follows(closure, _not_at_all, closure):
        yield from (cause for cause, method in _CONSTRUCTIONS.items() if is_marked_right and follows(*method))
    elif not is_marked_right:
        for cause, accepts in _MARKINGS.items():
            if all(row.accepting == accepts(row.states, nfa.accepting) for row in rows):
                yield cause


def _faulty_classes(classes: Classes, spare: Budget) -> Iterator[tuple[str, list[int]]]:
    dfa = classes.dfa
    for partition in rounds(dfa, spare):
        yield "refinement_stopped_early", partition
    yield "identical_rows_only", numbered(zip(dfa.accepting, *dfa.moves, strict=True))
    for column in dfa.moves if len(dfa.moves) > 1 else ():
        yield "refinement_on_one_symbol", equivalence_classes(DFA([column], dfa.accepting), spare)


def _wrong_methods(classes: Classes, states: list[int], spare: Budget) -> Iterator[tuple[str, Partition]]:
    """Those whose outcome on these states is neither the right one nor the automaton as it was."""
    right = blocks(classes.class_of, states)
    for cause, class_of in _faulty_classes(classes, spare):
        partition = blocks(class_of, states)
        if partition != right and len(partition) < len(states):
            yield cause, partition


def class_misconceptions(classes: Classes, partition: Partition) -> list[Note]:
    theirs = sorted(map(sorted, partition))
    states = sorted(state for members in partition for state in members)
    if not classes.required <= set(states):
        return []
    return _first(
        cause for cause, made in _wrong_methods(classes, states, Budget(SPARE_STEPS)) if made == theirs
    )


def quotient_misconceptions(classes: Classes, theirs: NFA) -> list[Note]:
    """For a deterministic answer that is wrong."""
    return _first(_quotient_causes(classes, theirs, Budget(SPARE_STEPS)))


def _quotient_causes(classes: Classes, theirs: NFA, spare: Budget) -> Iterator[str]:
    nfa = classes.nfa
    drawn = complete(theirs, spare)[0]
    for cause, partition in _wrong_methods(classes, classes.reachable, spare):
        if len(partition) == theirs.size and any(
            complete(_quotient(nfa, partition, member), spare)[0] == drawn
            for member in range(min(8, max(map(len, partition))))
        ):
            yield cause
    everything = blocks(classes.class_of, range(nfa.size))
    if len(blocks(classes.class_of, classes.reachable)) < len(everything) == theirs.size:
        # Side by side in one automaton, each state of the answer must be equivalent to one class.
        moves = [{symbol: [to[0] + nfa.size] for symbol, to in row.items()} for row in theirs.moves]
        accepting = nfa.accepting | {state + nfa.size for state in theirs.accepting}
        both = NFA(nfa.alphabet, (), (), accepting, [*nfa.moves, *moves])
        class_of = equivalence_classes(totalled(both, spare), spare)
        has_same_start = class_of[nfa.starts[0]] == class_of[nfa.size + theirs.starts[0]]
        if has_same_start and set(class_of[: nfa.size]) == set(class_of[nfa.size : -1]):
            yield "unreachable_states_kept"


def _quotient(nfa: NFA, partition: Partition, member: int) -> NFA:
    """Each class takes the moves of one member."""
    number = {state: index for index, members in enumerate(partition) for state in members}
    moves = [
        {symbol: [number[to[0]]] for symbol, to in nfa.moves[members[member % len(members)]].items()}
        for members in partition
    ]
    accepting = frozenset(number[state] for state in nfa.accepting if state in number)
    return NFA(nfa.alphabet, (), (number[nfa.starts[0]],), accepting, moves)


_MISBUILT = {  # an operator, and the one whose automaton was drawn for it
    "star_without_skip": (STAR, PLUS),
    "star_without_loop": (STAR, OPTION),
    "plus_with_skip": (PLUS, STAR),
    "option_with_loop": (OPTION, STAR),
}


def thompson_misconceptions(regex: Regex, dialect: Dialect, theirs: NFA) -> list[Note]:
    """For an answer whose language is wrong: one operator misbuilt, in one place or everywhere."""
    spare = Budget(SPARE_STEPS)
    with suppress(LimitExceeded):
        graph = letter_graph(theirs, spare)
        for cause, (operator, drawn) in _MISBUILT.items():
            places = [index for index, node in enumerate(regex) if node == operator]
            for misbuilt in [{index} for index in places] + [set(places)] * (len(places) > 1):
                variant = tuple(drawn if index in misbuilt else node for index, node in enumerate(regex))
                if isomorphic(letter_graph(thompson(variant, dialect.alphabet, spare), spare), graph, spare):
                    built = pieces(regex, spare)
                    parts = [regex[built[index].begin : index + 1] for index in sorted(misbuilt)[:5]]
                    shown = [excerpt(show_regex(part, dialect)) for part in parts]
                    return [misconception(cause, say(f"construction_causes.{cause}", parts=shown))]
    return []
