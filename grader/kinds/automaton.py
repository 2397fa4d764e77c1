"""Exercises whose answer is an automaton for a language."""

from abc import abstractmethod
from collections import Counter

from grader.automata.determinize import determinize
from grader.automata.nfa import NFA
from grader.feedback.report import Note, Report
from grader.kinds.exercise import Count, Unset
from grader.kinds.language import LanguageExercise
from grader.limits import Budget
from grader.messages import say
from grader.notation.automaton import read_automaton
from grader.notation.automaton_text import show_automaton
from grader.notation.intake import Document


class AutomatonExercise(LanguageExercise):
    max_states: Unset[Count] = None

    @abstractmethod
    def faults(self, nfa: NFA, budget: Budget) -> list[Note]:
        """The requirements that the automaton does not meet."""

    def assess(self, answer: Document, budget: Budget) -> Report:
        read = read_automaton(answer, self.vocabulary)
        nfa, source = read.nfa, self.language.source
        faults = self.faults(nfa, budget)
        is_copy = bool(faults) and isinstance(source, NFA) and _shape(source) == _shape(nfa)
        report = self.judge(
            determinize(nfa, budget), "automaton", faults, show_automaton(nfa), budget, is_copy=is_copy
        )
        remarks = [Note(code, message) for code, message in read.remarks]
        if not nfa.accepting and self.language.fingerprint != report.fingerprint:
            remarks.append(Note("no_accepting_state", say("automaton.no_accepting")))
        report.notes = [*report.notes, *remarks]
        return report


def _shape(nfa: NFA) -> tuple[int, int, Counter[int]]:
    """What renaming states cannot change."""
    return nfa.size, len(nfa.accepting), Counter(symbol for _, symbol, _ in nfa.edges())
