import random
import subprocess
import sys
from xml.etree import ElementTree

import pygraphviz
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import grader
from grader.automata.nfa import EPSILON, NFA
from grader.kinds.grading import assess
from grader.notation.automaton import read_automaton
from grader.notation.files.svg import TooLargeToDraw
from grader.notation.files.writers import WRITERS
from grader.notation.symbols import Vocabulary

ROUNDS = 300
SYMBOLS = [*"ab01e,;|\\\"'<>&$#%_{}[]()~^-λé", "if", "a,b", "->", "&lt;", "\\n"]
NAMES = [
    "q0",
    "q_0",
    "start",
    "node",
    "{0,1}",
    "a b",
    "",
    "\\N",
    "<b>&",
    '"',
    "$x$",
    "%",
    "é",
    "∅",
    "n0",
    "x\ny",
]
SCRAPS = [*"<>{}[]()\"';,\\$%&=\n\0-", "->", "</", "node", "edge", "&#0;", "λ", "[a-", "\ud800", "9" * 30]


@st.composite
def automata(draw):
    alphabet = tuple(draw(st.lists(st.sampled_from(SYMBOLS), min_size=1, max_size=4, unique=True)))
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=5))
    states = st.integers(0, len(names) - 1)
    row = st.dictionaries(st.integers(EPSILON, len(alphabet) - 1), st.lists(states, min_size=1, unique=True))
    return NFA(alphabet, names, (draw(states),), draw(st.frozensets(states)), [draw(row) for _ in names])


def shape(nfa):
    return nfa.size, nfa.starts, nfa.accepting, sorted(nfa.edges())


def mutated(text, dice):
    for _ in range(dice.randint(1, 4)):
        start, other = dice.randrange(len(text) + 1), dice.randrange(len(text) + 1)
        scrap = dice.choice(["", dice.choice(SCRAPS), text[other : other + dice.randrange(40)]])
        text = text[:start] + scrap + text[start + dice.choice([0, 1, 5, 30]) :]
    return text


@pytest.mark.parametrize("name", ["jflap", "dot", "tikz", "json"])
@settings(max_examples=100, derandomize=True, deadline=None)
@given(nfa=automata())
def test_printing_then_reading_gives_the_same_automaton(name, nfa):
    assert shape(read_automaton(WRITERS[name](nfa), Vocabulary(nfa.alphabet)).nfa) == shape(nfa)


@pytest.mark.parametrize("name", ["jflap", "dot", "tikz", "json"])
def test_names_and_several_starts_survive(judge, name):
    nfa = NFA(("a", "b"), ["q0", "{0,1}", "<é & %>"], (0, 1), frozenset({2}), [{0: [2]}, {1: [2]}, {}])
    text = WRITERS[name](nfa)
    assert read_automaton(text, None).nfa.names[:3] == nfa.names
    assert judge(text, "a|b").verdict == "correct"


@settings(max_examples=25, derandomize=True, deadline=None)
@given(nfa=automata())
def test_graphviz_takes_our_dot_and_the_svg_is_inert(nfa):
    assert len(pygraphviz.AGraph(string=WRITERS["dot"](nfa))) == nfa.size + 1
    elements = list(ElementTree.fromstring(WRITERS["svg"](nfa)).iter())
    assert {e.tag.partition("}")[2] for e in elements} <= {"svg", "g", "ellipse", "path", "polygon", "text"}
    assert not any({"style", "id", "href"} & set(element.attrib) for element in elements)
    assert {name.replace("\n", " ") for name in nfa.names if name} <= {element.text for element in elements}


def test_a_large_automaton_is_not_drawn():
    with pytest.raises(TooLargeToDraw):
        WRITERS["svg"](NFA((), ["q"] * 61, (0,), frozenset(), [{}] * 61))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_samples_however_saved(judge, samples, encoding, line_end):
    for name, data in samples.items():
        saved = ("\n" + data.decode()).replace("\n", line_end).encode(encoding)
        assert judge(saved).verdict == "correct", name


def test_an_automaton_is_not_a_regex(judge, samples):
    assert {judge(data, kind="regex").findings[0].code for data in samples.values()} == {"unsupported_format"}


def test_no_damaged_file_raises(samples, workbook):
    exercise = grader.load_exercise({"kind": "nfa", "reference": {"regex": "(a|b)*ab"}})
    dice = random.Random(1)
    sheet = workbook([["", "a", "b"], ["->*0", 0, 0]]).decode("latin-1")
    verdicts = set()
    for _ in range(ROUNDS):
        answers = [mutated(data.decode(), dice) for data in samples.values()]
        at = dice.randrange(len(sheet))
        answers.append((sheet[:at] + chr(dice.randrange(256)) + sheet[at + 1 :]).encode("latin-1"))
        for answer in answers:
            verdicts.add(assess(exercise, answer).render("full", "fr").verdict)
    assert verdicts >= {"correct", "incorrect", "invalid"}


def test_plain_text_loads_no_file_reader():
    script = (
        "import sys, grader; x = grader.load_exercise({'kind': 'dfa', 'regex': 'a'});"
        "print(grader.grade(x, grader.solve(x).encode()).verdict, *sys.modules)"
    )
    verdict, *modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert verdict == "correct"
    assert not {"pygraphviz", "openpyxl", "grader.notation.files.dot", "grader.notation.files.xlsx"} & {
        *modules
    }
