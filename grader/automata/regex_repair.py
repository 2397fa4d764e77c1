"""One slip in a regex: a repetition sign, a bracket or a letter."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Literal, TypeAlias

from grader.automata.dfa import DFA, Word
from grader.automata.equivalence import Comparison, compare
from grader.automata.positions import END, Positions, positions, positions_dfa
from grader.automata.regex import CONCAT, EMPTY_WORD, OPTION, PLUS, STAR, UNION, Regex, expanded
from grader.limits import Budget

Slip: TypeAlias = Literal["repetition", "brackets", "letter"]

_OPEN, _CLOSE = -10, -11  # tokens are nodes, or these
_REPETITIONS = (STAR, PLUS, OPTION)
_MOST_NODES = 120


def mend_regex(
    regex: Regex, reference: DFA, comparison: Comparison, budget: Budget
) -> tuple[Slip, Regex] | None:
    """The first regex one slip away that has the right language."""
    if len(expanded(regex)) > _MOST_NODES:
        return None
    words = _counterexamples(comparison)
    symbols = len(reference.moves)
    tokens = _tokens(regex)
    may_grow, may_shrink = comparison.extra is None, comparison.missing is None
    tries: list[tuple[Slip, Iterable[list[int]]]] = [  # the likeliest first
        ("repetition", _other_signs(tokens, may_shrink=may_shrink)),
        ("repetition", _more_signs(tokens, likely=True) if may_grow else ()),
        ("brackets", _brackets(tokens)),
        ("letter", _letters(tokens, symbols)),
        ("repetition", _more_signs(tokens, likely=False) if may_grow else ()),
    ]
    seen = {regex}
    for slip, texts in tries:
        for text in texts:
            budget.spend(3 * len(text))
            candidate = _parsed(text)
            if candidate is None or candidate in seen:
                continue
            seen.add(candidate)
            written_out = expanded(candidate)
            budget.spend(6 * len(written_out))
            if len(written_out) > 2 * _MOST_NODES:
                continue
            automaton = positions(written_out)
            if all(_matches(automaton, word) == belongs for word, belongs in words):
                checked = compare(reference, positions_dfa(automaton, symbols, budget), budget)
                if checked.equal:
                    return slip, candidate
                words[:0] = _counterexamples(checked)
    return None


def _counterexamples(comparison: Comparison) -> list[tuple[Word, bool]]:
    pairs = ((comparison.missing, True), (comparison.extra, False))
    return [(word, belongs) for word, belongs in pairs if word is not None]


def _matches(regex: Positions, word: Word) -> bool:
    state = regex.first
    for symbol in word:
        rest, state = state, 0
        while rest:
            position = rest.bit_length() - 1
            rest ^= 1 << position
            if regex.letters[position] >> symbol & 1:
                state |= regex.follow[position]
    return bool(state & END)


def _tokens(regex: Regex) -> list[int]:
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
    return [_OPEN, *tokens, _CLOSE] if root in loose else tokens


def _parsed(tokens: list[int]) -> Regex | None:
    """None if the tokens, which have as many closing brackets as opening ones, are no regex."""
    nodes: list[int] = []
    outer: list[tuple[int, bool]] = []
    factors, in_union = 0, False
    for token in (_OPEN, *tokens, _CLOSE):
        if token >= EMPTY_WORD or token == _OPEN:
            if nodes and not outer:
                return None
            if factors > 1:
                nodes.append(CONCAT)
            factors += 1
            if token == _OPEN:
                outer.append((factors, in_union))
                factors, in_union = 0, False
            else:
                nodes.append(token)
        elif not factors or not outer:
            return None
        elif token in (UNION, _CLOSE):
            nodes += [CONCAT] * (factors > 1) + [UNION] * in_union
            factors, in_union = (0, True) if token == UNION else outer.pop()
        else:
            nodes.append(token)
    return tuple(nodes)


def _other_signs(tokens: list[int], *, may_shrink: bool) -> Iterator[list[int]]:
    for index, token in enumerate(tokens):
        if token in _REPETITIONS:
            before, after = tokens[:index], tokens[index + 1 :]
            yield from ([*before, sign, *after] for sign in _REPETITIONS if sign != token)
            yield from [before + after] * may_shrink


def _more_signs(tokens: list[int], *, likely: bool) -> Iterator[list[int]]:
    """Groups first. A forgotten `?`, or a star on a group that ends in one, is seldom what was meant."""
    for index in sorted(range(len(tokens)), key=lambda index: tokens[index] != _CLOSE):
        token, after = tokens[index], tokens[index + 1 :]
        if (token >= 0 or token == _CLOSE) and not (after and after[0] in _REPETITIONS):
            is_doubled = token == _CLOSE and tokens[index - 1] in _REPETITIONS
            for sign in _REPETITIONS:
                if likely != (is_doubled or sign == OPTION):
                    yield [*tokens[: index + 1], sign, *after]


def _brackets(tokens: list[int]) -> Iterator[list[int]]:
    """A pair left out, a pair too many, or one bracket in the wrong place."""
    opened: list[int] = []
    for index, token in enumerate(tokens):
        if token == _OPEN:
            opened.append(index)
        elif token == _CLOSE:
            start = opened.pop()
            yield tokens[:start] + tokens[start + 1 : index] + tokens[index + 1 :]
    for start, first in enumerate(tokens):
        depth, has_union = 0, False
        for stop in range(start, len(tokens)) if first >= EMPTY_WORD or first == _OPEN else ():
            depth += (tokens[stop] == _OPEN) - (tokens[stop] == _CLOSE)
            if depth < 0:
                break
            has_union |= not depth and tokens[stop] == UNION
            is_repeated = stop + 1 < len(tokens) and tokens[stop + 1] in _REPETITIONS
            if not depth and stop > start and (has_union or is_repeated):
                yield [*tokens[:start], _OPEN, *tokens[start : stop + 1], _CLOSE, *tokens[stop + 1 :]]
    for index, token in enumerate(tokens):
        if token in (_OPEN, _CLOSE):
            rest = tokens[:index] + tokens[index + 1 :]
            near = chain(range(max(index - 4, 0), index), range(index + 1, min(index + 5, len(tokens))))
            yield from ([*rest[:place], token, *rest[place:]] for place in near)


def _letters(tokens: list[int], symbols: int) -> Iterator[list[int]]:
    letters = [1 << symbol for symbol in range(symbols)] if symbols <= 4 else []
    for index, token in enumerate(tokens):
        if token > 0:
            yield from (
                [*tokens[:index], letter, *tokens[index + 1 :]] for letter in letters if letter != token
            )
            yield tokens[:index] + tokens[index + 1 :]
