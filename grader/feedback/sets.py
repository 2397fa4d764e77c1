"""Findings about NULLABLE, FIRST, FOLLOW and PREDICT sets."""

from collections.abc import Mapping, Set
from typing import TypeAlias

from grader.feedback.report import Note, fingerprint
from grader.feedback.scores import Score, set_credit
from grader.grammars.grammar import Grammar
from grader.messages import Message, say
from grader.notation.members import Member
from grader.notation.set_names import NULLABLE, SetName
from grader.notation.symbols import EPSILON

NamedSets: TypeAlias = Mapping[SetName, Set[Member]]

_NONE: frozenset[Member] = frozenset()


def the_set(name: SetName) -> Message:
    return say(f"sets.{name.sort.lower()}", of=name.subject)


def set_notes(expected: NamedSets, given: NamedSets) -> list[Note]:
    """A set that was not given counts as empty."""
    notes = []
    for name, members in expected.items():
        theirs = given.get(name, _NONE)
        if theirs == members:
            continue
        at, named = [name.sort, *filter(None, [name.subject])], the_set(name)
        hint = say("sets.incomplete" if name in given else "sets.not_given", set=named)
        for symbol in _shown(members - theirs):
            full = say("sets.missing", set=named, symbol=symbol)
            notes.append(Note("missing_symbol", hint, {"at": at}, full, {"symbol": symbol}))
        for symbol in _shown(theirs - members):
            notes.append(
                Note(
                    "extra_symbol", say("sets.extra", set=named, symbol=symbol), {"at": at, "symbol": symbol}
                )
            )
    return notes


def _shown(members: Set[Member]) -> list[str]:
    return [" ".join(member) or EPSILON for member in sorted(members)]


def sets_score(expected: NamedSets, given: NamedSets, grammar: Grammar) -> Score:
    total = 0.0
    for name, members in expected.items():
        candidates = len(grammar.nonterminals if name == NULLABLE else grammar.lookaheads)
        total += set_credit(members, given[name], candidates) if name in given else 0
    right = sum(given.get(name, _NONE) == members for name, members in expected.items())
    return Score(total / len(expected), say("scores.sets", right=right, count=len(expected)))


def sets_fingerprint(expected: NamedSets, given: NamedSets) -> str:
    return fingerprint([sorted(given.get(name, _NONE)) for name in expected])
