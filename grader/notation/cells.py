"""Read and write LL(1) tables: as `M[A, a] = …` lines, or as a grid."""

import re
from collections.abc import Container, Iterator
from functools import partial

from grader.errors import ReadError
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.ll1 import Cell, Table
from grader.messages import say
from grader.notation.grammar import show_rule, show_symbol
from grader.notation.lines import ARROW, fold, is_prose, lines_of
from grader.notation.rules import RuleReader
from grader.notation.span import Span
from grader.notation.symbols import EMPTY_SETS, EPSILON, Vocabulary
from grader.notation.tables import Layout, find_table, split_wide
from grader.notation.tables import Table as Grid

CELL = re.compile(
    r"""(?:[^\W\d]{1,6} ?)?[\[(] ?(?P<row><[^<>]{1,60}>|[^\s,;\[\]()]{1,200}) ?(?:[,;]|\] ?\[) {0,9}"""
    r"""(?P<column>\S{1,200}?) ?[\])](?=\s*(?:[=:→,;.]|->|$)|\s)"""
)
_LINE = re.compile(rf"\s*(?:[-*•] )?{CELL.pattern}\s*(?::=|=(?!>)|:|(?={ARROW}))")
_NO_RULE = frozenset(
    {"", "error", "err", "erreur", "erro", "fehler", "sync", "synch", "synchro", "/", "_", "vide"}
)
_NO_RULE |= {fold(sign) for sign in EMPTY_SETS}
_PLAIN = re.compile(r"M\[([\w']+), (\S+)\] = (.+)")
_COMPACT_CELL = re.compile(rf"\S+(?: ?{ARROW} ?\S+)?")


def show_cell(cell: Cell) -> str:
    return f"M[{cell[0]}, {show_symbol(cell[1])}]"


def show_cells(table: Table) -> str:
    return "".join(
        f"{show_cell(cell)} = {show_rule(rule)}\n" for cell, rules in table.items() for rule in rules
    )


def read_cells(text: Span, grammar: Grammar, vocabulary: Vocabulary) -> Table:
    if plain := _read_plain(text.text, grammar):
        return plain
    reader = RuleReader(grammar, vocabulary)
    entries: list[tuple[Cell, Span]] = []
    others = []
    for line in reader.after_grammar(lines_of(text, vocabulary.symbols)):
        if match := _LINE.match(line.text):
            cell = read_cell(line.group(match, "row"), line.group(match, "column"), reader)
            entries += _chained(cell, line.cut(match.end()), reader)
        else:
            others.append(line)
    has_grid = bool(others) and _read_grid(others, reader, entries)
    if not entries and not has_grid:
        raise ReadError(say("cells.none"), text.at)
    contents = _Contents(reader, entries)
    table: dict[Cell, dict[Rule, None]] = {}
    for cell, content in entries:
        for rule in contents.rules(content, cell[0]):
            table.setdefault(cell, {})[rule] = None
    return {cell: list(rules) for cell, rules in table.items()}


def _read_plain(text: str, grammar: Grammar) -> Table | None:
    """The quick way, for nothing but lines `M[A, a] = A -> α` that cite the grammar's own rules."""
    rules, columns = {show_rule(rule): rule for rule in grammar.rules}, set(grammar.lookaheads)
    table: dict[Cell, list[Rule]] = {}
    for line in dict.fromkeys(text.strip().split("\n")):
        match = _PLAIN.fullmatch(line)
        if (
            match is None
            or match[1] not in grammar.rules_of
            or match[2] not in columns
            or match[3] not in rules
        ):
            return None
        table.setdefault((match[1], match[2]), []).append(rules[match[3]])
    return table


def states_a_cell(line: Span) -> bool:
    return _LINE.match(line.text) is not None


def read_cell(row: Span, column: Span, reader: RuleReader) -> Cell:
    return _row_name(row, reader), _column_name(column, reader)


def _chained(cell: Cell, content: Span, reader: RuleReader) -> list[tuple[Cell, Span]]:
    """`M[E, (] = M[E, id] = E -> T E'` fills both cells."""
    cells = [cell]
    while (
        (match := _LINE.match(content.text)) and reader.vocabulary.get(match["row"]) and match[0][0].isalpha()
    ):
        if len(cells) > len(reader.grammar.lookaheads) * 10:
            raise content.error("cells.not_a_cell")
        cells.append(read_cell(content.group(match, "row"), content.group(match, "column"), reader))
        content = content.cut(match.end())
    return [(cell, content) for cell in cells]


def _row_name(text: Span, reader: RuleReader) -> str:
    name = reader.vocabulary.get(text.text)
    if name is None or name not in reader.grammar.rules_of:
        raise Vocabulary(reader.grammar.nonterminals).unknown(text)
    return name


def _column_name(text: Span, reader: RuleReader) -> str:
    """A column for ε is a common mistake, not a misreading, so it is read and then marked wrong."""
    name = reader.vocabulary.get(text.text)
    if name is None or name in reader.grammar.rules_of or text.text == "e" != name:
        raise Vocabulary(reader.grammar.lookaheads).unknown(text)
    return name or EPSILON


def _read_grid(lines: list[Span], reader: RuleReader, entries: list[tuple[Cell, Span]]) -> bool:
    """Add the cells of the grid among these lines, if there is one. The other lines must be titles."""
    vocabulary, nonterminals = reader.vocabulary, reader.grammar.rules_of

    def is_column(cell: Span) -> bool:
        return cell.text in vocabulary and vocabulary.get(cell.text) not in nonterminals

    def is_header(allowed: float, header: list[Span]) -> bool:
        named = [cell for cell in header if cell.text]
        if allowed and re.search(ARROW, header[-1].text):
            return False
        corner = next((cell for cell in (named[0], named[-1]) if not is_column(cell)), None)
        named = [cell for cell in named if cell is not corner]
        wrong = sum(not is_column(cell) for cell in named)
        return len(named) >= min(2, len(reader.grammar.lookaheads)) and wrong <= allowed * len(named)

    def is_title(line: Span) -> bool:
        first = line.text.replace("|", " ").replace(";", " ").replace(",", " ").split()[:1]
        return not set(first) & nonterminals.keys() and is_prose(line.text, vocabulary, "=→{}>[")

    by_blanks = [
        Layout(split_wide, (split_wide, _split_compact)),
        Layout(Span.words, (split_wide, _split_compact)),
    ]
    tests = [partial(is_header, 0), partial(is_header, 0.4)]
    table = find_table(lines, tests, by_blanks, vocabulary.symbols, is_title)
    if table is None:
        stray = next((line for line in lines if not is_title(line)), None)
        if stray:
            raise stray.cut(0).error("cells.not_a_cell")
        return False
    labels_at = _label_column(table, nonterminals)
    if labels_at == 0 and table.header[0].text and is_column(table.header[0]):
        table = table.with_corner()
    columns = {index: cell for index, cell in enumerate(table.header) if cell.text and index != labels_at}
    names = {index: _column_name(cell, reader) for index, cell in columns.items()}
    if len(set(names.values())) < len(names):
        first = {name: index for index, name in reversed(names.items())}
        raise next(columns[i] for i, name in names.items() if first[name] != i).error("reading.column_twice")
    row: str | None = None
    for line in table.body:
        if is_title(line) and not table.has_cell_among(line, nonterminals):
            continue
        cells = table.cells(line)
        if not table.layout.separator and "  " not in line.text.strip():
            _refuse_split_right_side(line, cells, reader)
        labels = [cell for index, cell in enumerate(cells) if cell.text and index not in names]
        if len(labels) > 1:
            raise labels[1].error("reading.no_heading")
        # A row with no name goes on with the one above, as when a cell holds two rules.
        row = _row_name(labels[0] if labels else cells[0], reader) if labels or row is None else row
        entries += [((row, name), cells[index]) for index, name in names.items() if cells[index].text]
    return True


def _label_column(table: Grid, nonterminals: Container[str]) -> int:
    """The first column that names a nonterminal in each of the top rows; failing that, the first in use."""
    rows = [table.layout.rows[0](line) for line in table.body[:3]] if table.layout.separator else []
    columns = list(enumerate(zip(*rows, strict=False)))
    named = (index for index, cells in columns if all(cell.text in nonterminals for cell in cells))
    used = (index for index, cells in columns if any(cell.text for cell in cells))
    return next(named, next(used, 0))


def _refuse_split_right_side(line: Span, cells: list[Span], reader: RuleReader) -> None:
    """With single blanks throughout, `+ T E'` may be one cell or three."""
    for rule in reader.grammar.rules_of.get(cells[0].text, ()):
        side = " ".join(rule.right)
        at = f"{' '.join(cell.text for cell in cells[1:])} ".find(f"{side} ")
        if (
            len(rule.right) > 1
            and at >= 0
            and not re.search(ARROW, line.text)
            and not side.replace(" ", "").isdigit()
        ):
            raise Span(side, cells[1].at + at).error("cells.cells_or_rule")


def _split_compact(line: Span) -> list[Span]:
    return line.find_all(_COMPACT_CELL)


class _Contents:
    """Reads what cells hold. `1` and `-` may be right sides too; the rest of the table tells."""

    def __init__(self, reader: RuleReader, entries: list[tuple[Cell, Span]]) -> None:
        self.reader = reader
        own = reader.vocabulary.symbols
        signs = "".join(sign for sign in ",;|/" if not any(sign in symbol for symbol in own))
        self._separator = re.compile(rf"\n|(?<!')[{signs}](?!')|(?<=\w')[{signs}]" if signs else r"\n")
        self._next_rule = re.compile(
            rf"(?:[\s,;|/]\s{{0,9}})(?P<left><[^<>]{{1,60}}>|[^\W\d][\w']{{0,60}}) ?{ARROW}"
        )
        bare = [(cell[0], text) for cell, text in entries if not re.search(ARROW, text.text)]
        filled = [(left, text) for left, text in bare if fold(text.text) not in _NO_RULE]
        self._by_number = all(re.fullmatch(r"[\d\s,;/|]+", text.text) for _, text in filled) and not all(
            self._is_right_side(part, left) for left, text in filled for part in text.split(self._separator)
        )
        self._by_right_side = (bool(filled) or len(bare) == len(entries)) and not self._by_number
        self._blanks = {
            text.text
            for left, text in bare
            if fold(text.text) in _NO_RULE and not self._is_right_side(text, left)
        }

    def _is_right_side(self, text: Span, left: str) -> bool:
        symbols = self.reader.vocabulary.try_split(text)
        return symbols is not None and Rule(left, tuple(symbols)) in self.reader.rules

    def rules(self, content: Span, left: str) -> Iterator[Rule]:
        reader = self.reader
        if fold(content.text) in _NO_RULE:
            if not (content.text and self._by_right_side and self._is_right_side(content, left)):
                return
            if content.text in self._blanks:
                raise content.error("cells.rule_or_blank", rule=f"{left} -> {content.text}")
        if content.text[:1] + content.text[-1:] == "{}" and "{" not in reader.vocabulary.symbols:
            content = content.cut(1, len(content.text) - 1)
        for part in self._parts(content):
            whole = reader.whole(part)
            if whole:
                left = whole.left
                yield whole
            elif reader.is_number(part) and (self._by_number or reader.vocabulary.try_split(part) is None):
                yield reader.numbered(part)
            else:
                yield reader.right_side(part, left)

    def _parts(self, content: Span) -> list[Span]:
        if self._by_number and re.fullmatch(r"[\d\s,;/|]+", content.text):
            return content.find_all(re.compile(r"\d+"))
        parts, start = [], 0
        if len(re.findall(ARROW, content.text)) > 1 and "->" not in self.reader.vocabulary.symbols:
            for match in self._next_rule.finditer(content.text):
                parts.append(self._without_separator(content.cut(start, match.start("left"))))
                start = match.start("left")
        parts.append(content.cut(start))
        return [piece for part in parts for piece in part.split(self._separator) if piece.text]

    def _without_separator(self, part: Span) -> Span:
        """Before another rule, a last `,` separates, unless the grammar has the rule that ends in it."""
        if part.text[-1:] not in (",", ";", "|", "/"):
            return part
        try:
            is_own = self.reader.whole(part) in self.reader.rules
        except ReadError:
            is_own = False
        return part if is_own else part.cut(0, len(part.text) - 1)
