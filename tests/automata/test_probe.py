from hypothesis import given
from hypothesis import strategies as st

from grader.automata.compile import regex_dfa
from grader.automata.infix import from_infix, to_infix
from grader.automata.probe import Probe
from grader.automata.regex import expanded
from grader.limits import Budget
from tests.automata.test_compile import read
from tests.oracles.regexes import regexes

AB = ("a", "b")
WORDS = st.lists(st.lists(st.sampled_from([0, 1]), max_size=7).map(tuple), min_size=1, max_size=4)


@given(regexes(AB), regexes(AB), WORDS)
def test_a_probe_agrees_just_when_the_automata_do_on_every_prefix(tried, other, words):
    regex = expanded(read(tried, AB))
    own = regex_dfa(regex, AB, Budget())
    prefixes = [word[:length] for word in words for length in range(len(word) + 1)]
    for reference in (own, regex_dfa(read(other, AB), AB, Budget())):
        probe = Probe(reference, [node for node in regex if node >= 0])
        for word in words:
            probe.add(word)
        alike = all(own.accepts(prefix) == reference.accepts(prefix) for prefix in prefixes)
        assert probe.agrees(to_infix(regex), Budget(10**9)) == alike


@given(regexes(AB))
def test_tokens_are_read_back_as_they_were_written(tree):
    tokens = to_infix(read(tree, AB))
    assert to_infix(from_infix(tokens)) == tokens
