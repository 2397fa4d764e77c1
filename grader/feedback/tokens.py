"""Findings about the tokens that a student cut an input into."""

from collections.abc import Sequence, Set
from dataclasses import dataclass

from grader.automata.lexer import NamedLexer, Token
from grader.feedback.report import Note
from grader.feedback.scores import Score
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.patterns import escaped
from grader.notation.span import excerpt
from grader.notation.token_list import ERROR, Written


def visible(text: str) -> str:
    """Source text as a message quotes it."""
    return excerpt(escaped(text[:100]).replace(" ", "␣"))


@dataclass(frozen=True, slots=True)
class Scanning:
    """An input, and how it is to be scanned."""

    named: NamedLexer
    source: str
    codes: Sequence[int]
    skip: Set[str]
    stops: bool

    def written(self, token: Token) -> Written:
        name = ERROR if token.pattern is None else self.named.names[token.pattern]
        return Written(name, self.source[token.start : token.end])

    def is_skipped(self, token: Token) -> bool:
        return token.pattern is not None and self.named.names[token.pattern] in self.skip

    def first_mismatch(self, tokens: Sequence[Token], given: Sequence[Written]) -> tuple[int, int] | None:
        """Where the two lists part, as an index into each. Skipped tokens may be listed or not."""
        index = 0
        for step, written in enumerate(given):
            first = index
            while not (covered := self._covers(written, tokens, index)):
                if index == len(tokens) or not self.is_skipped(tokens[index]):
                    return (first if written.name in self.skip else index), step
                index += 1
            index += covered
        rest = next((n for n in range(index, len(tokens)) if not self.is_skipped(tokens[n])), None)
        return None if rest is None else (rest, len(given))

    def _covers(self, written: Written, tokens: Sequence[Token], index: int) -> int:
        """How many tokens from `index` this one line stands for: a run of errors may be written as one."""
        if index == len(tokens):
            return 0
        name, lexeme = self.written(tokens[index])
        if written.name != name:
            return 0
        if written.lexeme == lexeme or (not written.lexeme and name == ERROR):
            return 1
        if name == ERROR:
            run = tokens[index : index + len(written.lexeme)]
            is_all_errors = self.stops or all(token.pattern is None for token in run)
            return len(run) * (is_all_errors and self.source.startswith(written.lexeme, run[0].start))
        if not written.lexeme.strip() and lexeme.isspace():  # blanks are hard to count, and to type
            return 1
        return not written.lexeme and self.named.lexer.has_one_word(tokens[index].pattern or 0)

    def wrong_step(self, tokens: Sequence[Token], given: Sequence[Written], index: int, step: int) -> Note:
        got = given[step] if step < len(given) else None
        fields: dict[str, object] = {"step": step + 1} | ({"got": " ".join(got).strip()} if got else {})
        if index == len(tokens):
            has_stopped = self.stops and tokens[-1].pattern is None
            extra = say("tokens.after_error" if has_stopped else "tokens.after_end", step=step + 1)
            return Note("wrong_step", extra, fields)
        token = tokens[index]
        right, rest = self.written(token), visible(self.source[token.start : token.start + 100])
        if got is None:
            hint = say("tokens.too_few", rest=rest)
        else:
            shown = f"{got.name} {visible(got.lexeme)}".strip()
            hint = say("tokens.wrong", step=step + 1, got=shown, reason=self._reason(token, got, rest))
        key = "tokens.should_be_error" if token.pattern is None else "tokens.should_be"
        full = say(key, hint=hint, name=right.name, lexeme=visible(right.lexeme))
        return Note("wrong_step", hint, fields, full, {"expected": " ".join(right)})

    def _reason(self, token: Token, got: Written, rest: str) -> Message:
        if not self.source.startswith(got.lexeme, token.start):
            return say("tokens.not_here", rest=rest)
        if got.name == ERROR:
            return say("tokens.error_too_long" if token.pattern is None else "tokens.no_error", rest=rest)
        if not got.lexeme:
            return say("tokens.other_token", rest=rest)
        end = token.start + len(got.lexeme)
        if not self.named.lexer.matches(self.named.names.index(got.name), self.codes[token.start : end]):
            return say("tokens.no_match", name=got.name, lexeme=visible(got.lexeme))
        return say("tokens.not_longest", rest=rest) if end < token.end else say("tokens.not_first")

    def score(self, tokens: Sequence[Token], given: Sequence[Written], budget: Budget) -> Score:
        """The tokens that are right and at their place, over the longer of the two lists."""
        wanted = [token for token in tokens if not self.is_skipped(token)]
        listed = [written for written in given if written.name not in self.skip]
        right = index = cursor = 0
        for written in listed:
            while index < len(wanted) and wanted[index].start < cursor:
                index += 1
            if covered := self._covers(written, wanted, index):
                right += covered
                cursor = wanted[index + covered - 1].end
                continue
            at = self.source.find(written.lexeme, cursor)
            budget.spend(((len(self.source) if at < 0 else at) - cursor) // 100)
            while at >= 0 and index < len(wanted) and wanted[index].start < at:
                index += 1
            if at >= 0 and index < len(wanted) and wanted[index].start == at:
                right += bool(self._covers(written, wanted, index))
            cursor = max(cursor, at + len(written.lexeme)) if at >= 0 else cursor
        count = max(len(wanted), len(listed), 1)
        return Score(min(right / count, 0.95), say("tokens.score", right=right))
