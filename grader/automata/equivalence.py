"""How two regular languages differ, from one walk over the product of their DFAs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from operator import add, itemgetter

from grader.automata.dfa import DFA, Word
from grader.limits import Budget

NEITHER, MISSING, EXTRA, BOTH = range(4)  # who accepts: bit 0 is the reference, bit 1 the answer


@dataclass(frozen=True, slots=True)
class Comparison:
    """`missing` and `extra` are the first words, by length and then alphabet order, in one language only."""

    missing: Word | None
    extra: Word | None
    moves: list[list[int]]
    outcomes: list[int]
    is_whole: bool  # false when the walk was cut short, which happens only after a difference was found
    _counted: list[tuple[int, int, int]] = field(default_factory=list, compare=False)

    @property
    def equal(self) -> bool:
        return self.missing is None and self.extra is None

    def word_counts(self, lengths: int) -> list[tuple[int, int, int]]:
        """For each length from 0: how many words are missing, extra and in both. Needs a whole product."""
        if len(self._counted) >= lengths:
            return self._counted[:lengths]
        width = (len(self.moves) ** lengths).bit_length() + 1
        mask = (1 << width) - 1
        # The three counts share one integer, so that a length costs one addition for each move.
        packed = (0, 1, 1 << width, 1 << 2 * width)
        counts: Sequence[int] = [packed[outcome] for outcome in self.outcomes]
        totals = [counts[0]]
        steps = [itemgetter(*column, 0) for column in self.moves]  # the spare index makes it a tuple always
        others = steps[1:]
        for _ in range(lengths - 1 if steps else 0):
            sums = steps[0](counts)
            for step in others:
                sums = [*map(add, sums, step(counts))]
            counts = sums
            totals.append(counts[0])
        self._counted[:] = [(total & mask, total >> width & mask, total >> 2 * width) for total in totals]
        return self._counted[:]


def compare(reference: DFA, answer: DFA, budget: Budget) -> Comparison:
    """Walk the product breadth first, in alphabet order."""
    columns: list[tuple[int, list[int], list[int], list[int]]] = [
        (symbol, ours, theirs, [])
        for symbol, (ours, theirs) in enumerate(zip(reference.moves, answer.moves, strict=True))
    ]
    pairs = [(0, 0)]
    numbers = {(0, 0): 0}
    parents = [(0, 0)]
    cost = 4 + 4 * len(columns)
    affordable = max(budget.left // cost, 0)
    for source, (p, q) in enumerate(islice(pairs, affordable)):
        for symbol, ours, theirs, column in columns:
            pair = (ours[p], theirs[q])
            number = numbers.get(pair)
            if number is None:
                number = numbers[pair] = len(pairs)
                pairs.append(pair)
                parents.append((source, symbol))
            column.append(number)
    in_reference, in_answer = reference.accepting, answer.accepting
    outcomes = [in_reference[p] + 2 * in_answer[q] for p, q in pairs[:affordable]]
    missing, extra = _first_word(MISSING, outcomes, parents), _first_word(EXTRA, outcomes, parents)
    is_whole = len(outcomes) == len(pairs)
    budget.spend(cost * len(pairs if missing is None and extra is None else outcomes))
    return Comparison(missing, extra, [column[3] for column in columns], outcomes, is_whole)


def _first_word(outcome: int, outcomes: list[int], parents: list[tuple[int, int]]) -> Word | None:
    if outcome not in outcomes:
        return None
    state = outcomes.index(outcome)
    word = []
    while state:
        state, symbol = parents[state]
        word.append(symbol)
    return tuple(reversed(word))
