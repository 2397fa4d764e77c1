"""A grammar read from left to right by an automaton whose states are sets of top-down stacks."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from grader.automata.dfa import DFA, explore
from grader.automata.minimize import minimize
from grader.grammars.components import components
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.reduction import only_epsilon, reachable_part, size_of, with_rules
from grader.limits import Budget

Stack: TypeAlias = tuple[str, ...]  # top first
Stacks: TypeAlias = frozenset[Stack]


def left_corner_form(grammar: Grammar, budget: Budget) -> Grammar:
    """Turn a reduced grammar's visible left recursion into right recursion, by Arden's rule.

    The new nonterminal `A after B` derives what is left of an A that began with a B.
    """
    if grammar.start not in grammar.productive:
        return grammar
    budget.spend(30 * size_of(grammar))
    firsts = {
        name: [symbol for rule in rules for symbol in rule.right[:1] if symbol in grammar.rules_of]
        for name, rules in grammar.rules_of.items()
    }
    rules: list[Rule] = []
    for group in components(firsts):
        members = set(group)
        own = [rule for name in group for rule in grammar.rules_of[name]]
        if members.isdisjoint(firsts[group[0]]):
            rules += own
            continue
        budget.spend(30 * len(group) * sum(2 + len(rule.right) for rule in own))
        for goal in group:
            rules.append(Rule(f"{goal} after {goal}", ()))
            for left, right in own:
                if right and right[0] in members:
                    rules.append(Rule(f"{goal} after {right[0]}", (*right[1:], f"{goal} after {left}")))
                else:
                    rules.append(Rule(goal, (*right, f"{goal} after {left}")))
    turned = with_rules(grammar, rules)
    blank = only_epsilon(turned)
    erased = (Rule(left, tuple(symbol for symbol in right if symbol not in blank)) for left, right in rules)
    return reachable_part(with_rules(grammar, erased))


class StackAutomaton:
    """With `deepest`, longer stacks are dropped: it then accepts only some of the sentential forms."""

    def __init__(self, grammar: Grammar, budget: Budget, deepest: int | None = None) -> None:
        self._rules_of = grammar.rules_of
        self._budget = budget
        self._deepest = deepest
        self._moves: dict[Stacks, dict[str, list[Stack]]] = {}

    def step(self, stacks: Stacks, symbols: Iterable[str]) -> Stacks:
        """Read any one of these terminals or nonterminals."""
        moves = self._moves_of(stacks)
        reached = frozenset(rest for symbol in symbols for rest in moves.get(symbol, ()))
        self._budget.spend(8 + 3 * len(reached))
        return reached

    def accepts(self, stacks: Stacks) -> bool:
        return "" in self._moves_of(stacks)

    def _moves_of(self, stacks: Stacks) -> dict[str, list[Stack]]:
        """What lies under each symbol that can come to the top; under "", the empty stack."""
        if stacks in self._moves:
            return self._moves[stacks]
        moves: dict[str, list[Stack]] = {}
        seen, pending = set(stacks), list(stacks)
        for stack in pending:
            top, rest = stack[0] if stack else "", stack[1:]
            moves.setdefault(top, []).append(rest)
            self._budget.spend(8 + len(stack) // 2)
            for _, right in self._rules_of.get(top, ()):
                expanded = right + rest
                self._budget.spend(4 + len(expanded) // 2)
                if expanded not in seen and not self._is_dropped(expanded, len(right)):
                    seen.add(expanded)
                    pending.append(expanded)
        self._moves[stacks] = moves
        return moves

    def _is_dropped(self, stack: Stack, pushed: int) -> bool:
        if self._deepest is None:
            return False
        # Ambiguous rules such as `E -> E + E` pile up one nonterminal, and two of it are enough.
        pile = stack[pushed - 1 : pushed + 2] if pushed else ()
        is_piled = len(pile) == 3 and len(set(pile)) == 1 and pile[0] in self._rules_of
        return is_piled or len(stack) > self._deepest


def regular_dfa(turned: Grammar, alphabet: Sequence[str], budget: Budget) -> DFA | None:
    """The minimal DFA of a grammar in left-corner form, unless a nonterminal embeds itself."""
    uses = {
        name: [symbol for rule in rules for symbol in rule.right if symbol in turned.rules_of]
        for name, rules in turned.rules_of.items()
    }
    group_of = {name: number for number, group in enumerate(components(uses)) for name in group}
    if any(group_of.get(symbol) == group_of[left] for left, right in turned.rules for symbol in right[:-1]):
        return None
    automaton = StackAutomaton(turned, budget)
    start: Stacks = frozenset({(turned.start,)})
    states, moves = explore(
        start, len(alphabet), lambda stacks: [automaton.step(stacks, (a,)) for a in alphabet], budget
    )
    return minimize(DFA(moves, [automaton.accepts(stacks) for stacks in states]), budget)


def right_linear(minimal: DFA, alphabet: Sequence[str]) -> Grammar:
    """A nonterminal for each live state, which makes an LL(1) grammar."""
    dead = minimal.dead_state()
    live = [state for state in range(minimal.size) if state != dead]
    stem = "S"
    while any(symbol.startswith(stem) for symbol in alphabet):
        stem += "S"
    names = {state: f"{stem}{number}" for number, state in enumerate(live)}
    rules = []
    for state, name in names.items():
        moves = zip(alphabet, (column[state] for column in minimal.moves), strict=True)
        rules += [Rule(name, (symbol, names[target])) for symbol, target in moves if target != dead]
        rules += [Rule(name, ())] * minimal.accepting[state]
    rules = rules or [Rule(stem, (*alphabet[:1], stem))]
    return Grammar(tuple(rules), rules[0].left)
