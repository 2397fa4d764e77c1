"""Why a cell holds a rule or does not, and an input on which a wrong cell shows."""

from collections.abc import Sequence

from grader.feedback.lookaheads import Evidence, Reason, quoted, quoted_rule
from grader.feedback.set_reasons import why_not_predicted, why_predicted
from grader.grammars.earley import accepts
from grader.grammars.first_k import Word
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.ll1 import Cell, Step, Table, cell_of, loops, steps_of
from grader.grammars.witnesses import predict_witness
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.symbols import EPSILON

_LONGEST_INPUT = 40  # symbols


def misplaced(cell: Cell, rules: Sequence[Rule], evidence: Evidence) -> Message | None:
    """What can be said against these rules with no look at the sets."""
    if cell[1] == EPSILON and EPSILON not in evidence.places:
        return say("cells.no_epsilon_column")
    for rule in rules:
        if rule not in evidence.rules:
            return say("cells.foreign_rule", rule=quoted_rule(rule))
        if rule.left != cell[0]:
            return say("cells.other_row", rule=quoted_rule(rule), name=cell[0])
    return None


def why_held(cell: Cell, rule: Rule, evidence: Evidence, budget: Budget) -> Reason:
    facts = evidence.facts
    return why_predicted(rule, cell[1:], evidence.grammar, facts, budget) if facts else Reason()


def why_not_held(cell: Cell, rule: Rule, evidence: Evidence, budget: Budget) -> Message | None:
    return why_not_predicted(rule, cell[1], evidence.facts, budget) if evidence.facts else None


def misparsed(cell: Cell, expected: Table, given: Table, evidence: Evidence, budget: Budget) -> Reason:
    """An input that takes the student's parser through this cell to a wrong end."""
    grammar = evidence.grammar
    ours, theirs = expected.get(cell, ()), given.get(cell, ())
    for rule in ours if len(ours) == 1 else [rule for rule in ours[:5] if rule not in theirs]:
        word = _word_through(rule, cell[1], evidence, budget)
        outcome = _outcome(word, cell, given, grammar, budget) if word is not None else None
        if word is not None and outcome in ("error", "loop", "conflict"):
            return _shown(word, outcome)
    if len(theirs) == 1 and theirs[0] not in evidence.rules:
        # The grammar's own rules, wherever they stand, can derive no word outside the language.
        widened = Evidence(Grammar((*grammar.rules, theirs[0]), grammar.start, grammar.end_marker))
        budget.spend(300 * len(grammar.rules))
        word = _word_through(theirs[0], cell[1], widened, budget)
        if word is not None and _outcome(word, cell, given, grammar, budget) == "accept":
            marked = (*word, grammar.end_marker) if grammar.has_end_marker else word
            if not accepts(grammar, marked, budget):
                return _shown(word, "accept")
    return Reason()


def _shown(word: Word, outcome: str) -> Reason:
    says = say(f"cells.input_{outcome}", word=quoted(word))
    return Reason(says, {"type": "input", "word": list(word), "outcome": outcome})


def _word_through(rule: Rule, lookahead: str, evidence: Evidence, budget: Budget) -> Word | None:
    """A word of the language, less its end marker, in which the rule is applied before that lookahead."""
    grammar, facts = evidence.grammar, evidence.facts
    fact = facts.predict(rule, budget).get((lookahead,)) if facts else None
    forms = predict_witness(grammar, facts, rule, fact, budget, from_start=True) if facts and fact else None
    if forms is None or forms[0][0] != grammar.start:
        return None
    form = forms[-1] if grammar.has_end_marker else forms[-1][:-1]
    lengths = evidence.shortest.length
    if sum(lengths.get(symbol, _LONGEST_INPUT + 1) for symbol in form) > _LONGEST_INPUT:
        return None
    word = evidence.shortest.word(form, budget)
    if not grammar.has_end_marker:
        return word
    return word[:-1] if word[-1:] == (grammar.end_marker,) and word.count(grammar.end_marker) == 1 else None


def _outcome(word: Word, cell: Cell, table: Table, grammar: Grammar, budget: Budget) -> str | None:
    """How the parser ends; None if this cell has no part in it."""
    steps: list[Step] = []
    is_met = False
    for step in steps_of(grammar, table, word, budget):
        steps.append(step)
        budget.spend(len(steps))
        here = cell_of(step, word, grammar.end_marker)
        is_met = is_met or here == cell
        if len(table.get(here, ())) > 1:
            return "conflict" if here == cell else None
        if isinstance(step.action, Rule) and loops(steps):
            return "loop" if is_met else None
    return str(steps[-1].action) if is_met else None
