"""Keeping the user's formats of cells, rows and columns on one of our sheets."""

import re
from collections.abc import Collection
from functools import cache

from qalygui.files.ooxml.formulas import COLUMNS
from qalygui.files.ooxml.markup import Element, encoded, is_true
from qalygui.files.ooxml.styles import Styles
from qalygui.files.sheets.cells import column_index
from qalygui.files.sheets.package import BLOCK, Attributes, Parser, local
from qalygui.files.workbook.layout import GENERAL, TEXT, SheetPlan
from qalygui.files.workbook.moves import Move
from qalygui.files.workbook.sheet_xml import SheetXml, is_our_look, needs_quote, set_columns, width_of

_ROW_KEYS = ("ht", "customHeight", "hidden", "outlineLevel", "collapsed", "s", "customFormat")
_ROW_MARKS = ("customHeight", "hidden", "outlineLevel", "customFormat")
_MARKED_ROW = re.compile(
    rf"row (?!r=\"1\" ht=\"20\" customHeight=\"1\">)[^>]*(?:{'|'.join(_ROW_MARKS)})=.[1-9t]"
)
_ROWS_BELOW = 1_000  # that are looked at under the table; formatting can run to row 1,048,576


class OwnFormats:
    """The formats on a sheet that are neither the default nor ours, by their old places."""

    def __init__(self, xml: str, move: Move, styles: Styles) -> None:
        self.cells: dict[tuple[int, int], int] = {}
        self.rows: dict[int, Attributes] = {}
        self._move, self._styles = move, styles
        formats = list({GENERAL, TEXT, *(move.plan.formats if move.plan else ())})
        self._ours = {"0"} | {str(at) for at, look in enumerate(styles.looks) if is_our_look(look, formats)}
        self._row = self._column = -1
        if re.search(rf" s=[\"'](?!(?:{'|'.join(self._ours)})[\"'])", xml) or _MARKED_ROW.search(xml):
            parser = Parser(self._start)
            for start in range(0, len(xml), BLOCK):
                if self._row < len(move.old.rows) + _ROWS_BELOW:
                    parser.feed(encoded(xml[start : start + BLOCK]))

    def _start(self, tag: str, attributes: Attributes) -> None:
        if local(tag) == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if any(attributes.get(key, "0") not in ("0", "false") for key in _ROW_MARKS):
                self.rows[self._row] = {key: attributes[key] for key in _ROW_KEYS if key in attributes}
        elif local(tag) == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = column_index(letters) if letters else self._column + 1
            number = attributes.get("s") or "0"
            if number not in self._ours and int(number) < len(self._styles.looks):
                self.cells[self._row, self._column] = int(number)

    def lost_fills(self) -> list[tuple[int, int]]:
        has_fill, move = cache(self._styles.has_fill), self._move
        return [
            (row, column)
            for (row, column), number in self.cells.items()
            if has_fill(number) and not (row in move.rows.to and column in move.columns.to)
        ]

    def put_on(self, sheet: SheetXml, plan: SheetPlan, date_formats: Collection[str]) -> None:
        """A number format is replaced where it would show a figure as a date, or a share as a count."""
        move, variant = self._move, cache(self._styles.variant)
        for (old_row, old_column), number in self.cells.items():
            row, column = move.rows.to.get(old_row), move.columns.to.get(old_column)
            if row is not None and column is not None:
                misleads = str(number) in date_formats or old_column in move.new_unit
                form = variant(
                    number, plan.formats[column] if misleads else None, needs_quote(plan.rows[row][column])
                )
                sheet.cell_formats.setdefault(row, {})[column] = form
        for old_row, attributes in self.rows.items():
            if old_row in move.rows.to:
                sheet.row_attributes[move.rows.to[old_row]] = attributes


def keep_columns(root: Element, move: Move, plan: SheetPlan) -> None:
    """Widths, outlines and hiding. A column of long text is never made narrower than we would have it."""
    old: dict[int, Attributes] = {}
    for column in (column for holder in root.children if holder.tag == "cols" for column in holder.children):
        attributes = {key: value for key, value in column.attributes.items() if key not in ("min", "max")}
        span = range(int(column.get("min", "1")) - 1, min(int(column.get("max", "0")), COLUMNS))
        old.update(dict.fromkeys(span, attributes))
    new = {index: width_of(width) for index, width in enumerate(plan.widths)}
    axis = move.columns
    for index, attributes in old.items():
        if index >= axis.old_end:
            new[index + axis.new_end - axis.old_end] = attributes
        elif (place := axis.to.get(index)) is not None:
            is_set = is_true(attributes.get("customWidth", "")) and index not in move.new_unit
            is_narrow = place in plan.wrapped and float(attributes.get("width", 0)) < plan.widths[place]
            new[place] = attributes if is_set and not is_narrow else {**attributes, **new[place]}
    set_columns(root, [(1, new.get(index, {})) for index in range(min(max(new) + 1, COLUMNS))])
