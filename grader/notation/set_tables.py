"""Sets given as a table: a column for each sort of set, or a row for each."""

import re
from collections.abc import Iterator

from grader.grammars.grammar import Grammar
from grader.notation.set_names import SORT_WORD, Sort, sort_of
from grader.notation.span import Span
from grader.notation.symbols import EMPTY_WORDS
from grader.notation.tables import Layout, Table, find_table, split_wide

_HEADING = re.compile(
    rf"(?:(?:les )?ensembles? (?:des? )?)?{SORT_WORD}(?: sets?)?(?: ?\(\w{{0,2}}\))? ?[?:]?", re.I
)
_BRACED_CELL = re.compile(r"\{[^{}]*\}|[^\s{}]+(?:(?<=[,;]) [^\s{}]+)*|[{}]")
_LETTERS = re.compile(r"[^\W\d_]+")


def _split_braced(line: Span) -> list[Span]:
    return line.find_all(_BRACED_CELL)


_BY_BLANKS = [
    Layout(split_wide, (split_wide, _split_braced)),
    Layout(Span.words, (_split_braced, split_wide)),
]


def heading(cell: Span) -> Sort | None:
    match = _HEADING.fullmatch(cell.text)
    return sort_of(match["word"]) if match else None


def starts_with_sort(line: Span) -> bool:
    word = _LETTERS.search(line.text[:40])
    return word is not None and sort_of(word[0]) is not None


def has_sorts_down(table: Table) -> bool:
    return not any(map(heading, table.header))


def is_row(table: Table, line: Span, grammar: Grammar) -> bool:
    return starts_with_sort(line) if has_sorts_down(table) else table.has_cell_among(line, grammar.rules_of)


def open_table(line: Span, below: Span | None, grammar: Grammar) -> Table | None:
    """The table that this line is the header of, if it is one."""

    def has_sorts_across(cells: list[Span]) -> bool:
        named = [cell for cell in cells if cell.text]
        sorts = sum(heading(cell) is not None for cell in named)
        if len(cells) < 2 or not sorts or len(named) > sorts + 1 or (sorts == 1 and not heading(named[-1])):
            return False
        if named[0].text in grammar.rules_of and all(
            c.text in EMPTY_WORDS or c.text in grammar.terminals for c in named[1:]
        ):
            return False  # the row `A  eps`
        return len(named) != 2 or heading(line.cut(0)) is None  # `Ensembles FIRST` stands over lines

    def has_nonterminals_across(cells: list[Span]) -> bool:
        named = [cell.text for cell in cells if cell.text]
        return len(cells) > 1 and all(name in grammar.rules_of for name in named[len(named) > 1 :])

    tests = [has_sorts_across] if any(map(sort_of, _LETTERS.findall(line.text))) else []
    if below and starts_with_sort(below) and "=" not in below.text and not heading(below.cut(0)):
        tests.append(has_nonterminals_across)
    table = find_table([line], tests, _BY_BLANKS, ()) if tests else None
    if table is None or (has_sorts_down(table) and below and open_table(below, None, grammar)):
        return None
    first = table.header[0]
    has_only_sorts = first.text and all(heading(cell) or not cell.text for cell in table.header)
    lacks_corner = first.text in grammar.rules_of if has_sorts_down(table) else has_only_sorts
    return table.with_corner() if lacks_corner else table


def table_entries(table: Table, line: Span) -> Iterator[tuple[Sort, Span, Span]]:
    """The sort, the subject and the value of each set in a row."""
    is_down = has_sorts_down(table)
    pairs = [
        pair for pair in zip(table.header, table.cells(line), strict=True) if pair[0].text or pair[1].text
    ]
    label = next((cell for head, cell in pairs if cell.text and (is_down or not heading(head))), None)
    if label is None or (is_down and not heading(label)):
        raise line.cut(0).error("sets.not_a_set" if is_down else "sets.no_subject")
    for head, cell in pairs:
        sort = heading(label if is_down else head)
        if cell is label:
            continue
        if sort is None or not head.text:
            raise cell.error("reading.no_heading")
        yield sort, head if is_down else label, cell
