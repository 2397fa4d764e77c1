"""What item sets, LR tables and LR traces share: names of states, actions, and the rules that they cite."""

import re
from dataclasses import dataclass, field

from grader.errors import ReadError
from grader.grammars.grammar import Rule
from grader.grammars.lr import Augmented
from grader.grammars.lr_table import ACCEPT, ERROR, Action
from grader.notation.grammar import show_rule
from grader.notation.lines import ARROW, fold, is_prose
from grader.notation.span import Span
from grader.notation.symbols import Vocabulary
from grader.notation.trace import outcome_of

STATE = r"(?:(?i:[ée]tat|state) ?)?(?:[IiSsQqEeCJT] ?_?)?\{?\d{1,6}(?:[-_]\d{1,6}){0,5}\}?'{0,3}"
NAME = rf"(?:{STATE}|(?:(?i:[ée]tat|state) )?[A-Z]'{{0,3}})"
_TO = r"(?:[ ,]{0,2}(?i:and|et|puis|go|goto|to|aller|vers|en|à|dans|push|empiler|->|→)(?![^\W\d])){0,4}"
_SHIFT = re.compile(r"(?i:shift|d[ée]cal(?:er|age|e)?|d[ée]c|empiler|lire|lecture|sh|s|d)(?![a-zà-ÿ])\.?")
_REDUCE = re.compile(
    r"(?i:r[ée]du(?:ce|ire|ction|it)|r[ée]d|re|r(?![a-z]))\.?"
    r"(?i: (?:by|par|avec|with|using|selon|la|rule|r[èe]gle|production|n°)(?![^\W\d])){0,3} ?:? ?"
)
_GOTO = re.compile(r"(?i:goto|go to|aller|saut|succ(?:esseur)?|transition|g)(?![a-zà-ÿ])")
_TARGET = re.compile(rf"{_TO} ?[(:]? ?({NAME}) ?\)?")
_LOOKUP = re.compile(r" ?[\[(].{1,80}[\])] ?=")
_THEN_GOTO = re.compile(rf"[ ,;(]{{1,3}}(?i:(?:and|et|puis|then) )?{_GOTO.pattern}")
_NUMBER = re.compile(r"\(?[rR]?(\d{1,6})\)?(?: ?[:.,]? ?(?=[^\W\d]|[<(])|$)")
_NUMBERED = re.compile(r"(?:\(?[rRpP]?(\d{1,4}) ?[.:)] ?|[rR]?(\d{1,4})\s+)")
_ARROW = re.compile(ARROW)
_NEW_NAME = re.compile(r"[^\W\d][\w']{0,30}|<[^<>]{1,60}>")
_SET = re.compile(r"\s*(?:first|follow|premiers?|suivants?|suiv|prem) ?\(", re.I)


def state_name(text: str) -> str:
    """`I3`, `état 3` and `3` are one state."""
    number = re.search(r"\d.*", text)
    return number[0].replace("}", "") if number else text.split()[-1]


def show_action(action: Action, augmented: Augmented) -> str:
    """As a cell holds it."""
    grammar = augmented.grammar
    if action.rule and action.rule in grammar.rules_of[action.rule.left]:
        number = grammar.rules.index(action.rule) + grammar.first_number
        return f"r{number}"
    short = {"shift": f"s{action.target}", "goto": action.target, "accept": "acc"}
    return short.get(action.verb) or spell_action(action)


def spell_action(action: Action) -> str:
    detail = show_rule(action.rule) if action.rule else action.target
    return f"{action.verb} {detail}" if detail else action.verb


@dataclass(slots=True)
class LrReader:
    """One way to read an answer: with this start rule, and with the rules numbered from `first_number`."""

    augmented: Augmented
    vocabulary: Vocabulary
    first_number: int
    listed: dict[int, Rule] = field(default_factory=dict)  # the student's own numbering
    cited: set[int] = field(default_factory=set)  # the other numbers that were met

    def rule(self, left: Span, right: list[str]) -> Rule:
        """Any new name may stand for the added start symbol, and its rule may end with the end marker."""
        grammar, start = self.augmented.grammar, self.augmented.start_rule
        name = self.vocabulary.get(left.text)
        is_start = tuple(right) in (start.right, (*start.right, grammar.end_marker))
        is_new = name is None and self.augmented.is_added and _NEW_NAME.fullmatch(left.text)
        if is_start and (is_new or name == start.left):
            return start
        if name is None or name not in grammar.rules_of:
            raise ReadError(left.error("cells.not_a_nonterminal").message, left.at, "unknown_symbol")
        return Rule(name, tuple(right))

    def whole(self, text: Span) -> Rule:
        arrow = _ARROW.search(text.text, 1)
        if arrow is None:
            raise text.error("lr.not_an_action")
        right = text.cut(arrow.end())
        number = re.search(r" \(\d{1,6}\)$", right.text)
        if number and self.vocabulary.try_split(right) is None:
            right = right.cut(0, number.start())
        return self.rule(text.cut(0, arrow.start()), self.vocabulary.split(right))

    def is_aside(self, line: Span) -> bool:
        """A title, a FIRST or FOLLOW set, or rules."""
        if _ARROW.search(line.text):
            return self.is_rules(line)
        return bool(_SET.match(line.text)) or is_prose(line.text, self.vocabulary, "={}[")

    def is_rules(self, line: Span) -> bool:
        """Whether the line is copied from the grammar. A number that it gives a rule is kept."""
        line = line.cut(0)
        number = _NUMBERED.match(line.text)
        first, *others = line.cut(number.end() if number else 0).split(re.compile(r"(?<!')\||\|(?!')"))
        try:
            rules = [self.whole(first)]
            rules += [Rule(rules[0].left, tuple(self.vocabulary.split(side))) for side in others]
        except ReadError:
            return False
        if not all(rule in self.augmented.grammar.rules_of[rule.left] for rule in rules):
            return False
        if number and not others:
            self.listed[int(number[1] or number[2])] = rules[0]
        return True

    def action(self, text: Span, terminal: str | None = None) -> Action:
        """A bare state is a goto. A shift may name the `terminal` that it reads."""
        left, *right = _ARROW.split(text.text, 1)
        if right and self.vocabulary.get(left.strip()) in self.augmented.grammar.rules_of:
            return self._reduction(text)
        if fold(text.text) == "a" or outcome_of(text):
            return ERROR if outcome_of(text) == "error" else ACCEPT
        if verb := _SHIFT.match(text.text):
            rest = text.cut(verb.end())
            first = rest.text.split(" ")[0]
            if terminal in (first, first.rstrip(",")) and not (first == rest.text and first.isdigit()):
                rest = rest.cut(len(first))
            return Action("shift", self._target(rest, text))
        if verb := _REDUCE.match(text.text):
            return self._reduction(text.cut(verb.end()))
        if verb := _GOTO.match(text.text):
            lookup = _LOOKUP.match(text.text, verb.end())
            return Action("goto", self._target(text.cut((lookup or verb).end()), text))
        if _ARROW.search(text.text, 1):
            return self._reduction(text)
        return Action("goto", self._target(text, text))

    def _target(self, text: Span, whole: Span) -> str | None:
        match = _TARGET.fullmatch(" " + text.text)
        if text.text and not match:
            raise whole.error("lr.not_an_action")
        return state_name(match[1]) if match else None

    def _reduction(self, text: Span) -> Action:
        target = None
        if (then := _THEN_GOTO.search(text.text)) and self.vocabulary.try_split(
            text.cut(then.start())
        ) is None:
            lookup = _LOOKUP.match(text.text, then.end())
            target = self._target(text.cut((lookup or then).end()), text)
            text = text.cut(0, then.start())
        if not text.text:
            return Action("reduce", target)
        number = _NUMBER.match(text.text)
        if number and number.end() == len(text.text):
            rule = self._numbered(int(number[1]), text)
        else:
            text = text.cut(number.end() if number and text.text[0] not in "rR" else 0)
            is_bracketed = text.text[:1] + text.text[-1:] in ("()", "[]")
            rule = self.whole(text.cut(1, len(text.text) - 1) if is_bracketed else text)
        return ACCEPT if rule == self.augmented.start_rule else Action("reduce", target, rule)

    def _numbered(self, number: int, text: Span) -> Rule:
        if number in self.listed:
            return self.listed[number]
        self.cited.add(number)
        rules, first = self.augmented.grammar.rules, self.first_number
        if not 0 <= number - first < len(rules):
            raise text.error(
                "cells.no_such_number", first=str(max(first, 0)), last=str(first + len(rules) - 1)
            )
        return rules[number - first]
