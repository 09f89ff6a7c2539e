"""OpenDocument spreadsheets, of which calamine reads no formulas, errors or merged cells."""

import re
from collections import defaultdict
from functools import cache
from itertools import product

from qalygui.errors import InputError
from qalygui.files import limits
from qalygui.files.sheets.book import Book
from qalygui.files.sheets.cells import Merged, Unread, UnstoredFormula, password_protected
from qalygui.files.sheets.package import Attributes, Package, parse
from qalygui.files.sheets.spreadsheet import read_spreadsheet
from qalygui.progress import Progress

_UNSTORED = re.compile(rb'table:formula="[^"]*"(?![^>]*value-type)')
_MANY_ROWS = re.compile(rb'rows-repeated="\d{4,}"[^>]*>(?:(?!</table:table-row>).)*?value-type', re.DOTALL)


def read_ods(package: Package, data: bytes, progress: Progress | None) -> Book:
    manifest = "META-INF/manifest.xml"
    if manifest in package and b"encryption-data" in package.read(manifest):
        raise password_protected()
    xml = package.read("content.xml")
    sheets = cache(lambda: _Survey(xml).sheets)
    if _MANY_ROWS.search(xml):  # calamine would make every copy before we could count them
        sheets()
    has_unread_cells = b'value-type="error"' in xml or bool(_UNSTORED.search(xml))

    def survey(name: str, is_whole: bool) -> Unread:
        return sheets()[name] if is_whole or has_unread_cells else Unread()

    try:
        return read_spreadsheet("ods", data, progress, survey)
    except InputError as error:
        sheets()  # which refuses a file that is past the limits, or damaged
        raise InputError(
            "The file does not keep to the .ods standard. Open it in LibreOffice or Excel, and save it again."
        ) from error


def _count(attributes: Attributes, name: str) -> int:
    return int(attributes.get(f"table:number-{name}", 1))


class _Survey:
    """All the sheets are in one part, and are looked at together."""

    def __init__(self, xml: bytes) -> None:
        self.sheets: dict[str, Unread] = defaultdict(Unread)
        self._name = ""
        self._top = self._bottom = self._right = self._width = 0
        self._places_of_text: list[tuple[int, int]] = []
        parse(xml, self._start, text=self._text)

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self._name, self._bottom, self._width = attributes.get("table:name", ""), 0, 0
        elif tag == "table:table-row":
            self._top, self._right = self._bottom, 0
            self._bottom += _count(attributes, "rows-repeated")
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)

    def _cell(self, cell: Attributes) -> None:
        sheet, top, left = self.sheets[self._name], self._top, self._right
        self._right += _count(cell, "columns-repeated")
        self._places_of_text = []
        if has_value := "office:value-type" in cell:
            self._width = max(self._width, self._right)
            limits.check_shape(self._bottom, self._width, f"Sheet '{self._name}'")
        if "table:formula" in cell:
            sheet.formulas[top, left] = formula = "=" + cell["table:formula"].partition("=")[2]
            if not has_value:
                sheet.cells[top, left] = UnstoredFormula(formula)
                self._places_of_text = [(top, left)]
        if has_value and cell.get("calcext:value-type") == "error":
            self._places_of_text = list(product(range(top, self._bottom), range(left, self._right)))
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if height > 1 or width > 1:
            sheet.merged.append(Merged(top, left, top + height - 1, left + width - 1))

    def _text(self, text: str) -> None:
        if self._places_of_text and text.strip():
            self.sheets[self._name].cells.update(dict.fromkeys(self._places_of_text, text))
