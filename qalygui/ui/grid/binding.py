"""Bindings for tables small enough to be made whole, and how their edits reach the analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from qalygui.analysis.data.banded import is_banded
from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.table import Table, TableRef
from qalygui.analysis.editing import band_edits, edits
from qalygui.analysis.editing.paste import (
    ROUNDED,
    Block,
    Pasted,
    Target,
    entered,
    looks_rounded,
    paste,
    paste_read,
)
from qalygui.analysis.editing.paste_effects import side_effects
from qalygui.analysis.editing.paste_layout import titled_keys
from qalygui.errors import InputError
from qalygui.files.limits import MAX_TABLE_ROWS
from qalygui.parsing.numbers import Cell
from qalygui.ui.document import Document
from qalygui.ui.grid.marks import changed_cells, problem_marks
from qalygui.ui.grid.sheet import Change, Position, Read, Reshape, Selection, Sheet, SheetBinding

_OF_OTHER_AGES = "no deaths are counted there"
"""The importer says so of the ages that a table lacks. In a grid, those keep their figures."""


class Binding(SheetBinding):
    """A table that is made from the analysis."""

    def sheet(self, document: Document) -> Sheet | None:
        if (table := self.table(document.analysis)) is None:
            return None
        return TableSheet(self, table, self.saved(document), self.problems(document))

    def has_bands(self, sheet: Sheet) -> bool:
        return isinstance(sheet, TableSheet) and is_banded(sheet.table.schema)

    def table(self, analysis: Analysis) -> Table | None:
        """None once it is no longer in the analysis."""
        raise NotImplementedError

    def saved(self, document: Document) -> Table | None:
        """As it was last opened or saved, to mark the cells that have changed."""
        return self.table(document.saved)

    def problems(self, document: Document) -> list[Problem]:
        return []

    def edited(self, analysis: Analysis, table: Table) -> Analysis:
        """The analysis that gives this table. InputError says why there is none."""
        raise NotImplementedError

    def paste(self, analysis: Analysis, table: Table, block: Block, target: Target) -> Pasted:
        return paste(table, block, target)

    def paste_headed(self, analysis: Analysis, block: Block, at: Selection, read: Read) -> Change | None:
        """None unless the importer knows this table."""
        return None

    def pasted(self, analysis: Analysis, table: Table) -> Analysis:
        return self.edited(analysis, table)


@dataclass(frozen=True)
class Stored(Binding):
    """A table that the analysis holds just as it is shown."""

    ref: TableRef

    @property
    def country(self) -> str:  # type: ignore[override]
        return self.ref.country or ""

    def table(self, analysis: Analysis) -> Table | None:
        is_there = self.ref.country is None or self.ref.country in analysis.by_name
        return analysis.table(self.ref) if is_there else None

    def saved(self, document: Document) -> Table | None:
        return document.saved_table(self.ref)

    def problems(self, document: Document) -> list[Problem]:
        return [
            p for p in document.problems if p.table == self.ref.key and self.ref.country in (None, p.country)
        ]

    def edited(self, analysis: Analysis, table: Table) -> Analysis:
        return edits.edit_table(analysis, self.ref, table)

    def paste(self, analysis: Analysis, table: Table, block: Block, target: Target) -> Pasted:
        return self.with_effects(analysis, table, paste(table, block, target))

    def with_effects(self, analysis: Analysis, table: Table, done: Pasted) -> Pasted:
        effects = side_effects(analysis, {self.country or "this table": (table, done.table)})
        return done._replace(warnings=[*done.warnings, *effects])

    def pasted(self, analysis: Analysis, table: Table) -> Analysis:
        return edits.paste_table(analysis, self.ref, table)


def check_length(old: Table, new: Table) -> None:
    if len(new) > max(MAX_TABLE_ROWS, len(old)):
        raise InputError(f"A table can have {MAX_TABLE_ROWS:,} rows at most.")


class TableSheet(Sheet):
    def __init__(self, binding: Binding, table: Table, saved: Table | None, problems: list[Problem]) -> None:
        self.table, self.columns = table, table.schema.columns
        self.content, self.marks = table, (saved, problems)
        self._binding, self._saved, self._problems = binding, saved, problems

    @cached_property
    def changed(self) -> dict[Position, Cell]:
        return changed_cells(self.table, self._saved)

    @cached_property
    def _marked(self) -> dict[tuple[int | None, int], list[Problem]]:
        return problem_marks(self.table, self._problems)

    def __len__(self) -> int:
        return len(self.table)

    def cell(self, row: int, column: int) -> Cell:
        return self.table.cells[column][row]

    def sample(self) -> Sequence[int]:
        return range(len(self))

    def problems_at(self, row: int | None, column: int) -> Sequence[Problem]:
        return self._marked.get((row, column), ())

    def saved_cell(self, row: int, column: int) -> Cell:
        return self.changed.get((row, column), self.cell(row, column))

    def notes(self) -> list[str]:
        source = self.table.source
        return [f"Source: {source.in_full()}"] if source.is_recorded or source.note else []

    def _keys(self, columns: Sequence[int]) -> list[str]:
        return [self.columns[column].key for column in columns]

    def _put(self, analysis: Analysis, table: Table, is_paste: bool = False) -> Change:
        check_length(self.table, table)
        put = self._binding.pasted if is_paste else self._binding.edited
        return Change(analysis if table == self.table else put(analysis, table))

    def with_cells(self, analysis: Analysis, changes: Mapping[Position, Cell]) -> Change:
        by_key = {(row, self.columns[column].key): cell for (row, column), cell in changes.items()}
        return self._put(analysis, self.table.with_cells(by_key))

    def inserted(self, analysis: Analysis, before: int, count: int) -> Change:
        return self._put(analysis, band_edits.insert_rows(self.table, before, count))

    def removed(self, analysis: Analysis, rows: Sequence[int]) -> Change:
        return self._put(analysis, band_edits.remove_rows(self.table, rows))

    def reshaped(self, analysis: Analysis, rows: Sequence[int], reshape: Reshape) -> Change:
        return self._put(analysis, reshape(self.table, list(rows)))

    def entered(self, analysis: Analysis, rows: Sequence[int], columns: Sequence[int], cell: Cell) -> Change:
        places = [(row, key) for key in self._keys(columns) for row in rows]
        return self._put(analysis, entered(self.table, places, cell))

    def pasted(self, analysis: Analysis, block: Block, at: Selection) -> Change:
        return self._landed(analysis, self._binding.paste(analysis, self.table, block, self._target(at)))

    def pasted_headed(self, analysis: Analysis, block: Block, at: Selection, read: Read) -> Change:
        binding, schema = self._binding, self.table.schema
        if not (isinstance(binding, Stored) and binding.country) or titled_keys(block.rows, schema):
            return binding.paste_headed(analysis, block, at, read) or self.pasted(analysis, block, at)
        from qalygui.files.importing.pasted import columns_of, kinds_for

        imported = read(*kinds_for(schema))
        done = paste_read(self.table, columns_of(imported), self._target(at), imported.source.left_out)
        said = [note for note in imported.notes if _OF_OTHER_AGES not in note.text]
        notes = [note.text for note in said if note.severity == "notice"]
        warnings = [note.text for note in said if note.severity != "notice"]
        warnings += [ROUNDED] * (not block.exact and any(map(looks_rounded, block.transposed().rows)))
        done = done._replace(notes=[*notes, *done.notes], warnings=[*warnings, *done.warnings])
        return self._landed(analysis, binding.with_effects(analysis, self.table, done))

    def _target(self, at: Selection) -> Target:
        return Target(at.rows, self._keys(at.columns), self._keys(at.shown))

    def _landed(self, analysis: Analysis, done: Pasted) -> Change:
        position = self.table.schema.position
        following = self._put(analysis, done.table, is_paste=True).analysis
        leftover = [(row, position(key)) for row, key in done.leftover]
        return Change(
            following, done.rows, list(map(position, done.keys)), done.notes, done.warnings, leftover
        )

    def without_leftover(self, analysis: Analysis, places: Sequence[Position]) -> Change:
        """A row that is left with no figure goes too."""
        table = self.table.with_cells({(row, self.columns[column].key): None for row, column in places})
        figures = [each.key for each in self.columns if not each.identifies]
        empty = [row for row, _ in places if all(table[key][row] is None for key in figures)]
        return self._put(analysis, band_edits.remove_rows(table, empty))
