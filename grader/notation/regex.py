"""Read a regex with the definitions and titles around it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter

from grader import limits
from grader.automata.regex import Regex
from grader.limits import LimitExceeded
from grader.notation.intake import Document, is_xml, text_of
from grader.notation.lines import ARROW, is_prose, lines_of
from grader.notation.regex_syntax import Dialect, parse_plain_regex, parse_regex, quotes_plus, symbols_used
from grader.notation.span import Span, excerpt
from grader.notation.tidy import Tidy

_DEFINITION = re.compile(
    rf"\s*(?:[<{{](?P<cited>\w+)[>}}]|(?P<name>[^\W\d][\w']{{0,60}})"
    r"(?P<more>(?: [\w']{1,30}){1,8}|\(\w+\))?)"
    rf" {{0,40}}(?P<sign>:=|{ARROW}|=|:)"
)
_MAYBE_DEFINITION = re.compile(r"[\n=:>→#`]")
_MAYBE_WRAPPED = re.compile(r"""^(?:["'`/^]|\w\) )|[.;]$| (?://|#) """)
_WRAPPINGS = [  # each with the signs that must not be symbols
    (signs, re.compile(pattern, re.DOTALL))
    for signs, pattern in (
        ("/#", r"(?P<regex>[^/#]+) (?://|#) [^\W\d_][^\n]*"),
        ("", r"\w\) (?P<regex>.+)"),
        (".;", r"(?P<regex>.*[^.\\])[.;]"),
        ("`", r"`(?P<regex>[^`]+)`"),
        ("/", r"/(?P<regex>[^/]+)/"),
        ("'", r"'(?P<regex>[^']+)'"),
        ('"*|()', r'"(?=[^"]*[*|()])(?P<regex>[^"]+)"'),
        ("^$", r"\^(?P<regex>[^$]+)\$"),
    )
]


@dataclass(frozen=True, slots=True)
class _Text:
    definitions: dict[str, Span]
    expression: Span


def read_regex(document: Document, dialect: Dialect) -> Regex:
    if isinstance(document, str) and (plain := parse_plain_regex(document, dialect)):
        return plain
    with Tidy(_typed(document, dialect.alphabet), dialect.masks.keys(), quoting=True) as text:
        if text.text.strip() and not _MAYBE_DEFINITION.search(text.text.strip()):
            return parse_regex(_unwrapped(text, dialect), dialect)
        parts = _parts(text, dialect)
        if "+" in dialect.masks and quotes_plus(text.text):
            dialect = replace(dialect, quoted_plus_only=True)
        if parts.definitions:
            dialect = _with_definitions(parts.definitions, dialect)
        return parse_regex(_unwrapped(parts.expression, dialect), dialect)


def regex_alphabet(document: Document) -> tuple[str, ...]:
    """The symbols that a regex uses, sorted."""
    with Tidy(_typed(document, None), quoting=True) as text:
        parts = _parts(text, Dialect(()))
        bodies = (*parts.definitions.values(), parts.expression)
        used = {symbol for body in bodies for symbol in symbols_used(body, parts.definitions)}
        return tuple(sorted(symbol for symbol in used if symbol.strip()))


def _typed(document: Document, alphabet: tuple[str, ...] | None) -> str:
    if isinstance(document, str) and is_xml(document):
        from grader.notation.files.jflap_text import jflap_regex_text

        return jflap_regex_text(document, alphabet)
    if isinstance(document, Mapping) and len(document) == 1 and isinstance(document.get("regex"), str):
        return str(document["regex"])
    return text_of(document)


def _unwrapped(text: Span, dialect: Dialect) -> Span:
    """Without what may stand around a whole regex: `1)`, quotes, `^…$`, a full stop, a comment."""
    text = text.cut(0)
    if not _MAYBE_WRAPPED.search(text.text):
        return text
    for signs, wrapping in _WRAPPINGS:
        match = wrapping.fullmatch(text.text)
        if match and not any(sign in symbol for symbol in dialect.alphabet for sign in signs):
            text = text.group(match, "regex")
    return text


def _parts(text: Span, dialect: Dialect) -> _Text:
    """The last line is the expression, with or without a name; the named lines above it are definitions."""
    lines = _statements(text, dialect)
    definitions: dict[str, Span] = {}
    expression: Span | None = None
    for line in lines:
        head = _DEFINITION.match(line.text)
        body = line.cut(head.end()) if head else line
        is_last = line is lines[-1]
        if head and is_last and dialect.vocabulary.try_split(line.group(head)) is not None:
            head, body = None, line  # `a=b`, where = is a symbol
        is_title = not body.text or (
            head is not None and (head["more"] or head["sign"] == ":") and _prose(body, dialect)
        )
        if (
            len(lines) > 1
            and (is_title or (not head and _prose(line, dialect)))
            and (expression or not is_last)
        ):
            continue
        if head and not is_last and not head["more"]:
            name = line.group(head, "cited" if head["cited"] else "name")
            if name.text in definitions or name.text in dialect.masks:
                raise name.error(
                    "regex.defined_twice" if name.text in definitions else "regex.name_is_symbol"
                )
            definitions[name.text] = body
            continue
        if expression is not None:
            raise line.cut(0).error("regex.two_expressions")
        if not body.text:
            raise line.cut(0).error("regex.no_expression")
        if head and dialect.alphabet and _cited(body, {head["cited"] or head["name"]} - dialect.masks.keys()):
            raise line.cut(0).error("regex.recursive", names=[head["cited"] or head["name"]])
        expression = body
    if expression is None:
        raise lines[-1].cut(0).error("regex.no_expression")
    return _Text(definitions, expression)


def _prose(line: Span, dialect: Dialect) -> bool:
    """With no alphabet to go by, only a line with blanks or a colon is taken for a title."""
    if not dialect.alphabet and not re.search(r"[ :]", line.text.strip()):
        return False
    return is_prose(line.text, dialect.vocabulary, "|*+?=")


def _statements(text: Span, dialect: Dialect) -> list[Span]:
    """Lines, joined where a bracket is still open or a union sign stands at the break."""
    joints = ("|", "∪", "+") if dialect.plus_is_union else ("|", "∪")
    groups: list[list[Span]] = []
    depth = 0
    for line in lines_of(text, dialect.masks):
        bare = line.text.strip()
        goes_on = groups and (
            depth > 0 or bare.startswith(joints) or groups[-1][-1].text.rstrip().endswith(joints)
        )
        if goes_on and not _DEFINITION.match(bare):
            groups[-1].append(line)
        else:
            groups.append([line])
            depth = 0
        depth += bare.count("(") - bare.count("\\(") - bare.count(")") + bare.count("\\)")
    return [Span("\n".join(line.text for line in group), group[0].at) for group in groups]


def _cited(body: Span, names: set[str]) -> set[str]:
    return names.intersection(re.findall(r"[\w']+", body.text))


def _with_definitions(bodies: dict[str, Span], dialect: Dialect) -> Dialect:
    """Read each definition after those that it cites, in whatever order they were written."""
    if len(bodies) > limits.SYMBOLS:
        raise LimitExceeded("symbols", limits.SYMBOLS)
    # Each name first stands for a symbol of its own, past the alphabet, which shows who cites it.
    marks = {1 << len(dialect.alphabet) + index: name for index, name in enumerate(bodies)}
    regexes: dict[str, Regex] = {name: (mark,) for mark, name in marks.items()}
    dialect = replace(dialect, definitions=regexes)
    uses = {
        name: [marks[node] for node in parse_regex(body, dialect) if node in marks]
        for name, body in bodies.items()
    }
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        cycle = error.args[1][:-1]
        raise bodies[cycle[0]].error("regex.recursive", names=[excerpt(name) for name in cycle[:8]]) from None
    size = 0
    for name in order:
        regexes[name] = parse_regex(bodies[name], dialect)
        size += len(regexes[name])
        if size > 10 * limits.REGEX_SIZE:
            raise LimitExceeded("regex_size", limits.REGEX_SIZE)
    return dialect
