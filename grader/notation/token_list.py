"""Read the tokens of an input: `NAME lexeme`, `<NAME, lexeme>`, `NAME(lexeme)` or a table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from grader.automata.lexer import Lexer
from grader.errors import ReadError
from grader.limits import Budget
from grader.messages import say
from grader.notation.intake import Document, text_of
from grader.notation.lines import ARROW, fold, is_prose, keywords, lines_of
from grader.notation.patterns import escaped, unescaped
from grader.notation.span import Span, excerpt
from grader.notation.symbols import END_MARKERS, suggestion
from grader.notation.tables import Layout, Table, find_table, split_wide
from grader.notation.token_rules import HEADINGS, NUMBERING, source_tidy

ERROR = "ERROR"

_ERRORS = r"(?:lexical error|erreur lexicale|error|erreur|err)(?: (?:at|on|sur|à|en)(?= +\S))?"
_SIGN = rf"(?:{ARROW}|=>|⇒|[:,;=|-])"
_LEADING_SIGN = re.compile(rf"{_SIGN}\s*+")
_QUOTED = re.compile(r'"(.*)"|\'(.*)\'|`(.+)`|« ?(.*?) ?»')
_BLANKS = re.compile(r"[␣⎵␠·_]+|\(?(?:espaces?|blancs?|spaces?|blanks?)\)?", re.I)
_REMARK = re.compile(r"\s(?:\([^\W\d_][^()]{2,200}\)|(?://|#|--|←|<-) [^\W\d_].{2,200})$")
_NAME_COLUMNS = keywords("token tokens jeton jetons unite type nom name classe class categorie category")
_LEXEME_COLUMNS = keywords("lexeme lexemes valeur value texte text chaine string mot attribut attribute")
_BY_BLANKS = (Layout(split_wide, (split_wide, Span.words)), Layout(Span.words, (Span.words, split_wide)))


class Written(NamedTuple):
    name: str
    lexeme: str  # "" where it goes without saying


class TokenReader:
    """Quotes, commas and brackets are punctuation only where they are not the input's own text."""

    def __init__(
        self, names: Sequence[str], lexer: Lexer, codes: Mapping[str, int], source: str, budget: Budget
    ) -> None:
        self._numbers = {name: number for number, name in enumerate(names)}
        self._folded = {name.lower(): name for name in reversed(names)}
        self._lexer, self._codes, self._source, self._budget = lexer, codes, source, budget
        self._occurrences: dict[str, bool] = {}
        exact = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
        name = rf"(?:{exact}|(?i:{exact}|{_ERRORS}))(?:(?<=\W)|(?!\w))"
        self._first = re.compile(rf"(?P<name>{name})(?P<rest>.*)")
        self._last = re.compile(rf"(?<=[\s,;:|>→])(?P<name>{name})$")
        # Where the next token begins, on a line that holds several.
        self._joints = (
            re.compile(rf"(?<=[>)\]])[\s,;]*+(?=[<(\[] ?{name} ?[,;:>)\]])"),
            re.compile(rf"(?<=\))[\s,;]*+(?={name} ?\()"),
            re.compile(rf"(?<=\S)[,;]\s++(?=(?:{exact}|{ERROR})(?!\w))"),
            re.compile(rf"(?<=\S)\s++(?=(?:{exact}|{ERROR})(?!\w))"),
        )

    def read(self, document: Document) -> list[Written]:
        with source_tidy(text_of(document), self._source + "".join(self._numbers)) as text:
            lines = lines_of(text)
            table = find_table(lines, [self._is_header], _BY_BLANKS, (), self._is_title)
            tokens: list[Written] = []
            for line in table.body if table else lines:
                self._budget.spend(100 + len(line.text))
                tokens += self._row(table, line) if table else self._line(line.cut(0))
            if not tokens:
                raise lines[-1].cut(0).error("tokens.not_a_token", suggestion="", names=self._shown_names())
            return tokens

    def show(self, token: Written) -> str:
        """In the plainest spelling that reads back the same."""
        name, lexeme = token
        inner = escaped(lexeme.replace("\\", "\\\\"))
        spellings = [lexeme] * (lexeme.isprintable() and lexeme == lexeme.strip()) + [
            f'"{inner}"',
            f"'{inner}'",
        ]
        spelling = next((text for text in spellings if self._lexeme(name, text) == lexeme), spellings[0])
        return f"{name} {spelling}".rstrip()

    def _is_header(self, cells: list[Span]) -> bool:
        columns = [_column(cell) for cell in cells]
        if "name" not in columns or "lexeme" not in columns:
            return False
        return not self._token(" ".join(cell.text for cell in cells), sure=True)  # as `TYPE string` is

    def _is_title(self, line: Span) -> bool:
        words = fold(line.text).replace(":", " ").split()
        if not words or any(word.strip("<>()[],|") in self._folded for word in words):
            return False
        if words[0] in HEADINGS or words[0] in ("input", "entree"):
            return True
        return is_prose(line.text, (), "<(|") and (
            line.text.rstrip().endswith(":") or (len(words) > 2 and not self._occurs(line.text.split()[-1]))
        )

    def _row(self, table: Table, line: Span) -> list[Written]:
        columns = [_column(cell) for cell in table.header]
        if sum(bool(cell.text) for cell in table.header) == 2:  # cutting it might lose a `|` or quotes
            return self._line(line.cut(0), backwards=columns.index("lexeme") < columns.index("name"))
        cells = table.cells(line)
        name, lexeme = cells[columns.index("name")], cells[columns.index("lexeme")].text
        head = self._first.fullmatch(name.text)
        if not head or head["rest"]:
            raise self._unknown(name)
        lexeme = f'"{lexeme}"' if f'"{lexeme}"' in line.text else lexeme
        meant = self._name(head["name"])
        return [self._checked(Written(meant, self._lexeme(meant, lexeme)), line.cut(0))]

    def _line(self, line: Span, *, backwards: bool = False) -> list[Written]:
        if token := self._token(line.text, backwards=backwards, sure=True):
            return [self._checked(token, line)]
        if line.text in END_MARKERS:
            return []
        for whole in (line, line.cut(1, len(line.text) - 1))[: 1 + (line.text[0] + line.text[-1] == "[]")]:
            for joint in self._joints:
                parts = whole.split(joint)
                self._budget.spend(100 * len(parts))
                if len(parts) > 1 and self._token(parts[0].text):
                    with suppress(ReadError):
                        return [self._one(part) for part in parts if part.text not in END_MARKERS]
        if not self._token(line.text) and self._is_title(line):
            return []
        return [self._one(line)]

    def _one(self, text: Span) -> Written:
        token = self._token(text.text, sure=True) or self._token(text.text)
        if token is None:
            raise self._unknown(text)
        if " " in token.lexeme.strip() and not self._occurs(token.lexeme):
            raise text.error("tokens.not_one_token")
        return self._checked(token, text)

    def _token(self, text: str, *, backwards: bool = False, sure: bool = False) -> Written | None:
        """A reading is `sure` if its lexeme is somewhere in the input."""
        fallback = None
        for bare in _undressed(text):
            forward, backward = list(self._forward(bare)), list(self._backward(bare))
            readings = backward + forward if backwards else forward + backward
            for name, typed in sorted(readings, key=lambda reading: reading[0] not in self._numbers):
                token = Written(self._name(name), self._lexeme(self._name(name), typed))
                if self._occurs(token.lexeme) or token.lexeme.isspace():
                    return token
                fallback = token if fallback is None or token.name == fallback.name else fallback
        return None if sure else fallback

    def _forward(self, text: str) -> Iterator[tuple[str, str]]:
        if not (match := self._first.fullmatch(text)):
            return
        name, rest = match["name"], match["rest"].strip()
        is_apart = match["rest"][:1].isspace() or not rest
        if is_apart or rest[0] in "\"'«":
            yield name, rest
        sign = _LEADING_SIGN.match(rest)
        if sign and (not is_apart or sign[0][-1].isspace()):
            yield name, rest[sign.end() :]
        elif len(rest) > 1 and rest[0] + rest[-1] in ("()", "[]", "<>"):
            yield name, rest[1:-1].strip()

    def _backward(self, text: str) -> Iterator[tuple[str, str]]:
        if match := self._last.search(text):
            before = text[: match.start()]
            if before[-1].isspace():
                yield match["name"], before.strip()
            if sign := re.search(rf"(?<=.){_SIGN}$", before.rstrip()):
                yield match["name"], before[: sign.start()].strip()

    def _name(self, typed: str) -> str:
        return typed if typed in self._numbers or typed == ERROR else self._folded.get(typed.lower(), ERROR)

    def _lexeme(self, name: str, typed: str) -> str:
        spellings = [typed]
        if quoted := _QUOTED.fullmatch(typed):
            spellings.append(quoted[quoted.lastindex or 0])
        if "\\" in typed or "␣" in typed:
            spellings += [unescaped(text).replace("␣", " ") for text in spellings]
        if _BLANKS.fullmatch(spellings[-1]):
            spellings.append(" " * (1 if len(set(spellings[-1])) > 1 else len(spellings[-1])))
        if len(spellings) == 1:
            return typed
        present = [text for text in spellings if self._occurs(text)]
        fitting = (text for text in present if self._fits(name, text))
        return next(fitting, present[0] if present else spellings[-1])

    def _fits(self, name: str, lexeme: str) -> bool:
        if name == ERROR:
            return len(lexeme) == 1
        return self._lexer.matches(self._numbers[name], [self._codes[character] for character in lexeme])

    def _occurs(self, text: str) -> bool:
        if text not in self._occurrences:
            at = self._source.find(text)
            self._budget.spend((len(self._source) if at < 0 else at) // 100)
            self._occurrences[text] = at >= 0
        return self._occurrences[text]

    def _checked(self, token: Written, text: Span) -> Written:
        """A lexeme may go unsaid only if the name tells it, or if it is blank."""
        if token.lexeme or token.name == ERROR:
            return token
        number = self._numbers[token.name]
        self._budget.spend(self._lexer.parts[number].size * len(self._codes) // 8)
        blanks = [blank for blank in (" ", "\t", "\n", "\r\n") if self._fits(token.name, blank)]
        if not blanks and not self._lexer.has_one_word(number):
            raise text.error("tokens.no_lexeme", name=token.name)
        return token

    def _shown_names(self) -> list[str]:
        return [*list(self._numbers)[:24], *["…"] * (len(self._numbers) > 24), ERROR]

    def _unknown(self, text: Span) -> ReadError:
        word = re.search(r"[^\W\d]\w*", text.text)
        nearest = suggestion(word[0], list(self._numbers)) if word else ""
        message = say(
            "tokens.not_a_token", text=excerpt(text.text), suggestion=nearest, names=self._shown_names()
        )
        return ReadError(message, text.at, "unknown_symbol")


def _column(cell: Span) -> str:
    word = re.split(r"\W", fold(cell.text), maxsplit=1)[0]
    return "name" if word in _NAME_COLUMNS else "lexeme" if word in _LEXEME_COLUMNS else ""


def _undressed(text: str) -> Iterator[str]:
    """The text, then less and less of what may be around a token: a remark, a comma, a number, brackets."""
    ends = [text]
    if remark := _REMARK.search(text):
        ends.append(text[: remark.start()].rstrip())
    if ends[-1].endswith((",", ";")):
        ends.append(ends[-1][:-1].rstrip())
    for end in ends:
        number = NUMBERING.match(end)
        for bare in (end, end[number.end() :]) if number else (end,):
            yield bare
            if len(bare) > 2 and bare[0] + bare[-1] in ("<>", "()", "[]", "||"):
                inner = bare[1:-1].strip()
                yield inner.replace("\\|", "|") if bare[0] == "|" else inner
