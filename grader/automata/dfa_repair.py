"""Changes that give a deterministic automaton the right language.

It is right exactly when its reachable states map onto those of the minimal DFA, move for move. The search
builds that map outward from the start. Each clash is a counterexample in the making, and must be paid for by
a change at or before it, so a wrong guess dies within a few moves.
"""

from collections.abc import Iterator

from grader.automata.dfa import DFA
from grader.automata.edits import NOWHERE, Edit, states_by_shape
from grader.automata.nfa import NFA
from grader.limits import Budget


class DfaRepairs:
    def __init__(self, answer: NFA, reference: DFA, *, may_be_partial: bool) -> None:
        self.answer, self.reference, self.budget = answer, reference, Budget()
        self.symbols = len(reference.moves)
        self.table = [
            [row[a][0] if a in row else NOWHERE for a in range(self.symbols)] for row in answer.moves
        ]
        self.dead = reference.dead_state() if may_be_partial else None
        self.states = states_by_shape(answer)

    def within(self, changes: int, budget: Budget) -> Iterator[list[Edit]]:
        self.budget = budget
        if self.answer.size < self.reference.size - (self.dead is not None):
            return
        start = self.answer.starts[0]
        unmapped = [NOWHERE] * self.answer.size
        yield from self._entered(start, 0, unmapped, [], 0, changes, [])
        for other in self.states:
            if other != start:
                yield from self._entered(
                    other, 0, unmapped, [], 0, changes, [Edit("start", old=start, new=other)]
                )

    def _entered(
        self,
        state: int,
        image: int,
        images: list[int],
        order: list[int],
        cursor: int,
        most: int,
        edits: list[Edit],
    ) -> Iterator[list[Edit]]:
        """Go on with `state` mapped to `image`. The recursion is as deep as the number of changes."""
        self.budget.spend(3)
        if (state in self.answer.accepting) != self.reference.accepting[image]:
            edits = [*edits, Edit("accepting", state)]
        if len(edits) <= most:
            images = images.copy()
            images[state] = image
            yield from self._walk(images, [*order, state], cursor, most, edits)

    def _walk(
        self, images: list[int], order: list[int], cursor: int, most: int, edits: list[Edit]
    ) -> Iterator[list[Edit]]:
        """Check the moves of the mapped states in turn, from the one numbered `cursor`."""
        while cursor < len(order) * self.symbols:
            self.budget.spend(6)
            source, symbol = order[cursor // self.symbols], cursor % self.symbols
            target, image = self.table[source][symbol], self.reference.moves[symbol][images[source]]
            cursor += 1
            if image == (self.dead if target == NOWHERE else images[target]):
                continue
            if len(edits) < most:
                for new in self._targets(image, images):
                    changed = [*edits, Edit("move", source, symbol, target, new)]
                    if new == NOWHERE or images[new] == image:
                        yield from self._walk(images.copy(), order.copy(), cursor, most, changed)
                    elif new != target:
                        yield from self._entered(new, image, images, order, cursor, most, changed)
            if target == NOWHERE or images[target] != NOWHERE:
                return
            images[target] = image
            order.append(target)
            if (target in self.answer.accepting) != self.reference.accepting[image]:
                edits = [*edits, Edit("accepting", target)]
                if len(edits) > most:
                    return
        yield edits

    def _targets(self, image: int, images: list[int]) -> list[int]:
        """A state that already plays this part is never worse than a new one."""
        if image in images:
            return [images.index(image)]
        return [state for state in self.states if images[state] == NOWHERE] + [NOWHERE] * (image == self.dead)
