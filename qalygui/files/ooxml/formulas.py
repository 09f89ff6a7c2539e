"""Finding and rewriting formulas wherever a part holds them: cells, names, rules, charts, controls, links."""

import re
from collections.abc import Callable, Iterator, Mapping
from html import escape
from typing import NamedTuple

from qalygui.analysis.data.table import column_letters
from qalygui.files.ooxml.markup import Element, plain_text, quoted
from qalygui.files.sheets.cells import column_index

ROWS, COLUMNS = 1_048_576, 16_384
GONE = "#REF!"

_CELL = r"\$?[A-Z]{1,3}\$?\d{1,7}"
_AREA = rf"(?:{_CELL}(?::{_CELL})?|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?\d{{1,7}}:\$?\d{{1,7}})(?![\w.(\[!])"
_CORNER = re.compile(r"(\$?(?=[A-Z]))?([A-Z]*)(\$?)(\d*)")
_REFERENCE = re.compile(
    rf"\"[^\"]*\"|(?<![\]\w.#])(?:(?P<sheet>'(?:[^']|'')+'|[\w.]+(?::[\w.]+)?)!(?P<area>{_AREA})?"
    rf"|(?<![!$\[])(?P<local>{_AREA}))"
)
_STRUCTURED = re.compile(
    r"\"[^\"]*\"|'(?:[^']|'')+'!|(?<![\w.\\])([\w.\\]++)(?![(!])(\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\])?"
)
_TABLE_COLUMN = re.compile(r"\[((?:'.|[^\[\]'#])(?:'.|[^\[\]'])*)\]")
_HOLDERS = r"f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula|Fmla[A-Z]\w+"
_IN_ELEMENT = re.compile(
    rf"(<(?:\w+:)?({_HOLDERS})(?:\s[^<>]*)?(?<!/)>)([^<]+|<!\[CDATA\[.*?\]\]>)(?=</)", re.DOTALL
)
_IN_ATTRIBUTE = re.compile(r' (location|textlink|fmla[A-Z]\w+|linkedCell|listFillRange)="([^"<]+)"')


class Area(NamedTuple):
    """Counted from 0."""

    rows: range
    columns: range

    @classmethod
    def read(cls, text: str) -> "Area":
        first, _, last = text.upper().partition(":")
        (_, left, _, top), (_, right, _, bottom) = _corner(first), _corner(last or first)
        rows = sorted([int(top) - 1, int(bottom) - 1]) if top and bottom else [0, ROWS - 1]
        columns = sorted([column_index(left), column_index(right)]) if left and right else [0, COLUMNS - 1]
        return cls(range(rows[0], rows[1] + 1), range(columns[0], columns[1] + 1))

    def text(self, like: str = "A1") -> str:
        """With the dollar signs of ``like``, and whole rows or columns if that has them."""
        first, _, last = like.partition(":")
        corners = []
        for pattern, at in ((first, 0), (last or first, -1)):
            before_column, column, before_row, row = _corner(pattern)
            letters = before_column + column_letters(self.columns[at]) if column else ""
            corners.append(letters + (f"{before_row}{self.rows[at] + 1}" if row else ""))
        return corners[0] if corners[0] == corners[1] and not last else ":".join(corners)


def _corner(text: str) -> tuple[str, ...]:
    found = _CORNER.fullmatch(text)
    return found.groups("") if found else ("", "", "", "")


class Reference(NamedTuple):
    sheet: str
    """In lower case; blank for the formula's own sheet. A run of sheets is ``first:last``."""
    area: str
    """Blank where a defined name follows the sheet's."""


def _reference(match: re.Match[str]) -> Reference | None:
    if match[0].startswith('"'):
        return None
    sheet = match["sheet"] or ""
    name = sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet
    return Reference(name.casefold(), match["area"] or match["local"] or "")


def references(formula: str) -> list[Reference]:
    return list(filter(None, map(_reference, _REFERENCE.finditer(formula))))


def words_in(formula: str) -> set[str]:
    """In lower case. The defined names, tables and functions that it uses are among them."""
    return set(re.findall(r"[\w.\\]+", formula.casefold()))


def on_sheet(name: str, area: str) -> str:
    return "'" + name.replace("'", "''") + f"'!{area}"


def with_sheets_renamed(formula: str, renamed: Mapping[str, str]) -> str:
    """``renamed`` has the new names by the old ones in lower case; blank for a sheet that is gone."""

    def rename(match: re.Match[str]) -> str:
        found = _reference(match)
        if not found or not any(name in renamed for name in found.sheet.split(":")):
            return match[0]
        written = match["sheet"].strip("'").replace("''", "'").split(":")
        names = [renamed.get(name.casefold(), name) for name in written]
        return on_sheet(":".join(names), found.area) if all(names) else GONE

    return _REFERENCE.sub(rename, formula)


def with_areas_moved(formula: str, sheet: str, move: Callable[[Area], Area | None]) -> str:
    """For a formula that belongs to ``sheet``, whose cells move."""

    def moved(match: re.Match[str]) -> str:
        found = _reference(match)
        if not found or not found.area or found.sheet not in ("", sheet.casefold()):
            return match[0]
        area = move(Area.read(found.area))
        return match[0].removesuffix(found.area) + area.text(found.area) if area else GONE

    return _REFERENCE.sub(moved, formula)


def with_tables_changed(formula: str, tables: Mapping[str, Mapping[str, str] | None]) -> str:
    """``tables`` has None for a table that is gone, else its columns' new names, as for renamed sheets.

    Excel calls a file damaged if a formula names a table or column that is not there.
    """

    def changed(match: re.Match[str]) -> str:
        columns = tables.get((match[1] or "").casefold(), {})
        if columns is None:
            return GONE

        def renamed(column: re.Match[str]) -> str:
            new = columns.get(re.sub("'(.)", r"\1", column[1]).casefold())
            return column[0] if new is None else "[" + re.sub(r"([\[\]#'@])", r"'\1", new or "\0") + "]"

        text = _TABLE_COLUMN.sub(renamed, match[0]) if columns else match[0]
        return GONE if "\0" in text else text

    return _STRUCTURED.sub(changed, formula) if tables else formula


class Formula(NamedTuple):
    text: str
    holder: str
    """The tag or the attribute."""
    cell: str = ""
    filled: str = ""
    """The cells that share it, whose own references are not in the file."""

    def reach(self, area: str) -> Area:
        """All that one of its references points to, from any of the cells that share it."""
        rows, columns = Area.read(area)
        if not self.filled:
            return Area(rows, columns)
        filled, corners = Area.read(self.filled), [_corner(text) for text in area.split(":")]
        if not all(corner[2] for corner in corners):
            rows = range(rows.start, rows.stop + len(filled.rows) - 1)
        if not all(corner[0] for corner in corners):
            columns = range(columns.start, columns.stop + len(filled.columns) - 1)
        return Area(rows, columns)


def formulas_in(xml: str) -> Iterator[Formula]:
    for found in _IN_ELEMENT.finditer(xml):
        opening, cell = Element(found[1]), ""
        before = Element(xml[xml.rfind("<", 0, found.start()) : found.start()].rstrip())
        if before.tag == "c":
            cell = before.get("r", "a cell")
        filled = opening.get("ref") if "shared" in found[1] else ""
        yield Formula(plain_text(found[3]), found[2], cell, filled)
    for found in _IN_ATTRIBUTE.finditer(xml):
        yield Formula(plain_text(found[2]), found[1])


def rewritten(xml: str, change: Callable[[str], str]) -> str:
    def in_element(found: re.Match[str]) -> str:
        new = change(old := plain_text(found[3]))
        return found[0] if new == old else found[1] + escape(new, quote=False)

    def in_attribute(found: re.Match[str]) -> str:
        new = change(old := plain_text(found[2]))
        return found[0] if new == old else f" {found[1]}={quoted(new)}"

    return _IN_ATTRIBUTE.sub(in_attribute, _IN_ELEMENT.sub(in_element, xml))
