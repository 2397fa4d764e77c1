"""Automata as people draw them: named states, ε-moves, and any number of moves on a symbol."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from grader.automata.dfa import DFA

EPSILON = -1  # the symbol of an ε-move


@dataclass(frozen=True, slots=True)
class NFA:
    """`moves[state][symbol]` lists the targets, once each; a symbol with none is left out."""

    alphabet: tuple[str, ...]
    names: Sequence[str]
    starts: tuple[int, ...]
    accepting: frozenset[int]
    moves: Sequence[dict[int, list[int]]]

    @classmethod
    def from_dfa(cls, dfa: DFA, alphabet: tuple[str, ...], without: int | None = None) -> "NFA":
        """Name the states 0, 1, 2…, leaving out `without` and the moves into it unless it is the start."""
        kept = [state for state in range(dfa.size) if state != without or state == 0]
        number = {state: index for index, state in enumerate(kept)}
        moves = [
            {symbol: [number[to[state]]] for symbol, to in enumerate(dfa.moves) if to[state] != without}
            for state in kept
        ]
        accepting = frozenset(number[state] for state in kept if dfa.accepting[state])
        return cls(alphabet, [str(index) for index in range(len(kept))], (0,), accepting, moves)

    @property
    def size(self) -> int:
        return len(self.moves)

    def edges(self) -> Iterator[tuple[int, int, int]]:
        """Each move as (source, symbol, target)."""
        for source, row in enumerate(self.moves):
            for symbol, targets in row.items():
                for target in targets:
                    yield source, symbol, target

    def has_epsilon_moves(self) -> bool:
        return any(EPSILON in row for row in self.moves)

    def is_deterministic(self) -> bool:
        return len(self.starts) == 1 and next(self.choices(), None) is None

    def choices(self) -> Iterator[tuple[int, int]]:
        """Each (state, symbol) that a DFA may not have: an ε-move or several targets."""
        for state, row in enumerate(self.moves):
            for symbol, targets in row.items():
                if symbol == EPSILON or len(targets) > 1:
                    yield state, symbol

    def closure(self, states: Iterable[int]) -> frozenset[int]:
        """The ε-closure."""
        reached = set(states)
        pending = list(reached)
        moves = self.moves
        for state in pending:
            for target in moves[state].get(EPSILON, ()):
                if target not in reached:
                    reached.add(target)
                    pending.append(target)
        return frozenset(reached)

    def step(self, states: Iterable[int], symbol: int) -> frozenset[int]:
        """The states reached by reading one symbol, then following ε-moves."""
        return self.closure(target for state in states for target in self.moves[state].get(symbol, ()))

    def reversed(self) -> "NFA":
        moves: list[dict[int, list[int]]] = [{} for _ in self.moves]
        for source, symbol, target in self.edges():
            moves[target].setdefault(symbol, []).append(source)
        return NFA(self.alphabet, self.names, tuple(sorted(self.accepting)), frozenset(self.starts), moves)

    def reachable(self) -> set[int]:
        reached = set(self.starts)
        pending = list(reached)
        for state in pending:
            for targets in self.moves[state].values():
                for target in targets:
                    if target not in reached:
                        reached.add(target)
                        pending.append(target)
        return reached

    def trimmed(self) -> "NFA":
        """Only the starts and the states that lie on a path from a start to an accepting state."""
        kept = sorted(self.reachable() & self.reversed().reachable() | set(self.starts))
        number = {state: index for index, state in enumerate(kept)}
        moves: list[dict[int, list[int]]] = [{} for _ in kept]
        for source, symbol, target in self.edges():
            if source in number and target in number:
                moves[number[source]].setdefault(symbol, []).append(number[target])
        return NFA(
            self.alphabet,
            [self.names[state] for state in kept],
            tuple(number[state] for state in self.starts),
            frozenset(number[state] for state in self.accepting if state in number),
            moves,
        )
