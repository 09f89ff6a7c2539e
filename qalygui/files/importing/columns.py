"""Whole columns of a sheet at once: as labels, or as figures."""

from typing import NamedTuple

import numpy as np

from qalygui.analysis.data.codes import Codes, Mask, compact, encode, holds
from qalygui.files.importing.cells import is_figure, text_of
from qalygui.files.sheets import RawCell, Sheet
from qalygui.model import Array
from qalygui.parsing.gaps import is_gap

_SAMPLE = 400
_LONGEST_WHOLE = 15


class Coded(NamedTuple):
    codes: Codes
    cells: list[RawCell]

    def take(self, rows: Codes | Mask) -> "Coded":
        return Coded(*compact(self.codes[rows], self.cells))

    def texts(self) -> tuple[Codes, list[str]]:
        return compact(self.codes, [" ".join(text_of(cell).split()) for cell in self.cells])

    def as_list(self) -> list[RawCell]:
        return list(map(self.cells.__getitem__, self.codes.tolist()))

    def filled(self) -> Mask:
        return holds(self.codes, (cell is not None for cell in self.cells))


class Figures(NamedTuple):
    """A column's plain numbers. Any other cell is NaN in ``values``, and is kept in ``others``."""

    values: Array
    others: Coded
    """A plain number has the code 0."""

    def are_numbers(self) -> Mask:
        return holds(self.others.codes, map(is_figure, self.others.cells))

    def are_marks(self) -> Mask:
        return holds(self.others.codes, (cell is not None and is_gap(cell) for cell in self.others.cells))


def spread_over(rows: Codes, size: int) -> list[int]:
    """The first rows, and as many from all over the rest. Uneven steps avoid falling in time with the ages."""
    if len(rows) <= 2 * size:
        return rows.tolist()
    golden_steps = np.arange(size) * 0.6180339887 % 1
    later = np.sort(size + (golden_steps * (len(rows) - size)).astype(int))
    return list(dict.fromkeys([*rows[:size].tolist(), *rows[later].tolist()]))


class Columns:
    """Reads each column once."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.height, self.width = len(sheet.rows), sheet.width
        self._coded: dict[int, Coded] = {}
        self._figures: dict[int, Figures] = {}

    def coded(self, column: int) -> Coded:
        if column not in self._coded:
            found = encode([row[column] if column < len(row) else None for row in self.sheet.rows])
            self._coded[column] = Coded(*found)
        return self._coded[column]

    def figures(self, column: int) -> Figures:
        if column not in self._figures:
            self._figures[column] = self._read_figures(column)
        return self._figures[column]

    def _read_figures(self, column: int) -> Figures:
        coded = self.coded(column)
        values = np.array([_plain(cell) for cell in coded.cells], float)[coded.codes]
        rows = np.flatnonzero(np.isnan(values))
        rest = coded.take(rows)
        codes = np.zeros(self.height, np.int32)
        codes[rows] = rest.codes + 1
        return Figures(values, Coded(codes, [0.0, *rest.cells]))


def _plain(cell: RawCell) -> float:
    if isinstance(cell, float):
        return cell
    is_whole = isinstance(cell, str) and cell.isascii() and cell.isdigit() and len(cell) <= _LONGEST_WHOLE
    return float(str(cell)) if is_whole else np.nan
