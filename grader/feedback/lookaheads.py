"""What explains the sets and the table of one grammar. It is worked out once, for the first wrong answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from grader.grammars.first_k import KSets, Place, compute_k_sets
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.shortest import Shortest, shortest_words
from grader.grammars.witnesses import Forms
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.grammar import show_rule, show_symbols
from grader.notation.span import excerpt

EXTRA_STEPS = 150_000  # for the proofs of one answer, and again for the faulty methods of one exercise
_FACT_STEPS = 2_000_000
_MOST_FORMS_SHOWN = 8


@dataclass
class Evidence:
    grammar: Grammar
    known: KSets | None = None  # those of the exercise, where k is more than 1

    @cached_property
    def facts(self) -> KSets | None:
        """None for a grammar that is too large to explain."""
        try:
            return self.known or compute_k_sets(self.grammar, 1, Budget(_FACT_STEPS))
        except LimitExceeded:
            return None

    @cached_property
    def places(self) -> dict[str, list[Place]]:
        """Where each symbol stands in a right side."""
        places: dict[str, list[Place]] = {}
        for rule in self.grammar.rules:
            for position, symbol in enumerate(rule.right):
                places.setdefault(symbol, []).append(Place(rule, position))
        return places

    @cached_property
    def shortest(self) -> Shortest:
        return shortest_words(self.grammar)

    @cached_property
    def rules(self) -> frozenset[Rule]:
        return frozenset(self.grammar.rules)


class Reason(NamedTuple):
    says: Message | None = None
    proof: dict[str, Any] | None = None


def derived(says: Message, forms: Forms | None, rule: Rule | None) -> Reason:
    """A reason, with the derivation that bears it out if there is a short one."""
    if forms is None:
        return Reason(says)
    proof: dict[str, Any] = {"type": "derivation", "forms": [list(form) for form in forms]}
    if rule:
        proof["rule"] = show_rule(rule)
    if len(forms) < 2 or (len(forms) == 2 and rule and forms[0] == (rule.left,)):
        return Reason(says, proof)  # the rule says it all
    shown = [quoted(form) for form in forms]
    if len(shown) > _MOST_FORMS_SHOWN:
        shown[_MOST_FORMS_SHOWN - 3 : -2] = ["…"]
    return Reason(sentences(says, say("sets.derivation", forms=" ⇒ ".join(shown))), proof)


def sentences(first: Message, *others: Message | None) -> Message:
    for other in filter(None, others):
        first = say("sets.then", first=first, second=other)
    return first


def quoted(symbols: Sequence[str]) -> str:
    return excerpt(show_symbols(symbols[:60]), 120)


def quoted_rule(rule: Rule) -> str:
    return f"{rule.left} -> {quoted(rule.right)}"
