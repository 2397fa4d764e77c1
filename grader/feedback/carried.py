"""Mistakes carried forward: from the student's FIRST to FOLLOW, to the table, to the trace.

Work is only built upon, and only excused, if it earns a third of its marks: otherwise an empty table would
make `error` a right trace.
"""

from collections.abc import Sequence, Set
from contextlib import suppress
from typing import NamedTuple

from grader.feedback.cells import cells_score, wrong_cells
from grader.feedback.lookaheads import sentences
from grader.feedback.report import Note
from grader.feedback.sets import NamedSets, carried_note, sets_score
from grader.feedback.trace import Replay, replay, rows_of_steps
from grader.grammars.first_follow import Sets, follow_sets
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.ll1 import Cell, Step, Table, cell_of, ll1_table, loops, steps_of
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.members import Member
from grader.notation.set_names import NULLABLE, SetName
from grader.notation.trace import TraceRow

SUBSTANTIAL = 1 / 3


class CarriedSets(NamedTuple):
    basis: Sets  # the student's sets, and the right ones where they gave none or next to nothing
    excused: NamedSets  # the wrong or missing members of FOLLOW that come from their FIRST
    mended: NamedSets  # their sets with those members put right


def carry_sets(
    expected: NamedSets, given: NamedSets, right: Sets, grammar: Grammar, budget: Budget
) -> CarriedSets:
    follows = {name: members for name, members in expected.items() if name.sort == "FOLLOW"}
    firsts = {name: members for name, members in expected.items() if name not in follows}
    nullable, first = right.nullable, right.first
    if _is_substantial(firsts, given, grammar):
        theirs = {name: given.get(name, members) for name, members in firsts.items()}
        first = {
            name: _terminals(theirs[SetName("FIRST", (name,))], grammar) for name in grammar.nonterminals
        }
        nullable = {
            name
            for name in grammar.nonterminals
            if (
                (name,) in theirs[NULLABLE] if NULLABLE in theirs else () in theirs[SetName("FIRST", (name,))]
            )
        }
    follow = follow_sets(grammar, nullable, first, budget)
    own = {SetName("FOLLOW", (name,)): {(symbol,) for symbol in symbols} for name, symbols in follow.items()}
    if not _is_substantial(own, given, grammar) and not _is_substantial(follows, given, grammar):
        return CarriedSets(Sets(nullable, first, right.follow), {}, given)
    excused = {
        name: (members ^ given[name]) & (members ^ own[name])
        for name, members in follows.items()
        if name in given
    }
    for name in grammar.nonterminals:
        named = SetName("FOLLOW", (name,))
        follow[name] = _terminals(given.get(named, own[named]), grammar)
    mended = {**given, **{name: given[name] ^ members for name, members in excused.items()}}
    return CarriedSets(Sets(nullable, first, follow), excused, mended)


def _is_substantial(expected: NamedSets, given: NamedSets, grammar: Grammar) -> bool:
    return sets_score(expected, given, grammar).value >= SUBSTANTIAL


def _terminals(members: Set[Member], grammar: Grammar) -> set[str]:
    return {member[0] for member in members if member and member[0] not in grammar.rules_of}


def carried_cells(
    wrong: list[Cell], given: Table, basis: Sets, grammar: Grammar, budget: Budget
) -> set[Cell]:
    """The wrong cells that hold just what the student's own sets call for."""
    own = ll1_table(grammar, basis, budget)
    departures = wrong_cells(own, given)
    return set(wrong).difference(departures) if cells_score(own, departures).value >= SUBSTANTIAL else set()


class CarriedTrace(NamedTuple):
    credit: float
    notes: list[Note]


def carry_trace(
    outcome: Replay,
    given: Sequence[TraceRow],
    table: Table,
    word: Sequence[str],
    grammar: Grammar,
    budget: Budget,
) -> CarriedTrace | None:
    """None unless the student's own table explains the first wrong row."""
    own = None
    with suppress(LimitExceeded):
        own = _replay_own(given, table, word, grammar, budget)
    if outcome.note is None or own is None or (own.note and own.right <= outcome.right):
        return None
    if not any(isinstance(row.action, Rule) for row in given):
        return CarriedTrace(0, [carried_note(outcome.note, say("analysis.from_table_trivially"))])
    notes = [carried_note(outcome.note, say("analysis.from_table"))]
    if own.note is None:
        return CarriedTrace(1, notes)
    hint, full = (m and sentences(say("analysis.with_own_table"), m) for m in (own.note.hint, own.note.full))
    notes.append(Note(own.note.code, hint, own.note.fields, full, own.note.secrets))
    return CarriedTrace(max(own.score().value, outcome.score().value), notes)


def _replay_own(
    given: Sequence[TraceRow], table: Table, word: Sequence[str], grammar: Grammar, budget: Budget
) -> Replay:
    """At a conflict the student may take any of the rules, or stop. In a loop they may stop once it shows."""
    applied = [row.action for row in given if isinstance(row.action, Rule)]
    choices = iter(applied)

    def choose(rules: Sequence[Rule]) -> Rule:
        budget.spend(len(rules))
        wanted = next(choices, None)
        return wanted if wanted and wanted in rules else rules[0]

    steps: list[Step] = []
    spare = len(applied) + 1  # the parser is followed one rule further than the student went
    stops: list[int] = []
    for step in steps_of(grammar, table, word, budget, choose):
        steps.append(step)
        budget.spend(len(word))
        if not isinstance(step.action, Rule):
            continue
        spare -= 1
        if spare < 2:
            budget.spend(len(steps))
            is_looping = loops(steps)
            if is_looping or len(table[cell_of(step, word, grammar.end_marker)]) > 1:
                stops.append(len(steps))
            if spare <= 0 and (is_looping or -spare > len(grammar.rules) + len(word) * 20):
                break
    rows = rows_of_steps(steps, word, grammar.end_marker)
    for stop in stops[:2]:
        *before, last = rows[:stop]
        ended = [*before, last._replace(action="error")]
        blank = [*given[:-1], given[-1]._replace(action=given[-1].action or "error")]
        for parser, theirs in ((ended, given), (ended, blank), (rows[:stop], given), (before, given)):
            if parser and (stopped := replay(parser, theirs, grammar)).note is None:
                return stopped
    return replay(rows, given, grammar)
