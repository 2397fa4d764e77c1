"""Grading a regex, beside automata-lib doing the same job."""

import random
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from statistics import mean, median

from automata.base.exceptions import EmptyLanguageException
from automata.fa.dfa import DFA
from automata.fa.nfa import NFA

import grader
from benchmarks.timing import Row, seconds

SYMBOLS = frozenset("ab")


def random_regex(nodes: int, chance: random.Random) -> str:
    if nodes == 1:
        return chance.choice("ab")
    if nodes == 2 or chance.random() < 0.2:
        body = random_regex(nodes - 1, chance)
        return f"({body})*" if len(body) > 1 else f"{body}*"
    size = chance.randint(1, nodes - 2)
    left, right = random_regex(size, chance), random_regex(nodes - 1 - size, chance)
    return f"({left}|{right})" if chance.random() < 0.35 else left + right


def peer_dfa(regex: str) -> DFA:
    return DFA.from_nfa(NFA.from_regex(regex, input_symbols=SYMBOLS), minify=True)


def peer_grade(reference: DFA, answer: str) -> bool:
    """The minimal DFA, the verdict, both shortest counterexamples, and word counts for a score."""
    dfa = peer_dfa(answer)
    if dfa == reference:
        return True
    for difference in (reference.difference(dfa), dfa.difference(reference)):
        with suppress(EmptyLanguageException):
            next(iter(difference.words_of_length(difference.minimum_word_length())))
        for length in range(13):
            difference.count_words_of_length(length)
    return False


def timed(reference: str, answer: str, repeats: int) -> tuple[float, float, float]:
    """Seconds for our grade, for our grade and its findings, and for the peer.

    Neither side is timed on the reference, and neither keeps anything of an answer.
    """
    exercise = grader.load_exercise({"kind": "regex", "alphabet": "ab", "reference": {"regex": reference}})
    ours, theirs = partial(grader.grade, exercise, answer), partial(peer_grade, peer_dfa(reference), answer)
    if theirs() != (ours().verdict == "correct"):
        raise AssertionError(f"the verdicts differ on {answer} for {reference}")
    return seconds(ours, repeats), seconds(lambda: ours().findings, repeats), seconds(theirs, repeats)


def compared(name: str, ours: float, in_full: float, theirs: float) -> Iterator[Row]:
    yield Row(name, ours, theirs, 5)
    yield Row("    with findings read: wording and repair, which the peer lacks", in_full, theirs, None)


def rows() -> Iterator[Row]:
    chance = random.Random(1)
    references = [random_regex(chance.randint(6, 20), chance) for _ in range(150)]
    unrelated = [random_regex(chance.randint(6, 20), chance) for _ in references]
    slipped = [r.replace("*", "", 1) if "*" in r else r.replace("a", "b", 1) for r in references]
    doubled = [f"({r})|({r})" for r in references]
    right = [twice if len(r) < 12 else r for r, twice in zip(references, doubled, strict=True)]
    for name, given, typed in (
        ("right", references, right),
        ("a slip from the author’s", references, slipped),
        ("a slip from another right one", doubled, slipped),
        ("unrelated", references, unrelated),
    ):
        # Some slips change nothing, and would pass for quick wrong answers.
        pairs = [
            (reference, answer)
            for reference, answer in zip(given, typed, strict=True)
            if peer_grade(peer_dfa(reference), answer) == (typed is right)
        ]
        columns = list(zip(*(timed(*pair, repeats=3) for pair in pairs), strict=True))
        for average in (median, mean):
            yield from compared(f"classroom regex, {name}, {average.__name__}", *map(average, columns))
    large = "(a|b)*a" + "(a|b)" * 12
    yield from compared("8,192 states, right", *timed(large, "(a*b*)*a" + "(b|a)" * 12, 3))
    yield from compared("8,192 states, wrong", *timed(large, large.replace("*", "+"), 3))
