"""Ordered trees, and the derivations that go with a parse tree."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from grader.grammars.grammar import Grammar, Rule

Form: TypeAlias = tuple[str, ...]  # a sentential form
EMPTY = ""  # the label of the ε leaf, which is the only child of a node that an ε-rule rewrites


class Node(NamedTuple):
    label: str
    arity: int


@dataclass(frozen=True)
class Tree:
    """The nodes in preorder, so that nothing recurses. A node is known by its index, and 0 is the root."""

    nodes: tuple[Node, ...]

    @classmethod
    def of(cls, label: str, *children: "Tree") -> "Tree":
        return cls((Node(label, len(children)), *(node for child in children for node in child.nodes)))

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self.nodes]
        parents: list[int] = []  # once for each child that it still awaits
        for index, node in enumerate(self.nodes):
            if parents:
                children[parents.pop()].append(index)
            parents += [index] * node.arity
        return children

    @cached_property
    def depths(self) -> list[int]:
        depths = [0] * len(self.nodes)
        for index, children in enumerate(self.children):
            for child in children:
                depths[child] = depths[index] + 1
        return depths

    @cached_property
    def frontier(self) -> Form:
        """The leaves from left to right, without ε."""
        return tuple(label for label, arity in self.nodes if label and not arity)

    def rule_at(self, index: int) -> Rule:
        labels = (self.nodes[child].label for child in self.children[index])
        return Rule(self.nodes[index].label, tuple(filter(None, labels)))

    def rules(self) -> list[Rule]:
        """Those of the leftmost derivation."""
        return [self.rule_at(index) for index, node in enumerate(self.nodes) if node.arity]


def tree_of_leftmost(grammar: Grammar, rules: Iterable[Rule]) -> Tree:
    """The tree of a leftmost derivation. If that stops early, the nonterminals that remain are leaves."""
    nodes, pending = [], [grammar.start]
    remaining = iter(rules)
    while pending:
        symbol = pending.pop()
        rule = next(remaining, None) if symbol in grammar.rules_of else None
        if rule is not None and rule.left != symbol:
            raise ValueError(f"a rule for {rule.left} cannot rewrite {symbol}")
        children = () if rule is None else rule.right or (EMPTY,)
        nodes.append(Node(symbol, len(children)))
        pending += reversed(children)
    return Tree(tuple(nodes))


def leftmost_forms(tree: Tree) -> list[Form]:
    """From the root alone to the frontier."""
    return list(derivation_of(tree))


def derivation_of(tree: Tree, *, rightmost: bool = False) -> Iterator[Form]:
    """One form at a time, since together they take space quadratic in the size of the tree."""
    done: list[str] = []
    pending, labels = [0], [tree.nodes[0].label]
    yield tuple(labels)
    while pending:
        index, label = pending.pop(), labels.pop()
        if not tree.nodes[index].arity:
            done.append(label)
            continue
        children = [child for child in tree.children[index] if tree.nodes[child].label]
        for child in children if rightmost else reversed(children):
            pending.append(child)
            labels.append(tree.nodes[child].label)
        yield (*labels, *done[::-1]) if rightmost else (*done, *labels[::-1])
