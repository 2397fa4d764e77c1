"""Read a lexer: `NAME = pattern` a line, the highest priority first, with the definitions that they cite."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from grader import limits
from grader.automata.regex import UNION, Regex
from grader.errors import ReadError
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.data import read_json
from grader.notation.intake import Document, format_of, text_of
from grader.notation.lines import ARROW, fold, is_prose, keywords, lines_of
from grader.notation.patterns import Style, character_alphabet, cited_names, one_line, parse_pattern
from grader.notation.span import Span, excerpt
from grader.notation.tidy import Tidy

HEADINGS = keywords(
    "exercice exercise question solution reponse answer token tokens jeton jetons lexer lexeur nom name "
    "unite unites definition definitions regles rules motif pattern regex expression priorite priority"
)
NUMBERING = re.compile(r"(?:\(?\d{1,6}[.):]?|[-•*])\s++")

_NAME = r"<?(?P<name>[^\W\d](?:\w|-(?=\w)){0,60}+)>?"
_SIGN = rf"(?P<before>\s*+)(?>(?P<sign>{ARROW}|:=|=|:)|(?<=\s))"
_ACTION = re.compile(r"\s\{?\s{0,9}return\b[ (]{0,9}(?P<name>\w+)[ );}]*+$")
_REMARK = re.compile(r"(?<=\S)\s++(?:(?://|#|--) ++[^\W\d_][\w ,'-]*+|/\* [\w ,'-]++\*/)$")
_BRACKETED_WORDS = re.compile(r"(?<=[^\s|]\s)\s{0,40}\([^\W\d_][\w ',-]{3,80}\)$")
_ROW = re.compile(r"\|\s*+(?P<name>[^\s|][^|]*+)\|(?P<pattern>.*)\|")
_LATEX = re.compile(r"\\(?:begin|texttt|text|mathtt|mathrm)\{")


class Rule(NamedTuple):
    name: str
    pattern: Span


@dataclass(frozen=True, slots=True)
class Rules:
    tokens: list[Rule]
    definitions: list[Rule]
    style: Style

    def texts(self) -> list[str]:
        return [rule.pattern.text for rule in (*self.definitions, *self.tokens)]

    def show(self) -> str:
        """Definitions that would pass for tokens are set apart by `%%`, as in lex."""
        rules = (*self.definitions, *self.tokens)
        lines = [f"{name} = {one_line(pattern.text)}\n" for name, pattern in rules]
        cited = {name for _, pattern in rules for name in cited_names(pattern, self.style)}
        tokens = {fold(name) for name, _ in self.tokens}
        if any(name not in cited or fold(name) in tokens for name, _ in self.definitions):
            lines.insert(len(self.definitions), "%%\n")
        return "".join(lines)

    def parse(self, alphabet: tuple[str, ...], budget: Budget) -> list[Regex]:
        """The tokens' patterns. A name is read after those that it cites, in whatever order they stand."""
        bodies: dict[str, list[Span]] = {}
        for name, pattern in self.tokens:
            bodies.setdefault(name, []).append(pattern)
        bodies |= {name: [pattern] for name, pattern in self.definitions}
        budget.spend(15 * sum(map(len, self.texts())))
        uses = {
            name: [used for body in patterns for used in cited_names(body, self.style) if used in bodies]
            for name, patterns in bodies.items()
        }
        try:
            order = list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            cycle = error.args[1][:-1]
            raise bodies[cycle[0]][0].error("regex.recursive", names=[*map(excerpt, cycle[:8])]) from None
        named: dict[str, Regex] = {}
        parsed: dict[Span, Regex] = {}

        def parse(body: Span) -> Regex:
            if body not in parsed:
                parsed[body] = parse_pattern(body, alphabet, named, self.style)
                budget.spend(len(parsed[body]))
            return parsed[body]

        for name in order:
            first, *others = map(parse, bodies[name])
            named[name] = (*first, *(node for other in others for node in (*other, UNION)))
        return [parse(pattern) for _, pattern in self.tokens]


def bounded_alphabet(texts: Sequence[str]) -> tuple[str, ...]:
    alphabet = character_alphabet(texts)
    if len(alphabet) > 2 * limits.SYMBOLS:  # each character may bring a gap with it
        raise LimitExceeded("symbols", limits.SYMBOLS)
    return alphabet


def source_tidy(text: str, own: str) -> Tidy:
    """For text that quotes source code: the exercise's `own` characters stay, and so do `$` and `\\`."""
    symbols = {character for character in own if not character.isspace()}
    is_latex = _LATEX.search(text) is not None and _LATEX.search(own) is None
    return Tidy(text, symbols, maybe_latex=is_latex)


@contextmanager
def rules_in(document: Document, reference: Rules) -> Iterator[Rules]:
    """The answer's rules. An error raised within is placed in the text as typed."""
    own = "".join(reference.texts())
    if isinstance(document, str) and format_of(document) == "json":
        document = read_json(document)
    if isinstance(document, str):
        with source_tidy(text_of(document), own) as text:
            yield _read(text, reference, own)
        return
    inner = document.get("tokens") if len(document) == 1 else None
    items = (inner if isinstance(inner, Mapping) else document).items()
    if not all(isinstance(pattern, str) for _, pattern in items):
        raise ReadError(say("patterns.json_shape"))
    lines = [f"{name} = {one_line(pattern)}" for name, pattern in items]
    yield _read(Span(source_tidy("\n".join(lines), own).text, 0), reference, own)


def _read(text: Span, reference: Rules, own: str) -> Rules:
    names = [name for name, _ in reference.tokens]
    known = "".join(f"{re.escape(name)}|" for name in sorted(names, key=len, reverse=True))
    head = re.compile(rf"(?:(?P<known>{known}(?!))(?![\w])|{_NAME}){_SIGN}")
    lines = [line.cut(0) for line in lines_of(text, most=limits.SYMBOLS)]
    marks = [index for index, line in enumerate(lines) if line.text == "%%"]
    folded = {fold(name): name for name in names}
    declared = _rules(lines[: marks[0]], head, folded, flex=True) if marks else []
    rules = _rules([line for line in lines[marks[0] if marks else 0 :] if line.text != "%%"], head, folded)
    if not rules:
        raise lines[-1].error("patterns.not_a_rule")
    if len(rules) > 1 and all(
        rule.pattern.text.endswith(";") and len(rule.pattern.text) > 1 for rule in rules
    ):
        rules = [Rule(name, pattern.cut(0, len(pattern.text) - 1)) for name, pattern in rules]
    style = _style([*declared, *rules], folded, own)
    cited = {name for _, pattern in (*declared, *rules) for name in cited_names(pattern, style)}
    written = {name for name, _ in rules}
    tokens, definitions = [], declared
    for name, pattern in rules:
        meant = folded.get(fold(name), name)
        meant = name if name in names or meant in written else meant
        if meant in names or name not in cited:
            tokens.append(Rule(meant, pattern))
        if name in cited and name not in names:
            definitions.append(Rule(name, pattern))
    seen = set()
    for name, pattern in definitions:
        if name in seen:
            raise Span(name, pattern.at).error("regex.defined_twice")
        seen.add(name)
    return Rules(tokens, definitions, style)


def _style(rules: Sequence[Rule], tokens: Mapping[str, str], own: str) -> Style:
    """Whoever never cites a name in braces may cite it bare, unless it could be a keyword."""
    quotes = Style(other_quotes="'" not in own and "«" not in own)
    if any(name for _, pattern in rules for name in cited_names(pattern, quotes)):
        return quotes
    spelled = {name for name, pattern in rules if name in re.findall(r"\w+", pattern.text)}
    bare = {
        name
        for name, _ in rules
        if name not in spelled and (fold(name) not in tokens or (not name.islower() and name not in own))
    }
    return Style(quotes.other_quotes, bare)


def _rules(
    lines: Sequence[Span], head: re.Pattern[str], tokens: Mapping[str, str], *, flex: bool = False
) -> list[Rule]:
    rules = []
    for whole in lines:
        remark = _REMARK.search(whole.text)
        is_pattern = remark is not None and re.fullmatch(
            rf"\S+ *(?:{ARROW}|:?=|:)", whole.text[: remark.start()]
        )
        line = whole.cut(0, remark.start()) if remark and not is_pattern else whole
        if action := _ACTION.search(line.text):
            rule = Rule(action["name"], line.cut(0, action.start()))
        elif row := _ROW.fullmatch(line.text):
            cell = line.group(row, "pattern")
            cell = cell.cut(1, len(cell.text) - 1) if re.fullmatch("`.+`", cell.text) else cell
            rule = Rule(row["name"].strip(" `*"), Span(cell.text.replace("\\|", "|"), cell.at))
            if _is_heading(rule.name, tokens):
                continue
        elif found := _named(line, head, tokens, flex=flex):
            rule = found
        else:
            continue
        if not rule.pattern.text:
            raise line.error("patterns.not_a_rule")
        if aside := _BRACKETED_WORDS.search(rule.pattern.text):
            raise rule.pattern.group(aside).error("patterns.remark_or_pattern")
        rules.append(rule)
    return rules


def _is_heading(text: str, tokens: Mapping[str, str]) -> bool:
    word = re.split(r"\W", fold(text), maxsplit=1)[0]
    return word in HEADINGS and word not in tokens


def _named(line: Span, head: re.Pattern[str], tokens: Mapping[str, str], *, flex: bool) -> Rule | None:
    """None for a title."""
    if number := NUMBERING.match(line.text):
        line = line.cut(number.end())
    match = head.match(line.text)
    name = match["known"] or match["name"] if match else ""
    pattern = line.cut(match.end() if match else 0)
    is_token = fold(name) in tokens
    if not is_token and is_prose(line.text, (), '=→{}>[]*+\\"'):
        is_sentence = not (match and match["sign"]) and len(line.text.split()) > 2 and "|" not in line.text
        if is_sentence or line.text.endswith(":") or _is_heading(line.text, tokens):
            return None
    if not match or not (match["sign"] or is_token or flex or "\t" in match["before"]):
        raise line.error("patterns.not_a_rule")
    if match["sign"] and match["before"] and line.text[match.end() : match.end() + 1] == "=":
        signs = line.cut(match.start("sign")).text  # `EQ ==`
        first, second = (excerpt(f"{name} = {text}") for text in (pattern.text, signs))
        raise line.error("reading.two_readings", first=first, second=second)
    return Rule(name, pattern)
