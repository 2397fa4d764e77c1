"""Findings and the score for the working of Arden's method."""

from dataclasses import replace
from typing import Any

from grader.automata.dfa import Word
from grader.automata.equations import Terms, sum_of_terms
from grader.automata.minimize import minimize
from grader.automata.regex import EMPTY_SET
from grader.feedback.equation_review import Line, Review
from grader.feedback.languages import language_fingerprint, spelled, the_word
from grader.feedback.report import MOST_FINDINGS, Note, fingerprint
from grader.feedback.runs import is_worth_showing, run_proof
from grader.feedback.scores import BEST_WRONG_LANGUAGE, Score, set_credit
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.span import excerpt
from grader.notation.unknowns import Unknowns

_SYSTEM_SHARE = 0.4
_RESULT_ALONE = 0.3


def false_line(line: Line, review: Review, unknowns: Unknowns) -> Note:
    system, (step, left, right, _) = review.system, line.claim
    nfa, truth = system.nfa, line.truth
    sides = (("left", truth.missing), ("right", truth.extra))
    _, word, side = min((len(word), word, side) for side, word in sides if word is not None)
    symbols = spelled(word, nfa.alphabet)
    got = excerpt(f"{unknowns.show(left)} = {unknowns.show(right)}", 200)
    fields: dict[str, Any] = {"step": step, "word": symbols, "side": side, "got": got}
    shown = the_word(symbols, nfa.alphabet)
    reason = say(f"arden.only_{side}", word=shown)
    if line.unknown is not None:
        name = unknowns.names[line.unknown]
        starts = nfa.starts if line.unknown == system.whole else (line.unknown,)
        origin = say("arden.from_state", state=excerpt(nfa.names[starts[0]]))
        origin = say("arden.from_start") if line.unknown == system.whole else origin
        reason = say(f"arden.unknown_{side}", word=shown, name=name, origin=origin)
        fields["at"] = [name]
        if is_worth_showing(nfa, word):
            fields["proof"] = run_proof(replace(nfa, starts=starts), word)
    if line.carried:
        return Note(
            "wrong_step", say("arden.carried", step=step, got=got, reason=reason), fields | {"carried": True}
        )
    hint = say("arden.false", step=step, got=got, reason=reason)
    if not line.opens or line.unknown is None:
        return Note("wrong_step", hint, fields)
    expected = _own_equation(review, line.unknown, unknowns)
    return Note("wrong_step", hint, fields, _with_equation(hint, expected), {"expected": expected})


def _own_equation(review: Review, state: int, unknowns: Unknowns) -> str:
    return unknowns.equation(state, sum_of_terms(review.system.own_terms(state)))


def _with_equation(hint: Message, equation: str) -> Message:
    return say("arden.should_be", hint=hint, equation=excerpt(equation, 300))


def omissions(review: Review, unknowns: Unknowns) -> list[Note]:
    notes = []
    nfa = review.system.nfa
    if review.missing and not review.stated and not review.misstated:
        notes.append(Note("missing_equation", say("arden.no_system")))
    else:
        for state in review.missing[: MOST_FINDINGS // 2]:
            name, expected = unknowns.names[state], _own_equation(review, state, unknowns)
            hint = say("arden.missing", name=name, state=excerpt(nfa.names[state]))
            full = _with_equation(hint, expected)
            notes.append(Note("missing_equation", hint, {"at": [name]}, full, {"expected": expected}))
    if not review.has_ending():
        goal = " | ".join(unknowns.names[state] for state in nfa.starts[:8])
        notes.append(Note("unfinished", say("arden.unfinished", goal=goal)))
    return notes


def working_fingerprint(review: Review, budget: Budget) -> str:
    """Workings mean the same if they lack the same parts and make the same false claims about languages."""
    false_claims = {
        tuple(language_fingerprint(minimize(review.exact.language(side), budget)) for side in line.claim[1:3])
        for line in review.false_lines[:MOST_FINDINGS]
    }
    return fingerprint((sorted(false_claims), review.missing, review.has_ending()))


def working_score(review: Review) -> Score:
    system_credit = _system_credit(review)
    solving = _solving_credit(review, counts_carried=system_credit >= 0.5)
    value = system_credit * (_SYSTEM_SHARE + (1 - _SYSTEM_SHARE) * solving)
    if value < _RESULT_ALONE and review.has_ending(true=True):
        return Score(_RESULT_ALONE, say("arden.score_result_alone"))
    account = say("arden.score", system=round(100 * system_credit), solving=round(100 * solving))
    return Score(min(value, BEST_WRONG_LANGUAGE), account)


def _system_credit(review: Review) -> float:
    """Each equation weighs as many terms as it should have."""
    system = review.system

    def useful(terms: Terms | list[Word]) -> set[Word]:
        dead = (term for term in terms if term and term[-1] >= system.base)
        return set(terms) - {term for term in dead if term[-1] - system.base not in review.live}

    earned = total = 0.0
    for state in review.needed:
        own = useful(system.own_terms(state))
        weight = max(len(own), 1)
        total += weight
        if state in review.misstated:
            earned += weight * set_credit(
                own, useful(review.misstated[state]), system.base * len(review.live) + 1
            )
        elif state not in review.missing:
            earned += weight
    return earned / total


def _solving_credit(review: Review, *, counts_carried: bool) -> float:
    """An unknown counts once some sound line takes another unknown, or itself, out of its equation."""
    system = review.system
    advanced = set()
    for line in review.lines:
        cited = system.cited(line.claim.right)
        is_sound = line.is_true or (line.carried and counts_carried and line.claim.right != (EMPTY_SET,))
        has_progressed = (
            bool(system.cited(line.earlier) - cited) if line.earlier else not cited and not line.opens
        )
        if is_sound and has_progressed and line.unknown is not None and line.unknown not in cited:
            advanced.add(line.unknown)
    mistakes = len({line.claim.step for line in review.false_lines if not line.carried and not line.opens})
    work = max(1, sum(any(system.own_terms(state)) for state in review.needed))
    share = min(len(advanced), work) / (work + mistakes)
    if not review.has_ending():
        return share / 2
    goals = {system.whole, *system.nfa.starts}
    return 1.0 if not mistakes and advanced & goals else share
