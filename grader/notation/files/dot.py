"""Automata in Graphviz's DOT."""

import html
import re
from functools import cache

from grader.automata.nfa import NFA
from grader.notation.files.dot_syntax import Attributes, Token, parse_dot
from grader.notation.files.drawing import Arrow, Node, is_start_word, read_drawing
from grader.notation.files.layout import labelled_edges, node_ids, printable
from grader.notation.intake import DOT_HEAD
from grader.notation.lines import is_prose
from grader.notation.sketch import ReadAutomaton, Sketch
from grader.notation.span import Span
from grader.notation.tidy import Tidy

_FAINT_SHAPES = ("none", "plain", "plaintext", "point")
_ESCAPE = re.compile(r"\\(\r?\n|.)|&#?\w{1,10};")
_MARKUP = re.compile(r"<[^<>]*>|&#?\w{1,10};")
_LABELS = ("label", "xlabel", "taillabel", "headlabel")


def read_dot(text: str, sketch: Sketch) -> ReadAutomaton:
    shown = cache(_shown)  # a default label may be long, and serve every edge
    with Tidy(text, verbatim=True):
        graph = parse_dot(text, _after_title(text))
        nodes = {}
        for name, (at, attributes) in graph.nodes.items():
            label = attributes.get("label")
            drawn = shown(label if label and label.text != "\\N" else Token("string", name, at))
            nodes[name] = _node(name, drawn, at, attributes)
        arrows = []
        for source, target, at, attributes in graph.edges:
            if "invis" in _word(attributes, "style"):
                continue
            labels = (
                Span(shown(attributes[key]), attributes[key].at) for key in _LABELS if key in attributes
            )
            written = next((span for span in labels if span.text), Span("", at))
            direction = _word(attributes, "dir")
            if direction != "back":
                arrows.append(Arrow(nodes[source], written, nodes[target]))
            if direction in ("back", "both"):
                arrows.append(Arrow(nodes[target], written, nodes[source]))
        _find_dummies(arrows)
        return read_drawing(list(nodes.values()), arrows, sketch, "files.dot_no_start")


def _after_title(text: str) -> int:
    head = DOT_HEAD.search(text)
    above = text[: head.start()] if head and head.start() < 2000 else ""
    is_title = "/*" not in above and all(is_prose(line, ()) for line in above.splitlines())
    return len(above) if is_title else 0


def _node(name: str, drawn: str, at: int, attributes: Attributes) -> Node:
    shape, rings = _word(attributes, "shape"), _word(attributes, "peripheries")
    is_double = shape in ("doublecircle", "doubleoctagon")
    is_invisible = "invis" in _word(attributes, "style")
    accepting = not is_invisible and (int(rings) > 1 if rings.isdecimal() else is_double)
    faint = is_invisible or shape in _FAINT_SHAPES or rings == "0"
    return Node(drawn or name.strip(), at, accepting=accepting, faint=faint or not drawn)


def _find_dummies(arrows: list[Arrow]) -> None:
    """A node called `start` needs no special shape to be the tail of the start arrow."""
    entered = {arrow.target for arrow in arrows}
    for arrow in arrows:
        if arrow.source not in entered and not arrow.label.text and is_start_word(arrow.source.name):
            arrow.source.faint = True


def _word(attributes: Attributes, key: str) -> str:
    return attributes[key].text[:100].strip().lower() if key in attributes else ""


def _shown(label: Token) -> str:
    """The text that Graphviz draws."""
    text = (_MARKUP if label.sort == "html" else _ESCAPE).sub(_unescaped, label.text)
    # A line may break after a comma, which then parts no further choice.
    return re.sub(r"(?<=[^\s,]),[ \r]?\n", ", ", text).strip()


def _unescaped(match: re.Match[str]) -> str:
    typed = match[0]
    if typed[0] == "&":
        return html.unescape(typed)
    if typed[0] == "<":
        return "\n" if typed[1:3].lower() == "br" else ""
    if typed[-1] == "\n":
        return ""
    return "\n" if typed[1] in "nlr" else typed[1]


def quoted(text: str) -> str:
    """As a DOT string that Graphviz draws just as it is."""
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def show_dot(nfa: NFA) -> str:
    ids = [quoted(name) for name in node_ids(nfa)]
    lines = ["rankdir=LR", "node [shape=circle]"]
    for state, name in enumerate(map(quoted, nfa.names)):
        options = [f"label={name}"] * (name != ids[state]) + ["shape=doublecircle"] * (state in nfa.accepting)
        lines.append(f"{ids[state]} [{', '.join(options)}]" if options else ids[state])
    for state in nfa.starts:
        lines += [f'"start {state}" [shape=none, label="", width=0]', f'"start {state}" -> {ids[state]}']
    for source, symbols, target in labelled_edges(nfa):
        lines.append(f"{ids[source]} -> {ids[target]} [label={quoted(', '.join(symbols))}]")
    return "digraph automaton {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"
