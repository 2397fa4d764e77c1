"""Thompson's construction, with new states for every operator but concatenation."""

from typing import NamedTuple

from grader.automata.nfa import EPSILON, NFA
from grader.automata.regex import BINARY, CONCAT, EMPTY_WORD, OPTION, PLUS, STAR, UNION, Regex, members
from grader.limits import Budget


class Piece(NamedTuple):
    """The automaton of the subtree `regex[begin : index + 1]`, where `index` is the piece's own."""

    begin: int
    entry: int
    exit: int
    moves: list[tuple[int, int, int]]  # those that it adds to its parts


def pieces(regex: Regex, budget: Budget) -> list[Piece]:
    """One for each node of an expanded regex. States are numbered from left to right, as they are drawn."""
    budget.spend(sum(40 + 10 * max(node, 0).bit_count() for node in regex))
    operands: list[list[int]] = []
    sizes: list[int] = []
    finished: list[int] = []
    for index, node in enumerate(regex):
        count = 0 if node >= EMPTY_WORD else 2 if node in BINARY else 1
        operands.append([finished.pop() for _ in range(count)][::-1])
        sizes.append(sum(sizes[part] for part in operands[index]) + 2 * (node != CONCAT))
        finished.append(index)
    entries = [0] * len(regex)
    for index in reversed(range(len(regex))):
        entry = entries[index] + (regex[index] != CONCAT)
        for part in operands[index]:
            entries[part] = entry
            entry += sizes[part]
    built: list[Piece] = []
    for index, node in enumerate(regex):
        parts = [built[part] for part in operands[index]]
        entry, exit_ = entries[index], entries[index] + sizes[index] - 1
        built.append(
            Piece(parts[0].begin if parts else index, entry, exit_, _moves(node, entry, exit_, parts))
        )
    return built


def _moves(node: int, entry: int, exit_: int, parts: list[Piece]) -> list[tuple[int, int, int]]:
    if node >= 0:
        return [(entry, symbol, exit_) for symbol in members(node)]
    if node == CONCAT:
        return [(parts[0].exit, EPSILON, parts[1].entry)]
    links = [(entry, part.entry) for part in parts] + [(part.exit, exit_) for part in parts]
    if node not in (UNION, PLUS):
        links.append((entry, exit_))
    if node not in (UNION, OPTION, EMPTY_WORD):
        links.append((parts[0].exit, parts[0].entry))
    return [(source, EPSILON, target) for source, target in links]


def thompson(regex: Regex, alphabet: tuple[str, ...], budget: Budget) -> NFA:
    built = pieces(regex, budget)
    last = built[-1].exit
    moves: list[dict[int, list[int]]] = [{} for _ in range(last + 1)]
    for source, symbol, target in sorted(move for piece in built for move in piece.moves):
        moves[source].setdefault(symbol, []).append(target)
    return NFA(alphabet, [str(state) for state in range(last + 1)], (0,), frozenset({last}), moves)


def with_copies(regex: Regex, copied: frozenset[int], budget: Budget) -> Regex:
    """Write `x+` as `x x*` at these indices, as the courses do whose construction has no rule for `+`."""
    nodes: list[int] = []
    starts: list[int] = []
    for index, node in enumerate(regex):
        if node >= EMPTY_WORD:
            starts.append(len(nodes))
        elif node in BINARY:
            starts.pop()
        added = [*nodes[starts[-1] :], STAR, CONCAT] if index in copied else [node]
        budget.spend(10 * len(added))
        nodes += added
    return tuple(nodes)
