"""Compare the languages of two grammars: by proof where that is cheap, and otherwise word by word."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from grader.automata.dfa import DFA, Word
from grader.automata.equivalence import compare
from grader.grammars.earley import accepts
from grader.grammars.grammar import Grammar
from grader.grammars.reduction import reduced, same_up_to_renaming, size_of
from grader.grammars.shortest import shortest_words
from grader.languages.inclusion import first_rejected
from grader.languages.samples import covering_words, random_words
from grader.languages.simulation import proves_inclusion
from grader.languages.stack_automaton import left_corner_form, regular_dfa
from grader.languages.word_sets import Words, WordSets
from grader.limits import Budget, LimitExceeded

WINDOW = 8  # lengths over which words are counted, from the first difference on
_LEAST_LENGTH = 4  # a comparison that cannot get this far gives no verdict
_WANTED_LENGTH = 12  # worth many steps to reach
_MOST_LENGTH = 64
_GUESSING_LENGTH = 6
_GUESSES = 8  # for each nonterminal
# Steps for each method. Together they fit in the budget of an answer.
_REGULAR_STEPS = 3_000_000
_PROOF_STEPS = 250_000
_WANTED_STEPS = 2_500_000
_FURTHER_STEPS = 350_000
_COVERING_STEPS = 1_500_000
_RANDOM_STEPS = 300_000


@dataclass(frozen=True, slots=True)
class Language:
    """A grammar made ready for comparison."""

    alphabet: tuple[str, ...]
    grammar: Grammar  # reduced
    turned: Grammar | None  # its left-corner form, unless that is too large
    dfa: DFA | None  # minimal, if the grammar is regular in form


@dataclass(slots=True)
class Outcome:
    """`missing` and `extra` are certain. With neither, the languages are equal if `proved`, or seem so."""

    proved: bool = False
    missing: Word | None = None
    extra: Word | None = None
    length: int = 0  # every word up to this length was compared
    sampled: int = 0  # and this many longer ones
    counts: list[tuple[int, int, int]] = field(default_factory=list)  # by length: missing, extra, in both

    @property
    def first_difference(self) -> int | None:
        return min((len(word) for word in (self.missing, self.extra) if word is not None), default=None)


def language_of(grammar: Grammar, alphabet: tuple[str, ...], budget: Budget) -> Language:
    budget.spend(20 * size_of(grammar))
    grammar = reduced(grammar)
    turned = dfa = None
    steps = Budget(_REGULAR_STEPS)
    with suppress(LimitExceeded):
        turned = left_corner_form(grammar, steps)
        dfa = regular_dfa(turned, alphabet, steps)
    budget.spend(steps.limit - max(steps.left, 0))
    return Language(alphabet, grammar, turned, dfa)


def compare_languages(reference: Language, answer: Language, budget: Budget) -> Outcome:
    if reference.dfa and answer.dfa:
        return _compare_regular(reference.dfa, answer.dfa, budget)
    sets = WordSets()
    lacks_none, adds_none = _prove(reference, answer, sets, _proof_budget)
    if lacks_none and adds_none:
        return Outcome(proved=True)
    outcome = Outcome()
    with suppress(LimitExceeded):
        if reference.dfa and not adds_none:
            outcome.extra = first_rejected(answer.grammar, reference.dfa, answer.alphabet, _proof_budget())
            adds_none = outcome.extra is None
        if answer.dfa and not lacks_none:
            outcome.missing = first_rejected(reference.grammar, answer.dfa, answer.alphabet, _proof_budget())
            lacks_none = outcome.missing is None
    if lacks_none and adds_none:
        return Outcome(proved=True)
    sweep = _Sweep(reference, answer, sets, outcome, budget)
    sweep.run()
    is_settled = (lacks_none or outcome.missing is not None) and (adds_none or outcome.extra is not None)
    if not is_settled:
        sweep.go_further()
    if outcome.first_difference is None:
        _sample(reference, answer, outcome, lacks_none=lacks_none, adds_none=adds_none)
    sweep.run()  # a word that was found since may not be the first
    if outcome.first_difference is None and outcome.length < _LEAST_LENGTH:
        raise LimitExceeded("steps", budget.limit)
    return outcome


def proved_equal(first: Language, second: Language, budget: Budget) -> bool:
    """False also when no proof was found."""
    if first.dfa and second.dfa:
        return first.dfa == second.dfa
    return all(_prove(first, second, WordSets(), lambda: budget))


def _proof_budget() -> Budget:
    return Budget(_PROOF_STEPS)


def _compare_regular(reference: DFA, answer: DFA, budget: Budget) -> Outcome:
    if reference == answer:
        return Outcome(proved=True)
    comparison = compare(reference, answer, budget)
    outcome = Outcome(False, comparison.missing, comparison.extra)
    lengths = (outcome.first_difference or 0) + WINDOW
    cost = lengths * len(comparison.outcomes) * len(comparison.moves)
    if comparison.is_whole and lengths < 1000 and cost < _WANTED_STEPS:
        outcome.counts = comparison.word_counts(lengths)
    return outcome


def _prove(
    reference: Language, answer: Language, sets: WordSets, allowance: Callable[[], Budget]
) -> tuple[bool, bool]:
    """Whether the answer surely lacks no word, and whether it surely adds none."""
    with suppress(LimitExceeded):
        if same_up_to_renaming(reference.grammar, answer.grammar, allowance()):
            return True, True
    proved = [False, False]
    if reference.turned and answer.turned:
        with suppress(LimitExceeded):
            grammars = (reference.turned, answer.turned)
            looks = [_looks(grammar, reference.alphabet, sets, allowance()) for grammar in grammars]
            if looks[0][grammars[0].start] != looks[1][grammars[1].start]:
                return False, False
            for inner, outer in ((0, 1), (1, 0)):
                alike: dict[tuple[int, ...], list[str]] = {}
                for name, look in looks[outer].items():
                    alike.setdefault(look, []).append(name)
                guesses = {name: alike.get(look, [])[:_GUESSES] for name, look in looks[inner].items()}
                with suppress(LimitExceeded):
                    proved[inner] = proves_inclusion(grammars[inner], grammars[outer], guesses, allowance())
    return proved[0], proved[1]


def _looks(
    grammar: Grammar, alphabet: Sequence[str], sets: WordSets, budget: Budget
) -> dict[str, tuple[int, ...]]:
    """The short words of each nonterminal: those that look alike may well derive the same."""
    words = Words(grammar, alphabet, sets, budget)
    for _ in range(_GUESSING_LENGTH):
        words.grow(budget)
    shortest = shortest_words(grammar).length
    return {name: (shortest.get(name, -1), *words.of[name]) for name in grammar.nonterminals}


class _Sweep:
    """Compares all the words of one length after another, and writes what it finds in the outcome."""

    def __init__(
        self, reference: Language, answer: Language, sets: WordSets, outcome: Outcome, budget: Budget
    ) -> None:
        self._sets, self._outcome = sets, outcome
        self._words = [Words(side.grammar, side.alphabet, sets, budget) for side in (reference, answer)]
        self._budget = Budget(min(_WANTED_STEPS, budget.left))
        self._compare(0)

    def run(self) -> None:
        """As far as a score needs, or as is worth many steps."""
        while self._outcome.length < self._wanted() and self._advance():
            pass

    def go_further(self) -> None:
        """As far as comes cheaply."""
        while self._budget.limit - self._budget.left < _FURTHER_STEPS and self._advance():
            pass

    def _wanted(self) -> int:
        first = self._outcome.first_difference
        return _WANTED_LENGTH if first is None else first + WINDOW - 1

    def _advance(self) -> bool:
        if self._budget.left < 0 or self._outcome.length == _MOST_LENGTH:
            return False
        try:
            for words in self._words:
                words.grow(self._budget)
            self._compare(self._outcome.length + 1)
        except LimitExceeded:
            return False
        return True

    def _compare(self, length: int) -> None:
        sets, outcome, budget = self._sets, self._outcome, self._budget
        right, given = (words.of_start[length] for words in self._words)
        both = sets.common(right, given, budget)
        missing, extra = sets.counts[right] - both, sets.counts[given] - both
        if missing and (outcome.missing is None or len(outcome.missing) >= length):
            outcome.missing = sets.first_outside(right, given, budget)
        if extra and (outcome.extra is None or len(outcome.extra) >= length):
            outcome.extra = sets.first_outside(given, right, budget)
        outcome.counts.append((missing, extra, both))
        outcome.length = length


def _sample(
    reference: Language, answer: Language, outcome: Outcome, *, lacks_none: bool, adds_none: bool
) -> None:
    """Try longer words of each grammar on the other, in the directions that are not proved."""
    if not lacks_none:
        outcome.missing = _sampled_outside(reference, answer, outcome)
    if not adds_none:
        outcome.extra = _sampled_outside(answer, reference, outcome)


def _sampled_outside(inner: Language, outer: Language, outcome: Outcome) -> Word | None:
    grammar = inner.grammar
    if grammar.start not in grammar.productive:
        return None
    covering, random = Budget(_COVERING_STEPS // 2), Budget(_RANDOM_STEPS // 2)
    seen = set()
    for words, budget in (
        (covering_words(grammar, covering), covering),
        (random_words(grammar, outcome.length, random), random),
    ):
        with suppress(LimitExceeded):
            for word in words:
                if len(word) > outcome.length and word not in seen:
                    seen.add(word)
                    if not accepts(outer.grammar, word, budget):
                        return tuple(map(inner.alphabet.index, word))
                    outcome.sampled += 1
    return None
