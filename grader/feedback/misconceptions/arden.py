"""Faulty ways to write the equations of an automaton, and to use Arden's lemma."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import reduce

from grader.automata.arden import expression, linear_form
from grader.automata.elimination import concat, star
from grader.automata.equations import System, Terms, alternatives, sum_of
from grader.automata.regex import PLUS, Regex
from grader.feedback.equation_review import Line, Review
from grader.feedback.misconceptions import misconception
from grader.feedback.report import Note
from grader.limits import Budget, LimitExceeded
from grader.messages import say

_STEPS = 500_000


def _faulty_systems(system: System) -> Iterator[tuple[str, System, bool]]:
    """The automaton whose equations each faulty method writes, and whether it puts the unknown first."""
    nfa, backwards = system.nfa, system.nfa.reversed()
    yield "epsilon_forgotten", System(replace(nfa, accepting=frozenset())), False
    yield "epsilon_at_start", System(replace(nfa, accepting=frozenset(nfa.starts))), False
    yield "unknown_before_symbol", system, True
    for accepting in (backwards.accepting, nfa.accepting):
        for unknown_first in (True, False):
            yield "incoming_moves", System(replace(backwards, accepting=accepting)), unknown_first


def _system_cause(review: Review) -> str | None:
    written: dict[int, Terms] = {
        line.unknown: line.terms
        for line in review.lines
        if line.opens and line.terms is not None and line.unknown is not None
        if line.unknown != review.system.whole
    }
    if not review.misstated or len(written) < min(2, len(review.needed)):
        return None
    dead = {review.system.base + state for state in range(review.system.whole) if state not in review.live}
    for cause, faulty, unknown_first in _faulty_systems(review.system):
        for state, terms in written.items():
            own = {term[::-1] if unknown_first else term for term in faulty.own_terms(state)}
            if any(dead.isdisjoint(term) or term in terms for term in own ^ terms):
                break
        else:
            return cause
    return None


def _faulty_lemmas(loop: Regex, rest: Regex) -> Iterator[tuple[str, Regex]]:
    """What each faulty lemma makes of X = loop X | rest."""
    yield "star_on_wrong_side", concat(rest, star(loop))
    yield "plus_for_star", concat((*loop, PLUS), rest)
    yield "union_for_concatenation", sum_of([star(loop), rest])
    terms, stars = alternatives(rest), [star(part) for part in alternatives(loop)]
    for index, term in enumerate(terms[:8]):
        yield "missing_brackets", sum_of([concat(star(loop), term), *terms[:index], *terms[index + 1 :]])
    for apart in (sum_of(stars), reduce(concat, stars[:8])):
        yield "star_distributed", concat(apart, rest)
    yield "rest_dropped", star(loop)


def _lemma_cause(line: Line, system: System, budget: Budget) -> str | None:
    if line.earlier is None or line.unknown is None or line.believed is None:
        return None
    form = linear_form(system, line.earlier, budget)
    if not form or line.unknown not in form:
        return None
    loop = form.pop(line.unknown)
    believed = line.believed.charged_to(budget)
    lemmas = _faulty_lemmas(loop, expression(system, form))
    return next((cause for cause, result in lemmas if believed.compare(result, line.claim.right).equal), None)


def arden_misconceptions(review: Review) -> list[Note]:
    causes = [_system_cause(review)]
    budget = Budget(_STEPS)
    with suppress(LimitExceeded):
        for line in review.false_lines:
            causes.append(_lemma_cause(line, review.system, budget))
    return [misconception(cause, say(f"arden.{cause}")) for cause in dict.fromkeys(causes) if cause]
