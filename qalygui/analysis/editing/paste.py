"""What typed and pasted cells become. Whatever a paste leaves out, or leaves as it was, it says so."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple

from qalygui.analysis.data.banded import band_cells, is_banded
from qalygui.analysis.data.own_deaths import FIGURES
from qalygui.analysis.data.schemas import DEATHS
from qalygui.analysis.data.source import Omission
from qalygui.analysis.data.table import Table
from qalygui.analysis.editing import paste_deaths
from qalygui.analysis.editing import paste_layout as layout
from qalygui.analysis.editing.paste_layout import AGES, Row
from qalygui.analysis.editing.paste_rows import (
    Columns,
    Place,
    at_cursor,
    by_age,
    left_over,
    with_ages,
)
from qalygui.errors import InputError
from qalygui.parsing.bands import is_abridged, parse_band
from qalygui.parsing.numbers import Cell, Kind, cell_text, parse_column, readings

ROUNDED = (
    "The figures look rounded: plain text holds only the digits on display. "
    "Show more decimals before copying, or import the file."
)


class Block(NamedTuple):
    """Cells from the clipboard, in rows that may be ragged."""

    rows: Sequence[Row]
    exact: bool = False
    """Whether the numbers are a spreadsheet's own values, and not the digits that it showed."""

    def transposed(self) -> "Block":
        return self._replace(rows=list(zip_longest(*self.rows)))


class Target(NamedTuple):
    rows: Sequence[int]
    keys: Sequence[str]
    """The selected rows and columns."""
    visible: Sequence[str]
    is_one_column: bool = False
    """The table's other columns are out of sight, and so must stay as they are."""


class Pasted(NamedTuple):
    table: Table
    rows: Sequence[int]
    keys: Sequence[str]
    notes: Sequence[str] = ()
    """How the paste was read."""
    warnings: Sequence[str] = ()
    leftover: Sequence[Place] = ()
    """Old figures that remain in columns of which most was replaced."""


def read_cells(table: Table, key: str, cells: Row, whole: bool = False) -> list[Cell]:
    """Cells for a column. Unless they replace the whole of it, its figures help to decide the separators."""
    kind = table.schema.column(key).kind
    if kind is not Kind.COUNT:
        return parse_column(cells, kind)
    if whole:
        parsed = parse_column(cells, kind)
    elif table.unit in ("shares", "percent"):
        parsed = parse_column(cells)
    else:
        context = [cell for cell in table[key] if isinstance(cell, float)]
        parsed = parse_column([*cells, *context], kind)[: len(cells)]
    if table.unit != "percent":
        return parsed
    return [
        float(Decimal(repr(new)).scaleb(2)) if isinstance(new, float) and "%" in str(old) else new
        for old, new in zip(cells, parsed, strict=True)
    ]


def entered(table: Table, places: Sequence[Place], cell: Cell) -> Table:
    """Put one typed or pasted value in these cells. A label such as ``75+`` fills both ages of its band."""
    changes: dict[Place, Cell] = {}
    values = {key: read_cells(table, key, [cell])[0] for key in {key for _, key in places}}
    for row, key in places:
        value = values[key]
        if key in ("low", "high") and isinstance(value, str) and (band := parse_band(value)):
            changes[row, "low"], changes[row, "high"] = band_cells(band)
        elif value is not None or row < len(table):
            changes[row, key] = value
    return table.with_cells(changes)


def _with_one_decimal_mark(table: Table, columns: Columns) -> Columns:
    """Where any cell of the paste shows the decimal mark, it holds for all of them."""
    numeric = [key for key in columns if key != AGES and table.schema.column(key).kind is not Kind.TEXT]
    found = {cell: readings(cell) for key in numeric for cell in columns[key] if isinstance(cell, str)}
    marks = {next(iter(options)) for options in found.values() if len(options) == 1}
    if len(marks) != 1:
        return columns
    mark = marks.pop()
    decided: dict[Cell, Cell] = {
        text: options[mark] for text, options in found.items() if len(set(options.values())) > 1
    }
    return columns | {key: [decided.get(cell, cell) for cell in columns[key]] for key in numeric}


def looks_rounded(cells: Row) -> bool:
    """Whether a column has a fixed number of decimals that leaves some of its figures hardly a digit."""
    pattern = re.compile(r"(\d*)(?:[.,](\d+))?([eE][+-]?\d+)? ?(%?)")
    parts = [match.groups("") for cell in cells if (match := pattern.fullmatch(cell_text(cell)))]
    if len(parts := [part for part in parts if part[0] or part[1]]) < 3:
        return False
    if len({len(part[1]) for part in parts}) > 1 or not all(part[1] or part[3] for part in parts):
        return False
    digits = [len((whole + fraction).lstrip("0")) for whole, fraction, _, _ in parts]
    return min(digits) <= 1 or sorted(digits)[len(digits) // 2] <= 2


def _without_total(table: Table, columns: Columns, notes: list[str]) -> Columns:
    counts = [cells for key, cells in columns.items() if table.schema.column(key).kind is Kind.COUNT]
    if not (is_banded(table.schema) and len(table) and counts and all(map(layout.is_sum, counts))):
        return columns
    notes.append(f"The last row, {cell_text(counts[0][-1])}, is the total of the others and was left out.")
    return {key: cells[:-1] for key, cells in columns.items()}


def _has_ages(table: Table, columns: Columns) -> bool:
    """Whether the paste says which row is which. In a table whose rows are not ages, an age is just a figure."""
    if not layout.has_ages(table.schema):
        return False
    return AGES in columns or "age" in columns or {"low", "high"} <= columns.keys()


def _parsed(table: Table, raw: Columns, top: int, notes: list[str]) -> Columns:
    """The pasted columns as the table will hold them."""
    count = len(next(iter(raw.values()), []))
    whole = count > 1 and (count >= len(table.filled_rows()) or (_has_ages(table, raw) and count > 2))
    figures = {key: cells for key, cells in _with_one_decimal_mark(table, raw).items() if key != AGES}
    columns = {key: read_cells(table, key, cells, whole) for key, cells in figures.items()}
    if AGES in raw and not {"low", "high"} <= raw.keys():
        columns = with_ages(table, columns, raw[AGES], notes)
    if _has_ages(table, columns):
        ends_unlabelled = columns[table.schema.columns[0].key][-1:] == [None]
    else:
        ends_unlabelled = top + count == len(table) + 1
    return _without_total(table, columns, notes) if ends_unlabelled else columns


def _placed(
    table: Table, columns: Columns, target: Target, notes: list[str], warnings: list[str]
) -> tuple[Table, list[int]]:
    figures = [key for key in columns if not table.schema.column(key).identifies]
    if not (_has_ages(table, columns) and figures):
        if all(len(cells) == 1 for cells in columns.values()):  # one row fills all that are selected
            columns = {key: cells * len(target.rows) for key, cells in columns.items()}
        return at_cursor(table, columns, target.rows[0])
    is_table_of_deaths = table.schema is DEATHS and not target.is_one_column
    if is_table_of_deaths and (alone := paste_deaths.of_one_sex(table, columns, warnings)):
        return alone
    if is_abridged(sorted(int(age) for age in columns.get("age", ()) if isinstance(age, float))):
        for key in figures:
            table = table.with_column(key, [None] * len(table))
        warnings.append("The pasted ages are not single years, so the old figures between them were removed.")
    result, rows = by_age(table, columns, warnings)
    if rows[:1] != [target.rows[0]]:
        notes.append("The rows were placed by their ages.")
    return result, rows


def _under_keys(table: Table, columns: Columns, target: Target, notes: list[str]) -> Columns:
    """Figures that name no sex of the table's go to the selected column, or else to the first of figures."""
    keys = [column.key for column in table.schema.columns]
    onwards = target.visible[target.visible.index(target.keys[0]) :]
    own = next((key for key in onwards if key in FIGURES), next(key for key in keys if key in FIGURES))
    sexes = [key for key in ("male", "female") if key in columns]
    own = "value" if sexes else own
    renamed = {
        "": own,
        "_se": f"{sexes[0] if len(sexes) == 1 else own}_se",
        "value": "value" if "value" in keys else own,
    }
    columns = {renamed.get(key, key): cells for key, cells in columns.items()}
    if columns.keys() - {AGES, *keys}:
        notes.append("The figures of both sexes together have no column here, and were left out.")
    return {key: cells for key, cells in columns.items() if key in (AGES, *keys)}


def paste_read(table: Table, columns: Columns, target: Target, assumed: Sequence[Omission] = ()) -> Pasted:
    """Columns that the importer has read, and what it ``assumed`` of them."""
    notes: list[str] = []
    done = paste_columns(table, _under_keys(table, columns, target, notes), target, assumed)
    return done._replace(notes=[*notes, *done.notes])


def paste_columns(table: Table, raw: Columns, target: Target, assumed: Sequence[Omission] = ()) -> Pasted:
    """``raw`` has cells by the key of their column, and any labels of ages under ``AGES``."""
    notes: list[str] = []
    warnings: list[str] = []
    columns = _parsed(table, raw, target.rows[0], notes)
    result, placed = _placed(table, columns, target, notes, warnings)
    if table.schema is DEATHS:
        result = paste_deaths.recording(result, placed, assumed)
    keys = [column.key for column in table.schema.columns if column.key in columns]
    result = paste_deaths.without_old_ageless(result, placed, keys, notes)
    leftover, text = left_over(result, placed, keys)
    return Pasted(result, placed, keys, notes, [*warnings, text] if text else warnings, leftover)


def paste(table: Table, block: Block, target: Target) -> Pasted:
    """Plain cells, perhaps under the table's own titles. InputError where they have no clear place in it."""
    schema, rows = table.schema, block.rows
    if schema.column(target.keys[0]).kind is not Kind.TEXT:
        rows = layout.split_line_cells(rows)
    if not any(map(len, rows)):
        raise InputError("The clipboard holds no cells. Copy some first.")
    if len(rows) == len(rows[0]) == 1:
        places = [(row, key) for row in target.rows for key in target.keys]
        return Pasted(entered(table, places, rows[0][0]), target.rows, target.keys)

    keys = layout.titled_keys(rows, schema)
    columns = list(zip_longest(*rows[bool(keys) :]))
    keys = keys or layout.assign_roles(
        columns, schema, target.visible[target.visible.index(target.keys[0]) :]
    )
    raw = {key: list(cells) for key, cells in zip(keys, columns, strict=False)}
    done = paste_columns(table, raw, target)
    figures = [cells for key, cells in raw.items() if key != AGES and not schema.column(key).identifies]
    is_rounded = not block.exact and any(map(looks_rounded, figures))
    return done._replace(warnings=[ROUNDED, *done.warnings]) if is_rounded else done
