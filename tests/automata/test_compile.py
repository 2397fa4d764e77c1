import re

from hypothesis import given
from hypothesis import strategies as st

from grader.automata.compile import regex_dfa, regex_nfa
from grader.automata.determinize import subsets
from grader.automata.minimize import minimize
from grader.automata.positions import positions, positions_dfa
from grader.automata.regex import expanded
from grader.limits import Budget
from grader.notation.regex import read_regex
from grader.notation.regex_syntax import Dialect
from tests.oracles.regexes import ALPHABETS, language, python_pattern, regexes, text, words


def read(tree, alphabet):
    return read_regex(text(tree), Dialect(alphabet, False, authored=True))


def accepted(dfa, alphabet, longest):
    return {word for word in words(alphabet, longest) if dfa.accepts(map(alphabet.index, word))}


@given(st.sampled_from(ALPHABETS), st.data())
def test_a_regex_means_what_its_operators_do(alphabet, data):
    tree = data.draw(regexes(alphabet, boolean=True))
    dfa = regex_dfa(read(tree, alphabet), alphabet, Budget())
    assert accepted(dfa, alphabet, 4) == language(tree, alphabet, 4)


@given(regexes(("b", "a")))
def test_both_engines_agree_with_re(tree):
    alphabet = ("b", "a")
    regex = expanded(read(tree, alphabet))
    small = positions_dfa(positions(regex), 2, Budget())
    large, _ = subsets(regex_nfa(regex, alphabet, Budget()), Budget())
    assert minimize(small, Budget()) == minimize(large, Budget())
    pattern = re.compile(python_pattern(tree))
    assert accepted(small, alphabet, 4) == {w for w in words(alphabet, 4) if pattern.fullmatch("".join(w))}
