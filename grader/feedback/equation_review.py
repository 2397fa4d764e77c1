"""The working of Arden's method: which lines are true, which follow from a slip, and what is lacking."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from grader.automata.equations import Solution, System, Terms, sum_of_terms
from grader.automata.equivalence import Comparison, compare
from grader.automata.regex import Regex
from grader.limits import Budget, LimitExceeded
from grader.notation.equations import Claim

_CARRYING_STEPS = 2_000_000


@dataclass(slots=True)
class Line:
    claim: Claim
    truth: Comparison  # its left side against its right, with each unknown standing for its state's language
    terms: Terms | None
    unknown: int | None  # that stands alone on the left
    earlier: Regex | None  # what the last line about that unknown said
    carried: bool = False
    believed: Solution | None = None  # what the lines above make of the unknowns, if this is a new mistake

    @property
    def is_true(self) -> bool:
        return self.truth.equal

    @property
    def opens(self) -> bool:
        """Whether it is written as a line of the system, rather than of its solving."""
        return self.unknown is not None and self.earlier is None and self.terms is not None


class Review:
    def __init__(self, system: System, claims: list[Claim], budget: Budget) -> None:
        self.system, self._budget = system, budget
        self.exact = Solution.of(system, budget)
        self.live = system.nfa.reversed().reachable()  # the states whose language is not empty
        self.lines: list[Line] = []
        latest: dict[int, Regex] = {}
        for claim in claims:
            unknown = system.bare(claim.left)
            truth, terms = self.exact.compare(claim.left, claim.right), system.terms(claim.right, budget)
            self.lines.append(
                Line(claim, truth, terms, unknown, None if unknown is None else latest.get(unknown))
            )
            if claim.left != claim.right:
                latest |= dict.fromkeys(claim.subjects, claim.right)
        self.false_lines = [line for line in self.lines if not line.is_true]
        if self.false_lines:
            with suppress(LimitExceeded):
                self._carry(Budget(_CARRYING_STEPS))

    def _carry(self, budget: Budget) -> None:
        """A false line is carried if it holds once the earlier mistakes are taken as true."""
        believed = self.exact.charged_to(budget)
        latest: dict[int, Regex] = {}
        has_slipped = False
        for line in self.lines[: self.lines.index(self.false_lines[-1]) + 1]:
            _, left, right, subjects = line.claim
            holds = believed.compare(left, right).equal if has_slipped else line.is_true
            if not line.is_true:
                line.carried = (
                    has_slipped and not line.opens and (holds or self._is_substitution(line, latest, budget))
                )
                line.believed = None if line.carried else believed
                has_slipped = True
            if line.unknown is not None and not line.carried and (not holds or not line.is_true):
                believed = believed.redefined(line.unknown, right)
            if left != right:
                latest |= dict.fromkeys(subjects, right)

    def _is_substitution(self, line: Line, latest: dict[int, Regex], budget: Budget) -> bool:
        """Follows even a mistake such as `L0 = L1 a*`, after which the equations have no regular solution."""
        system, right = self.system, line.claim.right
        value = line.earlier or line.claim.left
        replaceable = latest.keys() - system.cited(right) - {line.unknown}
        while gone := system.cited(value) & replaceable:
            value = system.substituted(value, {unknown: latest[unknown] for unknown in gone}, budget)
            replaceable -= gone
        return system.are_alike(value, right, budget)

    @cached_property
    def stated(self) -> dict[int, Terms]:
        """For each state, the terms of its true equations that have the form of the system's."""
        system = self.system
        stated: dict[int, Terms] = {}
        for line in self.lines:
            if line.is_true and line.terms is not None and system.is_right_linear(line.terms):
                for state in set(line.claim.subjects) - {system.whole}:
                    if line.terms != {(system.base + state,)} or set(system.own_terms(state)) == line.terms:
                        stated[state] = stated.get(state, frozenset()) | line.terms
        cites = any(self._cited(terms) for terms in stated.values())
        if len(stated) == 1 and not cites and self._cited(frozenset(system.own_terms(*stated))):
            return {}  # a finite language, given at once
        return stated

    @cached_property
    def misstated(self) -> dict[int, Terms]:
        """For each other state, its false line of the system."""
        return {
            line.unknown: line.terms
            for line in self.false_lines
            if line.opens and line.unknown is not None and line.terms is not None
            if line.unknown not in self.stated and line.unknown != self.system.whole
        }

    @cached_property
    def needed(self) -> list[int]:
        """The states that the start leads to through the equations, but for those that accept nothing."""
        starts = self.system.nfa.starts
        needed = [state for state in starts if state in self.live] or list(starts)
        seen = set(needed)
        for state in needed:
            terms = self.stated.get(state, frozenset(self.system.own_terms(state)))
            fresh = sorted(self._cited(terms) & self.live - seen)
            needed += fresh
            seen.update(fresh)
        return sorted(needed)

    @cached_property
    def missing(self) -> list[int]:
        """The states that lack an equation. True ones may still say too little, as `L0 = L0 | a L1` does."""
        system, stated = self.system, self.stated
        absent = [state for state in self.needed if state not in stated]
        if absent:
            return [state for state in absent if state not in self.misstated]
        odd = [state for state in self.needed if not stated[state].issuperset(system.own_terms(state))]
        least = self.exact
        for state in odd:
            least = least.redefined(state, sum_of_terms(sorted(stated[state])))
        leaves = {state: (system.leaf(state),) for state in odd}
        return [
            state
            for state, leaf in leaves.items()
            if not compare(self.exact.language(leaf), least.language(leaf), self._budget).equal
        ]

    def has_ending(self, *, true: bool = False) -> bool:
        """Whether the language is given free of unknowns: as a whole, or for each start state."""
        system = self.system
        starts = frozenset(system.own_terms(system.whole))
        solved: set[int] = set()
        for line in self.lines:
            _, left, right, subjects = line.claim
            if not system.cited(right) and (line.is_true or not true):
                solved.update(subjects)
                if line.unknown is None and system.terms(left, self._budget) == starts:
                    return True
        return system.whole in solved or solved.issuperset(system.nfa.starts)

    def _cited(self, terms: Terms) -> set[int]:
        return {term[-1] - self.system.base for term in terms if term and term[-1] >= self.system.base}
