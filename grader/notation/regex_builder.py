"""Operator precedence for regexes, shared by the course's notation and by lex-style patterns."""

from grader import limits
from grader.automata.regex import COMPLEMENT, CONCAT, EMPTY_WORD, INTERSECT, UNION, Regex, repeat
from grader.errors import ReadError
from grader.limits import LimitExceeded
from grader.messages import say
from grader.notation.span import Span

_BRACKET = 0
_BINDING = {_BRACKET: 0, UNION: 1, INTERSECT: 2, CONCAT: 3, COMPLEMENT: 4}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class RegexBuilder:
    """The shunting-yard algorithm. Each method takes the next token; `sign` is that token as typed."""

    __slots__ = ("_brackets", "_needy", "_operators", "after_operand", "nodes")

    def __init__(self) -> None:
        self.nodes: list[int] = []
        self.after_operand = False
        self._operators: list[int] = []
        self._brackets: list[Span] = []
        self._needy: Span | None = None  # an operator for which an empty operand is not ε

    @property
    def closer(self) -> str:
        return _CLOSERS[self._brackets[-1].text] if self._brackets else ""

    def leaf(self, node: int) -> None:
        if self.after_operand:
            self._push(CONCAT)
        self.nodes.append(node)
        self.after_operand, self._needy = True, None

    def subtree(self, regex: Regex) -> None:
        if len(self.nodes) + len(regex) > limits.REGEX_SIZE:
            raise LimitExceeded("regex_size", limits.REGEX_SIZE)
        self.leaf(regex[0])
        self.nodes += regex[1:]

    def postfix(self, node: int, sign: Span) -> None:
        if not self.after_operand:
            raise sign.error("regex.nothing_to_repeat")
        self.nodes.append(node)

    def counted(self, least: str, most: str | None, sign: Span) -> None:
        """`{least,most}` as typed; `most` is None when there is no comma."""
        low, high = _number(least), _number(least if most is None else most) if most != "" else None
        if high is not None and high < low:
            raise sign.error("regex.backward_count")
        self.postfix(repeat(low, high), sign)

    def union(self) -> None:
        self._end_operand()
        self._push(UNION)

    def infix(self, node: int, sign: Span) -> None:
        if not self.after_operand:
            raise sign.error("regex.missing_operand")
        self._push(node)
        self._needy = sign

    def complement(self, sign: Span) -> None:
        if self.after_operand:
            self._push(CONCAT)
        self._operators.append(COMPLEMENT)
        self._needy = sign

    def open(self, sign: Span) -> None:
        if self.after_operand:
            self._push(CONCAT)
        if len(self._brackets) == limits.NESTING:
            raise LimitExceeded("nesting", limits.NESTING)
        self._operators.append(_BRACKET)
        self._brackets.append(sign)
        self._needy = None

    def close(self, sign: Span) -> None:
        if sign.text != self.closer:
            raise sign.error("regex.unopened")
        self._end_operand()
        self._brackets.pop()
        while (operator := self._operators.pop()) != _BRACKET:
            self.nodes.append(operator)

    def finish(self) -> Regex:
        if self._brackets:
            opener = self._brackets[-1]
            raise ReadError(say("regex.unclosed", text=opener.text, closer=self.closer), opener.at)
        self._end_operand()
        self.nodes += reversed(self._operators)
        if len(self.nodes) > limits.REGEX_SIZE:
            raise LimitExceeded("regex_size", limits.REGEX_SIZE)
        return tuple(self.nodes)

    def _end_operand(self) -> None:
        if self._needy:
            raise self._needy.error("regex.missing_operand")
        if not self.after_operand:
            self.leaf(EMPTY_WORD)

    def _push(self, operator: int) -> None:
        operators, binding = self._operators, _BINDING[operator]
        while operators and _BINDING[operators[-1]] >= binding:
            self.nodes.append(operators.pop())
        if len(self.nodes) > limits.REGEX_SIZE:
            raise LimitExceeded("regex_size", limits.REGEX_SIZE)
        operators.append(operator)
        self.after_operand = False


def _number(digits: str) -> int:
    # Nine digits are past the limit already, and Python refuses to convert thousands.
    return int(digits.lstrip("0")[:9] or 0)
