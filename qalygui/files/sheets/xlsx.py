"""Reading .xlsx and .xlsm files: their sheets, and the strings and formats that those share."""

import posixpath
import re
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import unquote

from qalygui.errors import InputError
from qalygui.files import limits
from qalygui.files.sheets.book import Book
from qalygui.files.sheets.cells import Kind, Sheet, Watch, damaged, not_a_spreadsheet, text_cell
from qalygui.files.sheets.package import Attributes, Package, local, parse
from qalygui.files.sheets.xlsx_cells import SheetReader, unescape
from qalygui.progress import Progress

_DATE_FORMATS = {14, 15, 16, 17, 22, *range(27, 32), 34, 35, 36, *range(50, 59)}
_FORMAT_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|standard', re.IGNORECASE)
_SHORTEST_CELL = len("<c><v>1</v></c>")


@dataclass(frozen=True)
class SheetEntry:
    part: str
    hidden: bool
    is_grid: bool
    """False for a sheet that is one chart, a dialog or a macro."""


class Xlsx:
    """A workbook's directory: where its sheets are, and what they share."""

    def __init__(self, package: Package, progress: Progress | None = None) -> None:
        self.package = package
        self._progress = progress
        self.part = _target(self.relationships(""), "officeDocument") or "xl/workbook.xml"
        if self.part.endswith(".bin"):
            raise InputError("The file is a binary workbook (.xlsb). In Excel, save it as .xlsx.")
        elements = package.elements(self.part)
        if elements[0][0] != "workbook":
            raise not_a_spreadsheet("a document or presentation")
        self._related = self.relationships(self.part)
        self.sheets: dict[str, SheetEntry] = {}
        self.from_1904 = False
        for tag, attributes in elements:
            if tag == "workbookPr" and attributes.get("date1904") in ("1", "true"):
                self.from_1904 = True
            elif tag == "sheet" and attributes.get("id") in self._related:
                kind, part = self._related[attributes["id"]]
                hidden = attributes.get("state", "visible") != "visible"
                name = unescape(attributes.get("name", ""))
                self.sheets[name] = SheetEntry(part, hidden, kind == "worksheet")
        if not self.sheets:
            raise damaged()

    def relationships(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that `part` refers to, by id."""
        if relationships_part(part) not in self.package:
            return {}
        found = {}
        for tag, link in self.package.elements(relationships_part(part)):
            if tag == "Relationship":
                path = posixpath.join("/", posixpath.dirname(part), unquote(link.get("Target", "")))
                kind = link.get("Type", "").rpartition("/")[2]
                found[link.get("Id", "")] = (kind, posixpath.normpath(path).lstrip("/"))
        return found

    @property
    def has_macros(self) -> bool:
        return _target(self._related, "vbaProject") is not None

    @property
    def strings_part(self) -> str | None:
        part = _target(self._related, "sharedStrings")
        return part if part and part in self.package else None

    @cached_property
    def strings(self) -> list[str | None]:
        strings: list[str | None] = []
        pieces: list[str] = []
        text: list[str] = []
        phonetic = False

        def start(tag: str, _: Attributes) -> None:
            nonlocal phonetic
            text.clear()
            phonetic = phonetic or tag.endswith("rPh")

        def end(tag: str) -> None:
            nonlocal phonetic
            tag = local(tag)
            if tag == "t" and not phonetic:
                pieces.extend(text)
            elif tag == "rPh":
                phonetic = False
            elif tag == "si":
                strings.append(text_cell(unescape("".join(pieces))))
                pieces.clear()

        if self.strings_part:
            parse(self.package.read(self.strings_part), start, end, text.append)
        return strings

    @cached_property
    def date_styles(self) -> set[str]:
        part = _target(self._related, "styles")
        if not part or part not in self.package:
            return set()
        is_date = {str(number): True for number in _DATE_FORMATS}
        formats: list[str] = []
        section = ""
        for tag, attributes in self.package.elements(part):
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif tag == "numFmt" and section == "numFmts":
                code = _FORMAT_LITERALS.sub("", attributes.get("formatCode", "")).lower()
                is_date[attributes.get("numFmtId", "")] = "d" in code or "y" in code
            elif tag == "xf" and section == "cellXfs":
                formats.append(attributes.get("numFmtId", "0"))
        return {str(style) for style, number in enumerate(formats) if is_date.get(number)}

    def read(self, name: str, watch: Watch | None = None) -> Sheet:
        entry = self.sheets[name]
        if not entry.is_grid:
            return Sheet(name, [], entry.hidden)
        size, done = self.package.size(entry.part), 0
        if size > limits.MAX_CELLS * _SHORTEST_CELL:
            values = sum(block.count(b"v>") for block in self.package.blocks(entry.part)) // 2
            limits.check_count(values, limits.MAX_CELLS, "cells", f"Sheet '{name}'")
        reader = SheetReader(name, self.strings, self.date_styles, self.from_1904)
        for block in self.package.blocks(entry.part):
            if watch:
                watch(reader.builder.rows)
            if self._progress:
                self._progress(done / size, f"Reading {name}")
            reader.feed(block)
            done += len(block)
        reader.close()
        return Sheet(name, reader.builder.rows, entry.hidden, reader.merged, reader.formulas)


def read_xlsx(package: Package, data: bytes, progress: Progress | None) -> Book:
    workbook = Xlsx(package, progress)
    macro_enabled = "[Content_Types].xml" in package and (
        b"sheet.macroEnabled.main" in package.read("[Content_Types].xml")
    )
    kind: Kind = "xlsm" if macro_enabled or workbook.has_macros else "xlsx"
    return Book(kind, list(workbook.sheets), workbook.read, data)


def relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _target(related: dict[str, tuple[str, str]], wanted: str) -> str | None:
    return next((part for kind, part in related.values() if kind == wanted), None)
