"""What the one grid needs to show and edit a feature's ``Dataset``: its deaths, and its small tables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from PySide6.QtWidgets import QInputDialog

from qalygui.analysis.checks.death_sheet import checked
from qalygui.analysis.data.dataset import Dataset
from qalygui.analysis.data.datasets import datasets_of, find_dataset, with_dataset
from qalygui.analysis.data.death_sheet import DeathSheet
from qalygui.analysis.data.death_table import DeathTable, Role
from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.table import Column, Schema, Table
from qalygui.analysis.editing.paste import Block
from qalygui.errors import InputError
from qalygui.parsing.numbers import Cell, Kind, cell_text
from qalygui.ui.document import Document
from qalygui.ui.grid import Grid
from qalygui.ui.grid.binding import Binding
from qalygui.ui.grid.sheet import Change, Position, Read, Selection, Sheet, SheetBinding

_FIGURES_HELP = (
    "Deaths at these ages. Blank: the set has no such band. Withheld: suppressed, or suppressed (1–9)."
)
_ROLES: tuple[Role, ...] = ("cause", "area")
_ROW_TITLE, _SHORTEST_LABEL = 27, 7


def _named(analysis: Analysis, key: str, name: str) -> Dataset | None:
    return next((dataset for dataset in datasets_of(analysis, key) if dataset.name == name), None)


@dataclass(frozen=True)
class DatasetTable(Binding):
    key: str
    name: str
    schema: Schema

    def table(self, analysis: Analysis) -> Table | None:
        dataset = _named(analysis, self.key, self.name)
        return None if dataset is None else dataset.table(self.schema)

    def problems(self, document: Document) -> list[Problem]:
        return [problem for problem in document.problems if problem.table == self.schema.key]

    def edited(self, analysis: Analysis, table: Table) -> Analysis:
        table = replace(table, source=table.source._replace(modified=table.source.is_recorded))
        return with_dataset(analysis, self.key, find_dataset(analysis, self.key, self.name).with_table(table))

    def replaced(self, analysis: Analysis, table: Table, notes: Iterable[str] = ()) -> Change:
        """By a table that was pasted with its headings."""
        dataset = find_dataset(analysis, self.key, self.name).with_table(replace(table, origin={}))
        columns = [at for at, column in enumerate(self.schema.columns) if table.has(column.key)]
        said = ["They were read by their headings, in place of the old table.", *notes]
        return Change(with_dataset(analysis, self.key, dataset), range(len(table)), columns, said)


@dataclass(frozen=True)
class DeathsBinding(SheetBinding):
    key: str
    name: str

    def sheet(self, document: Document) -> Sheet | None:
        now, then = (_named(each, self.key, self.name) for each in (document.analysis, document.saved))
        return None if now is None else _Deaths(self, now.deaths, then.deaths if then else None)

    def changed(self, analysis: Analysis, change: Callable[[DeathSheet], DeathSheet]) -> Change:
        dataset = find_dataset(analysis, self.key, self.name)
        deaths = change(dataset.deaths).trimmed()
        if deaths == dataset.deaths:
            return Change(analysis)
        source = deaths.source._replace(modified=deaths.source.is_recorded)
        return Change(
            with_dataset(analysis, self.key, replace(dataset, deaths=replace(deaths, source=source)))
        )

    def replaced(self, analysis: Analysis, table: DeathTable) -> Analysis:
        return self.changed(analysis, lambda _: DeathSheet.of(table)).analysis


def _without_rows(deaths: DeathSheet, rows: Sequence[int]) -> DeathSheet:
    kept = np.setdiff1d(np.arange(len(deaths)), rows)
    if not len(kept):
        raise InputError("A table needs a row. To be rid of it all, remove the table.")
    return deaths.take(kept)


class _Deaths(Sheet):
    """A column's key is its place, as text."""

    def __init__(self, binding: DeathsBinding, deaths: DeathSheet, saved: DeathSheet | None) -> None:
        self.binding, self.deaths, self._saved = binding, deaths, saved
        self.content, self.marks, width = deaths, saved, len(deaths.sides)
        self.columns = [
            Column(str(at), title, Kind.TEXT, identifies=True)
            if at < width
            else Column(str(at), title, Kind.COUNT, _FIGURES_HELP)
            for at, title in enumerate(deaths.titles)
        ]

    def __len__(self) -> int:
        return len(self.deaths)

    def cell(self, row: int, column: int) -> Cell:
        return self.deaths.cell(row, column)

    @cached_property
    def _problems(self) -> dict[tuple[int | None, int], list[Problem]]:
        return {
            (None if fault.row < 0 else fault.row, fault.column): [Problem(*fault[:3])]
            for fault in reversed(checked(self.deaths).faults)
        }

    def problems_at(self, row: int | None, column: int) -> Sequence[Problem]:
        return self._problems.get((row, column), ())

    def saved_cell(self, row: int, column: int) -> Cell:
        """Nothing is marked once rows or columns have come or gone."""
        saved = self._saved
        is_alike = saved is not None and (len(saved), saved.titles) == (len(self), self.deaths.titles)
        return saved.cell(row, column) if saved and is_alike else self.cell(row, column)

    def row_title(self, row: int) -> str:
        """The labels that vary, cut short: the margin takes its room even while it is blank."""
        if row >= len(self):
            return ""
        texts = [cell_text(self.cell(row, column)) for column in self._varying]
        most = max(_ROW_TITLE // max(len(texts), 1), _SHORTEST_LABEL)
        return ", ".join(text if len(text) <= most else f"{text[: most - 1]}…" for text in texts)

    @cached_property
    def _varying(self) -> list[int]:
        return [at for at, side in enumerate(self.deaths.sides) if (side.codes != side.codes[0]).any()]

    def notes(self) -> list[str]:
        return [f"Source: {self.deaths.source.in_full()}"]

    def with_cells(self, analysis: Analysis, changes: Mapping[Position, Cell]) -> Change:
        return self.binding.changed(
            analysis, lambda deaths: deaths.with_cells(changes) if changes else deaths
        )

    def pasted_headed(self, analysis: Analysis, block: Block, at: Selection, read: Read) -> Change:
        """Under other headings than the grid's own, it is a new table."""
        titles = [self.columns[column].title for column in at.onwards()]
        if list(block.rows[0]) == titles[: len(block.rows[0])]:
            return self.pasted(analysis, block, at)
        from qalygui.files.importing.kinds import whole_table

        imported = read(whole_table(self.binding.key))
        assert imported.table is not None
        notes = ["The paste was read by its headings, in place of the old table."]
        notes += [note.text for note in imported.notes]
        return Change(self.binding.replaced(analysis, imported.table), notes=notes)

    def inserted(self, analysis: Analysis, before: int, count: int) -> Change:
        return self.binding.changed(
            analysis, lambda deaths: deaths.with_new_rows(min(before, len(deaths)), count)
        )

    def removed(self, analysis: Analysis, rows: Sequence[int]) -> Change:
        return self.binding.changed(analysis, partial(_without_rows, rows=rows))


def _with_total(deaths: DeathSheet, column: int, level: str) -> DeathSheet:
    labels = list(deaths.labels)
    labels[column] = replace(labels[column], totals=labels[column].totals ^ {level})
    return replace(deaths, labels=tuple(labels))


def _with_role(deaths: DeathSheet, column: int, role: Role) -> DeathSheet:
    """The column that had the role becomes a plain label."""
    labels = [replace(label, role="label") if label.role == role else label for label in deaths.labels]
    labels[column] = replace(labels[column], role=role)
    return replace(deaths, labels=tuple(labels))


def _spliced(deaths: DeathSheet, start: int, stop: int, new: Mapping[int | None, str]) -> DeathSheet:
    """With other columns of figures in place of some."""
    columns = list(enumerate(deaths.headings))
    kept: list[tuple[int | None, str]] = [*columns[:start], *new.items(), *columns[stop:]]
    if not kept:
        raise InputError("A table needs a column of figures.")
    return deaths.with_headings([column for column, _ in kept], (heading for _, heading in kept))


def _column_actions(grid: Grid, column: int) -> dict[str, Callable[[], object]]:
    sheet = grid.sheet
    assert isinstance(sheet, _Deaths)
    at, row = column - len(sheet.deaths.sides), min(max(grid.cells.currentIndex().row(), 0), len(sheet) - 1)

    def change(label: str, edit: Callable[[DeathSheet], DeathSheet]) -> None:
        grid.change(label, lambda analysis: sheet.binding.changed(analysis, edit))

    def name_band(is_new: bool) -> None:
        old = "" if is_new else sheet.deaths.headings[at]
        text, is_given = QInputDialog.getText(grid, "Age band", "Its ages, such as 65–74 or 85+:", text=old)
        if is_given and text.strip():
            start, new = (at + 1, None) if is_new else (at, at)
            change("change the bands", lambda deaths: _spliced(deaths, start, at + 1, {new: text}))

    if at >= 0:
        return {
            "Change this band's ages…": partial(name_band, False),
            "Add a band after this…": partial(name_band, True),
            "Remove this band": partial(change, "remove a band", lambda d: _spliced(d, at, at + 1, {})),
        }
    if column >= len(sheet.deaths.labels):
        return {}
    label, actions = sheet.deaths.labels[column], dict[str, Callable[[], object]]()
    if level := cell_text(sheet.cell(row, column)):
        title = f"“{level}” {'is not' if level in label.totals else 'is'} the total of the others"
        actions[title] = partial(change, "mark a total", partial(_with_total, column=column, level=level))
    for role in (role for role in _ROLES if role != label.role and label.role in (*_ROLES, "label")):
        edit = partial(_with_role, column=column, role=role)
        actions[f"This column is the {role}"] = partial(change, "change a column's role", edit)
    return actions


def offer_column_actions(grid: Grid) -> None:
    """For a grid of a ``DeathsBinding``: its menus then change the bands, the roles and which labels are totals."""
    grid.column_actions = partial(_column_actions, grid)
