"""Give an automaton, deterministic or not, for a language."""

from functools import cached_property
from typing import Literal

from grader.automata.nfa import NFA
from grader.automata.small_nfa import small_nfas
from grader.errors import ExerciseError
from grader.feedback import automata
from grader.feedback.report import Note
from grader.feedback.worked import WorkedStep
from grader.kinds.automaton import AutomatonExercise
from grader.limits import Budget
from grader.messages import say
from grader.notation.automaton_text import show_automaton


class NfaExercise(AutomatonExercise):
    kind: Literal["nfa"]
    epsilon: bool = True

    @cached_property
    def smallest(self) -> NFA:
        """The smallest that we find; several start states, which few courses allow, count against it."""
        language = self.language
        found = small_nfas(language.dfa, language.source, language.alphabet)
        allowed = [nfa for nfa in found if self.epsilon or not nfa.has_epsilon_moves()]
        fitting = [nfa for nfa in allowed if nfa.size <= (self.max_states or nfa.size)]
        if not fitting:
            raise ExerciseError(
                "max_states", say("exercise.no_small_nfa", count=min(nfa.size for nfa in allowed))
            )
        return min(fitting, key=lambda nfa: nfa.size * (1 if len(nfa.starts) == 1 else 4))

    def prepare(self) -> None:
        _ = self.smallest

    def faults(self, nfa: NFA, budget: Budget) -> list[Note]:
        faults = [] if self.epsilon else automata.epsilon_moves(nfa)
        return faults + automata.too_many_states(nfa, self.max_states)

    def worked(self) -> list[WorkedStep]:
        return [*self.starting_point()[1], WorkedStep(say("method.any_nfa"))]

    def solve(self) -> str:
        return show_automaton(self.smallest)
