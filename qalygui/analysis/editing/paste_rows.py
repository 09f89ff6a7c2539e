"""Which rows of a table pasted figures go into: those of their ages, or those from the cursor on."""

from collections import Counter
from collections.abc import Sequence

from qalygui.analysis.data.banded import band_cells, bands_by_row, is_banded
from qalygui.analysis.data.own_deaths import ageless_rows
from qalygui.analysis.data.table import Table
from qalygui.analysis.editing.paste_layout import Row, has_ages
from qalygui.errors import InputError
from qalygui.model import MAX_AGE
from qalygui.parsing.bands import Band, how_read, is_abridged, parse_bands, resolve_edges
from qalygui.parsing.numbers import Cell, Kind, cell_text, parse_column
from qalygui.parsing.spans import join_ages
from qalygui.parsing.words import is_unknown

Place = tuple[int, str]
Columns = dict[str, list[Cell]]
Ages = tuple[float, float]
"""The first and last age of a row."""
_AFTER_ALL_AGES: Ages = (float("inf"), 0.0)
_NO_AGE: Ages = (float("inf"), float("inf"))
_MOST_QUOTED = 4
_LONGEST_QUOTE = 40


def quoted(cells: Sequence[Cell]) -> str:
    names = ", ".join(f"“{cell_text(cell)[:_LONGEST_QUOTE]}”" for cell in cells[:_MOST_QUOTED])
    return f"{names} and {len(cells) - _MOST_QUOTED} more" if len(cells) > _MOST_QUOTED else names


def _single_ages(labels: Row) -> Columns:
    bands = parse_bands(labels)
    groups = [band for band in bands if band and band.high not in (band.low, None)]
    if groups and not is_abridged(sorted(band.low for band in bands if band)):
        raise InputError(
            f"{groups[0].label()} is a group of ages, but each row here is one year. Import the file instead."
        )
    ages = zip(bands, parse_column(labels), strict=True)
    return {"age": [float(band.low) if band else cell for band, cell in ages]}


def _band_edges(labels: Row, notes: list[str]) -> Columns:
    bands = parse_bands(labels)
    notes += how_read(labels, bands)
    known = [band for band in bands if band]
    lows = sorted({band.low for band in known})
    are_single = all(band.high in (band.low, None) for band in known)
    if len(lows) > 1 and are_single and lows[-1] - lows[0] >= 2 * len(lows):
        ends = dict(zip(lows, [*(low - 1 for low in lows[1:]), None], strict=True))
        resolved = [Band(band.low, ends[band.low]) for band in known]
        notes.append("Each age was read as the start of a band.")
    else:
        resolved, shared = resolve_edges(known, from_labels=True)
        if shared:
            notes.append("Bands that share an edge were read as ending a year earlier.")
    cells = map(band_cells, resolved)
    pairs = [next(cells) if band else (label, None) for band, label in zip(bands, labels, strict=True)]
    return {"low": [low for low, _ in pairs], "high": [high for _, high in pairs]}


def _added(cells: Row) -> Cell:
    """The sum; or a cell that is no number, for the checks to name."""
    numbers = [cell for cell in cells if isinstance(cell, float)]
    return sum(numbers) if len(numbers) == len(cells) else next(c for c in cells if not isinstance(c, float))


def _in_whole_years(labels: Row, counts: Columns, notes: list[str]) -> tuple[Row, Columns]:
    """Add up the rows for days, weeks and months of age."""
    joined = join_ages(labels)
    rows_of: dict[Band | int, list[int]] = {}
    for row, band in enumerate(joined.bands):
        if row not in joined.inside:
            rows_of.setdefault(band if band and row in joined.parts else row, []).append(row)
    if joined.parts:
        notes.append("Ages in days, weeks or months were added up to whole years.")
    if joined.inside:
        notes.append(f"Left out, as part of another row: {quoted([labels[row] for row in joined.inside])}.")
    whole = [key.label() if isinstance(key, Band) else labels[key] for key in rows_of]
    return whole, {
        key: [_added([cells[row] for row in rows]) for rows in rows_of.values()]
        for key, cells in counts.items()
    }


def with_ages(table: Table, columns: Columns, labels: Row, notes: list[str]) -> Columns:
    """The pasted columns, with those that say which ages each row is for."""
    are_counts = all(table.schema.column(key).kind is Kind.COUNT for key in columns)
    if is_banded(table.schema) and are_counts:
        labels, columns = _in_whole_years(labels, columns, notes)
    if not is_banded(table.schema):
        return columns | _single_ages(labels)
    return columns | _band_edges(labels, notes)


def _ages_by_row(table: Table) -> dict[int, Ages]:
    if is_banded(table.schema):
        bands = bands_by_row(table)
        ages = {row: (band.low, MAX_AGE if band.high is None else band.high) for row, band in bands.items()}
        return {**ages, **dict.fromkeys(ageless_rows(table), _NO_AGE)}
    return {row: (age, age) for row, age in enumerate(table["age"]) if isinstance(age, float)}


def by_age(table: Table, columns: Columns, warnings: list[str]) -> tuple[Table, list[int]]:
    """Put each pasted row with its own age or band. New bands take the place of those they overlap."""
    new = Table.of(table.schema).with_cells(
        {(row, key): cell for key, cells in columns.items() for row, cell in enumerate(cells)}
    )
    new = new.with_rows([new.rows()[row] for row in new.filled_rows()])
    new_ages = _ages_by_row(new)
    if twice := [ages for ages, count in Counter(new_ages.values()).items() if count > 1]:
        which = "An unknown age" if twice[0] == _NO_AGE else f"Age {twice[0][0]:g}"
        raise InputError(f"{which} comes more than once in the paste. Copy one year, area and sex at a time.")
    row_of = {ages: row for row, ages in _ages_by_row(table).items()}
    figures = [key for key in columns if not table.schema.column(key).identifies]
    if all(new_ages.get(row) in row_of for row in range(len(new))):
        rows = [row_of[new_ages[row]] for row in range(len(new))]
        return table.with_cells({(r, key): new[key][i] for i, r in enumerate(rows) for key in figures}), rows
    result, rows = _with_new_rows(table, new, list(columns))
    if is_banded(table.schema):
        result = _without_part_filled(table, result, figures, rows, warnings)
    return result, rows


def _with_new_rows(table: Table, new: Table, pasted: Sequence[str]) -> tuple[Table, list[int]]:
    old_ages, new_ages, old_rows = _ages_by_row(table), _ages_by_row(new), table.rows()
    row_of = {ages: row for row, ages in old_ages.items()}
    keys = [column.key for column in table.schema.columns]
    overlapped = {
        row
        for row, (first, last) in old_ages.items()
        if any(first <= high and low <= last for low, high in new_ages.values())
    }
    kept = [row for row in table.filled_rows() if row not in overlapped]
    placed = [(old_ages.get(row, _AFTER_ALL_AGES), False, old_rows[row]) for row in kept]
    for row, cells in enumerate(new.rows()):
        ages = new_ages.get(row, _AFTER_ALL_AGES)
        before = old_rows[row_of[ages]] if ages in row_of else cells
        merged = tuple(
            cell if key in pasted else old for key, cell, old in zip(keys, cells, before, strict=True)
        )
        placed.append((ages, True, merged))
    placed.sort(key=lambda entry: entry[0])
    rows = [row for row, (_, is_new, _) in enumerate(placed) if is_new]
    return table.with_rows([cells for *_, cells in placed]), rows


def _without_part_filled(
    old: Table, table: Table, pasted: Sequence[str], rows: Sequence[int], warnings: list[str]
) -> Table:
    """New bands leave holes in the columns that the paste lacks. Clear those that the table can do without."""
    others = [c for c in table.schema.columns if c.key not in pasted and not c.identifies and old.has(c.key)]
    if any(c.key == "value" and c.kind is not Kind.COUNT for c in others) and {"male", "female"} <= {*pasted}:
        kept = [(row, sex) for row in range(len(table)) if row not in rows for sex in ("male", "female")]
        table = table.with_cells({at: table["value"][at[0]] for at in kept if table[at[1]][at[0]] is None})
    complete = {key for key in pasted if None not in table[key]}
    if "value" in complete or {"male", "female"} <= complete:
        holed = [column for column in others if None in table[column.key]]
        for column in holed:
            table = table.with_column(column.key, [None] * len(table))
        if holed:
            titles = quoted([column.title for column in holed])
            warnings.append(f"The bands changed, so the old figures of {titles} were removed.")
        return table
    both = next((column for column in others if column.key == "value"), None)
    if both and both.kind is Kind.COUNT and {"male", "female"} <= set(pasted):
        sums = {(row, "value"): _added([table["male"][row], table["female"][row]]) for row in rows}
        table = table.with_cells(sums)
        others.remove(both)
        warnings.append(f"The bands changed, so “{both.title}” in them is now the sum of the pasted sexes.")
    if titles := quoted([c.title for c in others if any(table[c.key][row] is None for row in rows)]):
        warnings.append(f"The bands changed, so the new ones have no figures for {titles}.")
    return table


def at_cursor(table: Table, columns: Columns, top: int) -> tuple[Table, list[int]]:
    changes = {
        (row, key): cell
        for key, cells in columns.items()
        for row, cell in enumerate(cells, top)
        if cell is not None or row < len(table)
    }
    result = table.with_cells(changes)
    if table.schema.columns[0].key == "age" and table["age"] == tuple(range(len(table))):
        added = range(len(table), len(result))
        result = result.with_cells({(r, "age"): float(r) for r in added if (r, "age") not in changes})
    return result, sorted({row for row, _ in changes})


def left_over(table: Table, rows: Sequence[int], keys: Sequence[str]) -> tuple[list[Place], str]:
    """Old figures in columns of which most was replaced, and a warning of them."""
    figures = [key for key in keys if not table.schema.column(key).identifies]
    rest = [row for row in range(len(table)) if row not in rows]
    places = [(row, key) for row in rest for key in figures if table[key][row] is not None]
    kept = sorted({row for row, _ in places})
    if not kept or len(rows) < max(3, len(kept)) or not has_ages(table.schema):
        return [], ""
    ages = [cell_text(table.cells[0][row]) for row in kept]
    unbroken = len(kept) > 2 and kept[-1] - kept[0] == len(kept) - 1
    if is_banded(table.schema):
        highs = [table["high"][row] for row in kept]
        ends = ("+" if high is None else f"–{cell_text(high)}" for high in highs)
        ages = [age if is_unknown(age) else age + end for age, end in zip(ages, ends, strict=True)]
    which = f"{ages[0]} to {ages[-1]}" if unbroken else ", ".join(ages[:6]) + (", …" if ages[6:] else "")
    subject = f"row for age {which} keeps its" if len(kept) == 1 else f"rows for ages {which} keep their"
    return places, f"The paste did not cover the whole table: the {subject} old figures."
