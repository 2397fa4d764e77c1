"""Read and write the trace of a predictive parser."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from grader.errors import ReadError
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.ll1 import Action
from grader.messages import say
from grader.notation.grammar import show_rule, show_symbol
from grader.notation.lines import ARROW, fold, is_prose, lines_of
from grader.notation.rules import RuleReader
from grader.notation.span import Span
from grader.notation.symbols import EMPTY_SETS, Vocabulary
from grader.notation.tables import Layout, Table, find_table, layouts, rows_of, show_table, split_wide

Column: TypeAlias = Literal["stack", "input", "action", "aside"]
InputReader: TypeAlias = Callable[[Span], Sequence[str]]

_COLUMNS: dict[Column, re.Pattern[str]] = {
    "aside": re.compile(
        r"(?:#|n|n[o°º]\.?|num\w*|step|etape|pas|pas+o|schritt|matched"
        r"|reconnu\w*|lue?s?|comment\w*|remarque\w*)$"
    ),
    "stack": re.compile(r"\b(?:stack|pile|pila|pilha|keller|stapel)\b"),
    "input": re.compile(r"\b(?:input|entree|entrada|eingabe|mot|chaine|tampon|buffer|reste)\b"),
    "action": re.compile(
        r"\b(?:actions?|output|sortie|accion|acao|salida|saida|aktion|regles?|rule|production)\b"
    ),
}
_ACCEPT = re.compile(
    r"accept|acept|aceit|succe[sè]|exito|sucesso|akzept|acc$|ok$"
    r"|(?:mot|chaine|analyse) (?:est )?(?:accept|reussi)"
)
_ERROR = re.compile(
    r"err(?:or|eur|o)?\b|fehler|echec|reje[ct]|refus|fail|syntax error"
    r"|(?:mot|chaine) (?:est )?(?:reje|refus|non )"
)
_MATCH = re.compile(
    r"(?:match(?:ed|ing)?|pop|depil\w*|avanc\w*|advance|consume|consomm\w*|lire|lecture|read|scan|shift|decal\w*"
    r"|correspond\w*|concord\w*|empareja\w*|coincid\w*|desempilha\w*|desapila\w*|casa\w*|reconn\w*)\b"
)
_FILLERS = frozenset({"et", "and", "y", "de", "du", "the", "le", "terminal", "input", "pointeur", "pointer"})
_RULE_START = re.compile(rf"(?<![\w'])(?:<[^<>]{{1,60}}>|[^\W\d][\w']{{0,200}}) ?{ARROW}")
_TITLE = re.compile(
    r"(?:#+ |\w[.)] )?(analyse|analysis|parsing|trace) (?:of|for|on|de|du|pour)\b[^|\t→>]*$", re.I
)
_MARKER, _OTHER = "[$#⊥⊣]", "[^$#⊥⊣]"
_COMPACT_ROWS = (
    re.compile(rf"\s*(?:(\d+[.)]?) )?({_MARKER}\S*) ([^\s$#⊥⊣]*{_MARKER})(?: (.*))?"),
    re.compile(rf"()??({_OTHER}+{_MARKER}) ({_OTHER}*{_MARKER})(?: (.*))?"),
)


class TraceRow(NamedTuple):
    """The end markers under the stack and after the input are left out."""

    stack: tuple[str, ...]  # top last
    input: tuple[str, ...]
    action: Action | None  # None when left blank
    matched: str | None = None  # the terminal that a match names, if it names one


def show_trace(rows: Sequence[TraceRow], end_marker: str) -> str:
    lines = [
        [show_stack(row, end_marker), show_input(row, end_marker), show_action(row.action, row.matched)]
        for row in rows
    ]
    return show_table([["stack", "input", "action"], *lines], " | ")


def show_stack(row: TraceRow, end_marker: str) -> str:
    return " ".join(map(show_symbol, (end_marker, *row.stack)))


def show_input(row: TraceRow, end_marker: str) -> str:
    return " ".join(map(show_symbol, (*row.input, end_marker)))


def show_action(action: Action | None, matched: str | None = None) -> str:
    if isinstance(action, Rule):
        return show_rule(action)
    return f"match {show_symbol(matched)}" if matched else action or ""


def read_trace(
    text: Span, grammar: Grammar, vocabulary: Vocabulary, read_input: InputReader
) -> list[TraceRow]:
    lines = lines_of(text, vocabulary.symbols | {"#"})
    table = find_table(lines, [_is_header], _BY_BLANKS, ()) or _headless_table(lines, vocabulary)
    stray = next((line for line in table.above if not _is_title(line, vocabulary)), None)
    if stray:
        raise stray.cut(0).error("trace.above_header")
    if table.body and _is_numbered(table):
        table = table.with_corner()
    columns = {
        column: index
        for index, cell in reversed(list(enumerate(table.header)))
        if (column := column_of(cell))
    }
    reader = _Reader(RuleReader(grammar, vocabulary), read_input)
    typed: list[tuple[Span, Span, Span]] = []
    for line in table.body:
        bare = line.cut(len(line.text) - len(line.text.lstrip(" \t|;,")), len(line.text.rstrip(" \t|;,")))
        if (
            typed
            and outcome_of(bare)
            and (not table.layout.separator or table.layout.separator not in bare.text)
        ):
            typed.append((bare.cut(0, 0), bare.cut(0, 0), bare))  # `accept` on a line of its own
        elif not _is_title(line, vocabulary):
            cells = _cells(table, line, columns)
            typed.append((cells[columns["stack"]], cells[columns["input"]], cells[columns["action"]]))
    if not typed:
        raise ReadError(say("trace.no_rows"), table.header_line.at)
    return reader.rows(typed)


def _cells(table: Table, line: Span, columns: dict[Column, int]) -> list[Span]:
    cells = table.layout.rows[0](line)
    last = len(table.header) - 1
    if columns["action"] == last and len(cells) > last + 1 and any(cell.text for cell in cells[last + 1 :]):
        stop = next(cell.end for cell in reversed(cells) if cell.text)  # a reason that holds the separator
        action = line.cut(cells[last].at - line.at, stop - line.at)
        if outcome_of(action) or not table.layout.separator:
            return [*cells[:last], action]
    if columns["action"] == last and not table.layout.separator:
        cells = cells if len(cells) > 1 else _split_compact(line)
        if len(cells) == last:
            return [*cells, Span("", line.end)]
    cells = table.cells(line)
    for heading, cell in zip(table.header[1:], cells[1:], strict=True):
        if cell.text and not heading.text and not cell.text.isdigit():
            raise cell.error("reading.no_heading")
    return cells


def _split_compact(line: Span) -> list[Span]:
    """Single blanks between cells: `$E'T id+id$ T -> id` or `T E' $ id + id $ T -> id`, perhaps numbered."""
    match = next((match for row in _COMPACT_ROWS if (match := row.fullmatch(line.text.rstrip()))), None)
    if match is None:
        return [line.cut(0)]
    return [line.group(match, group) for group in range(1, 5) if match[group] is not None]


_BY_BLANKS = [Layout(header, (split_wide, _split_compact)) for header in (split_wide, Span.words)]


def column_of(cell: Span) -> Column | None:
    name = fold(cell.text)
    return next(
        (
            column
            for column, words in _COLUMNS.items()
            if (words.match if column == "aside" else words.search)(name)
        ),
        None,
    )


def _is_header(cells: list[Span]) -> bool:
    columns = [column_of(cell) for cell in cells if cell.text]
    return {"stack", "input", "action"} <= set(columns) and columns.count(None) < 2


def is_trace_header(line: Span) -> bool:
    names_stack = _COLUMNS["stack"].search(fold(line.text[:200]))
    return bool(names_stack and find_table([line], [_is_header], _BY_BLANKS, ()))


def _is_numbered(table: Table) -> bool:
    """Whether rows begin with a number that has no heading."""
    cells = table.layout.rows[0](table.body[0])
    is_wider = len(cells) > len(table.header) or column_of(table.header[0]) == "stack"
    return is_wider and re.fullmatch(r"\(?[01][.)]?", cells[0].text) is not None


def _is_title(line: Span, vocabulary: Vocabulary) -> bool:
    """A row shows the stack, so it has an end marker or begins with a symbol."""
    text = line.text.strip("\t|;, ")
    if (title := _TITLE.match(text)) and title[1] not in vocabulary:
        return True  # `Trace of id + id $`
    if any(sign in text for sign in "$⊥⊣") or "#" in text.lstrip("# "):
        return False
    return not text or (is_prose(text, vocabulary, "→>\t|;") and text.split()[0] not in vocabulary)


def _headless_table(lines: list[Span], vocabulary: Vocabulary) -> Table:
    """With no header, the columns are stack, input and action."""
    start = next((index for index, line in enumerate(lines) if not _is_title(line, vocabulary)), 0)
    first = lines[start]
    for layout in layouts(first, [*_BY_BLANKS[:1], Layout(_split_compact, _BY_BLANKS[0].rows)], ()):
        cells = layout.header(first)
        filled = [index for index, cell in enumerate(cells) if cell.text]
        filled = filled[1:] if filled and re.fullmatch(r"\(?[01][.)]?", cells[filled[0]].text) else filled
        if len(filled) in (2, 3) and vocabulary.try_split(cells[filled[0]]):
            names = [""] * filled[0] + ["stack", "input", "action"]
            header = [Span(name, first.at) for name in names + [""] * (len(cells) - len(names))]
            return Table(lines[:start], header, rows_of(lines[start:], layout), layout, first)
    raise first.cut(0).error("trace.no_header")


def outcome_of(text: Span) -> Literal["accept", "error"] | None:
    word = fold(text.text[:60]).strip("!. *✓")
    return "error" if _ERROR.match(word) else "accept" if _ACCEPT.match(word) else None


@dataclass(frozen=True, slots=True)
class _Reader:
    cited: RuleReader
    read_input: InputReader

    def rows(self, typed: list[tuple[Span, Span, Span]]) -> list[TraceRow]:
        end = self.cited.grammar.end_marker
        stacks = [self._symbols(stack, self.cited.vocabulary.split) for stack, _, _ in typed]
        top_first = self._top_is_first(stacks, [action for _, _, action in typed])
        rows: list[TraceRow] = []
        for symbols, (stack, remaining, action) in zip(stacks, typed, strict=True):
            if rows and not stack.text and not remaining.text and (outcome := outcome_of(action)):
                last = rows[-1]
                row = TraceRow((), (), outcome) if outcome == "accept" else TraceRow(*last[:2], outcome)
                if last[:2] == row[:2] and last.action in (None, outcome):
                    rows.pop()
                rows.append(row)
                continue
            marked = len(symbols) > 1 and (symbols[0] == end) != (symbols[-1] == end)
            if symbols[-1:] == [end] if marked else top_first:
                symbols.reverse()
            word = self._symbols(remaining, self.read_input)
            while word and word[-1] == end:
                word.pop()
            held = tuple(
                symbols[next((n for n, symbol in enumerate(symbols) if symbol != end), len(symbols)) :]
            )
            rows.append(TraceRow(held, tuple(word), *self._action(action, held)))
        return rows

    def _symbols(self, cell: Span, split: InputReader) -> list[str]:
        is_empty = cell.text in EMPTY_SETS and cell.text not in self.cited.vocabulary.symbols
        return [] if is_empty else list(split(cell))

    def _top_is_first(self, stacks: list[list[str]], actions: list[Span]) -> bool:
        """For stacks with no end marker to tell: the end that the student's own rules rewrite."""
        votes = 0
        for stack, action in zip(stacks, actions, strict=True):
            if (
                len(stack) > 1
                and self.cited.grammar.end_marker not in stack
                and (rule := _RULE_START.search(action.text))
            ):
                left = re.sub(ARROW, "", rule[0]).strip()
                votes += (stack[0] == left) - (stack[-1] == left)
        return votes > 0

    def _action(self, text: Span, stack: tuple[str, ...]) -> tuple[Action | None, str | None]:
        cited, vocabulary = self.cited, self.cited.vocabulary
        if not text.text or text.text in EMPTY_SETS:
            return None, None
        start = _RULE_START.search(text.text)
        opens_with_rule = (
            start is not None and not start.start() and re.sub(ARROW, "", start[0]).strip() in vocabulary
        )
        if not opens_with_rule:
            if outcome := outcome_of(text):
                return outcome, None
            if (verb := _MATCH.match(fold(text.text))) and not (
                start and re.sub(ARROW, "", start[0]).strip() in cited.grammar.rules_of
            ):
                return "match", self._matched(text.cut(verb.end()))
        if start and (rule := cited.whole(text.cut(start.start()))):
            return rule, None
        if cited.is_number(text):
            return cited.numbered(text), None
        if stack and stack[-1] in cited.grammar.rules_of and vocabulary.try_split(text) is not None:
            return cited.right_side(text, stack[-1]), None
        raise text.error("trace.not_an_action")

    def _matched(self, text: Span) -> str | None:
        """The terminal in `match id`, `match(id)` or `dépiler id et avancer`."""
        vocabulary = self.cited.vocabulary
        if text.text in vocabulary.symbols:
            return text.text
        words = [
            word
            for word in text.words()
            if not _MATCH.match(fold(word.text.lstrip(",/"))) and word.text not in _FILLERS
        ]
        if len(words) == 2 and words[0].text in (":", ",", "+"):
            del words[0]
        if not words or (
            len(words) == 1 and words[0].text in (",", "+", "&", "/") and words[0].end < text.end
        ):
            return None
        word = words[0]
        if len(word.text) > 2 and word.text[0] + word.text[-1] == "()":
            word = word.cut(1, len(word.text) - 1)
        symbols = self.read_input(word.cut(0, len(word.text) - (len(word.text) > 1 and word.text[-1] == ",")))
        if len(words) > 1 or len(symbols) != 1:
            raise text.error("trace.not_a_terminal")
        return symbols[0]
