"""Derivations that show a word to be in FIRST, FOLLOW or PREDICT. Each is None if it would be long."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import TypeAlias

from grader.grammars.first_k import Fact, KSets, Place, Word
from grader.grammars.grammar import Grammar, Rule
from grader.limits import Budget

Forms: TypeAlias = list[tuple[str, ...]]

_MOST_REWRITINGS = 40


def first_witness(sets: KSets, symbols: Sequence[str], fact: Fact, budget: Budget) -> Forms | None:
    """From the symbols to a form that starts with the word, or that is the word if it is shorter than k."""
    return _rewrite([tuple(symbols)], 0, _leftmost([fact], budget), fact.word, sets, budget)


def follow_witness(grammar: Grammar, sets: KSets, name: str, fact: Fact, budget: Budget) -> Forms | None:
    """To a form in which the word comes right after the nonterminal."""
    places, after = _context(sets, name, fact, budget)
    if len(places) > _MOST_REWRITINGS:
        return None
    forms, position = _descend(grammar, name, places, budget)
    return _rewrite(forms, position + 1, _leftmost(after, budget), fact.word, sets, budget)


def predict_witness(
    grammar: Grammar, sets: KSets, rule: Rule, fact: Fact, budget: Budget, *, from_start: bool = False
) -> Forms | None:
    """Through the rule, to a form that has the word where the left side stood."""
    forms: Forms
    if fact.right is None and not from_start:
        forms, position, after = [(rule.left,)], 0, list[Fact]()
    else:
        places, after = _context(sets, rule.left, fact.right, budget)
        if len(places) > _MOST_REWRITINGS:
            return None
        forms, position = _descend(grammar, rule.left, places, budget)
    rules = chain([rule], _leftmost([fact.left, *after], budget))
    return _rewrite(forms, position, rules, fact.word, sets, budget)


def _context(sets: KSets, name: str, fact: Fact | None, budget: Budget) -> tuple[list[Place], list[Fact]]:
    """The rules that lead down to the nonterminal, and what the ends of their right sides derive."""
    places: list[Place] = []
    after: list[Fact] = []
    while fact and fact.place and fact.left and len(places) <= _MOST_REWRITINGS:
        places.append(fact.place)
        after.append(fact.left)
        name, fact = fact.place.rule.left, fact.right
    while name in sets.entered_by and len(places) <= _MOST_REWRITINGS:
        places.append(sets.entered_by[name])
        name = places[-1].rule.left
    budget.spend(4 * len(places))
    return places[::-1], after


def _descend(grammar: Grammar, name: str, places: list[Place], budget: Budget) -> tuple[Forms, int]:
    top = places[0].rule.left if places else name
    is_marked = top == grammar.start and not grammar.has_end_marker
    forms: Forms = [(top, grammar.end_marker) if is_marked else (top,)]
    position = 0
    for rule, offset in places:
        _apply(forms, position, rule, budget)
        position += offset
    return forms, position


def _leftmost(facts: Sequence[Fact | None], budget: Budget) -> Iterator[Rule]:
    pending = list(reversed(facts))
    while pending:
        budget.spend(3)
        if fact := pending.pop():
            if fact.place:
                yield fact.place.rule
            pending += [fact.right, fact.left]


def _rewrite(
    forms: Forms, start: int, rules: Iterator[Rule], word: Word, sets: KSets, budget: Budget
) -> Forms | None:
    """Apply the rules leftmost from `start` on, until the word shows there."""
    for rule in islice(rules, _MOST_REWRITINGS + 1):
        if forms[-1][start : start + sets.k] == word:
            break
        _apply(forms, forms[-1].index(rule.left, start), rule, budget)
    return forms if len(forms) <= _MOST_REWRITINGS + 1 else None


def _apply(forms: Forms, position: int, rule: Rule, budget: Budget) -> None:
    form = forms[-1]
    budget.spend(10 + 4 * (len(form) + len(rule.right)))
    forms.append(form[:position] + rule.right + form[position + 1 :])
