"""Replay a trace to its first wrong row, in whichever convention it is written."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from grader.feedback.report import Note, fingerprint
from grader.feedback.scores import Score
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.ll1 import Action, Step
from grader.messages import Message, say
from grader.notation.grammar import show_rule
from grader.notation.span import excerpt
from grader.notation.trace import TraceRow, show_action, show_input, show_stack


def rows_of_steps(steps: Sequence[Step], word: Sequence[str], end_marker: str) -> list[TraceRow]:
    rows = []
    for stack, position, action in steps:
        held = stack[1:] if stack[:1] == (end_marker,) else stack
        rows.append(
            TraceRow(held, tuple(word[position:]), action, word[position] if action == "match" else None)
        )
    return rows


class Expected(NamedTuple):
    """What one row of the student's should say."""

    shown: Sequence[TraceRow]  # the configurations that it may show
    acting: TraceRow | None  # the parser's row whose action it names; None for a first row with no action


@dataclass(frozen=True, slots=True)
class Replay:
    right: int  # rows before the first wrong one
    count: int  # rows that a right trace has, in the student's convention
    note: Note | None
    fingerprint: str

    def score(self) -> Score:
        # A right trace with rows after its end still has one row to put right.
        count = max(self.count, self.right + 1)
        return Score(self.right / count, say("scores.trace", right=self.right))


def replay(parser: Sequence[TraceRow], given: Sequence[TraceRow], grammar: Grammar) -> Replay:
    acts_after = _acts_after(given)
    given = _without_matched_end(given, grammar.end_marker)
    has_matches = any(_is_match(row, acts_after, grammar) for row in given[acts_after:])
    expected = _after(parser, has_matches) if acts_after else _before(parser, has_matches)
    if acts_after:
        expected = _with_their_ending(expected, given)
    for index, (wanted, row) in enumerate(zip(expected, given, strict=False)):
        if note := _fault(index + 1, wanted, row, grammar):
            return Replay(index, len(expected), note, _fingerprint(given))
    right = min(len(given), len(expected))
    if len(given) == len(expected):
        return Replay(right, right, None, _fingerprint(parser))
    step = right + 1
    if len(given) > len(expected):
        note = Note("wrong_step", say("trace.goes_on", step=step), {"step": step})
    else:
        wanted_row = _show_row(expected[right], grammar.end_marker)
        hint, full = (
            say("trace.stops", step=right),
            say("trace.stops_full", step=right, row=excerpt(wanted_row, 200)),
        )
        note = Note("wrong_step", hint, {"step": step}, full, {"expected": wanted_row})
    return Replay(right, len(expected), note, _fingerprint(given))


def _fingerprint(given: Sequence[TraceRow]) -> str:
    return fingerprint([_meaning(row) for row in given])


def _meaning(row: TraceRow) -> tuple[object, ...]:
    return row.stack, row.input, tuple(row.action) if isinstance(row.action, Rule) else row.action or "match"


def _acts_after(given: Sequence[TraceRow]) -> bool:
    """A trace that gives each action beside its outcome has none on its first row."""
    if given[0].action is not None or len(given) < 2:
        return False
    first, second = given[0], given[1]
    if not isinstance(second.action, Rule):
        return second.action != "match"
    if (second.action.left,) == first.stack[-1:]:
        return True
    # Row 1 lacks its action or row 2 is wrong: see whose top the student's rules mostly rewrite.
    votes = sum(
        (above.stack[-1:] == (row.action.left,)) - (row.stack[-1:] == (row.action.left,))
        for above, row in pairwise(given)
        if isinstance(row.action, Rule)
    )
    return votes >= 0


def _without_matched_end(given: Sequence[TraceRow], end_marker: str) -> list[TraceRow]:
    """Some courses match the end marker like any terminal, and accept on the row after."""
    if len(given) > 2 and given[-1].action == "accept":
        row = given[-2]
        is_end = not row.stack and not row.input and given[-1][:2] == row[:2]
        was_end = not given[-3].stack and not given[-3].input
        if is_end and (
            row.matched == end_marker or (row.action in ("match", None) and was_end == _acts_after(given))
        ):
            return [*given[:-2], given[-1]]
    return list(given)


def _is_match(row: TraceRow, acts_after: bool, grammar: Grammar) -> bool:
    if acts_after:
        return row.action in ("match", None)
    return bool(row.stack) and (row.action == "match" or row.stack[-1:] == row.input[:1])


def _before(parser: Sequence[TraceRow], has_matches: bool) -> list[Expected]:
    return [Expected([row], row) for row in parser if has_matches or row.action != "match"]


def _after(parser: Sequence[TraceRow], has_matches: bool) -> list[Expected]:
    shown = [parser[0]]
    expected = [Expected(shown, None)]
    for row, outcome in zip(parser, [*parser[1:], parser[-1]], strict=True):
        if row.action == "match" and not has_matches:
            shown.append(outcome)  # the row may show the state before the matches that it hides, or after
        else:
            shown = [outcome]
            expected.append(Expected(shown, row))
    return expected


def _with_their_ending(expected: list[Expected], given: Sequence[TraceRow]) -> list[Expected]:
    """The last state is already shown: `accept` may go unsaid, and the outcome may replace a last match."""
    *_, last, outcome = expected
    if len(given) != len(expected) - 1 or outcome.acting is None:
        return expected
    if given[-1].action in ("accept", "error"):
        return [*expected[:-2], outcome] if last.acting and last.acting.action == "match" else expected
    is_over = outcome.acting.action == "accept" and not given[-1].stack
    return expected[:-1] if is_over else expected


def _fault(step: int, wanted: Expected, row: TraceRow, grammar: Grammar) -> Note | None:
    end = grammar.end_marker
    ours = next((shown for shown in wanted.shown if shown.stack == row.stack), wanted.shown[0])
    if not any(shown[:2] == row[:2] for shown in wanted.shown):
        column, show = ("stack", show_stack) if ours.stack != row.stack else ("input", show_input)
        got, expected = excerpt(show(row, end), 200), excerpt(show(ours, end), 200)
        hint = say(f"trace.first_{column}" if step == 1 else f"trace.{column}", step=step, got=got)
        full = say(f"trace.{column}_full", step=step, got=got, expected=expected)
    elif wanted.acting is None or _names(row, wanted.acting):
        return None
    else:
        column, acting = "action", wanted.acting
        got, expected = (
            excerpt(show_action(row.action, row.matched), 200),
            show_action(acting.action, acting.matched),
        )
        top, lookahead = (*acting.stack[-1:], end)[0], (*acting.input[:1], end)[0]
        hint = say("trace.action" if got else "trace.no_action", step=step, got=got, top=top, next=lookahead)
        full = say("trace.action_full", mistake=hint, remedy=_remedy(acting.action, top, lookahead, grammar))
    return Note(
        "wrong_step",
        hint,
        {"step": step, "at": [str(step), column], "got": got},
        full,
        {"expected": expected},
    )


def _names(row: TraceRow, acting: TraceRow) -> bool:
    if row.action is None:
        return acting.action in ("match", "accept")
    return row.action == acting.action and row.matched in (None, acting.matched)


def _remedy(action: Action | None, top: str, lookahead: str, grammar: Grammar) -> Message:
    if isinstance(action, Rule):
        return say("trace.should_expand", top=top, next=lookahead, rule=show_rule(action))
    if action == "error":
        return say(
            "trace.should_fail_cell" if top in grammar.rules_of else "trace.should_fail",
            top=top,
            next=lookahead,
        )
    return say(f"trace.should_{action}", next=lookahead)


def _show_row(expected: Expected, end_marker: str) -> str:
    row, acting = expected.shown[0], expected.acting
    action = show_action(acting.action, acting.matched) if acting else ""
    return f"{show_stack(row, end_marker)} | {show_input(row, end_marker)} | {action}"
