"""One slip in a regex: a repetition sign, a bracket or a letter."""

from collections.abc import Iterator
from itertools import chain
from operator import ne
from typing import Literal, TypeAlias

from grader.automata.dfa import DFA
from grader.automata.equivalence import Comparison, compare
from grader.automata.infix import CLOSE, OPEN, from_infix, to_infix
from grader.automata.positions import positions, positions_dfa
from grader.automata.probe import Probe
from grader.automata.regex import EMPTY_WORD, OPTION, PLUS, REPEAT, STAR, UNION, Regex, expanded
from grader.limits import Budget

Slip: TypeAlias = Literal["repetition", "brackets", "letter"]

_REPETITIONS = (STAR, PLUS, OPTION)
_MOST_NODES = 120
_MOST_PAIRS = 2000  # states of the product
_MOST_LETTERS = 4  # to try each in the place of each other
_LENGTHS = 9


def mend_regex(
    regex: Regex, reference: DFA, comparison: Comparison, budget: Budget, model: Regex = ()
) -> tuple[Slip, Regex] | None:
    """The first regex one slip away that has the right language. `model` is the author's, if there is one."""
    if slip := _slip_from(model, regex):
        return slip, model
    if not comparison.is_whole or len(comparison.outcomes) > _MOST_PAIRS:
        return None
    if max(len(regex), len(expanded(regex))) > _MOST_NODES:
        return None
    symbols, has_counts = len(reference.moves), min(regex) <= REPEAT
    probe = Probe(reference, _letters(symbols) + [node for node in regex if node >= 0])
    _learn(probe, comparison)
    for slip, texts in _worth_trying(regex, symbols, comparison, model):
        for text in texts:
            # A probe reads no counted repetition, so those are written out first.
            if not (has_counts or probe.agrees(text, budget)):
                continue
            budget.spend(3 * len(text))
            if (candidate := from_infix(text)) is None:
                continue
            written_out = expanded(candidate)
            budget.spend(6 * len(written_out))
            if len(written_out) > 2 * _MOST_NODES:
                continue
            if has_counts and not probe.agrees(to_infix(written_out), budget):
                continue
            checked = compare(reference, positions_dfa(positions(written_out), symbols, budget), budget)
            if checked.equal:
                return slip, candidate
            _learn(probe, checked)
    return None


def _slip_from(model: Regex, regex: Regex) -> Slip | None:
    """A slip in the very regex that the author wrote needs no search: that one is known to be right."""
    if abs(len(model) - len(regex)) > 1:
        return None
    at = [*map(ne, model, regex), True].index(True)
    if len(model) == len(regex) and model[at + 1 :] == regex[at + 1 :]:
        changed = model[at : at + 1] + regex[at : at + 1]
    elif model[at + 1 :] == regex[at:] or model[at:] == regex[at + 1 :]:
        changed = max(model, regex, key=len)[at : at + 1]
    else:
        return None
    if len(changed) == 2 and min(changed) > 0:
        return "letter"
    are_signs = all(node in _REPETITIONS or node <= REPEAT for node in changed)
    return "repetition" if changed and are_signs else None


def _worth_trying(
    regex: Regex, symbols: int, comparison: Comparison, model: Regex
) -> Iterator[tuple[Slip, Iterator[list[int]]]]:
    """The likeliest slips first. How the languages differ rules most out, which keeps grading quick."""
    grows, shrinks = comparison.extra is None, comparison.missing is None
    tokens = to_infix(regex)
    if grows or shrinks or PLUS in regex or OPTION in regex:
        yield "repetition", _other_signs(tokens, shrinks=shrinks)
    if grows:
        yield "repetition", _more_signs(tokens, likely=True)
    ours = theirs = 0  # the lengths of each language's words, as bits
    shared = 0.0
    for length, (missing, extra, both) in enumerate(comparison.word_counts(_LENGTHS)):
        if missing or both:
            ours |= 1 << length
        if extra or both:
            theirs |= 1 << length
        if both and length > 1 and shared < 0.5:
            shared = both / (missing + extra + both)
    # Misplaced brackets leave many words right, unless a union has lost its own, as in aa|bb for a(a|b)b,
    # or all the rest is just as the author wrote it.
    is_like_model = len(regex) == len(model) and sorted(regex) == sorted(model)
    if is_like_model or shared > 0 or (regex[-1] == UNION and not grows):
        yield "brackets", _brackets(tokens)
    if is_like_model or shared >= 0.5:
        yield "brackets", _moved_brackets(tokens)
    if ours == theirs:
        yield "letter", _other_letters(tokens, symbols)
    if ours % (1 << _LENGTHS - 1) == theirs >> 1:
        yield "letter", _fewer_letters(tokens)
    if grows:
        yield "repetition", _more_signs(tokens, likely=False)


def _letters(symbols: int) -> list[int]:
    return [1 << symbol for symbol in range(symbols)] if symbols <= _MOST_LETTERS else []


def _learn(probe: Probe, comparison: Comparison) -> None:
    for word in (comparison.missing, comparison.extra):
        if word is not None:
            probe.add(word)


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
        for stop in range(start, len(tokens)) if _is_start(first) else ():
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
            for place in near:
                if token == OPEN:
                    fits = place < len(rest) and _is_start(rest[place])
                else:
                    fits = place > 0 and rest[place - 1] not in (OPEN, UNION)
                if fits:
                    yield [*rest[:place], token, *rest[place:]]


def _is_start(token: int) -> bool:
    return token >= EMPTY_WORD or token == OPEN


def _other_letters(tokens: list[int], symbols: int) -> Iterator[list[int]]:
    letters = _letters(symbols)
    for index, token in enumerate(tokens):
        for letter in letters if token > 0 else ():
            if letter != token:
                yield [*tokens[:index], letter, *tokens[index + 1 :]]


def _fewer_letters(tokens: list[int]) -> Iterator[list[int]]:
    return (tokens[:index] + tokens[index + 1 :] for index, token in enumerate(tokens) if token > 0)
