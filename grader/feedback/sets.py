"""Findings about NULLABLE, FIRST, FOLLOW and PREDICT sets."""

from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from grader.feedback.lookaheads import EXTRA_STEPS, Evidence, Reason, sentences
from grader.feedback.report import MOST_FINDINGS, Note, fingerprint
from grader.feedback.scores import Score, set_credit
from grader.feedback.set_reasons import why_extra, why_missing
from grader.grammars.first_follow import Sets
from grader.grammars.first_k import KSets
from grader.grammars.grammar import Grammar, Rule
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.members import Member
from grader.notation.set_names import NULLABLE, SetName
from grader.notation.sets import unpadded
from grader.notation.span import excerpt
from grader.notation.symbols import EPSILON

NamedSets: TypeAlias = Mapping[SetName, Set[Member]]

_NONE: frozenset[Member] = frozenset()


def the_set(name: SetName) -> Message:
    return say(f"sets.{name.sort.lower()}", of=name.subject)


def named_sets(names: Iterable[SetName], sets: Sets, *, epsilon_in_first: bool, budget: Budget) -> NamedSets:
    named = {}
    for name in names:
        if isinstance(name.of, Rule):
            symbols: Set[str] = sets.predict(name.of)
        elif name.sort == "FIRST":
            symbols = sets.first_of(name.of)
        else:
            symbols = sets.follow[name.of[0]] if name.of else sets.nullable
        budget.spend(2 + len(symbols))
        named[name] = members = set[Member]((symbol,) for symbol in symbols)
        is_first = name.sort == "FIRST" and epsilon_in_first
        if is_first and not isinstance(name.of, Rule) and sets.derives_epsilon(name.of):
            members.add(())
    return named


def named_k_sets(
    names: Iterable[SetName], grammar: Grammar, sets: KSets, *, epsilon_in_first: bool, budget: Budget
) -> NamedSets:
    named = {}
    for name in names:
        if isinstance(name.of, Rule):
            words: Iterable[Member] = sets.predict(name.of, budget)
        elif name.sort == "FIRST":
            words = sets.first_of(name.of, budget)
        else:
            words = sets.follow[name.of[0]] if name.of else [(symbol,) for symbol in grammar.nullable]
        keeps_epsilon = epsilon_in_first and name.sort == "FIRST"
        named[name] = {unpadded(word, grammar.end_marker) for word in words if word or keeps_epsilon}
    return named


class Slip(NamedTuple):
    name: SetName
    member: Member
    is_missing: bool


def set_notes(
    expected: NamedSets, given: NamedSets, evidence: Evidence, carried: NamedSets | None = None
) -> tuple[list[Note], int]:
    """The notes, and how many more there would be. A set that was not given counts as empty."""
    wrong = {name: members ^ given.get(name, _NONE) for name, members in expected.items()}
    wrong = {name: members for name, members in wrong.items() if members}
    count = sum(map(len, wrong.values()))
    # One very wrong set must not crowd out the others.
    share = count if count < MOST_FINDINGS else max(1, (MOST_FINDINGS - 1) // len(wrong))
    budget = Budget(EXTRA_STEPS)
    notes: list[Note] = []
    for name, members in list(wrong.items())[:MOST_FINDINGS]:
        excused = (carried or {}).get(name, _NONE)
        hints: dict[bool, Message | None] = {}
        for *_, member in sorted((m in excused, m not in expected[name], m) for m in members)[:share]:
            slip = Slip(name, member, member in expected[name])
            note = (
                _missing(slip, name in given, evidence, budget)
                if slip.is_missing
                else _extra(slip, evidence, budget)
            )
            if member in excused:
                if slip.is_missing:  # the rule was applied well, so there is no use in looking at it again
                    note.hint = say("sets.incomplete", set=the_set(name))
                note = carried_note(note, say("analysis.from_first"))
            if slip.is_missing:  # different hints would count what is missing
                note.hint = hints.setdefault(member in excused, note.hint)
            notes.append(note)
    return notes, count - len(notes)


def carried_note(note: Note, because: Message) -> Note:
    hint, full = (message and sentences(message, because) for message in (note.hint, note.full))
    return Note(note.code, hint, note.fields | {"carried": True}, full, note.secrets)


def _missing(slip: Slip, is_given: bool, evidence: Evidence, budget: Budget) -> Note:
    named, symbol = the_set(slip.name), _shown(slip.member)
    look, reason = None, Reason()
    with suppress(LimitExceeded):
        look, reason = why_missing(slip.name, slip.member, evidence, budget)
    hint = (
        sentences(say("sets.incomplete", set=named), look) if is_given else say("sets.not_given", set=named)
    )
    full = sentences(say("sets.missing", set=named, symbol=symbol), reason.says)
    secrets = {"symbol": symbol, "proof": reason.proof} if reason.proof else {"symbol": symbol}
    return Note("missing_symbol", hint, {"at": _at(slip.name)}, full, secrets)


def _extra(slip: Slip, evidence: Evidence, budget: Budget) -> Note:
    symbol = _shown(slip.member)
    mistake = say("sets.extra", set=the_set(slip.name), symbol=symbol)
    hint = full = None
    with suppress(LimitExceeded):
        hint, full = why_extra(slip.name, slip.member, evidence, budget)
    fields = {"at": _at(slip.name), "symbol": symbol}
    return Note("extra_symbol", sentences(mistake, hint), fields, sentences(mistake, full))


def _at(name: SetName) -> list[str]:
    return [name.sort, *filter(None, [name.subject])]


def _shown(member: Member) -> str:
    return excerpt(" ".join(member), 700) or EPSILON


def sets_score(expected: NamedSets, given: NamedSets, grammar: Grammar, k: int = 1) -> Score:
    words = sum((len(grammar.lookaheads) - 1) ** length for length in range(k + 1))
    total = 0.0
    for name, members in expected.items():
        candidates = len(grammar.nonterminals) if name == NULLABLE else words
        total += set_credit(members, given[name], candidates) if name in given else 0
    right = sum(given.get(name, _NONE) == members for name, members in expected.items())
    return Score(total / len(expected), say("scores.sets", right=right, count=len(expected)))


def sets_fingerprint(expected: NamedSets, given: NamedSets) -> str:
    return fingerprint([sorted(given.get(name, _NONE)) for name in expected])
