"""Give the ε-closures of states, or of sets of states."""

from functools import cached_property
from typing import Literal

from pydantic import Field

from grader.automata.closures import closure
from grader.errors import ExerciseError
from grader.feedback.closures import closure_notes, closures_score
from grader.feedback.misconceptions.constructions import closure_misconceptions
from grader.feedback.report import Report, fingerprint
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.constructions import closure_steps
from grader.kinds.exercise import OneOrMore, reading
from grader.kinds.given_automaton import GivenAutomatonExercise
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.closures import Closures, read_closures, show_closures
from grader.notation.intake import Document
from grader.notation.span import Span
from grader.notation.state_sets import SetReader
from grader.notation.tidy import Tidy


class EpsilonClosureExercise(GivenAutomatonExercise):
    kind: Literal["epsilon_closure"]
    sets: OneOrMore[str | tuple[str, ...]] | None = Field(
        None, description="The sets of states to close; by default each state alone."
    )

    @cached_property
    def expected(self) -> Closures:
        nfa = self.nfa
        with reading("automaton" if self.sets is None else "sets") as budget:
            if self.sets is None:
                asked = [frozenset({state}) for state in range(nfa.size)]
            else:
                sets = SetReader(self.names, budget)
                texts = (
                    typed if isinstance(typed, str) else f"{{{', '.join(typed)}}}" for typed in self.sets
                )
                asked = [sets.read(Span(Tidy(text).text.strip(), 0)) for text in texts]
            if not asked or not all(asked):
                raise ExerciseError("sets", say("closures.asks_nothing"))
            return {states: closure(nfa, states, budget) for states in asked}

    def prepare(self) -> None:
        _ = self.expected

    def warnings(self) -> list[Message]:
        is_idle = all(states == closed for states, closed in self.expected.items())
        return super().warnings() + [say("closures.nothing_to_add")] * is_idle

    def assess(self, answer: Document, budget: Budget) -> Report:
        expected = self.expected
        written = read_closures(answer, SetReader(self.names, budget), list(expected))
        given = {states: written[states] for states in expected if states in written}
        meaning = fingerprint([sorted(given.get(states, ())) for states in expected])
        read_as = show_closures(written, self.names)
        if given == expected:
            return Report("correct", 1.0, [], meaning, read_as)
        notes = [
            *closure_misconceptions(self.nfa, expected, given),
            *closure_notes(self.nfa, self.names, expected, given),
        ]
        score = closures_score(self.nfa, expected, given)
        return Report("incorrect", score.partial(), notes, meaning, read_as, score.account)

    def solve(self) -> str:
        return show_closures(self.expected, self.names)

    def worked(self) -> list[WorkedStep]:
        return closure_steps(self.nfa, list(self.expected))
