"""Whether a pasted block has headings, and which columns of a grid its plain cells go into."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from qalygui.analysis.data.banded import is_banded
from qalygui.analysis.data.table import Schema
from qalygui.errors import InputError
from qalygui.parsing.bands import parse_band
from qalygui.parsing.gaps import is_gap
from qalygui.parsing.headings import age_role
from qalygui.parsing.numbers import Cell, cell_text, parse_cell, readings
from qalygui.parsing.periods import is_period
from qalygui.parsing.spans import join_ages
from qalygui.parsing.words import is_total, plain_words

Row = Sequence[Cell]
AGES = "ages"
"""The role of a column of ages or of age labels. Every other role is the key of a column."""

_OLDEST_AGE = 130
_MANY_AGES = 20
_LETTERED_SEXES = tuple("MFHVWK")
_NO_FIGURE = re.compile(r"(?i)#.*|=.*|n[./ ]?[ad]\.?|nan|null|none|missing|supp.*|true|false|\[?[a-z]\]?")


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(cell and readings(cell))


def has_ages(schema: Schema) -> bool:
    return schema.columns[0].key in ("age", "low")


def is_wording(cell: Cell) -> bool:
    """Text that is neither a mark in a figure's place, such as #N/A, nor a mistyped figure."""
    if not isinstance(cell, str) or _NO_FIGURE.fullmatch(cell):
        return False
    return bool(re.search(r"[^\W\d]{3}" if cell[0].isdigit() else r"[^\W\d]", cell))


def _is_label(cell: Cell) -> bool:
    return bool(parse_band(cell)) and not is_number(cell) and not is_gap(cell)


def _is_figure(cell: Cell) -> bool:
    return is_number(cell.strip("£$€¥₹ ") if isinstance(cell, str) else cell)


def has_ages_across(rows: Sequence[Row]) -> bool:
    """Bare numbers could be counts of deaths, unless they are headed as ages or run on from 0 year by year."""
    if len(rows) < 2 or len(rows[0]) < 3 or not all(map(parse_band, rows[0][1:])):
        return False
    first, ages = rows[0], [parse_cell(cell) for cell in rows[0][: _MANY_AGES + 1]]
    is_counted = list(map(float, range(_MANY_AGES))) in (ages[:-1], ages[1:])
    return age_role(cell_text(first[0])) == "age" or any(map(_is_label, first[1:])) or is_counted


def _has_trimmings(rows: Sequence[Row]) -> bool:
    """A total, or a footnote at the end."""
    names = [row[0] for row in rows if row and isinstance(row[0], str) and is_wording(row[0])]
    return any(map(is_total, names)) or (": " in "".join(names[-1:]) and not any(rows[-1][1:]))


def has_headings(rows: Sequence[Row], first_key: str) -> bool:
    """Whether words stand over figures; or, for a table by age, a total or a note under them."""
    rows = [row for row in split_line_cells(rows) if any(cell is not None for cell in row)]
    if len(rows) < 2:
        return False
    if has_ages_across(rows) or (first_key in ("age", "low") and _has_trimmings(rows)):
        return True
    has_figures = (any(_is_figure(cell) and not is_period(cell_text(cell)) for cell in row) for row in rows)
    top = next((number for number, has in enumerate(has_figures) if has), len(rows) - 1)
    first = cell_text(rows[0][0])
    if top and (plain_words(first) == first_key or age_role(first)):
        return True
    return any(
        any(is_wording(cell) or _is_label(cell) or cell in _LETTERED_SEXES for cell in cells[:top])
        and any(map(_is_figure, cells[top:]))
        for cells in zip_longest(*rows)
        if not _is_label(cells[0]) or sum(map(_is_label, rows[0])) > 1
    )


def titled_keys(rows: Sequence[Row], schema: Schema) -> list[str]:
    """The columns that the first row names by their own titles, as in a copy of the grid; else none."""
    known = {
        plain_words(name): column.key for column in schema.columns for name in (column.key, column.title)
    }
    keys = [known.get(plain_words(cell_text(cell)), "") for cell in rows[0]]
    is_whole = all(keys) and len(set(keys)) == max(map(len, rows)) and len(rows) > 1
    return keys if is_whole and not (has_ages(schema) and _has_trimmings(rows)) else []


def split_line_cells(rows: Sequence[Row]) -> Sequence[Row]:
    """Lines from a CSV file or a PDF have no tabs: divide them where they are no single figures."""
    lines = [row[0] for row in rows if len(row) == 1 and isinstance(row[0], str)]
    whole = sum(is_number(line) or parse_band(line) is not None for line in lines)
    if len(lines) < max(2, len(rows)) or whole * 2 >= len(lines):
        return rows
    for separator in (";", " ", ","):
        parts = [[part.strip() or None for part in line.split(separator)] for line in lines]
        lengths = [len(cells) for cells in parts]
        is_headed = separator != " " and not any(map(is_number, parts[0]))
        lines_up = len(set(lengths)) == 1 or (is_headed and lengths[0] == min(lengths))
        ends = sum(is_number(cells[-1]) for cells in parts)
        if lines_up and lengths[0] > 1 and ends * 2 >= len(parts):
            return parts
    return rows


def is_sum(cells: Sequence[Cell]) -> bool:
    """Whether the last of these figures is the sum of the others."""
    numbers = [cell for cell in cells if isinstance(cell, float)]
    return len(cells) == len(numbers) > 2 and math.isclose(sum(numbers[:-1]), numbers[-1], rel_tol=1e-9)


def age_roles(columns: Sequence[Row], schema: Schema, onwards: Sequence[str]) -> list[str]:
    """The roles of the first columns, where their contents show them to be ages."""
    if not (has_ages(schema) and columns):
        return []
    labels = [cell for cell in columns[0] if cell is not None]
    bands = join_ages(labels).bands
    ranges = [band for band, cell in zip(bands, labels, strict=True) if band and not is_number(cell)]
    roles = [AGES] if ranges and sum(map(bool, bands)) * 2 > len(labels) else []
    numbers = [[parse_cell(cell) for cell in cells] for cells in columns[len(roles) :][:2]]
    if len(numbers) < 2:
        return roles
    ages = [(a, b) for a, b in zip(*numbers, strict=True) if isinstance(a, float)]
    if len(ages) < 2 or not all(a.is_integer() for a, _ in ages):
        return roles
    rising = all(a < b for (a, _), (b, _) in pairwise(ages)) and 1 < ages[-1][0] <= _OLDEST_AGE
    if not is_banded(schema):
        return [AGES] if rising and not roles else roles
    meeting = [high in (low - 1, low) for (_, high), (low, _) in pairwise(ages)]
    if len(ages) > 2 and all(meeting):
        return [*roles, "low", "high"]
    # Rising whole numbers may be deaths, too: they are ages only where figures have no place.
    no_place = onwards[0] == "low" or len(onwards) < len(columns)
    return [AGES] if rising and no_place and not roles and not any(meeting) and len(ages) > 2 else roles


def _cannot_be_ages(cells: Row) -> bool:
    """Whether most of its numbers are fractions, or too large, however their separators are read."""
    numbers = [
        [c] if isinstance(c, float) else readings(c).values() for c in cells if c is not None and is_number(c)
    ]
    ages = [each for each in numbers if any(n.is_integer() and n <= _OLDEST_AGE for n in each)]
    return 2 * len(ages) < len(numbers)


def _free_for(columns: Sequence[Row], free: list[str], schema: Schema) -> list[str]:
    """The free columns, less those of ages from where figures would fall into one."""
    for index, (cells, key) in enumerate(zip(columns, free, strict=False)):
        if has_ages(schema) and schema.column(key).identifies and _cannot_be_ages(cells):
            return free[:index] + [key for key in free[index:] if not schema.column(key).identifies]
    return free


def assign_roles(columns: Sequence[Row], schema: Schema, onwards: Sequence[str]) -> list[str]:
    """Where each column of plain cells goes, but for blank ones at the end. ``onwards`` starts at the cursor."""
    roles = age_roles(columns, schema, onwards)
    free = [key for key in onwards if not (roles and schema.column(key).identifies)]
    wanted = list(columns[len(roles) :])
    free = _free_for(wanted, free, schema)
    while len(wanted) > len(free) and all(cell is None for cell in wanted[-1]):
        wanted.pop()
    if len(wanted) > len(free):
        raise InputError(
            f"The paste has {len(wanted)} columns to place, but there is room for {len(free)} from the selected "
            "cell. Select a cell further left, or copy fewer columns."
        )
    return roles + free[: len(wanted)]
