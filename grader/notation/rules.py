"""Read a rule where an answer cites one: whole, by its right side, or by its number."""

import re

from grader.errors import ReadError
from grader.grammars.grammar import Grammar, Rule
from grader.notation.lines import ARROW, is_prose
from grader.notation.span import Span
from grader.notation.symbols import Vocabulary

_ARROW = re.compile(ARROW)
_BAR = re.compile(r"\|")
_NUMBER = re.compile(
    r"(?:(?:r[eè]gle|rule|regla|regra|production|[rp])\.? ?(?:n°)? ?)?(\d{1,6})|\((\d{1,6})\)", re.I
)
_NUMBER_BEFORE = re.compile(r"(?:\(\d{1,6}\)|[rR]?\d{1,6}[.:)]?) ")
_NUMBER_AFTER = re.compile(r" \(\d{1,6}\)$")


class RuleReader:
    def __init__(self, grammar: Grammar, vocabulary: Vocabulary) -> None:
        self.grammar = grammar
        self.vocabulary = vocabulary
        self.rules = frozenset(grammar.rules)

    def whole(self, text: Span) -> Rule | None:
        """`A -> α`, a rule of the grammar or not; None if the text has no arrow."""
        arrow = _ARROW.search(text.text, 1)
        if arrow is None:
            return None
        number = _NUMBER_BEFORE.match(text.text)
        left = text.cut(number.end() if number else 0, arrow.start())
        name = self.vocabulary.get(left.text)
        if name not in self.grammar.rules_of or name is None:
            raise ReadError(left.error("cells.not_a_nonterminal").message, left.at, "unknown_symbol")
        right = text.cut(arrow.end())
        number = _NUMBER_AFTER.search(right.text)
        if number and self.vocabulary.try_split(right) is None:
            right = right.cut(0, number.start())
        return Rule(name, tuple(self.vocabulary.split(right)))

    def after_grammar(self, lines: list[Span]) -> list[Span]:
        """Students often copy the grammar above their answer. Only its very rules are skipped."""
        start = 0
        for index, line in enumerate(lines[: len(self.rules) + 5]):
            if self._restates(line.cut(0)):
                start = index + 1
            elif start or not is_prose(line.text, self.vocabulary):
                break
        return lines[start:] or lines

    def _restates(self, line: Span) -> bool:
        if len(line.text) > 2000 or not _ARROW.search(line.text):
            return False
        first, *others = line.split(_BAR)
        try:
            rule = self.whole(first)
            return rule in self.rules and all(
                rule and self.right_side(side, rule.left) in self.rules for side in others
            )
        except ReadError:
            return False

    def right_side(self, text: Span, left: str) -> Rule:
        arrow = _ARROW.match(text.text)
        is_arrow = arrow is not None and arrow[0] not in self.vocabulary.symbols
        return Rule(left, tuple(self.vocabulary.split(text.cut(arrow.end()) if arrow and is_arrow else text)))

    def is_number(self, text: Span) -> bool:
        return _NUMBER.fullmatch(text.text) is not None

    def numbered(self, text: Span) -> Rule:
        number = int(re.findall(r"\d+", text.text)[-1])
        rules, first = self.grammar.rules, self.grammar.first_number
        if not 0 <= number - first < len(rules):
            raise text.error("cells.no_such_number", first=str(first), last=str(first + len(rules) - 1))
        return rules[number - first]
