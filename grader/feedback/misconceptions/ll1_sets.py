"""Faulty ways to compute NULLABLE, FIRST, FOLLOW and PREDICT."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from grader.feedback.lookaheads import EXTRA_STEPS
from grader.feedback.misconceptions import misconception
from grader.feedback.report import Note
from grader.feedback.sets import NamedSets, named_sets
from grader.grammars.first_follow import Sets, first_sets, follow_sets, propagate
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.rounds import WordSets, first_rounds, follow_rounds, gathered
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.set_names import SetName

Rest = tuple[str, ...]  # what comes after a nonterminal in a right side


@dataclass(frozen=True)
class _Task:
    grammar: Grammar
    right: Sets
    expected: NamedSets
    epsilon_in_first: bool
    budget: Budget

    def answer(self, sets: Sets) -> NamedSets:
        return named_sets(self.expected, sets, epsilon_in_first=self.epsilon_in_first, budget=self.budget)

    def with_follow(self, follow: Mapping[str, Set[str]]) -> NamedSets:
        return self.answer(replace(self.right, follow=follow))

    def with_first(self, sets: Sets) -> Iterator[NamedSets]:
        """FOLLOW may have been found by eye, or from the faulty FIRST."""
        yield self.answer(sets)
        yield self.answer(
            replace(sets, follow=follow_sets(self.grammar, sets.nullable, sets.first, self.budget))
        )

    def occurrences(self) -> Iterator[tuple[str, str, Rest]]:
        """The left side, a nonterminal of the right side, and the rest."""
        for left, right in self.grammar.rules:
            self.budget.spend(2 + len(right) ** 2)
            yield from (
                (left, name, right[n:]) for n, name in enumerate(right, 1) if name in self.right.first
            )

    def follow(
        self,
        sets: Sets,
        inherits: Callable[[Rest], bool],
        *,
        marked: Iterable[str] | None = None,
        backwards: bool = False,
    ) -> dict[str, set[str]]:
        """The usual method, but for when FOLLOW is inherited, which way, and who gets the end marker."""
        grammar = self.grammar
        follow: dict[str, set[str]] = {name: set() for name in grammar.nonterminals}
        feeds: dict[str, set[str]] = {name: set() for name in grammar.nonterminals}
        for name in ([grammar.start] * (not grammar.has_end_marker)) if marked is None else marked:
            follow[name].add(grammar.end_marker)
        for left, name, rest in self.occurrences():
            follow[name] |= sets.first_of(rest)
            self.budget.spend(len(follow[name]))
            if inherits(rest):
                feeds[name if backwards else left].add(left if backwards else name)
        return propagate(follow, feeds, self.budget)


class _FirstSymbolOnly(Sets):
    def first_of(self, symbols: Iterable[str]) -> set[str]:
        return Sets.first_of(self, islice(symbols, 1))


class _WithoutFollow(Sets):
    def predict(self, rule: Rule) -> set[str]:
        return self.first_of(rule.right)


def _epsilon_in_follow(task: _Task) -> Iterator[NamedSets]:
    """FIRST of the rest is copied whole. Then ε may be inherited too, or be put wherever nothing follows."""
    nullable, vanishes = task.right.nullable, task.right.derives_epsilon
    tests: list[Callable[[Rest], bool]] = [
        lambda rest: bool(rest) and vanishes(rest),
        lambda rest: bool(rest) and rest[0] in nullable,
        vanishes,
    ]
    for gets_epsilon in tests:
        holders = {name: set[str]() for name in task.grammar.nonterminals}
        feeds = {name: set[str]() for name in holders}
        for left, name, rest in task.occurrences():
            holders[name].update(["ε"] * gets_epsilon(rest))
            feeds[left].update([name] * vanishes(rest))
        yield _epsilon_added(task.expected, holders)
        yield _epsilon_added(task.expected, propagate(holders, feeds, task.budget))


def _epsilon_added(expected: NamedSets, holders: Mapping[str, Set[str]]) -> NamedSets:
    names = {SetName("FOLLOW", (name,)) for name, held in holders.items() if held}
    return {name: members | {()} if name in names else members for name, members in expected.items()}


def _no_end_marker(task: _Task) -> Iterator[NamedSets]:
    yield task.with_follow(task.follow(task.right, task.right.derives_epsilon, marked=()))


def _end_marker_everywhere(task: _Task) -> Iterator[NamedSets]:
    yield task.with_follow(
        task.follow(task.right, task.right.derives_epsilon, marked=task.grammar.nonterminals)
    )


def _stops_at_nullable(task: _Task) -> Iterator[NamedSets]:
    """In FIRST, in FOLLOW, or in both."""
    right = task.right
    for first in (first_sets(task.grammar, set(), task.budget), right.first):
        sets = _FirstSymbolOnly(right.nullable, first, right.follow)
        yield from task.with_first(sets)
        yield task.answer(replace(sets, follow=task.follow(sets, right.derives_epsilon)))
        if first is not right.first:
            yield task.answer(replace(sets, follow=task.follow(sets, lambda rest: not rest)))


def _follow_not_inherited(task: _Task) -> Iterator[NamedSets]:
    yield task.with_follow(task.follow(task.right, lambda _: False))


def _follow_only_when_last(task: _Task) -> Iterator[NamedSets]:
    yield task.with_follow(task.follow(task.right, lambda rest: not rest))


def _follow_inherited_backwards(task: _Task) -> Iterator[NamedSets]:
    yield task.with_follow(task.follow(task.right, task.right.derives_epsilon, backwards=True))


def _follow_always_inherited(task: _Task) -> Iterator[NamedSets]:
    yield task.with_follow(task.follow(task.right, lambda _: True))


def _epsilon_leaks_into_first(task: _Task) -> Iterator[NamedSets]:
    """FIRST of the first symbol is copied whole, ε included."""
    right, grammar = task.right, task.grammar
    holders = {name: {"ε"} if name in right.nullable else set() for name in grammar.nonterminals}
    feeds = {name: set[str]() for name in holders}
    for rule in grammar.rules:
        if rule.right and rule.right[0] in feeds:
            feeds[rule.right[0]].add(rule.left)
    nullable = {name for name, held in propagate(holders, feeds, task.budget).items() if held}
    yield from task.with_first(replace(right, nullable=nullable))


def _only_direct_epsilon(task: _Task) -> Iterator[NamedSets]:
    nullable = {rule.left for rule in task.grammar.rules if not rule.right}
    for first in (first_sets(task.grammar, nullable, task.budget), task.right.first):
        yield from task.with_first(Sets(nullable, first, task.right.follow))


def _epsilon_convention(task: _Task) -> Iterator[NamedSets]:
    yield replace(task, epsilon_in_first=not task.epsilon_in_first).answer(task.right)


def _no_follow_entries(task: _Task) -> Iterator[NamedSets]:
    yield task.answer(_WithoutFollow(task.right.nullable, task.right.first, task.right.follow))


def _one_pass(task: _Task) -> Iterator[NamedSets]:
    """For FOLLOW alone, or for FIRST too."""
    grammar, right, budget = task.grammar, task.right, task.budget
    whole = gathered(grammar, first_rounds(grammar, 1, budget))
    once = gathered(grammar, islice(first_rounds(grammar, 1, budget), 1))
    for first in (whole, once):
        follow = _symbols(gathered(grammar, islice(follow_rounds(grammar, first, 1, budget), 1)))
        follow[grammar.start].update([grammar.end_marker] * (not grammar.has_end_marker))
        nullable = {name for name, words in first.items() if () in words}
        yield task.answer(Sets(nullable, _symbols(first), follow))
    yield task.answer(Sets(nullable, _symbols(once), right.follow))


def _symbols(sets: WordSets) -> dict[str, set[str]]:
    return {name: {word[0] for word in words if word} for name, words in sets.items()}


_METHODS: Sequence[Callable[[_Task], Iterator[NamedSets]]] = (
    _epsilon_in_follow,
    _no_end_marker,
    _epsilon_convention,
    _no_follow_entries,
    _follow_not_inherited,
    _follow_only_when_last,
    _stops_at_nullable,
    _epsilon_leaks_into_first,
    _only_direct_epsilon,
    _end_marker_everywhere,
    _follow_inherited_backwards,
    _follow_always_inherited,
    _one_pass,
)


@dataclass
class SetMisconceptions:
    """What each faulty method gives does not depend on the answer, so it is kept."""

    grammar: Grammar
    right: Sets  # for one symbol of lookahead
    expected: NamedSets
    epsilon_in_first: bool
    k: int

    @cached_property
    def _outcomes(self) -> list[tuple[str, NamedSets]]:
        task = _Task(self.grammar, self.right, self.expected, self.epsilon_in_first, Budget(EXTRA_STEPS))
        outcomes = []
        with suppress(LimitExceeded):
            for cause, sets in self._run(task):
                if sets != self.expected and any(sets.values()):
                    outcomes.append((cause, sets))
        return outcomes

    def _run(self, task: _Task) -> Iterator[tuple[str, NamedSets]]:
        if self.k == 1:
            yield from ((method.__name__[1:], sets) for method in _METHODS for sets in method(task))
            return
        yield "one_symbol_only", task.answer(self.right)
        end = self.grammar.end_marker
        bare = {
            name: {word[: len(word) - (word[-1:] == (end,))] for word in words}
            for name, words in self.expected.items()
        }
        yield "no_end_marker", bare
        yield "no_end_marker", {name: bare[name] - ({()} - words) for name, words in self.expected.items()}
        yield (
            "short_words_left_out",
            {
                name: {word for word in words if len(word) == self.k or name.sort == "NULLABLE"}
                for name, words in self.expected.items()
            },
        )

    def of(self, given: NamedSets) -> list[Note]:
        """A set that was left out is no sign of a method."""
        theirs = {name: given[name] for name in self.expected if name in given}
        for cause, sets in self._outcomes:
            if sets == theirs:
                if cause == "epsilon_convention":
                    cause = "no_epsilon_in_first" if self.epsilon_in_first else "epsilon_in_first"
                return [misconception(cause, say(f"ll1_causes.{cause}"))]
        return []
