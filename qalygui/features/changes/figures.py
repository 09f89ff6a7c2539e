"""The cells that differ between two tables of many sets of deaths, whatever the order of their rows and columns."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from qalygui.analysis.data.death_sheet import DeathSheet
from qalygui.model import Array, Codes
from qalygui.parsing.numbers import Cell


def _places(names: Iterable[str]) -> dict[str, int]:
    """A name that is repeated is numbered."""
    places, seen = {}, Counter[str]()
    for place, name in enumerate(names):
        seen[name] += 1
        places[name if seen[name] == 1 else f"{name} ({seen[name]})"] = place
    return places


def _arranged(cells: Array | Codes, blank: float, rows: list[int], columns: list[int]) -> Array:
    """A row or column of -1 is blank."""
    return np.pad(cells.astype(float), (0, 1), constant_values=blank)[np.ix_(rows, columns)]


def differing_figures(
    old: DeathSheet, new: DeathSheet, tolerance: float, most: int
) -> tuple[list[tuple[str, Cell, Cell]], int]:
    """The first few, each with its labels and band; and how many there are."""
    if old is new:
        return [], 0
    rows = [_places(map(sheet.row_name, range(len(sheet)))) for sheet in (old, new)]
    columns = [_places(sheet.headings) for sheet in (old, new)]
    row_names, column_names = list(rows[1] | rows[0]), list(columns[1] | columns[0])
    before, after = (
        ([down.get(name, -1) for name in row_names], [across.get(name, -1) for name in column_names])
        for down, across in zip(rows, columns, strict=True)
    )
    numbers = _arranged(old.numbers, np.nan, *before), _arranged(new.numbers, np.nan, *after)
    is_same = np.isclose(*numbers, rtol=tolerance, atol=0, equal_nan=True)
    is_same &= _arranged(old.words_as_in(new), 0, *before) == _arranged(new.words, 0, *after)
    places = np.argwhere(~is_same)

    def cell(sheet: DeathSheet, own: tuple[list[int], list[int]], row: int, column: int) -> Cell:
        row, column = own[0][row], own[1][column]
        return None if min(row, column) < 0 else sheet.cell(row, len(sheet.sides) + column)

    found = [
        (f"{row_names[r]}, {column_names[c]}", cell(old, before, r, c), cell(new, after, r, c))
        for r, c in places[:most].tolist()
    ]
    return found, len(places)
