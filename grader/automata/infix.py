"""A regex as the tokens of its written form: leaves, repetitions, UNION and brackets."""

from collections.abc import Sequence

from grader.automata.regex import CONCAT, EMPTY_WORD, UNION, Regex

OPEN, CLOSE = -10, -11


def to_infix(regex: Regex) -> list[int]:
    """The regex as it is written, with the brackets that it needs."""
    written: list[tuple[list[int], int]] = []  # tokens, and the operator at their root
    for node in regex:
        if node >= EMPTY_WORD:
            written.append(([node], node))
        elif node in (UNION, CONCAT):
            right, left = written.pop(), written.pop()
            loose = (UNION,) if node == CONCAT else ()
            written.append(
                ([*_bracketed(*left, loose), *[UNION] * (node == UNION), *_bracketed(*right, loose)], node)
            )
        else:
            written.append(([*_bracketed(*written.pop(), (UNION, CONCAT)), node], node))
    return written[0][0]


def _bracketed(tokens: list[int], root: int, loose: Sequence[int]) -> list[int]:
    return [OPEN, *tokens, CLOSE] if root in loose else tokens


def from_infix(tokens: list[int]) -> Regex | None:
    """None if the tokens are no regex, or have an empty alternative."""
    nodes: list[int] = []
    outer: list[tuple[int, bool]] = []
    factors, in_union = 0, False
    for token in (OPEN, *tokens, CLOSE):
        if token >= EMPTY_WORD or token == OPEN:
            if nodes and not outer:
                return None
            if factors > 1:
                nodes.append(CONCAT)
            factors += 1
            if token == OPEN:
                outer.append((factors, in_union))
                factors, in_union = 0, False
            else:
                nodes.append(token)
        elif not factors or not outer:
            return None
        elif token in (UNION, CLOSE):
            nodes += [CONCAT] * (factors > 1) + [UNION] * in_union
            factors, in_union = (0, True) if token == UNION else outer.pop()
        else:
            nodes.append(token)
    return None if outer else tuple(nodes)
