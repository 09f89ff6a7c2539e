"""A sheet's cells as one array, so that a million rows are sorted and counted without a loop."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qalygui.files.sheets.cells import RawCell


class Grid(NamedTuple):
    codes: NDArray[np.int32]
    """(rows, columns): each cell's place in ``values``. A blank cell has 0."""
    values: NDArray[Any]
    """``None``, and then what the cells hold. The same value may be here once for each column."""

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[RawCell]]) -> Grid:
        import pandas

        cells = pandas.DataFrame(list(rows), dtype=object).to_numpy()
        codes, values = pandas.factorize(cells.ravel())
        return cls((codes + 1).astype(np.int32).reshape(cells.shape), np.array([None, *values], object))
