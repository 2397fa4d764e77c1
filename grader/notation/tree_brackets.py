"""Trees in brackets, which may be terminals too: `[S a [T c] b]`, `(S a (T c) b)` or `S(a, T(c), b)`."""

import re
from collections.abc import Callable
from typing import TypeAlias

from grader.errors import ReadError
from grader.grammars.trees import EMPTY
from grader.limits import Budget
from grader.notation.lines import keywords
from grader.notation.span import Span
from grader.notation.tree_labels import QUOTED, Draft, Labels

# Whether the closing bracket at this index is a leaf of the node that is open.
_Convention: TypeAlias = Callable[[int, Draft], bool]
_BETWEEN_TREES = keywords(", ; . and et or ou vs vs.")


class BracketReader:
    """With `prefix`, a node's label is inside its brackets; otherwise it is before them."""

    def __init__(
        self, text: Span, labels: Labels, brackets: str, budget: Budget, *, prefix: bool, latex: bool
    ) -> None:
        self._labels, self._budget, self._prefix, self._grammar = (
            labels,
            budget,
            prefix,
            labels.reader.grammar,
        )
        self._opener, self._closer = brackets[0], brackets[1]
        self._braces_group = latex or "{" not in labels.reader.characters
        self._tokens = text.find_all(self._pattern())
        budget.spend(40 * len(self._tokens))
        self._quoted = {token.text[1:-1] for token in self._tokens if self._is_wrapped(token.text)}
        first = self._tokens[1].text if len(self._tokens) > 1 else ""
        self._has_dots = prefix and first[:1] == "." and (first != "." or latex) and first not in labels
        self._is_tight = len(self._tokens) > 1 and self._touches(1)

    def _pattern(self) -> re.Pattern[str]:
        signs = re.escape(self._opener + self._closer) + ","
        reader = self._labels.reader
        known = [s for s in (*reader.symbols, *reader.lexemes) if len(s) > 1 and re.search(f"[{signs} ]", s)]
        whole = [re.escape(symbol) for symbol in sorted(known, key=lambda symbol: (-len(symbol), symbol))]
        if self._labels.are_free and self._prefix:
            whole.append(rf"(?<={re.escape(self._opener)}){re.escape(self._opener + self._closer)}(?= )")
        if self._braces_group:
            inside = r"[^{}\s\[\]]" if "{" in reader.characters else r"[^{}\n]"
            whole.append(rf"\.?\{{(?:\S|{inside}{{0,60}})\}}")
        quoted = rf"(?:{QUOTED})(?![^\s{signs}])"
        return re.compile(
            "|".join([quoted, *whole, r"<\w[\w' -]{0,60}>(?!\w)", f"[{signs}]", rf"[^\s{signs}]+"])
        )

    def _is_wrapped(self, text: str) -> bool:
        return len(text) > 2 and text[0] + text[-1] in ("''", '""', "{}")

    def _touches(self, index: int) -> bool:
        return 0 < index < len(self._tokens) and self._tokens[index - 1].end == self._tokens[index].at

    def roots(self) -> list[Draft]:
        """The first convention under which the brackets balance is the student's."""
        brackets, errors = {self._opener, self._closer}, []
        conventions: list[_Convention | None] = []
        if not self._labels.are_free and brackets & self._labels.reader.symbols:
            conventions = [self._pairs_up] * self._is_balanced() + [self._stands_apart, self._fits_a_rule]
        are_leaves = brackets & self._labels.expected and not brackets & self._quoted
        conventions.insert(len(conventions) if are_leaves else 0, None)
        for convention in conventions:
            try:
                return self._read(convention)
            except ReadError as error:
                errors.append(error)
        raise errors[0]

    def _is_balanced(self) -> bool:
        """Whether each rule closes the brackets that it opens, and no other."""
        for rule in self._grammar.rules:
            depth = 0
            for symbol in rule.right:
                depth += (symbol == self._opener) - (symbol == self._closer)
                if depth < 0:
                    return False
            if depth:
                return False
        return True

    def _pairs_up(self, _: int, node: Draft) -> bool:
        self._budget.spend(len(node.children))
        leaves = [child.label for child in node.children]
        return leaves.count(self._opener) > leaves.count(self._closer)

    def _stands_apart(self, index: int, _: Draft) -> bool:
        before = self._tokens[index - 1].text
        return self._closer in self._labels and (not self._touches(index) or before in (",", self._opener))

    def _fits_a_rule(self, _: int, node: Draft) -> bool:
        rules = self._grammar.rules_of.get(node.label, ())
        self._budget.spend(len(node.children) + 3 * len(rules))
        begun = (*(child.label for child in node.children if child.label not in (",", EMPTY)), self._closer)
        return any(tuple(s for s in rule.right if s != ",")[: len(begun)] == begun for rule in rules)

    def _read(self, convention: _Convention | None) -> list[Draft]:
        top = Draft(EMPTY, self._tokens[0])
        path, every, index = [top], [], 0
        self._budget.spend(30 * len(self._tokens))
        while index < len(self._tokens):
            token, node = self._tokens[index], path[-1]
            if token.text == self._opener and self._opens(index, node, convention, is_root=node is top):
                if self._prefix:
                    index = self._open(index, node)
                child = node.children[-1]
                child.bare = False
                path.append(child)
                every.append(child)
            elif token.text == self._closer and (node is top or not (convention and convention(index, node))):
                if node is top:
                    raise token.error("trees.not_open")
                path.pop()
            elif (
                node is top
                and token.text.lower() in _BETWEEN_TREES
                and top.children
                and not self._calls(index)
            ):
                pass
            elif token.text == ",":
                node.children.append(Draft(",", token, bare=True))
            else:
                node.children += self._leaves(token)
            index += 1
        if len(path) > 1:
            raise path[-1].text.error("trees.not_closed", closer=self._closer)
        stray = next((root for root in top.children if root.bare), None)
        if stray:
            raise stray.text.error("trees.outside")
        self._drop_commas(every)
        return top.children

    def _calls(self, index: int) -> bool:
        return not self._prefix and self._touches(index + 1) and self._tokens[index + 1].text == self._opener

    def _opens(self, index: int, node: Draft, convention: _Convention | None, *, is_root: bool) -> bool:
        """Where the bracket may be a terminal, it opens a node only beside the name of a nonterminal."""
        may_be_leaf = convention is not None and self._opener in self._labels and not is_root
        if self._prefix:
            if not may_be_leaf:
                return True
            after = self._tokens[index + 1 : index + 3]
            if not after or after[0].text in (self._opener, self._closer, ","):
                return False
            label = self._leaves(after[0], is_head=True)[0].label
            is_near = self._touches(index + 1) or not self._is_tight
            return is_near and (label in self._grammar.rules_of or self._has_lexeme(label, after[-1]))
        last = node.children[-1] if node.children and node.children[-1].bare else None
        if not may_be_leaf:
            if last is None:
                raise self._tokens[index].error("trees.no_label")
            return True
        after = self._tokens[index + 1 : index + 2]
        return last is not None and (
            last.label in self._grammar.rules_of
            or (self._touches(index) and any(self._has_lexeme(last.label, token) for token in after))
        )

    def _has_lexeme(self, label: str, token: Span) -> bool:
        return self._labels.reader.lexemes.get(token.text) == label

    def _open(self, index: int, parent: Draft) -> int:
        """Add the node that a bracket opens, and give the index of its label."""
        index += 1
        if (
            self._has_dots
            and index < len(self._tokens)
            and self._tokens[index].text == "."
            and self._touches(index + 1)
        ):
            index += 1
        if index == len(self._tokens) or self._tokens[index].text in (self._opener, self._closer):
            raise self._tokens[index - 1].error("trees.no_label")
        node, *leaves = self._leaves(self._tokens[index], is_head=True)
        node.children = leaves
        parent.children.append(node)
        return index

    def _leaves(self, token: Span, *, is_head: bool = False) -> list[Draft]:
        if is_head and self._has_dots and len(token.text) > 1 and token.text[0] == ".":
            token = token.cut(1)
        text = token
        if self._braces_group and token.text[0] + token.text[-1] == "{}" and token.text not in self._labels:
            text = token.cut(1, len(token.text) - 1)
        labels = self._labels.read(text, self._budget) if text.text else [EMPTY]
        return [Draft(label, token, bare=True) for label in labels]

    def _drop_commas(self, nodes: list[Draft]) -> None:
        """A comma that is a terminal separates only if others stand between the separators, or in quotes."""

        def is_comma(node: Draft) -> bool:
            return node.text.text == "," and node.bare

        if "," in self._labels.expected and "," not in self._quoted:
            alternate = all(
                len(node.children) % 2 == bool(node.children) and all(map(is_comma, node.children[1::2]))
                for node in nodes
            )
            if (
                alternate
                and any(is_comma(child) for node in nodes for child in node.children[::2])
                and not self._prefix
            ):
                for node in nodes:
                    node.children = node.children[::2]
            return
        for node in nodes:
            node.children = [child for child in node.children if not is_comma(child)]
