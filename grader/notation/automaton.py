"""Read an automaton in whichever notation it is written."""

from grader.notation.automaton_text import read_automaton_text
from grader.notation.intake import Document, text_of
from grader.notation.sketch import ReadAutomaton
from grader.notation.symbols import Vocabulary
from grader.notation.tidy import Tidy


def read_automaton(document: Document, vocabulary: Vocabulary | None) -> ReadAutomaton:
    """With no vocabulary, the alphabet is the symbols that the automaton uses, sorted."""
    with Tidy(text_of(document), vocabulary.symbols if vocabulary else frozenset()) as text:
        return read_automaton_text(text, vocabulary)
