"""The partial score of a grammar. docs/kinds/grammar.md gives the formula and its reasons."""

from grader.feedback.scores import BEST_WRONG_LANGUAGE, UNMET_REQUIREMENT, Score
from grader.grammars.grammar import Grammar
from grader.grammars.requirements import Faults
from grader.languages.equivalence import WINDOW, Outcome
from grader.messages import say

_NO_PROGRESS = 0.1


def agreement(outcome: Outcome, symbols: int, *, is_finite: bool) -> Score:
    """Counted from the first difference on, so that listing the short words gains nothing.

    For a language that `is_finite`, a list is a fair answer, and the short words count too.
    """
    first = outcome.first_difference or 0
    counts = outcome.counts[: first + WINDOW]
    if len(counts) <= first:
        return Score(0, say("written_grammar.too_far"))
    if not any(extra or both for _, extra, both in counts):
        return Score(0, say("written_grammar.nothing", length=len(counts) - 1))
    lengths = list(enumerate(counts))
    if symbols > 0 and all(extra + both == symbols**length for length, (_, extra, both) in lengths):
        return Score(0, say("written_grammar.everything"))
    shares = [
        min(both / (missing + extra + both), _rejected_alike(symbols**length - both, missing + extra))
        for length, (missing, extra, both) in lengths[0 if is_finite else first :]
        if missing or extra or both
    ]
    share = min(sum(shares) / len(shares), BEST_WRONG_LANGUAGE)
    account = say(
        "written_grammar.words",
        percent=round(100 * share),
        least=0 if is_finite else first,
        most=len(counts) - 1,
    )
    return Score(share, account)


def _rejected_alike(rejected_by_either: int, disputed: int) -> float:
    return 1 - disputed / rejected_by_either if disputed else 1


def fault_count(faults: Faults, grammar: Grammar) -> int:
    """Each nonterminal counts once for each sort of fault, immediate left recursion being one more."""
    immediate = {left for left, right in grammar.rules if right[:1] == (left,)}
    clashing = {name for name, _ in faults.conflicts}
    recursive = faults.left_recursive
    return (
        len(recursive) + len(immediate.intersection(recursive)) + len(faults.common_prefixes) + len(clashing)
    )


def with_unmet_requirement(language: Score | None, *, is_progress: bool) -> Score:
    """`language` is None when the language is right."""
    if not is_progress:
        return Score(_NO_PROGRESS * (language.value if language else 1), say("written_grammar.no_progress"))
    if language is None:
        return Score(UNMET_REQUIREMENT, say("scores.requirement"))
    if not language.value:
        return language
    return Score(language.value * UNMET_REQUIREMENT, say("scores.halved", account=language.account))
