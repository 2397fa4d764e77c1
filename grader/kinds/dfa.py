"""Give a deterministic automaton for a language."""

from functools import cached_property
from typing import Literal

from grader.automata.dfa_repair import DfaRepairs
from grader.automata.nfa import NFA
from grader.automata.nfa_repair import NfaRepairs
from grader.errors import ExerciseError
from grader.feedback import automata
from grader.feedback.repair import Repairs
from grader.feedback.report import Note
from grader.feedback.worked import WorkedStep
from grader.kinds.automaton import AutomatonExercise
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.automaton_text import show_automaton


class DfaExercise(AutomatonExercise):
    kind: Literal["dfa"]
    minimal: bool = False
    complete: bool = False
    dead_state: Literal["either", "keep", "drop"] = "either"

    @property
    def must_be_complete(self) -> bool:
        return self.complete or (self.minimal and self.dead_state == "keep")

    @cached_property
    def smallest(self) -> NFA:
        dfa = self.language.dfa
        return NFA.from_dfa(dfa, self.language.alphabet, None if self.must_be_complete else dfa.dead_state())

    def prepare(self) -> None:
        if self.minimal and self.complete and self.dead_state == "drop" and self.language.dfa.dead_state():
            raise ExerciseError("dead_state", say("exercise.complete_and_drop"))
        if self.smallest.size > (self.max_states or self.smallest.size):
            raise ExerciseError("max_states", say("exercise.needs_states", count=self.smallest.size))

    def warnings(self) -> list[Message]:
        is_idle = self.dead_state != "either" and not self.minimal
        return super().warnings() + [say("exercise.dead_state_idle")] * is_idle

    def faults(self, nfa: NFA, budget: Budget) -> list[Note]:
        faults = automata.not_deterministic(nfa)
        if self.minimal and not faults:
            faults += automata.not_minimal(nfa, budget, drop_dead_state=self.dead_state == "drop")
        if self.must_be_complete:
            faults += automata.not_complete(nfa)
        return faults + automata.too_many_states(nfa, self.max_states)

    def repairs(self, nfa: NFA) -> Repairs:
        if nfa.is_deterministic():
            return DfaRepairs(nfa, self.language.dfa, may_be_partial=not self.must_be_complete)
        return NfaRepairs(nfa, self.language.dfa, may_add_epsilon=False)

    def worked(self) -> list[WorkedStep]:
        from grader.feedback.worked.languages import dfa_steps

        nfa, steps = self.starting_point()
        return steps + dfa_steps(nfa)

    def solve(self) -> str:
        return show_automaton(self.smallest)
