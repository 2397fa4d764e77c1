"""Tell which of the student's states stands for which of ours, by contents and paths, never by name."""

import heapq
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence, Set
from typing import NamedTuple

from grader.limits import Budget

_PATH = 0.2  # what a path that leads to both states adds to their likeness
_CERTAIN = 10.0
_LEAST = 0.15  # below this, two states have nothing to do with each other


class Outline(NamedTuple):
    """A state without its name: what it holds, and where each symbol leads."""

    traits: Set[Hashable]
    moves: Mapping[str, Sequence[str]]


def match_states(
    given: Mapping[str, Outline], expected: Mapping[str, Outline], start: str | None, budget: Budget
) -> dict[str, str]:
    """Our state for each of the student's that has one. Our first state is the initial one.

    Pairs are settled surest first. Equal states on equal paths come before all else, so a right answer
    matches whole; a wrong target leads to an unlike state, and waits until better pairs have taken it.
    """
    theirs, ours = list(given), list(expected)
    their_rank, our_rank = ({name: at for at, name in enumerate(names)} for names in (theirs, ours))
    matched: dict[str, str] = {}
    taken: set[str] = set()
    paths: Counter[tuple[str, str]] = Counter()
    queue: list[tuple[float, int, int]] = []

    def offer(name: str, state: str) -> None:
        one, other = given[name].traits, expected[state].traits
        budget.spend(10 + len(one) + len(other))
        likeness = len(one & other) / len(one | other) if one or other else 1
        worth = likeness + _PATH * min(paths[name, state], 2)
        if worth >= _LEAST:
            worth += _CERTAIN * (likeness == 1 and paths[name, state] > 0)
            heapq.heappush(queue, (-worth, our_rank[state], their_rank[name]))

    def settle(least: float) -> None:
        while queue and -queue[0][0] >= least:
            _, our, their = heapq.heappop(queue)
            name, state = theirs[their], ours[our]
            if name in matched or state in taken:
                continue
            matched[name] = state
            taken.add(state)
            for symbol, (target,) in expected[state].moves.items():
                for other in given[name].moves.get(symbol, ()):
                    if other in given and other not in matched and target not in taken:
                        paths[other, target] += 1
                        offer(other, target)

    if start is not None:
        paths[start, ours[0]] = 1
        offer(start, ours[0])
    settle(_CERTAIN)
    alike: dict[frozenset[Hashable], list[str]] = {}
    for state in ours:
        if state not in taken:
            alike.setdefault(frozenset(expected[state].traits), []).append(state)
    for name in theirs:
        if name not in matched and len(twins := alike.get(frozenset(given[name].traits), [])) == 1:
            offer(name, twins[0])
    settle(1)
    free = [state for state in ours if state not in taken]
    for name in theirs:
        for state in free if name not in matched else ():
            offer(name, state)
    settle(0)
    return matched
