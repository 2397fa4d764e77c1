"""What the `words` kind needs to know of a language, whether it is regular or given by a grammar."""

from dataclasses import dataclass, replace
from functools import cached_property

from grader.automata.dfa import Word
from grader.automata.first_words import first_accepted
from grader.automata.nfa import NFA
from grader.feedback.languages import spelled
from grader.feedback.rewritings import derivation_proof
from grader.feedback.runs import is_worth_showing, run_proof, the_run
from grader.feedback.word_lists import Reason
from grader.grammars.earley import Chart, accepts
from grader.grammars.first_words import first_non_members, first_words
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.trees import Form
from grader.kinds.language import Language
from grader.limits import Budget
from grader.messages import say
from grader.notation.derivation import arrow_for
from grader.notation.grammar import show_symbols
from grader.notation.span import excerpt
from grader.notation.symbols import show_word


@dataclass(frozen=True)
class RegularMembership:
    language: Language

    @property
    def alphabet(self) -> tuple[str, ...]:
        return self.language.alphabet

    @cached_property
    def _codes(self) -> dict[str, int]:
        return {symbol: code for code, symbol in enumerate(self.alphabet)}

    def _coded(self, word: Form) -> Word:
        return tuple(self._codes[symbol] for symbol in word)

    def holds(self, word: Form, budget: Budget) -> bool:
        budget.spend(4 * len(word))
        return all(symbol in self._codes for symbol in word) and self.language.dfa.accepts(self._coded(word))

    def first(self, most: int, budget: Budget, *, members: bool) -> list[Form]:
        dfa = self.language.dfa if members else self.language.dfa.complement()
        return [tuple(spelled(word, self.alphabet)) for word in first_accepted(dfa, most, budget)]

    def reason(self, word: Form, budget: Budget) -> Reason | None:
        """The word is made of the alphabet's symbols."""
        source, dfa, coded = self.language.source, self.language.dfa, self._coded(word)
        budget.spend(dfa.size + len(word) * (source.size if isinstance(source, NFA) else 1))
        if isinstance(source, NFA) and is_worth_showing(source, coded):
            return Reason(the_run(source, coded), {"proof": run_proof(source, coded)})
        dead, state = dfa.dead_state(), 0
        for length, symbol in enumerate(coded, 1):
            state = dfa.moves[symbol][state]
            if state == dead:
                return _bad_prefix(word[:length], self.alphabet)
        if dfa.accepting[state] or state == dead:
            return None
        return Reason(say("words.only_a_prefix"), {})


@dataclass(frozen=True)
class GrammarMembership:
    grammar: Grammar
    alphabet: tuple[str, ...]

    def holds(self, word: Form, budget: Budget) -> bool:
        return accepts(self.grammar, word, budget)

    def first(self, most: int, budget: Budget, *, members: bool) -> list[Form]:
        if members:
            return first_words(self.grammar, most, budget)
        return first_non_members(self.grammar, self.alphabet, most, budget)

    def reason(self, word: Form, budget: Budget) -> Reason | None:
        chart = Chart(self.grammar, word, budget)
        if chart.viable < len(word):
            return _bad_prefix(word[: chart.viable + 1], self.alphabet)
        if not chart.accepts:
            return Reason(say("words.derivations_run_on"), {})
        fields = derivation_proof(chart.trees(1)[0])
        if not fields:
            return None
        steps = f" {arrow_for(self.grammar)} ".join(map(show_symbols, fields["proof"]["forms"]))
        return Reason(say("words.derived", derivation=excerpt(steps, 400)), fields)


def _bad_prefix(prefix: Form, alphabet: tuple[str, ...]) -> Reason:
    return Reason(say("words.bad_prefix", prefix=excerpt(show_word(prefix, alphabet), 100)), {})


def without_end_marker(grammar: Grammar) -> Grammar:
    """In `Z -> S $`, the marker is no part of a word. Anywhere else it is a terminal like another."""
    rules = tuple(
        Rule(left, right[:-1])
        if left == grammar.start and right[-1:] == (grammar.end_marker,)
        else Rule(left, right)
        for left, right in grammar.rules
    )
    is_augmented = all(rule.right[-1:] == (grammar.end_marker,) for rule in grammar.rules_of[grammar.start])
    if not is_augmented or any({grammar.start, grammar.end_marker} & set(rule.right) for rule in rules):
        return grammar
    return replace(grammar, rules=rules)
