"""Lex-style patterns over characters: `[a-z]`, `\\.`, `"if"`, `{name}`, and `.` for all but a line break."""

import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from functools import lru_cache

from grader.automata.regex import EMPTY_WORD, OPTION, PLUS, STAR, Regex
from grader.errors import ReadError
from grader.messages import say
from grader.notation.regex_builder import RegexBuilder
from grader.notation.span import Span, excerpt
from grader.notation.symbols import suggestion

_CODE = r"\\x[0-9A-Fa-f]{2}|\\u[0-9A-Fa-f]{4}"
_ESCAPE = rf"{_CODE}|\\."
_LEX = (
    r'(?P<string>"(?:\\.|[^"\\]){0,500}")|(?P<set>\[\^?+\]?+(?:\\.|\[:[a-z]++:\]|[^\]\\]){0,500}+\])'
    r"|(?P<count>\{(?P<least>[0-9]+)(?:, ?(?P<most>[0-9]*))?\})|\{(?P<name>[^\W\d][\w-]*+)\}"
    rf"|(?P<word>[^\W\d]\w*)|(?P<sign>{_ESCAPE}|\(\?:|[*+]\?|\^\+|\[.{{0,500}}|\S)"
)
_TOKEN = re.compile(_LEX, re.DOTALL)
_TOKEN_OR_QUOTED = re.compile(rf"(?P<quoted>'(?:\\.|[^'\\]){{1,500}}'|«[^«»]{{1,500}}»)|{_LEX}", re.DOTALL)
_ITEM = re.compile(rf"\[:[a-z]+:\]|({_ESCAPE}|[^\\])(?:-({_ESCAPE}|[^\\]))?", re.DOTALL)
_QUOTED_ITEM = re.compile(r" *+'(\\.|[^\\])'(?: *+- *+'(\\.|[^\\])')? *+")  # ['a'-'z' '_']
_CHARACTER = re.compile(rf"{_ESCAPE}|.", re.DOTALL)
_CONTROLS = {"\\n": "\n", "\\t": "\t", "\\r": "\r", "\\f": "\f", "\\v": "\v"}
_ESCAPES = {character: escape for escape, character in _CONTROLS.items()}
_NAMED_CLASSES = {
    "\\d": "0-9",
    "\\D": "^0-9",
    "\\s": " \t\r\n",
    "\\S": "^ \t\r\n",
    "\\w": "0-9A-Za-z_",
    "\\W": "^0-9A-Za-z_",
    "[:digit:]": "0-9",
    "[:xdigit:]": "0-9A-Fa-f",
    "[:alpha:]": "A-Za-z",
    "[:alnum:]": "0-9A-Za-z",
    "[:lower:]": "a-z",
    "[:upper:]": "A-Z",
    "[:space:]": " \t\r\n",
    "[:blank:]": " \t",
}
_POSTFIX = {"*": STAR, "+": PLUS, "?": OPTION}


@dataclass(frozen=True, slots=True)
class Style:
    """What a pattern may hold beyond lex's own notation."""

    other_quotes: bool = False  # 'if' and « if » are strings
    bare_names: Set[str] = frozenset()  # definitions that are cited without braces
    plain_dot: bool = False  # a dot matches only itself


LEX = Style()


def character_alphabet(texts: Iterable[str]) -> tuple[str, ...]:
    """ASCII, whatever else these patterns and inputs hold, and the first character of each gap between those.

    No pattern tells the characters of a gap apart, so what holds over this alphabet holds over Unicode.
    """
    points = set(range(128))
    for text in texts:
        points.update(map(ord, set(text)), (int(code[2:], 16) for code in re.findall(_CODE, text)))
    points.update([point + 1 for point in points if point < sys.maxunicode])
    return tuple(map(chr, sorted(points)))


def escaped(text: str) -> str:
    """Characters that cannot be seen, as a pattern would write them."""
    return "".join(
        c if c.isprintable() or ord(c) > 0xFFFF else _ESCAPES.get(c, f"\\u{ord(c):04x}") for c in text
    )


def unescaped(text: str) -> str:
    return "".join(map(_meant, _CHARACTER.findall(text)))


def one_line(pattern: str) -> str:
    """The same pattern with nothing in it that a line of text would lose."""
    if pattern.isspace():
        return f'"{escaped(pattern)}"'

    def spell(match: re.Match[str]) -> str:
        if match["gap"]:
            return " "
        if match["sign"] and match[0][0] == "\\" and match[0][1:].isspace():
            return f'"{escaped(match[0][1:])}"'
        return escaped(match[0])

    return re.sub(rf"(?P<gap>\s+)|{_LEX}", spell, pattern, flags=re.DOTALL).strip()


def literal_pattern(text: str, alphabet: tuple[str, ...]) -> Regex:
    builder, masks = RegexBuilder(), _masks(alphabet)
    for character in text:
        builder.leaf(masks[character])
    return builder.finish()


def cited_names(text: Span, style: Style) -> Iterator[str]:
    for match in _tokens(text, style):
        if match["name"] or match["word"] in style.bare_names:
            yield match["name"] or match["word"]


def parse_pattern(
    text: Span, alphabet: tuple[str, ...], definitions: Mapping[str, Regex], style: Style = LEX
) -> Regex:
    """Blanks only separate; a blank to be matched is quoted, escaped or in a class."""
    if _is_bare_sign(text.text):
        return literal_pattern(text.text.strip() or text.text, alphabet)
    if len(text.text) > 2 and text.text[0] == "^" and text.text[-1] == "$":
        raise text.error("patterns.anchors")
    masks = _masks(alphabet)
    builder = RegexBuilder()
    for match in _tokens(text, style):
        token, sort = Span(match[0], text.at + match.start()), match.lastgroup
        inner = Span(token.text[1:-1], token.at + 1)
        if sort in ("string", "quoted"):
            builder.open(Span("(", token.at))
            for character in (inner.cut(0) if token.text[0] == "«" else inner).find_all(_CHARACTER):
                builder.leaf(_character(character, masks))
            builder.close(Span(")", token.end))
        elif sort == "set":
            builder.leaf(_class(inner, masks, style))
        elif sort == "count":
            builder.counted(match["least"], match["most"], token)
        elif sort == "name" or token.text in style.bare_names:
            name = match["name"] or token.text
            if name not in definitions:
                raise token.error("regex.undefined", suggestion=suggestion(name, list(definitions)))
            builder.subtree(definitions[name])
        elif sort == "word":
            for letter in token.text:
                builder.leaf(EMPTY_WORD if letter == "ε" else _character(Span(letter, token.at), masks))
        else:
            _sign(token, builder, masks, style)
    return builder.finish()


def _tokens(text: Span, style: Style) -> Iterator[re.Match[str]]:
    return (_TOKEN_OR_QUOTED if style.other_quotes else _TOKEN).finditer(text.text)


def _is_bare_sign(text: str) -> bool:
    """`+`, `(`, `||` or a blank, which as a pattern would mean nothing. YAML takes the quotes off `"+"`."""
    return text.isspace() or re.fullmatch(r'[*+?][*+?=/]?|\|\|?|[()\["]', text.strip()) is not None


@lru_cache(maxsize=8)
def _masks(alphabet: tuple[str, ...]) -> dict[str, int]:
    return {character: 1 << index for index, character in enumerate(alphabet)}


def _sign(token: Span, builder: RegexBuilder, masks: dict[str, int], style: Style) -> None:
    typed = token.text
    if typed in ("(", "(?:"):
        builder.open(token.cut(0, 1))
    elif typed == ")":
        builder.close(token)
    elif typed == "|":
        builder.union()
    elif typed in _POSTFIX:
        builder.postfix(_POSTFIX[typed], token)
    elif typed == "^+":  # a raised plus
        builder.postfix(PLUS, token)
    elif typed in ("*?", "+?"):
        raise token.error("patterns.lazy")
    elif typed[0] in ("[", '"'):  # an unclosed class comes with the text after it, which is so searched once
        raise token.cut(0, 1).error("regex.unclosed", closer="]" if typed[0] == "[" else typed)
    elif typed == "." and not style.plain_dot:
        builder.leaf((1 << len(masks)) - 1 ^ masks["\n"])
    else:
        builder.leaf(_class(token, masks) if typed in _NAMED_CLASSES else _character(token, masks))


def _class(inner: Span, masks: dict[str, int], style: Style = LEX) -> int:
    negated = inner.text.startswith("^")
    is_quoted = style.other_quotes and not _QUOTED_ITEM.sub("", inner.text[negated:])
    mask = 0
    for item in (_QUOTED_ITEM if is_quoted else _ITEM).finditer(inner.text, negated):
        if item[0] in _NAMED_CLASSES or item[1] in _NAMED_CLASSES:
            # In `\w-.` the dash is a character: a class cannot open a range.
            rest = f"\\-{item[2]}" if item[2] else ""
            for part in (_NAMED_CLASSES[item[1] or item[0]], rest):
                mask |= _class(Span(part, inner.at + item.start()), masks)
            continue
        if item[1] is None:
            raise inner.group(item).error(
                "regex.undefined", suggestion=suggestion(item[0], list(_NAMED_CLASSES))
            )
        low = _character(Span(item[1], inner.at + item.start()), masks)
        high = _character(Span(item[2], inner.at + item.start(2)), masks) if item[2] else low
        if low > high:
            raise inner.group(item).error("regex.backward_range")
        mask |= 2 * high - low  # the alphabet is sorted, so a range is a run of bits
    return mask ^ (1 << len(masks)) - 1 if negated else mask


def _meant(typed: str) -> str:
    return chr(int(typed[2:], 16)) if len(typed) > 2 else _CONTROLS.get(typed, typed[-1])


def _character(token: Span, masks: dict[str, int]) -> int:
    if re.fullmatch(r"\\[A-Za-z0-9]", token.text) and token.text not in _CONTROLS:
        raise token.error("patterns.unknown_escape")
    character = _meant(token.text)
    if character not in masks:
        raise ReadError(say("regex.unknown_character", text=excerpt(character)), token.at, "unknown_symbol")
    return masks[character]
