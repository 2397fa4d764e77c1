"""Read an automaton in whichever notation it is written. A file format's reader is loaded when it is met."""

from grader.notation.automaton_text import read_automaton_text
from grader.notation.intake import Document, format_of
from grader.notation.sketch import ReadAutomaton, Sketch
from grader.notation.symbols import Vocabulary
from grader.notation.tidy import Tidy


def read_automaton(document: Document, vocabulary: Vocabulary | None) -> ReadAutomaton:
    """With no vocabulary, the alphabet is the symbols that the automaton uses, sorted."""
    if not isinstance(document, str) or (written := format_of(document)) == "json":
        from grader.notation.files.json_automaton import read_json_automaton

        return read_json_automaton(document, Sketch(vocabulary))
    if written == "xml":
        return _read_xml(document, Sketch(vocabulary))
    if written == "dot":
        from grader.notation.files.dot import read_dot

        return read_dot(document, Sketch(vocabulary))
    if written == "tikz":
        from grader.notation.files.tikz import read_tikz

        return read_tikz(document, Sketch(vocabulary))
    with Tidy(document, vocabulary.symbols if vocabulary else frozenset()) as text:
        return read_automaton_text(text, vocabulary)


def _read_xml(text: str, sketch: Sketch) -> ReadAutomaton:
    from grader.notation.files.automata_tutor import read_automata_tutor
    from grader.notation.files.jflap import read_jflap
    from grader.notation.files.xml_sorts import xml_holding

    root = xml_holding(text, "automaton")
    return read_jflap(root, sketch) if root.tag == "structure" else read_automata_tutor(root, sketch)
