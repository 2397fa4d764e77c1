"""From an automaton to a regex, by a system of equations and Arden's lemma."""

from functools import cached_property
from typing import Any, Literal

from pydantic import Field

from grader import limits
from grader.automata.arden import solve_system
from grader.automata.equations import System
from grader.errors import ReadError
from grader.feedback.equation_review import Review
from grader.feedback.equations import false_line, omissions, working_fingerprint, working_score
from grader.feedback.misconceptions.arden import arden_misconceptions
from grader.feedback.report import MOST_FINDINGS, Note, Report
from grader.feedback.scores import UNMET_REQUIREMENT, Score
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.arden import worked_equations
from grader.kinds.exercise import Exercise, reading
from grader.kinds.language import Alphabet, AutomatonInput, checked_alphabet
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.automaton import read_automaton
from grader.notation.equations import read_equations, show_claims
from grader.notation.intake import Document, open_answer
from grader.notation.symbols import Vocabulary
from grader.notation.unknowns import Unknowns


class ArdenExercise(Exercise):
    kind: Literal["arden"]
    automaton: AutomatonInput
    alphabet: Alphabet | None = Field(
        None, description="By default the symbols that the automaton uses, sorted."
    )
    plus: Literal["repeat", "union"] = Field("repeat", description="What `+` means in an equation.")

    def prepare(self) -> None:
        _ = self._worked

    @cached_property
    def system(self) -> System:
        alphabet = None if self.alphabet is None else Vocabulary(checked_alphabet(self.alphabet, "alphabet"))
        with reading("automaton"):
            nfa = read_automaton(open_answer(self.automaton, limits.EXERCISE_BYTES), alphabet).nfa
            if nfa.size > limits.SYMBOLS:
                raise LimitExceeded("symbols", limits.SYMBOLS)
        checked_alphabet(nfa.alphabet, "automaton")
        return System(nfa)

    @cached_property
    def unknowns(self) -> Unknowns:
        return Unknowns(self.system, plus_is_union=self.plus == "union")

    @cached_property
    def _other_dialect(self) -> Unknowns:
        return Unknowns(self.system, plus_is_union=self.plus != "union")

    @cached_property
    def _worked(self) -> list[WorkedStep]:
        with reading("automaton") as budget:
            steps = []
            for step in solve_system(self.system, budget):
                budget.spend(60 * len(step.right))  # for writing it out
                steps.append(step)
            return worked_equations(self.system, steps, self.unknowns)

    def public(self) -> dict[str, Any]:
        return super().public() | {"alphabet": list(self.system.nfa.alphabet)}

    def warnings(self) -> list[Message]:
        nfa, names = self.system.nfa, self.unknowns.names
        reachable = nfa.reachable()
        unreachable = [name for state, name in enumerate(nfa.names) if state not in reachable]
        found = [say("arden.unreachable", states=unreachable[:24])] if unreachable else []
        if reachable.isdisjoint(nfa.accepting):
            found.append(say("exercise.no_word"))
        if self.unknowns.has_twins:
            found.append(say("arden.twins", unknowns=names[:-1][:24]))
        return found

    def assess(self, answer: Document, budget: Budget) -> Report:
        claims = read_equations(answer, self.system, self.unknowns, budget)
        review = Review(self.system, claims, budget)
        meaning, read_as = working_fingerprint(review, budget), show_claims(claims, self.unknowns)
        lacking = omissions(review, self.unknowns)
        if not review.false_lines and not lacking:
            return Report("correct", 1.0, [], meaning, read_as)
        lines = sorted(review.false_lines, key=lambda line: line.carried)[:MOST_FINDINGS]
        mistakes = [false_line(line, review, self.unknowns) for line in lines if not line.carried]
        carried = [false_line(line, review, self.unknowns) for line in lines if line.carried]
        if dialect := self._plus_dialect(answer, review):
            notes = [*dialect, *mistakes[:1]]  # the other lines would only repeat it
        else:
            notes = [*mistakes[:1], *arden_misconceptions(review), *mistakes[1:], *lacking, *carried]
        score = working_score(review)
        if notes[0].code == "plus_dialect" and score.value < UNMET_REQUIREMENT:
            score = Score(UNMET_REQUIREMENT, say("arden.score_plus"))
        return Report("incorrect", score.partial(), notes, meaning, read_as, score.account)

    def _plus_dialect(self, answer: Document, review: Review) -> list[Note]:
        if "+" not in answer or "+" in self.system.nfa.alphabet or not review.false_lines:
            return []
        spare = Budget(limits.STEPS // 4)
        try:
            other = Review(
                self.system, read_equations(answer, self.system, self._other_dialect, spare), spare
            )
            is_right = not other.false_lines and not other.missing and other.has_ending()
        except (ReadError, LimitExceeded):
            return []
        meaning = say(f"arden.plus_is_{self.plus}")
        if is_right:
            return [Note("plus_dialect", say("arden.plus_right", meaning=meaning))]
        is_better = len(other.false_lines) < len(review.false_lines)
        return [Note("plus_meaning", say("arden.plus_better", meaning=meaning))] * is_better

    def solve(self) -> str:
        return "".join(f"{step.shows}\n" for step in self._worked)

    def worked(self) -> list[WorkedStep]:
        return self._worked
