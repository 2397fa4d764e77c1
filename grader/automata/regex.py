"""Regular expressions, as their syntax tree in postfix order, so that nothing recurses on their depth.

A node is an integer. From 0 up it is a leaf: a set of symbols as a bit mask, 0 being ∅. Below 0 it is ε or
an operator on the one or two subtrees before it: `(a|b)*` is `(0b01, 0b10, UNION, STAR)`.
"""

from collections.abc import Iterator
from typing import TypeAlias

from grader import limits
from grader.limits import LimitExceeded

Regex: TypeAlias = tuple[int, ...]

EMPTY_SET = 0
EMPTY_WORD, CONCAT, UNION, INTERSECT, STAR, PLUS, OPTION, COMPLEMENT = range(-1, -9, -1)
BINARY = frozenset({CONCAT, UNION, INTERSECT})
REPEAT = -16  # this node and those below it are counted repetitions, made by `repeat`
_COUNTS = limits.REGEX_SIZE + 2


def repeat(least: int, most: int | None) -> int:
    """The operator {least,most}; `most` is None for no upper bound."""
    if max(least, most or 0) > limits.REGEX_SIZE:
        raise LimitExceeded("regex_size", limits.REGEX_SIZE)
    return REPEAT - least * _COUNTS - (0 if most is None else most + 1)


def bounds(node: int) -> tuple[int, int | None]:
    least, most = divmod(REPEAT - node, _COUNTS)
    return least, most - 1 if most else None


def members(mask: int) -> Iterator[int]:
    """The indices of the bits that are set, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def expanded(regex: Regex) -> Regex:
    """Write counted repetitions out, in a way that adds no ambiguity: x{1,3} is x(x x?)?."""
    if min(regex) > REPEAT:
        return regex
    nodes: list[int] = []
    starts: list[int] = []  # where each finished subtree begins
    written = 0  # counts what {0} throws away too
    for node in regex:
        if node >= EMPTY_WORD:
            starts.append(len(nodes))
        elif node in BINARY:
            starts.pop()
        if node > REPEAT:
            nodes.append(node)
            continue
        least, most = bounds(node)
        if (least, most) == (1, 1):
            continue
        body = nodes[starts[-1] :]
        written += (len(body) + 1) * max(least if most is None else most - 1, 0)
        if len(regex) + written > limits.REGEX_SIZE:
            raise LimitExceeded("regex_size", limits.REGEX_SIZE)
        nodes[starts[-1] :] = _repeated(body, least, most)
    return tuple(nodes)


def _repeated(body: list[int], least: int, most: int | None) -> list[int]:
    required = body + [*body, CONCAT] * (least - 1) if least else []
    if most == least:
        return required or [EMPTY_WORD]
    if most is None:
        optional = [*body, STAR]
    else:
        optional = [*body * (most - least), OPTION, *[CONCAT, OPTION] * (most - least - 1)]
    return [*required, *optional, CONCAT] if required else optional
