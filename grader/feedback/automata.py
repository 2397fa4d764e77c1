"""Findings about the form of an automaton, whatever language it accepts."""

from itertools import islice

from grader.automata.determinize import complete
from grader.automata.minimize import equivalence_classes
from grader.automata.nfa import EPSILON, NFA
from grader.feedback.report import Note
from grader.limits import Budget
from grader.messages import say
from grader.notation.span import excerpt

_MOST = 5  # of one sort: more would teach nothing new


def name(nfa: NFA, state: int) -> str:
    return excerpt(nfa.names[state])


def not_deterministic(nfa: NFA) -> list[Note]:
    notes = []
    if len(nfa.starts) > 1:
        starts = [name(nfa, state) for state in nfa.starts[:_MOST]]
        notes.append(
            Note("not_deterministic", say("automaton.several_starts", states=starts), {"at": starts})
        )
    for state, symbol in islice(nfa.choices(), _MOST):
        shown = "ε" if symbol == EPSILON else nfa.alphabet[symbol]
        targets = [name(nfa, target) for target in nfa.moves[state][symbol][:_MOST]]
        key = "automaton.epsilon_in_dfa" if symbol == EPSILON else "automaton.several_targets"
        message = say(key, state=name(nfa, state), symbol=shown, targets=targets)
        notes.append(Note("not_deterministic", message, {"at": [name(nfa, state), shown]}))
    return notes


def epsilon_moves(nfa: NFA) -> list[Note]:
    states = islice((name(nfa, state) for state, row in enumerate(nfa.moves) if EPSILON in row), _MOST)
    return [
        Note("wrong_construction", say("automaton.epsilon_forbidden", state=state), {"at": [state, "ε"]})
        for state in states
    ]


def not_complete(nfa: NFA) -> list[Note]:
    gaps = (
        (name(nfa, state), symbol)
        for state, row in enumerate(nfa.moves)
        if len(row) - (EPSILON in row) < len(nfa.alphabet)
        for index, symbol in enumerate(nfa.alphabet)
        if index not in row
    )
    return [
        Note("not_complete", say("automaton.no_move", state=state, symbol=symbol), {"at": [state, symbol]})
        for state, symbol in islice(gaps, _MOST)
    ]


def too_many_states(nfa: NFA, most: int | None) -> list[Note]:
    if most is None or nfa.size <= most:
        return []
    message = say("automaton.too_many_states", count=nfa.size, most=most)
    return [
        Note(
            "too_many_states", message, {"at": [name(nfa, state) for state in range(most, nfa.size)[:_MOST]]}
        )
    ]


def not_minimal(nfa: NFA, budget: Budget, *, drop_dead_state: bool) -> list[Note]:
    """For a deterministic automaton. A dead state may be drawn or left out, unless it must be dropped."""
    dfa, states = complete(nfa, budget)
    unreachable = [name(nfa, state) for state in sorted(set(range(nfa.size)).difference(states))[:_MOST]]
    notes = [
        Note("not_minimal", say("automaton.unreachable", state=state), {"at": [state]})
        for state in unreachable
    ]
    classes: dict[int, list[int]] = {}
    for state, number in zip(states, equivalence_classes(dfa, budget), strict=True):
        if state >= 0:
            classes.setdefault(number, []).append(state)
    for members in islice((members for members in classes.values() if len(members) > 1), _MOST):
        first, second = name(nfa, members[0]), name(nfa, members[1])
        message = say("automaton.equivalent", first=first, second=second)
        notes.append(Note("not_minimal", message, {"at": [first, second]}))
    if drop_dead_state:
        dead = set(states) - nfa.reversed().reachable() - {-1, nfa.starts[0]}
        for shown in (name(nfa, state) for state in sorted(dead)[:_MOST]):
            notes.append(Note("not_minimal", say("automaton.dead", state=shown), {"at": [shown]}))
    return notes
