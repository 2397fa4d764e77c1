"""The fewest changes that make the student's automaton right."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

from grader.automata.determinize import determinize
from grader.automata.dfa import DFA
from grader.automata.edits import NOWHERE, Edit, edited
from grader.automata.equivalence import compare
from grader.automata.nfa import EPSILON, NFA
from grader.feedback.automata import name
from grader.feedback.report import Note
from grader.feedback.scores import Score, closeness_by_edits
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say

MOST_STATES = 200
_STEPS = {1: 3_000_000, 2: 500_000}  # by the number of changes


class Repair(NamedTuple):
    note: Note
    score: Score | None = None
    is_slip: bool = False  # so much is right that even accepting nothing, or everything, earns its closeness


class Repairs(Protocol):
    def within(self, changes: int, budget: Budget) -> Iterator[list[Edit]]: ...


def fewest_edits(
    repairs: Repairs, answer: NFA, reference: DFA, meets_requirements: Callable[[NFA, Budget], bool]
) -> list[Edit] | None:
    """None if two changes are not enough, or the steps run out. What is returned has been graded afresh."""
    try:
        for changes, steps in _STEPS.items():
            budget = Budget(steps)
            for edits in repairs.within(changes, budget):
                budget.spend(40 * answer.size)
                mended = edited(answer, edits)
                if (
                    meets_requirements(mended, budget)
                    and compare(reference, determinize(mended, budget), budget).equal
                ):
                    return edits
    except LimitExceeded:
        pass
    return None


def automaton_repair(nfa: NFA, edits: list[Edit], reference: DFA) -> Repair:
    """A hint names the states to look at, but not what to change in them."""
    states = list(
        dict.fromkeys(name(nfa, edit.old if edit.sort == "start" else edit.state) for edit in edits)
    )
    described = [_described(nfa, edit) for edit in edits]
    if len(edits) == 1:
        hint, full = say("repair.one_hint", states=states), say("repair.one", change=described[0][0])
    else:
        hint = say("repair.two_hint", states=states, count=len(states))
        full = say("repair.two", first=described[0][0], second=described[1][0])
    note = Note("repair", hint, {"at": states}, full, {"edits": [entry for _, entry in described]})
    is_slip = len(edits) == 1 and min(nfa.size, reference.size) >= 5
    return Repair(note, closeness_by_edits(len(edits), nfa.size, reference.size), is_slip)


def regex_repair(slip: str, typed: str, mended: str) -> Note:
    full = say("repair.regex", regex=mended)
    edits = [{"change": slip, "old": typed, "new": mended}]
    return Note("repair", say(f"repair.{slip}_hint"), {}, full, {"edits": edits})


def _described(nfa: NFA, edit: Edit) -> tuple[Message, dict[str, Any]]:
    states = {"state": edit.state, "old": edit.old, "new": edit.new}
    states = {role: state for role, state in states.items() if state != NOWHERE}
    symbol = {}
    if edit.sort == "accepting":
        change = "make_rejecting" if edit.state in nfa.accepting else "make_accepting"
    elif edit.sort == "start":
        change = "move_start"
    else:
        change = "add_move" if edit.old == NOWHERE else "remove_move" if edit.new == NOWHERE else "redirect"
        symbol = {"symbol": "ε" if edit.symbol == EPSILON else nfa.alphabet[edit.symbol]}
    message = say(f"repair.{change}", **{role: name(nfa, state) for role, state in states.items()}, **symbol)
    return message, {"change": change, **{role: nfa.names[state] for role, state in states.items()}, **symbol}
