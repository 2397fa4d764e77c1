"""A workbook's sheet as tab-separated text, a line for each row.

The parts are read here, and not by a spreadsheet library, so that the work is counted before it is done.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections import Counter
from typing import TypeAlias

from grader import limits
from grader.errors import ReadError
from grader.limits import Budget, LimitExceeded
from grader.messages import say
from grader.notation.decode import decode, unsupported
from grader.notation.files.xml_sorts import wrong_format
from grader.notation.files.xml_tree import Element, read_xml
from grader.notation.span import excerpt

Cells: TypeAlias = dict[tuple[int, int], str]  # by row and column, from 1

_WORKBOOK = "xl/workbook.xml"
_ADDRESS = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,6})")
_WHOLE = re.compile(r"(-?[0-9]{1,15})(?:\.0*)?")
_FORMAT_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^\]]{3,}\]|General', re.I)
# The built-in formats that show a percentage, a power of ten, a fraction, a date or a time.
_CONVERTING = {str(number) for span in ((9, 23), (27, 37), (45, 49), (50, 59)) for number in range(*span)}
_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)


def sheet_text(data: bytes, limit: int) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if _WORKBOOK not in archive.namelist():
                raise (
                    wrong_format("ods")
                    if b"opendocument.spreadsheet" in data[:200]
                    else unsupported("archive")
                )
            sheets = _Workbook(archive).filled_sheets()
    except _ZIP_ERRORS:
        raise wrong_format("damaged_archive") from None
    if len(sheets) > 1:
        names = [excerpt(name) for name, _ in sheets[:8]]
        raise ReadError(say("files.several_sheets", names=names), code="unsupported_format")
    return _as_text(sheets[0][1], limit) if sheets else ""


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.budget = Budget()
        self.unpacked = 0
        self.strings: list[str] = []
        self.formats: list[
            str
        ] = []  # for each style; "%" stands for all that show a number as something else
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
            raise LimitExceeded("unpacked_size", limits.UNPACKED_BYTES)

    def filled_sheets(self) -> list[tuple[str, Cells]]:
        paths = {}
        for link in self._part("xl/_rels/workbook.xml.rels").children:
            path = posixpath.normpath(posixpath.join("/xl", link.attributes["Target"])).lstrip("/")
            paths[link.attributes["Id"]] = path
            if link.attributes["Type"].endswith("/sharedStrings"):
                self.strings = [_rich_text(item) for item in self._part(path).all("si")]
            elif link.attributes["Type"].endswith("/styles"):
                self.formats = _formats(self._part(path))
        sheets = []
        for sheet in self._part(_WORKBOOK).under("sheets", "sheet"):
            link_id = next((value for key, value in sheet.attributes.items() if key.endswith(":id")), "")
            if cells := self._cells(self._part(paths[link_id])):
                sheets.append((sheet.attributes.get("name", ""), cells))
        return sheets

    def _part(self, path: str) -> Element:
        part = self.archive.getinfo(path)
        self.unpacked += part.file_size
        if self.unpacked > limits.UNPACKED_BYTES:
            raise LimitExceeded("unpacked_size", limits.UNPACKED_BYTES)
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile  # other methods unpack without a bound
        with self.archive.open(part) as file:
            text = decode(file.read(part.file_size))
        elements = text.count("<") - text.count("</")
        self.budget.spend(2000 + 40 * elements + 4 * (text.count("=") + text.count("&")) + len(text) // 4)
        try:
            return read_xml(text)
        except ReadError:
            raise zipfile.BadZipFile from None

    def _cells(self, sheet: Element) -> Cells:
        cells: Cells = {}
        row = 0
        for line in sheet.under("sheetData", "row"):
            row, column = int(line.attributes.get("r", row + 1)), 0
            for cell in line.all("c"):
                address = cell.attributes.get("r")
                row, column = _place(address) if address else (row, column + 1)
                if cell.children and (text := self._value(cell, row, column)):
                    if row < 1:
                        raise ValueError(row)
                    cells[row, column] = text
        self._fill_merged(sheet, cells)
        return cells

    def _fill_merged(self, sheet: Element, cells: Cells) -> None:
        """A merged cell counts in each place that it covers, unless it is alone in its row, as a title is."""
        counts = Counter(row for row, _ in cells)
        for merged in sheet.under("mergeCells", "mergeCell"):
            first, _, last = merged.attributes["ref"].partition(":")
            (top, left), (bottom, right) = _place(first), _place(last or first)
            if (top, left) in cells and counts[top] > 1:
                self.budget.spend(40 * (abs(bottom - top) + 1) * (abs(right - left) + 1))
                for row in range(top, bottom + 1):
                    cells |= {(row, column): cells[top, left] for column in range(left, right + 1)}

    def _value(self, cell: Element, row: int, column: int) -> str:
        sort, value = cell.attributes.get("t", "n"), cell.value("v")
        fault = ""
        if sort == "e" or (cell.first("f") and not value and not (sort == "str" and cell.first("v"))):
            fault = "cell_formula"
        elif sort == "inlineStr":
            return "".join(map(_rich_text, cell.all("is")))
        elif not value or sort == "str":
            return value
        elif sort == "s":
            return _item(self.strings, value)
        elif sort == "b":
            return "true" if value == "1" else "false"
        else:
            shown = _item(self.formats, cell.attributes.get("s", "0")) if self.formats else ""
            whole = _WHOLE.fullmatch(value)
            if sort == "d" or shown == "%":
                fault = "cell_date"
            elif not whole or (abs(int(whole[1])) > 999 and "," in shown):
                fault = "cell_number"
            else:
                return whole[1].zfill(len(shown) if set(shown) == {"0"} else 0)
        address = cell.attributes.get("r", f"R{row}C{column}")
        raise ReadError(say(f"files.{fault}", cell=address, text=excerpt(value))).placed(row, column)


def _item(items: list[str], index: str) -> str:
    if not 0 <= int(index) < len(items):
        raise KeyError(index)
    return items[int(index)]


def _place(address: str) -> tuple[int, int]:
    match = _ADDRESS.fullmatch(address)
    if match is None:
        raise ValueError(address)
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]), column


def _rich_text(item: Element) -> str:
    text = "".join(piece.text for piece in (*item.all("t"), *item.under("r", "t")))
    return text.replace("_x000D_", "").replace("\r", "").replace("\t", " ").strip()


def _formats(styles: Element) -> list[str]:
    codes = dict.fromkeys(_CONVERTING, "%") | {"3": "#,##0", "4": "#,##0.00"}
    for custom in styles.under("numFmts", "numFmt"):
        code = _FORMAT_LITERAL.sub("", custom.attributes["formatCode"][:100])
        codes[custom.attributes["numFmtId"]] = "%" if re.search(r"[dmyhse%/]", code, re.I) else code
    return [codes.get(style.attributes.get("numFmtId", ""), "") for style in styles.under("cellXfs", "xf")]


def _as_text(cells: Cells, limit: int) -> str:
    height, width = max(row for row, _ in cells), max(column for _, column in cells)
    rows = {row for row, _ in cells}
    if height + len(rows) * width + sum(map(len, cells.values())) > limit:
        raise LimitExceeded("answer_size", limit)
    grid = {row: [""] * width for row in rows}
    for (row, column), text in cells.items():
        needs_quotes = width > 1 and ("\n" in text or text.startswith('"'))
        grid[row][column - 1] = '"' + text.replace('"', '""') + '"' if needs_quotes else text
    return "".join("\t".join(grid.get(row, ())) + "\n" for row in range(1, height + 1))
