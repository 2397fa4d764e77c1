"""The textbook's transformations. Each keeps the language."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import TypeAlias

from grader.grammars.grammar import Grammar, Rule
from grader.grammars.left_recursion import left_recursive_groups
from grader.grammars.reduction import only_epsilon, reachable_part, reduced, size_of, with_rules
from grader.limits import Budget

Right: TypeAlias = tuple[str, ...]


def primed(grammar: Grammar, name: str) -> str:
    """A new name."""
    while name in grammar.rules_of or name in grammar.terminals:
        name += "'"
    return name


def rewritten(grammar: Grammar, name: str, rules: Iterable[Rule]) -> Grammar:
    """With these rules in the place of those of a nonterminal."""
    groups = {**grammar.rules_of, name: list(rules)}
    return with_rules(grammar, (rule for group in groups.values() for rule in group))


def split_recursion(grammar: Grammar, name: str) -> tuple[list[Right], list[Right]]:
    """The α and the β of `A -> A α | β`, less any `A -> A`."""
    rights = [rule.right for rule in grammar.rules_of[name] if rule.right != (name,)]
    return [r[1:] for r in rights if r[:1] == (name,)], [r for r in rights if r[:1] != (name,)]


def without_immediate_recursion(grammar: Grammar, name: str) -> Grammar:
    """`A -> A α | β` becomes `A -> β A'` and `A' -> α A' | ε`. There must be a β."""
    alphas, betas = split_recursion(grammar, name)
    if not alphas:
        return rewritten(grammar, name, [Rule(name, beta) for beta in betas])
    tail = primed(grammar, name)
    rules = [Rule(name, (*beta, tail)) for beta in betas] + [Rule(tail, (*alpha, tail)) for alpha in alphas]
    return rewritten(grammar, name, [*rules, Rule(tail, ())])


def with_operands(grammar: Grammar, name: str) -> Grammar:
    """`A -> A α A | β` becomes `A -> A α A' | A'` and `A' -> β`, which associates to the left."""
    alphas, betas = split_recursion(grammar, name)
    operand = primed(grammar, name)
    rules = [Rule(name, (name, *a[:-1], operand if a[-1] == name else a[-1])) for a in alphas]
    return rewritten(grammar, name, [*rules, Rule(name, (operand,)), *(Rule(operand, b) for b in betas)])


def substituted(grammar: Grammar, name: str, first: str, budget: Budget) -> Grammar:
    """Where a rule of `name` starts with the nonterminal `first`, put each of its right sides instead."""
    rules = []
    for rule in grammar.rules_of[name]:
        if rule.right[:1] != (first,):
            rules.append(rule)
            continue
        for _, start in grammar.rules_of[first]:
            budget.spend(10 + len(start) + len(rule.right))
            rules.append(Rule(name, start + rule.right[1:]))
    return rewritten(grammar, name, rules)


def inlined(grammar: Grammar, name: str, budget: Budget) -> Grammar:
    """With the right sides of a nonterminal put wherever it stands."""
    rights = [rule.right for rule in grammar.rules_of[name]]
    return reachable_part(with_rules(grammar, _expanded(grammar.rules, {name: rights}, budget)))


def _expanded(rules: Sequence[Rule], choices: dict[str, list[Right]], budget: Budget) -> list[Rule]:
    made = []
    for left, right in rules:
        for parts in product(*(choices.get(symbol, [(symbol,)]) for symbol in right)):
            made.append(Rule(left, tuple(symbol for part in parts for symbol in part)))
            budget.spend(20 + 2 * len(parts) + 10 * len(made[-1].right))
    return made


def without_epsilon_rules(grammar: Grammar, budget: Budget) -> Grammar:
    """For a reduced grammar. If the language has ε, a new start symbol derives it."""
    blank = only_epsilon(grammar)
    if grammar.start in blank:
        return with_rules(grammar, [Rule(grammar.start, ())])
    choices: dict[str, list[Right]] = {x: [()] if x in blank else [(x,), ()] for x in grammar.nullable}
    rules = [rule for rule in _expanded(grammar.rules, choices, budget) if rule.right]
    if grammar.start in grammar.nullable:
        start = primed(grammar, grammar.start)
        rules = [Rule(start, (grammar.start,)), Rule(start, ()), *rules]
        grammar = replace(grammar, start=start)
    return reduced(with_rules(grammar, rules))


def without_recursive_unit_rules(grammar: Grammar, budget: Budget) -> Grammar:
    """For a reduced grammar: replace each `A -> B` where A and B are left-recursive through each other."""
    rules_of = dict(grammar.rules_of)
    for group in left_recursive_groups(grammar):
        for name in group:
            units = {(other,) for other in group if other != name}
            reached, rules_of[name] = [name], []
            for other in reached:
                for _, right in grammar.rules_of[other]:
                    budget.spend(10 + len(group) + len(right))
                    if right in units:
                        units.remove(right)
                        reached += right
                    elif len(right) != 1 or right[0] not in group:
                        rules_of[name].append(Rule(name, right))
    return reachable_part(with_rules(grammar, (rule for rules in rules_of.values() for rule in rules)))


def common_prefixes(grammar: Grammar) -> dict[str, list[Rule]]:
    """For each nonterminal that has some, its first rules that start with the same symbol."""
    alike: dict[tuple[str, Right], list[Rule]] = {}
    for rule in grammar.rules:
        alike.setdefault((rule.left, rule.right[:1]), []).append(rule)
    found: dict[str, list[Rule]] = {}
    for (name, _), rules in alike.items():
        if len(rules) > 1:
            found.setdefault(name, rules)
    return found


def common_prefix(rules: Sequence[Rule]) -> Right:
    length = 0
    for column in zip(*(rule.right for rule in rules), strict=False):
        if len(set(column)) > 1:
            break
        length += 1
    return rules[0].right[:length]


def factored(grammar: Grammar, rules: Sequence[Rule], budget: Budget) -> Grammar:
    """`A -> α β | α γ` becomes `A -> α A'` and `A' -> β | γ`, unless some other nonterminal is that A'."""
    budget.spend(10 * size_of(grammar))
    name, prefix = rules[0].left, common_prefix(rules)
    ends = [rule.right[len(prefix) :] for rule in rules]
    wanted, merged = set(ends), set(rules)
    alike = (x for x, own in grammar.rules_of.items() if x != name and {r.right for r in own} == wanted)
    known = next(alike, None)
    tail = known or primed(grammar, name)
    own = [Rule(name, (*prefix, tail)) if rule in merged else rule for rule in grammar.rules_of[name]]
    return rewritten(grammar, name, own if known else [*own, *(Rule(tail, end) for end in ends)])
