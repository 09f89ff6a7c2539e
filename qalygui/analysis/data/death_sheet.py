"""A table of deaths as a person sees it: labels and sex down the side, and the age bands across.

The grid and the workbook both show this value. Like ``Table`` it holds whatever was typed;
``checks/death_sheet.py`` says what is wrong with it, and makes the ``DeathTable`` that is valued.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from qalygui.analysis.data.death_table import (
    ALL_AGES,
    SEXES,
    UNKNOWN_AGE,
    DeathTable,
    Label,
    check_size,
    set_numbers,
)
from qalygui.analysis.data.source import Source
from qalygui.analysis.data.table import column_letters
from qalygui.model import Array, Codes, Mask
from qalygui.parsing.numbers import Cell, cell_text

SEX, FIGURE = "Sex", "Figure"
DEATHS, PEOPLE = FIGURES = "deaths", "population"
NO_BANDS = {UNKNOWN_AGE: "Unknown age", ALL_AGES: "All ages"}
NO_LABEL = "(blank)"
_LONGEST_TEXT = 1_000
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_SUPPRESSED = re.compile(
    rf"(?:({_NUMBER}) ?\+ ?)?(?:({_NUMBER}) )?suppressed(?: ?\(({_NUMBER}) ?(?:[-–] ?({_NUMBER})|\+)\))?",
    re.IGNORECASE,
)
_FEWER_THAN = re.compile(r"< ?([1-9]\d{0,5})")


class Withheld(NamedTuple):
    """A suppressed cell. One that adds up weeks may have known deaths, and stand for several."""

    known: float = 0.0
    cells: float = 1.0
    least: float = 0.0
    most: float = math.inf

    def text(self) -> str:
        """``suppressed``, ``suppressed (1–9)`` or ``120 + 3 suppressed (3–27)``."""
        known, cells, least, most = (cell_text(float(number)) for number in self)
        words = [f"{known} +" if self.known else "", cells if self.cells != 1 else "", "suppressed"]
        if math.isfinite(self.most):
            words.append(f"({least}–{most})")
        elif self.least:
            words.append(f"({least}+)")
        return " ".join(filter(None, words))

    @classmethod
    def read(cls, text: str) -> Withheld | None:
        if match := _FEWER_THAN.fullmatch(text):
            return cls(most=float(match[1]) - 1)
        if not (match := _SUPPRESSED.fullmatch(text)):
            return None
        found = cls(*(float(part or usual) for part, usual in zip(match.groups(), cls(), strict=True)))
        is_sound = all(map(math.isfinite, found[:3])) and found.cells > 0 and 0 <= found.least <= found.most
        return found if is_sound else None


class Page(NamedTuple):
    """Where some of the rows stood in a workbook. All three numbers count from 0."""

    sheet: str
    first_row: int
    row_in_sheet: int
    column_in_sheet: int


def tidy(cell: Cell) -> str:
    """Text in a form that a spreadsheet gives back unchanged."""
    return " ".join(cell_text(cell)[:_LONGEST_TEXT].split())


@dataclass(frozen=True, eq=False)
class DeathSheet:
    labels: tuple[Label, ...]
    kinds: tuple[Label, ...]
    """The column ``SEX``; then, if some rows are of people and not of deaths, ``FIGURE``."""
    headings: tuple[str, ...]
    """Of the columns of figures."""
    numbers: Array
    """(rows, headings); NaN where a cell is blank or text."""
    words: Codes
    """(rows, headings): each cell's place in ``texts``, the first of which is blank."""
    texts: tuple[str, ...] = ("",)
    measure: str = ""
    source: Source = field(default_factory=Source)
    pages: tuple[Page, ...] = ()
    memo: dict[str, Any] = field(default_factory=dict, init=False, repr=False)
    """What has been derived from this value."""

    def __post_init__(self) -> None:
        self.numbers.flags.writeable = self.words.flags.writeable = False

    @classmethod
    def of(cls, table: DeathTable) -> DeathSheet:
        return _laid_across(table)

    @property
    def sides(self) -> tuple[Label, ...]:
        return (*self.labels, *self.kinds)

    @property
    def titles(self) -> list[str]:
        return [*(side.heading for side in self.sides), *self.headings]

    @property
    def filled(self) -> Mask:
        return ~np.isnan(self.numbers) | (self.words > 0)

    def __len__(self) -> int:
        return len(self.numbers)

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if not isinstance(other, DeathSheet):
            return NotImplemented
        return (
            (self.headings, self.measure, self.source) == (other.headings, other.measure, other.source)
            and np.array_equal(self.numbers, other.numbers, equal_nan=True)
            and np.array_equal(self.words_as_in(other), other.words)
            and self.sides == other.sides
        )

    def words_as_in(self, other: DeathSheet) -> Codes:
        """``words``, by the other's codes; -1 for a text that it lacks."""
        codes = {text: code for code, text in enumerate(other.texts)}
        return np.array([codes.get(text, -1) for text in self.texts], np.int32)[self.words]

    def cell(self, row: int, column: int) -> Cell:
        sides = self.sides
        if column < len(sides):
            return sides[column].levels[sides[column].codes[row]] or None
        number = float(self.numbers[row, column - len(sides)])
        return self.texts[self.words[row, column - len(sides)]] or None if math.isnan(number) else number

    def row_name(self, row: int) -> str:
        """``North, Falls, male``."""
        texts = (side.levels[side.codes[row]] for side in self.sides)
        return ", ".join(text for text in texts if text not in ("", SEXES[0], DEATHS)) or f"row {row + 1}"

    def address(self, row: int, column: int) -> tuple[str, str]:
        """The sheet and cell that this was read from, if it was. Row -1 is the headings."""
        for page in reversed(self.pages):
            if max(row, 0) >= page.first_row:
                letters = column_letters(page.column_in_sheet + column)
                return page.sheet, f"{letters}{page.row_in_sheet + row - page.first_row + 1}"
        return "", ""

    def take(self, rows: Codes | Mask) -> DeathSheet:
        return replace(
            self,
            labels=tuple(label.take(rows) for label in self.labels),
            kinds=tuple(kind.take(rows) for kind in self.kinds),
            numbers=self.numbers[rows],
            words=self.words[rows],
            pages=(),
        )

    def with_new_rows(self, before: int, count: int) -> DeathSheet:
        """They have no figures, and start with the labels of the row above."""
        rows = np.insert(np.arange(len(self)), before, np.full(count, max(before - 1, 0)))
        grown = self.take(rows)
        numbers, words = grown.numbers.copy(), grown.words.copy()
        numbers[before : before + count], words[before : before + count] = np.nan, 0
        return replace(grown, numbers=numbers, words=words)

    def with_headings(self, columns: Sequence[int | None], headings: Iterable[str]) -> DeathSheet:
        """These columns of figures, under these headings. None is an empty one."""
        chosen = [-1 if column is None else column for column in columns]
        numbers = np.pad(self.numbers, ((0, 0), (0, 1)), constant_values=np.nan)[:, chosen]
        words = np.pad(self.words, ((0, 0), (0, 1)))[:, chosen]
        return replace(self, headings=tuple(map(tidy, headings)), numbers=numbers, words=words, pages=())

    def with_cells(self, changes: Mapping[tuple[int, int], Cell]) -> DeathSheet:
        """Set cells by row and column, growing the table where a row is past its end."""
        more = max(row for row, _ in changes) + 1 - len(self)
        grown = self.with_new_rows(len(self), more) if more > 0 else self
        sides, width = list(grown.sides), len(grown.sides)
        for column in {column for _, column in changes if column < width}:
            cells = {row: cell for (row, at), cell in changes.items() if at == column}
            sides[column] = _with_texts(sides[column], cells)
        numbers, words = grown.numbers.copy(), grown.words.copy()
        texts = {text: code for code, text in enumerate(self.texts)}
        for (row, column), cell in changes.items():
            if column >= width:
                is_number = isinstance(cell, float)
                numbers[row, column - width] = cell if is_number else np.nan
                words[row, column - width] = 0 if is_number else texts.setdefault(tidy(cell), len(texts))
        labels, kinds = tuple(sides[: len(self.labels)]), tuple(sides[len(self.labels) :])
        edited = replace(grown, labels=labels, kinds=kinds, numbers=numbers, words=words, texts=tuple(texts))
        return edited.trimmed()

    def trimmed(self) -> DeathSheet:
        """Without blank rows at its end, or blank columns without a heading there, which no file would keep."""
        filled = self.filled
        used = filled.any(axis=1)
        for side in self.sides:
            used |= ~side.among([""])
        length = int(np.flatnonzero(used).max(initial=0)) + 1
        sheet = self.take(np.arange(length)) if length < len(self) else self
        width = len(self.headings)
        while width and not self.headings[width - 1] and not filled[:, width - 1].any():
            width -= 1
        if width < len(self.headings):
            sheet = sheet.with_headings(range(width), self.headings[:width])
        return sheet if sheet is self else replace(sheet, pages=self.pages)


def _with_texts(label: Label, cells: Mapping[int, Cell]) -> Label:
    levels = {level: code for code, level in enumerate(label.levels)}
    codes = label.codes.astype(np.int32)
    for row, cell in cells.items():
        codes[row] = levels.setdefault(tidy(cell), len(levels))
    return replace(label, codes=codes, levels=tuple(levels))


def _tidied(label: Label) -> Label:
    label = label.renamed(lambda level: tidy(level) or NO_LABEL)
    return replace(label, heading=tidy(label.heading) or label.role.title())


def _laid_across(table: DeathTable) -> DeathSheet:
    """A row for each set and sex, and a column for each band."""
    import pandas as pd

    check_size(len(table), "The table")
    long = pd.concat([part.frame for part in (table, table.totals) if part is not None], ignore_index=True)
    labels = [replace(label, codes=long[at].array.codes) for at, label in enumerate(table.labels)]
    long["set"] = set_numbers(labels, len(long))
    names = dict(enumerate(band.label() for band in table.bands)) | NO_BANDS
    bands = pd.Index(names).intersection(long["band"].unique(), sort=False)
    row, column = long.groupby(["set", "sex"]).ngroup().to_numpy(), bands.get_indexer(long["band"])
    first = np.unique(row, return_index=True)[1]

    def across(values: Any, blank: float) -> Any:
        cells = np.full((len(first), len(bands)), blank)
        cells[row, column] = values
        return cells

    words, texts = np.zeros(len(long), int), []
    if (hidden := long["suppressed"]).any():
        alike = long[hidden].groupby(["figure", "cells", "least", "most"], sort=False)
        words[hidden], texts = alike.ngroup() + 1, [Withheld(*cell).text() for cell in alike.size().index]
    sheet = DeathSheet(
        tuple(_tidied(label.take(first)) for label in labels),
        (Label(SEX, "label", long["sex"].to_numpy()[first], SEXES),),
        tuple(names[band] for band in bands),
        across(long["figure"].mask(hidden), np.nan),
        across(words, 0),
        ("", *texts),
        tidy(table.measure),
        table.source,
    )
    people = across(long.get("population", np.nan), np.nan)
    return sheet if np.isnan(people).all() else _with_people(sheet, people)


def _with_people(sheet: DeathSheet, people: Array) -> DeathSheet:
    """A row of people follows each row of deaths that has any."""
    rows = np.repeat(np.arange(len(sheet)), np.where(np.isnan(people).all(axis=1), 1, 2))
    of_people = np.diff(rows, prepend=-1) == 0
    doubled = sheet.take(rows)
    return replace(
        doubled,
        kinds=(*doubled.kinds, Label(FIGURE, "label", of_people.astype(np.int8), FIGURES)),
        numbers=np.where(of_people[:, None], people[rows], doubled.numbers),
        words=np.where(of_people[:, None], 0, doubled.words),
    )
