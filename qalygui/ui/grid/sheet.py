"""What a grid asks of the cells that it shows. It reads only those in sight, and hands back sparse changes."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.table import Column, Table
from qalygui.analysis.editing.paste import Block
from qalygui.analysis.results.table import Field
from qalygui.errors import InputError
from qalygui.parsing.numbers import Cell, Kind, parse_column
from qalygui.ui.document import Document

if TYPE_CHECKING:
    from qalygui.files.importing.imported import Imported

Read = Callable[..., "Imported"]
"""Reads the paste as a ``Kind`` of table, or as the first of several that finds its ages."""
Position = tuple[int, int]
"""A row and a column, counted from 0."""
Reshape = Callable[[Table, list[int]], Table]
"""A change to these rows of a table of age bands."""
_MOST_DECIMALS = 6
_ROWS_SAMPLED = 250


class Selection(NamedTuple):
    rows: Sequence[int]
    columns: Sequence[int]
    shown: Sequence[int]
    """All the columns that are not hidden."""

    def onwards(self) -> Sequence[int]:
        return self.shown[self.shown.index(self.columns[0]) :]


class Change(NamedTuple):
    """An edit, and what there is to say of it."""

    analysis: Analysis
    rows: Sequence[int] = ()
    columns: Sequence[int] = ()
    """What to select afterwards."""
    notes: Sequence[str] = ()
    """For the status line."""
    warnings: Sequence[str] = ()
    """For the banner under the grid."""
    leftover: Sequence[Position] = ()
    """Old figures that a paste left, which the banner offers to clear."""


def number_spec(column: Column, cells: Iterable[Cell]) -> str:
    """As many decimals as the figures have, up to those that give the smallest four digits."""
    if column.kind is Kind.TEXT:
        return ""
    numbers = [abs(cell) for cell in cells if isinstance(cell, float) and cell]
    if column.identifies or not numbers:
        return ".10g"
    most = min(_MOST_DECIMALS, max(2, 3 - math.floor(math.log10(min(numbers)))))
    places = next((n for n in range(most) if all(round(number, n) == number for number in numbers)), most)
    return f",.{places}f" if column.kind in (Kind.WHOLE, Kind.COUNT) else f".{places}f"


class Sheet:
    """The cells of one moment. A subclass gives ``columns``, ``content``, ``__len__``, ``cell`` and ``with_cells``.

    Each edit takes the analysis as it now is, and may raise InputError to say why it is not made.
    """

    columns: Sequence[Column]
    content: object
    """What the cells are read from. While it and ``marks`` compare equal, the grid keeps its old sheet."""
    marks: object = None
    """What the problems and the changed cells are read from."""
    has_spare_column = False
    """Whether the last column is an empty one, for adding another."""

    def __len__(self) -> int:
        raise NotImplementedError

    def cell(self, row: int, column: int) -> Cell:
        raise NotImplementedError

    def cells(self, rows: Sequence[int], column: int) -> Sequence[Cell]:
        return [self.cell(row, column) for row in rows]

    def sample(self) -> Sequence[int]:
        """The rows by which a column's width and decimals are judged."""
        return range(0, len(self), 1 + len(self) // _ROWS_SAMPLED)

    def field(self, column: int) -> Field:
        each = self.columns[column]
        spec = number_spec(each, self.cells(self.sample(), column))
        return Field(each.key, each.title, spec, help=each.help)

    def problems_at(self, row: int | None, column: int) -> Sequence[Problem]:
        """Worst first. With no row, those of the column as a whole."""
        return ()

    def saved_cell(self, row: int, column: int) -> Cell:
        """Where this differs from the cell, the cell is marked as changed."""
        return self.cell(row, column)

    def absence(self, row: int, column: int) -> str:
        """Why this cell is greyed out, if it is."""
        return ""

    def row_title(self, row: int) -> str:
        """Shown at the side while the first columns are scrolled out of sight."""
        return ""

    def notes(self) -> list[str]:
        """What goes under the table when it is copied or saved."""
        return []

    def with_cells(self, analysis: Analysis, changes: Mapping[Position, Cell]) -> Change:
        """Set cells, which are parsed already. A row past the end adds rows."""
        raise NotImplementedError

    def inserted(self, analysis: Analysis, before: int, count: int) -> Change:
        raise InputError("Rows can't be inserted here. Type in the last row to add one.")

    def removed(self, analysis: Analysis, rows: Sequence[int]) -> Change:
        raise InputError("Rows can't be removed here.")

    def reshaped(self, analysis: Analysis, rows: Sequence[int], reshape: Reshape) -> Change:
        """Split or merge age bands. Only a binding that ``has_bands`` is asked to."""
        raise NotImplementedError

    def entered(self, analysis: Analysis, rows: Sequence[int], columns: Sequence[int], cell: Cell) -> Change:
        """Put one typed value in all these cells; None clears them."""
        changes: dict[Position, Cell] = {}
        for column in columns:
            value = self.read([cell], column)[0]
            places = self.fillable(rows, column) if len(rows) * len(columns) > 1 else rows
            changes |= {(row, column): value for row in places if value is not None or row < len(self)}
        return self.with_cells(analysis, changes) if changes else Change(analysis)

    def pasted(self, analysis: Analysis, block: Block, at: Selection) -> Change:
        """Cell for cell from the selection on, less a first row that repeats the columns' titles."""
        lines, width = list(block.rows), max(map(len, block.rows), default=0)
        if len(lines) == width == 1:
            return self.entered(analysis, at.rows, at.columns, lines[0][0])
        columns = at.onwards()[:width]
        if len(columns) < width:
            raise InputError(
                f"The paste has {width} columns, but there is room for {len(columns)} from the selected cell. "
                "Select a cell further left, or copy fewer columns."
            )
        if lines and list(lines[0]) == [self.columns[column].title for column in columns]:
            del lines[0]
        rows = range(at.rows[0], at.rows[0] + len(lines))
        changes: dict[Position, Cell] = {}
        for index, column in enumerate(columns):
            cells = self.read([line[index] if index < len(line) else None for line in lines], column)
            changes |= {(row, column): cell for row, cell in zip(rows, cells, strict=True)}
        return self.with_cells(analysis, changes)._replace(rows=rows, columns=columns)

    def pasted_headed(self, analysis: Analysis, block: Block, at: Selection, read: Read) -> Change:
        """A block with headings. A table that the importer knows has it read."""
        return self.pasted(analysis, block, at)

    def fillable(self, rows: Sequence[int], column: int) -> list[int]:
        """One value for many cells passes over those that are greyed out, and over a spare column."""
        if self.has_spare_column and column == len(self.columns) - 1:
            return []
        return [row for row in rows if row >= len(self) or not self.absence(row, column)]

    def without_leftover(self, analysis: Analysis, places: Sequence[Position]) -> Change:
        return self.with_cells(analysis, dict.fromkeys(places))

    def read(self, cells: Sequence[Cell], column: int) -> list[Cell]:
        """The column's own figures help to decide what the separators mean."""
        context = [cell for cell in self.cells(self.sample(), column) if isinstance(cell, float)]
        return parse_column([*cells, *context], self.columns[column].kind)[: len(cells)]


class SheetBinding:
    """Makes a sheet from the document. Two bindings are equal if they stand for the same table."""

    has_fixed_rows = False
    """Whether its rows stand for things, such as countries, that can't be added or removed here."""
    country = ""

    def sheet(self, document: Document) -> Sheet | None:
        """None once it is no longer in the analysis. Called at every refresh, so it must be quick."""
        raise NotImplementedError

    def has_bands(self, sheet: Sheet) -> bool:
        return False
