"""Automata Tutor's XML."""

from grader.notation.files.drawing import label_words
from grader.notation.files.xml_states import XmlStates
from grader.notation.files.xml_tree import Element
from grader.notation.sketch import ReadAutomaton, Sketch
from grader.notation.symbols import EMPTY_WORDS


def read_automata_tutor(root: Element, sketch: Sketch) -> ReadAutomaton:
    states = XmlStates(sketch)
    for state in root.under("stateSet", "state"):
        states.add(state, _sid(state), state.value("label"))
    sketch.starts += [states.find(state, _sid(state)) for state in root.under("initState", "state")]
    sketch.accepting.update(states.find(state, _sid(state)) for state in root.under("acceptingSet", "state"))
    sketch.symbols |= {symbol.text.strip() for symbol in root.under("alphabet", "symbol")} - EMPTY_WORDS
    for move in root.under("transitionSet", "transition"):
        source, target = (states.find(move, move.value(end)) for end in ("from", "to"))
        for label in move.all("read") or [move]:
            with label.blamed():
                for word in label_words(sketch, label.text.strip()):
                    sketch.path(source, word, target)
    return states.finish(root, "files.no_start")


def _sid(state: Element) -> str:
    return state.attributes.get("sid", "")
