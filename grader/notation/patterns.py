"""Lex-style patterns over characters: `[a-z]`, `\\.`, `"if"`, `{name}`, and `.` for all but a line break."""

import re
from collections.abc import Iterable, Mapping

from grader.automata.regex import EMPTY_WORD, OPTION, PLUS, STAR, Regex
from grader.errors import ReadError
from grader.messages import say
from grader.notation.regex_builder import RegexBuilder
from grader.notation.span import Span, excerpt
from grader.notation.symbols import suggestion

_TOKEN = re.compile(
    r'(?P<string>"(?:\\.|[^"\\]){0,500}")|(?P<set>\[\^?\]?(?:\\.|\[:[a-z]+:\]|[^\]\\]){0,500}\])'
    r"|(?P<count>\{(?P<least>[0-9]+)(?:,(?P<most>[0-9]*))?\})|\{(?P<name>[^\W\d][\w-]*)\}|(?P<escape>\\.)|(?P<sign>\S)",
    re.DOTALL,
)
_ITEM = re.compile(r"\[:[a-z]+:\]|(\\.|[^\\])(?:-(\\.|[^\\]))?", re.DOTALL)
_CHARACTER = re.compile(r"\\.|.", re.DOTALL)
_CONTROLS = {"\\n": "\n", "\\t": "\t", "\\r": "\r"}
_NAMED_CLASSES = {
    "\\d": "0-9",
    "\\s": " \t\r\n",
    "\\w": "0-9A-Za-z_",
    "[:digit:]": "0-9",
    "[:alpha:]": "A-Za-z",
    "[:alnum:]": "0-9A-Za-z",
    "[:lower:]": "a-z",
    "[:upper:]": "A-Z",
    "[:space:]": " \t\r\n",
    "[:blank:]": " \t",
}
_POSTFIX = {"*": STAR, "+": PLUS, "?": OPTION}


def character_alphabet(texts: Iterable[str]) -> tuple[str, ...]:
    """Printable ASCII, tabs and line breaks, and whatever else these patterns and inputs hold."""
    return tuple(sorted({*map(chr, range(32, 127)), *"\t\n\r", *(c for text in texts for c in text)} - {"ε"}))


def literal_pattern(text: str, alphabet: tuple[str, ...]) -> Regex:
    builder = RegexBuilder()
    for character in text:
        builder.leaf(1 << alphabet.index(character))
    return builder.finish()


def parse_pattern(text: Span, alphabet: tuple[str, ...], definitions: Mapping[str, Regex]) -> Regex:
    """Blanks only separate; a blank to be matched is quoted, escaped or in a class."""
    masks = {character: 1 << index for index, character in enumerate(alphabet)}
    builder = RegexBuilder()
    for match in _TOKEN.finditer(text.text):
        token, sort = Span(match[0], text.at + match.start()), match.lastgroup
        if sort == "string":
            builder.open(Span("(", token.at))
            for character in Span(token.text[1:-1], token.at + 1).find_all(_CHARACTER):
                builder.leaf(_character(character, masks))
            builder.close(Span(")", token.end))
        elif sort == "set":
            builder.leaf(_class(Span(token.text[1:-1], token.at + 1), masks))
        elif sort == "count":
            builder.counted(match["least"], match["most"], token)
        elif sort == "name":
            if match["name"] not in definitions:
                raise token.error("regex.undefined", suggestion=suggestion(match["name"], list(definitions)))
            builder.subtree(definitions[match["name"]])
        else:
            _sign(token, builder, masks)
    return builder.finish()


def _sign(token: Span, builder: RegexBuilder, masks: dict[str, int]) -> None:
    typed = token.text
    if typed == "(":
        builder.open(token)
    elif typed == ")":
        builder.close(token)
    elif typed == "|":
        builder.union()
    elif typed in _POSTFIX:
        builder.postfix(_POSTFIX[typed], token)
    elif typed in ("[", '"'):
        raise token.error("regex.unclosed", closer="]" if typed == "[" else typed)
    elif typed == "ε":
        builder.leaf(EMPTY_WORD)
    elif typed == ".":
        builder.leaf(sum(masks.values()) ^ masks["\n"])
    else:
        builder.leaf(_class(token, masks) if typed in _NAMED_CLASSES else _character(token, masks))


def _class(inner: Span, masks: dict[str, int]) -> int:
    negated = inner.text.startswith("^")
    mask = 0
    for item in _ITEM.finditer(inner.text, negated):
        if item[0] in _NAMED_CLASSES:
            mask |= _class(Span(_NAMED_CLASSES[item[0]], inner.at), masks)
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
    return mask ^ sum(masks.values()) if negated else mask


def _character(token: Span, masks: dict[str, int]) -> int:
    character = _CONTROLS.get(token.text, token.text[-1])
    if character not in masks:
        raise ReadError(say("regex.unknown_character", text=excerpt(character)), token.at, "unknown_symbol")
    return masks[character]
