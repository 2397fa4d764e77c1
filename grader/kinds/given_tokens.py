"""An instructor's token list, as `tokenize` and `lexer` take it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from grader import limits
from grader.automata.lexer import NamedLexer, build_lexer
from grader.errors import ExerciseError, ReadError
from grader.kinds.exercise import reading
from grader.messages import Message, say
from grader.notation.patterns import LEX
from grader.notation.span import Span, excerpt
from grader.notation.token_list import ERROR
from grader.notation.token_rules import Rule, Rules, bounded_alphabet

Patterns = Annotated[dict[str, str], Field(max_length=limits.SYMBOLS)]


@dataclass(frozen=True, slots=True)
class TokenList:
    rules: Rules
    alphabet: tuple[str, ...]
    named: NamedLexer

    def warnings(self) -> list[Message]:
        lexer, names = self.named.lexer, self.named.names
        idle = [names[n] for n in lexer.idle()]
        nullable = [name for name, part in zip(names, lexer.parts, strict=True) if part.accepting[0]]
        found = [say("tokens.never_wins", names=idle)] if idle else []
        return found + ([say("tokens.matches_empty", names=nullable)] if nullable else [])


def read_token_list(
    tokens: Mapping[str, str], definitions: Mapping[str, str], source: str = "", within: str = ""
) -> TokenList:
    """`source` is the text to be scanned, and `within` is the prefix of the two fields' names."""
    if not tokens:
        raise ExerciseError(f"{within}tokens", say("tokens.none"))
    fields: list[tuple[str, Span]] = []  # the patterns are set end to end, so that an offset tells its field

    def rules_of(patterns: Mapping[str, str], key: str) -> list[Rule]:
        rules = []
        for name, pattern in patterns.items():
            field = f"{within}{key}.{excerpt(name)}"
            if name == ERROR or name.split() != [name] or len(name) > 60:
                raise ExerciseError(field, say("tokens.bad_name"))
            if not pattern:
                raise ExerciseError(field, say("tokens.no_pattern"))
            fields.append((field, Span(pattern, fields[-1][1].end + 1 if fields else 0)))
            rules.append(Rule(name, fields[-1][1]))
        return rules

    rules = Rules(rules_of(tokens, "tokens"), rules_of(definitions, "definitions"), LEX)
    with reading(f"{within}tokens") as budget:
        alphabet = bounded_alphabet([source, *rules.texts()])
        try:
            patterns = rules.parse(alphabet, budget)
        except ReadError as error:
            at = error.at or 0
            field, pattern = next(place for place in fields if at <= place[1].end)
            raise ExerciseError(field, error.placed(1, at - pattern.at + 1).explanation()) from None
        return TokenList(rules, alphabet, NamedLexer(build_lexer(patterns, alphabet, budget), list(tokens)))
