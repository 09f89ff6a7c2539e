"""The formulas and merged ranges on one sheet of an .xlsx file."""

import re

from qalygui.files.sheets.cells import Merged, Unread, UnstoredFormula, column_index
from qalygui.files.sheets.package import Attributes, local, parse

_WITHOUT_VALUE = re.compile(rb"f>(?!\s*<(\w+:)?v>[^<])(?<=[/:]f>)")
_MERGED = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)""")


def survey(xml: bytes, is_whole: bool) -> Unread:
    """Parsing is slow, and is spared where a search shows that it would find nothing that is needed."""
    is_needed = b"f>" in xml if is_whole else _WITHOUT_VALUE.search(xml)
    found = _Formulas(xml).found if is_needed else Unread()
    for left, top, right, bottom in _MERGED.findall(xml, max(xml.rfind(b"sheetData"), 0)):
        first, last = column_index(left.decode()), column_index(right.decode())
        found.merged.append(Merged(int(top) - 1, first, int(bottom) - 1, last))
    return found


class _Formulas:
    def __init__(self, xml: bytes) -> None:
        self.found = Unread()
        self._row = self._column = -1
        self._text: list[str] = []
        self._kind = self._formula = self._group = ""
        self._has_value = False
        self._shared: dict[str, str] = {}
        parse(xml, self._start, self._end, self._text.append)

    def _start(self, tag: str, attributes: Attributes) -> None:
        tag = local(tag)
        self._text.clear()
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = column_index(letters) if letters else self._column + 1
            self._kind, self._formula, self._has_value = attributes.get("t", ""), "", False
        elif tag == "row":
            self._row = int(attributes["r"]) - 1 if "r" in attributes else self._row + 1
            self._column = -1
        elif tag == "f":
            self._group = attributes.get("si", "")

    def _end(self, tag: str) -> None:
        tag = local(tag)
        if tag == "f":
            self._formula = "=" + "".join(self._text)
            if self._group:  # a filled-down formula is written once
                self._formula = self._shared.setdefault(self._group, self._formula)
        elif tag in ("v", "t") and (self._text or self._kind in ("str", "inlineStr")):
            self._has_value = True
        elif tag == "c" and self._formula:
            self.found.formulas[self._row, self._column] = self._formula
            if not self._has_value:
                self.found.cells[self._row, self._column] = UnstoredFormula(self._formula)
