"""Whether a regular language holds all of a grammar's words, which is decidable."""

import heapq
from collections.abc import Sequence

from grader.automata.dfa import DFA, Word
from grader.grammars.grammar import Grammar
from grader.grammars.reduction import binary
from grader.limits import Budget


def first_rejected(grammar: Grammar, dfa: DFA, alphabet: Sequence[str], budget: Budget) -> Word | None:
    """The grammar's first word, by length and then alphabet order, that the DFA rejects.

    Knuth's algorithm finds the first word by which each symbol leads from each state to each other.
    """
    grammar = binary(grammar)
    budget.spend(6 * dfa.size * (len(alphabet) + len(grammar.rules)))
    states = range(dfa.size)
    queue: list[tuple[int, Word, str, int, int]] = [
        (1, (index,), symbol, p, dfa.moves[index][p]) for index, symbol in enumerate(alphabet) for p in states
    ]
    queue += [(0, (), left, p, p) for left, right in grammar.rules if not right for p in states]
    heapq.heapify(queue)
    uses: dict[str, list[tuple[str, tuple[str, ...], int]]] = {}
    for left, right in grammar.rules:
        for place, symbol in enumerate(right):
            uses.setdefault(symbol, []).append((left, right, place))
    leaving: dict[tuple[str, int], dict[int, Word]] = {}
    entering: dict[tuple[str, int], dict[int, Word]] = {}
    while queue:
        _, word, symbol, p, q = heapq.heappop(queue)
        if q in leaving.setdefault((symbol, p), {}):
            continue
        if symbol == grammar.start and p == 0 and not dfa.accepting[q]:
            return word
        leaving[symbol, p][q] = entering.setdefault((symbol, q), {})[p] = word
        for left, right, place in uses.get(symbol, ()):
            if len(right) == 1:
                made = [(word, p, q)]
            elif place == 0:
                made = [(word + tail, p, r) for r, tail in leaving.get((right[1], q), {}).items()]
            else:
                made = [(head + word, r, q) for r, head in entering.get((right[0], p), {}).items()]
            budget.spend(6 + sum(16 + len(longer) for longer, _, _ in made))
            for longer, source, target in made:
                heapq.heappush(queue, (len(longer), longer, left, source, target))
    return None
