"""Give a regular expression for a language."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Literal

from grader import limits
from grader.automata.compile import regex_dfa
from grader.automata.elimination import eliminate_states
from grader.automata.equivalence import compare
from grader.automata.nfa import NFA
from grader.automata.regex import COMPLEMENT, INTERSECT, Regex
from grader.automata.small_nfa import small_nfas
from grader.errors import ReadError
from grader.feedback.report import Note, Report
from grader.kinds.language import LanguageExercise
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.intake import Document
from grader.notation.regex import read_regex
from grader.notation.regex_printer import show_regex
from grader.notation.regex_syntax import Dialect


class RegexExercise(LanguageExercise):
    kind: Literal["regex"]

    def assess(self, answer: Document, budget: Budget) -> Report:
        regex = read_regex(answer, self.dialect)
        dfa = regex_dfa(regex, self.language.alphabet, budget)
        report = self.judge(dfa, "regex", [], show_regex(regex, self.dialect), budget, is_copy=False)
        if report.verdict != "correct" and isinstance(answer, str):
            report.notes = [*report.notes, *self._plus_dialect(answer, budget), *self._unquoted(regex)]
        return report

    @cached_property
    def _other_dialect(self) -> Dialect:
        if "+" in self.language.alphabet:
            return replace(self.dialect, quoted_plus_only=True)
        return replace(self.dialect, plus_is_union=self.plus != "union")

    def _plus_dialect(self, answer: str, budget: Budget) -> list[Note]:
        if "+" not in answer:
            return []
        spare = Budget(budget.left // 4)
        try:
            other = regex_dfa(read_regex(answer, self._other_dialect), self.language.alphabet, spare)
            is_right = compare(self.language.dfa, other, spare).equal
        except (ReadError, LimitExceeded):
            return []
        meaning = "symbol" if "+" in self.language.alphabet else self.plus
        return [Note("plus_dialect", say(f"regex.plus_is_{meaning}"))] * is_right

    def _unquoted(self, regex: Regex) -> list[Note]:
        """A symbol that is also an operator, and that the answer never reads."""
        masks = self.dialect.masks
        signs = [
            sign for sign in "*?|()" if sign in masks and not any(n > 0 and n & masks[sign] for n in regex)
        ]
        return [Note("unquoted_symbol", say("regex.unquoted", sign=sign)) for sign in signs[:1]]

    def solve(self) -> str:
        language = self.language
        source = language.source
        if not isinstance(source, NFA) and INTERSECT not in source and COMPLEMENT not in source:
            return show_regex(source, self.dialect) + "\n"
        found: list[Regex] = []
        for nfa in small_nfas(language.dfa, source, language.alphabet):
            with suppress(LimitExceeded):
                found.append(eliminate_states(nfa, Budget(limits.STEPS // 2)))
        if not found:
            raise LimitExceeded("regex_size", limits.REGEX_SIZE)
        return show_regex(min(found, key=len), self.dialect) + "\n"
