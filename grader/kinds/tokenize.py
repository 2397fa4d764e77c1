"""Cut an input into tokens, as a lexer would."""

from collections.abc import Iterable
from functools import cached_property
from typing import Literal

from pydantic import Field

from grader.automata.lexer import Token, scan
from grader.errors import ExerciseError
from grader.feedback.misconceptions.lexers import scanning_misconceptions
from grader.feedback.report import Report, fingerprint
from grader.feedback.tokens import Scanning, visible
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.lexers import worked_scan
from grader.kinds.exercise import Exercise, OneOrMore, reading
from grader.kinds.given_tokens import Patterns, TokenList, read_token_list
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.intake import Document
from grader.notation.span import excerpt
from grader.notation.symbols import suggestion
from grader.notation.token_list import TokenReader, Written


class TokenizeExercise(Exercise):
    kind: Literal["tokenize"]
    tokens: Patterns = Field(description="A pattern for each name, the highest priority first.")
    input: str
    definitions: Patterns = Field({}, description="Patterns that others cite as `{name}`.")
    skip: OneOrMore[str] = Field((), description="Tokens that an answer need not list.")
    on_error: Literal["stop", "skip"] = "stop"

    def prepare(self) -> None:
        for name in self.skip:
            if name not in self.tokens:
                nearest = suggestion(name, list(self.tokens))
                raise ExerciseError(
                    "skip", say("tokens.skip_unknown", name=excerpt(name), suggestion=nearest)
                )
        if not self.input.strip():
            raise ExerciseError("input", say("tokens.no_input"))
        _ = self.scanned

    @cached_property
    def token_list(self) -> TokenList:
        return read_token_list(self.tokens, self.definitions, self.input)

    @cached_property
    def _codes(self) -> dict[str, int]:
        return {character: code for code, character in enumerate(self.token_list.alphabet)}

    @cached_property
    def task(self) -> Scanning:
        named, source = self.token_list.named, self.input
        # A YAML block ends with a line break that its author never meant as input.
        if named.lexer.dfa.run([named.lexer.classes[self._codes["\n"]]]) == named.lexer.dead:
            source = source.rstrip("\n")
        codes = [self._codes[character] for character in source]
        return Scanning(named, source, codes, frozenset(self.skip), self.on_error == "stop")

    @cached_property
    def scanned(self) -> list[Token]:
        task = self.task
        with reading("input") as budget:
            return scan(task.named.lexer.longest_match(task.codes, budget), len(task.codes), stops=task.stops)

    def _reader(self, budget: Budget) -> TokenReader:
        return TokenReader(list(self.tokens), self.task.named.lexer, self._codes, self.task.source, budget)

    def warnings(self) -> list[Message]:
        errors = (self.task.written(token).lexeme for token in self.scanned if token.pattern is None)
        blank = next(filter(str.isspace, errors), None)
        return self.token_list.warnings() + (
            [say("tokens.blank_is_error", text=visible(blank))] if blank else []
        )

    def assess(self, answer: Document, budget: Budget) -> Report:
        task, tokens, reader = self.task, self.scanned, self._reader(budget)
        given = reader.read(answer)
        read_as = "\n".join(map(reader.show, given))
        mismatch = task.first_mismatch(tokens, given)
        if mismatch is None:
            return Report("correct", 1.0, [], self._fingerprint(map(task.written, tokens)), read_as)
        notes = [task.wrong_step(tokens, given, *mismatch), *scanning_misconceptions(task, given)]
        score = task.score(tokens, given, budget)
        is_skipped_wrong = any(written.name in task.skip for written in given[mismatch[1] :][:1])
        meaning = fingerprint([*map(tuple, given)]) if is_skipped_wrong else self._fingerprint(given)
        return Report("incorrect", score.partial(), notes, meaning, read_as, score.account)

    def _fingerprint(self, tokens: Iterable[Written]) -> str:
        return fingerprint([tuple(token) for token in tokens if token.name not in self.task.skip])

    def solve(self) -> str:
        kept = [token for token in self.scanned if not self.task.is_skipped(token)]
        reader = self._reader(Budget())
        return "".join(reader.show(self.task.written(token)) + "\n" for token in kept or self.scanned)

    def worked(self) -> list[WorkedStep]:
        return worked_scan(self.task, self.scanned)
