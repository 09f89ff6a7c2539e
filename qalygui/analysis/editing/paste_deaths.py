"""What only a paste of deaths needs: suppressed cells, deaths of unknown age, and the deaths of one sex."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from qalygui.analysis.data.banded import bands_by_row
from qalygui.analysis.data.death_table import ALL_AGES, DeathTable, Hidden
from qalygui.analysis.data.own_deaths import FIGURES, OTHER_SEX, ageless_rows, only_sex, with_zeros
from qalygui.analysis.data.phrases import plural
from qalygui.analysis.data.source import Omission
from qalygui.analysis.data.suppression import spread_remainder
from qalygui.analysis.data.table import Table
from qalygui.analysis.editing.edits import infer_unit
from qalygui.analysis.editing.paste_layout import Row
from qalygui.analysis.editing.paste_rows import Columns, by_age
from qalygui.parsing.gaps import ZERO_MARKS, is_gap, range_of
from qalygui.parsing.numbers import Cell, cell_text
from qalygui.parsing.sexes import sex_in, sexes_among

_FEWEST_BANDS = 2
_PASTED = "Pasted cells"


def stated_sex(titles: Row, headings: Sequence[str], columns: Sequence[Row]) -> tuple[str, int | None]:
    """The one sex that a column of labels or the headings name, if any; and that column."""
    for index, (heading, cells) in enumerate(zip(headings, columns, strict=True)):
        labels = {cell_text(cell) for cell in cells if cell is not None}
        if len(labels) == 1 and (sex := sexes_among(labels, heading).get(min(labels), "")) in OTHER_SEX:
            return sex, index
    named = {sex_in(cell_text(cell)) for cell in titles} - {""}
    return (min(named) if len(named) == 1 and named <= OTHER_SEX.keys() else ""), None


def _spread(cells: list[Cell], total: float) -> list[Cell]:
    """Each suppressed cell with its share of what the others lack of the total, if that fits."""
    marks = {i: c for i, c in enumerate(cells) if isinstance(c, str) and is_gap(c) and c not in ZERO_MARKS}
    if not marks or any(isinstance(cell, str) for i, cell in enumerate(cells) if i not in marks):
        return cells
    hidden = np.zeros((3, len(cells)))
    for index, mark in marks.items():
        hidden[:, index] = 1, *(range_of(mark) or (0, np.inf))
    table = DeathTable.of((), [None] * len(cells), [c if isinstance(c, float) else 0 for c in cells])
    totals = replace(DeathTable.of((), [None], [total]), band=np.array([ALL_AGES]))
    spread = spread_remainder(replace(table, hidden=Hidden(*hidden), totals=totals))
    if not spread.has_total.any():
        return cells
    return [float(spread.figures[index]) if index in marks else cell for index, cell in enumerate(cells)]


def with_suppressed(columns: Columns, totals: Mapping[str, Cell]) -> tuple[Columns, list[Omission]]:
    """``totals`` has the cells of the paste's total row, by their column."""
    found = {
        key: _spread(columns[key], total)
        for key, total in totals.items()
        if key in columns and isinstance(total, float)
    }
    pairs = (pair for key, cells in found.items() for pair in zip(columns[key], cells, strict=True))
    if not (shares := [new for old, new in pairs if isinstance(old, str) and isinstance(new, float)]):
        return columns, []
    text = (
        f"{sum(shares):,.10g} of the pasted deaths were spread over {plural(len(shares), 'suppressed cell')}."
    )
    return columns | found, [Omission("assumed", text, _PASTED, sum(shares))]


def recording(table: Table, rows: Sequence[int], assumed: Sequence[Omission]) -> Table:
    """What a paste assumed stays beside the results, until another paste covers every band."""
    is_whole = bands_by_row(table).keys() <= set(rows)
    kept = (one for one in table.source.left_out if not (is_whole and one.where == _PASTED))
    return replace(table, source=table.source._replace(left_out=(*kept, *assumed)))


def of_one_sex(table: Table, columns: Columns, warnings: list[str]) -> tuple[Table, list[int]] | None:
    """A table of one sex's deaths by age takes the place of all the old deaths.

    None where it is no such table: it corrects some of that sex's bands, or joins the other sex's lone column.
    """
    keys = [key for key in columns if key in FIGURES]
    if len(keys) != 1 or (sex := keys[0]) not in OTHER_SEX or only_sex(table) == OTHER_SEX[sex]:
        return None
    new, rows = by_age(table.with_rows([]), columns, warnings)
    bands, old_bands = (set(bands_by_row(one).values()) for one in (new, table))
    if len(bands) < _FEWEST_BANDS or (table.has(sex) and bands < old_bands):
        return None
    if any(any(table[key]) for key in FIGURES if key != sex):
        warnings.append(f"These are the deaths of {sex}s only, so the old deaths of both sexes were removed.")
    new = with_zeros(new)
    return replace(new, unit=infer_unit(new)), rows


def without_old_ageless(table: Table, rows: Sequence[int], keys: Sequence[str], notes: list[str]) -> Table:
    """When every band has new figures, the old deaths of unknown age are no part of them."""
    stale = [row for row in ageless_rows(table) if row not in rows]
    places = [(row, key) for row in stale for key in keys if key in FIGURES and table[key][row]]
    if not places or not bands_by_row(table).keys() <= set(rows):
        return table
    notes.append("The old deaths of unknown age were removed with the figures that they belonged to.")
    return table.with_cells(dict.fromkeys(places))
