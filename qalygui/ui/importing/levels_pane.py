"""Every level of one label, such as the ages, in a grid where the user says what each means."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QCompleter,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from qalygui.errors import Cancelled
from qalygui.files.importing.layout import BLANK, IGNORE, NOT_TOTAL, TOTAL, UNKNOWN
from qalygui.files.importing.meanings import Level, continued, levels_under, with_meanings
from qalygui.ui.importing.reading import Reading
from qalygui.ui.importing.sheet_view import Index
from qalygui.ui.widgets import theme
from qalygui.ui.widgets.basic import button, column, label, row
from qalygui.ui.widgets.controls import DropDown

_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_TITLES = ("In the file", "Means", "This is a total")
_TEXT, _MEANS, _IS_TOTAL = range(3)
_WORDS = {"age": (TOTAL, UNKNOWN), "sex": ("male", "female", "both", UNKNOWN)}
_EXAMPLES = {"age": "ages such as 0–4 or 90+", "year": "a year or a date", "sex": "", "measure": ""}


class _Model(QAbstractTableModel):
    typed = Signal(object)
    """Meanings, by row."""
    ticked = Signal(int, bool)
    levels: Sequence[Level] = ()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.levels)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(_TITLES)

    def flags(self, index: Index) -> Qt.ItemFlag:
        more = {_MEANS: Qt.ItemFlag.ItemIsEditable, _IS_TOTAL: Qt.ItemFlag.ItemIsUserCheckable}
        return super().flags(index) | more.get(index.column(), Qt.ItemFlag.NoItemFlags)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        return (
            _TITLES[section]
            if role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal
            else None
        )

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        level, at = self.levels[index.row()], index.column()
        if role == _Role.DisplayRole:
            meant = (
                f"{theme.SIGNS['error']} {level.meant or 'Not understood'}"
                if level.is_unread
                else level.meant
            )
            return (level.text or BLANK, meant, None)[at]
        if role == _Role.EditRole:
            return level.meant
        if role == _Role.CheckStateRole and at == _IS_TOTAL:
            return Qt.CheckState.Checked if level.is_total else Qt.CheckState.Unchecked
        if role == _Role.FontRole and level.is_given and at == _MEANS:
            (font := QFont()).setBold(True)
            return font
        return theme.tint("error") if role == _Role.BackgroundRole and level.is_unread else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        level = self.levels[index.row()]
        if role == _Role.CheckStateRole:
            self.ticked.emit(index.row(), not level.is_total)
        elif value != level.meant:
            self.typed.emit({index.row(): value})
        return True


class _Delegate(QStyledItemDelegate):
    words: Sequence[str] = ()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent)
        editor.setAccessibleName(_TITLES[_MEANS])
        completer = QCompleter(QStringListModel(list(self.words), editor), editor)
        completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        editor.setCompleter(completer)
        return editor


class LevelsPane(QWidget):
    def __init__(self, reading: Reading) -> None:
        super().__init__()
        self._reading, self._roles = reading, dict[str, str]()
        self.labels, self.hint = DropDown("Label"), label(role="muted")
        self.labels.activated.connect(self._show)
        self.levels, self._delegate = _Model(self), _Delegate(self)
        self.levels.typed.connect(self._mean, Qt.ConnectionType.QueuedConnection)
        self.levels.ticked.connect(self._tick, Qt.ConnectionType.QueuedConnection)
        self.grid = QTableView(wordWrap=False)
        self.grid.setAccessibleName("What each level means")
        self.grid.setTabKeyNavigation(False)
        self.grid.setModel(self.levels)
        self.grid.setItemDelegate(self._delegate)
        self.grid.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.grid.verticalHeader().hide()
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.grid.installEventFilter(self)
        down = "Ctrl+D. Ages go on in bands as wide as the first selected. Anything else is copied."
        buttons = (
            button("Paste", self.paste, "Ctrl+V. A column of meanings, from the selected row down."),
            button("Fill down", self.fill_down, down),
            button("Clear", self.clear, "Delete. Take back what you typed in the selected rows."),
        )
        self.setLayout(column(row((self.labels, 1), *buttons), (self.grid, 1), self.hint, margin=4))
        reading.changed.connect(self._follow)

    @property
    def _role(self) -> str:
        return self._roles.get(self.labels.currentData(), "")

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        if not self.isVisible():
            return
        labels = sorted(self._reading.layout.labels(), key=lambda one: (one.role != "age", one.is_constant))
        self._roles, name = {one.name: one.role for one in labels}, self.labels.currentData()
        self.labels.clear()
        for own, role in self._roles.items():
            title = self._reading.kind.labels[role]
            self.labels.addItem(own if own.casefold() == role else f"{title}: {own}", own)
        self.labels.setCurrentIndex(max(0, self.labels.findData(name)))
        self._show()

    def _show(self) -> None:
        reading, name, role = self._reading, self.labels.currentData(), self._role
        levels: list[Level] = []
        with suppress(Cancelled):
            levels = reading.run(lambda _: levels_under(*reading.steps[-1], name), reading.files)
        is_new = [level.text for level in levels] != [level.text for level in self.levels.levels]
        if is_new:
            self.levels.beginResetModel()
        self.levels.levels = levels
        if is_new:
            self.levels.endResetModel()
            first = next((at for at, level in enumerate(levels) if level.is_unread), 0)
            self.grid.setCurrentIndex(self.levels.index(first, _MEANS))
        self.grid.viewport().update()
        self.grid.setColumnHidden(_IS_TOTAL, role in ("year", "measure", "option", "draw"))
        words = reading.kind.figures.values() if role == "measure" else _WORDS.get(role, ())
        self._delegate.words = [*words, IGNORE]
        ways = filter(None, [_EXAMPLES.get(role, "another name"), *(f"“{word}”" for word in words)])
        self.hint.setText(
            f"Under “Means”, type {', '.join(ways)}, or “{IGNORE}” to leave it out."
            if name
            else "There are no labels yet. Under “Cells”, say which rows or columns hold them."
        )

    def _mean(self, by_row: Mapping[int, str]) -> None:
        reading, levels = self._reading, self.levels.levels
        meanings = {levels[at].text: text for at, text in by_row.items() if at < len(levels)}
        if meanings:
            reading.correct(with_meanings(reading.layout, self.labels.currentData(), meanings, reading.kind))

    def _tick(self, at: int, is_total: bool) -> None:
        """An age or a sex that is no total must be something else, which the user types."""
        if is_total:
            self._mean({at: "both" if self._role == "sex" else TOTAL})
        elif self._role in _WORDS:
            self.grid.setCurrentIndex(index := self.levels.index(at, _MEANS))
            self.grid.edit(index)
        else:
            self._mean({at: NOT_TOTAL})

    def _selected(self) -> range:
        spans = self.grid.selectionModel().selection().toList()
        return range(spans[0].top(), spans[0].bottom() + 1) if spans else range(0)

    def paste(self) -> None:
        """Of several columns, the last is taken. One cell fills the whole selection."""
        texts = [line.rpartition("\t")[2] for line in QApplication.clipboard().text().splitlines()]
        if rows := self._selected():
            self._mean(dict(enumerate(texts * len(rows) if len(texts) == 1 else texts, rows.start)))

    def fill_down(self) -> None:
        """With one row selected, to the end."""
        if rows := self._selected():
            rows = rows if len(rows) > 1 else range(rows.start, len(self.levels.levels))
            first = self.levels.levels[rows.start].meant
            texts = continued(first, len(rows)) if self._role == "age" else [first] * len(rows)
            self._mean(dict(zip(rows[1:], texts[1:], strict=False)))

    def clear(self) -> None:
        self._mean(dict.fromkeys(self._selected(), ""))

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if not (isinstance(event, QKeyEvent) and event.type() == QKeyEvent.Type.KeyPress):
            return False
        keys = {"Ctrl+V": self.paste, "Ctrl+D": self.fill_down, "Del": self.clear}
        if act := keys.get(QKeySequence(event.keyCombination()).toString()):
            act()
        return bool(act)
