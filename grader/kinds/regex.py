"""Give a regular expression for a language."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Literal

from grader import limits
from grader.automata.ambiguity import shortest_ambiguous
from grader.automata.compile import regex_dfa
from grader.automata.elimination import eliminate_states
from grader.automata.equivalence import Comparison
from grader.automata.minimize import minimize
from grader.automata.nfa import NFA
from grader.automata.regex import COMPLEMENT, INTERSECT, Regex
from grader.automata.regex_repair import mend_regex
from grader.automata.small_nfa import small_nfas
from grader.errors import ReadError
from grader.feedback.regex_readings import ambiguity_note
from grader.feedback.repair import regex_repair
from grader.feedback.report import Note, Report
from grader.feedback.worked import WorkedStep
from grader.kinds.language import LanguageExercise
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.automaton_text import show_automaton
from grader.notation.intake import Document
from grader.notation.regex import read_regex
from grader.notation.regex_printer import show_regex
from grader.notation.regex_syntax import Dialect

_MENDING_STEPS = 60_000


class RegexExercise(LanguageExercise):
    kind: Literal["regex"]
    unambiguous: bool = False

    def assess(self, answer: Document, budget: Budget) -> Report:
        regex, source = read_regex(answer, self.dialect), self.language.source
        read_as = show_regex(regex, self.dialect)
        faults = self._ambiguity(regex, budget)
        return self.judge(
            regex_dfa(regex, self.language.alphabet, budget),
            "regex",
            faults,
            read_as,
            budget,
            is_copy=bool(faults)
            and not isinstance(source, NFA)
            and read_as == show_regex(source, self.dialect),
            hints=lambda comparison: [
                *self._mend(answer, regex, read_as, comparison, budget),
                *self._unquoted(regex),
            ],
        )

    def _ambiguity(self, regex: Regex, budget: Budget) -> list[Note]:
        word = shortest_ambiguous(regex, len(self.language.alphabet), budget) if self.unambiguous else None
        return [] if word is None else [ambiguity_note(regex, word, self.dialect, budget)]

    def _mend(
        self, answer: Document, regex: Regex, read_as: str, comparison: Comparison, budget: Budget
    ) -> list[Note]:
        if isinstance(answer, str) and "+" in answer and self._is_right_in_other_dialect(answer, budget):
            meaning = "symbol" if "+" in self.language.alphabet else self.plus
            return [Note("plus_dialect", say(f"regex.plus_is_{meaning}"))]
        language, spare = self.language, Budget(_MENDING_STEPS)
        model = () if isinstance(language.source, NFA) else language.source
        try:
            found = mend_regex(regex, language.dfa, comparison, spare, model)
            if found is None or self._ambiguity(found[1], spare):
                return []
        except LimitExceeded:
            return []
        slip, mended = found
        return [regex_repair(slip, read_as, show_regex(mended, self.dialect))]

    @cached_property
    def _other_dialect(self) -> Dialect:
        if "+" in self.language.alphabet:
            return replace(self.dialect, quoted_plus_only=True)
        return replace(self.dialect, plus_is_union=self.plus != "union")

    def _is_right_in_other_dialect(self, answer: str, budget: Budget) -> bool:
        spare = Budget(budget.left // 4)
        try:
            other = regex_dfa(read_regex(answer, self._other_dialect), self.language.alphabet, spare)
            return other.size >= self.language.dfa.size and minimize(other, spare) == self.language.dfa
        except (ReadError, LimitExceeded):
            return False

    def _unquoted(self, regex: Regex) -> list[Note]:
        """A symbol that is also an operator, and that the answer never reads."""
        masks = self.dialect.masks
        signs = [
            sign for sign in "*?|()" if sign in masks and not any(n > 0 and n & masks[sign] for n in regex)
        ]
        return [Note("unquoted_symbol", say("regex.unquoted", sign=sign)) for sign in signs[:1]]

    def worked(self) -> list[WorkedStep]:
        from grader.feedback.worked.languages import elimination_steps

        nfa, steps = self.starting_point()
        if self.unambiguous and not nfa.is_deterministic():
            dfa = self.language.dfa
            nfa = NFA.from_dfa(dfa, nfa.alphabet, dfa.dead_state())
            steps.append(WorkedStep(say("method.deterministic_first"), show_automaton(nfa)))
        return steps + elimination_steps(nfa, self.dialect)

    def solve(self) -> str:
        language = self.language
        source = language.source
        if not isinstance(source, NFA) and INTERSECT not in source and COMPLEMENT not in source:
            with suppress(LimitExceeded):
                if not self._ambiguity(source, Budget()):
                    return show_regex(source, self.dialect) + "\n"
        found: list[Regex] = []
        for nfa in small_nfas(language.dfa, source, language.alphabet):
            # Eliminating the states of an automaton with one path for each word leaves no ambiguity.
            if not self.unambiguous or nfa.is_deterministic() or nfa.reversed().is_deterministic():
                with suppress(LimitExceeded):
                    found.append(eliminate_states(nfa, Budget(limits.STEPS // 2)))
        if not found:
            raise LimitExceeded("regex_size", limits.REGEX_SIZE)
        return show_regex(min(found, key=len), self.dialect) + "\n"
