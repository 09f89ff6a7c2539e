"""An editable table of the document, with its commands: on keys, in menus and on buttons."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QHeaderView, QInputDialog, QMenu, QToolButton

from qalygui.analysis.data.banded import bands_by_row
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.table import Table, TableRef
from qalygui.analysis.editing import band_edits
from qalygui.analysis.editing.paste import Block
from qalygui.analysis.editing.paste_layout import has_headings
from qalygui.analysis.results.table import ResultTable
from qalygui.errors import Cancelled, InputError
from qalygui.parsing.arithmetic import worked_out
from qalygui.parsing.numbers import Kind
from qalygui.ui.document import Document
from qalygui.ui.grid.bound import BoundCells
from qalygui.ui.grid.cells import SHORTCUTS
from qalygui.ui.grid.scale_dialog import scale_dialog
from qalygui.ui.grid.sheet import Change, Selection, SheetBinding
from qalygui.ui.widgets import clipboard, table_actions
from qalygui.ui.widgets.basic import column, literal, row, tip

if TYPE_CHECKING:
    from qalygui.files.importing.imported import Imported
    from qalygui.files.importing.kind import Kind as TableKind

_EDITS = {"cut": "Cu&t", "copy": "&Copy", "paste": "&Paste", "paste_transposed": "Paste tra&nsposed"}
_FIGURE_EDITS = {"fill_down": "Fill &down", "scale_cells": "&Multiply or add…", "clear_cells": "C&lear"}
_ROW_EDITS = {
    "insert_rows": ("Insert row", "Insert as many blank rows as are selected, above them."),
    "remove_rows": ("Remove row", "Remove the selected rows."),
}
_BAND_EDITS = {
    "split_band": (
        "Split band…",
        "Make two bands of this one. Deaths are divided by width; norms are copied.",
    ),
    "merge_bands": (
        "Merge bands",
        "Make one band of those selected, or of this and the next. Deaths are summed; norms are weighted by width.",
    ),
}
_WHOLE = {"find_text": "&Find…", "copy_all": "Copy whole table with headings", "save": "Save table as…"}
_TITLES_NAMED = 8


def _is_one_row(block: Block | None) -> bool:
    return block is not None and len(block.rows) == 1 and len(block.rows[0]) > 1


class Grid(BoundCells):
    def __init__(
        self, document: Document, name: str, shown: Callable[[Analysis], TableRef | SheetBinding]
    ) -> None:
        super().__init__(document, name, shown)
        self.column_actions: Callable[[int], Mapping[str, Callable[[], object]]] = lambda column: {}
        """What else the menu of a column offers."""
        self.cells.commanded.connect(self._run)
        across, down = self.cells.horizontalHeader(), self.cells.verticalHeader()
        for widget in (self.cells, across, down):
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.cells.customContextMenuRequested.connect(self._show_menu)
        across.customContextMenuRequested.connect(self._show_column_menu)
        down.customContextMenuRequested.connect(self._show_row_menu)
        self._row_edits = _ROW_EDITS | (_BAND_EDITS if self._binding.has_bands(self.sheet) else {})
        if self._binding.has_fixed_rows:
            self._row_edits = {}
        self.buttons = {command: self._button(command, *words) for command, words in self._row_edits.items()}
        more = self._button("_show_exports", "More ▾", "Find in, copy or save this table")
        more.setAccessibleName(f"Copy or save: {name}")
        self.buttons["more"] = more
        tools = row(*list(self.buttons.values())[:-1], None, more)
        tools.setSpacing(2)
        self.setLayout(layout := column((self.cells, 1), self.banner, tools))
        layout.setSpacing(4)

    def _button(self, command: str, title: str, help_text: str) -> QToolButton:
        widget = QToolButton(autoRaise=True)
        widget.setText(title)
        widget.setToolTip(tip(help_text))
        widget.clicked.connect(lambda: self._run(command))
        return widget

    def _run(self, command: str) -> None:
        self.cells.finish_typing()
        self.refresh()
        self.cells.setFocus()
        if command in self._row_edits or command not in _ROW_EDITS:
            getattr(self, command)()

    def copy(self) -> None:
        clipboard.put_table(self.cells.sheet.as_result(self._name, *self.cells.selected()), headers=False)

    def cut(self) -> None:
        self.copy()
        self._clear("cut")

    def clear_cells(self) -> None:
        self._clear("clear cells")

    def _clear(self, label: str) -> None:
        self.change(label, lambda a: self.sheet.entered(a, *self.cells.selected(), None))

    def fill_down(self) -> None:
        """Copy the first selected row into the others; or, with one selected, the row above into it."""
        rows, columns = self.cells.selected()
        source, rows = (rows[0], rows[1:]) if len(rows) > 1 else (rows[0] - 1, rows)
        if 0 <= source < len(self.sheet):
            cells = {column: self.sheet.cell(source, column) for column in columns}
            changes = {(row, c): cell for c, cell in cells.items() for row in self.sheet.fillable(rows, c)}
            if rows[0] < len(self.sheet) or any(cell is not None for cell in cells.values()):
                self.change("fill down", lambda a: self.sheet.with_cells(a, changes))

    def scale_cells(self) -> None:
        """Ages and other labels are left alone, unless nothing else is selected."""
        rows, columns = self.cells.selected()
        figures = {
            (row, column): cell
            for column in [c for c in columns if not self.sheet.columns[c].identifies] or columns
            for row, cell in zip(rows, self.cells.sheet.cells(rows, column), strict=False)
            if isinstance(cell, float)
        }
        if not figures:
            self._say("Select the figures to multiply or add to first.", "notice")
        elif how := scale_dialog(self, len(figures), next(iter(figures.values()))).ask():
            self.change(
                f"{how.operation.lower()} {how.number:g}",
                lambda a: self.sheet.with_cells(a, {place: how.of(cell) for place, cell in figures.items()}),
            )

    def find_text(self) -> None:
        from qalygui.ui.widgets.find_bar import FindBar

        FindBar.open_on(self.cells, self.cells.sheet.cells)

    def _worked_out(self, block: Block, at: Selection) -> Block:
        """With the answers in place of any arithmetic, save in a column of text."""
        width = max(map(len, block.rows), default=0)
        kinds = [self.sheet.columns[column].kind for column in at.onwards()[:width]]
        kinds += [Kind.NUMBER] * (width - len(kinds))
        return block._replace(rows=[list(map(worked_out, line, kinds)) for line in block.rows])

    def paste_transposed(self) -> None:
        self.paste(turn=True)

    def paste(self, turn: bool = False, shows: bool = False) -> None:
        """With ``shows``, the importer's dialog opens on a paste with headings even if it has no question."""
        at, was_read = Selection(*self.cells.selected(), self.cells.shown_columns()), []

        def read(block: Block, *kinds: "TableKind") -> "Imported":
            from qalygui.ui.grid.headed import read_pasted, text_of

            was_read.append(True)
            return read_pasted(self, text_of(block), *kinds, country=self._binding.country, shows=shows)

        def pasted(analysis: Analysis) -> Change:
            if (block := clipboard.take_block()) is None:
                raise InputError("The clipboard holds no cells. Copy some first.")
            block = self._worked_out(block.transposed() if turn else block, at)
            if has_headings(block.rows, self.sheet.columns[0].key):
                return self.sheet.pasted_headed(analysis, block, at, partial(read, block))
            return self.sheet.pasted(analysis, block, at)

        try:
            done = self.change("paste", pasted, "Nothing was pasted.")
        except Cancelled:
            return
        if done and done.columns:
            count = f" {len(done.rows):,} row{'s' if len(done.rows) > 1 else ''}" if done.rows else ""
            titles = ", ".join(self.sheet.columns[column].title for column in done.columns[:_TITLES_NAMED])
            if len(done.columns) > _TITLES_NAMED:
                titles = f"{len(done.columns):,} columns"
            self._document.said.emit(" ".join([f"Pasted{count} into {titles}.", *done.notes]))
        elif done is None and was_read:
            self._offer({"Correct how it is read…": partial(self.paste, turn, True)})
        elif done is None and not turn and _is_one_row(clipboard.take_block()):
            self._offer({"Paste it down the column": partial(self._run, "paste_transposed")})

    def insert_rows(self) -> None:
        rows, columns = self.cells.selected()
        if self.change("insert rows", lambda a: self.sheet.inserted(a, rows[0], len(rows))):
            self.cells.select(rows[:1], columns[:1])

    def remove_rows(self) -> None:
        rows, columns = self.cells.selected()
        if rows[0] < len(self.sheet) and self.change("remove rows", lambda a: self.sheet.removed(a, rows)):
            self.cells.select(rows[:1], columns[:1])

    def split_band(self) -> None:
        (first, *_), columns = self.cells.selected()
        answers: list[tuple[int, bool]] = []  # asked once, however many countries have the band

        def split(table: Table, rows: list[int]) -> Table:
            ages, middle = band_edits.split_ages(table, rows[0])
            if not answers:
                question = f"Split {bands_by_row(table)[rows[0]].label()}. The second band starts at age:"
                answers.append(QInputDialog.getInt(self, "Split band", question, middle, ages[0], ages[-1]))
            age, agreed = answers[0]
            return band_edits.split_band(table, rows[0], age) if agreed else table

        before = len(self.sheet)
        self.change("split band", lambda a: self.sheet.reshaped(a, [first], split))
        if len(self.sheet) > before:
            self.cells.select([first, first + 1], columns)

    def merge_bands(self) -> None:
        rows, columns = self.cells.selected()
        merged = rows if len(rows) > 1 else [rows[0], rows[0] + 1]
        if self.change("merge bands", lambda a: self.sheet.reshaped(a, merged, band_edits.merge_bands)):
            self.cells.select(rows[:1], columns)

    def _whole(self) -> ResultTable:
        title = f"{self._name}, {self._binding.country}" if self._binding.country else self._name
        columns = self.cells.shown_columns()
        if self.sheet.has_spare_column:
            columns.pop()
        return self.cells.sheet.as_result(title, range(len(self.sheet)), columns)

    def copy_all(self) -> None:
        table_actions.copy_table(self._whole())

    def save(self) -> None:
        table_actions.save_table(self, self._whole())

    def menu(self, *groups: dict[str, str]) -> QMenu:
        """These groups of commands; by default, all of them."""
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for group in groups or (_EDITS, _FIGURE_EDITS, self._row_titles(), _WHOLE):
            menu.addSeparator()
            for command, title in group.items():
                keys = QKeySequence(SHORTCUTS.get(command, "")).toString(
                    QKeySequence.SequenceFormat.NativeText
                )
                menu.addAction(f"{title}\t{keys}".strip(), partial(self._run, command))
        return menu

    def _row_titles(self) -> dict[str, str]:
        return {command: words[0] for command, words in self._row_edits.items()}

    def _with_column_actions(self, menu: QMenu, column: int) -> QMenu:
        menu.addSeparator()
        for title, action in self.column_actions(column).items():
            menu.addAction(literal(title), action)
        return menu

    def _show_menu(self, point: QPoint) -> None:
        menu = self._with_column_actions(self.menu(), self.cells.currentIndex().column())
        menu.popup(self.cells.viewport().mapToGlobal(point))

    def _line_at(self, header: QHeaderView, point: QPoint) -> int:
        self.cells.finish_typing()
        self.cells.setFocus()
        return header.logicalIndexAt(point)

    def _show_column_menu(self, point: QPoint) -> None:
        """As in Excel, a heading outside the selection selects its own column or row first."""
        header = self.cells.horizontalHeader()
        if (column := self._line_at(header, point)) >= 0:
            rows, columns = self.cells.selected()
            if column not in columns or len(rows) < len(self.sheet):
                self.cells.select([0, max(len(self.sheet) - 1, 0)], [column])
            self._with_column_actions(self.menu(_EDITS, _FIGURE_EDITS), column).popup(
                header.mapToGlobal(point)
            )

    def _show_row_menu(self, point: QPoint) -> None:
        header = self.cells.verticalHeader()
        if (at_row := self._line_at(header, point)) >= 0:
            rows, columns = self.cells.selected()
            if at_row not in rows or columns != self.cells.shown_columns():
                self.cells.select([at_row], self.cells.shown_columns())
            self.menu(_EDITS, _FIGURE_EDITS, self._row_titles()).popup(header.mapToGlobal(point))

    def _show_exports(self) -> None:
        more = self.buttons["more"]
        self.menu(_WHOLE).popup(more.mapToGlobal(more.rect().bottomLeft()))
