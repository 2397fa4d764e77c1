"""Compute NULLABLE, FIRST, FOLLOW or PREDICT."""

from functools import cached_property
from typing import Literal

from pydantic import Field

from grader.errors import ExerciseError
from grader.feedback.lookaheads import Evidence
from grader.feedback.misconceptions.ll1_sets import SetMisconceptions
from grader.feedback.report import Report
from grader.feedback.sets import NamedSets, named_k_sets, named_sets, set_notes, sets_fingerprint, sets_score
from grader.feedback.worked import WorkedStep, ll1
from grader.grammars.first_k import compute_k_sets
from grader.kinds.exercise import OneOrMore, reading
from grader.kinds.given_grammar import GivenGrammarExercise
from grader.limits import Budget
from grader.messages import say
from grader.notation.intake import Document
from grader.notation.mappings import spell_sets
from grader.notation.set_names import NULLABLE, SetName, show_sets
from grader.notation.sets import read_sets


class FirstFollowExercise(GivenGrammarExercise):
    kind: Literal["first_follow"]
    ask: OneOrMore[Literal["nullable", "first", "follow", "predict"]] = ("first", "follow")
    strings: OneOrMore[str] = Field((), description="Strings of symbols whose FIRST is asked too.")
    k: int = Field(1, ge=1, le=3, description="Symbols of lookahead.")
    epsilon_in_first: bool = True

    def prepare(self) -> None:
        if not self.expected:
            raise ExerciseError("ask", say("exercise.asks_nothing"))

    @cached_property
    def _evidence(self) -> Evidence:
        with reading("k"):  # with an answer's steps, so that sets too large to write are refused quickly
            return Evidence(self.cfg, compute_k_sets(self.cfg, self.k, Budget()) if self.k > 1 else None)

    @cached_property
    def _misconceptions(self) -> SetMisconceptions:
        return SetMisconceptions(self.cfg, self.sets, self.expected, self.epsilon_in_first, self.k)

    def _names(self) -> list[SetName]:
        grammar = self.cfg
        names = [NULLABLE] * ("nullable" in self.ask)
        names += [SetName("FIRST", (name,)) for name in grammar.nonterminals if "first" in self.ask]
        for string in self.strings:
            with reading("strings"), self.tidy(string) as text:
                names.append(SetName("FIRST", tuple(self.vocabulary.split(text))))
        names += [SetName("FOLLOW", (name,)) for name in grammar.nonterminals if "follow" in self.ask]
        return names + [SetName("PREDICT", rule) for rule in grammar.rules if "predict" in self.ask]

    @cached_property
    def expected(self) -> NamedSets:
        names, sets, known = self._names(), self.sets, self._evidence.known
        with reading("k" if known else "grammar") as budget:
            if known:
                return named_k_sets(
                    names, self.cfg, known, epsilon_in_first=self.epsilon_in_first, budget=budget
                )
            return named_sets(names, sets, epsilon_in_first=self.epsilon_in_first, budget=budget)

    def assess(self, answer: Document, budget: Budget) -> Report:
        with self.tidied(answer, spell_sets) as text:
            given = read_sets(text, self.cfg, self.vocabulary, self.k)
        read_as = show_sets({name: given[name] for name in self.expected if name in given})
        fingerprint = sets_fingerprint(self.expected, given)
        notes, omitted = set_notes(self.expected, given, self._evidence)
        if not notes:
            return Report("correct", 1.0, [], fingerprint, read_as)
        notes = self._misconceptions.of(given) + notes
        score = sets_score(self.expected, given, self.cfg, self.k)
        return Report(
            "incorrect", score.partial(), notes, fingerprint, read_as, score.account, omitted=omitted
        )

    def solve(self) -> str:
        return show_sets(self.expected)

    def worked(self) -> list[WorkedStep]:
        return ll1.worked_sets(self.cfg, self.expected, self.k, Budget(ll1.STEPS))
