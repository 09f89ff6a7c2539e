"""Reading OpenDocument spreadsheets. Repeated blank rows and cells cost nothing."""

import datetime
import math
import re
import threading

from qalygui.errors import InputError
from qalygui.files import limits
from qalygui.files.sheets.book import Book
from qalygui.files.sheets.cells import (
    Merged,
    RawCell,
    RowBuilder,
    Sheet,
    UnstoredFormula,
    Watch,
    damaged,
    password_protected,
    text_cell,
)
from qalygui.files.sheets.package import BLOCK, Attributes, Package, Parser, parse
from qalygui.progress import Progress

_CELLS = ("table:table-cell", "table:covered-table-cell")
_LONGEST_TEXT = 32_767
_TABLE = re.compile(rb"""<table:table(?![\w-])(?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*""")


def read_ods(package: Package, data: bytes, progress: Progress | None) -> Book:
    manifest = "META-INF/manifest.xml"
    if manifest in package and b"encryption-data" in package.read(manifest):
        raise password_protected()
    content = _Content(package.read("content.xml"), progress)
    if not content.names:
        raise damaged()
    return Book("ods", content.names, content.sheet, data)


class _Content:
    """All sheets are in one part, which is read only as far as it is needed, so that a watch can stop it."""

    def __init__(self, xml: bytes, progress: Progress | None) -> None:
        self._xml, self._progress, self._done = xml, progress, 0
        self._reader = reader = _Reader()
        self._parser = Parser(reader.start, reader.end, reader.characters)
        self._fault: InputError | None = None
        self._lock = threading.Lock()
        self._advance()
        self.names = list(dict.fromkeys(_names(xml) if self._xml else reader.sheets))

    def _advance(self) -> None:
        if self._fault:
            raise self._fault
        if self._progress:
            self._progress(self._done / (len(self._xml) + 1), "Reading the file")
        start, self._done = self._done, self._done + BLOCK
        try:
            self._parser.feed(self._xml[start : self._done], self._done >= len(self._xml))
        except InputError as error:
            self._fault = error
            raise
        if self._done >= len(self._xml):
            self._xml = b""

    def sheet(self, name: str, watch: Watch | None) -> Sheet:
        sheets = self._reader.sheets
        with self._lock:
            while self._xml and (name not in sheets or sheets[name] is self._reader.sheet):
                if watch and name in sheets:
                    watch(sheets[name].rows)
                self._advance()
        return sheets.get(name) or Sheet(name, [])  # a table inside a drawing is no sheet


def _names(xml: bytes) -> list[str]:
    names: list[str] = []
    for tag in _TABLE.findall(xml):
        parse(tag + b"/>", lambda _, attributes: names.append(_name(attributes, len(names))))
    return names


def _name(attributes: Attributes, index: int) -> str:
    return attributes.get("table:name", f"Sheet{index + 1}")


def _count(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


class _Reader:
    def __init__(self) -> None:
        self.sheets: dict[str, Sheet] = {}
        self.sheet = Sheet("", [])
        self._builder = RowBuilder("")
        self._style = ""
        self._hidden_styles: set[str] = set()
        self._row = self._column = 0
        self._row_repeats = 1
        self._cell: Attributes = {}
        self._text: list[str] = []
        self._in_paragraph = False
        self._skipped_depth = 0  # inside a comment or a drawing, whose text is not the cell's

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._skipped_depth or tag == "office:annotation" or tag.startswith("draw:"):
            self._skipped_depth += 1
        elif tag in _CELLS:
            self._cell = attributes
            self._text.clear()
        elif tag == "text:p":
            self._in_paragraph = True
            if self._text:
                self._text.append("\n")
        elif tag == "table:table-row":
            self._column = 0
            self._row_repeats = _count(attributes, "table:number-rows-repeated")
        elif tag == "text:s":
            self._text.append(" " * min(_count(attributes, "text:c"), _LONGEST_TEXT))
        elif tag in ("text:tab", "text:line-break"):
            self._text.append("\t" if tag == "text:tab" else "\n")
        elif tag == "table:table":
            name = _name(attributes, len(self.sheets))
            hidden = attributes.get("table:style-name") in self._hidden_styles
            self._builder = RowBuilder(name, self._builder.cells)
            self.sheet = self.sheets[name] = Sheet(name, self._builder.rows, hidden)
            self._row = 0
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def characters(self, text: str) -> None:
        if self._in_paragraph and not self._skipped_depth:
            self._text.append(text)

    def end(self, tag: str) -> None:
        if self._skipped_depth:
            self._skipped_depth -= 1
        elif tag == "text:p":
            self._in_paragraph = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            self._end_row()

    def _end_cell(self) -> None:
        cell, row, column = self._cell, self._row, self._column
        repeats = _count(cell, "table:number-columns-repeated")
        self._column += repeats
        value = self._value()
        if "table:formula" in cell:
            formula = "=" + cell["table:formula"].partition("=")[2]
            self.sheet.formulas[row, column] = formula
            if value is None and "office:value-type" not in cell and not self._text:
                value = UnstoredFormula(formula)
        height = _count(cell, "table:number-rows-spanned")
        width = _count(cell, "table:number-columns-spanned")
        if height > 1 or width > 1:
            self.sheet.merged.append(Merged(row, column, row + height - 1, column + width - 1))
        if value is not None:
            self._builder.put(row, self._column - 1, value)
            self._builder.rows[row][column : self._column] = [value] * repeats

    def _end_row(self) -> None:
        rows, copies = self._builder.rows, self._row_repeats - 1
        if copies and len(rows) > self._row:
            where = f"Sheet '{self.sheet.name}'"
            limits.check_count(len(rows) + copies, limits.MAX_ROWS, "rows", where)
            self._builder.reserve(copies * len(rows[-1]))
            rows.extend([rows[-1]] * copies)
        self._row += self._row_repeats

    def _value(self) -> RawCell:
        cell = self._cell
        kind = cell.get("office:value-type")
        if cell.get("calcext:value-type") == "error":
            return text_cell("".join(self._text)) or "#N/A"
        if kind in ("float", "percentage", "currency"):
            number = float(cell["office:value"])
            return number if math.isfinite(number) else "#NUM!"
        if kind == "date":
            return datetime.date.fromisoformat(cell["office:date-value"][:10])
        if kind == "boolean":
            return "TRUE" if cell.get("office:boolean-value") == "true" else "FALSE"
        return text_cell(cell.get("office:string-value") or "".join(self._text))
