"""Writing a value and reading it back gives the same value, whatever its symbols are."""

from hypothesis import given, settings
from hypothesis import strategies as st

from grader.automata import regex as nodes
from grader.automata.compile import regex_dfa
from grader.automata.minimize import minimize
from grader.automata.nfa import EPSILON, NFA
from grader.grammars.grammar import Grammar, Rule
from grader.limits import Budget
from grader.notation.automaton import read_automaton
from grader.notation.automaton_text import show_automaton
from grader.notation.grammar import read_grammar, show_grammar
from grader.notation.regex import read_regex
from grader.notation.regex_printer import show_regex
from grader.notation.regex_syntax import Dialect, parse_plain_regex, parse_regex
from grader.notation.span import Span
from grader.notation.symbols import Vocabulary

SYMBOLS = st.sampled_from(
    [
        *"abeq01,;|()[]{}<>+-*/.=:#$%&~^?!_'\"\\λΣé",
        "ab",
        "id",
        "eps",
        "++",
        "//",
        "||",
        "->",
        ":=",
        "state",
        "final",
        "10",
    ]
)
ALPHABETS = st.lists(SYMBOLS, min_size=1, max_size=4, unique=True).map(tuple)
NAMES = st.sampled_from(
    [
        "0",
        "1",
        "a",
        "q0",
        "q_0",
        "q'",
        "{0,1}",
        "{1,0}",
        "{}",
        "(p,q)",
        "a b",
        "",
        "-",
        "*",
        "->x",
        "start",
        "final",
        "état",
        "none",
        "et",
        "F",
    ]
)


@st.composite
def automata(draw):
    alphabet, names = draw(ALPHABETS), draw(st.lists(NAMES, min_size=1, max_size=4))
    states = st.integers(0, len(names) - 1)
    row = st.dictionaries(st.integers(EPSILON, len(alphabet) - 1), st.lists(states, min_size=1, unique=True))
    starts = tuple(sorted(draw(st.sets(states, min_size=1))))
    return NFA(alphabet, names, starts, draw(st.frozensets(states)), [draw(row) for _ in names])


@given(automata())
def test_an_automaton(nfa):
    read = read_automaton(show_automaton(nfa), Vocabulary(nfa.alphabet)).nfa
    assert (read.starts, read.accepting, read.moves) == (nfa.starts, nfa.accepting, nfa.moves)


def regexes(symbols):
    unary = st.sampled_from(
        [
            nodes.STAR,
            nodes.PLUS,
            nodes.OPTION,
            nodes.COMPLEMENT,
            nodes.repeat(2, 2),
            nodes.repeat(0, 1),
            nodes.repeat(1, None),
        ]
    )
    return st.recursive(
        st.integers(nodes.EMPTY_WORD, 2**symbols - 1).map(lambda leaf: (leaf,)),
        lambda inner: (
            st.builds(lambda body, node: (*body, node), inner, unary)
            | st.builds(
                lambda left, right, node: (*left, *right, node),
                inner,
                inner,
                st.sampled_from([nodes.CONCAT, nodes.CONCAT, nodes.UNION, nodes.INTERSECT]),
            )
        ),
        max_leaves=6,
    )


@given(ALPHABETS, st.booleans(), st.data())
def test_a_regex(alphabet, plus_is_union, data):
    regex = data.draw(regexes(len(alphabet)))
    dialect = Dialect(alphabet, plus_is_union, authored=True)
    read = read_regex(show_regex(regex, dialect), dialect)
    ours, theirs = (minimize(regex_dfa(value, alphabet, Budget()), Budget()) for value in (regex, read))
    assert ours == theirs


@settings(max_examples=500)
@given(st.text("aab()|*+?ε", max_size=9))
def test_the_quick_way_to_read_a_regex_agrees_with_the_parser(text):
    dialect = Dialect(("a", "b"))
    quick = parse_plain_regex(text, dialect)
    if quick is not None:
        both = (quick, parse_regex(Span(text, 0), dialect))
        ours, theirs = (minimize(regex_dfa(regex, dialect.alphabet, Budget()), Budget()) for regex in both)
        assert ours == theirs


@given(ALPHABETS, st.data())
def test_a_grammar(terminals, data):
    names = ["S", "S'", "expr", "A1"]
    sides = st.lists(st.sampled_from([*names, *terminals]), max_size=3).map(tuple)
    rules = tuple(
        Rule(name, side)
        for name in names
        for side in data.draw(st.lists(sides, min_size=1, max_size=2, unique=True))
    )
    grammar = Grammar(rules, "S")
    assert read_grammar(show_grammar(grammar), terminals).grammar == grammar
