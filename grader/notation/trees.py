"""Write trees, in brackets or as an outline."""

import re

from grader.grammars.trees import Tree
from grader.notation.symbols import EMPTY_WORDS, EPSILON

_DEEPEST_OUTLINE = 100
_NEEDS_QUOTES = re.compile(r"[\[\] ,]|^\..")


def show_label(label: str) -> str:
    """Quoted where it would be taken for punctuation."""
    if label in EMPTY_WORDS or _NEEDS_QUOTES.search(label):
        return f'"{label}"' if "'" in label else f"'{label}'"
    return label or EPSILON


def show_tree(tree: Tree) -> str:
    """`[S a [T ε] b]`, on one line."""
    parts = []
    awaited: list[int] = []  # how many children each open node still lacks
    for label, arity in tree.nodes:
        if awaited:
            parts.append(" ")
            awaited[-1] -= 1
        parts.append("[" * bool(arity) + show_label(label))
        if arity:
            awaited.append(arity)
        while awaited and not awaited[-1]:
            awaited.pop()
            parts.append("]")
    return "".join(parts)


def show_outline(tree: Tree) -> str:
    """One node a line, with no final line break. A very deep tree is given in brackets, which stay small."""
    if max(tree.depths) > _DEEPEST_OUTLINE:
        return show_tree(tree)
    nodes = zip(tree.nodes, tree.depths, strict=True)
    return "\n".join("  " * depth + show_label(node.label) for node, depth in nodes)
