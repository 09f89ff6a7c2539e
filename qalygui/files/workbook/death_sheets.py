"""A ``DeathSheet`` as the rows of one or more sheets, and back.

The columns left of "Sex" are labels, and those right of it are figures. So a column can be added, renamed or
removed in a spreadsheet, and every cell under the headings is kept.
"""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import zip_longest
from typing import NamedTuple, cast, get_args

import numpy as np

from qalygui.analysis.data.death_sheet import FIGURE, SEX, DeathSheet, Page, tidy
from qalygui.analysis.data.death_table import Label, Role
from qalygui.files.sheets import RawCell, Sheet
from qalygui.files.workbook.blocks import heading_text
from qalygui.files.workbook.derive import Rows
from qalygui.files.workbook.names import word_key
from qalygui.model import Array, Codes
from qalygui.parsing.bands import parse_bands
from qalygui.parsing.headings import heading_role
from qalygui.parsing.numbers import Cell, is_ambiguous, parse_cell

ROWS_PER_SHEET = 1_048_575
"""Excel's limit, less the headings."""
ROLES: tuple[Role, ...] = get_args(Role)
_HEADER_WITHIN = 50
_WHOLE = re.compile(r"0|[1-9][0-9]{0,8}")


def _level_cell(level: str) -> Cell:
    """A year is a number, so that a spreadsheet sorts it and does not flag it."""
    return float(level) if _WHOLE.fullmatch(level) else level or None


def death_rows(sheet: DeathSheet) -> list[Rows]:
    """For each sheet that it takes, the headings and the rows."""
    sides = [np.array([*map(_level_cell, side.levels)], object)[side.codes] for side in sheet.sides]
    texts = np.array([text or None for text in sheet.texts], object)[sheet.words]
    figures = np.where(np.isnan(sheet.numbers), texts, sheet.numbers.astype(object))
    rows: Rows = np.column_stack([*sides, figures]).tolist()
    headings: list[Cell] = [title or None for title in sheet.titles]
    starts = range(0, max(len(rows), 1), ROWS_PER_SHEET)
    return [[headings, *rows[start : start + ROWS_PER_SHEET]] for start in starts]


class Headed(NamedTuple):
    """A sheet of deaths, and where its table is."""

    sheet: Sheet
    header: int
    left: int
    titles: list[str]

    @property
    def rows(self) -> range:
        return range(self.header + 1, len(self.sheet.rows))


def find_headings(sheet: Sheet) -> Headed | None:
    for header, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
        if word_key(SEX) in map(word_key, row):
            left = next(column for column, cell in enumerate(row) if cell is not None)
            return Headed(sheet, header, left, _titles(row[left:]))
    return None


def _titles(cells: Sequence[RawCell]) -> list[str]:
    """A band that a spreadsheet took for a date is a band again."""
    return [
        band.label() if band and isinstance(cell, datetime.date) else tidy(heading_text(cell))
        for cell, band in zip(cells, parse_bands(cells), strict=True)
    ]


def _label(heading: str, cells: Sequence[RawCell], role: str = "", totals: Sequence[str] = ()) -> Label:
    role = next((known for known in (role, heading_role(heading)) if known in ROLES), "label")
    texts = {cell: tidy(heading_text(cell)) for cell in dict.fromkeys(cells)}
    label = Label.of(heading, cast("Role", role), (texts[cell] for cell in cells))
    return replace(label, totals=frozenset(totals))


def _figures(columns: Sequence[Sequence[RawCell]], length: int) -> tuple[Array, Codes, tuple[str, ...]]:
    numbers = np.full((length, len(columns)), np.nan)
    words, texts = np.zeros(numbers.shape, np.int32), {"": 0}

    @cache
    def number_and_word(cell: Cell) -> tuple[float, int]:
        read = cell if is_ambiguous(cell) else parse_cell(cell)
        return (read, 0) if type(read) is float else (np.nan, texts.setdefault(tidy(read), len(texts)))

    for at, cells in enumerate(columns):
        numbers[:, at] = [cell if type(cell) is float else np.nan for cell in cells]
        for row in np.flatnonzero(np.isnan(numbers[:, at])).tolist():
            numbers[row, at], words[row, at] = number_and_word(cells[row])
    return numbers, words, tuple(texts)


def _unmerged(page: Headed) -> list[list[RawCell]]:
    """Each row of a merged label has its text."""
    rows, sex = page.sheet.rows, page.left + _sex_column(page.titles)
    areas = [area for area in page.sheet.merged if area.top > page.header and area.left <= sex]
    rows = list(rows) if areas else rows
    for area in areas:
        for row in range(area.top + 1, min(area.bottom + 1, len(rows))):
            rows[row] = [*rows[row], *[None] * (area.left + 1 - len(rows[row]))]
            rows[row][area.left] = page.sheet.cell(area.top, area.left)
    return rows[page.header + 1 :]


def _sex_column(titles: Sequence[str]) -> int:
    return max(at for at, title in enumerate(titles) if word_key(title) == word_key(SEX))


def read_deaths(
    pages: Sequence[Headed], roles: Mapping[str, str], totals: Mapping[str, Sequence[str]]
) -> DeathSheet:
    """The pages have the same titles. ``roles`` and ``totals`` are by a label's heading, in lower case."""
    rows: list[list[RawCell]] = []
    places = []
    for page in pages:
        places.append(Page(page.sheet.name, len(rows), page.header + 1, page.left))
        rows += [row[page.left :] for row in _unmerged(page)] if page.left else _unmerged(page)
    rows = rows or [[]]
    titles = pages[0].titles
    columns = [column[1:] for column in zip_longest(titles, *rows)]
    titles = [*titles, *[""] * (len(columns) - len(titles))]
    sex = _sex_column(titles)
    kinds = [SEX, FIGURE] if [*map(word_key, titles[sex + 1 : sex + 2])] == [word_key(FIGURE)] else [SEX]
    first = sex + len(kinds)
    labels = (
        _label(title or f"Label {at + 1}", cells, roles.get(title.lower(), ""), totals.get(title.lower(), ()))
        for at, (title, cells) in enumerate(zip(titles[:sex], columns, strict=False))
        if title or any(cells)
    )
    return DeathSheet(
        tuple(labels),
        tuple(_label(title, cells, "label") for title, cells in zip(kinds, columns[sex:], strict=False)),
        tuple(titles[first:]),
        *_figures(columns[first:], len(rows)),
        pages=tuple(places),
    ).trimmed()
