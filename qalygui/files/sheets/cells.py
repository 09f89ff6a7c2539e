"""Cells and sheets, as every reader returns them."""

import datetime
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, NamedTuple

from qalygui.analysis.data.table import column_letters
from qalygui.errors import InputError

RawCell = float | str | datetime.date | None
"""Errors ("#N/A") and booleans ("TRUE") are text. A cell of nothing but spaces is None."""

Kind = Literal["xlsx", "xlsm", "xlsb", "xls", "ods", "text"]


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
    """Formula text by (row, column). Those of .xls and .xlsb files are not read."""

    def cell(self, row: int, column: int) -> RawCell:
        if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]):
            return self.rows[row][column]
        return None

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)


@dataclass
class Unread:
    """What a sheet holds and calamine does not read."""

    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    """Those that it takes for blank, by (row, column)."""
    merged: list[Merged] = field(default_factory=list)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


@cache
def column_index(letters: str) -> int:
    if not (0 < len(letters) <= 3 and letters.isascii() and letters.isalpha()):
        raise ValueError(letters)
    index = 0
    for letter in letters.upper():
        index = index * 26 + ord(letter) - 64
    return index - 1


def without_trailing_blanks(row: list[RawCell]) -> list[RawCell]:
    while row and row[-1] is None:
        row.pop()
    return row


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
