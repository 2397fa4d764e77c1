"""One slip in a regex: a repetition sign, a bracket or a letter."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Literal, TypeAlias

from grader.automata.dfa import DFA, Word
from grader.automata.equivalence import Comparison, compare
from grader.automata.infix import CLOSE, OPEN, from_infix, to_infix
from grader.automata.positions import END, Positions, positions, positions_dfa
from grader.automata.regex import EMPTY_WORD, OPTION, PLUS, STAR, UNION, Regex, expanded
from grader.limits import Budget

Slip: TypeAlias = Literal["repetition", "brackets", "letter"]
_Changes: TypeAlias = Callable[[list[int]], Iterator[list[int]]]

_REPETITIONS = (STAR, PLUS, OPTION)
_MOST_NODES = 120
_MOST_PAIRS = 2000  # states of the product
_LENGTHS = 9


def mend_regex(
    regex: Regex, reference: DFA, comparison: Comparison, budget: Budget, model: Regex = ()
) -> tuple[Slip, Regex] | None:
    """The first regex one slip away that has the right language. `model` is the author's, if there is one."""
    tries = _worth_trying(regex, len(reference.moves), comparison, model)
    if not tries or len(expanded(regex)) > _MOST_NODES:
        return None
    words, symbols, tokens = _counterexamples(comparison), len(reference.moves), to_infix(regex)
    seen = {regex}
    for slip, changes in tries:
        for text in changes(tokens):
            budget.spend(3 * len(text))
            candidate = from_infix(text)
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


def _worth_trying(
    regex: Regex, symbols: int, comparison: Comparison, model: Regex
) -> list[tuple[Slip, _Changes]]:
    """The likeliest slips first. How the languages differ rules most out, which keeps grading quick."""
    if not comparison.is_whole or len(comparison.outcomes) > _MOST_PAIRS:
        return []
    grows, shrinks = comparison.extra is None, comparison.missing is None
    counts = comparison.word_counts(_LENGTHS)
    ours = [bool(missing or both) for missing, _, both in counts]
    theirs = [bool(extra or both) for _, extra, both in counts]
    # Misplaced brackets leave many words right, unless all the rest is just as the author wrote it.
    shared = max((both / (missing + extra + both) for missing, extra, both in counts[2:] if both), default=0)
    is_like_model = sorted(regex) == sorted(model)
    tries: list[tuple[bool, Slip, _Changes]] = [
        (
            grows or shrinks or PLUS in regex or OPTION in regex,
            "repetition",
            partial(_other_signs, shrinks=shrinks),
        ),
        (grows, "repetition", partial(_more_signs, likely=True)),
        (is_like_model or shared > 0, "brackets", _brackets),
        (is_like_model or shared >= 0.5, "brackets", _moved_brackets),
        (ours == theirs and symbols <= 4, "letter", partial(_other_letters, symbols=symbols)),
        (ours[:-1] == theirs[1:], "letter", _fewer_letters),
        (grows, "repetition", partial(_more_signs, likely=False)),
    ]
    return [(slip, changes) for is_possible, slip, changes in tries if is_possible]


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


def _other_signs(tokens: list[int], *, shrinks: bool) -> Iterator[list[int]]:
    for index, token in enumerate(tokens):
        if token in _REPETITIONS:
            before, after = tokens[:index], tokens[index + 1 :]
            yield from ([*before, sign, *after] for sign in _REPETITIONS if sign != token)
            yield from [before + after] * shrinks


def _more_signs(tokens: list[int], *, likely: bool) -> Iterator[list[int]]:
    """Groups first. A forgotten `?`, or a star on a group that ends in one, is seldom what was meant."""
    for index in sorted(range(len(tokens)), key=lambda index: tokens[index] != CLOSE):
        token, after = tokens[index], tokens[index + 1 :]
        if (token >= 0 or token == CLOSE) and not (after and after[0] in _REPETITIONS):
            is_doubled = token == CLOSE and tokens[index - 1] in _REPETITIONS
            for sign in _REPETITIONS:
                if likely != (is_doubled or sign == OPTION):
                    yield [*tokens[: index + 1], sign, *after]


def _brackets(tokens: list[int]) -> Iterator[list[int]]:
    """A pair too many, or a pair left out."""
    opened: list[int] = []
    for index, token in enumerate(tokens):
        if token == OPEN:
            opened.append(index)
        elif token == CLOSE:
            start = opened.pop()
            yield tokens[:start] + tokens[start + 1 : index] + tokens[index + 1 :]
    for start, first in enumerate(tokens):
        depth, has_union = 0, False
        for stop in range(start, len(tokens)) if first >= EMPTY_WORD or first == OPEN else ():
            depth += (tokens[stop] == OPEN) - (tokens[stop] == CLOSE)
            if depth < 0:
                break
            has_union |= not depth and tokens[stop] == UNION
            is_repeated = stop + 1 < len(tokens) and tokens[stop + 1] in _REPETITIONS
            if not depth and stop > start and (has_union or is_repeated):
                yield [*tokens[:start], OPEN, *tokens[start : stop + 1], CLOSE, *tokens[stop + 1 :]]


def _moved_brackets(tokens: list[int]) -> Iterator[list[int]]:
    for index, token in enumerate(tokens):
        if token in (OPEN, CLOSE):
            rest = tokens[:index] + tokens[index + 1 :]
            near = chain(range(max(index - 4, 0), index), range(index + 1, min(index + 5, len(tokens))))
            yield from ([*rest[:place], token, *rest[place:]] for place in near)


def _other_letters(tokens: list[int], symbols: int) -> Iterator[list[int]]:
    for index, token in enumerate(tokens):
        for letter in (1 << symbol for symbol in range(symbols) if token > 0 and 1 << symbol != token):
            yield [*tokens[:index], letter, *tokens[index + 1 :]]


def _fewer_letters(tokens: list[int]) -> Iterator[list[int]]:
    return (tokens[:index] + tokens[index + 1 :] for index, token in enumerate(tokens) if token > 0)
