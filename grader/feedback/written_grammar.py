"""Findings about a grammar that a student wrote. Every proof is a derivation in that grammar."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from grader.feedback.languages import spelled, the_word
from grader.feedback.report import Note
from grader.grammars.earley import parse_tree
from grader.grammars.first_follow import compute_sets
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.left_recursion import left_corners, left_cycle
from grader.grammars.requirements import Faults
from grader.grammars.shortest import shortest_words
from grader.grammars.transformations import common_prefix
from grader.grammars.trees import derivation_of
from grader.languages.equivalence import Outcome
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.grammar import show_rule, show_symbols
from grader.notation.span import excerpt

_MOST_OF_A_SORT = 6
_PROOF_STEPS = 100_000
_FORMS_SHOWN = 9  # in a message; the proof has them all

Forms = list[tuple[str, ...]]


def word_notes(outcome: Outcome, grammar: Grammar, alphabet: Sequence[str]) -> list[Note]:
    notes = []
    if outcome.missing is not None:
        word = spelled(outcome.missing, alphabet)
        message = say("written_grammar.missing_word", word=the_word(word, alphabet))
        notes.append(Note("missing_word", message, {"word": word}))
    if outcome.extra is not None:
        word = spelled(outcome.extra, alphabet)
        message = say("written_grammar.extra_word", word=the_word(word, alphabet))
        notes.append(
            _proved(Note("extra_word", message, {"word": word}), message, _derivation(grammar, word))
        )
    return notes


def bound_note(outcome: Outcome) -> Note:
    fields = {"length": outcome.length, "sampled": outcome.sampled}
    key = "written_grammar.bound_and_samples" if outcome.sampled else "written_grammar.bound"
    return Note("compared_up_to", say(key, **fields), fields)


def useless_notes(grammar: Grammar, undefined: Sequence[str]) -> list[Note]:
    """These break no rule, but often explain a mistake."""
    barren = [name for name in grammar.nonterminals if name not in grammar.productive]
    about = {
        "undefined": undefined,
        "unproductive": () if undefined else barren,
        "unreachable": [name for name in grammar.nonterminals if name not in grammar.reachable],
    }
    return [
        Note(code, say(f"written_grammar.{code}", names=names[:20], count=len(names)), {"at": [names[0]]})
        for code, names in about.items()
        if names
    ]


def requirement_notes(faults: Faults, grammar: Grammar, budget: Budget) -> list[Note]:
    notes = [_left_recursive(grammar, name) for name in faults.left_recursive[:_MOST_OF_A_SORT]]
    for name, rules in islice(faults.common_prefixes.items(), _MOST_OF_A_SORT):
        prefix = excerpt(show_symbols(common_prefix(rules)))
        message = say("written_grammar.not_left_factored", prefix=prefix, **_two(rules))
        notes.append(Note("not_left_factored", message, {"at": [name]}))
    return [*notes, *islice(_conflicts(faults, grammar, budget), _MOST_OF_A_SORT)]


def _two(rules: Sequence[Rule]) -> dict[str, str]:
    return {"first": excerpt(show_rule(rules[0])), "second": excerpt(show_rule(rules[1]))}


def _conflicts(faults: Faults, grammar: Grammar, budget: Budget) -> Iterator[Note]:
    """One cell for each pair of rules that clash."""
    if not faults.conflicts:
        return
    sets = compute_sets(grammar, budget)
    told = set()
    for (name, symbol), rules in faults.conflicts.items():
        if (pair := (rules[0], rules[1])) in told:
            continue
        told.add(pair)
        starting = [rule for rule in pair if symbol in sets.first_of(rule.right)]
        sort = ("both_empty", "first_follow", "first_first")[len(starting)]
        shown = _two([*starting, *(rule for rule in pair if rule not in starting)])
        why = say(f"written_grammar.{sort}", name=name, symbol=symbol, **shown)
        message = say("written_grammar.not_ll1", name=name, symbol=symbol, why=why)
        yield Note(
            "not_ll1", message, {"at": [name, symbol], "got": [show_rule(rule) for rule in rules[:10]]}
        )


def _left_recursive(grammar: Grammar, name: str) -> Note:
    cycle = left_cycle(grammar, name) or []
    forms = _cycle_forms(grammar, cycle)
    if len(cycle) > 1:
        message = say("written_grammar.indirect", name=name, through=[rule.left for rule in cycle[1:9]])
    else:
        sort = "immediate" if cycle[0].right[0] == name else "hidden"
        message = say(f"written_grammar.{sort}", name=name, rule=excerpt(show_rule(cycle[0])))
    return _proved(Note("left_recursive", message, {"at": [name]}), message, forms)


def _proved(note: Note, message: Message, forms: Forms) -> Note:
    if forms:
        note.fields["proof"] = {"type": "derivation", "forms": [list(form) for form in forms]}
        if len(forms) <= _FORMS_SHOWN and (len(forms) > 2 or note.code == "extra_word"):
            shown = excerpt(" => ".join(map(show_symbols, forms)), 400)
            note.hint = say("written_grammar.derived", finding=message, derivation=shown)
    return note


def _derivation(grammar: Grammar, word: Sequence[str]) -> Forms:
    budget = Budget(_PROOF_STEPS)
    with suppress(LimitExceeded):
        tree = parse_tree(grammar, word, budget)
        forms = []
        for form in derivation_of(tree) if tree else ():
            budget.spend(5 + 5 * len(form))
            forms.append(form)
        return forms
    return []


def _cycle_forms(grammar: Grammar, cycle: Sequence[Rule]) -> Forms:
    """Apply each rule, then erase what stands before the next left side."""
    budget = Budget(_PROOF_STEPS)
    forms: Forms = [(cycle[0].left,)]
    with suppress(LimitExceeded):
        budget.spend(20 * len(grammar.rules))
        erasing = shortest_words(grammar).rule
        for rule, following in zip(cycle, [*cycle[1:], cycle[0]], strict=True):
            forms.append(rule.right + forms[-1][1:])
            length = len(forms[-1]) - left_corners(grammar, rule).index(following.left)
            budget.spend(5 + 5 * length)
            while len(forms[-1]) > length:
                forms.append(erasing[forms[-1][0]].right + forms[-1][1:])
                budget.spend(5 + 5 * len(forms[-1]))
        return forms
    return []
