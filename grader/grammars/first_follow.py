"""FIRST, FOLLOW and PREDICT: the least sets that satisfy every rule, reachable and productive or not."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass

from grader.grammars.grammar import Grammar, Rule
from grader.limits import Budget


@dataclass(frozen=True, slots=True)
class Sets:
    """`first` holds terminals only: whether ε belongs too is told by `nullable`."""

    nullable: Set[str]
    first: Mapping[str, Set[str]]
    follow: Mapping[str, Set[str]]

    def derives_epsilon(self, symbols: Iterable[str]) -> bool:
        return all(symbol in self.nullable for symbol in symbols)

    def first_of(self, symbols: Iterable[str]) -> set[str]:
        found: set[str] = set()
        for symbol in symbols:
            found.update(self.first.get(symbol, (symbol,)))
            if symbol not in self.nullable:
                break
        return found

    def may_start(self, symbols: Iterable[str], terminal: str) -> bool:
        """Whether the terminal is in FIRST of the symbols, without building that set."""
        for symbol in symbols:
            if terminal in self.first.get(symbol, (symbol,)):
                return True
            if symbol not in self.nullable:
                break
        return False

    def predict(self, rule: Rule) -> set[str]:
        found = self.first_of(rule.right)
        if self.derives_epsilon(rule.right):
            found.update(self.follow[rule.left])
        return found


def compute_sets(grammar: Grammar, budget: Budget) -> Sets:
    first = first_sets(grammar, grammar.nullable, budget)
    return Sets(grammar.nullable, first, follow_sets(grammar, grammar.nullable, first, budget))


def first_sets(grammar: Grammar, nullable: Set[str], budget: Budget) -> dict[str, set[str]]:
    first: dict[str, set[str]] = {name: set() for name in grammar.nonterminals}
    feeds: dict[str, set[str]] = {name: set() for name in grammar.nonterminals}
    for left, right in grammar.rules:
        for symbol in right:
            if symbol in feeds:
                feeds[symbol].add(left)
            else:
                first[left].add(symbol)
            if symbol not in nullable:
                break
    return propagate(first, feeds, budget)


def follow_sets(
    grammar: Grammar, nullable: Set[str], first: Mapping[str, Set[str]], budget: Budget
) -> dict[str, set[str]]:
    follow: dict[str, set[str]] = {name: set() for name in grammar.nonterminals}
    feeds: dict[str, set[str]] = {name: set() for name in grammar.nonterminals}
    if not grammar.has_end_marker:
        follow[grammar.start].add(grammar.end_marker)
    for left, right in grammar.rules:
        after: set[str] = set()
        may_end = True
        for symbol in reversed(right):
            if symbol in follow:
                budget.spend(4 + len(after) // 4)
                follow[symbol] |= after
                if may_end:
                    feeds[left].add(symbol)
            if symbol not in nullable:
                after, may_end = set(), False
            after.update(first.get(symbol, (symbol,)))
    return propagate(follow, feeds, budget)


def propagate(
    sets: dict[str, set[str]], feeds: Mapping[str, Set[str]], budget: Budget
) -> dict[str, set[str]]:
    """Grow the sets until each includes those that feed it. A symbol crosses each link once."""
    news = {name: set(symbols) for name, symbols in sets.items() if symbols}
    while news:
        latest, news = news, {}
        for name, symbols in latest.items():
            budget.spend(len(feeds[name]) * (2 + len(symbols) // 4))
            for target in feeds[name]:
                if added := symbols - sets[target]:
                    sets[target] |= added
                    news.setdefault(target, set()).update(added)
    return sets
