"""Partial scores. docs/scores.md gives each formula and its reason."""

from collections.abc import Set
from typing import NamedTuple

from grader.automata.dfa import DFA
from grader.automata.equivalence import Comparison
from grader.messages import Message, say

BEST_WRONG = 0.99
BEST_WRONG_LANGUAGE = 0.95
UNMET_REQUIREMENT = 0.5
_COUNTING_STEPS = 2_000_000


class Score(NamedTuple):
    value: float
    account: Message

    def partial(self) -> float:
        """The score of a wrong answer, which is never 1."""
        return round(min(max(self.value, 0.0), BEST_WRONG), 3)


def agreement_by_words(reference: DFA, answer: DFA, comparison: Comparison) -> Score:
    """How far two different languages, given by their minimal DFAs, agree on the words of each length."""
    if answer.size == 1:
        return Score(0, say("scores.everything" if answer.accepting[0] else "scores.nothing"))
    wanted = 2 * max(len(comparison.missing or ()), len(comparison.extra or ())) + 9
    symbols = len(reference.moves)
    lengths = min(wanted, 1000, _COUNTING_STEPS // (len(comparison.outcomes) * symbols))
    if not comparison.is_whole or lengths < 9:
        return Score(0, say("scores.too_different"))
    # At each length, the lesser of two agreements: on the words accepted, and on those rejected.
    shares = [
        min(both / (disputed + both), 1 - disputed / (symbols**length - both)) if disputed else 1
        for length, (missing, extra, both) in enumerate(comparison.word_counts(lengths))
        if (disputed := missing + extra) or both
    ]
    share = sum(shares) / max(len(shares), 1) * lengths / wanted
    if comparison.missing is not None and answer.is_finite() and not reference.is_finite():
        return Score(share / 2, say("scores.finite", percent=round(100 * share), length=lengths - 1))
    share = min(share, BEST_WRONG_LANGUAGE)
    return Score(share, say("scores.words", percent=round(100 * share), length=lengths - 1))


def closeness_by_edits(edits: int, states: int, needed: int) -> Score:
    """States past those that the language needs, or past five, are padding and earn nothing."""
    counted = min(states, max(needed, 5))
    closeness = min(1 - (2 * edits - 1) / counted, BEST_WRONG_LANGUAGE)
    return Score(closeness, say("scores.edits", edits=edits))


def set_credit(expected: Set[object], given: Set[object], candidates: int) -> float:
    """The share of the members found, less a penalty under which naming every candidate earns nothing."""
    if not expected:
        return float(not given)
    penalty = len(given - expected) / max(1, min(len(expected), candidates - len(expected)))
    return max(0.0, len(given & expected) / len(expected) - penalty)
