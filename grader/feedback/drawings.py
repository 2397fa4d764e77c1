"""Pictures for feedback: trees as SVG, and automata as graphs that a page draws and steps through."""

import re
from collections.abc import Container
from html import escape
from typing import Any

from grader.automata.nfa import NFA
from grader.grammars.trees import EMPTY, Node, Tree
from grader.notation.files.layout import grid_positions, labelled_edges, printable
from grader.notation.files.svg import MOST_EDGES, MOST_STATES
from grader.notation.span import excerpt
from grader.notation.symbols import EPSILON
from grader.notation.trees import show_tree

MOST_NODES = 400
_CHARACTER, _GAP, _LEVEL, _HALF_HEIGHT = 9, 18, 50, 12  # pixels, for a monospaced font of 15
_SHOWN_NODE = re.compile(r"""(\[?)(?:'([^' ][^']*)'|"([^" ][^"]*)"|([^ \[\]]+))(\]*)(?: |$)""")


def graph_of(nfa: NFA) -> dict[str, Any] | None:
    """None past the size at which a drawing helps. An edge names its states by their places in the list."""
    edges = labelled_edges(nfa, all_joined=True) if nfa.size <= MOST_STATES else None
    if edges is None or len(edges) > MOST_EDGES:
        return None
    states = [
        {"name": name, "start": state in nfa.starts, "accepting": state in nfa.accepting, "slot": slot}
        for state, (name, slot) in enumerate(zip(nfa.names, grid_positions(nfa), strict=True))
    ]
    return {
        "states": states,
        "edges": [
            {"source": source, "symbols": labels, "target": target} for source, labels, target in edges
        ],
    }


def shown_tree(text: str) -> Tree | None:
    """The tree that `show_tree` wrote as this text, if it did. Results hold their trees in that form."""
    labels: list[str] = []
    arities: list[int] = []
    parents: list[int] = []
    at = 0
    while match := _SHOWN_NODE.match(text, at):
        if parents:
            arities[parents[-1]] += 1
        elif labels:
            return None
        parents += [len(labels)] * len(match[1])
        labels.append(match[2] or match[3] or (EMPTY if match[4] == EPSILON else match[4]))
        arities.append(0)
        del parents[max(0, len(parents) - len(match[5])) :]
        at = match.end()
    tree = Tree(tuple(map(Node, labels, arities)))
    return tree if labels and show_tree(tree) == text else None


def tree_svg(tree: Tree, marked: Container[int] = ()) -> str | None:
    """None for a tree too large to take in. `marked` nodes, known by their index, are ringed."""
    if len(tree.nodes) > MOST_NODES:
        return None
    labels = [printable(excerpt(node.label, 30)) or EPSILON for node in tree.nodes]
    own = [len(label) * _CHARACTER + _GAP for label in labels]
    centres, width = _centres(tree, own)
    levels = [_HALF_HEIGHT + 4 + depth * _LEVEL for depth in tree.depths]
    height = max(levels) + _HALF_HEIGHT + 4
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="monospace" font-size="15" text-anchor="middle">'
    ]
    for index, (label, x, y) in enumerate(zip(labels, centres, levels, strict=True)):
        parts += [
            f'<path d="M{x} {y + _HALF_HEIGHT}L{centres[child]} {levels[child] - _HALF_HEIGHT}" '
            'stroke="currentColor" opacity="0.55"/>'
            for child in tree.children[index]
        ]
        if index in marked:
            parts.append(
                f'<rect class="marked" x="{x - own[index] // 2 + 2}" y="{y - _HALF_HEIGHT}" rx="8" '
                f'width="{own[index] - 4}" height="{2 * _HALF_HEIGHT}" fill="none" stroke="currentColor"/>'
            )
        parts.append(f'<text x="{x}" y="{y + 5}" fill="currentColor">{escape(label)}</text>')
    return "".join([*parts, "</svg>"])


def _centres(tree: Tree, own: list[int]) -> tuple[list[int], int]:
    """Each subtree has a band to itself, so nothing overlaps; a parent stands midway above its children."""
    order = range(len(own))
    widths = list(own)
    for index in reversed(order):
        widths[index] = max(own[index], sum(widths[child] for child in tree.children[index]))
    lefts = [0] * len(own)
    for index in order:
        left = lefts[index] + (widths[index] - sum(widths[child] for child in tree.children[index])) // 2
        for child in tree.children[index]:
            lefts[child] = left
            left += widths[child]
    centres = [0] * len(own)
    for index in reversed(order):
        low, high = lefts[index] + own[index] // 2, lefts[index] + widths[index] - own[index] // 2
        children = tree.children[index]
        middle = (centres[children[0]] + centres[children[-1]]) // 2 if children else low
        centres[index] = min(max(middle, low), high)
    return centres, widths[0]
