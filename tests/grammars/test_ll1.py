from itertools import pairwise

from hypothesis import given

from grader.grammars.first_follow import compute_sets
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.ll1 import ll1_table, parse
from grader.limits import Budget
from tests.oracles.grammars import Analysis, derived_words, grammars, ll1_part, sentential_forms
from tests.oracles.regexes import words


def analysed(rules):
    grammar = Grammar(tuple(Rule(*rule) for rule in rules), rules[0][0])
    sets = compute_sets(grammar, Budget())
    return grammar, sets, ll1_table(grammar, sets, Budget())


@given(grammars("ab"))
def test_sets_and_table_are_the_naive_fixed_point(rules):
    (_, sets, table), naive = analysed(rules), Analysis(rules)
    assert sets.nullable == naive.nullable
    assert sets.first == {name: first - {"ε"} for name, first in naive.first.items()}
    assert sets.follow == naive.follow
    assert table == naive.table


@given(grammars("ab"))
def test_sets_hold_whatever_a_derivation_shows(rules):
    grammar, sets, _ = analysed(rules)
    for name in grammar.nonterminals:
        for form in sentential_forms(rules, (name,), 3):
            assert sets.first_of(form) <= sets.first[name]
            assert form or name in sets.nullable
    for form in sentential_forms(rules, (grammar.start,), 4):
        for symbol, after in pairwise(form if grammar.has_end_marker else (*form, "$")):
            if symbol in sets.follow and after not in sets.follow:
                assert after in sets.follow[symbol]


@given(grammars("ab").map(ll1_part))
def test_the_parser_accepts_exactly_the_derived_words(rules):
    grammar, _, table = analysed(rules)
    accepted = {w for w in words("ab", 4) if parse(grammar, table, w, Budget())[-1].action == "accept"}
    assert accepted == derived_words(rules, 4)
