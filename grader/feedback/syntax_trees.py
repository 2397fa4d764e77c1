"""Findings about an abstract syntax tree."""

from collections import Counter
from collections.abc import Sequence

from grader.feedback.parse_trees import node_fields, the_node
from grader.feedback.report import Note
from grader.feedback.rewritings import BEST_WRONG_WORKING
from grader.feedback.scores import Score
from grader.grammars.trees import Node, Tree
from grader.messages import say
from grader.notation.span import excerpt


def with_lexemes(tree: Tree, scanned: Sequence[tuple[str, str]]) -> Tree:
    """`nb`, `3` and `[nb 3]` are the same leaf. Names stand for the input's lexemes from left to right."""
    lexemes: dict[str, list[str]] = {}
    for name, lexeme in scanned:
        if lexeme != name:
            lexemes.setdefault(name, []).append(lexeme)
    names = {lexeme: name for name, spelled in lexemes.items() for lexeme in spelled}
    nodes = [
        node
        for node, after in zip(tree.nodes, (*tree.nodes[1:], Node("", 1)), strict=True)
        if not (node.arity == 1 and not after.arity and names.get(after.label) == node.label)
    ]
    places: dict[str, list[int]] = {}
    for index, (label, arity) in enumerate(nodes):
        if not arity:
            places.setdefault(names.get(label, label), []).append(index)
    for name, spelled in lexemes.items():
        if len(places.get(name, ())) == len(spelled):
            for index, lexeme in zip(places[name], spelled, strict=True):
                nodes[index] = Node(lexeme, 0) if nodes[index].label == name else nodes[index]
    return Tree(tuple(nodes))


def first_difference(reference: Tree, tree: Tree) -> Note:
    """The trees differ. Up to their first different node in preorder they have the same shape."""
    pairs = enumerate(zip(reference.nodes, tree.nodes, strict=False))
    index, (due, got) = next((index, pair) for index, pair in pairs if pair[0] != pair[1])
    node, fields = the_node(tree, index), node_fields(tree, index)
    if due.label != got.label:
        label = excerpt(due.label) or "ε"
        full = say("trees.other_label_full", node=node, label=label)
        return Note("wrong_node", say("trees.other_label", node=node), fields, full, {"expected": label})
    full = say("trees.other_arity_full", node=node, found=got.arity, count=due.arity)
    return Note("wrong_node", say("trees.other_arity", node=node), fields, full)


def ast_score(reference: Tree, tree: Tree) -> Score:
    needed, given = _branches(reference), _branches(tree)
    share = (needed & given).total() / max(needed.total(), given.total(), 1)
    share = min(share, BEST_WRONG_WORKING)
    return Score(share, say("trees.ast_score", percent=round(100 * share)))


def _branches(tree: Tree) -> Counter[tuple[str, int, str]]:
    return Counter(
        (node.label, rank, tree.nodes[child].label)
        for node, children in zip(tree.nodes, tree.children, strict=True)
        for rank, child in enumerate(children)
    )
