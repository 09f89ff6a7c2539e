"""Cells and sheets, as every reader returns them."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from qalygui.analysis.data.table import column_letters
from qalygui.errors import InputError
from qalygui.files import limits

RawCell = float | str | datetime.date | None
"""Errors ("#N/A") and booleans ("TRUE") are text. A cell of nothing but spaces is None."""

Kind = Literal["xlsx", "xlsm", "xls", "ods", "text"]


class UnstoredFormula(str):
    """The text ("=...") of a formula whose result the file does not hold."""

    __slots__ = ()


class Merged(NamedTuple):
    """A merged range, counted from 0 with both ends included. Its value is at the top left."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    """Ragged rows without trailing blanks; `rows[0][0]` is A1. Treat them as read-only."""

    name: str
    rows: list[list[RawCell]]
    hidden: bool = False
    merged: list[Merged] = field(default_factory=list)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    """Formula text by (row, column). An .xls file does not reveal its formulas."""

    def cell(self, row: int, column: int) -> RawCell:
        if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]):
            return self.rows[row][column]
        return None

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)


Watch = Callable[[list[list[RawCell]]], None]


class RowBuilder:
    """Collects a sheet's filled cells in any order, within the limits."""

    def __init__(self, name: str, cells_so_far: int = 0) -> None:
        self.rows: list[list[RawCell]] = []
        self.cells = cells_so_far
        self._where = f"Sheet '{name}'"
        self._blank: list[RawCell] = []  # shared, so that a far-off cell costs little

    def put(self, row: int, column: int, value: RawCell) -> None:
        rows = self.rows
        if row >= len(rows):
            limits.check_count(row + 1, limits.MAX_ROWS, "rows", self._where)
            self.reserve(0)
            rows.extend([self._blank] * (row + 1 - len(rows)))
        cells = rows[row]
        if cells is self._blank:
            cells = rows[row] = []
        gap = column - len(cells)
        if gap == 0:
            cells.append(value)
            self.cells += 1
        elif gap > 0:
            limits.check_count(column + 1, limits.MAX_COLUMNS, "columns", self._where)
            self.reserve(gap + 1)
            cells.extend([None] * gap)
            cells.append(value)
        else:
            cells[column] = value

    def extend(self, rows: list[list[RawCell]]) -> None:
        """Add whole rows, none with trailing blanks, after the last."""
        limits.check_count(len(self.rows) + len(rows), limits.MAX_ROWS, "rows", self._where)
        limits.check_count(max(map(len, rows)), limits.MAX_COLUMNS, "columns", self._where)
        self.reserve(sum(map(len, rows)))
        self.rows.extend(rows)

    def reserve(self, cells: int) -> None:
        self.cells += cells
        limits.check_count(self.cells, limits.MAX_CELLS, "cells", self._where)


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def without_trailing_blanks(row: list[RawCell]) -> list[RawCell]:
    while row and row[-1] is None:
        row.pop()
    return row


def text_cell(text: str) -> str | None:
    return text if text and not text.isspace() else None


def date_cell(serial: float, from_1904: bool) -> RawCell:
    """A number that is formatted as a date.

    One too small to be a modern date is an age or a rate that caught a neighbour's format.
    """
    if not 1000 <= serial < 2_900_000:
        return serial
    start = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
    return start + datetime.timedelta(days=int(serial))


def damaged() -> InputError:
    return InputError(
        "The file is damaged or cut off, perhaps by an unfinished download or copy. "
        "Get it again, or try Excel's Open and Repair."
    )


def password_protected() -> InputError:
    return InputError(
        "The file is password-protected. Open it in Excel or LibreOffice, "
        "and save a copy without the password."
    )


def not_a_spreadsheet(what: str = "") -> InputError:
    return InputError(
        f"The file is {what + ', ' if what else ''}not a spreadsheet. "
        "Choose an .xlsx, .xlsm, .xls, .ods or .csv file."
    )
