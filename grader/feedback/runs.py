"""The run of a word through the student's own automaton."""

from collections.abc import Sequence
from typing import Any

from grader.automata.nfa import NFA
from grader.messages import Message, say
from grader.notation.span import excerpt

_MOST_WORK = 200_000  # states × symbols read
_SHOWN = 12  # moves in a message; the proof has them all


def run_of(nfa: NFA, word: Sequence[int]) -> list[list[int]]:
    """The states before each symbol and after the last, ε-moves followed."""
    reached = [nfa.closure(nfa.starts)]
    for symbol in word:
        reached.append(nfa.step(reached[-1], symbol))
    return [sorted(states) for states in reached]


def run_proof(nfa: NFA, word: Sequence[int]) -> dict[str, Any]:
    states = [[nfa.names[state] for state in states] for states in run_of(nfa, word)]
    return {"type": "run", "word": [nfa.alphabet[symbol] for symbol in word], "states": states}


def is_worth_showing(nfa: NFA, word: Sequence[int]) -> bool:
    return len(word) <= 1000 and len(word) * nfa.size <= _MOST_WORK


def the_run(nfa: NFA, word: Sequence[int]) -> Message:
    """A sentence that follows the word to where it is accepted, rejected or stuck."""
    run = [states for states in run_of(nfa, word) if states]
    is_single = all(len(states) == 1 for states in run)
    shown = [_shown(nfa, states, is_single) for states in run]
    moves = [f" -{nfa.alphabet[symbol]}-> {states}" for symbol, states in zip(word, shown[1:], strict=False)]
    path = (shown[0] if len(moves) <= _SHOWN else "…") + "".join(moves[-_SHOWN:])
    if len(run) <= len(word):
        ending = say("runs.stuck", states=shown[-1], symbol=nfa.alphabet[word[len(moves)]])
    elif accepting := [state for state in run[-1] if state in nfa.accepting]:
        ending = say("runs.accepting", state=excerpt(nfa.names[accepting[0]]))
    else:
        ending = say("runs.rejecting" if is_single else "runs.none_accepting", states=shown[-1])
    return say("runs.goes" if moves else "runs.starts", path=path, ending=ending)


def _shown(nfa: NFA, states: list[int], is_single: bool) -> str:
    names = excerpt(", ".join(nfa.names[state] for state in states[:20]))
    return names if is_single else f"{{{names}}}"
