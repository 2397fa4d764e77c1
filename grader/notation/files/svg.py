"""Draw an automaton as SVG that a page may hold under a strict content security policy."""

import threading
from html import escape

from grader.automata.nfa import NFA
from grader.messages import say
from grader.notation.files.dot import quoted
from grader.notation.files.layout import labelled_edges
from grader.notation.files.xml_tree import Element, read_xml
from grader.notation.span import excerpt

MOST_STATES = 50
MOST_EDGES = 100

_FONT = "Helvetica, Arial, sans-serif"
_SHAPES = ("ellipse", "path", "polygon", "text")
_GEOMETRY = ("cx", "cy", "rx", "ry", "d", "points", "x", "y", "text-anchor", "font-size")
_GRAPHVIZ = threading.Lock()  # it keeps global state


class TooLargeToDraw(ValueError):
    """Past this size a drawing helps nobody, and its layout takes long."""

    def __init__(self) -> None:
        self.message = say("files.too_large_to_draw", states=MOST_STATES, edges=MOST_EDGES)
        super().__init__(self.message.render())


def show_svg(nfa: NFA) -> str:
    """Lines and text take the page's colour. Long names are cut short."""
    edges = labelled_edges(nfa, all_joined=True) if nfa.size <= MOST_STATES else None
    if edges is None or len(edges) > MOST_EDGES:
        raise TooLargeToDraw
    lines = [
        "graph [rankdir=LR, bgcolor=transparent, nodesep=0.35, ranksep=0.4, pad=0.1, nslimit=4, mclimit=0.5]",
        "node [shape=circle, fontname=Helvetica, fontsize=14, width=0.55, margin=0.04]",
        "edge [fontname=Helvetica, fontsize=14, arrowsize=0.8]",
    ]
    for state in nfa.starts:
        lines += [
            f'start{state} [shape=none, label="", width=0, height=0]',
            f"start{state} -> {state} [weight=9]",
        ]
    for state, name in enumerate(nfa.names):
        shape = "ellipse, height=0.55" if len(name) > 5 else "circle"
        rings = 1 + (state in nfa.accepting)
        lines.append(f"{state} [label={quoted(excerpt(name, 30))}, shape={shape}, peripheries={rings}]")
    for source, symbols, target in edges:
        lines.append(f"{source} -> {target} [label={quoted(excerpt(', '.join(symbols), 40))}]")
    return svg_of(lines)


def svg_of(statements: list[str]) -> str:
    """Lay out a graph written in DOT."""
    return _rewritten(_render("digraph {\n" + "\n".join(statements) + "\n}"))


def _render(dot: str) -> Element:
    import pygraphviz  # slow to load

    with _GRAPHVIZ:
        svg: str = pygraphviz.AGraph(string=dot).draw(format="svg", prog="dot").decode()
    return read_xml(svg[svg.index("<svg") :])


def _rewritten(svg: Element) -> str:
    """Only shapes and text are kept, with their geometry: no ids, links, titles or styles."""
    (graph,) = svg.all("g")
    size = " ".join(f'{key}="{svg.attributes[key]}"' for key in ("width", "height", "viewBox"))
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" font-family="{_FONT}">',
        f'<g transform="{graph.attributes["transform"]}" fill="none" stroke="currentColor">',
    ]
    for shape in (shape for group in graph.all("g") for shape in group.all(*_SHAPES)):
        kept = [f'{key}="{escape(shape.attributes[key])}"' for key in _GEOMETRY if key in shape.attributes]
        kept += ['fill="currentColor"'] * (
            shape.tag == "text" or (shape.tag == "polygon" and _is_solid(shape))
        )
        kept += ['stroke="none"'] * (shape.tag == "text")
        lines.append(f"<{shape.tag} {' '.join(kept)}>{escape(shape.text)}</{shape.tag}>")
    return "\n".join([*lines, "</g>", "</svg>", ""])


def _is_solid(polygon: Element) -> bool:
    """An arrowhead is, and a box is not."""
    return polygon.attributes.get("fill") != "none"
