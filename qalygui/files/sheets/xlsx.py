"""The parts of an .xlsx or .xlsm file."""

import posixpath
import re
from functools import cached_property
from urllib.parse import unquote

from qalygui.files.sheets.book import Book
from qalygui.files.sheets.cells import Kind, Unread, not_a_spreadsheet
from qalygui.files.sheets.package import Package
from qalygui.files.sheets.spreadsheet import read_spreadsheet
from qalygui.files.sheets.xlsx_formulas import survey
from qalygui.progress import Progress

_DATE_FORMATS = {14, 15, 16, 17, 22, *range(27, 32), 34, 35, 36, *range(50, 59)}
_FORMAT_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|standard', re.IGNORECASE)
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


class Xlsx:
    """A workbook's directory: where its sheets are, and what they share."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.part = _target(self.relationships(""), "officeDocument") or "xl/workbook.xml"
        elements = package.elements(self.part)
        if elements[0][0] != "workbook":
            raise not_a_spreadsheet("a document or presentation")
        self._related = self.relationships(self.part)
        self.sheets = {
            unescape(attributes.get("name", "")): self._related[attributes["id"]][1]
            for tag, attributes in elements
            if tag == "sheet" and attributes.get("id") in self._related
        }
        """Each sheet's part, by its name."""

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


def read_xlsx(package: Package, data: bytes, progress: Progress | None) -> Book:
    if "xl/workbook.bin" in package:
        return read_spreadsheet("xlsb", data, progress)
    workbook = Xlsx(package)
    macro_enabled = "[Content_Types].xml" in package and (
        b"sheet.macroEnabled.main" in package.read("[Content_Types].xml")
    )
    kind: Kind = "xlsm" if macro_enabled or workbook.has_macros else "xlsx"

    def survey_sheet(name: str, is_whole: bool) -> Unread:
        return survey(package.read(workbook.sheets.get(unescape(name), "")), is_whole)

    return read_spreadsheet(kind, data, progress, survey_sheet)


def unescape(text: str) -> str:
    """Undo the `_x000D_` notation in which workbooks hold control characters."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _target(related: dict[str, tuple[str, str]], wanted: str) -> str | None:
    return next((part for kind, part in related.values() if kind == wanted), None)
