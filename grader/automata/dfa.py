"""Complete deterministic automata over the symbols 0, 1, 2…"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from grader import limits
from grader.limits import Budget, LimitExceeded

Word: TypeAlias = tuple[int, ...]
State = TypeVar("State", bound=Hashable)


@dataclass(frozen=True, slots=True)
class DFA:
    """`moves[symbol][state]` is the next state.

    Every state is reachable, and states are numbered in the order of the first word that reaches them (by
    length, then alphabet order). So 0 is the start, and two minimal DFAs of one language are equal.
    """

    moves: list[list[int]]
    accepting: list[bool]

    @property
    def size(self) -> int:
        return len(self.accepting)

    def run(self, word: Iterable[int], state: int = 0) -> int:
        for symbol in word:
            state = self.moves[symbol][state]
        return state

    def accepts(self, word: Iterable[int]) -> bool:
        return self.accepting[self.run(word)]

    def complement(self) -> "DFA":
        return DFA(self.moves, [not accepting for accepting in self.accepting])

    def first_word_to(self, state: int) -> Word:
        parents: list[tuple[int, int]] = [(0, 0)]
        for source, row in enumerate(zip(*self.moves, strict=True)):
            if len(parents) > state:
                break
            for symbol, target in enumerate(row):
                if target == len(parents):
                    parents.append((source, symbol))
        word = []
        while state:
            state, symbol = parents[state]
            word.append(symbol)
        return tuple(reversed(word))

    def dead_state(self) -> int | None:
        """In a minimal DFA, the state from which no word is accepted."""
        for state, accepting in enumerate(self.accepting):
            if not accepting and all(column[state] == state for column in self.moves):
                return state
        return None

    def is_finite(self) -> bool:
        """Whether a minimal DFA accepts finitely many words: no cycle but the dead state's."""
        dead = self.dead_state()
        if dead is None and self.moves:
            return False
        entries = [0] * self.size
        for column in self.moves:
            for target in column:
                entries[target] += 1
        ordered = [] if entries[0] else [0]
        for state in ordered:
            for column in self.moves:
                entries[column[state]] -= 1
                if not entries[column[state]]:
                    ordered.append(column[state])
        return len(ordered) == self.size - (dead is not None)


def explore(
    start: State, symbols: int, successors: Callable[[State], Iterable[State]], budget: Budget
) -> tuple[list[State], list[list[int]]]:
    """Number the states reachable from `start` as a DFA wants them; give those states and their moves."""
    states = [start]
    numbers = {start: 0}
    moves: list[list[int]] = [[] for _ in range(symbols)]
    cost = 6 + 3 * symbols
    for state in states:
        budget.spend(cost)
        for column, target in zip(moves, successors(state), strict=True):
            number = numbers.get(target)
            if number is None:
                number = numbers[target] = len(states)
                if number > limits.STATES:
                    raise LimitExceeded("states", limits.STATES)
                states.append(target)
            column.append(number)
    return states, moves


def intersection(left: DFA, right: DFA, budget: Budget) -> DFA:
    columns = list(zip(left.moves, right.moves, strict=True))
    pairs, moves = explore(
        (0, 0), len(columns), lambda pq: [(a[pq[0]], b[pq[1]]) for a, b in columns], budget
    )
    return DFA(moves, [left.accepting[p] and right.accepting[q] for p, q in pairs])
