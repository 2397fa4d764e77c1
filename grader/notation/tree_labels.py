"""The labels of a tree's nodes: the symbols of a grammar, or any text in an abstract syntax tree."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from grader.grammars.trees import EMPTY, Node, Tree
from grader.limits import Budget
from grader.notation.forms import FormReader
from grader.notation.lines import fold
from grader.notation.span import Span
from grader.notation.symbols import EMPTY_WORDS

QUOTED = r"""'[^\s']{1,60}'|"[^"\n]{1,60}\""""
_WITH_LEXEME = re.compile(r"(\w+) ?(?:[:=] ?(\S+)|\((\S+)\))|(\w+) (\S+)")


@dataclass(slots=True)
class Draft:
    """A node as it was written. One that is `bare` has no brackets of its own, where others have."""

    label: str
    text: Span
    bare: bool = False
    children: list["Draft"] = field(default_factory=list)


class Labels:
    """Those of a parse tree. `word` is what its leaves should spell, where that is known."""

    are_free = False

    def __init__(self, reader: FormReader, word: Iterable[str] | None = None) -> None:
        self.reader = reader
        self.expected = reader.symbols if word is None else frozenset(word)

    def __contains__(self, text: object) -> bool:
        return text in self.reader.vocabulary

    def read(self, text: Span, budget: Budget) -> list[str]:
        """Several, where symbols are written with no blank between them."""
        if text.text in self.reader.symbols:
            return [text.text]
        named = _WITH_LEXEME.fullmatch(text.text[:200])
        if named and not named[4] and self._is_lexeme(named[2] or named[3], named[1]):
            return [named[1]]
        return self.reader.split(text, budget) or [EMPTY]

    def line(self, text: Span, budget: Budget) -> list[Draft]:
        """The nodes on one line of an outline."""
        named = _WITH_LEXEME.fullmatch(text.text[:200])
        if named and named[4] and self._is_lexeme(named[5], named[4]):
            return [Draft(named[4], text)]
        labels = self.read(text, budget)
        if len(labels) > 1 and any(label in self.reader.grammar.rules_of for label in labels):
            raise text.error("trees.one_node_a_line")
        return [Draft(label, text) for label in labels]

    def _is_lexeme(self, text: str, name: str) -> bool:
        return self.reader.lexemes.get(text.strip("'\"")) == name

    def children(self, node: Draft) -> list[Draft]:
        """An ε leaf may be left out, and a terminal may have its lexeme below it."""
        rules = self.reader.grammar.rules_of.get(node.label)
        children = [child for child in node.children if child.label or child.children]
        if rules is None:
            only = children[0] if len(children) == 1 and not children[0].children else None
            return [] if only and only.label == node.label and only.text.text != node.text.text else children
        is_erased = node.children or (not node.bare and any(not rule.right for rule in rules))
        return children or [Draft(EMPTY, node.text)] * bool(is_erased)

    def tree(self, root: Draft) -> Tree:
        nodes, pending = [], [root]
        while pending:
            node = pending.pop()
            children = self.children(node)
            if children and not node.label:
                raise node.text.error("trees.epsilon_has_children")
            nodes.append(Node(node.label, len(children)))
            pending += reversed(children)
        return Tree(tuple(nodes))


class FreeLabels(Labels):
    """Those of an abstract syntax tree. A label of the author's is matched whatever its case."""

    are_free = True

    def __init__(self, reader: FormReader, known: Iterable[str] = ()) -> None:
        super().__init__(reader, ())
        self._known = dict.fromkeys((*known, *reader.lexemes, *reader.vocabulary.ordered))
        self._folded = {fold(label): label for label in reversed(list(known))}

    def __contains__(self, text: object) -> bool:
        return text in self._known or (isinstance(text, str) and fold(text) in self._folded)

    def read(self, text: Span, budget: Budget) -> list[str]:
        budget.spend(20)
        label = text.text
        if label in self._known:
            return [label]
        if re.fullmatch(QUOTED, label):
            label = label[1:-1]
            if label in self._known or label in EMPTY_WORDS:
                return [label]
        if label in EMPTY_WORDS:
            return [EMPTY]
        return [self._folded.get(fold(label)) or self.reader.vocabulary.get(label) or label]

    def line(self, text: Span, budget: Budget) -> list[Draft]:
        """`Num 3`, `Num: 3` and `Num(3)` are a node with a leaf."""
        named = _WITH_LEXEME.fullmatch(text.text[:200])
        if named is None or text.text in self:
            return [Draft(self.read(text, budget)[0], text)]
        parts = [text.group(named, group) for group in range(1, 6) if named[group]]
        node, leaf = (Draft(self.read(part, budget)[0], part) for part in parts)
        node.children.append(leaf)
        return [node]

    def children(self, node: Draft) -> list[Draft]:
        return node.children
