"""What only a paste of deaths needs: what was assumed, unknown ages, and one sex alone."""

from collections.abc import Sequence
from dataclasses import replace

from qalygui.analysis.data.banded import bands_by_row
from qalygui.analysis.data.own_deaths import FIGURES, OTHER_SEX, ageless_rows, only_sex, with_zeros
from qalygui.analysis.data.source import Omission
from qalygui.analysis.data.table import Table
from qalygui.analysis.editing.edits import infer_unit
from qalygui.analysis.editing.paste_rows import Columns, by_age

_FEWEST_BANDS = 2
_PASTED = "Pasted cells"


def recording(table: Table, rows: Sequence[int], assumed: Sequence[Omission]) -> Table:
    """What a paste assumed stays beside the results, until another paste covers every band."""
    is_whole = bands_by_row(table).keys() <= set(rows)
    kept = (one for one in table.source.left_out if not (is_whole and one.where == _PASTED))
    return replace(
        table,
        source=table.source._replace(left_out=(*kept, *(one._replace(where=_PASTED) for one in assumed))),
    )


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
