"""What a student typed into a platform's editor, from the HTML that the platform keeps.

The tags are cut here because `html.parser` takes quadratic time on broken markup, and because it would
swallow the `<expr>` of a grammar typed in a plain text box.
"""

import re
from dataclasses import dataclass, field
from html import unescape

from grader import limits
from grader.errors import ReadError
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.lines import keywords

_BLOCKS = keywords("p div pre blockquote h1 h2 h3 h4 h5 h6 li ul ol dl dt dd section article center caption")
_TABLE = keywords("table tr td th")
_UNSEEN = keywords("head title style script s del strike")  # what is struck out is no part of the answer
_PICTURES = keywords("img svg math video audio iframe object embed canvas")
_VOID = keywords("br hr img meta link col wbr embed")
_INLINE = keywords(
    "html body span a b i u em strong code tt kbd samp var font small big mark ins sub sup abbr cite "
    "thead tbody tfoot colgroup figure label nobr"
)
_TAGS = _BLOCKS | _TABLE | _UNSEEN | _PICTURES | _VOID | _INLINE
_MARKUP = re.compile(
    r"<!--.*?(?:-->|\Z)|<[!?][^<>]*+>"
    r"""|<(/?)([a-z][a-z0-9]*+(?::\w++)?)((?=[\s/>])(?:[^<>"]++|"[^"]*+")*+)>""",
    re.S,
)
_PAGE = re.compile(rb"(?:\xef\xbb\xbf)?\s*+<(?:!doctype html|html[\s>](?!\s*+(?:::=|-+>)))", re.I)
_BREAKS = re.compile(r"<(?:p|div|br|li|table)[\s/>]")
_BLANKS = re.compile(r"[ \t\r\n]+")
_HIDDEN = re.compile(r"line-through|display: ?none|hidden-readable")
_VERBATIM = re.compile(r"white-space: ?pre")
_INDENT = re.compile(r"(?:margin|padding)-left: ?([0-9]{1,3})(?:\.[0-9]++)?px")
_FORMULA = re.compile(r'data-equation-content="([^"]*+)"')
_SPANS = re.compile(r"""\b(col|row)span=["']?([0-9]{1,4})""")
_MOST_TABLES = 3  # one within another


def is_html(name: str, data: bytes) -> bool:
    return name.lower().endswith((".html", ".htm")) or _PAGE.match(data) is not None


def typed_text(html: str) -> str:
    """A line for each paragraph, and a table as if pasted from a spreadsheet."""
    reader = _Reader(keeps_lines=not _BREAKS.search(html))
    closed = {match[2] for match in _MARKUP.finditer(html) if match[1]}
    known = _TAGS - ((_INLINE | _UNSEEN) - closed - {"html", "body"})  # `<s> ::= <a>` is a grammar
    at = 0
    for match in _MARKUP.finditer(html):
        closing, tag, attributes = match.groups()
        if tag and tag not in (_TAGS if attributes else known) and ":" not in tag and not reader.hidden:
            continue
        reader.text(html[at : match.start()])
        at = match.end()
        if closing:
            reader.close(tag)
        elif tag:
            reader.open(tag, attributes)
    reader.text(html[at:])
    return reader.finish()


@dataclass(slots=True)
class _Flow:
    """The text of the page, or of one cell."""

    lines: list[str] = field(default_factory=list)
    line: list[str] = field(default_factory=list)
    columns: int = 1
    rows: int = 1

    def end_line(self, *, even_empty: bool = False) -> None:
        if self.line or even_empty:
            self.lines.append("".join(self.line).rstrip(" "))
            self.line = []

    def text(self) -> str:
        self.end_line()
        return "\n".join(self.lines).strip("\n")


@dataclass(frozen=True, slots=True)
class _Element:
    tag: str
    flow: _Flow
    table: list[list[_Flow]] | None = None
    tables: int = 0
    indent: int = 0
    hidden: bool = False
    verbatim: bool = False
    raised: bool = False


class _Reader:
    def __init__(self, *, keeps_lines: bool) -> None:
        self.page = _Flow()
        self.stack = [_Element("", self.page, verbatim=keeps_lines)]
        self.budget = Budget()

    @property
    def hidden(self) -> bool:
        return self.stack[-1].hidden

    def text(self, source: str) -> None:
        here = self.stack[-1]
        if here.hidden or not source:
            return
        if not here.verbatim:
            source = _BLANKS.sub(lambda blanks: " " if "\n" in blanks[0] else blanks[0], source)
            source = source if here.flow.line else source.lstrip(" \t")
        text = _unescaped(source).replace("\xa0", " ").replace("\r\n", "\n")
        if here.raised and text.strip(" *∗'’′"):
            text = "^+" if text.strip() == "+" else f"^{{{text.strip()}}}"
        if text:
            self.budget.spend(here.indent)
            here.flow.line.append(text if here.flow.line else " " * here.indent + text)

    def open(self, tag: str, attributes: str) -> None:
        here = self.stack[-1]
        hidden = here.hidden or tag in _UNSEEN or bool(_HIDDEN.search(attributes))
        if tag in _PICTURES and not hidden:
            formula = _FORMULA.search(attributes)  # Canvas keeps the LaTeX of its equation editor
            if formula is None:
                raise ReadError(say("batch.picture_in_text"), code="unsupported_format")
            self.text(f"${formula[1]}$")
        if tag in _BLOCKS or tag in ("br", "hr", "table"):
            here.flow.end_line(even_empty=tag == "br" and not hidden)
        if tag in _VOID or attributes.endswith("/"):
            return
        if len(self.stack) > limits.NESTING:
            raise LimitExceeded("nesting", limits.NESTING)
        if tag == "table" and here.tables == _MOST_TABLES:
            raise LimitExceeded("nesting", _MOST_TABLES)
        flow, indent = here.flow, here.indent
        if here.table is not None and tag in ("tr", "td", "th"):
            if tag == "tr" or not here.table:
                here.table.append([])
            if tag != "tr":
                spans = {axis: max(1, int(count)) for axis, count in _SPANS.findall(attributes)}
                flow, indent = _Flow(columns=spans.get("col", 1), rows=spans.get("row", 1)), 0
                here.table[-1].append(flow)
        elif tag in ("ul", "ol", "blockquote"):
            indent += 2
        elif tag in _BLOCKS and (margin := _INDENT.search(attributes)):
            indent += int(margin[1]) // 10
        self.stack.append(
            _Element(
                tag,
                flow,
                table=[] if tag == "table" else here.table,
                tables=here.tables + (tag == "table"),
                indent=indent,
                hidden=hidden,
                verbatim=here.verbatim or tag == "pre" or bool(_VERBATIM.search(attributes)),
                raised=here.raised or tag == "sup",
            )
        )

    def close(self, tag: str) -> None:
        """Also closes what was left open within. A tag that closes nothing is ignored."""
        depth = len(self.stack) - 1
        while depth and self.stack[depth].tag != tag:
            depth -= 1
        self.budget.spend(len(self.stack) - depth)
        while 0 < depth < len(self.stack):
            self._pop()

    def finish(self) -> str:
        while len(self.stack) > 1:
            self._pop()
        return self.page.text()

    def _pop(self) -> None:
        element = self.stack.pop()
        if element.tag in _BLOCKS:
            element.flow.end_line()
        elif element.tag == "table" and element.table:
            element.flow.end_line()
            element.flow.lines += _table_lines(element.table, self.budget)


def _table_lines(table: list[list[_Flow]], budget: Budget) -> list[str]:
    """As in a workbook, a merged cell counts in each place that it covers, unless it is a title."""
    grid: list[dict[int, str]] = [{} for _ in table]
    for top, cells in enumerate(table):
        left = 0
        for cell in cells:
            while left in grid[top]:
                left += 1
            text = cell.text() if len(cells) == 1 else cell.text().strip().replace("\t", " ")
            for row in grid[top : top + cell.rows]:
                columns = range(left, left + (cell.columns if len(cells) > 1 else 1))
                budget.spend(len(columns) * (10 + len(text)))
                row.update(dict.fromkeys(columns, text))
    width = max(max(row, default=0) for row in grid) + 1
    budget.spend(5 * width * len(grid))
    if width == 1:
        return [row.get(0, "") for row in grid]
    return ["\t".join(_quoted(row.get(column, "")) for column in range(width)) for row in grid]


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if "\n" in cell or cell.startswith('"') else cell


def _unescaped(source: str) -> str:
    try:
        return unescape(source)
    except ValueError:  # a character number with thousands of digits
        return source
