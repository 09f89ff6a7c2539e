"""A paste among all the countries: each column goes to the country that heads it, and a new name adds one."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, cast

from qalygui.analysis.data.banded import SEX_COLUMNS, is_banded
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.table import Schema, Table
from qalygui.analysis.editing import edits
from qalygui.analysis.editing import paste_layout as layout
from qalygui.analysis.editing.paste import ROUNDED, Block, Target, looks_rounded, paste_columns, read_cells
from qalygui.analysis.editing.paste_effects import side_effects
from qalygui.analysis.editing.paste_layout import AGES, Row
from qalygui.analysis.editing.paste_rows import quoted
from qalygui.analysis.editing.side_by_side import (
    Ages,
    age_columns,
    listed,
    rows_of,
    with_figures,
    with_tables,
)
from qalygui.errors import InputError
from qalygui.parsing.bands import parse_band
from qalygui.parsing.headings import age_role
from qalygui.parsing.measures import measure_in
from qalygui.parsing.numbers import Cell, Kind, cell_text
from qalygui.parsing.sexes import sex_in
from qalygui.parsing.words import is_total, name_key

_WARNINGS_SHOWN = 3
NEEDS_HEADING = "To add a country, paste its column with its name in the first cell."


class Cursor(NamedTuple):
    schema: Schema
    key: str
    """The column of each country's table that is shown."""
    ages: Sequence[Ages]
    row: int
    country: int
    """Its place among the countries: negative in the columns of ages, and past the last in the spare column."""


class PastedCountries(NamedTuple):
    analysis: Analysis
    countries: list[str]
    ages: Sequence[Ages]
    """The rows that were filled; none where the paste brought its own ages."""
    notes: list[str]
    warnings: list[str]


def _is_heading(row: Row, analysis: Analysis) -> bool:
    if any(isinstance(cell, str) and cell in analysis.by_name for cell in row):
        return True
    return any(map(layout.is_wording, row)) and not (layout.is_number(row[0]) or parse_band(row[0]))


def _split(block: Block, analysis: Analysis) -> tuple[list[Row], list[Row]]:
    """The rows of headings, and the columns below them. Only the first row may have numbers among headings."""
    rows = layout.split_line_cells(block.rows)
    rows = Block(rows).transposed().rows if layout.has_ages_across(rows) else rows
    width = max(map(len, rows), default=0)
    padded = [(*row, *[None] * (width - len(row))) for row in rows]
    count = 0
    while count < len(padded) and _is_heading(padded[count], analysis):
        if count and any(map(layout.is_number, padded[count])):
            break
        count += 1
    if count == len(padded):
        raise InputError("The paste holds no figures. Copy the cells below the headings too.")
    if count and 1 < max(map(len, rows[:count])) < width:
        raise InputError(
            "A row of the paste has more cells than the headings. Remove any commas within its numbers."
        )
    return list(padded[:count]), list(zip(*padded[count:], strict=True))


def _age_roles(headings: Sequence[Row], columns: Sequence[Row], at: Cursor) -> dict[int, str]:
    """The columns that hold ages: by their cells, or by a heading that says so."""
    keys = [column.key for column in at.schema.columns[: age_columns(at.schema)]]
    onwards = [*(keys[at.country :] if at.country < 0 else []), *[at.key] * len(columns)]
    found = dict(enumerate(layout.age_roles(columns, at.schema, onwards)))
    for row in headings:
        roles = {i: age_role(cell_text(cell)) for i, cell in enumerate(row[:3])}
        found |= {i: AGES if role == "age" else role for i, role in roles.items() if role in ("age", *keys)}
    return found


def _figures_named(text: str, schema: Schema) -> str:
    """The key of the column that a heading such as "Females" names, if any."""
    key = SEX_COLUMNS.get(sex_in(text), "") or ("value" if is_total(text) else "")
    return next((one.key for one in schema.columns if one.key == key or one.title == text), "")


def _name_in(texts: Sequence[str], known: dict[str, str], at: Cursor) -> str:
    """The country that a column's headings name, if any. Words such as "Male" and "qx" name none."""
    names = []
    for text in filter(None, texts):
        if name_key(text) in known:
            names.append(text)
            continue
        role = _figures_named(text, at.schema)
        is_lone_word = len(text.split()) == 1 or text in (column.title for column in at.schema.columns)
        if role and role != at.key and is_lone_word:
            shown = at.schema.column(at.key).title
            raise InputError(
                f"A column is headed “{text}”, but the figures on show are “{shown}”. Show those first."
            )
        is_term = bool(role or measure_in(text))
        if not is_term or (at.country >= len(known) and not is_lone_word):
            names.append(text)
    return names[-1] if names else ""


def _countries(
    analysis: Analysis, names: dict[int, str], known: dict[str, str], at: Cursor
) -> dict[int, str]:
    """Whose each column is: by its heading, or else by its place from the cursor on."""
    if not any(names.values()):
        room = analysis.names[at.country :] if at.country >= 0 else analysis.names
        if len(names) > len(room):
            lacking = (
                f"The paste has {len(names)} columns, but there is room for {len(room)}. " if room else ""
            )
            raise InputError(lacking + NEEDS_HEADING)
        return dict(zip(names, room, strict=False))
    if unnamed := [index for index, name in names.items() if not name]:
        raise InputError(f"Column {unnamed[0] + 1} of the paste has no country's name above it. Give it one.")
    if bands := [name for name in names.values() if name_key(name) not in known and parse_band(name)]:
        raise InputError(
            f"“{bands[0]}” is an age, not a country. If the ages run across, paste transposed (Ctrl+T)."
        )
    alone = replace(analysis, populations=())  # the names that are taken have been looked for already
    found = {i: known.get(name_key(name)) or edits.valid_name(alone, name) for i, name in names.items()}
    counts = Counter(map(name_key, found.values()))
    if twice := [name for name in found.values() if counts[name_key(name)] > 1]:
        raise InputError(f"Two columns are headed “{twice[0]}”. Copy only one of them.")
    return found


def _by_place(table: Table, cells: Row, ages: Sequence[Ages], at: Cursor, country: str) -> Table:
    figures = read_cells(table, at.key, cells, whole=len(cells) >= len(table) > 1)
    return with_figures(table, at.key, dict(zip(ages, figures, strict=True)), country)


def _check_total(figures: Sequence[Cell]) -> None:
    """The first is the total. Cells that are no numbers are left to the checks."""
    stated, *parts = figures
    summed = sum(part for part in parts if isinstance(part, float))
    if all(isinstance(one, float) for one in figures) and not math.isclose(
        cast(float, stated), summed, rel_tol=0.02
    ):
        raise InputError(
            f"A column's total is {stated:,.10g}, but its rows add up to {summed:,.10g}. "
            "Copy all its rows, or leave the total out."
        )


def _by_age(table: Table, ages: dict[str, Row], cells: Row, at: Cursor) -> tuple[Table, list[str], list[str]]:
    """As a paste into the country's own table. A blank stands for a band that it does not have."""
    rows = [row for row, cell in enumerate(cells) if cell is not None]
    totals = [row for row in rows if any(is_total(cell_text(own[row])) for own in ages.values())]
    columns = {
        key: [own[row] for row in rows if row not in totals] for key, own in {**ages, at.key: cells}.items()
    }
    if totals and at.schema.column(at.key).kind is Kind.COUNT:
        _check_total(read_cells(table, at.key, [cells[totals[0]], *columns[at.key]], whole=True))
    done = paste_columns(table, columns, Target([0], [at.key], [at.key], is_one_column=True))
    return (
        done.table,
        ["The total was left out."] * bool(totals)
        + [note for note in done.notes if note.startswith(("Left", "The last", "The old"))],
        [*done.warnings],
    )


def _own_rows_for(table: Table, count: int, is_headed: bool, at: Cursor) -> Sequence[Ages]:
    """The country's own bands, for a column that fills them all or starts in one of them; otherwise none."""
    own = rows_of(table)
    is_whole = count == len(own)
    rows = [ages for ages in at.ages[0 if is_headed and is_whole else at.row :] if ages in own][:count]
    return rows if len(rows) == count and (is_whole or rows[0] == at.ages[at.row]) else []


def _rows_for(table: Table, cells: Row, is_headed: bool, at: Cursor) -> Sequence[Ages]:
    """A column with no gaps passes over other countries' bands. One with gaps is laid out as the grid is."""
    count = len(cells)
    if is_banded(at.schema) and None not in cells and (own := _own_rows_for(table, count, is_headed, at)):
        return own
    top = 0 if is_headed and count == len(at.ages) else at.row
    if top + count > len(at.ages):
        raise InputError(
            f"The paste has {count} rows, but there are {max(0, len(at.ages) - top)} from the selected cell. "
            "Select a cell further up, or copy the ages too."
        )
    return at.ages[top : top + count]


def paste_countries(analysis: Analysis, block: Block, at: Cursor) -> PastedCountries:
    """Raises InputError, and changes nothing, where any column has no clear place."""
    headings, columns = _split(block, analysis)
    age_roles = _age_roles(headings, columns, at)
    figures = [i for i in range(len(columns)) if i not in age_roles]
    if headings or age_roles:
        figures = [i for i in figures if any(cell is not None for cell in columns[i])]
    if not figures or (at.country < 0 and not headings and not age_roles):
        raise InputError("Paste ages together with their figures, or select a cell under a country.")
    known = {name_key(name): name for name in analysis.names}
    names = {i: _name_in([cell_text(row[i]) for row in headings], known, at) for i in figures}
    countries = _countries(analysis, names, known, at)
    added = [name for name in countries.values() if name not in analysis.by_name]
    analysis = edits.add_countries(analysis, [edits.blank_population(n, analysis.current) for n in added])

    ages = {role: columns[i] for i, role in age_roles.items()}
    filled: dict[Ages, None] = {}
    tables, notes, warnings = {}, [], []
    for index, name in countries.items():
        old = analysis.by_name[name].table(at.schema.key)
        if ages:
            tables[name], own_notes, own_warnings = _by_age(old, ages, columns[index], at)
            notes += own_notes
            warnings += [f"{name}: {text}" for text in own_warnings]
        else:
            rows = _rows_for(old, columns[index], bool(headings), at)
            filled |= dict.fromkeys(rows)
            tables[name] = _by_place(old, columns[index], rows, at, name)
    if warnings[_WARNINGS_SHOWN:]:
        warnings[_WARNINGS_SHOWN:] = [f"There are {len(warnings) - _WARNINGS_SHOWN:,} more such warnings."]
    if not block.exact and any(looks_rounded(columns[i]) for i in figures):
        warnings.append(ROUNDED)
    warnings += side_effects(
        analysis, {n: (analysis.by_name[n].table(at.schema.key), tables[n]) for n in tables}
    )
    if headings and not any(names.values()):
        notes.append(f"Read as headings: {quoted([cell for row in headings for cell in row if cell])}.")
    if added:
        notes.append(f"Added {listed(added)}.")
    analysis = with_tables(analysis, tables, edits.paste_table)
    return PastedCountries(analysis, list(tables), list(filled), list(dict.fromkeys(notes)), warnings)
