"""Changes that give any automaton the right language: one must touch the run of each counterexample."""

from collections.abc import Iterator
from dataclasses import dataclass

from grader.automata.determinize import determinize
from grader.automata.dfa import DFA, Word
from grader.automata.edits import NOWHERE, Edit, edited, states_by_shape
from grader.automata.equivalence import compare
from grader.automata.nfa import EPSILON, NFA
from grader.limits import Budget


@dataclass(frozen=True, slots=True)
class _Masks:
    """An automaton whose sets of states are bit masks. `moves[-1]` holds the ε-moves."""

    moves: list[list[int]]
    starts: int
    accepting: int

    @classmethod
    def of(cls, nfa: NFA) -> "_Masks":
        moves = [[0] * nfa.size for _ in range(len(nfa.alphabet) + 1)]
        for source, symbol, target in nfa.edges():
            moves[symbol][source] |= 1 << target
        return cls(moves, sum(1 << state for state in nfa.starts), sum(1 << state for state in nfa.accepting))

    def edited(self, edit: Edit) -> "_Masks":
        sort, state, symbol, old, new = edit
        if sort == "accepting":
            return _Masks(self.moves, self.starts, self.accepting ^ 1 << state)
        change = (1 << old + 1 >> 1) ^ (1 << new + 1 >> 1)  # NOWHERE is no bit
        if sort == "start":
            return _Masks(self.moves, self.starts ^ change, self.accepting)
        moves = self.moves.copy()
        moves[symbol] = moves[symbol].copy()
        moves[symbol][state] ^= change
        return _Masks(moves, self.starts, self.accepting)

    def run(self, word: Word) -> list[int]:
        """The states before each symbol and after the last."""
        reached = [self.starts]
        has_epsilon_moves = any(self.moves[EPSILON])
        for symbol in (*word, None):
            new = reached[-1] if has_epsilon_moves else 0
            while new:
                new = _image(self.moves[EPSILON], new) & ~reached[-1]
                reached[-1] |= new
            if symbol is not None:
                reached.append(_image(self.moves[symbol], reached[-1]))
        return reached


def _image(column: list[int], states: int) -> int:
    image = 0
    while states:
        state = states.bit_length() - 1
        image |= column[state]
        states ^= 1 << state
    return image


class NfaRepairs:
    def __init__(self, answer: NFA, reference: DFA, *, may_add_epsilon: bool) -> None:
        self.answer, self.reference, self.budget = answer, reference, Budget()
        self.may_add_epsilon = may_add_epsilon
        self.states = states_by_shape(answer)
        self.words: list[tuple[Word, bool]] = []  # counterexamples so far, which most later tries fail too

    def within(self, changes: int, budget: Budget) -> Iterator[list[Edit]]:
        self.budget = budget
        return self._search(_Masks.of(self.answer), [], changes)

    def _search(self, masks: _Masks, edits: list[Edit], most: int) -> Iterator[list[Edit]]:
        wrong = self._counterexample(masks, edits)
        if wrong is None:
            yield edits  # the language is right; if the caller wants more, its form is not
        if len(edits) == most:
            return
        nfa = edited(self.answer, edits)
        self.budget.spend(20 * nfa.size)
        if wrong is None:
            tries = self._changes_of_form(nfa)
        else:
            tries = self._changes_for(nfa, masks, *wrong, is_last=len(edits) + 1 == most)
        for edit in tries:
            yield from self._search(masks.edited(edit), [*edits, edit], most)

    def _counterexample(self, masks: _Masks, edits: list[Edit]) -> tuple[Word, bool] | None:
        for index, (word, belongs) in enumerate(self.words):
            self.budget.spend(20 + 8 * len(word))
            if bool(masks.run(word)[-1] & masks.accepting) != belongs:
                self.words.insert(0, self.words.pop(index))
                return word, belongs
        self.budget.spend(300)
        comparison = compare(
            self.reference, determinize(edited(self.answer, edits), self.budget), self.budget
        )
        pairs = ((comparison.missing, True), (comparison.extra, False))
        found = sorted(
            ((word, belongs) for word, belongs in pairs if word is not None), key=lambda p: len(p[0])
        )
        self.words[:0] = found
        return found[0] if found else None

    def _changes_for(
        self, nfa: NFA, masks: _Masks, word: Word, belongs: bool, *, is_last: bool
    ) -> Iterator[Edit]:
        forward = masks.run(word)
        backward = _Masks.of(nfa.reversed()).run(word[::-1])[::-1]
        # A missing word needs a new path, which the last change must join to one that accepts the rest.
        sources: dict[int, int] = {}
        goals: dict[int, int] = {}
        for index, states in enumerate(forward):
            for symbol in (EPSILON, *word[index : index + 1]):
                sources[symbol] = sources.get(symbol, 0) | (states if belongs else states & backward[index])
                goals[symbol] = goals.get(symbol, 0) | backward[index + (symbol != EPSILON)]
        for state in self._ordered(forward[-1] if belongs else forward[-1] & masks.accepting):
            yield Edit("accepting", state)
        for symbol in sorted(sources, reverse=True):
            wanted = self._ordered(goals[symbol] if belongs and is_last else -1)
            for source in self._ordered(sources[symbol]):
                present = masks.moves[symbol][source]
                olds = self._ordered(present if belongs else present & goals[symbol])
                may_add = belongs and (symbol != EPSILON or self.may_add_epsilon)
                news = [state for state in wanted if not present >> state & 1]
                for old in [NOWHERE] * may_add + olds:
                    for new in [NOWHERE] * (not belongs) + news:
                        yield Edit("move", source, symbol, old, new)
        for old in self._ordered(masks.starts):
            yield from (Edit("start", old=old, new=new) for new in self._ordered(~masks.starts))

    def _changes_of_form(self, nfa: NFA) -> Iterator[Edit]:
        """Those that make an automaton more deterministic or more complete."""
        choices = set(nfa.choices())
        for state in self.states:
            for symbol in range(EPSILON, len(nfa.alphabet)):
                if (state, symbol) in choices:
                    yield from (Edit("move", state, symbol, old) for old in nfa.moves[state][symbol])
                elif symbol != EPSILON and symbol not in nfa.moves[state]:
                    yield from (Edit("move", state, symbol, new=new) for new in self.states)

    def _ordered(self, states: int) -> list[int]:
        return [state for state in self.states if states >> state & 1]
