"""The LR automata: LR(0), which SLR(1) uses too, LALR(1) and canonical LR(1)."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from grader.grammars.first_follow import Sets, compute_sets
from grader.grammars.grammar import Grammar, Rule
from grader.limits import Budget

Method: TypeAlias = Literal["slr1", "lr0", "lalr1", "lr1"]
METHOD_NAMES: dict[Method, str] = {"lr0": "LR(0)", "slr1": "SLR(1)", "lalr1": "LALR(1)", "lr1": "LR(1)"}


class Item(NamedTuple):
    rule: Rule
    dot: int

    @property
    def next(self) -> str | None:
        return self.rule.right[self.dot] if self.dot < len(self.rule.right) else None


Items: TypeAlias = Mapping[Item, frozenset[str]]  # with their lookaheads: none in LR(0) and SLR(1)


@dataclass(frozen=True)
class Augmented:
    """A grammar whose start symbol has one rule and is in no right side. No rule holds the end marker."""

    grammar: Grammar
    sets: Sets
    is_added: bool  # or else the start rule is the author's own
    shows_marker: bool  # whether the author ended that rule with the end marker

    @cached_property
    def start_rule(self) -> Rule:
        return self.grammar.rules_of[self.grammar.start][0]

    @cached_property
    def symbols(self) -> tuple[str, ...]:
        """The columns of the table."""
        grammar = self.grammar
        return (*grammar.lookaheads, *(name for name in grammar.nonterminals if name != grammar.start))

    def is_kernel(self, item: Item) -> bool:
        return item.dot > 0 or item.rule == self.start_rule


def augmentations(grammar: Grammar, budget: Budget) -> list[Augmented]:
    """The ways to give a grammar a start rule, the likeliest first; none if it misplaces its end marker."""
    first, *others = grammar.rules_of[grammar.start]
    used = [symbol for rule in grammar.rules for symbol in rule.right]
    is_alone = not others and grammar.start not in used
    if grammar.has_end_marker:
        if not is_alone or used.count(grammar.end_marker) > 1 or first.right[-1:] != (grammar.end_marker,):
            return []
        rules = tuple(Rule(rule.left, rule.right[:-1]) if rule == first else rule for rule in grammar.rules)
        bare = replace(grammar, rules=rules)
        return [Augmented(bare, compute_sets(bare, budget), is_added=False, shows_marker=True)]
    ways = [with_start_rule(grammar, budget)]
    if is_alone and len(first.right) == 1 and first.right[0] in grammar.rules_of:
        is_meant = grammar.start.endswith("'") or grammar.first_number == 0
        own = Augmented(grammar, compute_sets(grammar, budget), is_added=False, shows_marker=False)
        ways.insert(0 if is_meant else 1, own)
    return ways


def with_start_rule(grammar: Grammar, budget: Budget) -> Augmented:
    name = grammar.start + "'"
    while name in grammar.rules_of or name in grammar.lookaheads:
        name += "'"
    rules = (Rule(name, (grammar.start,)), *grammar.rules)
    added = Grammar(rules, name, grammar.end_marker, grammar.first_number - 1)
    return Augmented(added, compute_sets(added, budget), is_added=True, shows_marker=False)


def called_by(item: Item, lookaheads: frozenset[str], augmented: Augmented) -> Items:
    """What one item adds to a closure."""
    rules = augmented.grammar.rules_of.get(item.next or "", ())
    if rules and lookaheads:
        rest = item.rule.right[item.dot + 1 :]
        inherited = lookaheads if augmented.sets.derives_epsilon(rest) else frozenset()
        lookaheads = inherited.union(augmented.sets.first_of(rest))
    return {Item(rule, 0): lookaheads for rule in rules}


def closure(
    kernel: Items,
    augmented: Augmented,
    budget: Budget,
    call: Callable[[Item, frozenset[str], Augmented], Items] = called_by,
) -> Items:
    items = dict(kernel)
    pending = list(items)
    for caller in pending:
        budget.spend(10 + len(caller.rule.right))
        for item, lookaheads in call(caller, items[caller], augmented).items():
            budget.spend(6 + len(lookaheads) // 4)
            known = items.get(item)
            if known is None or not lookaheads <= known:
                items[item] = lookaheads.union(known or ())
                pending.append(item)
    return items


def successors(items: Items) -> dict[str, dict[Item, frozenset[str]]]:
    """The kernel of goto(items, X), for each X that follows a dot."""
    kernels: dict[str, dict[Item, frozenset[str]]] = {}
    for item, lookaheads in items.items():
        if (symbol := item.next) is not None:
            kernels.setdefault(symbol, {})[Item(item.rule, item.dot + 1)] = lookaheads
    return kernels


@dataclass(frozen=True)
class Automaton:
    """States are numbered as they are found, breadth first, which is the Dragon book's order."""

    augmented: Augmented
    states: list[Items]
    moves: list[dict[str, int]]

    @cached_property
    def _entered_by(self) -> dict[int, tuple[int, str]]:
        ways: dict[int, tuple[int, str]] = {}
        for state, moves in enumerate(self.moves):
            for symbol, target in moves.items():
                ways.setdefault(target, (state, symbol))
        return ways

    def prefix(self, state: int) -> list[str]:
        """A shortest viable prefix that leads to the state."""
        symbols = []
        while state:
            state, symbol = self._entered_by[state]
            symbols.append(symbol)
        return symbols[::-1]


def build_automaton(
    augmented: Augmented, method: Method, budget: Budget, close: Callable[[Items], Items] | None = None
) -> Automaton:
    """LALR(1) merges states as it meets them, and so never builds the far larger LR(1) automaton."""
    lookaheads = frozenset([augmented.grammar.end_marker] if method in ("lalr1", "lr1") else [])
    kernels = [{Item(augmented.start_rule, 0): lookaheads}]
    numbers: dict[Hashable, int] = {}
    states: dict[int, Items] = {}
    moves: list[dict[str, int]] = [{}]
    pending, waiting = [0], {0}
    for state in pending:
        waiting.remove(state)
        states[state] = close(kernels[state]) if close else closure(kernels[state], augmented, budget)
        for symbol, kernel in successors(states[state]).items():
            budget.spend(20 + 10 * len(kernel))
            target = numbers.setdefault(
                frozenset(kernel.items() if method == "lr1" else kernel), len(kernels)
            )
            moves[state][symbol] = target
            if target == len(kernels):
                kernels.append(kernel)
                moves.append({})
            elif all(kernel[item] <= known for item, known in kernels[target].items()):
                continue
            else:
                kernels[target] = {item: known | kernel[item] for item, known in kernels[target].items()}
            if target not in waiting:
                waiting.add(target)
                pending.append(target)
    return Automaton(augmented, list(states.values()), moves)
