"""The values in a spreadsheet of any kind, as calamine reads them."""

import datetime
import io
import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from python_calamine import CalamineWorkbook, CellError, SheetTypeEnum, SheetVisibleEnum

from qalygui.errors import InputError
from qalygui.files import limits
from qalygui.files.sheets.book import Book
from qalygui.files.sheets.cells import (
    Kind,
    Merged,
    RawCell,
    Sheet,
    Unread,
    damaged,
    date_cell,
    without_trailing_blanks,
)
from qalygui.progress import Progress

Survey = Callable[[str, bool], Unread]
"""Looks at the sheet of this name. If the flag is false, only its ``cells`` are needed."""

_DAY = datetime.timedelta(days=1)


def read_spreadsheet(
    kind: Kind, data: bytes, progress: Progress | None, survey: Survey | None = None
) -> Book:
    with _faults_explained("The file"):
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    tabs = {tab.name: tab for tab in workbook.sheets_metadata}
    if not tabs:
        raise damaged()
    lock = threading.Lock()

    def read(name: str, is_whole: bool) -> Sheet:
        hidden = tabs[name].visible != SheetVisibleEnum.Visible
        if tabs[name].typ != SheetTypeEnum.WorkSheet:
            return Sheet(name, [], hidden)
        if progress:
            progress(0, f"Reading {name}")
        unread = survey(name, is_whole) if survey else Unread()
        with lock, _faults_explained(f"Sheet '{name}'"):
            found = workbook.get_sheet_by_name(name, load_merged_cells=not survey)
        rows = _rows(found, unread, kind)
        merged = unread.merged if survey else [Merged(*a, *b) for a, b in found.merged_cell_ranges]
        return Sheet(name, rows, hidden, merged, unread.formulas)

    return Book(kind, list(tabs), read, data)


@contextmanager
def _faults_explained(where: str) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        if "limit exceeded" in str(error):
            raise InputError(
                f"{where} has more than {limits.MAX_CELLS:,} cells, which is the limit. Blank ones count, "
                "so look for a stray cell far below or beside the table."
            ) from error
        raise damaged() from error


def _rows(found: Any, unread: Unread, kind: Kind) -> list[list[RawCell]]:
    places = [found.end or (-1, -1), *unread.cells]
    height, width = (max(numbers) + 1 for numbers in zip(*places, strict=True))
    limits.check_shape(height, width, f"Sheet '{found.name}'")
    rows = [
        [cell if type(cell) is float and math.isfinite(cell) else _cell(cell, kind) for cell in row]
        if row.count(None) < len(row)
        else []
        for row in found.to_python(skip_empty_area=False, preserve_errors=True, empty_as_none=True)
    ]
    rows += [[] for _ in range(height - len(rows))]
    for (row, column), cell in unread.cells.items():
        rows[row] += [None] * (column + 1 - len(rows[row]))
        rows[row][column] = cell
    rows = list(map(without_trailing_blanks, rows))
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _cell(value: Any, kind: Kind) -> RawCell:
    if value is None:
        return None
    if isinstance(value, str):
        return value if value.strip() else None
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else "#NUM!"
    if isinstance(value, CellError):
        return value.value
    if kind == "ods" and isinstance(value, datetime.date):  # it stores the day itself, and no number
        return datetime.date(value.year, value.month, value.day)
    return _date_or_number(value)


def _date_or_number(value: datetime.date | datetime.time | datetime.timedelta) -> RawCell:
    """Calamine goes by the cell's format, which an age or a rate may have caught from a neighbour."""
    if isinstance(value, datetime.timedelta):
        return value / _DAY
    if isinstance(value, datetime.time):
        return (datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min) / _DAY
    moment = datetime.datetime.fromisoformat(value.isoformat())
    if moment.date() == datetime.date(1900, 2, 28):  # both 59 and 60, since Excel has a 29 February 1900
        return "#NUM!"
    serial = (moment - datetime.datetime(1899, 12, 30)) / _DAY
    return date_cell(serial - 1 if serial < 60 else serial, from_1904=False)
