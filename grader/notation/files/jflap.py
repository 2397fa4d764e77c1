"""JFLAP's finite automata: read from versions 4 to 8, written as version 7, which 8 also opens."""

from collections.abc import Sequence
from html import escape

from grader.automata.nfa import EPSILON, NFA
from grader.notation.files.jflap_labels import Labels
from grader.notation.files.layout import grid_positions, printable
from grader.notation.files.xml_sorts import components
from grader.notation.files.xml_states import XmlStates
from grader.notation.files.xml_tree import Element
from grader.notation.sketch import ReadAutomaton, Sketch


def read_jflap(root: Element, sketch: Sketch) -> ReadAutomaton:
    states = XmlStates(sketch)
    if root.first("structure"):
        _read_version_8(root, states)
    else:
        _read_up_to_7(root, states)
    return states.finish(root, "files.jflap_no_start")


def _read_up_to_7(root: Element, states: XmlStates) -> None:
    parts = [child for group in (root, *root.all("automaton")) for child in group.children]
    for element in parts:
        if element.tag in ("state", "block"):
            number = states.add(element, element.attributes.get("id", ""), element.attributes.get("name", ""))
            states.sketch.state_labels[number] = element.value("label")
            if element.first("initial"):
                states.sketch.starts.append(number)
            if element.first("final"):
                states.sketch.accepting.add(number)
    _read_moves([element for element in parts if element.tag == "transition"], "read", (), states)


def _read_version_8(root: Element, states: XmlStates) -> None:
    for element in components(root, "state_set"):
        states.add(element, element.value("id"), element.value("name"))
    # With no start chosen, the part is there and empty.
    starts = [element for element in components(root, "start_state") if _id(element)]
    states.sketch.starts += [states.find(element, _id(element)) for element in starts]
    finals = components(root, "final_states")
    states.sketch.accepting.update(states.find(element, _id(element)) for element in finals)
    declared = [symbol.text for symbol in components(root, "input_alph")]
    _read_moves(components(root, "transition_set"), "input", declared, states)


def _id(state: Element | None) -> str:
    return (state.value("id") or state.text.strip()) if state else ""


def _read_moves(moves: list[Element], tag: str, declared: Sequence[str], states: XmlStates) -> None:
    sketch = states.sketch
    written: list[tuple[Element, Element | None]] = [(move, None) for move in moves if not move.first(tag)]
    written += [(move, label) for move in moves for label in move.all(tag)]
    labels = Labels(sketch, [label.text for _, label in written if label], declared)
    ends = {move: [states.find(move, _id(move.first(end))) for end in ("from", "to")] for move in moves}
    for move, label in written:
        with (label or move).blamed():
            words = labels.words(label.text if label else "")
        for word in words:
            source, target = ends[move]
            # Words that begin alike share their states: `ab` beside `aa` is deterministic, as in JFLAP.
            for symbol in word[:-1]:
                between = sketch.state((source, symbol), f"{sketch.names[source][:40]}.{symbol}")
                sketch.move(source, symbol, between)
                source = between
            sketch.move(source, word[-1] if word else "", target)


def show_jflap(nfa: NFA) -> str:
    """JFLAP has one start state, so several are reached by ε-moves from a new one."""
    if len(nfa.starts) != 1:
        moves = [*nfa.moves, {EPSILON: list(nfa.starts)}]
        nfa = NFA(nfa.alphabet, [*nfa.names, "start"], (nfa.size,), nfa.accepting, moves)
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', "<structure>", "\t<type>fa</type>", "\t<automaton>"]
    for state, (x, y) in enumerate(grid_positions(nfa)):
        marks = "<initial/>" * (state in nfa.starts) + "<final/>" * (state in nfa.accepting)
        lines.append(
            f'\t\t<state id="{state}" name="{escape(printable(nfa.names[state]))}">'
            f"<x>{80 + 140 * x:.1f}</x><y>{100 + 120 * y:.1f}</y>{marks}</state>"
        )
    for source, symbol, target in nfa.edges():
        read = "<read/>" if symbol == EPSILON else f"<read>{escape(printable(nfa.alphabet[symbol]))}</read>"
        lines.append(f"\t\t<transition><from>{source}</from><to>{target}</to>{read}</transition>")
    return "\n".join([*lines, "\t</automaton>", "</structure>", ""])
