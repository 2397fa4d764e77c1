"""Faulty ways to scan an input, and to write a token list."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from grader.automata.lexer import Matcher, NamedLexer, Token, build_lexer, differences, scan
from grader.feedback.misconceptions import misconception
from grader.feedback.report import Note
from grader.feedback.tokens import Scanning
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.token_list import Written
from grader.notation.token_rules import Rules

_STEPS = 500_000


def _first_match(task: Scanning, budget: Budget) -> Matcher:
    alone = [task.named.reordered([n], budget).lexer for n in range(len(task.named.names))]
    matchers = [lexer.longest_match(task.codes, budget) for lexer in alone]

    def match(start: int) -> Token:
        tokens = enumerate(matcher(start) for matcher in matchers)
        found = (Token(n, start, token.end) for n, token in tokens if token.pattern is not None)
        return next(found, Token(None, start, start + 1))

    return match


def _shortest_match(task: Scanning, budget: Budget) -> Matcher:
    lexer = task.named.lexer

    def match(start: int) -> Token:
        states = enumerate(lexer.walk(task.codes, start, budget), start + 1)
        found = (
            Token(lexer.winners[state], start, end) for end, state in states if lexer.dfa.accepting[state]
        )
        return next(found, Token(None, start, start + 1))

    return match


def _priority_reversed(task: Scanning, budget: Budget) -> Matcher:
    order = range(len(task.named.names))[::-1]
    longest = task.named.reordered(order, budget).lexer.longest_match(task.codes, budget)

    def match(start: int) -> Token:
        token = longest(start)
        return token if token.pattern is None else token._replace(pattern=order[token.pattern])

    return match


def _no_backing_up(task: Scanning, budget: Budget, *, blames_next: bool = False) -> Matcher:
    """Where the automaton is stuck, it fails: on all that it has read, or on the character that stops it."""
    lexer = task.named.lexer

    def match(start: int) -> Token:
        states = list(lexer.walk(task.codes, start, budget))
        winner, end = lexer.winners[states[-1] if states else 0], start + len(states)
        if winner is None and blames_next and end < len(task.codes):
            return Token(None, end, end + 1)
        return Token(winner, start, max(end, start + 1))

    return match


_SCANNERS: tuple[tuple[str, Callable[[Scanning, Budget], Matcher]], ...] = (
    ("first_match", _first_match),
    ("priority_reversed", _priority_reversed),
    ("no_backing_up", _no_backing_up),
    ("no_backing_up", partial(_no_backing_up, blames_next=True)),
    ("shortest_match", _shortest_match),
)


def scanning_misconceptions(task: Scanning, given: Sequence[Written]) -> list[Note]:
    """For a wrong answer."""
    budget = Budget(_STEPS)
    with suppress(LimitExceeded):
        other = replace(task, stops=not task.stops)
        tokens = scan(task.named.lexer.longest_match(task.codes, budget), len(task.codes), stops=other.stops)
        if other.first_mismatch(tokens, given) is None:
            return [_named("stops_at_error" if other.stops else "goes_on_after_error")]
        for cause, scanner in _SCANNERS:
            tokens = scan(scanner(task, budget), len(task.codes), stops=task.stops)
            if task.first_mismatch(tokens, given) is None:
                return [_named(cause)]
    return []


def _as_meant(
    answer: NamedLexer, rules: Rules, alphabet: tuple[str, ...], budget: Budget
) -> Iterator[tuple[str, NamedLexer]]:
    """What the student's list would be if lexers worked as each misconception has it."""
    lines, idle = range(len(answer.names)), answer.lexer.idle()
    if idle:
        yield "keyword_after_identifier", answer.reordered(sorted(lines, key=lambda n: n not in idle), budget)
    yield "priority_reversed", answer.reordered(lines[::-1], budget)
    if any("." in text for text in rules.texts()):
        patterns = replace(rules, style=replace(rules.style, plain_dot=True)).parse(alphabet, budget)
        yield "unescaped_dot", NamedLexer(build_lexer(patterns, alphabet, budget), answer.names)


def lexer_misconceptions(
    reference: NamedLexer, answer: NamedLexer, rules: Rules, alphabet: tuple[str, ...]
) -> list[Note]:
    """For a wrong answer."""
    budget = Budget(_STEPS)
    with suppress(LimitExceeded):
        for cause, meant in _as_meant(answer, rules, alphabet, budget):
            if not differences(reference, meant, range(len(alphabet)), budget):
                return [_named(cause)]
    return []


def _named(cause: str) -> Note:
    return misconception(cause, say(f"tokens.{cause}"))
