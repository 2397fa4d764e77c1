"""The first few words that a DFA accepts."""

from grader.automata.dfa import DFA, Word
from grader.limits import Budget


def first_accepted(dfa: DFA, most: int, budget: Budget) -> list[Word]:
    """By length and then alphabet order; fewer only if it accepts no more.

    Only the first `most` words that reach a state can begin one of these.
    """
    visits = [1] + [0] * (dfa.size - 1)
    reached = [(0, 0, 0)]  # a state, the entry that led to it, and by which symbol
    words: list[Word] = []
    for entry, (state, _, _) in enumerate(reached):
        if len(words) == most:
            break
        budget.spend(4 + 3 * len(dfa.moves))
        if dfa.accepting[state]:
            backwards, earlier = [], entry
            while earlier:
                _, earlier, symbol = reached[earlier]
                backwards.append(symbol)
            budget.spend(len(backwards))
            words.append(tuple(reversed(backwards)))
        for symbol, targets in enumerate(dfa.moves):
            if visits[targets[state]] < most:
                visits[targets[state]] += 1
                reached.append((targets[state], entry, symbol))
    return words
