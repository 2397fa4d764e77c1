"""Minimal DFAs by partition refinement."""

from collections.abc import Hashable, Iterable
from operator import itemgetter

from grader.automata.dfa import DFA
from grader.limits import Budget


def minimize(dfa: DFA, budget: Budget) -> DFA:
    classes = equivalence_classes(dfa, budget)
    if classes[-1] == dfa.size - 1:
        return dfa
    members = list(dict(zip(classes, range(dfa.size), strict=True)).values())
    return DFA(
        [[classes[column[state]] for state in members] for column in dfa.moves],
        [dfa.accepting[state] for state in members],
    )


def equivalence_classes(dfa: DFA, budget: Budget) -> list[int]:
    """The class of each state, numbered by first member.

    Moore's rounds are quicker while classes multiply, but a chain needs a round for each state:
    Hopcroft's algorithm takes over when they slow down.
    """
    # Until the end, a class goes by its first member, which takes no loop of ours to find.
    firsts: dict[Hashable, int] = {}
    size = dfa.size
    states = range(size)
    classes = list(map(firsts.setdefault, dfa.accepting, states))
    targets = [itemgetter(*column) for column in dfa.moves]
    while (before := len(firsts)) < size:
        budget.spend(size * (2 + len(dfa.moves)) // 2)
        firsts = {}
        rows = zip(classes, *[target_classes(classes) for target_classes in targets], strict=True)
        classes = list(map(firsts.setdefault, rows, states))
        if len(firsts) == before:
            break
        if size > 32 and 4 * len(firsts) < 5 * before and len(firsts) < size:
            return _hopcroft(dfa, numbered(classes), budget)
    return classes if len(firsts) == size else numbered(classes)


def refine(dfa: DFA, classes: list[int]) -> list[int]:
    """One round of Moore's algorithm: split the states whose moves lead to different classes."""
    class_of = classes.__getitem__
    return numbered(zip(classes, *[map(class_of, column) for column in dfa.moves], strict=True))


def numbered(keys: Iterable[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def _hopcroft(dfa: DFA, classes: list[int], budget: Budget) -> list[int]:
    sources: list[dict[int, list[int]]] = [{} for _ in dfa.moves]
    for into, column in zip(sources, dfa.moves, strict=True):
        for state, target in enumerate(column):
            into.setdefault(target, []).append(state)
    blocks: list[set[int]] = [set() for _ in range(max(classes) + 1)]
    for state, number in enumerate(classes):
        blocks[number].add(state)
    pending = sorted(range(len(blocks)), key=lambda number: -len(blocks[number]))[1:]
    while pending:
        splitter = list(blocks[pending.pop()])
        budget.spend(len(sources) * (4 + 2 * len(splitter)))
        for into in sources:
            touched: dict[int, list[int]] = {}
            for target in splitter:
                for state in into.get(target, ()):
                    touched.setdefault(classes[state], []).append(state)
            for number, states in touched.items():
                block = blocks[number]
                if len(states) == len(block):
                    continue
                # The smaller half gets the new number, so a state is renumbered at most log n times.
                smaller = set(states) if 2 * len(states) <= len(block) else block.difference(states)
                block -= smaller
                for state in smaller:
                    classes[state] = len(blocks)
                pending.append(len(blocks))
                blocks.append(smaller)
    return numbered(classes)
