"""Faulty ways to transform or write a grammar."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from grader.feedback.misconceptions import misconception
from grader.feedback.report import Note
from grader.grammars import transformations as textbook
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.left_recursion import left_recursive
from grader.grammars.reduction import reduced, same_up_to_renaming, size_of, with_rules
from grader.grammars.requirements import Transformation
from grader.grammars.shortest import shortest_words
from grader.grammars.transformations import Right
from grader.languages.equivalence import Language, language_of, proved_equal
from grader.limits import Budget, LimitExceeded
from grader.messages import say

_STEPS = 200_000
_CLASSROOM_SIZE = 300

# From the α and β of `A -> A α | β` and the name A': the right sides of A, and those of A'.
_Removal: TypeAlias = Callable[[list[Right], list[Right], str], tuple[list[Right], list[Right]]]


def _then(rights: list[Right], tail: str) -> list[Right]:
    return [(*right, tail) for right in rights]


_REMOVALS: dict[str, _Removal] = {
    "epsilon_rule_forgotten": lambda alphas, betas, tail: (_then(betas, tail), _then(alphas, tail)),
    "repetition_lost": lambda alphas, betas, tail: (_then(betas, tail), [*alphas, ()]),
    "tail_on_one_alternative": lambda alphas, betas, tail: (
        [*betas[:-1], (*betas[-1], tail)],
        [*_then(alphas, tail), ()],
    ),
    "alpha_beta_swapped": lambda alphas, betas, tail: (_then(alphas, tail), [*_then(betas, tail), ()]),
    "tail_left_recursive": lambda alphas, betas, tail: (
        _then(betas, tail),
        [*((tail, *alpha) for alpha in alphas), ()],
    ),
}


def _removed(grammar: Grammar, method: _Removal | None, faulty: Sequence[str]) -> Grammar:
    """Remove all immediate left recursion: by this method for the `faulty`, and rightly for the others."""
    for name in _immediately_recursive(grammar):
        if method is None or name not in faulty:
            grammar = textbook.without_immediate_recursion(grammar, name)
            continue
        tail = textbook.primed(grammar, name)
        own, tails = method(*textbook.split_recursion(grammar, name), tail)
        grammar = textbook.rewritten(
            grammar, name, [*(Rule(name, right) for right in own), *(Rule(tail, right) for right in tails)]
        )
    return grammar


def _immediately_recursive(grammar: Grammar) -> list[str]:
    return [name for name in grammar.nonterminals if all(textbook.split_recursion(grammar, name))]


_FORGOTTEN = {"factor": "empty_remainder_forgotten", "immediate": "epsilon_rule_forgotten"}


def _faulty_outcomes(given: Grammar, steps: Sequence[Transformation]) -> Iterator[tuple[str, Grammar]]:
    """Each method is misapplied everywhere, and then at one nonterminal only."""
    names = _immediately_recursive(given)
    if names and left_recursive(partly := _removed(given, None, ())):
        yield "only_immediate_removed", partly
    for cause, method in _REMOVALS.items() if names else ():
        for faulty in [names, *([name] for name in names if len(names) > 1)]:
            yield cause, _removed(given, method, faulty)
    before = given
    for step in steps:
        forgotten = _FORGOTTEN.get(step.method)
        final = steps[-1].result
        for name in step.result.nonterminals:
            if forgotten and name not in before.rules_of and Rule(name, ()) in final.rules:
                yield forgotten, with_rules(final, (rule for rule in final.rules if rule != Rule(name, ())))
        before = step.result


def transformation_mistake(given: Grammar, steps: Sequence[Transformation], answer: Grammar) -> list[Note]:
    """For a wrong answer: the faulty method that gives it, up to the names of nonterminals."""
    budget = Budget(_STEPS)
    with suppress(LimitExceeded):
        for cause, faulty in _faulty_outcomes(given, steps) if size_of(given) < _CLASSROOM_SIZE else ():
            if same_up_to_renaming(faulty, answer, budget):
                return [_named(cause)]
    return []


def language_mistake(reference: Language, answer: Grammar, *, differs_on_epsilon: bool) -> list[Note]:
    """For an answer with the wrong language: one thing that is proved to be all that is wrong with it."""
    if max(size_of(answer), size_of(reference.grammar)) > _CLASSROOM_SIZE:
        return []
    budget = Budget(_STEPS)

    def is_proved(first: Grammar, second: Grammar) -> bool:
        one, other = (language_of(grammar, reference.alphabet, budget) for grammar in (first, second))
        return proved_equal(one, other, budget)

    with suppress(LimitExceeded):
        pair = (reference.grammar, answer)
        if differs_on_epsilon and is_proved(*(_without_empty_word(grammar, budget) for grammar in pair)):
            return [_named("only_empty_word_wrong")]
        shortest = shortest_words(answer).length
        wanted = shortest_words(reference.grammar).length.get(reference.grammar.start)
        for name in answer.nonterminals[1:]:
            moved = replace(answer, start=name)
            is_likely = answer.start in moved.reachable and shortest.get(name) == wanted
            if is_likely and is_proved(reference.grammar, moved):
                hint = say("written_grammar.wrong_start", name=name, first=answer.start)
                return [misconception("wrong_start", hint)]
    return []


def _without_empty_word(grammar: Grammar, budget: Budget) -> Grammar:
    grammar = textbook.without_epsilon_rules(reduced(grammar), budget)
    rules = [rule for rule in grammar.rules if rule.right]
    return with_rules(grammar, rules or [Rule(grammar.start, (grammar.start,))])


def _named(cause: str) -> Note:
    return misconception(cause, say(f"written_grammar.{cause}"))
