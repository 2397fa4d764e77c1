"""Full LL(k): the choice of a rule may depend on the left context, and not only on FOLLOW."""

from collections.abc import Mapping
from typing import NamedTuple

from grader.grammars.first_k import Fact, Facts, KSets, Word, compute_k_sets
from grader.grammars.grammar import Grammar, Rule
from grader.limits import Budget


class Clash(NamedTuple):
    """Two rules that the same lookahead predicts, in one left-sentential form."""

    first: Rule
    second: Rule
    lookahead: Word


def ll_clash(grammar: Grammar, k: int, budget: Budget) -> Clash | None:
    """For a reduced grammar with no end marker in its rules. None if it is LL(k)."""
    sets = compute_k_sets(grammar, k, budget)
    # Where FOLLOW as a whole tells the rules apart, so does each part of it.
    doubtful = {
        name for name, rules in grammar.rules_of.items() if _clash(rules, sets.follow[name], sets, budget)
    }
    relevant = _leading_to(doubtful, grammar.rules_of)
    end = (grammar.end_marker,)
    pending: list[tuple[str, Facts]] = [(grammar.start, {end: Fact(end)})]
    seen: set[tuple[str, frozenset[Word]]] = set()
    for name, follow in pending:
        rules = grammar.rules_of[name]
        if name in doubtful and (clash := _clash(rules, follow, sets, budget)):
            return clash
        for rule in rules:
            budget.spend(len(rule.right))
            for position, symbol in enumerate(rule.right):
                if symbol in relevant:
                    local = sets.first_of(rule.right[position + 1 :], budget, follow)
                    if (context := (symbol, frozenset(local))) not in seen:
                        seen.add(context)
                        pending.append((symbol, local))
    return None


def _clash(rules: list[Rule], follow: Facts, sets: KSets, budget: Budget) -> Clash | None:
    predicted: dict[Word, Rule] = {}
    for rule in rules if len(rules) > 1 else ():
        for word in sorted(sets.first_of(rule.right, budget, follow)):
            if predicted.setdefault(word, rule) != rule:
                return Clash(predicted[word], rule, word)
    return None


def _leading_to(names: set[str], rules_of: Mapping[str, list[Rule]]) -> set[str]:
    users: dict[str, list[str]] = {}
    for left, rules in rules_of.items():
        for symbol in {symbol for rule in rules for symbol in rule.right}:
            users.setdefault(symbol, []).append(left)
    pending = list(names)
    for name in pending:
        pending += users.pop(name, ())
    return set(pending)
