"""Trying a regex on many words at once, as it is written. It rules wrong ones out with no automaton."""

from collections.abc import Iterable, Sequence

from grader.automata.dfa import DFA, Word
from grader.automata.infix import CLOSE, OPEN
from grader.automata.regex import EMPTY_WORD, OPTION, PLUS, STAR, UNION
from grader.limits import Budget


class Probe:
    """Words laid end to end in an integer, with a bit for each prefix: reading a letter is a shift."""

    __slots__ = ("_accepted", "_ends", "_reads", "_reference", "_starts", "_unused")

    def __init__(self, reference: DFA, leaves: Iterable[int]) -> None:
        self._reference = reference
        self._reads = dict.fromkeys(leaves, 0)  # for each leaf, the prefixes after which it is read
        self._starts = self._ends = self._accepted = 0
        self._unused = 1

    def add(self, word: Word) -> None:
        moves, accepting, reads = self._reference.moves, self._reference.accepting, self._reads
        state, prefix = 0, self._unused
        accepted = prefix * accepting[0]
        for symbol in word:
            for leaf in reads:
                if leaf >> symbol & 1:
                    reads[leaf] |= prefix
            state, prefix = moves[symbol][state], prefix << 1
            accepted |= prefix * accepting[state]
        self._starts |= self._unused
        self._ends |= prefix
        self._accepted |= accepted
        self._unused = prefix << 1

    def agrees(self, tokens: Sequence[int], budget: Budget) -> bool:
        """Whether tokens with no counted repetition accept just the prefixes that the reference does."""
        reads = self._reads
        reached = entry = before = self._starts  # now, at the start of this group, and before the last atom
        ended = 0  # by this group's earlier alternatives
        outer: list[tuple[int, int, int]] = []
        index, atom, size = 0, -1, len(tokens)
        budget.spend(2 * size)
        while index < size:
            token = tokens[index]
            if token >= 0:
                before, atom = reached, index
                reached = reached and (reached & reads[token]) << 1
            elif token == OPEN:
                outer.append((index, entry, ended))
                entry, ended, atom = reached, 0, -1
            elif token == CLOSE:
                if not outer:
                    return False
                before, reached = entry, reached | ended
                atom, entry, ended = outer.pop()
            elif token == UNION:
                reached, ended, atom = entry, ended | reached, -1
            elif token == EMPTY_WORD:
                before, atom = reached, index
            elif atom < 0:
                return False
            elif token != OPTION and atom == index - 1 and tokens[atom] > 0:
                letter = reads[tokens[atom]]  # a carry runs along each row of this letter
                reached |= ((reached & letter) + letter) ^ letter | (before if token == STAR else 0)
            elif token != OPTION and reached & ~(before | self._ends):
                # Read the atom again, until it reaches nothing new to go on from.
                budget.spend(2 * (index - atom + 1))
                reached, index = reached | before, atom
                continue
            elif token != PLUS:
                reached |= before
            index += 1
        return reached | ended == self._accepted
