"""Small automata for a language. Finding the smallest NFA is PSPACE-complete, so these are only tries."""

from collections.abc import Iterator
from contextlib import suppress

from grader.automata.compile import regex_nfa
from grader.automata.determinize import determinize
from grader.automata.dfa import DFA
from grader.automata.minimize import minimize, numbered
from grader.automata.nfa import EPSILON, NFA
from grader.automata.regex import COMPLEMENT, INTERSECT, Regex, expanded
from grader.limits import Budget, LimitExceeded

_STEPS = 1_000_000  # for each try


def small_nfas(minimal: DFA, source: Regex | NFA, alphabet: tuple[str, ...]) -> Iterator[NFA]:
    forward = NFA.from_dfa(minimal, alphabet, minimal.dead_state())
    yield forward
    if isinstance(source, NFA):
        given = source.trimmed()
    elif INTERSECT in source or COMPLEMENT in source:
        given = forward
    else:
        given = regex_nfa(expanded(source), alphabet, Budget()).trimmed()
    yield given
    with suppress(LimitExceeded):
        yield merged(without_epsilon(given, Budget(_STEPS)).trimmed(), Budget(_STEPS))
    with suppress(LimitExceeded):
        budget = Budget(_STEPS)
        backward = minimize(determinize(given.reversed(), budget), budget)
        if any(backward.accepting):
            mirrored = NFA.from_dfa(backward, alphabet, backward.dead_state()).reversed()
            yield _renumbered(mirrored)


def without_epsilon(nfa: NFA, budget: Budget) -> NFA:
    moves: list[dict[int, list[int]]] = []
    accepting = set()
    for state in range(nfa.size):
        row: dict[int, set[int]] = {}
        for reached in nfa.closure([state]):
            budget.spend(4 + sum(map(len, nfa.moves[reached].values())))
            if reached in nfa.accepting:
                accepting.add(state)
            for symbol, targets in nfa.moves[reached].items():
                if symbol != EPSILON:
                    row.setdefault(symbol, set()).update(targets)
        moves.append({symbol: sorted(row[symbol]) for symbol in sorted(row)})
    return NFA(nfa.alphabet, nfa.names, nfa.starts, frozenset(accepting), moves)


def merged(nfa: NFA, budget: Budget) -> NFA:
    """Merge the states that can mimic each other move for move (bisimulation)."""
    classes = numbered(state in nfa.accepting for state in range(nfa.size))
    while True:
        budget.spend(8 * (nfa.size + sum(1 for _ in nfa.edges())))
        finer = numbered(
            (classes[state], frozenset((symbol, classes[to]) for symbol in row for to in row[symbol]))
            for state, row in enumerate(nfa.moves)
        )
        if finer == classes:
            return _renumbered(_quotient(nfa, classes))
        classes = finer


def _renumbered(nfa: NFA) -> NFA:
    """States in the order in which a reader meets them."""
    order = dict.fromkeys(nfa.starts)
    pending = list(order)
    for state in pending:
        for target in (target for symbol in sorted(nfa.moves[state]) for target in nfa.moves[state][symbol]):
            if target not in order:
                order[target] = None
                pending.append(target)
    number = {state: index for index, state in enumerate(dict.fromkeys([*order, *range(nfa.size)]))}
    return _quotient(nfa, [number[state] for state in range(nfa.size)])


def _quotient(nfa: NFA, classes: list[int]) -> NFA:
    moves: list[dict[int, list[int]]] = [{} for _ in range(max(classes) + 1)]
    for source, symbol, target in sorted({(classes[p], symbol, classes[q]) for p, symbol, q in nfa.edges()}):
        moves[source].setdefault(symbol, []).append(target)
    starts = tuple(sorted({classes[state] for state in nfa.starts}))
    accepting = frozenset(classes[state] for state in nfa.accepting)
    return NFA(nfa.alphabet, [str(state) for state in range(len(moves))], starts, accepting, moves)
