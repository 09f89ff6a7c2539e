"""The sheets of some files, and what each cell is: blank, a number, a mark such as ``<5``, or words."""

from __future__ import annotations

import html
import unicodedata
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from qalygui.analysis.data.memo import Memo
from qalygui.errors import InputError
from qalygui.files.collecting import collection_paused
from qalygui.files.importing.cells import bare, text_of
from qalygui.files.importing.layout import Table
from qalygui.files.sheets import Book, RawCell, TextFormat, open_book, text_book
from qalygui.files.sheets.grid import Grid
from qalygui.model import Array, Codes, Mask
from qalygui.parsing.gaps import is_gap
from qalygui.parsing.numbers import readings
from qalygui.parsing.words import fold
from qalygui.progress import Progress, part_of

PASTED = "Pasted cells"
_MOST_REMEMBERED = 500
EMPTY, NUMBER, MARK, WORDS = range(4)


@lru_cache(maxsize=100_000)
def tidy(cell: RawCell) -> str:
    return " ".join(unicodedata.normalize("NFC", html.unescape(text_of(cell))).split())


def categorical(codes: Codes, levels: Sequence[object]) -> pd.Categorical:
    """Levels that are equal become one. Whatever they look like, they are never taken for numbers."""
    merged, dtype = (_merged if len(levels) > _MOST_REMEMBERED else _remembered)(tuple(levels))
    return pd.Categorical.from_codes(merged[codes], dtype=dtype, validate=False)


def _merged(levels: tuple[object, ...]) -> tuple[Codes, pd.CategoricalDtype]:
    merged, distinct = pd.factorize(np.fromiter(levels, object, len(levels)))
    return merged, pd.CategoricalDtype(pd.Index(distinct, dtype=object))


_remembered = lru_cache(maxsize=1000)(_merged)  # a workbook may have the same labels on every sheet


@dataclass(eq=False)
class Page:
    file: str
    place: int
    """Of its file, among those that are read together."""
    sheet: str
    grid: Grid
    sheets: tuple[str, ...] = ()
    """The names of all that its file has."""
    is_text: bool = True

    @property
    def is_only_sheet(self) -> bool:
        return len(self.sheets) < 2

    memo: Memo = field(default_factory=Memo)
    _lines: dict[int, dict[int, str]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.file if self.is_only_sheet else f"{self.file}, sheet “{self.sheet}”"

    @property
    def height(self) -> int:
        return self.grid.codes.shape[0]

    @property
    def width(self) -> int:
        return self.grid.codes.shape[1]

    def cell(self, row: int, column: int) -> RawCell:
        code, count = self.grid.codes[row, column], len(self.grid.values)
        return self.grid.values[code] if code < count else float(self.grid.numbers[code - count])

    def text(self, row: int, column: int) -> str:
        is_inside = 0 <= row < self.height and 0 <= column < self.width
        return tidy(self.cell(row, column)) if is_inside else ""

    def line(self, row: int, columns: Iterable[int] | None = None) -> dict[int, str]:
        """The texts of a row's filled cells, by column."""
        if row not in self._lines:
            filled = np.flatnonzero(self.grid.codes[row]).tolist()
            self._lines[row] = {column: self.text(row, column) for column in filled}
        wanted = None if columns is None else columns if isinstance(columns, range) else set(columns)
        return {
            column: text for column, text in self._lines[row].items() if wanted is None or column in wanted
        }

    def texts(self, column: int, rows: Codes) -> list[str]:
        return [tidy(cell) for cell in self.grid.cells(self.grid.codes[rows, column])]

    def labels(self, column: int, rows: Codes | slice = slice(None)) -> pd.Categorical:
        """2019.0 is 2019, but not beside 410.1, where it is a code such as ICD-9's."""
        codes, used = pd.factorize(self.grid.codes[rows, column])
        cells = self.grid.cells(used)
        are_codes = bool((self.numbers(used, "") % 1 > 0).any())
        return categorical(codes, [cell if are_codes and _is_decimal(cell) else tidy(cell) for cell in cells])

    @cached_property
    def _numbers(self) -> Array:
        """Of each value, with the point or comma of 1,234 taken for the decimal mark."""
        values = pd.Series(self.grid.values)
        is_plain = np.isfinite(pd.to_numeric(values, errors="coerce").astype(float)).to_numpy()
        numbers = np.full(len(values), np.nan)
        numbers[is_plain] = self.grid.values[is_plain].astype(float)  # pandas may be out in the last digit
        for code in np.flatnonzero(~is_plain).tolist():
            numbers[code] = min(_readings(self.grid.values[code]).values(), key=abs, default=np.nan)
        return numbers

    @cached_property
    def kinds(self) -> Codes:
        """(rows, columns): ``EMPTY``, ``NUMBER``, ``MARK`` or ``WORDS``."""
        kinds = np.full(len(self._numbers) + 1, NUMBER, np.int8)
        others = np.flatnonzero(np.isnan(self._numbers))
        kinds[others] = [MARK if is_gap(cell) else WORDS for cell in self.grid.values[others]]
        kinds[0] = EMPTY
        found = np.empty(self.grid.codes.shape, np.int8, order="F")
        for column in range(self.width):  # all at once would need eight bytes for each cell
            kinds.take(self.grid.codes[:, column], mode="clip", out=found[:, column])
        return found

    @cached_property
    def _in_doubt(self) -> np.ndarray:
        """For each value such as 1,234, its separator; else a blank. One more stands for the grid's numbers."""
        size, marks = np.abs(self._numbers), np.zeros(len(self._numbers) + 1, "U1")
        may_be = (size >= 1) & (size < 1000) & (np.abs(size * 1000 - (size * 1000).round()) < 1e-6)
        marks[:-1][may_be] = list(map(_separator_in_doubt, self.grid.values[may_be]))
        return marks

    def are_in_doubt(self, codes: Codes) -> Mask:
        return self._in_doubt.take(codes, mode="clip") != ""

    def numbers(self, codes: Codes, decimal: str) -> Array:
        """NaN for a cell that is no number."""
        numbers, count = self._numbers.take(codes, mode="clip"), len(self._numbers)
        numbers[codes >= count] = self.grid.numbers[codes[codes >= count] - count]
        if decimal:
            are_thousands = self._in_doubt.take(codes, mode="clip") == ("," if decimal == "." else ".")
            numbers[are_thousands] = (numbers[are_thousands] * 1000).round()
        return numbers


def _separator_in_doubt(cell: RawCell) -> str:
    if isinstance(cell, str) and len(cell) > 4 and cell[-4] in ".," and (cell[:-4] + cell[-3:]).isdecimal():
        return cell[-4] * (len(cell) < 8 and cell[0] != "0")  # most are plain, and need no parser
    both = _readings(cell)
    return min(both, key=lambda mark: abs(both[mark])) if len(set(both.values())) > 1 else ""


def _is_decimal(cell: RawCell) -> bool:
    return isinstance(cell, str) and cell.endswith(".0")


def _readings(cell: RawCell) -> dict[str, float]:
    return readings(str(bare(cell))) if isinstance(cell, str) and any(map(str.isdigit, cell[:5])) else {}


@dataclass(eq=False)
class Files:
    pages: list[Page]
    text: TextFormat | None
    """How the text was decoded and split; None for spreadsheets."""
    given: TextFormat
    """As much of that as the user said. The rest is found afresh in a newer file."""
    reopen: Callable[[TextFormat], Files]

    def name(self) -> str:
        return " and ".join(dict.fromkeys(page.file for page in self.pages))

    def checksum(self, tables: Iterable[Table]) -> str:
        """Of the sheets that these tables stand on: where each cell is, and the first and last of their values."""
        found = 0
        for page in dict.fromkeys(map(self.page, tables)):
            codes, values, _ = page.grid
            sheets = page.sheets * (not page.is_text)
            found = zlib.crc32(
                f"{sheets}{codes.shape}{values[:2000].tolist()}{values[-2000:].tolist()}".encode(),
                found,
            )
        return f"{found:08x}"

    def page(self, table: Table) -> Page:
        for page in self.pages:
            if page.place == table.file and (page.sheet == table.sheet or page.is_text):
                of_labels = (row for label in table.labels for row in label.rows)
                rows = (table.last, *table.headings, *table.banners, *of_labels)
                if max(rows) >= page.height or max([0, *table.columns(), *table.only]) >= page.width:
                    raise InputError(f"{page.name} is smaller than the range that the layout names.")
                return page
        raise InputError(f"{self.name()} has no sheet “{table.sheet}”, which the layout names.")


def _pages(book: Book, file: str, place: int, names: Iterable[str]) -> list[Page]:
    return [
        Page(file, place, name, book.grid(name), tuple(book.names), book.kind == "text") for name in names
    ]


@collection_paused()
def open_files(
    paths: Sequence[Path],
    sheets: Sequence[str] = (),
    text: TextFormat = TextFormat(),
    progress: Progress | None = None,
) -> Files:
    """Read the files, or only the named sheets of them."""
    wanted = {fold(name): name for name in sheets}
    books, pages = [], []
    for place, path in enumerate(paths):
        try:
            book = open_book(path, part_of(progress, place / len(paths), (place + 1) / len(paths)), text)
            pages += _pages(
                book, path.name, place, (n for n in book.names if not wanted or fold(n) in wanted)
            )
        except InputError as error:
            raise InputError(str(error) if path.name in str(error) else f"{path.name}: {error}") from error
        books.append(book)
    names = [name for book in books for name in book.names]
    for missing in wanted.keys() - map(fold, names):
        raise InputError(f"There is no sheet named “{wanted[missing]}”. Choose from: {'; '.join(names)}.")
    used = next((book.text for book in books if book.text), None)
    return Files(pages, used, text, lambda other: open_files(paths, sheets, other))


def open_text(text: str, name: str = PASTED, form: TextFormat = TextFormat()) -> Files:
    book = text_book(text, name, form)
    pages = _pages(book, name, 0, book.names)
    return Files(pages, book.text, form, lambda other: open_text(text, name, other))
