"""Compute NULLABLE, FIRST, FOLLOW or PREDICT."""

from functools import cached_property
from typing import Literal

from pydantic import Field

from grader.errors import ExerciseError
from grader.feedback.report import Report
from grader.feedback.sets import NamedSets, set_notes, sets_fingerprint, sets_score
from grader.kinds.exercise import OneOrMore, reading
from grader.kinds.given_grammar import GivenGrammarExercise
from grader.limits import Budget
from grader.messages import say
from grader.notation.intake import Document
from grader.notation.mappings import spell_sets
from grader.notation.members import Member
from grader.notation.set_names import NULLABLE, SetName, show_sets
from grader.notation.sets import read_sets


class FirstFollowExercise(GivenGrammarExercise):
    kind: Literal["first_follow"]
    ask: OneOrMore[Literal["nullable", "first", "follow", "predict"]] = ("first", "follow")
    strings: OneOrMore[str] = Field((), description="Strings of symbols whose FIRST is asked too.")
    k: int = Field(1, ge=1, le=1)
    epsilon_in_first: bool = True

    def prepare(self) -> None:
        if not self.expected:
            raise ExerciseError("ask", say("exercise.asks_nothing"))

    @cached_property
    def expected(self) -> NamedSets:
        grammar, sets = self.cfg, self.sets
        expected: dict[SetName, set[Member]] = {}
        if "nullable" in self.ask:
            expected[NULLABLE] = {(name,) for name in sets.nullable}
        strings: list[tuple[str, ...]] = [(name,) for name in grammar.nonterminals if "first" in self.ask]
        for string in self.strings:
            with reading("strings"), self.tidy(string) as text:
                strings.append(tuple(self.vocabulary.split(text)))
        for symbols in strings:
            first = expected[SetName("FIRST", symbols)] = {(symbol,) for symbol in sets.first_of(symbols)}
            if self.epsilon_in_first and sets.derives_epsilon(symbols):
                first.add(())
        for name in grammar.nonterminals if "follow" in self.ask else ():
            expected[SetName("FOLLOW", (name,))] = {(symbol,) for symbol in sets.follow[name]}
        for rule in grammar.rules if "predict" in self.ask else ():
            expected[SetName("PREDICT", rule)] = {(symbol,) for symbol in sets.predict(rule)}
        return expected

    def assess(self, answer: Document, budget: Budget) -> Report:
        with self.tidied(answer, spell_sets) as text:
            given = read_sets(text, self.cfg, self.vocabulary, self.k)
        read_as = show_sets({name: given[name] for name in self.expected if name in given})
        fingerprint = sets_fingerprint(self.expected, given)
        notes = set_notes(self.expected, given)
        if not notes:
            return Report("correct", 1.0, [], fingerprint, read_as)
        score = sets_score(self.expected, given, self.cfg)
        return Report("incorrect", score.partial(), notes, fingerprint, read_as, score.account)

    def solve(self) -> str:
        return show_sets(self.expected)
