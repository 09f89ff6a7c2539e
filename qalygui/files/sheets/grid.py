"""A sheet's cells as one array, so that a million rows are sorted and counted without a loop."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qalygui.files.sheets.cells import RawCell, without_trailing_blanks

_PACKED_HEADING = re.compile(r"\w+(,\w+)+\\\w+")


class Grid(NamedTuple):
    codes: NDArray[np.int32]
    """(rows, columns): each cell's place in ``values``. A blank cell has 0."""
    values: NDArray[Any]
    """``None``, and then what the cells hold. The same value may be here once for each column."""
    numbers: NDArray[np.float64] = np.zeros(0)
    """The codes go on into these: one for each cell of a very long column of decimals."""

    def cells(self, codes: Any) -> NDArray[Any]:
        codes = np.asarray(codes)
        is_number = codes >= len(self.values)
        cells = self.values[np.where(is_number, 0, codes)]
        cells[is_number] = self.numbers[codes[is_number] - len(self.values)]
        return cells

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[RawCell]]) -> Grid:
        """Text is stripped, and the blank rows and columns at the end are left out."""
        cells = np.full((len(rows), max(map(len, rows), default=0)), None, object)
        for index, row in enumerate(rows):
            if row:
                cells[index, : len(row)] = row
        codes, values, _ = cls.of_cells(cells)
        stripped = [value.strip() if isinstance(value, str) else value for value in values]
        places, values, _ = cls.of_cells(np.array(stripped, object))
        return cls(places[codes], values).trimmed()

    @classmethod
    def of_cells(cls, cells: NDArray[Any]) -> Grid:
        """Both ``None`` and ``""`` are blank."""
        import pandas

        codes, values = pandas.factorize(np.append(np.array([""], object), cells))
        values[0] = None
        return cls(codes[1:].clip(0).astype(np.int32).reshape(cells.shape), values)

    @classmethod
    def side_by_side(cls, grids: Sequence[Grid]) -> Grid:
        codes = np.concatenate([grid.codes.T for grid in grids]).T  # so that each column is in one piece
        left = earlier = 0
        for grid in grids:
            own = codes[:, left : left + grid.codes.shape[1]]
            np.add(own, earlier, out=own, where=own > 0)
            left, earlier = left + own.shape[1], earlier + len(grid.values) - 1
        return cls(codes, np.concatenate([np.array([None]), *(grid.values[1:] for grid in grids)]))

    def trimmed(self) -> Grid:
        """Without the blank rows and columns at the end."""
        height, width = (len(np.trim_zeros(np.asarray(self.codes.any(axis)), "b")) for axis in (1, 0))
        return self._replace(codes=self.codes[:height, :width])

    def unpacked(self) -> Grid:
        r"""Eurostat packs several labels into the first column, under a heading such as ``sex,age,geo\time``."""
        if not (self.codes.size and _PACKED_HEADING.fullmatch(str(self.cells(self.codes[0])[0]))):
            return self
        labels = Grid.of_rows([str(cell or "").split(",") for cell in self.values[self.codes[:, 0]]])
        codes = np.pad(labels.codes, ((0, len(self.codes) - len(labels.codes)), (0, 0)))
        both = Grid.side_by_side([Grid(codes, labels.values), Grid(self.codes[:, 1:], self.values)])
        return both._replace(numbers=self.numbers)

    def rows(self) -> list[list[RawCell]]:
        return list(map(without_trailing_blanks, self.cells(self.codes).tolist()))
