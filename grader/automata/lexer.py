"""Lexers: the longest match wins, and among equals the earliest pattern."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, cast

from grader.automata.compile import regex_dfa
from grader.automata.dfa import DFA, Word, explore
from grader.automata.minimize import equivalence_classes, minimize, numbered
from grader.automata.regex import Regex, members
from grader.limits import Budget


class Token(NamedTuple):
    pattern: int | None  # none for an error
    start: int
    end: int


Matcher: TypeAlias = Callable[[int], Token]  # the token at a position


@dataclass(frozen=True, slots=True)
class Lexer:
    """`winners[state]` is the earliest pattern that matches what was read, if any does. ε matches none.

    The automata read `classes[symbol]`: symbols that no pattern tells apart share a column.
    """

    dfa: DFA
    winners: list[int | None]
    dead: int | None
    classes: list[int]
    parts: list[DFA]  # the minimal DFA of each pattern

    def matches(self, pattern: int, word: Sequence[int]) -> bool:
        return self.parts[pattern].accepts(self.classes[symbol] for symbol in word)

    def has_one_word(self, pattern: int) -> bool:
        part = self.parts[pattern]
        dead = part.dead_state()
        moves = sum(target != dead for column in self.classes for target in part.moves[column])
        return sum(part.accepting) == 1 and moves == part.size - 2

    def idle(self) -> list[int]:
        """The patterns that never win."""
        return sorted(set(range(len(self.parts))).difference(self.winners))

    def walk(self, text: Sequence[int], start: int, budget: Budget) -> Iterator[int]:
        """The state after each symbol, while some pattern may still match."""
        state = 0
        for index in range(start, len(text)):
            budget.spend(4)
            state = self.dfa.moves[self.classes[text[index]]][state]
            if state == self.dead:
                return
            yield state

    def longest_match(self, text: Sequence[int], budget: Budget) -> Matcher:
        """Remembers where reading on led to nothing, so that backing up keeps a scan linear."""
        hopeless: set[int] = set()
        size = self.dfa.size

        def match(start: int) -> Token:
            winner, end = None, start + 1
            beyond: list[int] = []
            for index, state in enumerate(self.walk(text, start, budget), start + 1):
                if self.winners[state] is not None:
                    winner, end = self.winners[state], index
                    beyond.clear()
                elif index * size + state in hopeless:
                    break
                else:
                    beyond.append(index * size + state)
            budget.spend(8 + 2 * len(beyond))
            hopeless.update(beyond)
            return Token(winner, start, end)

        return match


def scan(match: Matcher, length: int, *, stops: bool) -> list[Token]:
    """After an error the scan `stops`, or else goes on behind it."""
    tokens, start = [], 0
    while start < length:
        tokens.append(match(start))
        if stops and tokens[-1].pattern is None:
            break
        start = tokens[-1].end
    return tokens


def build_lexer(patterns: Sequence[Regex], alphabet: tuple[str, ...], budget: Budget) -> Lexer:
    masks = sorted({node for pattern in patterns for node in pattern if node > 0})
    budget.spend(sum(map(len, patterns)) + 4 * sum(mask.bit_count() for mask in masks))
    holders: list[list[int]] = [[] for _ in alphabet]
    for index, mask in enumerate(masks):
        for symbol in members(mask):
            holders[symbol].append(index)
    classes = numbered(map(tuple, holders))
    narrow = {mask: sum({1 << classes[symbol] for symbol in members(mask)}) for mask in masks}
    columns = alphabet[: max(classes) + 1]
    parts = [
        minimize(regex_dfa(tuple(narrow.get(node, node) for node in pattern), columns, budget), budget)
        for pattern in patterns
    ]
    return combine(parts, classes, budget)


def combine(parts: list[DFA], classes: list[int], budget: Budget) -> Lexer:
    """Run the patterns' automata side by side."""
    dead = [part.dead_state() for part in parts]
    width = max(classes) + 1
    starts = tuple((n, 0) for n in range(len(parts)))

    def successors(alive: tuple[tuple[int, int], ...] | None) -> list[tuple[tuple[int, int], ...] | None]:
        alive = starts if alive is None else alive
        budget.spend((4 + 2 * len(alive)) * width)
        return [
            tuple((n, to) for n, state in alive if (to := parts[n].moves[column][state]) != dead[n])
            for column in range(width)
        ]

    # The start is a state apart, which no word but ε reaches.
    states, moves = explore(None, width, successors, budget)
    winners = [next((n for n, state in alive or () if parts[n].accepting[state]), None) for alive in states]
    dfa = DFA(moves, [winner is not None for winner in winners])
    return Lexer(dfa, winners, states.index(()) if () in states else None, classes, parts)


@dataclass(frozen=True, slots=True)
class NamedLexer:
    """Several patterns may share a name."""

    lexer: Lexer
    names: Sequence[str]

    def labels(self) -> list[str]:
        """The name of the token that each state yields, or ""."""
        return ["" if winner is None else self.names[winner] for winner in self.lexer.winners]

    def reordered(self, order: Sequence[int], budget: Budget) -> "NamedLexer":
        """With these patterns only, in this order."""
        lexer = combine([self.lexer.parts[n] for n in order], self.lexer.classes, budget)
        return NamedLexer(lexer, [self.names[n] for n in order])

    def canonical(self, alphabet: Sequence[str], budget: Budget) -> list[tuple[str, list[tuple[str, int]]]]:
        """The minimal machine: each state's label, and the symbols at which its target changes."""
        labels, moves = self.labels(), self.lexer.dfa.moves
        # Refinement only compares what `accepting` holds, so labels serve as well as booleans.
        blocks = equivalence_classes(DFA(moves, cast("list[bool]", labels)), budget)
        rows = []
        for state in dict(zip(blocks, range(len(blocks)), strict=True)).values():
            budget.spend(len(alphabet))
            targets = [blocks[moves[column][state]] for column in self.lexer.classes]
            changes = [(alphabet[n], to) for n, to in enumerate(targets) if not n or to != targets[n - 1]]
            rows.append((labels[state], changes))
        return rows


class Difference(NamedTuple):
    """The token that each of two lexers makes of a whole word; "" if it makes no single token of it."""

    word: Word
    expected: str
    got: str


def differences(
    reference: NamedLexer, answer: NamedLexer, order: Sequence[int], budget: Budget
) -> list[Difference]:
    """The first word, by length and then in this order of symbols, for each way in which two lexers differ.

    With no difference they cut every text alike, since the longest match depends only on the token that each
    prefix would be. With one, its word is a text that they cut differently, and no shorter text is.
    """
    ours, theirs = reference.lexer, answer.lexer
    first: dict[tuple[int, int], int] = {}
    for symbol in order:
        first.setdefault((ours.classes[symbol], theirs.classes[symbol]), symbol)
    columns = [(ours.dfa.moves[left], theirs.dfa.moves[right]) for left, right in first]
    pairs, moves = explore((0, 0), len(first), lambda pq: [(a[pq[0]], b[pq[1]]) for a, b in columns], budget)
    expected, got = reference.labels(), answer.labels()
    states: dict[tuple[str, str], int] = {}
    for state, (p, q) in enumerate(pairs):
        if expected[p] != got[q]:
            states.setdefault((expected[p], got[q]), state)
    product, symbols = DFA(moves, []), list(first.values())
    budget.spend(sum(states.values()) * len(first) // 2)
    return [
        Difference(tuple(symbols[column] for column in product.first_word_to(state)), *labels)
        for labels, state in states.items()
    ]
