"""Languages that students build in place of the one that was asked."""

from collections.abc import Callable
from contextlib import suppress

from grader.automata.determinize import determinize
from grader.automata.dfa import DFA, explore
from grader.automata.minimize import minimize
from grader.automata.nfa import NFA
from grader.feedback.languages import language_fingerprint
from grader.feedback.misconceptions import misconception
from grader.feedback.report import Note
from grader.limits import Budget, LimitExceeded
from grader.messages import say

_STEPS = 100_000  # for each method
_OUTSIDE = -1  # a state that a method adds


def empty_word(dfa: DFA, budget: Budget) -> DFA:
    """All is right but whether ε belongs."""
    states, moves = explore(_OUTSIDE, len(dfa.moves), lambda s: [to[max(s, 0)] for to in dfa.moves], budget)
    return DFA(
        moves, [not dfa.accepting[0] if state == _OUTSIDE else dfa.accepting[state] for state in states]
    )


def complement(dfa: DFA, _: Budget) -> DFA:
    """Accepting and rejecting are swapped."""
    return dfa.complement()


def read_backwards(dfa: DFA, budget: Budget) -> DFA:
    """The start of a word is taken for its end."""
    return determinize(NFA.from_dfa(dfa, ("",) * len(dfa.moves), dfa.dead_state()).reversed(), budget)


def accepts_any_continuation(dfa: DFA, budget: Budget) -> DFA:
    """Once accepted, always accepted: "ends with" becomes "contains"."""
    return _after_first_match(dfa, budget, accepts=True)


def stops_at_first_match(dfa: DFA, budget: Budget) -> DFA:
    """Nothing may follow once the word is accepted."""
    return _after_first_match(dfa, budget, accepts=False)


def accepts_prefixes(dfa: DFA, _: Budget) -> DFA:
    """Every state on the way to acceptance accepts."""
    dead = dfa.dead_state()
    return DFA(dfa.moves, [state != dead for state in range(dfa.size)])


def no_going_back(dfa: DFA, budget: Budget) -> DFA:
    """On a mismatch the search starts afresh, forgetting that what was just read may begin a match."""
    fresh = [[to if to >= state else 0 for state, to in enumerate(column)] for column in dfa.moves]
    states, moves = explore(0, len(fresh), lambda state: [column[state] for column in fresh], budget)
    is_search = dfa.size > 2 and dfa.accepting.count(True) == 1 and dfa.dead_state() is None
    is_chain = all(to <= state + 1 for column in dfa.moves for state, to in enumerate(column))
    return DFA(moves, [dfa.accepting[state] for state in states]) if is_search and is_chain else dfa


def _after_first_match(dfa: DFA, budget: Budget, *, accepts: bool) -> DFA:
    def successors(state: int) -> list[int]:
        return [_OUTSIDE if state == _OUTSIDE or dfa.accepting[state] else to[state] for to in dfa.moves]

    states, moves = explore(0, len(dfa.moves), successors, budget)
    return DFA(moves, [accepts if state == _OUTSIDE else dfa.accepting[state] for state in states])


METHODS: dict[str, Callable[[DFA, Budget], DFA]] = {
    "empty_word": empty_word,
    "complement": complement,
    "reversed": read_backwards,
    "accepts_any_continuation": accepts_any_continuation,
    "stops_at_first_match": stops_at_first_match,
    "accepts_prefixes": accepts_prefixes,
    "no_going_back": no_going_back,
}


def mistaken_languages(minimal: DFA) -> dict[str, Note]:
    """By fingerprint, so that grading only looks one up. Accepting all or nothing shows no method."""
    notes: dict[str, Note] = {}
    for cause, method in METHODS.items() if 1 < minimal.size < 2000 else ():
        with suppress(LimitExceeded):
            budget = Budget(_STEPS)
            mistaken = minimize(method(minimal, budget), budget)
            if mistaken != minimal and (mistaken.size > 1 or cause == "empty_word"):
                notes.setdefault(
                    language_fingerprint(mistaken), misconception(cause, say(f"language.{cause}_cause"))
                )
    return notes
