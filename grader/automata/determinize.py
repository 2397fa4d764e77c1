"""The subset construction."""

from grader.automata.dfa import DFA, explore
from grader.automata.nfa import EPSILON, NFA
from grader.limits import Budget


def determinize(nfa: NFA, budget: Budget) -> DFA:
    return (complete(nfa, budget) if nfa.is_deterministic() else subsets(nfa, budget))[0]


def complete(nfa: NFA, budget: Budget) -> tuple[DFA, list[int]]:
    """A deterministic automaton as a DFA, and the state behind each of its own (-1: the added dead state)."""
    symbols = range(len(nfa.alphabet))
    rows = [*nfa.moves, {}]

    def successors(state: int) -> list[int]:
        row = rows[state]
        return [row[symbol][0] if symbol in row else -1 for symbol in symbols]

    states, moves = explore(nfa.starts[0], len(symbols), successors, budget)
    return DFA(moves, [state in nfa.accepting for state in states]), states


def subsets(nfa: NFA, budget: Budget) -> tuple[DFA, list[frozenset[int]]]:
    """The DFA of the reachable sets of states, the empty set included, and those sets."""
    symbols = len(nfa.alphabet)
    reading = [[move for move in row.items() if move[0] != EPSILON] for row in nfa.moves]
    weight = [2 + sum(2 + len(targets) // 2 for targets in row.values()) for row in nfa.moves]
    has_epsilon_moves = nfa.has_epsilon_moves()
    closures: dict[frozenset[int], frozenset[int]] = {}

    def closure(targets: list[int]) -> frozenset[int]:
        states = frozenset(targets)
        if not has_epsilon_moves:
            return states
        closed = closures.get(states)
        if closed is None:
            closed = closures[states] = nfa.closure(states)
            budget.spend(10 + sum(map(weight.__getitem__, closed)))
        return closed

    def successors(states: frozenset[int]) -> list[frozenset[int]]:
        budget.spend(4 * symbols + sum(map(weight.__getitem__, states)))
        reached: list[list[int]] = [[] for _ in range(symbols)]
        for state in states:
            for symbol, targets in reading[state]:
                reached[symbol] += targets
        return [closure(targets) for targets in reached]

    sets, moves = explore(nfa.closure(nfa.starts), symbols, successors, budget)
    return DFA(moves, [not nfa.accepting.isdisjoint(states) for states in sets]), sets
