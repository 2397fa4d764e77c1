"""A regex as the tokens of its written form: leaves, repetitions, UNION and brackets."""

from grader.automata.regex import CONCAT, EMPTY_WORD, UNION, Regex

OPEN, CLOSE = -10, -11


def to_infix(regex: Regex) -> list[int]:
    """The regex as it is written, with the brackets that it needs."""
    written: list[list[int]] = []
    roots: list[int] = []
    for node in regex:
        if node >= EMPTY_WORD:
            written.append([node])
            roots.append(node)
            continue
        if node == UNION:
            roots.pop()
            right = written.pop()
            written[-1] += (UNION, *right)
        elif node == CONCAT:
            right = [OPEN, *written.pop(), CLOSE] if roots.pop() == UNION else written.pop()
            if roots[-1] == UNION:
                written[-1] = [OPEN, *written[-1], CLOSE]
            written[-1] += right
        elif roots[-1] in (UNION, CONCAT):
            written[-1] = [OPEN, *written[-1], CLOSE, node]
        else:
            written[-1].append(node)
        roots[-1] = node
    return written[0]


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
