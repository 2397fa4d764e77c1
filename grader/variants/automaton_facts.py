"""The sizes and the traps of an automaton."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from grader.automata.determinize import complete, subsets
from grader.automata.dfa import DFA
from grader.automata.elimination import eliminate_states
from grader.automata.minimize import minimize, numbered, refine
from grader.automata.nfa import EPSILON, NFA
from grader.limits import Budget


@dataclass
class AutomatonFacts:
    nfa: NFA
    budget: Budget

    @property
    def states(self) -> int:
        return self.nfa.size

    @cached_property
    def _edges(self) -> list[tuple[int, int, int]]:
        return list(self.nfa.edges())

    @property
    def transitions(self) -> int:
        return len(self._edges)

    @property
    def several_accepting(self) -> bool:
        return len(self.nfa.accepting) > 1

    @property
    def accepting_start(self) -> bool:
        return not self.nfa.accepting.isdisjoint(self._closures[0])

    # ε-moves

    @cached_property
    def _jumps(self) -> list[set[int]]:
        return [set(row.get(EPSILON, ())) for row in self.nfa.moves]

    @cached_property
    def _closures(self) -> list[frozenset[int]]:
        return [self.nfa.closure([state]) for state in range(self.states)]

    @property
    def epsilon_moves(self) -> int:
        return sum(map(len, self._jumps))

    @property
    def closure_members(self) -> int:
        return sum(map(len, self._closures))

    @property
    def epsilon_chain(self) -> bool:
        return any(closed - self._jumps[state] - {state} for state, closed in enumerate(self._closures))

    @property
    def epsilon_cycle(self) -> bool:
        return any(state in self._closures[to] for state, jumps in enumerate(self._jumps) for to in jumps)

    @property
    def epsilon_branch(self) -> bool:
        return any(len(jumps) > 1 for jumps in self._jumps)

    @property
    def epsilon_from_start(self) -> bool:
        return bool(self._jumps[0])

    # The subset construction

    @cached_property
    def _subsets(self) -> tuple[DFA, list[frozenset[int]]]:
        return subsets(self.nfa, self.budget)

    @property
    def subsets(self) -> int:
        return sum(map(bool, self._subsets[1]))

    @property
    def empty_set(self) -> bool:
        return not all(self._subsets[1])

    @cached_property
    def minimal(self) -> DFA:
        return minimize(self._subsets[0], self.budget)

    # Minimization

    @cached_property
    def _rounds(self) -> list[list[int]]:
        dfa = complete(self.nfa, self.budget)[0]
        rounds = [numbered(dfa.accepting)]
        while (finer := refine(dfa, rounds[-1])) != rounds[-1]:
            rounds.append(finer)
        return rounds

    @property
    def rounds(self) -> int:
        return len(self._rounds) - 1

    @property
    def classes(self) -> int:
        return max(self._rounds[-1]) + 1

    @property
    def merged_states(self) -> int:
        return len(self._rounds[-1]) - self.classes

    @property
    def class_of_three(self) -> bool:
        return max(Counter(self._rounds[-1]).values()) > 2

    @property
    def late_split(self) -> bool:
        return self.rounds > 2

    @property
    def unreachable_state(self) -> bool:
        return len(self._rounds[0]) < self.states

    @property
    def dead_state(self) -> bool:
        return self.minimal.dead_state() is not None

    # Regexes

    @cached_property
    def regex_letters(self) -> int:
        return sum(node.bit_count() for node in eliminate_states(self.nfa, self.budget) if node > 0)

    @cached_property
    def _loops(self) -> set[int]:
        return {source for source, _, target in self._edges if source == target}

    @cached_property
    def _on_cycles(self) -> set[int]:
        """The states that can be left and come back to."""
        after = [
            {to for targets in row.values() for to in targets} - {n} for n, row in enumerate(self.nfa.moves)
        ]
        for middle, beyond in enumerate(after):
            for reached in after:
                if middle in reached:
                    reached |= beyond
        return {state for state, reached in enumerate(after) if state in reached}

    @property
    def cycle(self) -> bool:
        return bool(self._on_cycles)

    @property
    def nested_loops(self) -> bool:
        return not self._loops.isdisjoint(self._on_cycles)
