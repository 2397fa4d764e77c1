"""Find the sets, the table and the trace in an answer that holds all three."""

import re
from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from grader.errors import ReadError
from grader.grammars.grammar import Grammar
from grader.messages import say
from grader.notation.cells import states_a_cell
from grader.notation.lines import ARROW, fold, is_prose, lines_of
from grader.notation.set_names import sort_of
from grader.notation.set_tables import heading, open_table
from grader.notation.sets import states_a_set
from grader.notation.span import Span, excerpt
from grader.notation.symbols import Vocabulary
from grader.notation.tables import Layout, find_table, split_wide
from grader.notation.trace import is_trace_header

Part: TypeAlias = Literal["sets", "table", "trace"]

_QUALIFIERS = r"(?:(?:ll ?\(?1\)?|predictive|parsing|parser?|analysis) ){0,3}"
_TITLES: dict[Part, str] = {
    "sets": r"sets?|ensembles?|conjuntos?|mengen|(?:first|premiers?)\W{1,3}(?:and |et )?(?:follow|suivants?)",
    "table": rf"{_QUALIFIERS}(?:table|tableau|tabla|tabela|tabelle)",
    "trace": rf"{_QUALIFIERS}(?:trace|traza)"
    r"|parse|parsing|analyse|analysis|simulation|execution|deroulement|reconnaissance",
}
_TITLE = re.compile(
    r"[\s#*_|]{0,9}(?:(?:part|partie|question|step|etape|q) ?)?"
    r"(?:\(?(?:\d{1,2}|[a-z]|i{2,3}) ?[.):-]{1,2} {0,3})?(?:(?:the|les?|la) |l')?"
    rf"(?:{'|'.join(f'(?P<{part}>{words})' for part, words in _TITLES.items())})(?![\w'])"
)
_MARKER = re.compile(r"[$#⊥⊣]|\bEOF\b")
_ROW_NUMBER = re.compile(r"""[\s|"]{0,40}(?:\(?[01][.)]?[\s|;,"]{1,40})?""")
_WORD = re.compile(r"[^\W\d_]{2,}")
_MOST_HEADER_TRIES = 2_000  # lines that may be cut in every way, in search of the grid
_BY_BLANKS = [Layout(split, (split,)) for split in (split_wide, Span.words)]


def parts_of_mapping(answer: Mapping[str, Any]) -> dict[Part, Any]:
    """Parts that are left empty are left out. The names of sets may stand for `sets`."""
    parts: dict[Part, Any] = {}
    sets = {key: value for key, value in answer.items() if sort_of(str(key).partition("(")[0])}
    named = [(key, value) for key, value in answer.items() if key not in sets]
    for key, value in [*named, ("sets", sets)]:
        title = _TITLE.fullmatch(fold(str(key)))
        part = _part_titled(title) if title else None
        if part is None:
            raise ReadError(say("analysis.unknown_part", name=excerpt(str(key))))
        if isinstance(value, list | tuple) and all(isinstance(line, str) for line in value):
            value = "\n".join(value)
        if value.strip() if isinstance(value, str) else value not in (None, {}):
            if part in parts:
                raise ReadError(say("analysis.part_twice", part=say(f"analysis.{part}")))
            parts[part] = {"rows": value} if part == "trace" and isinstance(value, list | tuple) else value
    if not parts:
        raise ReadError(say("analysis.none"))
    return parts


def parts_of_text(text: Span, grammar: Grammar, vocabulary: Vocabulary) -> dict[Part, Span]:
    """Each part keeps its place in the text, so that errors do. A line belongs to the last part opened."""
    lines = lines_of(text, vocabulary.symbols | {"#"})
    splitter = _Splitter(grammar, vocabulary)
    for line, below in zip(lines, [*lines[1:], None], strict=True):
        splitter.add(line, below)
    if not splitter.parts:
        raise ReadError(say("analysis.none"), lines[0].at)
    return {part: _in_place(held) for part, held in splitter.parts.items()}


def _in_place(lines: list[Span]) -> Span:
    pieces, end = [], lines[0].at
    for line in lines:
        pieces += [" " * (line.at - end - 1) + "\n" if line.at > end else "", line.text]
        end = line.end
    return Span("".join(pieces), lines[0].at)


def _part_titled(title: re.Match[str]) -> Part:
    return next(part for part in _TITLES if title[part])


class _Splitter:
    def __init__(self, grammar: Grammar, vocabulary: Vocabulary) -> None:
        self.grammar, self.vocabulary = grammar, vocabulary
        self.parts: dict[Part, list[Span]] = {}
        self.current: Part = "sets"
        self.header_tries = _MOST_HEADER_TRIES

    def add(self, line: Span, below: Span | None) -> None:
        if opened := self._opened_by(line, below):
            self.current = opened
        elif titled := self._titled(line):
            self.current = titled
            return
        elif self.current not in self.parts and self._is_remark(line):
            return
        self.parts.setdefault(self.current, []).append(line)

    def _opened_by(self, line: Span, below: Span | None) -> Part | None:
        if states_a_set(line) and not self._is_own(line):
            return "sets"
        if states_a_cell(line) and self.current != "trace":
            return "table"
        if "trace" not in self.parts and (is_trace_header(line) or self._is_first_row(line)):
            return "trace"
        if "sets" not in self.parts or self.current != "sets":
            nearby = line.text[:200] + (below.text[:40] if below and "sets" not in self.parts else "")
            if self._names_a_sort(nearby) and (heading(line.cut(0)) or open_table(line, below, self.grammar)):
                return "sets"
        if "table" not in self.parts and (states_a_cell(line) or self._is_grid_header(line)):
            return "table"
        return None

    def _is_own(self, line: Span) -> bool:
        """A row of the table for a nonterminal called `Dir` or `Null` states no set."""
        word = _WORD.search(line.text)
        return self.current != "sets" and word is not None and word[0] in self.vocabulary

    def _names_a_sort(self, text: str) -> bool:
        return any(sort_of(word) and word not in self.vocabulary for word in _WORD.findall(text))

    def _titled(self, line: Span) -> Part | None:
        title = _TITLE.match(fold(line.text[:200]))
        if title is None:
            return None
        is_own = any(word in self.vocabulary.symbols for word in _WORD.findall(line.text[: title.end()]))
        holds_more = re.search(rf"{ARROW}|= ?\{{", line.text)
        return None if is_own or holds_more else _part_titled(title)

    def _is_remark(self, line: Span) -> bool:
        first = re.split(r"[\s|;,(]+", line.text.strip(" \t|"), maxsplit=1)[0]
        return first not in self.grammar.rules_of and is_prose(line.text, self.vocabulary, "=→{}>|\t")

    def _is_first_row(self, line: Span) -> bool:
        """Of a trace with no header: the start symbol alone on the stack, then a marked input."""
        number = _ROW_NUMBER.match(line.text)
        row, start = line.text[number.end() if number else 0 :], self.grammar.start
        before, *action = re.split(ARROW, row, maxsplit=1)
        pieces = [piece.strip() for piece in _MARKER.split(before)]
        if len(pieces) > 2 and (pieces[0] == start or (not pieces[0] and pieces[1].startswith(start))):
            return True
        is_after_sets = self.current != "sets"
        return is_after_sets and bool(action) and len(pieces) == 2 and row.startswith(start)

    def _is_grid_header(self, line: Span) -> bool:
        vocabulary, nonterminals = self.vocabulary, self.grammar.rules_of
        # A misspelt column should be reported as such, where the line cannot be a row of something else.
        tolerance = 0.3 if self.current != "trace" and "{" not in line.text else 0

        def is_column(name: str) -> bool:
            return name in vocabulary and vocabulary.get(name) not in nonterminals

        def is_header(cells: list[Span]) -> bool:
            names = [cell.text for cell in cells if cell.text]
            if not is_column(names[0]):
                corner = names.pop(0)
                if vocabulary.get(corner.rstrip(":=")) or self._names_a_sort(corner) or corner == "=":
                    return False
            wrong = sum(not is_column(name) for name in names)
            is_enough = len(set(names)) == len(names) >= min(2, len(self.grammar.lookaheads))
            return is_enough and wrong <= tolerance * len(names)

        first = re.match(r"""[\s|"]{0,40}([\w']*)""", line.text)
        if first and first[1] in nonterminals:  # a row of a table of sets
            return False
        self.header_tries -= 1
        return self.header_tries >= 0 and bool(
            find_table([line], [is_header], _BY_BLANKS, vocabulary.symbols)
        )
