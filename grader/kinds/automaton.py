"""Exercises whose answer is an automaton for a language."""

from abc import abstractmethod
from collections import Counter

from grader.automata.determinize import determinize
from grader.automata.nfa import NFA
from grader.automata.nfa_repair import NfaRepairs
from grader.feedback.repair import MOST_STATES, Repair, Repairs, automaton_repair, fewest_edits
from grader.feedback.report import Note, Report
from grader.kinds.exercise import Count, Unset
from grader.kinds.language import LanguageExercise
from grader.limits import Budget
from grader.messages import say
from grader.notation.automaton import read_automaton
from grader.notation.automaton_text import show_automaton
from grader.notation.intake import Document
from grader.notation.sketch import ReadAutomaton


class AutomatonExercise(LanguageExercise):
    max_states: Unset[Count] = None

    @abstractmethod
    def faults(self, nfa: NFA, budget: Budget) -> list[Note]:
        """The requirements that the automaton does not meet."""

    def repairs(self, nfa: NFA) -> Repairs:
        """The search for changes that suits this kind. `faults` has the last word on what it finds."""
        return NfaRepairs(nfa, self.language.dfa, may_add_epsilon=True)

    def assess(self, answer: Document, budget: Budget) -> Report:
        return self.assess_automaton(read_automaton(answer, self.vocabulary), budget)

    def assess_automaton(self, read: ReadAutomaton, budget: Budget) -> Report:
        nfa, source = read.nfa, self.language.source
        faults = self.faults(nfa, budget)
        report = self.judge(
            determinize(nfa, budget),
            "automaton",
            faults,
            show_automaton(nfa),
            budget,
            is_copy=bool(faults) and isinstance(source, NFA) and _shape(source) == _shape(nfa),
            drawn=nfa,
            mend=lambda: self._mend(nfa, faults),
        )
        remarks = [Note(code, message) for code, message in read.remarks]
        if not nfa.accepting and self.language.fingerprint != report.fingerprint:
            remarks.append(Note("no_accepting_state", say("automaton.no_accepting")))
        report.notes = [*report.notes, *remarks]
        return report

    def _mend(self, nfa: NFA, faults: list[Note]) -> Repair | None:
        # No change adds or removes a state.
        if nfa.size > MOST_STATES or any(fault.code == "too_many_states" for fault in faults):
            return None
        reference = self.language.dfa
        edits = fewest_edits(self.repairs(nfa), nfa, reference, lambda *mended: not self.faults(*mended))
        return automaton_repair(nfa, edits, reference) if edits else None


def _shape(nfa: NFA) -> tuple[int, int, Counter[int]]:
    """What renaming states cannot change."""
    return nfa.size, len(nfa.accepting), Counter(symbol for _, symbol, _ in nfa.edges())
