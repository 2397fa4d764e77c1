"""Write the token list of a lexer."""

from dataclasses import replace
from functools import cached_property
from typing import Literal

from pydantic import Field

from grader.automata.lexer import NamedLexer, build_lexer, differences
from grader.feedback.lexers import lexer_score, reading_order, stray_rules, wrong_tokens
from grader.feedback.misconceptions.lexers import lexer_misconceptions
from grader.feedback.report import Report, fingerprint
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.lexers import worked_order
from grader.kinds.exercise import Exercise, Fields
from grader.kinds.given_tokens import Patterns, TokenList, read_token_list
from grader.limits import Budget
from grader.messages import Message
from grader.notation.intake import Document
from grader.notation.token_rules import bounded_alphabet, rules_in


class LexerReference(Fields):
    tokens: Patterns = Field(description="A pattern for each name, the highest priority first.")
    definitions: Patterns = Field({}, description="Patterns that others cite as `{name}`.")


class LexerExercise(Exercise):
    kind: Literal["lexer"]
    reference: LexerReference

    def prepare(self) -> None:
        _ = self.token_list

    @cached_property
    def token_list(self) -> TokenList:
        return read_token_list(self.reference.tokens, self.reference.definitions, within="reference.")

    def warnings(self) -> list[Message]:
        return self.token_list.warnings()

    def assess(self, answer: Document, budget: Budget) -> Report:
        ours = self.token_list
        with rules_in(answer, ours.rules) as rules:
            alphabet = bounded_alphabet([*ours.rules.texts(), *rules.texts()])
            patterns = rules.parse(alphabet, budget)
        reference = ours.named
        if alphabet != ours.alphabet:
            reference = replace(
                reference, lexer=build_lexer(ours.rules.parse(alphabet, budget), alphabet, budget)
            )
        given = NamedLexer(build_lexer(patterns, alphabet, budget), [name for name, _ in rules.tokens])
        order = reading_order(alphabet)
        found = differences(reference, given, order, budget)
        meaning = fingerprint(given.canonical(alphabet, budget))
        if not found:
            return Report("correct", 1.0, [], meaning, rules.show())
        first, *others = wrong_tokens(found, given, alphabet)
        reasons = lexer_misconceptions(reference, given, rules, alphabet) or stray_rules(reference, given)
        score = lexer_score(reference, given, found, order)
        return Report(
            "incorrect", score.partial(), [first, *reasons, *others], meaning, rules.show(), score.account
        )

    def solve(self) -> str:
        return self.token_list.rules.show()

    def worked(self) -> list[WorkedStep]:
        return worked_order(self.token_list.named, self.token_list.alphabet)
