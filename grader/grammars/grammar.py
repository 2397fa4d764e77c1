"""Context-free grammars."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class Rule(NamedTuple):
    left: str
    right: tuple[str, ...]


@dataclass(frozen=True)
class Grammar:
    """The left sides are the nonterminals. Rules and symbols keep the order in which they were written."""

    rules: tuple[Rule, ...]
    start: str
    end_marker: str = "$"
    first_number: int = 1  # that of the first rule, where rules are cited by number

    @cached_property
    def rules_of(self) -> dict[str, list[Rule]]:
        grouped: dict[str, list[Rule]] = {}
        for rule in self.rules:
            grouped.setdefault(rule.left, []).append(rule)
        return grouped

    @cached_property
    def nonterminals(self) -> tuple[str, ...]:
        return tuple(self.rules_of)

    @cached_property
    def terminals(self) -> tuple[str, ...]:
        used = dict.fromkeys(symbol for rule in self.rules for symbol in rule.right)
        return tuple(symbol for symbol in used if symbol not in self.rules_of)

    @cached_property
    def has_end_marker(self) -> bool:
        """Whether the rules write the end marker themselves, in which case none is added."""
        return self.end_marker in self.terminals

    @cached_property
    def lookaheads(self) -> tuple[str, ...]:
        """The terminals, then the end marker."""
        return (*(symbol for symbol in self.terminals if symbol != self.end_marker), self.end_marker)

    @cached_property
    def nullable(self) -> frozenset[str]:
        return self._deriving(())

    @cached_property
    def productive(self) -> frozenset[str]:
        return self._deriving(self.terminals)

    @cached_property
    def reachable(self) -> frozenset[str]:
        reached = {self.start}
        pending = [self.start]
        for nonterminal in pending:
            for rule in self.rules_of[nonterminal]:
                for symbol in rule.right:
                    if symbol in self.rules_of and symbol not in reached:
                        reached.add(symbol)
                        pending.append(symbol)
        return frozenset(reached)

    def _deriving(self, terminals: Iterable[str]) -> frozenset[str]:
        """The nonterminals that derive a word made of these terminals only."""
        given = set(terminals)
        waiting = [set(rule.right) - given for rule in self.rules]
        users: dict[str, list[int]] = {}
        for number, symbols in enumerate(waiting):
            for symbol in symbols:
                users.setdefault(symbol, []).append(number)
        pending = [rule.left for rule, symbols in zip(self.rules, waiting, strict=True) if not symbols]
        for nonterminal in pending:
            for number in users.pop(nonterminal, ()):
                waiting[number].remove(nonterminal)
                if not waiting[number]:
                    pending.append(self.rules[number].left)
        return frozenset(pending)
