"""A shortest word for each productive nonterminal, by Knuth's extension of Dijkstra's algorithm."""

import heapq
from collections.abc import Iterable
from dataclasses import dataclass

from grader.grammars.grammar import Grammar, Rule
from grader.limits import Budget


@dataclass(frozen=True, slots=True)
class Shortest:
    """Words are kept as the rule that starts their derivation, since they can be exponentially long."""

    length: dict[str, int]  # of terminals too; unproductive nonterminals are left out
    rule: dict[str, Rule]

    def word(self, symbols: Iterable[str], budget: Budget) -> tuple[str, ...]:
        """A shortest word that these productive symbols derive."""
        word, pending = [], list(symbols)[::-1]
        while pending:
            budget.spend(3)
            symbol = pending.pop()
            if symbol not in self.rule:
                word.append(symbol)
            elif self.length[symbol]:
                pending += reversed(self.rule[symbol].right)
        return tuple(word)


def shortest_words(grammar: Grammar) -> Shortest:
    shortest = Shortest(dict.fromkeys(grammar.terminals, 1), {})
    waiting = [set(rule.right).difference(shortest.length) for rule in grammar.rules]
    users: dict[str, list[int]] = {}
    for number, symbols in enumerate(waiting):
        for symbol in symbols:
            users.setdefault(symbol, []).append(number)
    ready = sorted((len(rule.right), n) for n, rule in enumerate(grammar.rules) if not waiting[n])
    while ready:
        length, number = heapq.heappop(ready)
        rule = grammar.rules[number]
        if rule.left in shortest.rule:
            continue
        shortest.length[rule.left], shortest.rule[rule.left] = length, rule
        for user in users.get(rule.left, ()):
            waiting[user].remove(rule.left)
            if not waiting[user]:
                heapq.heappush(
                    ready, (sum(map(shortest.length.__getitem__, grammar.rules[user].right)), user)
                )
    return shortest
