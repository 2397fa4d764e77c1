"""From a regex straight to a DFA, by the positions of its letters (firstpos, lastpos, followpos)."""

from dataclasses import dataclass

from grader import limits
from grader.automata.dfa import DFA
from grader.automata.regex import CONCAT, EMPTY_WORD, OPTION, PLUS, UNION, Regex, members
from grader.limits import Budget, LimitExceeded

END = 1  # position 0 stands after the last letter


@dataclass(frozen=True, slots=True)
class Positions:
    """Sets of positions are bit masks. `first` and `follow` hold END where the word may stop."""

    letters: list[int]  # the set of symbols at each position
    first: int
    follow: list[int]


def positions(regex: Regex) -> Positions:
    """The regex has no counted repetition, intersection or complement."""
    letters, follow = [0], [0]
    subtrees: list[tuple[bool, int, int]] = []  # nullable, firstpos, lastpos
    for node in (*regex, None):
        if node is None:
            nullable, first, last = subtrees[0]
            after = END
        elif node >= 0:
            position = 1 << len(letters)
            letters.append(node)
            follow.append(0)
            subtrees.append((False, position, position))
            continue
        elif node == EMPTY_WORD:
            subtrees.append((True, 0, 0))
            continue
        elif node == CONCAT:
            right_nullable, after, right_last = subtrees.pop()
            nullable, first, last = subtrees[-1]
            subtrees[-1] = (
                nullable and right_nullable,
                first | after if nullable else first,
                last | right_last if right_nullable else right_last,
            )
        elif node == UNION:
            right, left = subtrees.pop(), subtrees[-1]
            subtrees[-1] = (left[0] or right[0], left[1] | right[1], left[2] | right[2])
            continue
        else:
            nullable, first, last = subtrees[-1]
            subtrees[-1] = (nullable or node != PLUS, first, last)
            if node == OPTION:
                continue
            after = first
        while last:
            index = last.bit_length() - 1
            follow[index] |= after
            last ^= 1 << index
    return Positions(letters, first | END if nullable else first, follow)


def positions_dfa(regex: Positions, symbols: int, budget: Budget) -> DFA:
    """A state is the set of positions that may be read next."""
    readable = [0] * symbols
    for position, letter in enumerate(regex.letters):
        for symbol in members(letter):
            readable[symbol] |= 1 << position
    follow = regex.follow
    columns: list[tuple[int, list[int]]] = [(mask, []) for mask in readable]
    states = [regex.first]
    numbers = {regex.first: 0}
    targets: dict[int, int] = {}  # by the positions just read, which many states share
    for state in states:
        steps = 3 + 2 * symbols
        for mask, column in columns:
            read = state & mask
            number = targets.get(read)
            if number is None:
                target, rest = 0, read
                while rest:
                    index = rest.bit_length() - 1
                    target |= follow[index]
                    rest ^= 1 << index
                steps += 4 + 2 * read.bit_count()
                number = targets[read] = numbers.setdefault(target, len(states))
                if number == len(states):
                    states.append(target)
            column.append(number)
        budget.spend(steps)
        if len(states) > limits.STATES:
            raise LimitExceeded("states", limits.STATES)
    return DFA([column for _, column in columns], [state & END == END for state in states])
