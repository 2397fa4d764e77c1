"""Faulty ways to build an abstract syntax tree."""

from collections.abc import Hashable

from grader.feedback.misconceptions import misconception
from grader.feedback.report import Note
from grader.grammars.grammar import Grammar
from grader.grammars.trees import Node, Tree
from grader.messages import say

_PARENTHESES = frozenset({"(", ")", "()", "( )"})


def faulty_ast(grammar: Grammar, reference: Tree, tree: Tree, *, is_parse_tree: bool) -> list[Note]:
    if is_parse_tree:
        cause = "parse_tree_for_ast"
    elif _without_parentheses(tree) == reference:
        cause = "parentheses_kept"
    elif _written(tree) == _written(reference):
        cause = (
            "wrong_associativity" if _same_but_for_grouping(grammar, reference, tree) else "wrong_precedence"
        )
    elif _same_but_for_order(reference, tree):
        cause = "operands_swapped"
    else:
        return []
    return [misconception(cause, say(f"trees.{cause}"))]


def _without_parentheses(tree: Tree) -> Tree:
    """Drop such leaves, and put its one child in the place of such a node."""
    nodes = []
    for node, children in zip(tree.nodes, tree.children, strict=True):
        kept = [
            child
            for child in children
            if tree.nodes[child].arity or tree.nodes[child].label not in _PARENTHESES
        ]
        if node.label not in _PARENTHESES or len(kept) > 1:
            nodes.append(Node(node.label, len(kept)))
    return Tree(tuple(nodes))


def _infix(tree: Tree) -> list[int]:
    """The nodes as an expression writes them: a binary one between its operands, any other before them."""
    order, pending = [], [(0, False)]
    while pending:
        index, is_due = pending.pop()
        children = [(child, False) for child in tree.children[index]]
        if is_due or not children:
            order.append(index)
        else:
            children.insert(len(children) == 2, (index, True))
            pending += reversed(children)
    return order


def _written(tree: Tree) -> list[Node]:
    return [tree.nodes[index] for index in _infix(tree)]


def _same_but_for_grouping(grammar: Grammar, reference: Tree, tree: Tree) -> bool:
    """Whether the trees agree once each chain of operators of one level is made a single node.

    Operators are of one level if one nonterminal brings them in, by rules that tell how they associate.
    """
    levels: dict[str, Hashable] = {}
    for left, right in grammar.rules:
        if right[:1] != (left,) or right[-1:] != (left,):
            levels |= {symbol: (left,) for symbol in right if symbol not in grammar.rules_of}

    def chain_depths(tree: Tree) -> list[int]:
        level = [levels.get(label, label) if arity == 2 else None for label, arity in tree.nodes]
        depths = [0] * len(level)
        for index, children in enumerate(tree.children):
            for child in children:
                depths[child] = depths[index] + (level[index] is None or level[child] != level[index])
        return [depths[index] for index in _infix(tree)]

    return chain_depths(reference) == chain_depths(tree)


def _same_but_for_order(reference: Tree, tree: Tree) -> bool:
    numbers: dict[tuple[str, tuple[int, ...]], int] = {}

    def number(tree: Tree) -> int:
        found = [0] * len(tree.nodes)
        for index in reversed(range(len(found))):
            children = tuple(sorted(found[child] for child in tree.children[index]))
            found[index] = numbers.setdefault((tree.nodes[index].label, children), len(numbers))
        return found[0]

    return number(reference) == number(tree)
