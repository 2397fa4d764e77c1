"""Equations between languages, with an unknown for each state of an automaton.

An expression is a regex over the symbols and then the unknowns: with n symbols, unknown i is the leaf
`1 << n + i`. The unknown after the last state's stands for the language of the whole automaton.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

from grader import limits
from grader.automata.compile import regex_dfa, regex_nfa
from grader.automata.determinize import subsets
from grader.automata.dfa import DFA, Word
from grader.automata.equivalence import Comparison, compare
from grader.automata.nfa import EPSILON, NFA
from grader.automata.regex import (
    BINARY,
    CONCAT,
    EMPTY_SET,
    EMPTY_WORD,
    OPTION,
    UNION,
    Regex,
    expanded,
    members,
)
from grader.limits import Budget, LimitExceeded

Terms: TypeAlias = frozenset[Word]  # a sum of words over symbols and unknowns, such as `a L1 | ε`

_LONGEST_TERM = 64


@dataclass(frozen=True, slots=True)
class System:
    """The equations of an automaton."""

    nfa: NFA

    @property
    def base(self) -> int:
        return len(self.nfa.alphabet)

    @property
    def whole(self) -> int:
        return self.nfa.size

    def leaf(self, unknown: int) -> int:
        return 1 << self.base + unknown

    def cited(self, regex: Regex) -> set[int]:
        return {node.bit_length() - 1 - self.base for node in set(regex) if node >> self.base > 0}

    def bare(self, regex: Regex) -> int | None:
        """The unknown that is the whole of this expression."""
        return min(self.cited(regex), default=None) if len(regex) == 1 else None

    def own_terms(self, unknown: int) -> list[Word]:
        """A term for each move out of the state, and ε if it accepts."""
        if unknown == self.whole:
            return [(self.base + state,) for state in self.nfa.starts]
        moves = sorted((symbol, q) for symbol, targets in self.nfa.moves[unknown].items() for q in targets)
        terms: list[Word] = [(self.base + q,) if x == EPSILON else (x, self.base + q) for x, q in moves]
        return [*terms, ()] if unknown in self.nfa.accepting else terms

    def is_right_linear(self, terms: Terms) -> bool:
        return all(symbol < self.base for term in terms for symbol in term[:-1])

    def terms(self, regex: Regex, budget: Budget) -> Terms | None:
        """The expression multiplied out; none if it repeats something, or is too large for a system."""
        most = 64 + (self.base + 1) * self.whole
        stack: list[set[Word]] = []
        for node in regex:
            if node >= 0:
                stack.append({(symbol,) for symbol in members(node)})
            elif node == EMPTY_WORD:
                stack.append({()})
            elif node == OPTION:
                stack[-1].add(())
            elif node == UNION:
                smaller, larger = sorted((stack.pop(), stack.pop()), key=len)
                larger |= smaller
                stack.append(larger)
            elif node == CONCAT and len(stack[-1]) * len(stack[-2]) <= most:
                right, left = stack.pop(), stack.pop()
                budget.spend(4 * len(left) * len(right))
                stack.append({u + v for u in left for v in right})
                if any(len(term) > _LONGEST_TERM for term in stack[-1]):
                    return None
            else:
                return None
        return frozenset(stack[0])

    def substituted(self, regex: Regex, values: Mapping[int, Regex], budget: Budget) -> Regex:
        by_leaf = {self.leaf(unknown): value for unknown, value in values.items()}
        size = sum(len(by_leaf.get(node, (node,))) for node in regex)
        budget.spend(2 * size)
        if size > limits.REGEX_SIZE:
            raise LimitExceeded("regex_size", limits.REGEX_SIZE)
        return tuple(part for node in regex for part in by_leaf.get(node, (node,)))

    def are_alike(self, left: Regex, right: Regex, budget: Budget) -> bool:
        """Whether two expressions are equal whatever the unknowns stand for."""
        symbols = ("",) * (self.base + self.whole + 1)
        return compare(regex_dfa(left, symbols, budget), regex_dfa(right, symbols, budget), budget).equal


def sum_of(parts: Iterable[Regex]) -> Regex:
    nodes: list[int] = []
    for part in parts:
        nodes += (*part, UNION) if nodes else part
    return tuple(nodes) or (EMPTY_SET,)


def sum_of_terms(terms: Iterable[Word]) -> Regex:
    return sum_of(
        (1 << term[0], *(node for symbol in term[1:] for node in (1 << symbol, CONCAT)))
        if term
        else (EMPTY_WORD,)
        for term in terms
    )


def alternatives(regex: Regex) -> list[Regex]:
    """The parts of the outermost union, from the left."""
    begins: list[int] = []  # of the subtree that ends at each node
    for index, node in enumerate(regex):
        last = begins[-1] if node < EMPTY_WORD else index
        begins.append(begins[last - 1] if node in BINARY else last)
    parts, pending = [], [len(regex) - 1]
    while pending:
        end = pending.pop()
        if regex[end] == UNION:
            pending += [end - 1, begins[end - 1] - 1]
        else:
            parts.append(regex[begins[end] : end + 1])
    return parts


class Solution:
    """A language for each unknown: the one that an automaton accepts from the state of that number."""

    def __init__(self, system: System, automaton: NFA, budget: Budget) -> None:
        self._system, self._automaton, self._budget = system, automaton, budget
        self._weight = 4 * sum(1 + len(row) for row in automaton.moves)
        self._languages: dict[Regex, DFA] = {}

    @classmethod
    def of(cls, system: System, budget: Budget) -> "Solution":
        nfa = system.nfa
        return cls(system, replace(nfa, moves=[*nfa.moves, {EPSILON: list(nfa.starts)}]), budget)

    def charged_to(self, budget: Budget) -> "Solution":
        return Solution(self._system, self._automaton, budget)

    def language(self, regex: Regex) -> DFA:
        if regex not in self._languages:
            if self._system.cited(regex):
                self._languages[regex] = subsets(self._extended(self._compiled(regex)), self._budget)[0]
            else:
                self._languages[regex] = regex_dfa(regex, self._automaton.alphabet, self._budget)
        return self._languages[regex]

    def compare(self, left: Regex, right: Regex) -> Comparison:
        return compare(self.language(left), self.language(right), self._budget)

    def redefined(self, unknown: int, regex: Regex) -> "Solution":
        """The least solution once this replaces the unknown's equation. Only a right-linear one can."""
        part = self._compiled(regex)
        if any(symbol >= self._system.base and target != 1 for _, symbol, target in part.edges()):
            return self
        larger = self._extended(part)
        moves = list(larger.moves)
        moves[unknown] = {EPSILON: list(larger.starts)}
        automaton = replace(larger, moves=moves, accepting=larger.accepting - {unknown})
        return Solution(self._system, automaton, self._budget)

    def _compiled(self, regex: Regex) -> NFA:
        return regex_nfa(expanded(regex), self._automaton.alphabet, self._budget)

    def _extended(self, part: NFA) -> NFA:
        """An expression's automaton, in which reading an unknown leads into the automaton of the solution.

        An unknown at the end shares that automaton; elsewhere it needs a copy to return from.
        """
        automaton, base = self._automaton, self._system.base
        self._budget.spend(self._weight)
        start = automaton.size
        moves = [*automaton.moves, *({} for _ in part.moves)]
        copies = {1: 0}  # where the copy begins, by the state of `part` that it returns to
        for source, symbol, target in part.edges():
            if symbol >= base and target not in copies:
                self._budget.spend(4 * self._weight)
                shift = copies[target] = len(moves)
                moves += [{x: [q + shift for q in to] for x, to in row.items()} for row in automaton.moves]
                for state in sorted(automaton.accepting):
                    moves[shift + state].setdefault(EPSILON, []).append(start + target)
            read, to = (
                (symbol, start + target) if symbol < base else (EPSILON, copies[target] + symbol - base)
            )
            moves[start + source].setdefault(read, []).append(to)
        return NFA(automaton.alphabet, (), (start,), automaton.accepting | {start + 1}, moves)
