"""Lexers: the longest match wins, and among equals the earliest pattern."""

from collections.abc import Sequence
from dataclasses import dataclass

from grader.automata.compile import regex_dfa
from grader.automata.dfa import DFA, explore
from grader.automata.minimize import minimize
from grader.automata.regex import Regex
from grader.limits import Budget


@dataclass(frozen=True, slots=True)
class Lexer:
    """`winners[state]` is the earliest pattern that matches what was read, if any does."""

    dfa: DFA
    winners: list[int | None]
    dead: int | None

    def longest_match(self, text: Sequence[int], start: int, budget: Budget) -> tuple[int, int] | None:
        """The winning pattern and where its match ends. An empty match is none."""
        match, state = None, 0
        for index in range(start, len(text)):
            budget.spend(3)
            state = self.dfa.moves[text[index]][state]
            if state == self.dead:
                break
            winner = self.winners[state]
            if winner is not None:
                match = winner, index + 1
        return match


def build_lexer(patterns: Sequence[Regex], alphabet: tuple[str, ...], budget: Budget) -> Lexer:
    dfas = [minimize(regex_dfa(pattern, alphabet, budget), budget) for pattern in patterns]
    dead = [dfa.dead_state() for dfa in dfas]

    def successors(alive: tuple[tuple[int, int], ...]) -> list[tuple[tuple[int, int], ...]]:
        budget.spend(2 * len(alive) * len(alphabet))
        return [
            tuple((n, to) for n, state in alive if (to := dfas[n].moves[symbol][state]) != dead[n])
            for symbol in range(len(alphabet))
        ]

    states, moves = explore(tuple((n, 0) for n in range(len(dfas))), len(alphabet), successors, budget)
    winners = [next((n for n, state in alive if dfas[n].accepting[state]), None) for alive in states]
    dfa = DFA(moves, [winner is not None for winner in winners])
    return Lexer(dfa, winners, states.index(()) if () in states else None)
