"""Findings about the classes of equivalent states of a deterministic automaton."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from grader.automata.dfa import Word
from grader.automata.minimize import equivalence_classes
from grader.automata.nfa import NFA
from grader.automata.partitions import blocks, distinguishing_word, totalled
from grader.feedback.closures import SPARE_STEPS
from grader.feedback.languages import spelled, the_word
from grader.feedback.report import Note, fingerprint
from grader.feedback.scores import Score
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.partitions import Partition
from grader.notation.span import excerpt
from grader.notation.state_sets import StateNames

_MOST = 5  # of one sort
_BEST_NOT_MINIMAL = 0.8


class Classes:
    """Textbooks differ on unreachable and dead states: these may be left out, but not misplaced."""

    def __init__(self, nfa: NFA, names: StateNames, dead_state: str, budget: Budget) -> None:
        self.nfa, self.names, self.dead_state = nfa, names, dead_state
        self.dfa = totalled(nfa, budget)
        self.added = nfa.size
        self.class_of = equivalence_classes(self.dfa, budget)
        self.is_partial = any(len(row) < len(nfa.alphabet) for row in nfa.moves)
        self.reachable = names.ordered(nfa.reachable())
        self.dead = {state for state in self.reachable if self.class_of[state] == self.class_of[self.added]}
        self.required = frozenset(self.reachable) - (set() if dead_state == "keep" else self.dead)
        is_added = dead_state == "keep" and any(len(nfa.moves[s]) < len(nfa.alphabet) for s in self.reachable)
        self.partition = blocks(self.class_of, self.reachable + [self.added] * is_added)

    def _name(self, state: int) -> str:
        return "∅" if state == self.added else self.nfa.names[state]

    def _the_state(self, state: int) -> Message:
        return (
            say("classes.added_state")
            if state == self.added
            else say("classes.state", name=excerpt(self._name(state)))
        )

    def _in_order(self, partition: Partition) -> Partition:
        return sorted(map(sorted, partition))

    def _left_out(self, partition: Partition) -> list[int]:
        placed = {state for members in partition for state in members}
        due = self.required | (set() if self.dead.isdisjoint(placed) else self.dead)
        return self.names.ordered(due - placed)

    def fingerprint(self, partition: Partition) -> str:
        return fingerprint(self._in_order(partition))

    def notes(self, partition: Partition) -> list[Note]:
        """None if the partition is right."""
        spare = Budget(SPARE_STEPS)
        partition = self._in_order(partition)
        notes = [self._merged(*pair, spare) for pair in islice(self._wrongly_merged(partition), _MOST)]
        for first, second in islice(self._wrongly_split(partition), _MOST):
            message = say("classes.split", first=self._the_state(first), second=self._the_state(second))
            notes.append(Note("not_minimal", message, {"at": [self._name(first), self._name(second)]}))
        for name in map(self._name, self._left_out(partition)[:_MOST]):
            notes.append(Note("missing_state", say("classes.left_out", state=excerpt(name)), {"at": [name]}))
        return notes

    def wrong_round(self, rounds: Sequence[Partition]) -> list[Note]:
        """Courses refine in different orders, but no order ever parts two equivalent states."""
        for step, partition in enumerate(rounds, 1):
            for first, second in self._wrongly_split(self._in_order(partition)):
                message = say(
                    "classes.wrong_round",
                    step=step,
                    first=self._the_state(first),
                    second=self._the_state(second),
                )
                return [
                    Note("wrong_step", message, {"step": step, "at": [self._name(first), self._name(second)]})
                ]
        return []

    def _wrongly_merged(self, partition: Partition) -> Iterator[tuple[int, int]]:
        for members in partition:
            first, *others = blocks(self.class_of, members)
            yield from ((first[0], other[0]) for other in others)

    def _wrongly_split(self, partition: Partition) -> Iterator[tuple[int, int]]:
        met: dict[int, int] = {}
        for members in partition:
            for state, *_ in blocks(self.class_of, members):
                if (first := met.setdefault(self.class_of[state], state)) != state:
                    yield first, state

    def _merged(self, first: int, second: int, spare: Budget) -> Note:
        fields: dict[str, Any] = {"at": [self._name(first), self._name(second)]}
        reason = say("classes.some_word")
        with suppress(LimitExceeded):
            reason = self._told_apart(first, second, fields, spare)
        message = say(
            "classes.merged", first=self._the_state(first), second=self._the_state(second), reason=reason
        )
        return Note("wrongly_merged", message, fields)

    def _told_apart(self, first: int, second: int, fields: dict[str, Any], spare: Budget) -> Message:
        """Say which word tells two states apart, and put it and its two runs in the `fields`."""
        word = distinguishing_word(self.dfa, first, second, spare) or ()
        if self.dfa.accepting[self.dfa.run(word, second)]:
            first, second = second, first
        symbols = spelled(word, self.nfa.alphabet)
        runs = [self._run(state, word) for state in (first, second)]
        fields["word"] = symbols
        fields["proof"] = {"type": "distinction", "word": symbols, "accepted": runs[0], "rejected": runs[1]}
        states = self._the_state(first), self._the_state(second)
        if not word:
            return say("classes.one_accepts", first=states[0], second=states[1])
        return say(
            "classes.by_word", word=the_word(symbols, self.nfa.alphabet), first=states[0], second=states[1]
        )

    def _run(self, state: int, word: Word) -> list[str]:
        """It stops where a move is missing."""
        run = [state]
        for symbol in word:
            run.append(self.dfa.moves[symbol][run[-1]])
        return [self.nfa.names[state] for state in run if state != self.added]

    def merged_in(self, theirs: NFA) -> list[Note]:
        """Two states that are not equivalent, but that one state of a deterministic answer stands for."""
        spare = Budget(SPARE_STEPS)
        pairs: list[tuple[int, int, Word]] = [(self.nfa.starts[0], theirs.starts[0], ())]
        stands_for = {theirs.starts[0]: pairs[0]}
        seen = {pairs[0][:2]}
        with suppress(LimitExceeded):
            for ours, state, word in pairs:
                first, _, before = stands_for.setdefault(state, (ours, state, word))
                if self.class_of[first] != self.class_of[ours]:
                    fields: dict[str, Any] = {"at": [self._name(first), self._name(ours)]}
                    words = [
                        the_word(spelled(one, theirs.alphabet), theirs.alphabet) for one in (before, word)
                    ]
                    message = say(
                        "classes.merged_in",
                        state=excerpt(theirs.names[state]),
                        one=words[0],
                        other=words[1],
                        first=self._the_state(first),
                        second=self._the_state(ours),
                        reason=self._told_apart(first, ours, fields, spare),
                    )
                    return [Note("wrongly_merged", message, fields)]
                for symbol, (target,) in sorted(theirs.moves[state].items()):
                    spare.spend(10 + len(word))
                    pair = self.dfa.moves[symbol][ours], target
                    if pair not in seen and pair[0] != self.added:
                        seen.add(pair)
                        pairs.append((*pair, (*word, symbol)))
        return []

    def score(self, partition: Partition) -> Score:
        """The product of the shares of the splits made, of the merges made and of the states placed."""
        states = [state for members in partition for state in members]
        classes = len({self.class_of[state] for state in states})
        at_first = len({self.dfa.accepting[state] for state in states})
        unsplit = len(list(self._wrongly_merged(partition)))
        unmerged = len(list(self._wrongly_split(partition)))
        left_out = len(self._left_out(partition))
        splits = max(0, 1 - unsplit / max(1, classes - at_first))
        merges = 1 - unmerged / max(1, len(states) - classes)
        placed = len(states) / (len(states) + left_out)
        shares = {"splits": round(100 * splits), "merges": round(100 * merges), "placed": round(100 * placed)}
        return Score(splits * merges * placed, say("classes.score", **shares))

    def progress(self, theirs: NFA) -> Score | None:
        """How far an automaton with too many states went from the given one towards the minimal."""
        needed = len({self.class_of[state] for state in self.reachable if state not in self.dead})
        before, after = (self._size(nfa) - needed for nfa in (self.nfa, theirs))
        if after <= 0:
            return None
        share = max(0, before - after) / max(1, before)
        return Score(_BEST_NOT_MINIMAL * share, say("classes.progress" if share else "classes.no_progress"))

    def _size(self, nfa: NFA) -> int:
        """One dead state is free, where it is allowed."""
        has_dead_state = len(nfa.reversed().reachable()) < nfa.size
        return nfa.size - (has_dead_state and self.dead_state != "drop")
