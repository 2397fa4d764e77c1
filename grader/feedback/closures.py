"""Findings about ε-closures."""

from contextlib import suppress
from typing import Any

from grader.automata.closures import epsilon_path, move
from grader.automata.nfa import EPSILON, NFA
from grader.feedback.report import MOST_FINDINGS, Note
from grader.feedback.scores import Score, set_credit
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.closures import Closures
from grader.notation.span import excerpt
from grader.notation.state_sets import StateNames

SPARE_STEPS = 200_000  # for proofs and misconceptions, which are left out when they run out


def path_proof(nfa: NFA, path: list[int], first: str = "ε") -> tuple[dict[str, Any], str]:
    """A path of the given automaton whose moves after the first are ε-moves: as a proof, and as text."""
    states = [nfa.names[state] for state in path]
    labels = [first, *"ε" * len(path)][: len(path) - 1]
    moves = [f" -{label}-> {excerpt(state)}" for label, state in zip(labels, states[1:], strict=True)]
    shown = moves if len(moves) <= 12 else [*moves[:6], " …", *moves[-5:]]
    return {"type": "path", "states": states, "labels": labels}, excerpt(states[0]) + "".join(shown)


def closure_notes(nfa: NFA, names: StateNames, expected: Closures, given: Closures) -> list[Note]:
    """A closure that was not given counts as empty."""
    notes: list[Note] = []
    spare = Budget(SPARE_STEPS)
    for states, closed in expected.items():
        theirs = given.get(states, frozenset())
        if theirs == closed:
            continue
        at, of = ["closure", ", ".join(names.listed(states))], names.quote(states)
        hint = say("closures.incomplete" if states in given else "closures.not_given", of=of)
        for state in names.ordered(closed - theirs)[: max(1, MOST_FINDINGS - len(notes))]:
            shown = excerpt(nfa.names[state])
            note = Note("missing_symbol", hint, {"at": at}, secrets={"symbol": nfa.names[state]})
            note.full = say(
                "closures.lacks_itself" if state in states else "closures.lacks", of=of, state=shown
            )
            with suppress(LimitExceeded):
                note.secrets["proof"], path = path_proof(nfa, epsilon_path(nfa, states, state, spare))
                if state not in states:
                    note.full = say("closures.lacks_by", of=of, state=shown, path=path)
            if states not in given:
                note.full = say("closures.not_given_full", of=of, state=shown)
            notes.append(note)
        for name in names.listed(theirs - closed)[:MOST_FINDINGS]:
            notes.append(
                Note(
                    "extra_symbol",
                    say("closures.extra", of=of, state=excerpt(name)),
                    {"at": at, "symbol": name},
                )
            )
    return notes


def closures_score(nfa: NFA, expected: Closures, given: Closures) -> Score:
    """A set that is its own closure takes no work: it earns nothing, but costs if it is wrong."""
    budget = Budget()
    if len(given) > 1 and all(len(theirs) == nfa.size for theirs in given.values()):
        return Score(0, say("closures.everything"))
    if all(theirs == move(nfa, states, EPSILON, budget) for states, theirs in given.items()) and given:
        return Score(0, say("scores.handed_back"))
    is_idle = all(states == closed for states, closed in expected.items())
    credits = []
    for states, closed in expected.items():
        theirs = given.get(states, frozenset())
        if closed != states:
            credit = set_credit(closed - states, theirs - states, nfa.size - len(states))
            credits.append(credit if states <= theirs else credit / 2)
        elif theirs != closed or is_idle:
            credits.append(float(theirs == closed))
    right = sum(given.get(states) == closed for states, closed in expected.items())
    return Score(sum(credits) / len(credits), say("closures.score", right=right, count=len(expected)))
