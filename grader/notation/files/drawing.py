"""An automaton as it is drawn in DOT or TikZ, where not every node is a state."""

import re
from dataclasses import dataclass

from grader.errors import ReadError
from grader.limits import Budget
from grader.messages import say
from grader.notation.lines import fold
from grader.notation.sketch import ReadAutomaton, Sketch
from grader.notation.span import Span, excerpt
from grader.notation.tidy import Tidy

_START_WORD = re.compile(
    r"[\W_]*(?:start|init|initiale?|inicio|inicial|debut|depart|begin|entry|entree)[\W\d_]*"
)


@dataclass(slots=True, eq=False)
class Node:
    name: str
    at: int
    start: bool = False
    accepting: bool = False
    faint: bool = False  # not drawn as a state is: a title, or the loose end of an arrow


@dataclass(slots=True)
class Arrow:
    source: Node
    label: Span  # placed at the arrow, if it is empty
    target: Node


def is_start_word(text: str) -> bool:
    return len(text) < 40 and _START_WORD.fullmatch(fold(text)) is not None


def label_words(sketch: Sketch, label: str) -> list[list[str]]:
    Budget().spend(200 * len(label))  # room for every symbol of the largest alphabet, many times over
    own = sketch.vocabulary.symbols if sketch.vocabulary else frozenset()
    if label not in own and not label.isascii():
        label = Tidy(label, own).text.strip()
    return sketch.words(Span(label, 0))


def read_drawing(nodes: list[Node], arrows: list[Arrow], sketch: Sketch, no_start: str) -> ReadAutomaton:
    """A bare arrow from a faint node marks a start; one to a faint node marks an accepting state."""
    own = sketch.vocabulary.symbols if sketch.vocabulary else frozenset()
    states = {node for node in nodes if node.start or node.accepting or not node.faint}
    states |= {arrow.source for arrow in arrows} & {arrow.target for arrow in arrows}
    for arrow in arrows:
        text = arrow.label.text
        if text and (text in own or not is_start_word(text)):
            states.update((arrow.source, arrow.target))
    numbers = {node: sketch.state(node, excerpt(node.name, 200)) for node in nodes if node in states}
    sketch.starts += [number for node, number in numbers.items() if node.start]
    sketch.accepting.update(number for node, number in numbers.items() if node.accepting)
    words: dict[str, list[list[str]]] = {}
    for arrow in arrows:
        source, target = numbers.get(arrow.source), numbers.get(arrow.target)
        if source is not None and target is not None:
            if arrow.label.text not in words:
                words[arrow.label.text] = _words(arrow, sketch)
            for word in words[arrow.label.text]:
                sketch.path(source, word, target)
        elif target is not None:
            sketch.starts.append(target)
        elif source is not None:
            sketch.accepting.add(source)
    if numbers and not sketch.starts:
        raise ReadError(say(no_start), next(iter(numbers)).at)
    return sketch.finish(0)


def _words(arrow: Arrow, sketch: Sketch) -> list[list[str]]:
    label = arrow.label
    if not label.text:
        names = excerpt(arrow.source.name), excerpt(arrow.target.name)
        raise ReadError(say("files.no_label", source=names[0], target=names[1]), label.at)
    try:
        return label_words(sketch, label.text)
    except ReadError as error:
        error.at = label.at  # offsets within the label were lost with its escapes
        raise
